package build

import (
	"syndevs/internal/base/num"
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// stage builds a stretch of the process in which at most one rule fires, so that all
// of its expressions read the same values of the variables.
type stage struct {
	*machine
	Lowering
	fold   func(*ir.Expr) *ir.Expr
	slot   int
	number schedule.Stage

	// prelude goes before the stage. It works each let out once, however often that is used.
	prelude rtl.Block
	pool    *letPool
	values  map[*ir.Expr]*rtl.Expr // of the lets
	taken   map[letKey]int         // from the pool

	// old has the copies of the variables that the current rule reads after setting them.
	old map[int]*rtl.Expr
	// storing has the stores of the current rule, while they are being built.
	storing []ir.Set
	// preloaded has the values that the current state has stored before trying its rules.
	preloaded map[int]*ir.Expr
}

// letPool has the variables for lets, which the stages of a process or procedure share.
type letPool struct {
	declared  *[]*rtl.Signal
	variables map[letKey][]*rtl.Expr
}

type letKey struct {
	name string
	of   rtl.Type
}

func newLetPool(declared *[]*rtl.Signal) *letPool {
	return &letPool{declared, map[letKey][]*rtl.Expr{}}
}

// get returns the nth variable of a name and type. It is asked for them in order.
func (p *letPool) get(key letKey, n int) *rtl.Expr {
	if n == len(p.variables[key]) {
		v := rtl.NewVariable(key.name, key.of)
		p.variables[key], *p.declared = append(p.variables[key], v), append(*p.declared, v.Signal)
	}
	return p.variables[key][n]
}

func (m *machine) newStage(slot int, pool *letPool) *stage {
	s := &stage{
		machine: m, fold: m.Folder(slot).Fold, slot: slot,
		pool: pool, values: map[*ir.Expr]*rtl.Expr{}, taken: map[letKey]int{},
		old: map[int]*rtl.Expr{}, preloaded: map[int]*ir.Expr{},
	}
	s.Lowering = m.Lowering(s.locate)
	return s
}

// locate returns where a value is kept.
func (s *stage) locate(e *ir.Expr) *rtl.Expr {
	switch e.Op {
	case ir.OpPresent:
		return s.Inputs[e.Index].Lane(s.slot).Valid
	case ir.OpInput:
		return s.Inputs[e.Index].Lane(s.slot).Data
	case ir.OpElapsed:
		return s.elapsed.Resize(min(s.elapsed.Type.Bits, e.Bits()))
	case ir.OpRemaining:
		return s.timer.(*plainTimer).remaining
	case ir.OpLet:
		return s.let(e)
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
	return s.element(place, e.Args[0])
}

// element returns that of an array in registers or logic. An index outside the array has failed its check.
func (s *stage) element(array *rtl.Expr, index *ir.Expr) *rtl.Expr {
	at := s.Value(index, array.Type.Index())
	if at.IsConst() && !at.Value.Less(num.Of(int64(array.Type.Len))) {
		return array.AtInt(array.Type.Len - 1)
	}
	return array.At(at)
}

func (s *stage) let(e *ir.Expr) *rtl.Expr {
	if variable := s.values[e]; variable != nil {
		return variable
	}
	// It is worked out before the stage, for all of its rules, so what the current one stores does not count.
	key, old, storing := letKey{e.Name, allocate.TypeFor(e.Kind, e.Range)}, s.old, s.storing
	s.old, s.storing = nil, nil
	value := s.Value(e.Args[0], key.of)
	s.old, s.storing = old, storing

	variable := s.pool.get(key, s.taken[key])
	s.taken[key]++
	s.values[e] = variable
	s.prelude.Add(variable.Set(value))
	return variable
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
