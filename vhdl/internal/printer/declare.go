package printer

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/naming"
	"syndevs/vhdl/internal/support"
)

func (p *printer) typeName(t rtl.Type) string {
	switch {
	case !t.IsAggregate():
		return subtype(t)
	case p.names.Shared[t] != "":
		return p.names.Shared[t]
	}
	own := p.names.Types[p.module]
	return own[slices.IndexFunc(own, func(named naming.NamedType) bool { return named.Type == t })].Name
}

// mark returns the name of any type, without a width.
func (p *printer) mark(t rtl.Type) string {
	if t.IsAggregate() {
		return p.typeName(t)
	}
	return mark(t)
}

var modes = map[rtl.Class]string{rtl.Input: "in  ", rtl.Output: "out "}

// rows returns the declarations of some signals, each after a keyword.
func (p *printer) rows(keyword string, signals []*rtl.Signal) []row {
	rows := make([]row, len(signals))
	for i, s := range signals {
		rows[i] = row{name: keyword + s.Name, rest: modes[s.Class] + p.typeName(s.Type), description: s.Comment}
		switch {
		case p.booleans[s]:
			rows[i].rest = "boolean"
		case s.Init == nil:
		case s.InitInSimulation && !s.SimulationOnly && s.Class != rtl.Probe:
			rows[i].rest += hiddenTail(":= " + plainValue(s.Type, s.Init.Value))
		default:
			rows[i].rest += " := " + plainValue(s.Type, s.Init.Value)
		}
	}
	return rows
}

func (p *printer) declare(w *code.Writer, keyword string, signals []*rtl.Signal) {
	if len(signals) > 0 {
		declarations(w, keyword, p.rows("", signals))
	}
}

func (p *printer) declareConstantsAndTypes(w *code.Writer) {
	var rows []row
	for _, c := range p.module.Constants {
		if p.usedConstants[c] {
			rows = append(rows, constantRow(c))
		}
	}
	declarations(w, "constant", rows)
	p.declareTypes(w)
	for _, table := range p.module.SignalsOf(rtl.Table) {
		p.declareWithValues(w, "constant", table)
	}
}

func (p *printer) declareTypes(w *code.Writer) {
	for _, enum := range p.module.Enums {
		w.Block("type "+enum.Name+" is (", ");\n", func() {
			for i, member := range enum.Members {
				describe(w, member.Comment)
				w.Line(member.Name + strings.Repeat(",", min(len(enum.Members)-1-i, 1)))
			}
		})
	}
	for _, t := range p.names.Types[p.module] {
		if t.IsArray() {
			w.Linef("type %s is array (0 to %d) of %s;", t.Name, t.Len-1, p.typeName(t.Element()))
			continue
		}
		fields := make([]row, len(t.Record.Fields))
		for i, field := range t.Record.Fields {
			fields[i] = row{name: field.Name, rest: p.typeName(field.Type)}
		}
		w.Block("type "+t.Name+" is record", "end record;", func() { table(w, fields, ":", ";", ";") })
	}
	w.Blank()
}

// declareWithValues declares a table, or an array whose elements differ at power-up.
func (p *printer) declareWithValues(w *code.Writer, keyword string, table *rtl.Signal) {
	literals := make([]string, len(table.Values))
	longest, inBits := 0, slices.ContainsFunc(table.Values, func(v num.Int) bool { return !support.IsInteger(v) })
	for i, value := range table.Values {
		literals[i] = p.constant(&rtl.Expr{Type: table.Type.Element(), Value: value, Hex: table.Hex}, true).text
		if inBits {
			literals[i] = literal(table.Type.Element(), value)
		}
		longest = max(longest, len(literals[i]))
	}
	if len(literals) == 1 {
		literals[0] = "0 => " + literals[0]
	}
	fitting := max(lineWidth*3/4/(longest+2), 1)
	var lines []string
	for line := range slices.Chunk(literals, 1<<(bits.Len(uint(fitting))-1)) {
		lines = append(lines, strings.Join(line, ", "))
	}
	describe(w, table.Comment)
	w.Block(fmt.Sprintf("%s %s : %s := (", keyword, table.Name, p.typeName(table.Type)), ");\n", func() { w.Line(strings.Join(lines, ",\n")) })
}

// declareSignals writes the registers, the wires, what only a simulation has, and the attributes.
func (p *printer) declareSignals(w *code.Writer) {
	var stored, wires, primed, simulated []*rtl.Signal
	for _, s := range p.module.Signals {
		switch {
		case s.Class != rtl.Wire && s.Class != rtl.Register && s.Class != rtl.Memory:
		case s.Values != nil:
			p.declareWithValues(w, "signal", s)
		case s.SimulationOnly:
			simulated = append(simulated, s)
		case s.Class == rtl.Wire && s.InitInSimulation:
			primed = append(primed, s)
		case s.Class == rtl.Wire:
			wires = append(wires, s)
		default:
			stored = append(stored, s)
		}
	}
	p.declare(w, "signal", stored)
	p.declare(w, "signal", wires)
	if len(primed) > 0 {
		w.Line("-- These first values keep metavalues out of a simulation.")
		p.declare(w, "signal", primed)
	}
	if len(simulated) > 0 {
		simulationOnly(w, func() { table(w, p.rows("signal ", simulated), ":", ";", ";") })
		w.Blank()
	}
	isDeclared := map[string]bool{}
	for _, s := range slices.Concat(stored, wires, primed) {
		for _, a := range s.Attributes {
			if !isDeclared[a.Name] {
				isDeclared[a.Name] = true
				w.Linef("attribute %s : string;", a.Name)
			}
			w.Linef("attribute %s of %s : signal is %s;", a.Name, s.Name, quoted(a.Value))
		}
	}
	w.Blank()
}
