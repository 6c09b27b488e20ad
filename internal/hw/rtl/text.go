package rtl

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
)

// String returns the text form, which [Parse] reads. It has a declaration or a statement on each line:
//
//	module counter about "Counts pulses." {
//	  const limit = 9 about "90 ms"
//	  input clk bit
//	  input rst bit
//	  output full bit
//	  register count u4 = u4(0)
//	  process store on clk {
//	    count = count + u4(1)
//	  } reset rst {
//	    count = u4(0)
//	  }
//	  full = count == u4(limit)
//	}
//
// A constant has its type before it, and u4(?) is a don't-care. Operators have no precedence, so
// all but a chain of the same one have brackets. A name that is no plain word is quoted, and the second
// of a name is written name#2. testdata/all.rtl shows everything.
func (d *Design) String() string {
	p := &printer{Writer: code.NewWriter("  "), modules: newNamer(), formals: map[*Module]*namer{}}
	if d.Source != "" {
		p.Linef("source %q", d.Source)
	}
	p.records = newNamer()
	for _, r := range d.Records() {
		p.namer = p.records
		p.Linef("record %s (%s)", p.name(r, r.Name), list(r.Fields, func(f Field) string { return word(f.Name) + " " + p.typeText(f.Type) }))
	}
	for _, m := range d.Modules {
		p.Blank()
		p.module(m)
	}
	return p.String()
}

// namer tells apart the things of a module, or the modules, that wish for one name.
type namer struct {
	given map[any]string
	count map[string]int
}

func newNamer() *namer { return &namer{map[any]string{}, map[string]int{}} }

func (n *namer) name(thing any, wish string) string {
	if n.given[thing] == "" {
		n.count[wish]++
		n.given[thing] = word(wish)
		if n.count[wish] > 1 {
			n.given[thing] += fmt.Sprint("#", n.count[wish])
		}
	}
	return n.given[thing]
}

// word quotes a name that the parser would take for something else.
func word(name string) string {
	isLetter := func(r rune) bool { return r == '_' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z' }
	isOdd := func(r rune) bool { return !isLetter(r) && (r < '0' || r > '9') }
	_, isType := plainType(name)
	if name == "" || !isLetter(rune(name[0])) || strings.ContainsFunc(name, isOdd) || isType || isKeyword(name) {
		return strconv.Quote(name)
	}
	return name
}

var classNames = [...]string{
	Input: "input", Output: "output", Parameter: "parameter", Wire: "wire", Register: "register",
	Memory: "memory", Table: "table", Variable: "variable", Probe: "probe", Index: "index",
}

func (c Class) String() string { return classNames[c] }

// isKeyword reports whether a word can start a line or an operand.
func isKeyword(name string) bool {
	switch name {
	case "const", "enum", "function", "procedure", "process", "instance", "if", "for", "call", "report", "simulation", "blank", "true", "false":
		return true
	}
	return slices.Contains(classNames[:], name) || slices.Contains(castNames[:], name) ||
		slices.ContainsFunc(operators[:], func(o operator) bool { return o.text == name })
}

type printer struct {
	*code.Writer
	*namer
	modules, records *namer
	formals          map[*Module]*namer // of the modules so far
}

// option returns a word of a declaration, if it applies.
func option(applies bool, text string) string {
	if applies {
		return " " + text
	}
	return ""
}

func about(comment string) string { return option(comment != "", "about "+strconv.Quote(comment)) }

func (p *printer) module(m *Module) {
	p.namer = &namer{maps.Clone(p.records.given), maps.Clone(p.records.count)}
	p.formals[m] = p.namer
	head := "module " + p.modules.name(m, m.Name) + option(m.Exact, "exact") + about(m.Summary) +
		option(m.Description != "", "description "+strconv.Quote(m.Description))
	p.Block(head+" {", "}", func() {
		for _, c := range m.Constants {
			p.Line("const " + p.name(c, c.Name) + " = " + number(c.Value, c.Hex) + about(c.Comment))
		}
		for _, e := range m.Enums {
			members := make([]string, len(e.Members))
			for i, member := range e.Members {
				members[i] = word(member.Name) + about(member.Comment)
			}
			p.Linef("enum %s (%s)", p.name(e, e.Name), strings.Join(members, ", "))
		}
		p.declare(m.Signals)
		for _, f := range m.Functions {
			p.Block("function "+p.name(f, f.Name)+p.params(f.Params)+" "+p.typed(f.Result)+about(f.Comment)+" {", "}", func() {
				p.declare(f.Variables)
				p.block(f.Body)
			})
		}
		p.block(m.Body)
	})
}

func (p *printer) typed(s *Signal) string { return p.name(s, s.Name) + " " + p.typeText(s.Type) }

func (p *printer) params(params []*Signal) string { return "(" + list(params, p.typed) + ")" }

func list[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, ", ")
}

