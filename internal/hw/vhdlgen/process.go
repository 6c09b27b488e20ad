package vhdlgen

import (
	"slices"
	"strings"

	"syndevs/internal/base/code"
)

// process is the two-process template: all registers in one record, a process
// that computes their next values, and one that stores them.
//
// The first has a variable for each field, and not one for the record. Once in
// some thousand times, GHDL 2.0 loses an assignment to the middle of something
// that was assigned before, so nothing here or in support.vhd makes one.
type process struct {
	fieldNames  *scope
	fields      []row
	zeros       []row
	arrayBits   int
	nexts       []row // the variable of each field
	firsts      []row // what the variables without a field start a cycle with
	resets      *code.Writer
	afterReset  *code.Writer
	sensitivity []string
	variables   []row
	procedures  *code.Writer
}

func newProcess() process {
	return process{fieldNames: newScope(), resets: newWriter(), afterReset: newWriter(), procedures: newWriter()}
}

// addField adds a register under a name from fieldNames, and returns its next value.
func (u *unit) addField(name, subtype, zero, description string) string {
	u.clocked = true
	u.fields, u.zeros = append(u.fields, row{name, subtype, description}), append(u.zeros, row{name: name, rest: zero})
	next := u.names.claim("v_" + name)
	u.nexts = append(u.nexts, row{name: next, rest: subtype})
	return next
}

// temporary adds a variable that needs no register, since no cycle reads what an earlier one left in it.
func (u *unit) temporary(name, subtype, first string) string {
	name = u.variable(u.names.claim("v_"+name), subtype)
	u.firsts = append(u.firsts, row{name: name, rest: first})
	return name
}

// register adds a register of the generator's own.
func (u *unit) register(wanted string, s shape, description string) vector {
	return named(u.addField(u.fieldNames.claim(wanted), s.String(), s.zero(), description), s)
}

// flag adds a bit that reset clears.
func (u *unit) flag(wanted, description string) string {
	name := u.register(wanted, logicShape, description).text
	u.resets.Linef("%s := '0';", name)
	return name
}

// variable declares one of ownNames, or a name that has been claimed, once.
func (u *unit) variable(name, subtype string) string {
	if !u.hasVariable(name) {
		u.variables = append(u.variables, row{name: name, rest: subtype})
	}
	return name
}

func (u *unit) hasVariable(name string) bool {
	return slices.ContainsFunc(u.variables, func(r row) bool { return r.name == name })
}

// quietLanes writes the defaults of an output: no event.
func (u *unit) quietLanes(w *code.Writer, c channel, slots ...int) {
	for _, slot := range slots {
		if w.Linef("%s <= '0';", c.valid(slot)); c.of.HasValue() {
			w.Linef("%s <= %s;", c.data(slot).text, c.data(slot).filled(u.helper("dont_care").text))
		}
	}
}

// addProcesses wraps the statements of one clock cycle in the template.
func (u *unit) addProcesses(statements *code.Writer) {
	if statements.IsEmpty() && len(u.fields) == 0 {
		return
	}
	if len(u.fields) > 0 {
		u.declareRecord()
		u.variables = slices.Concat(u.nexts, u.variables)
	}
	u.clocked = u.clocked || len(u.sensitivity) == 0 // a process must wait on something
	sensitivity := slices.DeleteFunc(u.controls(), func(name string) bool { return name == "clk" })
	if len(u.fields) > 0 {
		sensitivity = append(sensitivity, "r")
	}
	w := u.body
	w.Linef("step : process (%s)", strings.Join(append(sensitivity, u.sensitivity...), ", "))
	w.Indented(func() {
		declarations(w, "variable", u.variables)
		w.Add(u.procedures)
	})
	w.Block("begin", "end process;", func() { u.stepBody(w, statements) })
	if w.Blank(); len(u.fields) > 0 {
		clocked(w, "store", lines(w, "r <= rin;"))
	}
}

func (u *unit) stepBody(w, statements *code.Writer) {
	var loads, stores []row
	for i, field := range u.fields {
		loads = append(loads, row{name: u.nexts[i].name, rest: "r." + field.name})
		stores = append(stores, row{name: "rin." + field.name, rest: u.nexts[i].name})
	}
	table(w, append(loads, u.firsts...), ":=", ";", ";")
	if w.Blank(); u.faults {
		w.Line(startFaults("fault", "first"))
	}
	w.Add(statements)
	if w.Blank(); !u.resets.IsEmpty() {
		ifChain(w, branch{"rst = '1'", func() { w.Add(u.resets) }})
		w.Blank()
	}
	w.Add(u.afterReset)
	if table(w, stores, "<=", ";", ";"); u.faults {
		w.Line(endFaults("fault", "first"))
	}
}

func (u *unit) declareRecord() {
	w := u.types
	w.Blank()
	w.Block("type reg_t is record", "end record;", func() { table(w, u.fields, ":", ";", ";") })
	w.Blank()
	w.Line("-- Nothing relies on these first values; they keep metavalues out of a simulation.")
	zeros := func() { table(w, u.zeros, "=>", ",", "") }
	if u.arrayBits <= mostInitialBits {
		w.Block("signal r : reg_t := (", ");", zeros)
	} else {
		w.Line("signal r : reg_t")
		w.Indented(func() {
			simulationOnly(w, func() { w.Block(":= (", ")", zeros) })
			w.Line(";")
		})
	}
	w.Line("signal rin : reg_t;")
}

// mostInitialBits keeps the record's first value, which GHDL prints as one literal, within the 2^16 digits that Yosys reads.
const mostInitialBits = 1 << 15

func clocked(w *code.Writer, label string, body func()) {
	w.Linef("%s : process (clk)", label)
	w.Block("begin", "end process;", func() { ifChain(w, branch{"rising_edge(clk)", body}) })
	w.Blank()
}
