package vhdlgen

import (
	"fmt"
	"slices"

	"syndevs/internal/base/code"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// timer counts down to the timeout of a machine's state, at the start of each tick.
type timer interface {
	// expired is the test, at the start of a tick, for a timeout in that tick.
	expired() term
	// start and finish write what comes before and after the cycle's slots.
	start(m *machine, w *code.Writer)
	finish(m *machine, w *code.Writer)
	// load is part of entering a state that loadsTimer.
	load(s *stage, w *code.Writer, after *ir.Expr)
}

// counts reports whether a state waits for its timer.
func counts(s *ir.State) bool { return s.After != nil && s.CanWait() }

// loadsTimer also holds for a state with a zero timeout in which a rule of the whole component reads
// remaining. The timer would otherwise show what the state before has left.
func loadsTimer(s *ir.State) bool {
	loads := counts(s)
	if !loads && s.After != nil {
		for _, r := range s.Rules() {
			ir.Walk(func(e *ir.Expr) { loads = loads || e.Op == ir.OpRemaining }, append(r.GuardExprs(), r.BodyExprs()...)...)
		}
	}
	return loads
}

func (m *machine) addTimers() {
	var longest num.Int
	var periods []*ir.Expr
	isFixed, folder := !m.Reads(ir.OpRemaining), m.folder(noSlot)
	for _, s := range m.ReachableStates() {
		if counts(s) {
			found, ok := choices(folder.Fold(s.After))
			longest, periods, isFixed = num.Max(longest, s.Timeout.Hi), append(periods, found...), isFixed && ok
		}
	}
	first := num.OfWord(m.of.Start.Timeout, false)
	m.elapsedBits, m.elapsedSticks = elapsedNeeds(m.Machine, 0)
	switch {
	case longest.Less(num.Of(2)) && first.Sign() == 0 && !m.Reads(ir.OpRemaining):
		m.timer = noTimer{}
	case isFixed && m.elapsedServes(folder, longest):
		m.elapsedBits, m.elapsedSticks = elapsedNeeds(m.Machine, longest.BitLen())
		m.timer = elapsedTimer{m, folder}
	case isFixed:
		m.timer = m.newFixedTimer(periods, first)
	default:
		m.timer = m.newPlainTimer(longest, first)
	}
	m.addElapsed()
}

// choices returns the constants that e chooses between, if it does nothing else.
func choices(e *ir.Expr) ([]*ir.Expr, bool) {
	if e.Op != ir.OpChoose || e.Wraps {
		return []*ir.Expr{e}, e.IsConst()
	}
	yes, yesOK := choices(e.Args[1])
	no, noOK := choices(e.Args[2])
	return append(yes, no...), yesOK && noOK
}

// noTimer serves timeouts of at most one tick: each tick ends them.
type noTimer struct{}

func (noTimer) expired() term                       { return term{} }
func (noTimer) start(*machine, *code.Writer)        {}
func (noTimer) finish(*machine, *code.Writer)       {}
func (noTimer) load(*stage, *code.Writer, *ir.Expr) {}

// plainTimer holds the ticks that remain, for timeouts that are computed and for rules that read them.
type plainTimer struct{ vector }

func (m *machine) newPlainTimer(longest, first num.Int) plainTimer {
	if !loadsTimer(m.Initial) {
		return plainTimer{m.register("timer", unsignedShape(max(longest.BitLen(), 1)), "The ticks to the timeout.")}
	}
	// Tick 0 counts it down too.
	t := plainTimer{m.register("timer", unsignedShape(num.Max(longest, first.Plus(1)).BitLen()), "The ticks to the timeout.")}
	m.resets.Linef("%s := %s;", t.text, m.stored(ir.Int(first.Plus(1)), t.shape))
	return t
}

func (t plainTimer) expired() term { return term{t.text + " = 1", "="} }

func (t plainTimer) start(m *machine, w *code.Writer) {
	when(w, m.onTickStart().text, fmt.Sprintf("%s := %[1]s - 1;", t.text))
}

func (plainTimer) finish(*machine, *code.Writer) {}

func (t plainTimer) load(s *stage, w *code.Writer, after *ir.Expr) {
	w.Linef("%s := %s;", t.text, s.assigned(after, t.shape, false))
}

// fixedTimer serves constant timeouts. It runs from the timeout less 2 down to
// -1, so its sign bit is the due flag, and it is loaded in one place.
type fixedTimer struct {
	vector
	usual  *ir.Expr // the most common period
	varies bool
}

const timerBias = 2

// countdownShape holds the values from highest down to -1.
func countdownShape(highest num.Int) shape {
	return rangeShape(interval.Range{Lo: num.Of(-1), Hi: num.Max(highest, num.Int{})})
}

func (m *machine) newFixedTimer(periods []*ir.Expr, first num.Int) *fixedTimer {
	t, uses, highest := &fixedTimer{usual: periods[0]}, map[string]int{}, first.Plus(-1)
	for _, period := range periods {
		highest = num.Max(highest, period.Range.Lo.Plus(-timerBias))
		if uses[period.Range.String()]++; uses[period.Range.String()] > uses[t.usual.Range.String()] {
			t.usual = period
		}
	}
	t.varies = len(uses) > 1
	t.vector = m.register("timer", countdownShape(highest), "Counts down to -1, so that its sign marks the timeout.")
	if counts(m.Initial) {
		m.resets.Linef("%s := %s;", t.text, m.stored(ir.Int(first.Plus(-1)), t.shape))
	}
	return t
}

func signBit(v vector) string { return fmt.Sprintf("%s(%d)", v.text, v.bits-1) }

func (t *fixedTimer) expired() term { return isHigh(signBit(t.vector)) }

// biased returns what a countdown is loaded with to run for a constant period.
func (u *unit) biased(period *ir.Expr, to shape) string {
	if value := period.Range.Lo; isInteger(value) && to.bits <= safeBits && to.holds(value.Plus(-timerBias)) {
		return fmt.Sprintf("to_signed(%s - %d, %d)", u.integer(period).text, timerBias, to.bits)
	}
	return u.stored(ir.Int(period.Range.Lo.Plus(-timerBias)), to)
}

// decremented avoids the literal 1, which a single signed bit cannot hold.
func decremented(v vector) string {
	if v.bits == 1 {
		return "not " + v.text
	}
	return v.text + " - 1"
}

func (t *fixedTimer) start(m *machine, w *code.Writer) {
	idle := slices.DeleteFunc(slices.Clone(m.lasting), counts)
	reload := m.dueAtStart()
	if m.hasVariable("due") {
		reload = term{text: "due"}
	}
	if len(idle) > 0 {
		reload = joined("or", reload, m.isIn(idle))
	}
	w.Linef("%s := %s;", m.variable("reload", "boolean"), reload.text)
	if t.varies {
		w.Linef("%s := %s;", m.variable("period", t.String()), m.biased(t.usual, t.shape))
	}
}

func (t *fixedTimer) finish(m *machine, w *code.Writer) {
	period := "period"
	if !t.varies {
		period = m.biased(t.usual, t.shape)
	}
	ifChain(w,
		branch{"reload", lines(w, t.text+" := "+period+";")},
		branch{m.onTickStart().text, lines(w, t.text+" := "+decremented(t.vector)+";")})
}

func (t *fixedTimer) load(s *stage, w *code.Writer, after *ir.Expr) {
	switch {
	case !t.varies:
	case after.IsConst():
		w.Linef("period := %s;", s.machine.biased(after, t.shape))
	default:
		ifChain(w,
			branch{s.condition(after.Args[0]).text, func() { t.load(s, w, after.Args[1]) }},
			branch{"", func() { t.load(s, w, after.Args[2]) }})
	}
}
