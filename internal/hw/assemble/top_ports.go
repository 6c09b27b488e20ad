package assemble

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/units"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/reset"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

func (a *assembler) topSummary(top *ports.Top) string {
	d := a.Design
	summary := "The top level of " + d.Top.Name
	if len(d.Top.Params) > 0 {
		summary += ", with " + d.Top.ParamText()
	}
	return fmt.Sprintf("%s.\nClock: %s. Cycles a tick: %d. Microsteps a cycle: %d.\n%s",
		summary, units.Frequency(units.Divide(d.Tick, d.CyclesPerTick)), d.CyclesPerTick, top.Unroll, resetText(top.Reset))
}

func resetText(r ports.Reset) string {
	timing, active, idle, release := "synchronous", "high", "low", ""
	if r.ActiveLow {
		active, idle = idle, active
	}
	if r.Asynchronous {
		timing, release = "asynchronous", " Release it in step with clk."
	}
	return fmt.Sprintf("Reset is %s and active %s.%s The first cycle with %s %s starts tick 0.", timing, active, release, r.Name(), idle)
}

func (a *assembler) tickText() string { return "a tick is " + units.Period(a.Design.Tick) }

var flagMeanings = map[string]string{
	ports.Overrun:  "Sticky: an input had two events for one tick, and lost the second.",
	ports.Fault:    "Sticky: the model has faulted and is stopped.",
	ports.Watchdog: "Sticky until a restart: the firmware has fallen too far behind.",
}

// declarePorts also declares the probes.
func (s *shell) declarePorts() {
	m, top := s.Module, s.top
	m.Exact, m.Description = true, strings.TrimSpace(s.Design.Description+"\n"+s.Design.Top.Description)
	s.Clk = m.Input(ports.Clock, rtl.Bit)
	s.Clk.Signal.Exact = true
	s.port = reset.AtTop(m, top.Reset)
	s.associateAXIInterfaces()

	for _, wire := range top.Wires() {
		if wire.IsOutput {
			s.declare(rtl.Output, wire)
		} else {
			s.declare(rtl.Input, wire)
		}
	}
	for _, port := range slices.Concat(top.Inputs, top.Outputs) {
		s.describe(&port)
	}
	for _, flag := range top.Flags {
		s.wires[flag.Name].Describe(flagMeanings[flag.Name])
	}

	for _, probe := range top.Probes() {
		s.declare(rtl.Probe, probe)
	}
	if top.Stride.Name != "" {
		stride := s.wires[top.Stride.Name].Signal
		stride.Type = rtl.Unsigned(top.Stride.Bits)
		stride.Init, s.wires[top.Stride.Name] = rtl.Int(stride.Type, 1), stride.Ref()
	}
}

// associateAXIInterfaces tells Vivado their clock and their reset. It finds the interfaces by the names of their wires.
// The VHDL has no attributes on ports, at which GHDL 2.0 crashes in synthesis.
func (s *shell) associateAXIInterfaces() {
	if s.top.AXIInterfaces == nil {
		return
	}
	mark := func(name, info, parameters string) {
		port := s.Module.Signals[slices.IndexFunc(s.Module.Signals, func(signal *rtl.Signal) bool { return signal.Name == name })]
		port.Attributes = []rtl.Attribute{{Name: "X_INTERFACE_INFO", Value: info}, {Name: "X_INTERFACE_PARAMETER", Value: parameters}}
	}
	rst, polarity := s.top.Reset.Name(), "ACTIVE_HIGH"
	if s.top.Reset.ActiveLow {
		polarity = "ACTIVE_LOW"
	}
	mark(ports.Clock, "xilinx.com:signal:clock:1.0 clk CLK", "ASSOCIATED_BUSIF "+strings.Join(s.top.AXIInterfaces, ":")+", ASSOCIATED_RESET "+rst)
	mark(rst, "xilinx.com:signal:reset:1.0 "+rst+" RST", "POLARITY "+polarity)
}

func (s *shell) declare(class rtl.Class, wire ports.Wire) {
	t := rtl.Vector(wire.Bits)
	if wire.IsScalar {
		t = rtl.Bit
	}
	s.wires[wire.Name] = s.Module.Declare(class, wire.Name, t)
	s.wires[wire.Name].Signal.Exact = true
}

// describe puts the comments on the wires of a port.
func (s *shell) describe(p *ports.Port) {
	if len(p.Wires()) == 0 {
		return
	}
	var lines []string
	if p.IsFirst() {
		lines = append(lines, p.Description)
	}
	if p.EventType().IsScalar() {
		lines = append(lines, legend(p.EventType())...)
	}
	for _, field := range p.Data {
		var own []string
		if !p.EventType().IsScalar() {
			own = legend(field.Type)
		}
		if field.Padding > 0 {
			own = append(own, "The data is in the low "+diag.Count(field.DataBits(), "bit")+".")
		}
		if !p.Pin {
			s.wires[field.Name].Describe(strings.Join(own, "\n"))
		}
	}
	if pad := p.Pad(); pad != nil && pad.IsOpenDrain() {
		lines = append(lines, "Open-drain: it needs a pull-up resistor.")
	}
	if p.Safe != nil {
		lines = append(lines, "Safe level: "+p.Type.Text(*p.Safe))
	}
	if !p.Pin && len(p.Slots) > 1 {
		lines = append(lines, "Lanes from the low bits up: microsteps "+strings.Trim(fmt.Sprint(p.Slots), "[]")+" of a cycle")
	}
	s.wires[p.Wires()[0].Name].Describe(strings.TrimSpace(strings.Join(lines, "\n")))
}

// legend says what plain bits do not.
func legend(of *ir.DataType) []string {
	switch t := of.Scalar; {
	case of.IsArray():
		return append([]string{fmt.Sprintf("%v, with element 0 in the low bits", of)}, legend(of.Element)...)
	case of.IsRecord():
		fields := make([]string, len(of.Fields))
		for i, field := range of.Fields {
			fields[i] = field.Name + ": " + field.Type.String()
		}
		return []string{"Fields from the high bits down: " + strings.Join(fields, ", ")}
	case t.Kind == ir.KindEnum:
		members := make([]string, len(t.Enum.Members))
		for i, member := range t.Enum.Members {
			members[i] = fmt.Sprintf("%d = %s", i, member)
		}
		return []string{strings.Join(members, ", ")}
	case t.Kind == ir.KindInt && (t.Range.Signed() || !t.FillsBits()):
		return []string{"Values: " + t.Range.String()}
	}
	return nil
}
