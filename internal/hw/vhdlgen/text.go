package vhdlgen

import (
	"fmt"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/lazy"
)

const (
	translateOff = "-- pragma translate_off"
	translateOn  = "-- pragma translate_on"
	libraries    = "library ieee;\nuse ieee.std_logic_1164.all;\nuse ieee.numeric_std.all;"
	lineWidth    = 120
)

func newWriter() *code.Writer { return code.NewWriter("  ") }

var directive = lazy.Regexp(`(?i)(translate|synthesis)[_ ](off|on)\b`)

// plain turns a user's text into printable ASCII, which every VHDL tool takes, with no directive in it.
func plain(text string) string {
	var out strings.Builder
	for _, r := range code.WithoutAccents(text) {
		switch {
		case r == 'µ' || r == 'μ':
			out.WriteByte('u')
		case r < ' ':
			out.WriteByte(' ')
		case r > '~':
			fmt.Fprintf(&out, "<U+%04X>", r)
		default:
			out.WriteRune(r)
		}
	}
	return directive().ReplaceAllString(out.String(), "$1-$2")
}

// describe writes a user's description. The mark keeps its first word from being read as a pragma.
func describe(w *code.Writer, description string) {
	if description = strings.TrimSpace(description); description == "" {
		return
	}
	for paragraph := range strings.SplitSeq(description, "\n") {
		line := "--!"
		for word := range strings.FieldsSeq(plain(paragraph)) {
			if len(line)+len(word) >= lineWidth-10 && line != "--!" {
				w.Line(line)
				line = "--!"
			}
			line += " " + word
		}
		w.Line(line)
	}
}

func quoted(text string) string { return `"` + strings.ReplaceAll(plain(text), `"`, `""`) + `"` }

// row is a line of a table of declarations or associations.
type row struct{ name, rest, description string }

// table aligns rows, with joint after each name and separator after each row but the last, which gets end.
func table(w *code.Writer, rows []row, joint, separator, end string) {
	width := 0
	for _, r := range rows {
		width = max(width, len(r.name))
	}
	for i, r := range rows {
		if i == len(rows)-1 {
			separator = end
		}
		describe(w, r.description)
		w.Linef("%-*s %s %s%s", width, r.name, joint, r.rest, separator)
	}
}

// declarations aligns rows that each start with a keyword such as "signal".
func declarations(w *code.Writer, keyword string, rows []row) {
	prefixed := make([]row, len(rows))
	for i, r := range rows {
		prefixed[i] = row{keyword + " " + r.name, r.rest, r.description}
	}
	table(w, prefixed, ":", ";", ";")
	w.Blank()
}

// branch is one arm of an if statement. An empty condition always holds.
type branch struct {
	condition string
	body      func()
}

// ifChain writes if, elsif and else; GHDL 2.0 synthesizes case statements wrongly.
func ifChain(w *code.Writer, branches ...branch) {
	keyword := "if"
	for _, b := range branches {
		if b.condition == "" && keyword == "if" {
			b.body()
			return
		}
		if b.condition == "" {
			w.Line("else")
			w.Indented(b.body)
			break
		}
		w.Linef("%s %s then", keyword, b.condition)
		w.Indented(b.body)
		keyword = "elsif"
	}
	if len(branches) > 0 {
		w.Line("end if;")
	}
}

func when(w *code.Writer, condition string, statements ...string) {
	ifChain(w, branch{condition, lines(w, statements...)})
}

func lines(w *code.Writer, statements ...string) func() {
	return func() { w.Line(strings.Join(statements, "\n")) }
}

func simulationOnly(w *code.Writer, body func()) {
	w.Line(translateOff)
	body()
	w.Line(translateOn)
}

// wrapped breaks long lines of code at the outermost place that there is.
func wrapped(text string) string {
	var out strings.Builder
	for line := range strings.Lines(text) {
		indent := line[:len(line)-len(strings.TrimLeft(line, " "))] + "    "
		for len(line) > lineWidth+1 && !strings.Contains(line, "--") {
			at := breakPoint(line[:lineWidth], len(indent)+lineWidth/4)
			if at == 0 {
				break
			}
			out.WriteString(line[:at] + "\n")
			line = indent + line[at+1:]
		}
		out.WriteString(line)
	}
	return out.String()
}

var breakable = lazy.Regexp(`(,|\b(and|or|xor|else)| [&+*-])$`)

func breakPoint(line string, least int) int {
	best, bestDepth, depth, inString := 0, len(line), 0, false
	for i, c := range []byte(line) {
		switch {
		case c == '"':
			inString = !inString
		case inString:
		case c == '(':
			depth++
		case c == ')':
			depth--
		case c == ' ' && i >= least && depth <= bestDepth && breakable().MatchString(line[i-5:i]):
			best, bestDepth = i, depth
		}
	}
	return best
}
