package allocate

import (
	"cmp"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/specialize"
	"syndevs/internal/ir"
)

// flow follows a program through a cycle, and notes for each statement what may have happened before it.
//
// It keeps paths apart by the scratch flags that they have raised. So it sees that the rules of an outer state are
// not tried once an inner one has matched, although they stand behind it.
type flow struct {
	*Machine
	found   *accesses
	flags   map[int]raised // the bit of each flag that is followed, by its variable
	isEarly bool           // the whole machine is
	// isHeldOver means that an event which is emitted here goes out in the next cycle, and that no other place runs this code.
	isHeldOver bool
}

// raised is a set of flags. Its width limits how many paths there can be.
type raised uint8

// past has a bit for each variable that may have been set in the cycle, one for each occasion that may have come,
// and one for each output that may have an event of this half.
type past struct{ stored, passed, emitted num.Int }

// paths has the past of all that lead to a place with the same flags.
type paths map[raised]past

func (p paths) add(flags raised, more past) {
	p[flags] = past{p[flags].stored.Or(more.stored), p[flags].passed.Or(more.passed), p[flags].emitted.Or(more.emitted)}
}

// nextHalf forgets the events, and keeps only some of the flags.
func (p paths) nextHalf(kept raised) paths {
	next := paths{}
	for flags, before := range p {
		next.add(flags&kept, past{stored: before.stored, passed: before.passed})
	}
	return next
}

func hasBit(set num.Int, bit int) bool { return set.Rsh(bit).Word()&1 == 1 }

func (m *Machine) followProgram(a *accesses) {
	f := &flow{Machine: m, found: a, flags: map[int]raised{}, isEarly: m.isAllEarly()}
	for i, v := range m.Vars {
		if bit := raised(1) << len(f.flags); v.Scratch && v.Type.Kind == ir.KindBool && bit != 0 {
			f.flags[i] = bit
		}
	}
	now := f.block(m.Cycle.Start, paths{0: {}})
	for number, slot := range m.Cycle.Slots {
		// Either half may also not run.
		now = now.nextHalf(0)
		now = joined(now, f.block(slot.Send, now)).nextHalf(^raised(0))
		f.isHeldOver = number == m.Unroll-1
		now = joined(now, f.block(slot.Receive, now))
	}
}

// block returns the paths at the end of some statements. It does not change those that it is given.
func (f *flow) block(body []ir.Stmt, now paths) paths {
	for _, s := range body {
		now = f.note(s, now)
		switch s := s.(type) {
		case *ir.Run:
			wasHeldOver := f.isHeldOver
			f.isHeldOver = false
			now = f.block(s.Procedure.Body, now)
			f.isHeldOver = wasHeldOver
		case *ir.Do:
			now = f.action(s, now)
		case *ir.If:
			then, otherwise := f.split(s.Condition, now)
			now = joined(f.block(s.Then, then), f.block(s.Else, otherwise))
		default:
			ends := []paths{now}
			for _, branch := range specialize.Branches(s) {
				ends = append(ends, f.block(*branch, now))
			}
			now = joined(ends...)
		}
	}
	return now
}

func joined(all ...paths) paths {
	sum := paths{}
	for _, some := range all {
		for flags, before := range some {
			sum.add(flags, before)
		}
	}
	return sum
}

// split returns the paths on which a condition can hold, and those on which it can fail.
func (f *flow) split(condition *ir.Expr, now paths) (holds, fails paths) {
	holds, fails = paths{}, paths{}
	for flags, before := range now {
		value := ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
			return num.OfBool(flags&f.flags[e.Index] != 0), e.Op == ir.OpVar && f.flags[e.Index] != 0
		}).Fold(condition)
		if !value.IsConst() || value.Range.Lo.Sign() != 0 {
			holds[flags] = before
		}
		if !value.IsConst() || value.Range.Lo.Sign() == 0 {
			fails[flags] = before
		}
	}
	return holds, fails
}

func (f *flow) action(do *ir.Do, now paths) paths {
	var own past
	for _, emit := range do.Emits {
		own.emitted = own.emitted.Or(num.Pow2(emit.Port))
		for _, before := range now {
			f.found.replaced[emit.Port] = f.found.replaced[emit.Port] || hasBit(before.emitted, emit.Port)
		}
	}
	for _, set := range do.Sets {
		own.stored = own.stored.Or(num.Pow2(set.Var))
		if bit := f.flags[set.Var]; bit != 0 {
			holds, fails := f.split(set.Value, now)
			now = paths{}
			for flags, before := range holds {
				now.add(flags|bit, before)
			}
			for flags, before := range fails {
				now.add(flags&^bit, before)
			}
		}
	}
	after := joined(now)
	for flags := range now {
		after.add(flags, own)
	}
	return after
}

// note adds what has gone before to the occasion of a statement, and returns the paths that have passed it.
func (f *flow) note(s ir.Stmt, now paths) paths {
	o := f.found.statements[s]
	if o == nil {
		o = f.occasionFor(s)
		f.found.statements[s] = o
	}
	after := paths{}
	for flags, before := range now {
		o.stored, o.passed = o.stored.Or(before.stored), o.passed.Or(before.passed)
		before.passed = before.passed.Or(num.Pow2(o.number))
		after[flags] = before
	}
	return after
}

// occasionFor returns the same for all starts of one state's timer, which have the same expressions.
func (f *flow) occasionFor(s ir.Stmt) *Occasion {
	o := &Occasion{Effect: &ir.Effect{}, span: f.spanOf(s), isHeldOver: f.isHeldOver, isEarly: f.isEarly, mayBeFirst: true}
	switch s := s.(type) {
	case *ir.Do:
		o.Effect = s.Effect
	case *ir.StartTimer:
		if known := f.found.entries[s.State]; known != nil {
			return known
		}
		o.Checks, o.entered, o.timeout = s.Checks, s.State, s.Timeout
		f.found.entries[s.State] = o
	case *ir.If:
		o.Guard = s.Condition
	case *ir.Switch:
		o.Guard = s.On
	}
	return f.found.add(o)
}

// spanOf returns the place of a statement, or of the rule that it leads to.
func (f *flow) spanOf(s ir.Stmt) diag.Span {
	switch s := s.(type) {
	case *ir.Do:
		return cmp.Or(s.Span, f.Of.Span)
	case *ir.StartTimer:
		return s.State.Span
	case *ir.Fire:
		return s.Rule.Span
	case *ir.If:
		if len(s.Then) > 0 {
			return f.spanOf(s.Then[0])
		}
	}
	return f.Of.Span
}
