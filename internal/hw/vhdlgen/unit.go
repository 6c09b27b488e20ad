package vhdlgen

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

// channel is a port of the model as it appears in VHDL: a lane for each slot in which it can carry an event.
type channel struct {
	base  string
	of    ir.Type
	slots []int
}

func (c channel) has(slot int) bool { return slices.Contains(c.slots, slot) }

func (c channel) lane(kind string, slot int) string {
	if len(c.slots) == 1 {
		return c.base + kind
	}
	return fmt.Sprintf("%s%s_%d", c.base, kind, slot)
}

func (c channel) valid(slot int) string { return c.lane("_valid", slot) }

func (c channel) data(slot int) vector { return named(c.lane("_data", slot), typeShape(c.of)) }

// wires returns the name and type of each signal.
func (c channel) wires() []row {
	var rows []row
	for _, slot := range c.slots {
		if rows = append(rows, row{name: c.valid(slot), rest: "std_logic"}); c.of.HasValue() {
			rows = append(rows, row{name: c.data(slot).text, rest: c.data(slot).String()})
		}
	}
	return rows
}

func (c channel) suffixes() []string {
	c.base = ""
	var suffixes []string
	for _, wire := range c.wires() {
		suffixes = append(suffixes, wire.name)
	}
	return suffixes
}

// entity is what is needed to instantiate one.
type entity struct {
	name            string
	inputs, outputs []channel
	// These ports are there only if they are used.
	clocked, tickStart, tickEnd, faults bool
	seeds                               int // the length of that generic
}

// ownNames are those that the inner entities give to their own objects.
var ownNames = strings.Fields(`rtl tick_start tick_end fault faults first r rin reg_t state_t step store
	due again taken forced reload period slot phase i level table index value result arrives seeds seed_t seed_vector ` + implicitNames)

// implicitNames are the functions that VHDL-2008 declares along with a type.
const implicitNames = "minimum maximum to_string"

// unit is an entity and its architecture, while they are being written.
type unit struct {
	*generator
	entity
	names     *scope
	ports     []row
	constants constants
	types     *code.Writer
	signals   []row
	body      *code.Writer
	process
}

func (g *generator) newUnit(name string) *unit {
	return &unit{
		generator: g, entity: entity{name: name}, names: newScope(append([]string{name, g.packageName}, ownNames...)...),
		constants: constants{names: map[string]string{}}, types: newWriter(), body: newWriter(), process: newProcess(),
	}
}

// addPorts gives the entity the ports of a component.
func (u *unit) addPorts(c *ir.Component) {
	a := u.activity[c]
	ports, sets := slices.Concat(c.Inputs, c.Outputs), slices.Concat(a.inputs, a.outputs)
	channels := make([]channel, len(ports))
	for i, port := range ports {
		channels[i] = channel{of: port.Type, slots: u.slots(sets[i])}
	}
	for i, base := range u.names.claimAll(ir.PortNames(ports), func(i int) []string { return append(channels[i].suffixes(), "_valid") }) {
		channels[i].base = base
		u.addChannel(channels[i], i < len(c.Inputs), ports[i].Description)
	}
}

func (u *unit) addChannel(c channel, isInput bool, description string) {
	mode := "out "
	if isInput {
		mode, u.inputs = "in  ", append(u.inputs, c)
	} else {
		u.outputs = append(u.outputs, c)
	}
	for _, wire := range c.wires() {
		u.ports, description = append(u.ports, row{wire.name, mode + wire.rest, description}), ""
		if isInput {
			u.sensitivity = append(u.sensitivity, wire.name)
		}
	}
}

// onTickStart returns the test for a tick's first cycle, which is empty if every cycle is one.
func (u *unit) onTickStart() term {
	if u.tickStart = u.design.CyclesPerTick > 1; u.tickStart {
		return isHigh("tick_start")
	}
	return term{}
}

func (u *unit) onTickEnd() term {
	if u.tickEnd = u.design.CyclesPerTick > 1; u.tickEnd {
		return isHigh("tick_end")
	}
	return term{}
}

// controls returns the inputs that the top entity gives to all that need them.
func (e *entity) controls() []string {
	var names []string
	if e.clocked {
		names = append(names, "clk", "rst")
	}
	if e.tickStart {
		names = append(names, "tick_start")
	}
	if e.tickEnd {
		names = append(names, "tick_end")
	}
	return names
}

// innerPorts returns all ports of an entity other than the top.
func (u *unit) innerPorts() []row {
	var ports []row
	for _, name := range u.controls() {
		ports = append(ports, row{name: name, rest: "in  std_logic"})
	}
	if ports = append(ports, u.ports...); u.faults {
		ports = append(ports, row{name: "fault", rest: "out fault_t"})
	}
	return ports
}

func declareEntity(w *code.Writer, name string, seeds int, ports []row) {
	w.Block("entity "+name+" is", "end entity;", func() {
		declareSeeds(w, seeds)
		if len(ports) > 0 {
			w.Block("port (", ");", func() { table(w, ports, ":", ";", "") })
		}
	})
	w.Blank()
}

// text returns the unit's file.
func (u *unit) text(summary, description string, ports []row) string {
	w := newWriter()
	u.header(w, summary)
	w.Linef("%s\nuse work.%s.all;\n", libraries, u.packageName)
	describe(w, description)
	declareEntity(w, u.name, u.seeds, ports)
	w.Linef("architecture rtl of %s is\n", u.name)
	w.Indented(func() {
		u.constants.declare(w)
		w.Add(u.types)
		w.Blank()
		declarations(w, "signal", u.signals)
	})
	w.Line("begin\n")
	w.Indented(func() {
		u.constants.drive(w)
		w.Add(u.body)
		w.Blank()
	})
	w.Line("end architecture;")
	return wrapped(w.String())
}

// label claims the name of an instance. GHDL's netlist joins it with the name of each output, and of its fields.
func (u *unit) label(wanted string, associations []row) string {
	suffixes := []string{""}
	for _, a := range associations {
		if suffixes = append(suffixes, "_"+a.name); a.name == "fault" {
			suffixes = append(suffixes, "_fault_first", "_fault_void", "_fault_busy")
		}
	}
	return u.names.claim("u_"+wanted, suffixes...)
}

func instantiate(w *code.Writer, label, entity string, associations []row, generics ...string) {
	if len(associations) == 0 {
		w.Linef("%s : entity work.%s;\n", label, entity)
		return
	}
	w.Linef("%s : entity work.%s", label, entity)
	w.Indented(func() {
		if len(generics) > 0 {
			w.Block("generic map (", ")", lines(w, generics...))
		}
		w.Block("port map (", ");", func() { table(w, associations, "=>", ",", "") })
	})
	w.Blank()
}
