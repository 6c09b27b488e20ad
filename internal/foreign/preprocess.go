package foreign

import (
	"slices"
	"strings"

	"syndevs/internal/base/extern"
	"syndevs/internal/base/lazy"
)

// preprocessor does to Verilog what a tool does before it parses. Its macros last from file to file.
// A macro with arguments, and one that it does not know, stays in the text with its backtick.
type preprocessor struct {
	macros map[string]tokens
	// included returns the text of an included file, if that is among the copies.
	included func(name string) (string, bool)
	// isLost means that some text was not read, so that anything after it may mean anything.
	isLost bool
	kept   tokens
	steps  int // in this file
}

// newPreprocessor takes the macros that the tool defines by itself.
func newPreprocessor(included func(name string) (string, bool), defined ...string) *preprocessor {
	p := &preprocessor{macros: map[string]tokens{}, included: included}
	for _, name := range defined {
		p.macros[name] = tokens{"1"}
	}
	return p
}

func (p *preprocessor) preprocess(text string) tokens {
	p.kept, p.steps = nil, 0
	p.expand(scan(extern.Verilog, text), 0)
	return p.kept
}

// conditions are the `ifdefs around a place, the innermost last.
type conditions []struct{ holds, isDecided bool }

func (c conditions) hold() bool { return len(c) == 0 || c[len(c)-1].holds }

// follow takes a directive with the state of the macro after it. It returns how many tokens that is, or 0 for any other.
func (c *conditions) follow(directive string, isDefined bool) int {
	if directive == "`ifdef" || directive == "`ifndef" {
		*c = append(*c, struct{ holds, isDecided bool }{isDecided: !c.hold()})
	}
	if len(*c) == 0 {
		return 0
	}
	innermost, length := &(*c)[len(*c)-1], 2
	switch directive {
	case "`ifdef", "`elsif":
	case "`ifndef":
		isDefined = !isDefined
	case "`else":
		isDefined, length = true, 1
	case "`endif":
		*c = (*c)[:len(*c)-1]
		return 1
	default:
		return 0
	}
	innermost.holds = isDefined && !innermost.isDecided
	innermost.isDecided = innermost.isDecided || isDefined
	return length
}

var saysNothingOfPorts = lazy.Words("`timescale `default_nettype `resetall `celldefine `endcelldefine `begin_keywords `end_keywords")

func (p *preprocessor) expand(t tokens, depth int) {
	const deepest, mostSteps = 32, 1 << 22
	if p.steps += len(t) + 1; depth > deepest || p.steps > mostSteps {
		p.isLost = true
		return
	}
	var open conditions
	for len(t) > 0 {
		_, isDefined := p.macros[t.at(1)]
		length := open.follow(t[0], isDefined)
		switch {
		case length > 0:
		case t[0] == "`define":
			if length = slices.Index(t, endOfDirective) + 1; length == 0 {
				length = len(t)
			}
			if open.hold() && length > 2 {
				p.macros[t[1]] = t[2 : length-1]
			}
		case open.hold():
			length = p.interpret(t, depth)
		}
		t = t.from(max(length, 1))
	}
}

// interpret returns how many tokens it has used.
func (p *preprocessor) interpret(t tokens, depth int) int {
	name, isDirective := strings.CutPrefix(t[0], "`")
	switch body, isDefined := p.macros[name]; {
	case !isDirective:
		p.kept = append(p.kept, t[0])
	case name == "undef":
		delete(p.macros, t.at(1))
		return 2
	case name == "include":
		text, found := p.included(strings.Trim(t.at(1), `"`))
		if p.isLost = p.isLost || !found; !p.isLost {
			p.expand(scan(extern.Verilog, text), depth+1)
		}
		return 2
	case isDefined && body.at(0) != takesArguments:
		p.expand(body, depth+1)
	case !saysNothingOfPorts(t[0]):
		p.kept = append(p.kept, t[0])
		p.isLost = p.isLost || name == "undefineall" || body.has("`define", "`undef", "`include")
	}
	return 1
}

func (t tokens) hasMacro() bool {
	return slices.ContainsFunc(t, func(token string) bool { return token[0] == '`' })
}
