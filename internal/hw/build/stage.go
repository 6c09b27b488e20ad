package build

import (
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// stage builds a stretch of the process in which all expressions read the same values of the variables.
// In a flat machine at most one rule fires in it. In a statechart it ends with the first store on each path.
type stage struct {
	*machine
	Lowering
	fold   func(*ir.Expr) *ir.Expr
	slot   int
	number schedule.Stage // in a flat machine
	first  ir.Stmt        // in a statechart

	// old has the copies of the variables that the current rule reads after setting them.
	old map[int]*rtl.Expr
	// storing has the stores of the current rule, while they are being built.
	storing []ir.Set
	// preloaded has the values that the current state has stored before trying its rules.
	preloaded map[int]*ir.Expr
}

func (m *machine) newStage(slot int, pool *letPool) *stage {
	s := m.newStretch(slot, pool, nil)
	s.fold, s.roots = m.Folder(slot).Fold, s.foldedExprs
	return s
}

// newStretch returns a stage for expressions that are folded already, and that roots lists.
func (m *machine) newStretch(slot int, pool *letPool, roots func() []*ir.Expr) *stage {
	s := &stage{machine: m, fold: func(e *ir.Expr) *ir.Expr { return e }, slot: slot, old: map[int]*rtl.Expr{}, preloaded: map[int]*ir.Expr{}}
	s.Lowering = Lowering{unit: m.Unit, leaf: s.locate, prelude: newPrelude(pool, roots)}
	if slot != allocate.NoSlot && !m.HasLates() { // some lets of an array may have to wait
		s.elements = map[string][]*ir.Expr{}
	}
	// The prelude comes before the stage, for all of its rules, so what the current one stores does not count there.
	s.inlined, s.lookAhead = m.Inlined, func() func() {
		old, storing := s.old, s.storing
		s.old, s.storing = nil, nil
		return func() { s.old, s.storing = old, storing }
	}
	return s
}

// foldedExprs has those of a rule once, however many states have it.
func (s *stage) foldedExprs() []*ir.Expr {
	exprs, isListed := ir.CheckExprs(s.Invariants), map[*ir.Effect]bool{}
	for _, state := range s.States {
		exprs = append(exprs, state.EntryExprs()...)
		for _, r := range state.Rules() {
			if !isListed[r.Effect] {
				isListed[r.Effect], exprs = true, append(append(exprs, r.GuardExprs()...), r.BodyExprs()...)
			}
		}
	}
	for i, e := range exprs {
		exprs[i] = s.fold(e)
	}
	return exprs
}

// locate returns where a value is kept.
func (s *stage) locate(e *ir.Expr) *rtl.Expr {
	switch e.Op {
	case ir.OpPresent:
		return s.arrives(e.Index, s.slot)
	case ir.OpFull:
		return s.outlets[e.Index].full
	case ir.OpInput:
		return s.Inputs[ir.Lead(s.Of.Inputs, e.Index)].Lane(s.slot).Scalar(s.Of.Inputs[e.Index].Scalar)
	case ir.OpElapsed:
		elapsed := s.timers[e.Index].elapsed
		return elapsed.Resize(min(elapsed.Type.Bits, e.Bits()))
	case ir.OpRemaining:
		return s.timers[e.Index].counter.(*plainTimer).remaining
	case ir.OpDue:
		return s.timers[e.Index].due
	case ir.OpActive:
		return s.isIn(s.States[e.Index])
	case ir.OpAnyInput:
		return s.anyInput(s.slot)
	case ir.OpLookup:
		if s.MemoryOf(e) == nil {
			return s.Lookup(e)
		}
		array, _ := s.Source(e)
		return entry(e, s.readSteady(array, e.Args[0]))
	}
	place := s.storage[e.Index].place
	if old := s.old[e.Index]; old != nil {
		place = old
	}
	switch {
	case e.Op == ir.OpVar:
		return place
	case s.storage[e.Index].memory != nil:
		return s.readSteady(e.Index, e.Args[0])
	}
	element := s.element(place, e.Args[0])
	if e.Args[0].IsConst() && e.Kind == ir.KindInt && e.Bits() < element.Type.Bits {
		return element.Convert(rtl.Holding(e.Range)) // so that synthesis drops the bits that only other elements need
	}
	return element
}

// check returns the tests for faults that apply if a condition holds. For moment, see Unit.moment.
func (s *stage) check(condition *rtl.Expr, checks []ir.Check, moment *rtl.Expr) rtl.Block {
	var b rtl.Block
	for _, check := range checks {
		if failed := condition.And(s.Condition(s.fold(check.Failed))); !failed.IsFalse() {
			b.Add(rtl.When(failed, s.raiseAt(moment, check.Site)))
		}
	}
	return b
}
