package allocate

import (
	"math"
	"slices"

	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// Block RAM takes one write a cycle, and answers a read in the next cycle. So an
// array can go there if each read is one of two kinds. Its index may be steady:
// made of variables that still have the values that the last cycle left, so
// that cycle could already ask. Or the element may be an event that is held
// back until the next cycle anyway, which is a late read.

// mostReadPorts limits the copies of a memory, of which each read port needs one.
const mostReadPorts = 4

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

// uses returns the accesses, which only machines with arrays need.
func (m *Machine) uses() *accesses {
	if m.accesses != nil {
		return m.accesses
	}
	a := &accesses{occasions: map[int][]occasion{}, setters: map[int]map[int]bool{}, firstSet: map[int]int{}}
	unplaced := ir.CheckExprs(m.Invariants)
	for i, f := range m.Firings {
		unplaced = append(append(unplaced, f.State.EntryExprs()...), ir.CheckExprs(f.Rule.GuardChecks)...)
		slots := m.Activity.Firings[i].List()
		if len(slots) == 0 {
			continue
		}
		used := ir.VarsRead(f.Rule.NeededExprs(m.needed)...)
		for _, set := range f.Rule.Sets {
			used[set.Var] = true
			if a.setters[set.Var] == nil {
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
	m.accesses = a
	return a
}

// stores counts those of the rule to a variable.
func (o occasion) stores(variable int) int {
	return len(slices.DeleteFunc(slices.Clone(o.Rule.Sets), func(set ir.Set) bool { return set.Var != variable }))
}

// FirstWrite returns the first stage of a cycle that can write a variable, or math.MaxInt.
func (m *Machine) FirstWrite(variable int) schedule.Stage {
	first := schedule.Stage(math.MaxInt)
	for _, o := range m.uses().occasions[variable] {
		if o.stores(variable) > 0 {
			first = min(first, schedule.StageOf(o.slot, o.Role))
		}
	}
	return first
}

// setBefore reports whether a rule may have set a variable earlier in the cycle.
func (m *Machine) setBefore(variable int, o occasion) bool {
	a := m.uses()
	if a.setters[variable] == nil {
		return false
	}
	return a.firstSet[variable] < o.slot || slices.ContainsFunc(o.With, func(i int) bool {
		return a.setters[variable][i] && m.Activity.Firings[i].Has(o.slot)
	})
}

// isSteady reports whether the cycle before could have worked an index out.
func (m *Machine) isSteady(index *ir.Expr, o occasion) bool {
	steady := true
	ir.Walk(func(e *ir.Expr) {
		switch e.Op {
		case ir.OpVar:
			steady = steady && !m.setBefore(e.Index, o)
		case ir.OpInput, ir.OpPresent, ir.OpElapsed, ir.OpRemaining, ir.OpCarried, ir.OpElement:
			steady = false
		}
	}, index)
	return steady
}

// IsLateRead reports whether a value that a firing sends in a slot is an element that a memory could only deliver
// in the next cycle, which is when the event goes out.
func (m *Machine) IsLateRead(value *ir.Expr, f *ir.Firing, slot int) bool {
	return value.Op == ir.OpElement && f.Holds() && slot == m.Unroll-1 && !m.isSteady(value.Args[0], occasion{f, slot})
}

// readPorts has those that a memory needs: one for each steady index, and one for each output with a late read.
type readPorts struct {
	indices []*ir.Expr
	outputs map[int]bool
}

// fitsMemory reports whether an array is large enough, and used in a way that a RAM or ROM can serve.
func (m *Machine) fitsMemory(variable int, kind Storage, options Options) bool {
	least := LeastRAMBits
	if kind == ROM {
		least = LeastROMBits
	}
	isSmall := m.Vars[variable].Size*m.Variables[variable].Type.Bits < least && !options.EagerMemories
	startsUneven := kind == RAM && len(m.Of.Start.Values[variable]) > 1
	if isSmall || startsUneven || m.uses().unplaced[variable] {
		return false
	}
	ports := &readPorts{outputs: map[int]bool{}}
	for _, o := range m.uses().occasions[variable] {
		writes := o.stores(variable)
		if writes > 1 || writes == 1 && m.setBefore(variable, o) || !m.noteReads(variable, kind, o, ports) {
			return false
		}
		if len(ports.indices)+len(ports.outputs) > mostReadPorts {
			return false
		}
	}
	return true
}

// noteReads adds the read ports that a rule needs. It fails if there can be none for some read.
func (m *Machine) noteReads(variable int, kind Storage, o occasion, ports *readPorts) bool {
	effect, fits := *o.Rule.Effect, true
	effect.Emits = slices.Clone(effect.Emits)
	for i, emit := range effect.Emits {
		if e := emit.Value; e != nil && e.Index == variable && m.IsLateRead(e, o.Firing, o.slot) {
			effect.Emits[i].Value, ports.outputs[emit.Port] = e.Args[0], true
			fits = fits && !m.setBefore(variable, o)
		}
	}
	ir.Walk(func(e *ir.Expr) {
		if e.Op != ir.OpElement || e.Index != variable || kind == ROM && e.Args[0].IsConst() {
			return
		}
		index := e.Args[0]
		fits = fits && m.isSteady(index, o)
		if !slices.ContainsFunc(ports.indices, func(other *ir.Expr) bool { return SameIndex(index, other) }) {
			ports.indices = append(ports.indices, index)
		}
	}, effect.NeededExprs(m.needed)...)
	return fits
}

// SameIndex reports whether two indices give the same logic, so that one read port serves both.
func SameIndex(a, b *ir.Expr) bool {
	if a.Op == ir.OpVar && b.Op == ir.OpVar {
		return a.Index == b.Index
	}
	return sameLogic(a, b)
}

// sameLogic asks for equal ranges too, since an expression is built only as wide as it is in its own rule.
func sameLogic(a, b *ir.Expr) bool {
	if a.Op == ir.OpLet {
		return a == b
	}
	return a.Op == b.Op && a.Index == b.Index && a.Range.Eq(b.Range) && a.Wraps == b.Wraps && slices.EqualFunc(a.Args, b.Args, sameLogic)
}
