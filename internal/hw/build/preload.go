package build

import (
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

const preloadNote = "Whether or not an input comes: nothing reads these before a rule has set them."

// preload stores at once what the external rules of a flat machine's state would store, wherever allocate allows that.
func (s *stage) preload(state *ir.State, candidates []candidate) rtl.Block {
	var b rtl.Block
	for _, c := range candidates {
		for _, set := range c.Rule.Sets {
			set.Value = s.fold(set.Value)
			if c.canFire && s.preloaded[set.Var] == nil && s.CanPreload(state, set) {
				place := s.storage[set.Var].place
				s.preloaded[set.Var] = set.Value
				b.Add(place.Set(s.Value(set.Value, place.Type)))
			}
		}
	}
	if len(b) == 0 {
		return nil
	}
	return rtl.Do(rtl.Note(preloadNote), b)
}

// preload returns the allocate.Preloads of a slot. None of them reads what another stores in the same state.
func (c *chart) preload(slot int) rtl.Block {
	var b rtl.Block
	for _, p := range c.Preloads[slot] {
		s := c.newStretch(slot, c.lets, (&ir.Effect{Sets: p.Sets}).BodyExprs)
		stores, isActive := s.store(p.Sets), rtl.True
		if p.In != nil {
			isActive = c.isIn(p.In)
		}
		b.Add(s.Prelude, rtl.When(isActive, stores))
	}
	return section(preloadNote, b)
}
