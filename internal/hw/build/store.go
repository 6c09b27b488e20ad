package build

import (
	"slices"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// store returns the assignments of a rule. All of them read the values from before it.
func (s *stage) store(r *ir.Rule) rtl.Block {
	sets := slices.DeleteFunc(slices.Clone(r.Sets), func(set ir.Set) bool {
		return s.Variables[set.Var].Storage == allocate.Unused || s.preloaded[set.Var] == s.fold(set.Value)
	})
	var b rtl.Block
	if !orderSets(sets) {
		b = s.keepOldValues(sets)
	}
	s.storing = sets
	for _, set := range sets {
		target, value := s.storage[set.Var], s.Value(s.fold(set.Value), s.Variables[set.Var].Type)
		switch {
		case target.memory != nil:
			ram := target.memory.ram
			b.Add(ram.Write(s.Value(s.fold(set.Index), ram.Index), value))
		case set.Index != nil:
			b.Add(s.element(target.place, s.fold(set.Index)).Set(value))
		default:
			b.Add(target.place.Set(value))
		}
	}
	s.storing = nil
	clear(s.old)
	return b
}

// keepOldValues copies each variable that one of the stores reads after an earlier one has set it.
func (s *stage) keepOldValues(sets []ir.Set) rtl.Block {
	lastReader := map[int]int{} // by variable
	for i, set := range sets {
		eachDirectRead(set, func(variable int) { lastReader[variable] = i })
	}
	var b rtl.Block
	for i, set := range sets {
		stored := &s.storage[set.Var]
		if stored.memory != nil || s.old[set.Var] != nil || lastReader[set.Var] <= i {
			continue
		}
		if stored.old == nil {
			stored.old = s.Step.Variable("old_"+s.Vars[set.Var].Name, stored.place.Type)
		}
		s.old[set.Var] = stored.old
		b.Add(stored.old.Set(stored.place))
	}
	return b
}

// preload stores at once what an external rule would store, in each variable
// whose old value the state has no use for. The register's enable then does not
// wait for the input, which is the longest path of many small machines.
func (s *stage) preload(state *ir.State, candidates []candidate) rtl.Block {
	var b rtl.Block
	for _, c := range candidates {
		for _, set := range c.Rule.Sets {
			place, value := s.storage[set.Var].place, s.fold(set.Value)
			isFree := set.Index == nil && place != nil && !s.Liveness.At(state, set.Var) && s.preloaded[set.Var] == nil
			if c.canFire && isFree && safeOnUndrivenInput(value) {
				s.preloaded[set.Var] = value
				b.Add(place.Set(s.Value(value, place.Type)))
			}
		}
	}
	if len(b) == 0 {
		return nil
	}
	return rtl.Do(rtl.Note("Whether or not an input comes: nothing reads these before a rule has set them."), b)
}

// safeOnUndrivenInput reports whether e compares nothing, so that a simulator stays silent if a lane without an event is undriven.
func safeOnUndrivenInput(e *ir.Expr) bool {
	switch e.Op {
	case ir.OpConst, ir.OpParam, ir.OpVar, ir.OpInput:
		return true
	case ir.OpChoose, ir.OpShl:
		return false
	}
	return allocate.KeepsLowBits(e.Op) && !slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return !safeOnUndrivenInput(arg) })
}
