// Package schedule places the microsteps of a tick in clock cycles.
//
// With R clock cycles a tick and at most K microsteps, each cycle runs
// U = ceil(K / R) of them, one behind the other. The logic for one microstep of
// a cycle is a slot, so microstep k runs in slot k mod U. The timing analysis
// tells in which microsteps each rule can fire and each port can carry an
// event. Folded onto the slots, that says where a rule needs logic, and in which
// slots a port needs a lane: a valid bit and the data of one event.
package schedule

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/base/units"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
)

// Plan says in which slots things can happen.
type Plan struct {
	// Unroll is the number of slots.
	Unroll int
	// Activity is the union over all instances of a component, so that one module serves them.
	Activity map[*ir.Component]*Activity
}

// Activity has the slots of each port of a component, and of each firing if it is atomic.
type Activity struct {
	Inputs, Outputs, Firings []Slots
	// Arrivals is nil unless the inputs pass a buffer. Inputs then has only the slot that hands them over.
	Arrivals []Arrival
	// Adds has an entry for each queue.
	Adds []Adds
	// Pins has the inputs that each instance gets from a pin of the top, as they are and at once, with the pins' first value.
	Pins map[int]num.Int
	// Awaited has those that it gets in the same way from an input of the top, whose events may have to wait for a tick.
	Awaited map[int]bool
}

// NoSlot is the slot of code that reads no input.
const NoSlot = -1

// Slots is a set of slots. The zero value is empty.
type Slots struct {
	bits   uint64 // as timing.PerCycle gives them
	unroll int
}

// List returns the slots in order.
func (s Slots) List() []int { return timing.Slots(s.bits, s.unroll) }

// Has reports whether a slot is in the set.
func (s Slots) Has(slot int) bool { return s.bits != 0 && slices.Contains(s.List(), slot) }

// CarriesOver reports whether it can happen in slot 0 as a result of the last slot of the cycle before.
func (s Slots) CarriesOver() bool { return s.bits>>s.unroll != 0 }

// IsLate reports whether it can happen after a tick's first microstep.
func (s Slots) IsLate() bool { return s.bits>>1 != 0 }

// New schedules a design. It fails if a tick has no bound on its microsteps, or too many for its cycles.
func New(d *ir.Design) (*Plan, error) {
	if err := d.NeedBound(); err != nil {
		return nil, err
	}
	p := &Plan{Unroll: timing.Unroll(d), Activity: map[*ir.Component]*Activity{}}
	if p.Unroll > limit.Unroll {
		return nil, slowClock(d, p.Unroll)
	}
	flat, sets := d.Flat, timing.PerCycle(d, p.Unroll)
	for node := range flat.Nodes {
		c := flat.Nodes[node].Of
		a := p.activityOf(c)
		for port, net := range flat.InputNets(int32(node)) {
			if c.GatherAt > 0 && !IsCredit(c, port) {
				p.gather(d, c, port, net, timing.OnNet(sets.Nets, net))
			} else {
				p.add(&a.Inputs[port], timing.OnNet(sets.Nets, net))
			}
		}
		for port, net := range flat.OutputNets(int32(node)) {
			p.add(&a.Outputs[port], timing.OnNet(sets.Nets, net))
		}
	}
	for leaf := range flat.Leaves {
		firings := p.activityOf(flat.Component(leaf)).Firings
		for i := range firings {
			p.add(&firings[i], sets.Firings[int(flat.Leaves[leaf].FirstFiring)+i])
		}
		p.countAdds(d, sets, leaf)
	}
	p.findTopInputs(d)
	return p, nil
}

func (p *Plan) add(to *Slots, bits uint64) { *to = Slots{to.bits | bits, p.Unroll} }

func (p *Plan) activityOf(c *ir.Component) *Activity {
	if p.Activity[c] == nil {
		a := &Activity{Inputs: make([]Slots, len(c.Inputs)), Outputs: make([]Slots, len(c.Outputs))}
		if c.Machine != nil {
			a.Firings, a.Adds = make([]Slots, len(c.Machine.Firings)), make([]Adds, len(c.Queues))
		}
		p.Activity[c] = a
	}
	return p.Activity[c]
}

func slowClock(d *ir.Design, unroll int) error {
	microsteps := int64(d.Bound.Microsteps)
	cycles := (microsteps-1)/limit.Unroll + 1
	return diag.New(diag.SlowClock, d.Top.Span, "a tick takes up to %d microsteps, which puts %d into one clock cycle; the limit is %d", microsteps, unroll, limit.Unroll).
		Help(`use --clock "%s" or faster; "%s" runs one microstep a cycle`,
			units.Frequency(units.Divide(d.Tick, cycles)), units.Frequency(units.Divide(d.Tick, microsteps)))
}

// Stage is a part of a slot in which at most one rule of a machine fires. The stages of a cycle are numbered in order.
// A slot has three: for the rules of a state that is due, for the external rules, and for the internal rules that
// external-first makes follow.
type Stage int

// StageOf returns the stage in which the rules of a role fire.
func StageOf(slot int, role ir.Role) Stage {
	const perSlot = 3
	first := Stage(perSlot * slot)
	switch role {
	case ir.OnInput:
		return first + 1
	case ir.Forced:
		return first + 2
	}
	return first
}
