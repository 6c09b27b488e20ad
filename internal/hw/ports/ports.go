// Package ports describes the ports of the top module, which are the same in every language.
//
// Users' code, the testbenches and co-simulation are all written against this
// description. So its names are final: a printer may escape one, but never changes it.
package ports

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// The names of the clock and of the Flags.
const (
	Clock    = "clk"
	Overrun  = "overrun"
	Fault    = "fault"
	Watchdog = "watchdog"
)

// Top is the interface of the top module. Its ports are Clock, Reset.Name() and Wires(), in that order.
type Top struct {
	Entity          string // the module's name
	Reset           Reset
	Unroll          int // microsteps in a clock cycle
	Inputs, Outputs []Port
	// Retains means that a reset leaves some variable alone, so that only a run from power-up has the simulator's trace.
	Retains bool
	// Flags has the sticky outputs: overrun, fault and watchdog, where the module has them.
	Flags []Wire
	// Bus has the AXI4-Lite slave and the interrupt line of a split design.
	Bus []Wire
	// AXIInterfaces has the names by which a vendor's tool knows the streams and the bus, if the streams are AXI-Stream.
	AXIInterfaces []string

	// ForcesSafe is the probe that is high from the cycle before the pins show their Safe levels, if any pin has one.
	ForcesSafe Wire
	// ReleasesPads is the like for the pins that have LetsGo, unless the flag Fault shows that.
	ReleasesPads Wire
	// Stride, if it has a name, is the one probe that a harness drives: how many cycles the tick divider takes the
	// current one for, at first 1. Nothing else counts cycles, so this passes over the idle middle of a tick.
	Stride Wire
}

// Reset is the kind of the reset input. The zero value is synchronous and active high.
type Reset struct{ Asynchronous, ActiveLow bool }

// Name returns that of the port.
func (r Reset) Name() string {
	if r.ActiveLow {
		return "rst_n"
	}
	return "rst"
}

// Level returns the port's level during reset, or outside it: 0 or 1.
func (r Reset) Level(inReset bool) int {
	if inReset == r.ActiveLow {
		return 0
	}
	return 1
}

// Port is a port of the top component. A Wire that it does not have is the zero Wire. One that leads has the wires of
// all its scalars, and the others have none.
type Port struct {
	*ir.Port
	Slots []int // of its lanes, from the low bits up
	// Valid and Data have the lanes side by side. Those of an output pin are probes.
	Valid Wire
	Data  []Field
	Ready Wire     // of a stream, against the direction of its other wires
	Level Wire     // of a pin
	Safe  *num.Int // the level that a watchdog gives an output pin, or nil
	// DrivesPad marks an output pin that is the drive or the enable of a pad. Its Level is a probe too.
	DrivesPad bool
	// LetsGo marks such a pin that goes back to its first level when the hardware halts, and so releases the wire.
	LetsGo bool
}

// IsStream reports whether the port has a Ready.
func (p *Port) IsStream() bool { return p.Ready.Name != "" }

// Wire is a port or a probe: a vector of bits, or a single one if IsScalar.
type Wire struct {
	Name     string
	Bits     int
	IsScalar bool
	IsOutput bool
	// IsPad marks an inout, which is the Level of an input. A bench drives it weakly, so that the design's drive wins.
	IsPad bool
}

// Wires returns the ports that the module has for p.
func (p *Port) Wires() []Wire {
	switch {
	case !p.Leads(), p.DrivesPad:
		return nil
	case p.Pin:
		return []Wire{p.Level}
	}
	wires := []Wire{p.Valid}
	if p.IsStream() {
		wires = append(wires, p.Ready)
	}
	return append(wires, p.DataWires()...)
}

// DataWires returns the wire of each Field.
func (p *Port) DataWires() []Wire {
	wires := make([]Wire, len(p.Data))
	for i, field := range p.Data {
		wires[i] = field.Wire
	}
	return wires
}

// Wires returns all ports of the module but the clock and the reset, in order.
func (t *Top) Wires() []Wire {
	var wires []Wire
	for _, port := range slices.Concat(t.Inputs, t.Outputs) {
		wires = append(wires, port.Wires()...)
	}
	return slices.Concat(wires, t.Flags, t.Bus)
}

// Probes returns the signals of the top module that exist only in simulation, for a harness to reach.
// They show what the ports cannot, such as the events behind an output pin. No port has the name of one.
func (t *Top) Probes() []Wire {
	var probes []Wire
	for _, port := range t.Outputs {
		if port.Pin {
			probes = append(probes, port.Valid, port.Data[0].Wire)
		}
		if port.DrivesPad {
			probes = append(probes, port.Level)
		}
	}
	probes = append(probes, t.ForcesSafe, t.ReleasesPads, t.Stride)
	return slices.DeleteFunc(probes, func(w Wire) bool { return w.Name == "" })
}

// Lead returns how many cycles before the first of its tick a bench drives an event on an input. That of a pin must
// pass the synchronizer. The other side of a pad acts as the design does, whose drive shows from the next tick.
func Lead(input *ir.Port, cyclesPerTick int64) int64 {
	switch {
	case input.Pad() != nil:
		return -cyclesPerTick
	case input.Pin:
		return int64(input.Stages())
	}
	return 0
}

// LongestLead returns the greatest Lead among some inputs, and at least that of a plain pin.
func LongestLead(inputs []*ir.Port) int64 {
	longest := int64(ir.DefaultStages)
	for _, input := range inputs {
		longest = max(longest, Lead(input, 1))
	}
	return longest
}

// FaultPattern matches the assertion of a fault. Its groups are the tick, the microstep and the site.
const FaultPattern = `fault at tick (\d+), microstep (\d+): .* \(site (\d+)\)`
