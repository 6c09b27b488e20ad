package ports

import (
	"slices"

	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
	"syndevs/internal/ir/wirename"
)

// Request has what the ports depend on, besides the design.
type Request struct {
	Name      string // wanted for the module; empty for that of the top component
	Reset     Reset
	FaultPort bool
	AXIStream bool        // gives the wires of streams the names and widths of AXI-Stream
	Strides   bool        // asks for Top.Stride
	Bridge    *bridge.Map // of a split design, whose hardware part the design is
	Unroll    int
	// OutputSlots returns the slots in which an output of the design's top can carry an event.
	OutputSlots func(port int) []int
}

// New names the ports and gives them their widths. docs/hardware.md has the rules. It refuses an exact name
// that the HDL cannot have.
func New(d *ir.Design, r Request) (*Top, error) {
	if r.Name == "" {
		r.Name = d.Top.Name
	}
	t := &Top{Entity: names{}.claim(r.Name), Reset: r.Reset, Unroll: r.Unroll, Retains: retains(d)}
	taken, c := names{r.Reset.Name(): true}, d.Top
	var watchdog *bridge.Watchdog
	if r.Bridge != nil {
		own := r.Bridge.InHardware // the others are the channels
		c, watchdog = &ir.Component{Inputs: c.Inputs[:len(own.Inputs)], Outputs: c.Outputs[:len(own.Outputs)]}, r.Bridge.Watchdog
		for _, signal := range append(r.Bridge.Bus(), bridge.Signal{Name: "irq", IsOutput: true}) {
			t.Bus = append(t.Bus, Wire{Name: taken.claim(signal.Name), Bits: max(signal.Bits, 1), IsScalar: signal.Bits == 0, IsOutput: signal.IsOutput})
		}
	}
	if d.CyclesPerTick > 1 {
		t.Flags = append(t.Flags, flag(taken.claim(Overrun)))
	}
	if r.FaultPort {
		t.Flags = append(t.Flags, flag(taken.claim(Fault)))
	}
	if watchdog != nil {
		t.Flags = append(t.Flags, flag(taken.claim(Watchdog)))
	}

	all := slices.Concat(c.Inputs, c.Outputs)
	ending := wirename.Usual
	if r.AXIStream {
		ending = axiEnding
	}
	exact, err := taken.takeExact(all, ending)
	if err == nil && r.AXIStream {
		err = taken.takeAXINames(all, exact)
	}
	if err != nil {
		return nil, err
	}
	bases := taken.claimPorts(all, exact)
	for i, port := range c.Inputs {
		t.Inputs = append(t.Inputs, r.newPort(port, bases[i], nil, false))
		t.Inputs[i].rename(exact[port])
	}
	for i, port := range c.Outputs {
		t.Outputs = append(t.Outputs, r.newPort(port, bases[len(c.Inputs)+i], r.OutputSlots(i), true))
		t.Outputs[i].rename(exact[port])
		t.Outputs[i].Safe = watchdog.SafeLevel(port)
	}
	t.markPadDrivers(r.FaultPort || r.Bridge != nil)
	if r.AXIStream {
		t.AXIInterfaces = t.axiInterfaces()
	}

	t.nameProbes(taken)
	// A shorter tick has no idle cycles to speak of.
	const leastToStride, strideBits = 16, 31
	if r.Strides && d.CyclesPerTick >= leastToStride {
		t.Stride = Wire{Name: taken.claim("stride"), Bits: strideBits}
	}
	return t, nil
}

// markPadDrivers sets DrivesPad, and LetsGo if the hardware can halt.
func (t *Top) markPadDrivers(canHalt bool) {
	for _, port := range t.Inputs {
		pad := port.Pad()
		if pad == nil {
			continue
		}
		for _, output := range pad.Drivers() {
			t.Outputs[output].DrivesPad = true
		}
		releaser := &t.Outputs[pad.Drive]
		if !pad.IsOpenDrain() {
			releaser = &t.Outputs[pad.Enable]
		}
		releaser.LetsGo = canHalt && releaser.Safe == nil
	}
}

func flag(name string) Wire { return Wire{Name: name, Bits: 1, IsScalar: true, IsOutput: true} }

func (r Request) newPort(port *ir.Port, base string, slots []int, isOutput bool) Port {
	if !port.Leads() {
		return Port{Port: port}
	}
	if len(slots) == 0 {
		slots = []int{0}
	}
	lanes, isBool := len(slots), port.Type.Kind == ir.KindBool
	p := Port{Port: port, Slots: slots, Valid: Wire{Name: base + wirename.Valid, Bits: lanes, IsScalar: lanes == 1, IsOutput: isOutput}}
	for _, part := range wirename.Parts(port) {
		field := Field{Part: part}
		if r.AXIStream {
			field.Padding = axiPadding(port, part)
		}
		field.Wire = Wire{Name: base + part.Suffix, Bits: lanes * field.LaneBits(), IsScalar: field.IsBit() && lanes == 1, IsOutput: isOutput}
		p.Data = append(p.Data, field)
	}
	if port.Offers {
		p.Ready = Wire{Name: base + wirename.Ready, Bits: 1, IsScalar: true, IsOutput: !isOutput}
	}
	if port.Pin {
		p.Level = Wire{Name: base, Bits: port.Type.Bits(), IsScalar: isBool, IsOutput: isOutput, IsPad: port.Pad() != nil}
	}
	return p
}

func (t *Top) nameProbes(taken names) {
	for i := range t.Outputs {
		if port := &t.Outputs[i]; port.Pin {
			base := taken.claim(port.Name, "_valid", "_data")
			port.Valid.Name, port.Data[0].Name = base+"_valid", base+"_data"
		}
	}
	if slices.ContainsFunc(t.Outputs, func(p Port) bool { return p.Safe != nil }) {
		t.ForcesSafe = flag(taken.claim("forces_safe"))
	}
	if slices.ContainsFunc(t.Outputs, func(p Port) bool { return p.LetsGo }) && !slices.Contains(t.Flags, flag(Fault)) {
		t.ReleasesPads = flag(taken.claim("releases_pads"))
	}
}

func retains(d *ir.Design) bool {
	for leaf := range d.Flat.Leaves {
		if slices.ContainsFunc(d.Flat.Component(leaf).Machine.Vars, func(v *ir.Var) bool { return v.Retained }) {
			return true
		}
	}
	return false
}
