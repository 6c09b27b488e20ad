package assemble

import (
	"fmt"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
)

// samplePin returns the event that a change of an input pin is, and the register with the value of the last one.
func (s *shell) samplePin(port *ports.Port) (event build.Lane, level *rtl.Expr) {
	t := allocate.TypeOf(port.Type)
	first, sync := s.Literal(port.Type, port.Init, t), s.wires[port.Level.Name].Convert(t)
	var shift rtl.Block
	var firsts []*rtl.Assign
	for _, name := range stageNames(port.Stages()) {
		stage := s.Module.Register(port.Name+name, t)
		// This keeps the stages close together, and out of a shift register.
		stage.Signal.Attributes = []rtl.Attribute{{Name: "ASYNC_REG", Value: "TRUE"}}
		shift.Add(stage.Set(sync))
		sync, firsts = stage, append(firsts, stage.Set(first))
	}
	seen := s.Module.Register(port.Name+"_seen", t)

	s.Module.Add(rtl.Note("The pin " + port.Name + " " + stagesText(port.Stages()) + ". A change of its level is an event."))
	switch {
	case port.Stages() == 0:
	case port.Pad() == nil:
		s.clocked("synchronize_"+port.Name, shift)
	default:
		s.Module.Add(rtl.Note("They move once a tick, so that the pad reads itself back after the same ticks at any clock."))
		s.clocked("synchronize_"+port.Name, rtl.When(s.firstCycle, shift), firsts...)
	}
	s.clocked("sample_"+port.Name, rtl.When(s.firstCycle, seen.Set(sync)), seen.Set(first))
	return build.Lane{Valid: sync.Ne(seen), Data: sync}, seen
}

// stageNames returns the ends of the names of a synchronizer's flip-flops: _meta, _meta2 and so on, and last _sync.
func stageNames(stages int) []string {
	names := make([]string, stages)
	for i := range names {
		switch i {
		case stages - 1:
			names[i] = "_sync"
		case 0:
			names[i] = "_meta"
		default:
			names[i] = fmt.Sprint("_meta", i+1)
		}
	}
	return names
}

func stagesText(stages int) string {
	switch stages {
	case 0:
		return "must be synchronous to the clock"
	case 1:
		return "passes one flip-flop"
	case ir.DefaultStages:
		return "passes two synchronizing flip-flops"
	}
	return fmt.Sprintf("passes %d synchronizing flip-flops", stages)
}

// WithRealPads returns a design without the machines that stand for the wires of its pads.
func WithRealPads(d *ir.Design) *ir.Design {
	top := d.Top.WithoutPads()
	if top == d.Top {
		return d
	}
	open := *d
	open.Top = top
	open.Flat, _ = ir.Flatten(top) // it had no loop with the wires either
	open.Bound.Early = timing.Early(open.Flat)
	return &open
}

// addPads joins the registers of the output pins that drive a pad to its wire.
func (s *shell) addPads() {
	m := s.Module
	if probe := s.top.ReleasesPads.Name; probe != "" {
		m.Add(rtl.Simulated(s.wires[probe].Set(s.halted)), rtl.Blank())
	}
	for _, port := range s.top.Inputs {
		if port.Pad() == nil {
			continue
		}
		wire := s.wires[port.Level.Name]
		pad := &rtl.Pad{Wire: wire.Signal}
		level := s.pinLevels[s.top.Outputs[port.Pad().Drive].Port]
		if !port.Pad().IsOpenDrain() {
			value := m.Output(port.Name+"_value", wire.Type)
			m.Add(value.Set(level.Convert(wire.Type)))
			pad.Value, level = value.Signal, s.pinLevels[s.top.Outputs[port.Pad().Enable].Port]
		}
		enable, isOn := m.Output(port.Name+"_driven", rtl.Bit), level
		if pad.Value == nil {
			isOn = level.Not()
		}
		m.Add(enable.Set(isOn), rtl.Blank())
		pad.Enable = enable.Signal
		m.Pads = append(m.Pads, pad)
	}
}
