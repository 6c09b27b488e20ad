package symbolic

import (
	"slices"

	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/smt"
)

const tickBits = 62

// timer is an ir.Timer, or the only one of a flat machine.
type timer struct {
	// Of the states that use it, those with a timeout and those in which its elapsed is counted.
	timed, counted []*ir.State
	// The widths of its clock. A part that is not needed is a single bit.
	remainingBits, elapsedBits int
}

// clock is the time on a timer. Between ticks, each part is 0 in the states that have no use for it.
type clock struct{ remaining, elapsed value }

func (t *timer) add(s *ir.State, isCounted, isRetried bool) {
	bits := tickBits
	if s.HasTimeout() {
		t.timed, t.remainingBits = append(t.timed, s), max(t.remainingBits, s.Timeout.Bits())
		if !isRetried {
			bits = s.Timeout.Bits()
		}
	}
	if isCounted {
		t.counted, t.elapsedBits = append(t.counted, s), max(t.elapsedBits, bits)
	}
}

// timerOf returns the index of the timer that a state uses, if it uses one.
func timerOf(s *ir.State) int {
	if s.Timer == nil {
		return 0
	}
	return s.Timer.Index
}

// findTimers sizes the clocks, and notes what each state's is started with.
func (m *machine) findTimers(relevance *question.Relevance) {
	m.timers = slices.Repeat([]timer{{remainingBits: 1, elapsedBits: 1}}, max(len(m.Timers), 1))
	m.isCounted, m.timeouts = make([]bool, len(m.States)), make([]*ir.Expr, len(m.States))
	m.isRetried = make([]bool, len(m.States))
	m.Program.Walk(func(s ir.Stmt) {
		if retry, ok := s.(*ir.Retry); ok {
			m.isRetried[retry.State.Index] = true
		}
	})
	var readByProgram map[int]bool
	if m.Program != nil {
		readByProgram = elapsedRead(relevance.Exprs(m.index))
	}
	for i, s := range m.States {
		m.isCounted[i] = s.Timer != nil && readByProgram[s.Timer.Index] || len(elapsedRead(relevance.RuleExprs(m.index, s))) > 0
		m.timeouts[i] = s.After
		m.timers[timerOf(s)].add(s, m.isCounted[i], m.isRetried[i])
	}
	m.Program.Walk(func(s ir.Stmt) {
		if start, ok := s.(*ir.StartTimer); ok {
			m.timeouts[start.State.Index] = start.Timeout
		}
	})
}

// elapsedRead returns the timers whose elapsed the expressions read.
func elapsedRead(exprs []*ir.Expr) map[int]bool {
	read := map[int]bool{}
	ir.WalkInlined(func(e *ir.Expr) {
		if e.Op == ir.OpElapsed {
			read[e.Index] = true
		}
	}, exprs...)
	return read
}

// firstClocks returns them before tick 0.
func (m *machine) firstClocks() []clock {
	timeouts := make([]uint64, len(m.timers))
	timeouts[0] = m.of.Start.Timeout
	for _, s := range m.Initial.Path() {
		if s.Timed {
			timeouts[s.Timer.Index] = m.of.Start.Timeouts[s.Timer.Index]
		}
	}
	var clocks []clock
	for i, t := range m.timers {
		clocks = append(clocks, clock{value{Term: m.Constant(t.remainingBits, timeouts[i])}, value{Term: m.Constant(t.elapsedBits, 0)}})
	}
	return clocks
}

// clocksFit is what holds of the clocks after any tick that ends in an innermost state.
func (l leaf) clocksFit(innermost *ir.State) *smt.Term {
	users := make([]*ir.State, len(l.clocks))
	for _, s := range innermost.Path() {
		if s.HasTimeout() || l.isCounted[s.Index] {
			users[timerOf(s)] = s
		}
	}
	fit := smt.True
	for i, c := range l.clocks {
		fit = l.And(fit, l.clockFits(c, users[i]))
	}
	return fit
}

// clockFits takes nil for a clock that no active state uses.
func (l leaf) clockFits(c clock, s *ir.State) *smt.Term {
	isCounted := s != nil && l.isCounted[s.Index]
	fit := l.Or(smt.Bool(isCounted), l.isZero(c.elapsed))
	switch {
	case s == nil || !s.HasTimeout():
		return l.And(fit, l.isZero(c.remaining))
	case isCounted:
		fit = l.within(l.sum(c.elapsed, c.remaining), s.Timeout)
	}
	fit = l.And(fit, l.Not(l.isZero(c.remaining)), l.atMost(c.remaining, l.integer(s.Timeout.Hi)))
	if l.isRetried[s.Index] {
		return l.Or(fit, l.And(l.isZero(c.remaining), l.Or(smt.Bool(isCounted), l.isZero(c.elapsed))))
	}
	return fit
}

// wait lets ticks pass, and returns whether so many can before the next thing happens.
func (l *leaf) wait(ticks value) *smt.Term {
	possible := smt.True
	l.clocks, l.retried = slices.Clone(l.clocks), allFalse(len(l.clocks))
	for i, c := range l.clocks {
		timed, counts := l.isActive(l.timers[i].timed...), l.isActive(l.timers[i].counted...)
		if slices.ContainsFunc(l.timers[i].timed, func(s *ir.State) bool { return l.isRetried[s.Index] }) {
			timed = l.And(timed, l.Not(l.isZero(c.remaining)))
		}
		elapsed := l.sum(c.elapsed, ticks)
		possible = l.And(possible, l.Implies(timed, l.atMost(ticks, c.remaining)), l.Implies(counts, l.atMost(elapsed, l.integer(num.Of(limit.MaxTick)))))
		l.clocks[i].remaining = l.storeIf(timed, l.apply("bvsub", c.remaining.bitType(), c.remaining, ticks), c.remaining)
		l.clocks[i].elapsed = l.storeIf(counts, elapsed, c.elapsed)
	}
	return possible
}

// restart starts a clock anew.
func (l *leaf) restart(timer int, timeout value) {
	c := l.clocks[timer]
	l.clocks = slices.Clone(l.clocks)
	l.clocks[timer] = clock{l.fit(timeout, c.remaining.bitType()), l.constant(num.Int{}, c.elapsed.bitType())}
}

// clearIdleClocks forgets the time of the states that a program has left, which it can read until the microstep ends.
// It also leaves the retried timers due.
func (l *leaf) clearIdleClocks() {
	zero := l.integer(num.Int{})
	l.clocks = slices.Clone(l.clocks)
	for i, c := range l.clocks {
		l.clocks[i].remaining = l.storeIf(l.Or(l.retried[i], l.Not(l.isActive(l.timers[i].timed...))), zero, c.remaining)
		l.clocks[i].elapsed = l.storeIf(l.Not(l.isActive(l.timers[i].counted...)), zero, c.elapsed)
	}
}
