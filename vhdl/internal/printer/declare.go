package printer

import (
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/naming"
	"syndevs/vhdl/internal/support"
)

func (p *printer) typeName(t rtl.Type) string {
	if !t.IsArray() {
		return subtype(t)
	}
	arrays := p.names.Arrays[p.module]
	return arrays[slices.IndexFunc(arrays, func(a naming.ArrayType) bool { return a.Type == t })].Name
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

func (p *printer) declareConstants(w *code.Writer) {
	var rows []row
	for _, c := range p.module.Constants {
		if p.usedConstants[c] {
			rows = append(rows, constantRow(c))
		}
	}
	declarations(w, "constant", rows)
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
	for _, array := range p.names.Arrays[p.module] {
		w.Linef("type %s is array (0 to %d) of %s;", array.Name, array.Len-1, subtype(array.Element()))
	}
	w.Blank()
	for _, f := range p.locals {
		t := f.of
		w.Linef(localFunctions[f.name], p.typeName(t), subtype(t.Index()), mark(t), subtype(t.Element()), t.Index().Bits)
	}
}

func (p *printer) declareTable(w *code.Writer, table *rtl.Signal) {
	literals := make([]string, len(table.Values))
	for i, value := range table.Values {
		literals[i] = literal(table.Type.Element(), value)
	}
	if len(literals) == 1 {
		literals[0] = "0 => " + literals[0]
	}
	fitting := max(lineWidth*3/4/(len(literals[0])+2), 1)
	var lines []string
	for line := range slices.Chunk(literals, 1<<(bits.Len(uint(fitting))-1)) {
		lines = append(lines, strings.Join(line, ", "))
	}
	describe(w, table.Comment)
	w.Block(fmt.Sprintf("constant %s : %s := (", table.Name, p.typeName(table.Type)), ");\n", func() { w.Line(strings.Join(lines, ",\n")) })
}

// declareSignals writes the registers, the wires, what only a simulation has, and the attributes.
func (p *printer) declareSignals(w *code.Writer) {
	var stored, wires, primed, simulated []*rtl.Signal
	for _, s := range p.module.Signals {
		switch {
		case s.Class != rtl.Wire && s.Class != rtl.Register && s.Class != rtl.Memory:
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

// local is a function on one of the architecture's own types, which the package cannot have.
type local struct {
	name string
	of   rtl.Type
}

func (p *printer) needsLocal(name string, of rtl.Type) {
	if f := (local{name, of}); (of.IsArray() || of.Kind == rtl.KindEnum) && !slices.Contains(p.locals, f) {
		if name == support.Updated.Name {
			p.support("choose")
			p.needsLocal("choose", of.Element())
		}
		p.locals = append(p.locals, f)
	}
}

// localFunctions take the type, that of its index, the mark and the subtype of its elements, and the bits of the index.
// The first has no variable: to assign to a part of one, GHDL 2.0 copies all multiplexers behind it.
var localFunctions = map[string]string{
	"element": `-- A tree of multiplexers, which has a value for any index. It chooses among 2 ** tree_level elements.
function element(elements : %[1]s; at_index : %[2]s;
    tree_level : natural := %[5]d; first_index : natural := 0) return %[3]s is
begin
  if tree_level = 0 then
    return elements(first_index);
  elsif first_index + 2 ** (tree_level - 1) > elements'high then
    return element(elements, at_index, tree_level - 1, first_index);
  elsif at_index(tree_level - 1) = '1' then
    return element(elements, at_index, tree_level - 1, first_index + 2 ** (tree_level - 1));
  else
    return element(elements, at_index, tree_level - 1, first_index);
  end if;
end function;
`,
	"updated": `function updated(elements : %[1]s; at_index : %[2]s; new_element : %[4]s) return %[1]s is
  variable new_elements : %[1]s;
begin
  for each in elements'range loop
    new_elements(each) := choose(at_index = each, new_element, elements(each));
  end loop;
  return new_elements;
end function;
`,
	"choose": `function choose(is_chosen : boolean; if_chosen, if_not : %[1]s) return %[1]s is
begin
  if is_chosen then
    return if_chosen;
  end if;
  return if_not;
end function;
`,
}
