package build

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// counter is the logic of an allocate.TimerKind.
type counter interface {
	// expired is the test, at the start of a tick, for a timeout in that tick.
	expired() *rtl.Expr
	// start and finish return what comes before and after the cycle's slots.
	start() rtl.Block
	finish() rtl.Block
	// load is the part of entering a state that sets its timeout, which is folded.
	load(s *stage, state *ir.State, after *ir.Expr) rtl.Block
	// restart is what an external rule adds when it enters a state, and in a statechart every start of the timer.
	restart(to *ir.State) rtl.Block
	// retry makes the timer expire in the next tick.
	retry() rtl.Block
	// dropSpareRestarts takes from the states' external rules those that they can do without.
	dropSpareRestarts(arms []arm)
}

func (t *timer) newCounter() counter {
	switch t.Kind {
	case allocate.ElapsedTimer:
		return elapsedTimer{timer: t}
	case allocate.FixedTimer:
		return t.newFixedTimer()
	case allocate.PlainTimer:
		return t.newPlainTimer()
	}
	return noTimer{}
}

// CountToSign is CountDown for a count that is of no use once it is negative. Where each cycle is a tick it stops there,
// so that it too subtracts a signal.
func (u *Unit) CountToSign(count *rtl.Expr) rtl.Block {
	const leastChainedBits = 5
	if u.Design.CyclesPerTick > 1 || count.Type.Bits < leastChainedBits {
		return u.CountDown(count)
	}
	return lessBit(count, count.Top().Not(), "1 less, unless it is negative")
}

// CountDown takes 1 from a count in the first cycle of each tick. It subtracts the tick's signal, which saves
// the logic for an enable, and on a carry chain the cell that feeds in a constant.
func (u *Unit) CountDown(count *rtl.Expr) rtl.Block {
	switch tick := u.OnTickStart(); {
	case tick.IsTrue(), count.Type.Bits == 1:
		return rtl.When(tick, count.Set(count.Plus(-1)))
	default:
		return lessBit(count, tick, "1 less in each tick")
	}
}

func lessBit(count, bit *rtl.Expr, comment string) rtl.Block {
	return rtl.Do(&rtl.Assign{Target: count, Value: count.Sub(bit.Convert(count.Type)), Comment: comment})
}

// noTimer also gives the other timers the parts that they do not need.
type noTimer struct{}

func (noTimer) expired() *rtl.Expr                         { return rtl.True }
func (noTimer) start() rtl.Block                           { return nil }
func (noTimer) finish() rtl.Block                          { return nil }
func (noTimer) load(*stage, *ir.State, *ir.Expr) rtl.Block { return nil }
func (noTimer) restart(*ir.State) rtl.Block                { return nil }
func (noTimer) retry() rtl.Block                           { return nil }
func (noTimer) dropSpareRestarts([]arm)                    {}

type elapsedTimer struct {
	noTimer
	*timer
}

func (t elapsedTimer) expired() *rtl.Expr {
	expired := rtl.False
	for _, p := range t.Periods {
		test := t.elapsed.Eq(t.period(p).As(t.elapsed.Type))
		if len(t.Periods) > 1 {
			test = t.isIn(p.States...).And(test)
		}
		expired = expired.Or(test)
	}
	return expired
}

type plainTimer struct {
	noTimer
	*timer
	remaining *rtl.Expr
}

func (t *timer) newPlainTimer() *plainTimer {
	remaining := t.Register(t.named("timer"), t.Type, t.describe("The ticks to the timeout."))
	if t.FirstOwner != nil && t.Loads(t.FirstOwner) {
		t.ResetTo(remaining, t.firstTimeout().Plus(1, t.Type)) // tick 0 counts it down too
	}
	return &plainTimer{timer: t, remaining: remaining}
}

func (t *plainTimer) expired() *rtl.Expr { return t.remaining.Is(1) }

func (t *plainTimer) start() rtl.Block {
	return t.CountDown(t.remaining)
}

func (t *plainTimer) load(s *stage, state *ir.State, after *ir.Expr) rtl.Block {
	if after.IsConst() && after.Range.Lo.Sign() > 0 {
		return rtl.Do(t.remaining.Set(t.timeout(state, after).As(t.remaining.Type)))
	}
	return rtl.Do(t.remaining.Set(s.Value(after, t.remaining.Type)))
}

func (t *plainTimer) retry() rtl.Block { return rtl.Do(t.remaining.SetInt(1)) }

// fixedTimer is loaded at the end of each cycle in which it has no timeout to go on with,
// so that entering a state at most chooses the period. That of a statechart is loaded only when it is started.
type fixedTimer struct {
	*timer
	count, reload *rtl.Expr
	next          *rtl.Expr // what a reload gives: a variable if the periods differ, and else the constant
	retries       *rtl.Expr // sets the sign as the cycle ends; nil unless a state can be blocked
	endsEarly     *rtl.Expr // sets it as the tick is counted; nil without Shortcuts
}

