package vhdlgen

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/units"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
)

// slotSet has the bits of timing.PerCycle.
type slotSet uint64

// plan says in which slots of a clock cycle things can happen. A slot is the logic of one microstep.
type plan struct {
	unroll int
	// activity is the union over all instances of a component, so that one entity serves them.
	activity map[*ir.Component]*activity
}

type activity struct{ inputs, outputs, firings []slotSet }

func newPlan(d *ir.Design) (*plan, error) {
	if err := d.NeedBound(); err != nil {
		return nil, err
	}
	microsteps, unroll := int64(d.Bound.Microsteps), timing.Unroll(d)
	if unroll > limit.Unroll {
		cycles := (microsteps-1)/limit.Unroll + 1
		return nil, diag.New(diag.SlowClock, d.Top.Span, "a tick takes up to %d microsteps, which puts %d into one clock cycle; the limit is %d", microsteps, unroll, limit.Unroll).
			Help(`use --clock "%s" or faster; "%s" runs one microstep a cycle`,
				units.Frequency(units.Divide(d.Tick, cycles)), units.Frequency(units.Divide(d.Tick, microsteps)))
	}
	p := &plan{unroll: unroll, activity: map[*ir.Component]*activity{}}
	flat, sets := d.Flat, timing.PerCycle(d, p.unroll)
	for node := range flat.Nodes {
		c := flat.Nodes[node].Of
		if p.activity[c] == nil {
			p.activity[c] = &activity{inputs: make([]slotSet, len(c.Inputs)), outputs: make([]slotSet, len(c.Outputs))}
		}
		for port, net := range flat.InputNets(int32(node)) {
			p.activity[c].inputs[port] |= slotSet(timing.OnNet(sets.Nets, net))
		}
		for port, net := range flat.OutputNets(int32(node)) {
			p.activity[c].outputs[port] |= slotSet(timing.OnNet(sets.Nets, net))
		}
	}
	for leaf := range flat.Leaves {
		c := flat.Component(leaf)
		a := p.activity[c]
		if a.firings == nil {
			a.firings = make([]slotSet, len(c.Machine.Firings))
		}
		for i := range a.firings {
			a.firings[i] |= slotSet(sets.Firings[int(flat.Leaves[leaf].FirstFiring)+i])
		}
	}
	return p, nil
}

// carriesOver reports whether the set goes on from one cycle of a tick into the next.
func (p *plan) carriesOver(set slotSet) bool { return set>>p.unroll != 0 }

// slots returns the slots of a set, in order.
func (p *plan) slots(set slotSet) []int { return timing.Slots(uint64(set), p.unroll) }