func (p *printer) declare(signals []*Signal) {
	for _, s := range signals {
		line := s.Class.String() + " " + p.typed(s)
		switch {
		case s.Values != nil:
			line += " = (" + list(s.Values, func(v num.Int) string { return number(v, s.Hex) }) + ")"
		case s.Init != nil:
			line += " = " + p.expr(s.Init) + option(s.InitInSimulation, "simulated")
		}
		line += option(s.Exact, "exact") + option(s.SimulationOnly, "simulation")
		for _, a := range s.Attributes {
			line += fmt.Sprintf(" attribute %q %q", a.Name, a.Value)
		}
		p.Line(line + about(s.Comment))
	}
}

func (p *printer) indented(b Block) { p.Indented(func() { p.block(b) }) }

func (p *printer) block(b Block) {
	for _, s := range b {
		switch s := s.(type) {
		case *Assign:
			p.Line(p.expr(s.Target) + " = " + p.expr(s.Value) + option(s.Kept, "kept") + about(s.Comment))
		case *If:
			p.chain(s)
		case *For:
			p.Block(fmt.Sprintf("for %s from %v to %v {", p.name(s.Index, s.Index.Name), s.Index.Rounds.Lo, s.Index.Rounds.Hi), "}", func() { p.block(s.Body) })
		case *Call:
			p.Linef("call %s(%s)%s", p.name(s.Procedure, s.Procedure.Name), list(s.Args, p.expr), about(s.Comment))
		case *Report:
			p.Linef("report(%s)%s", list(s.Parts, p.part), option(s.Stops, "stops"))
		case *Comment:
			p.comment(s.Text)
		case *SimulationOnly:
			p.Block("simulation {", "}", func() { p.block(s.Body) })
		case *Process:
			p.process(s)
		case *Instance:
			p.instance(s)
		}
	}
}

func (p *printer) comment(text string) {
	if text == "" {
		p.Line("blank")
	}
	for line := range strings.Lines(text) {
		p.Line(strings.TrimSpace("// " + line))
	}
}

func (p *printer) part(part Part) string {
	if part.Value == nil {
		return "text " + strconv.Quote(part.Text)
	}
	return "value " + p.expr(part.Value)
}

func (p *printer) chain(s *If) {
	opening := ""
	for _, b := range s.Branches {
		if b.Cond != nil {
			opening += "if " + p.expr(b.Cond) + " "
		}
		p.Line(opening + "{")
		p.indented(b.Body)
		opening = "} else "
	}
	p.Line("}")
}

func (p *printer) process(s *Process) {
	head := "process " + word(s.Name)
	if s.Clock != nil {
		head += " on " + p.expr(s.Clock)
	}
	p.Line(head + " {")
	p.Indented(func() {
		p.declare(s.Variables)
		for _, procedure := range s.Procedures {
			p.Block("procedure "+p.name(procedure, procedure.Name)+p.params(procedure.Params)+about(procedure.Comment)+" {", "}", func() {
				p.declare(procedure.Variables)
				p.block(procedure.Body)
			})
		}
		p.block(s.Body)
	})
	if r := s.Reset; r != nil {
		p.Line("} reset " + p.expr(r.Signal) + option(r.ActiveLow, "low") + option(r.Async, "async") + " {")
		p.indented(r.Body)
	}
	p.Line("}")
}

func (p *printer) instance(i *Instance) {
	formals := p.formals[i.Of]
	if formals == nil {
		formals = newNamer() // the design is not valid, which is a reason to look at it
	}
	p.Block("instance "+word(i.Name)+" of "+p.modules.name(i.Of, i.Of.Name)+" {", "}", func() {
		for _, c := range i.Connections {
			p.Line(formals.name(c.Formal, c.Formal.Name) + " = " + p.expr(c.Actual))
		}
	})
}
