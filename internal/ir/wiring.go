package ir

import (
	"slices"

	"syndevs/internal/base/diag"
)

// Wiring says how a port of the top meets the circuit around it. Only hardware and its benches read it.
type Wiring struct {
	// Stem, unless its Text is empty, is the name of a pin's wire, or what the wires of another port start with.
	Stem ExactName
	// Wires has the names of single wires.
	Wires []WireName
	// Stages counts the flip-flops of an input pin's synchronizer.
	Stages int
	Pad    *Pad
}

// ExactName is an identifier that the HDL must have as it stands.
type ExactName struct {
	Text string
	Span diag.Span
}

// WireName replaces the name of the wire that would end in "_" and the Role.
type WireName struct{ Role, Name ExactName }

// Pad makes an input pin of the top a wire that the design drives too.
//
// The events of that input are what the other side does: the level that the wire has while the design does not drive it.
// What either side does in a tick is on the wire from the next, and reaches the design Stages ticks after that.
//
// An instance of the top with the name of the pad does all this with ordinary couplings and a state machine. Its component has IsPad. Its
// inputs are the pad, Drive and Enable, and its outputs are the level that the design reads, and Drive and Enable
// passed on. Hardware has a real wire in its place; see Component.WithoutPads.
type Pad struct {
	// Drive and Enable are output pins of the top. An open-drain pad has NoPort for Enable, and pulls low while Drive is
	// false. They start so that the wire is released.
	Drive, Enable int
}

// LetGo is the value by which a scenario or a stimulus releases the wire of a pad. The event carries the pad's Init.
const LetGo = "z"

// PadDrive is an event by which the other side drives a tri-state pad, or lets go of it.
type PadDrive struct {
	Event
	LetsGo bool
	Span   diag.Span
}

// IsTriState reports whether the port is a pad that both sides can drive against each other.
func (p *Port) IsTriState() bool { return p.Pad() != nil && !p.Pad().IsOpenDrain() }

// IsOpenDrain reports whether the pad has no Enable.
func (p *Pad) IsOpenDrain() bool { return p.Enable == NoPort }

// Drivers returns Drive, and Enable if the pad has one.
func (p *Pad) Drivers() []int {
	if p.IsOpenDrain() {
		return []int{p.Drive}
	}
	return []int{p.Drive, p.Enable}
}

// DefaultStages is the length of a synchronizer, unless the model chooses it.
const DefaultStages = 2

// Stages returns the length of an input pin's synchronizer.
func (p *Port) Stages() int {
	if p.Wiring == nil {
		return DefaultStages
	}
	return p.Wiring.Stages
}

// Pad returns nil unless the port is one.
func (p *Port) Pad() *Pad {
	if p.Wiring == nil {
		return nil
	}
	return p.Wiring.Pad
}

// Encloses reports whether c is a top that only joins pads to its first instance, the state machine that the model
// has as its top. It then has the Span of that.
func (c *Component) Encloses() bool {
	n := len(c.Instances)
	return n > 1 && c.Instances[n-1].Of.IsPad && c.Instances[0].Of.Span == c.Span && !c.Instances[0].Of.IsPad
}

// WithoutPads returns a top whose pads are plain input and output pins, or c itself if it has none.
func (c *Component) WithoutPads() *Component {
	if !slices.ContainsFunc(c.Instances, func(i Instance) bool { return i.Of.IsPad }) {
		return c
	}
	if c.Encloses() {
		return c.Instances[0].Of
	}
	open := *c
	open.Instances, open.Couplings = nil, nil
	const removed = Self - 1
	renumbered := map[int32]int32{Self: Self}
	for i, instance := range c.Instances {
		renumbered[int32(i)] = removed
		if !instance.Of.IsPad {
			renumbered[int32(i)] = int32(len(open.Instances))
			open.Instances = append(open.Instances, instance)
		}
	}
	// outer has the top's port behind each of a pad: the source of its first input, and the sinks of its other outputs.
	outer := map[Endpoint]Endpoint{}
	isOuter := func(k Coupling) bool {
		switch {
		case renumbered[k.To.Instance] == removed && k.To.Port == 0:
			outer[k.To] = k.From
		case renumbered[k.From.Instance] == removed && k.From.Port > 0:
			outer[k.From] = k.To
		default:
			return false
		}
		return true
	}
	open.Couplings = slices.DeleteFunc(slices.Clone(c.Couplings), isOuter)
	for i := range open.Couplings {
		for _, end := range []*Endpoint{&open.Couplings[i].From, &open.Couplings[i].To} {
			if renumbered[end.Instance] == removed {
				*end = outer[*end]
			}
			end.Instance = renumbered[end.Instance]
		}
	}
	return &open
}
