package allocate

import (
	"slices"

	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// Keeper is a variable that can hold the data of an input of the top while that waits for the next tick.
//
// The data is only ever read if the machine is in one of the States from the end of the cycle that brings it up to the
// next tick. The variable is dead in all of those, so it can take the data in each cycle that ends in one.
type Keeper struct {
	Var    int
	States []*ir.State
}

// Keeper returns nil, or one that a rule copies the input into anyway. of is the type of the input's data.
func (m *Machine) Keeper(input int, of rtl.Type) *Keeper {
	isLevel := slices.ContainsFunc(m.Levels, func(l ir.Level) bool { return l.Input == input })
	// A Late may read a variable at the start of a cycle in whose state it is dead.
	if m.Program != nil || isLevel || m.HasLates() || !m.Activity.Awaited[input] {
		return nil
	}
	var targets []int
	readers, reads := map[*ir.State]bool{}, map[*ir.Effect]bool{}
	isInput := func(e *ir.Expr) bool { return e.Op == ir.OpInput && e.Index == input }
	for _, s := range m.ReachableStates() {
		for _, r := range s.Rules() {
			if _, isKnown := reads[r.Effect]; !isKnown {
				found := false
				ir.Walk(func(e *ir.Expr) { found = found || isInput(e) }, append(r.GuardExprs(), r.BodyExprs()...)...)
				reads[r.Effect] = found
				for _, set := range r.Sets {
					if v := m.Variables[set.Var]; isInput(set.Value) && v.Storage == Register && v.Size == 0 && v.Type == of {
						targets = append(targets, set.Var)
					}
				}
			}
			readers[s] = readers[s] || reads[r.Effect]
		}
	}
	if len(targets) == 0 {
		return nil
	}
	states := m.statesBefore(readers)
	for _, variable := range targets {
		if !slices.ContainsFunc(states, func(s *ir.State) bool { return m.Liveness.At(s, variable) }) {
			return &Keeper{variable, states}
		}
	}
	return nil
}

// statesBefore returns those in which a cycle of a tick, other than its first, can end if the next tick's inputs are to
// meet one of some states. A timeout may come first in that tick, and before it what the third and later cycles do.
func (m *Machine) statesBefore(met map[*ir.State]bool) []*ir.State {
	var open []*ir.State
	lateSources := map[*ir.State][]*ir.State{}
	for i, f := range m.Firings {
		if met[f.State] || f.Role == ir.OnTimeout && met[f.Result()] {
			open = append(open, f.State)
		}
		if m.Activity.Firings[i].IsLate() {
			lateSources[f.Result()] = append(lateSources[f.Result()], f.State)
		}
	}
	isFound := map[*ir.State]bool{}
	for len(open) > 0 {
		s := open[len(open)-1]
		open = open[:len(open)-1]
		if !isFound[s] {
			isFound[s], open = true, append(open, lateSources[s]...)
		}
	}
	return slices.DeleteFunc(slices.Clone(m.Coded), func(s *ir.State) bool { return !isFound[s] && !met[s] })
}
