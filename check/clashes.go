package check

import (
	"slices"

	"syndevs/internal/diag"
	"syndevs/internal/ir"
	"syndevs/internal/timing"
)

// clash is two firings that put two events on one port, if the instance can do all of together in one microstep.
type clash struct {
	first, second *ir.Firing
	port          int
	together      []int
}

// race is two inputs of which a state handles only one if they come together.
type race struct {
	winner, loser *rule
	taken, lost   int
}

// hazards is what can go wrong in a machine, depending on when its inputs come.
type hazards struct {
	clashes []clash
	races   []race
}

// checkInstances tests the hazards of each machine against the timing of its instances.
func (e *elaboration) checkInstances(d *ir.Design) {
	known := map[*ir.Machine]*hazards{}
	for index, leaf := range d.Flat.Leaves {
		c := d.Flat.Component(index)
		h := known[c.Machine]
		if h == nil {
			h = &hazards{findClashes(c.Machine), e.origins[c.Machine].findRaces()}
			if known[c.Machine] = h; d.Classic != nil {
				h.races = nil // taking turns is how such a design keeps inputs apart
			}
		}
		h.clashes = slices.DeleteFunc(h.clashes, func(found clash) bool {
			set := ^uint64(0)
			for _, firing := range found.together {
				set &= d.Bound.Early.Firings[int(leaf.FirstFiring)+firing]
			}
			if set != 0 {
				e.reportClash(c, found)
			}
			return set != 0
		})
		h.races = slices.DeleteFunc(h.races, func(found race) bool {
			happens := timing.Arrivals(d.Bound.Early.Nets, d.Flat.InputNets(leaf.Node), []int{found.taken, found.lost}) != 0
			if happens {
				e.reportRace(c, found)
			}
			return happens
		})
	}
}

func findClashes(m *ir.Machine) []clash {
	var all []clash
	add := func(first int, second *ir.Firing, together ...int) {
		if f := m.Firings[first]; f.Holds() {
			for _, emit := range second.Rule.Emits {
				if f.Rule.Sends(emit.Port) {
					all = append(all, clash{f, second, emit.Port, append(together, first)})
					return
				}
			}
		}
	}
	stayers := map[int][]int{} // the external rules that may follow a firing and leave its timer running
	for i, f := range m.Firings {
		if f.Role == ir.OnInput && f.Rule.To == nil {
			for _, before := range f.With {
				stayers[before] = append(stayers[before], i)
			}
		}
	}
	for i, f := range m.Firings {
		switch {
		case f.Role == ir.Forced:
			for _, meeting := range f.With {
				add(meeting, f, i)
			}
		case f.Role == ir.OnTimeout && f.State.Eager:
			for _, cause := range f.After {
				add(cause, f)
				companions := stayers[cause]
				if m.Firings[cause].Role == ir.Forced {
					companions = m.Firings[cause].With
				}
				for _, companion := range companions {
					add(companion, f, cause)
				}
			}
		}
	}
	return all
}

func (e *elaboration) reportClash(c *ir.Component, found clash) {
	err := e.diags.Errorf(diag.TwoEvents, found.second.Rule.Span, "two events can meet on %s in one microstep", c.Outputs[found.port].Name)
	if found.second.Role == ir.Forced {
		err.Note(found.first.Rule.Span, "under external-first this rule emits on it too, just before").
			Help("emit on two ports, or choose another confluent policy")
		return
	}
	err.Note(found.first.Rule.Span, "this rule's event is held back to the microstep in which %s times out", found.second.State.Name).
		Help("emit on two ports, or pass through one more state with \"after: 0\" before the second event")
	if e.classic != nil && found.first.Role == ir.OnInput && found.first.Rule.To == nil {
		err.Note(*e.classic, "because of select, a state that is due may take input before its turn").
			Help(`emit on two ports, or move the external rule's emit into a state with "after: 0"`)
	}
}

func (b *machineBuilder) findRaces() []race {
	var all []race
	seen := map[race]bool{}
	for _, s := range b.states {
		for _, steps := range [][]*step{s.external, s.confluent} {
			for _, found := range racesIn(steps) {
				if !seen[found] {
					seen[found], all = true, append(all, found)
				}
			}
		}
	}
	return all
}

// racesIn finds the rules that can win over a later one without looking at the input that it waits for.
func racesIn(steps []*step) []race {
	var all []race
	waiting := map[int]*rule{} // the next rule that waits for each input
	looksAt := make([][]int, len(steps))
	for i, s := range steps {
		looksAt[i] = s.inputsRead()
	}
	for i, s := range slices.Backward(steps) {
		for lost, loser := range waiting {
			handlesBoth := func(ports []int) bool { return slices.Contains(ports, s.on[0]) && slices.Contains(ports, lost) }
			if len(s.on) > 0 && s.matched != nil && !slices.ContainsFunc(looksAt[:i+1], handlesBoth) {
				all = append(all, race{s.rule, loser, s.on[0], lost})
			}
		}
		for _, port := range s.on {
			waiting[port] = s.rule
		}
	}
	slices.SortStableFunc(all, func(a, b race) int { return a.lost - b.lost })
	return all
}

func (r *rule) inputsRead() []int {
	ports := slices.Clone(r.on)
	walk(func(n *node) bool {
		if n.op == ir.OpInput || n.op == ir.OpPresent {
			ports = append(ports, n.index)
		}
		return n.traits&readsInput != 0
	}, r.exprs()...)
	return ports
}

func (e *elaboration) reportRace(c *ir.Component, found race) {
	taken, lost := c.Inputs[found.taken].Name, c.Inputs[found.lost].Name
	e.diags.Warnf(diag.SimultaneousInputs, found.loser.Span, "%s and %s can arrive together, and then %[2]s is lost", taken, lost).
		Note(found.winner.Span, "this rule fires first").
		Help("put a rule with \"on: [%s, %s]\" before both, or handle present(%[2]s) in the first", taken, lost)
}
