package vhdlgen

import (
	"fmt"
	"slices"

	"syndevs/internal/ir"
)

// Block RAM takes one write a cycle, and answers a read in the next cycle. So an
// array can go there if each read is one of two kinds. Its index may be steady:
// made of variables that still have the values that the last cycle left, so
// that cycle could already ask. Or the element may be an event that is held
// back until the next cycle anyway.

// The bits below which registers or logic are cheaper.
const (
	leastRAMBits = 128
	leastROMBits = 1024
	// Each read port is a copy of the memory.
	mostReadPorts = 4
)

// occasion is a firing in one slot.
type occasion struct {
	*ir.Firing
	slot int
}

// accesses says where a machine uses each of its variables.
type accesses struct {
	occasions map[int][]occasion   // in which it is read or set
	setters   map[int]map[int]bool // the firings that set it, by their index
	firstSet  map[int]int          // the first slot in which one does
	// unplaced has those that are read after a rule's stores, or also where the rule cannot fire.
	unplaced map[int]bool
}

func (m *machine) findAccesses() *accesses {
	a := &accesses{occasions: map[int][]occasion{}, setters: map[int]map[int]bool{}, firstSet: map[int]int{}}
	unplaced := ir.CheckExprs(m.Invariants)
	for i, f := range m.Firings {
		unplaced = append(append(unplaced, f.State.EntryExprs()...), ir.CheckExprs(f.Rule.GuardChecks)...)
		slots, used := m.slots(m.activity[m.of].firings[i]), ir.VarsRead(f.Rule.NeededExprs(m.needed)...)
		if len(slots) == 0 {
			continue
		}
		for _, set := range f.Rule.Sets {
			if used[set.Var] = true; a.setters[set.Var] == nil {
				a.setters[set.Var], a.firstSet[set.Var] = map[int]bool{}, slots[0]
			}
			a.setters[set.Var][i], a.firstSet[set.Var] = true, min(a.firstSet[set.Var], slots[0])
		}
		for variable := range used {
			for _, slot := range slots {
				a.occasions[variable] = append(a.occasions[variable], occasion{f, slot})
			}
		}
	}
	a.unplaced = ir.VarsRead(unplaced...)
	return a
}

func (o occasion) sets(variable int) int {
	return len(slices.DeleteFunc(slices.Clone(o.Rule.Sets), func(set ir.Set) bool { return set.Var != variable }))
}

// setBefore reports whether a rule may have set a variable earlier in the cycle.
func (m *machine) setBefore(variable int, f *ir.Firing, slot int) bool {
	a := m.accesses()
	if a.setters[variable] == nil {
		return false
	}
	return a.firstSet[variable] < slot || slices.ContainsFunc(f.With, func(i int) bool {
		return a.setters[variable][i] && slices.Contains(m.slots(m.activity[m.of].firings[i]), slot)
	})
}

func (m *machine) isSteady(index *ir.Expr, f *ir.Firing, slot int) bool {
	steady := true
	ir.Walk(func(e *ir.Expr) {
		steady = steady && (e.Op <= ir.OpParam || e.Op > ir.OpElement || e.Op == ir.OpVar && !m.setBefore(e.Index, f, slot))
	}, index)
	return steady
}

// fitsMemory reports whether an array is large enough, and used in a way that block RAM can serve.
func (m *machine) fitsMemory(variable int) bool {
	v, s, least := m.Vars[variable], m.storage[variable], leastRAMBits
	if s.isTable {
		least = leastROMBits
	}
	if v.Size*s.shape.bits < least && !m.options.EagerMemories || !s.isTable && len(m.of.Start.Values[variable]) > 1 {
		return false
	}
	if m.accesses().unplaced[variable] {
		return false
	}
	ports := map[string]bool{}
	for _, o := range m.accesses().occasions[variable] {
		if writes := o.sets(variable); writes > 1 || writes == 1 && m.setBefore(variable, o.Firing, o.slot) || !m.noteReads(variable, o, ports) {
			return false
		}
	}
	return len(ports) <= mostReadPorts
}

// noteReads adds the read ports that a rule needs. It fails if there can be none for some read.
func (m *machine) noteReads(variable int, o occasion, ports map[string]bool) bool {
	effect, fits := *o.Rule.Effect, true
	effect.Emits = slices.Clone(effect.Emits)
	for i, emit := range effect.Emits {
		e := emit.Value
		if e != nil && e.Op == ir.OpElement && e.Index == variable && o.Holds() && o.slot == m.unroll-1 && !m.isSteady(e.Args[0], o.Firing, o.slot) {
			effect.Emits[i].Value, ports[fmt.Sprint(emit.Port)] = e.Args[0], true
			fits = fits && !m.setBefore(variable, o.Firing, o.slot)
		}
	}
	ir.Walk(func(e *ir.Expr) {
		if e.Op == ir.OpElement && e.Index == variable && (!m.storage[variable].isTable || !e.Args[0].IsConst()) {
			fits, ports[spelling(e.Args[0])] = fits && m.isSteady(e.Args[0], o.Firing, o.slot), true
		}
	}, effect.NeededExprs(m.needed)...)
	return fits
}

// spelling is the same for indices that give the same logic. That takes equal ranges
// too: an expression is printed only as wide as it is in its own rule.
func spelling(index *ir.Expr) string {
	if index.Op == ir.OpVar {
		return fmt.Sprint("v", index.Index)
	}
	return exactSpelling(index)
}

func exactSpelling(e *ir.Expr) string {
	if e.Op == ir.OpLet {
		return fmt.Sprintf("%p", e)
	}
	text := fmt.Sprint(e.Op, e.Index, e.Range, e.Wraps)
	for _, arg := range e.Args {
		text += "(" + exactSpelling(arg) + ")"
	}
	return text
}
