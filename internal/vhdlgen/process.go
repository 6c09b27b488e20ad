package vhdlgen

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/code"
	"syndevs/internal/ir"
)

// process is the two-process template: all registers in one record, a process
// that computes their next values, and one that stores them.
type process struct {
	fieldNames  *scope
	fields      []row
	zeros       []row
	resets      *code.Writer
	sensitivity []string
	variables   []row
	procedures  *code.Writer
}

func newProcess() process {
	return process{fieldNames: newScope(), resets: newWriter(), procedures: newWriter()}
}

// addField adds a register under a name from fieldNames, and returns its next value.
func (u *unit) addField(name, subtype, zero, description string) string {
	u.clocked = true
	u.fields, u.zeros = append(u.fields, row{name, subtype, description}), append(u.zeros, row{name: name, rest: zero})
	return "v." + name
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

// variable declares one of ownNames, once.
func (u *unit) variable(name, subtype string) string {
	if !u.hasVariable(name) {
		u.variables = append(u.variables, row{name: name, rest: subtype})
	}
	return name
}

func (u *unit) hasVariable(name string) bool {
	return slices.ContainsFunc(u.variables, func(r row) bool { return r.name == name })
}

// faultVariable returns the variable that collects the process's faults.
func (u *unit) faultVariable() string {
	u.faults = true
	u.helper("raise")
	return u.variable("first", "finding_t")
}

// reportSlot ends a slot that may have raised a fault.
func (u *unit) reportSlot(w *code.Writer, slot int) {
	if u.hasVariable("first") {
		w.Linef("fault.slots(%d) <= first.found;\n", slot)
	}
}

// moment is where in a cycle a fault is found, as the arguments of raise.
type moment string

func momentOf(slot int, phase ir.Phase) moment {
	return moment(fmt.Sprintf("%d, %s", slot, phaseNames[phase]))
}

func raise(variable string, at moment, site *ir.Site) string {
	return fmt.Sprintf("raise(%s, %s, %d); -- at %s, %s", variable, at, site.ID, plain(site.Span.Where()), plain(site.Message))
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
		u.variables = append([]row{{name: "v", rest: "reg_t"}}, u.variables...)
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
	if len(u.fields) > 0 {
		w.Line("v := r;")
	}
	if u.faults {
		w.Line("first := ('0', 0);\nfault <= no_fault;")
	}
	w.Add(statements)
	if !u.resets.IsEmpty() {
		w.Blank()
		ifChain(w, branch{"rst = '1'", func() { w.Add(u.resets) }})
	}
	if len(u.fields) > 0 {
		w.Line("rin <= v;")
	}
	if u.faults {
		w.Line("fault.urgency <= first.urgency;")
	}
}

func (u *unit) declareRecord() {
	w := u.types
	w.Blank()
	w.Block("type reg_t is record", "end record;", func() { table(w, u.fields, ":", ";", ";") })
	w.Blank()
	w.Line("-- Nothing relies on these first values; they keep metavalues out of a simulation.")
	w.Block("signal r : reg_t := (", ");", func() { table(w, u.zeros, "=>", ",", "") })
	w.Line("signal rin : reg_t;")
}

func clocked(w *code.Writer, label string, body func()) {
	w.Linef("%s : process (clk)", label)
	w.Block("begin", "end process;", func() { ifChain(w, branch{"rising_edge(clk)", body}) })
	w.Blank()
}
