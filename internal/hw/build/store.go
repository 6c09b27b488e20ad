package build

import (
	"cmp"
	"slices"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// store returns the assignments of a rule. All of them read the values from before it.
func (s *stage) store(all []ir.Set) rtl.Block {
	sets := slices.DeleteFunc(slices.Clone(all), func(set ir.Set) bool {
		return s.Variables[set.Var].Storage == allocate.Unused || s.preloaded[set.Var] == s.fold(set.Value)
	})
	s.gatherColumns(sets)
	var b rtl.Block
	if !s.orderSets(sets) {
		b = s.keepOldValues(sets)
	}
	s.storing = sets
	for _, set := range sets {
		target, value := s.storage[set.Var], s.Value(s.fold(set.Value), s.Variables[set.Var].Type)
		switch {
		case target.memory != nil:
			b.Add(s.write(set, value))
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

// gatherColumns puts the stores to each column of an array of records in a row, so that they can become a loop.
func (s *stage) gatherColumns(sets []ir.Set) {
	for len(sets) > 0 {
		end, group := 1, s.Vars[sets[0].Var].Group
		for group != nil && end < len(sets) && s.Vars[sets[end].Var].Group == group {
			end++
		}
		slices.SortStableFunc(sets[:end], func(a, b ir.Set) int { return cmp.Compare(a.Var, b.Var) })
		sets = sets[end:]
	}
}

// write stores one part of a word in block RAM. Its rule stores the others too.
func (s *stage) write(set ir.Set, value *rtl.Expr) rtl.Block {
	mem := s.storage[set.Var].memory
	index, within := s.Locate(mem.Memory, set.Var, set.Index)
	if part := mem.firstPart[set.Var] + int(within.Range.Lo.Word()); part > 0 {
		return rtl.Do(mem.ram.variables.values[part].Set(value))
	}
	return mem.ram.Write(s.Value(s.fold(index), mem.ram.Index), value)
}

// keepOldValues copies each variable that one of the stores reads after an earlier one has set it.
func (s *stage) keepOldValues(sets []ir.Set) rtl.Block {
	isStale := s.readsAfterStores(sets)
	var b rtl.Block
	for _, set := range sets {
		stored := &s.storage[set.Var]
		if stored.memory != nil || s.old[set.Var] != nil || !isStale[set.Var] {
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

// readsAfterStores returns the variables of which a store may read a place that an earlier one has set.
func (s *stage) readsAfterStores(sets []ir.Set) map[int]bool {
	const anywhere = -1
	elementAt := func(index *ir.Expr) int {
		if index = s.fold(index); index == nil || !index.IsConst() {
			return anywhere
		}
		return int(index.Range.Lo.Word())
	}
	isStale, written := map[int]bool{}, map[int]map[int]bool{}
	for _, set := range sets {
		s.eachDirectRead(set, func(variable int, index *ir.Expr) {
			elements, at := written[variable], elementAt(index)
			isStale[variable] = isStale[variable] || elements[at] || elements[anywhere] || at == anywhere && elements != nil
		})
		if written[set.Var] == nil {
			written[set.Var] = map[int]bool{}
		}
		written[set.Var][elementAt(set.Index)] = true
	}
	return isStale
}
