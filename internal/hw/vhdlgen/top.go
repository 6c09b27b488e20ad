package vhdlgen

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

// Top is the interface of the top entity.
type Top struct {
	Entity          string
	Unroll          int // microsteps in a clock cycle
	Inputs, Outputs []Port
	// Flags has the sticky outputs: overrun, fault and watchdog, where the entity has them.
	Flags []Wire
	// Bus has the AXI4-Lite slave and the interrupt line of a split design.
	Bus []bridge.Signal
	// Probes is the simulation-only package that has the Valid and Data of the output pins.
	Probes string
	// ForcesSafe is the probe that is high from the cycle before the pins show their Safe levels, if any pin has one.
	ForcesSafe Wire
	// Stride, unless empty, names an integer in Probes that a harness drives: how many cycles the tick divider
	// takes the current one for. Nothing else counts cycles, so this passes over the idle middle of a tick.
	Stride string
}

// Port is a port of the top component. A Wire that it does not have is the zero Wire.
type Port struct {
	*ir.Port
	Slots              []int // of its lanes, from the low bits up
	Valid, Data, Level Wire
	Safe               *num.Int // the level that a watchdog gives an output pin, or nil
}

// Wire is a std_logic_vector, or a std_logic if IsScalar.
type Wire struct {
	Name     string
	Bits     int
	IsScalar bool
}

// The names of the Flags.
const (
	Overrun  = "overrun"
	Fault    = "fault"
	Watchdog = "watchdog"
)

// Type returns the VHDL type.
func (w Wire) Type() string {
	if w.IsScalar {
		return "std_logic"
	}
	return fmt.Sprintf("std_logic_vector(%d downto 0)", w.Bits-1)
}

func (w Wire) shape() shape { return shape{bits: w.Bits, isLogic: w.IsScalar} }

// part returns the bits of one lane, which are a std_logic if isLogic.
func (w Wire) part(lane, lanes int, isLogic bool) string {
	switch bits := w.Bits / lanes; {
	case lanes == 1:
		return w.Name
	case isLogic:
		return fmt.Sprintf("%s(%d)", w.Name, lane)
	default:
		return fmt.Sprintf("%s(%d downto %d)", w.Name, (lane+1)*bits-1, lane*bits)
	}
}

func (p *Port) laneValid(lane int) string { return p.Valid.part(lane, len(p.Slots), true) }

func (p *Port) laneData(lane int) string {
	return p.Data.part(lane, len(p.Slots), p.Type.Kind == ir.KindBool)
}

// Wires returns the ports that the entity has for p.
func (p *Port) Wires() []Wire {
	switch {
	case p.Pin:
		return []Wire{p.Level}
	case p.Type.HasValue():
		return []Wire{p.Valid, p.Data}
	}
	return []Wire{p.Valid}
}

// Wires returns all ports of the entity but clk and rst, in order.
func (t *Top) Wires() []Wire {
	var wires []Wire
	for _, port := range slices.Concat(t.Inputs, t.Outputs) {
		wires = append(wires, port.Wires()...)
	}
	wires = append(wires, t.Flags...)
	for _, signal := range t.Bus {
		wires = append(wires, Wire{signal.Name, max(signal.Bits, 1), signal.Bits == 0})
	}
	return wires
}

// newTop names the top entity's ports in a scope.
func (g *generator) newTop(entity string, names *scope) *Top {
	c := g.design.Top
	t := &Top{Entity: entity, Unroll: g.unroll}
	if g.options.bridge != nil {
		c, t.Bus = g.options.bridge.Whole.Top, append(g.options.bridge.Bus(), bridge.Signal{Name: "irq", IsOutput: true})
	}
	for _, signal := range t.Bus {
		names.reserve(signal.Name)
	}
	if g.design.CyclesPerTick > 1 {
		t.Flags = append(t.Flags, Wire{names.claim(Overrun), 1, true})
	}
	if g.options.FaultPort {
		t.Flags = append(t.Flags, Wire{names.claim(Fault), 1, true})
	}
	if g.watchdog() != nil {
		t.Flags = append(t.Flags, Wire{names.claim(Watchdog), 1, true})
	}
	ports := slices.Concat(c.Inputs, c.Outputs)
	bases := names.claimAll(ir.PortNames(ports), func(i int) []string {
		switch {
		case ports[i].Pin:
			return nil
		case ports[i].Type.HasValue():
			return []string{"_valid", "_data"}
		}
		return []string{"_valid"}
	})
	for i, port := range c.Inputs {
		t.Inputs = append(t.Inputs, newPort(port, bases[i], nil))
	}
	for i, port := range c.Outputs {
		t.Outputs = append(t.Outputs, newPort(port, bases[len(c.Inputs)+i], g.slots(g.activity[g.design.Top].outputs[i])))
		t.Outputs[i].Safe = g.watchdog().SafeLevel(port)
	}
	return t
}