func (t *timer) newFixedTimer() *fixedTimer {
	fixed := &fixedTimer{
		timer:  t,
		count:  t.Register(t.named("timer"), t.Type, t.describe("Counts down to -1, so that its sign marks the timeout.")),
		reload: t.Step.Variable(t.named("reload"), rtl.Bit),
	}
	fixed.next = fixed.usual()
	if len(t.Periods) > 1 {
		fixed.next = t.Step.Variable(t.named("period"), t.Type)
	}
	if t.Retries {
		fixed.retries = t.Temporary(t.named("retries"), rtl.False)
	}
	if len(t.Shortcuts) > 0 {
		fixed.endsEarly = t.Step.Variable(t.named("ends_early"), rtl.Bit)
	}
	if t.FirstOwner != nil && allocate.Counts(t.FirstOwner) {
		first := t.firstTimeout()
		if len(t.Shortcuts) > 0 {
			first = t.period(t.Usual())
		}
		t.ResetTo(fixed.count, first.Plus(1-allocate.CountdownBias, t.Type)) // tick 0 counts it down too
	}
	return fixed
}

func (t *fixedTimer) biased(period *rtl.Constant) *rtl.Expr {
	return period.Plus(-allocate.CountdownBias, t.count.Type)
}

func (t *fixedTimer) usual() *rtl.Expr { return t.biased(t.period(t.Usual())) }

func (t *fixedTimer) expired() *rtl.Expr { return t.count.Top() }

// isIdle returns whether the timer has no timeout to go on with.
func (t *fixedTimer) isIdle() *rtl.Expr {
	if t.Program != nil {
		return rtl.False
	}
	due := t.flags[flagDue]
	if due == nil {
		due = t.dueAtStart()
	}
	return due.Or(t.isIn(slices.DeleteFunc(slices.Clone(t.Lasting), allocate.Counts)...))
}

func (t *fixedTimer) start() rtl.Block {
	b := rtl.Do(t.reload.Set(t.isIdle()))
	if !t.next.IsConst() {
		b.Add(t.next.Set(t.usual()))
	}
	if t.endsEarly != nil {
		b.Add(t.testShortcuts())
	}
	return b
}

// testShortcuts finds the tick before the timeout of a state whose period is shorter than the one that is loaded.
func (t *fixedTimer) testShortcuts() rtl.Block {
	b := rtl.Do(rtl.Note("The timer always starts from " + t.period(t.Usual()).Name + ". A shorter timeout ends at the first count that has these bits clear."))
	found := rtl.False
	for _, s := range t.Shortcuts {
		hasCount, period := rtl.True, t.period(s.Period)
		if s.Zeros.Sign() != 0 {
			hasCount = t.count.And(rtl.Hex(t.Type, s.Zeros.Word())).Is(0)
		}
		test := t.endsEarly.Set(found.Or(t.OnTickStart().And(t.isIn(s.States...), hasCount)))
		test.Comment = fmt.Sprintf("%s = %v, %s", period.Name, period.Value, period.Comment)
		b.Add(test)
		found = t.endsEarly
	}
	return b
}

func (t *fixedTimer) finish() rtl.Block {
	count := t.CountToSign(t.count)
	if sign := t.count.Top(); t.endsEarly != nil {
		count.Add(sign.Set(sign.Or(t.endsEarly)))
	}
	b := rtl.Chain(rtl.Case(t.reload, t.count.Set(t.next)), rtl.Else(count))
	if t.retries != nil {
		b.Add(rtl.When(t.retries, t.count.Top().Set(rtl.True)))
	}
	return b
}

func (t *fixedTimer) retry() rtl.Block { return rtl.Do(t.retries.Set(rtl.True)) }

func (t *fixedTimer) load(s *stage, state *ir.State, after *ir.Expr) rtl.Block {
	switch {
	case t.next.IsConst():
		return nil
	case after.IsConst():
		return rtl.Do(t.next.Set(t.biased(t.timeout(state, after))))
	}
	return rtl.Chain(
		rtl.Case(s.Condition(after.Args[0]), t.load(s, state, after.Args[1])),
		rtl.Else(t.load(s, state, after.Args[2])),
	)
}

func (t *fixedTimer) restart(to *ir.State) rtl.Block {
	if !allocate.Counts(to) && t.Unroll == 1 {
		return nil // it will be loaded before it matters
	}
	b := rtl.Do(t.reload.Set(rtl.True))
	if t.retries != nil {
		b.Add(t.retries.Set(rtl.False))
	}
	return b
}

// dropSpareRestarts takes them from the states that do not count, in which the timer is being loaded anyway.
// One that does the same as a state that counts keeps them, so that the two share a branch and no logic tells them apart.
func (t *fixedTimer) dropSpareRestarts(arms []arm) {
	bodies := make([]rtl.Block, len(arms))
	for i, a := range arms {
		bodies[i] = a.body
	}
	for _, class := range rtl.GroupEqual(bodies) {
		if slices.ContainsFunc(class, func(i int) bool { return allocate.Counts(arms[i].state) }) {
			continue
		}
		for _, i := range class {
			arms[i].body.Rewrite(func(s rtl.Stmt) rtl.Stmt {
				if a, isAssign := s.(*rtl.Assign); isAssign && rtl.Equal(a.Target, t.reload) {
					return nil
				}
				return s
			})
		}
	}
}
