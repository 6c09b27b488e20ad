package schedule

import (
	"maps"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
)

// Arrival says when the events of an input reach the buffer of a component that gathers.
type Arrival struct {
	Slots
	// IsEarly means that one can come in an earlier cycle than that which hands it over.
	IsEarly bool
}

// HasInput reports whether any input has a lane in a slot.
func (a *Activity) HasInput(slot int) bool {
	return slices.ContainsFunc(a.Inputs, func(s Slots) bool { return s.Has(slot) })
}

// gather notes that a net leads to an input of a component with a buffer. arrives is its set of timing.PerCycle.
func (p *Plan) gather(d *ir.Design, c *ir.Component, port int, net ir.NetID, arrives uint64) {
	a := p.Activity[c]
	if a.Arrivals == nil {
		a.Arrivals = make([]Arrival, len(c.Inputs))
	}
	if arrives == 0 {
		return
	}
	first, _ := timing.Extent(d.Bound.Early.Nets[net], d.Bound.Microsteps)
	p.add(&a.Arrivals[port].Slots, arrives)
	a.Arrivals[port].IsEarly = a.Arrivals[port].IsEarly || first/p.Unroll < c.GatherAt/p.Unroll
	p.add(&a.Inputs[port], 2<<((c.GatherAt-1)%p.Unroll))
}

// findTopInputs fills in Activity.Pins and Activity.Awaited.
func (p *Plan) findTopInputs(d *ir.Design) {
	pins, awaited := map[int]num.Int{}, map[int]bool{}
	for port, input := range d.Top.Inputs {
		switch {
		case input.Pin:
			pins[port] = input.Init
		case d.CyclesPerTick > 1 && !input.Offers && input.EventType().IsScalar():
			awaited[port] = true
		}
	}
	if len(pins) > 0 {
		handDown(d.Top, pins, num.Int.Eq, func(c *ir.Component) *map[int]num.Int { return &p.Activity[c].Pins })
	}
	if len(awaited) > 0 {
		handDown(d.Top, awaited, func(a, b bool) bool { return a == b }, func(c *ir.Component) *map[int]bool { return &p.Activity[c].Awaited })
	}
}

// handDown passes facts about the inputs of a component along plain couplings, to the instances inside it.
// Each instance of a component has a say, so a fact can only ever be taken away.
func handDown[T any](c *ir.Component, facts map[int]T, equal func(a, b T) bool, factsOf func(*ir.Component) *map[int]T) {
	if known := *factsOf(c); known != nil {
		before := len(known)
		maps.DeleteFunc(known, func(port int, fact T) bool {
			other, holds := facts[port]
			return !holds || !equal(fact, other)
		})
		if len(known) == before {
			return
		}
		facts = known
	}
	*factsOf(c) = facts
	inner := make([]map[int]T, len(c.Instances))
	for i := range inner {
		inner[i] = map[int]T{}
	}
	for _, coupling := range c.Couplings {
		from, to := coupling.From, coupling.To
		fact, holds := facts[int(from.Port)]
		if holds && from.Instance == ir.Self && to.Instance != ir.Self && coupling.IsWire() && c.Instances[to.Instance].Of.GatherAt == 0 {
			inner[to.Instance][int(to.Port)] = fact
		}
	}
	for i := range c.Instances {
		handDown(c.Instances[i].Of, inner[i], equal, factsOf)
	}
}