func newPort(port *ir.Port, base string, slots []int) Port {
	if len(slots) == 0 {
		slots = []int{0}
	}
	lanes, isBool := len(slots), port.Type.Kind == ir.KindBool
	p := Port{Port: port, Slots: slots, Valid: Wire{base + "_valid", lanes, lanes == 1}}
	if port.Type.HasValue() {
		p.Data = Wire{base + "_data", lanes * port.Type.Bits(), isBool && lanes == 1}
	}
	if port.Pin {
		p.Level = Wire{base, port.Type.Bits(), isBool}
	}
	return p
}

// declaration returns the entity's ports, each with what it carries.
func (t *Top) declaration() []row {
	rows := []row{{name: "clk", rest: "in  std_logic"}, {name: "rst", rest: "in  std_logic"}}
	for i, port := range slices.Concat(t.Inputs, t.Outputs) {
		mode, description := "out ", port.Description
		if i < len(t.Inputs) {
			mode = "in  "
		}
		if legend := port.legend(t.Unroll > 1 && i >= len(t.Inputs)); legend != "" {
			description = strings.TrimSpace(description + "\n" + legend)
		}
		for _, wire := range port.Wires() {
			rows, description = append(rows, row{wire.Name, mode + wire.Type(), description}), ""
		}
	}
	for _, flag := range t.Flags {
		rows = append(rows, row{flag.Name, "out std_logic", map[string]string{
			Overrun:  "Sticky: an input had two events for one tick, and lost the second.",
			Fault:    "Sticky: the model has faulted and is stopped.",
			Watchdog: "Sticky until a restart: the firmware has fallen too far behind.",
		}[flag.Name]})
	}
	for _, signal := range t.Bus {
		rows = append(rows, row{name: signal.Name, rest: signal.Mode() + " " + signal.Type()})
	}
	return rows
}

// legend says what the type of a std_logic_vector does not.
func (p *Port) legend(hasSlots bool) string {
	var parts []string
	switch t := p.Type; {
	case t.Kind == ir.KindEnum:
		members := make([]string, len(t.Enum.Members))
		for i, member := range t.Enum.Members {
			members[i] = fmt.Sprintf("%d = %s", i, member)
		}
		parts = append(parts, strings.Join(members, ", "))
	case t.Kind == ir.KindInt && (t.Range.Signed() || !t.FillsBits()):
		parts = append(parts, "Values: "+t.Range.String())
	}
	if p.Safe != nil {
		parts = append(parts, "Safe level: "+p.Type.Text(*p.Safe))
	}
	if hasSlots && !p.Pin && len(p.Slots) > 1 {
		parts = append(parts, "Lanes from the low bits up: microsteps "+strings.Trim(fmt.Sprint(p.Slots), "[]")+" of a cycle")
	}
	return strings.Join(parts, "\n")
}

// hidesLibrary reports whether a name of the top would hide one that its architecture needs.
func (t *Top) hidesLibrary() bool {
	return isBorrowed(strings.ToLower(t.Entity)) ||
		slices.ContainsFunc(t.Wires(), func(w Wire) bool { return isBorrowed(strings.ToLower(w.Name)) })
}

// wrapper returns a top entity that only passes its ports on to another.
func (g *generator) wrapper(inner *Top) string {
	u := g.newUnit(g.top.Entity)
	associations := []row{{name: "clk", rest: "clk"}, {name: "rst", rest: "rst"}}
	outer := g.top.Wires()
	for i, wire := range inner.Wires() {
		u.names.reserve(outer[i].Name)
		associations = append(associations, row{name: wire.Name, rest: outer[i].Name})
	}
	instantiate(u.body, u.label("shell", associations), inner.Entity, associations)
	return u.text(g.topSummary(), g.topDescription(), g.top.declaration())
}
