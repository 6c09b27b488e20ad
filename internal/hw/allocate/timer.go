package allocate

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// TimerKind is how a machine knows, at the start of a tick, that its state times out in that tick.
type TimerKind uint8

// The kinds, from the cheapest up.
const (
	// NoTimer serves timeouts of at most one tick: each tick ends them.
	NoTimer TimerKind = iota
	// ElapsedTimer is no second counter: a state is due when the elapsed time equals its constant timeout.
	ElapsedTimer
	// FixedTimer is a Countdown for constant timeouts, which is loaded in one place.
	FixedTimer
	// PlainTimer holds the ticks that remain, for timeouts that are computed and for rules that read them.
	PlainTimer
)

// Timer is what times some states, of which at most one is active.
type Timer struct {
	Kind TimerKind
	Type rtl.Type // of the register of a FixedTimer or PlainTimer
	// Periods has each constant timeout once, for an ElapsedTimer or FixedTimer, except those with one of the Shortcuts.
	Periods   []*Period
	Shortcuts []Shortcut
	Elapsed   Elapsed
	// Again is the flag that says that a state is due in the next microstep. It is Unused if only zero timeouts can be.
	Again Storage
	// StaysDue means that a state of a statechart can still be due after the microstep in which its time has run out.
	StaysDue bool
	// Retries means that a full stream can put a timeout off.
	Retries bool

	Owners []*ir.State // the states that it times
	// FirstOwner has it at the start, with the timeout First. It is nil if no initial state does.
	FirstOwner *ir.State
	First      num.Int

	timeouts       map[*ir.State]*ir.Expr
	readsRemaining bool
}

// Timeout returns that of one of the Owners, folded. It is nil if the state has none, or nothing ever starts it.
func (t *Timer) Timeout(s *ir.State) *ir.Expr { return t.timeouts[s] }

// Period is a constant timeout.
type Period struct {
	Ticks  *ir.Expr    // as the first of its states has it
	States []*ir.State // that have it, or choose it; one may be listed twice
}

// Usual returns the period that most states have.
func (t *Timer) Usual() *Period {
	return slices.MaxFunc(t.Periods, func(a, b *Period) int { return len(a.States) - len(b.States) })
}

// Elapsed is the counter of the ticks in a state. A machine that does not read them has one of no Bits.
type Elapsed struct {
	// Bits are the low bits of the time that it has.
	Bits int
	// Sticks means that it has one more, which stays set once the time is past them.
	Sticks bool
}

// Counts reports whether a state waits for its timer.
func Counts(s *ir.State) bool { return s.HasTimeout() && s.CanWait() }

// Loads is Counts, but also holds for a state with a zero timeout in which a rule may read
// remaining. The timer would otherwise show what the state before has left.
func (t *Timer) Loads(s *ir.State) bool {
	loads := Counts(s) || s.Timed && t.readsRemaining
	if !loads && s.After != nil {
		for _, r := range s.Rules() {
			ir.Walk(func(e *ir.Expr) { loads = loads || e.Op == ir.OpRemaining }, append(r.GuardExprs(), r.BodyExprs()...)...)
		}
	}
	return loads
}

// timeouts sums up those of a timer.
type timeouts struct {
	longest num.Int
	periods []*Period
	// computed is set if one is no constant, and chosen if one is at least a choice among constants.
	computed, chosen bool
}

func surveyTimeouts(of *Timer) timeouts {
	var t timeouts
	known := map[uint64]*Period{}
	var add func(s *ir.State, after *ir.Expr)
	add = func(s *ir.State, after *ir.Expr) {
		switch {
		case after.Op == ir.OpChoose && !after.Wraps:
			t.chosen = true
			add(s, after.Args[1])
			add(s, after.Args[2])
		case after.IsConst():
			ticks := after.Range.Lo.Word()
			if known[ticks] == nil {
				known[ticks] = &Period{Ticks: after}
				t.periods = append(t.periods, known[ticks])
			}
			known[ticks].States = append(known[ticks].States, s)
		default:
			t.computed = true
		}
	}
	for _, s := range of.Owners {
		if Counts(s) && of.Timeout(s) != nil {
			t.longest = num.Max(t.longest, s.Timeout.Hi)
			add(s, of.Timeout(s))
		}
	}
	return t
}

func (m *Machine) chooseTimers() {
	if m.Program != nil {
		m.Timing = m.programTimers()
	} else {
		m.Timing = []*Timer{m.flatTimer()}
	}
	exprs, readsElapsed := m.Exprs(), m.TimersRead(ir.OpElapsed)
	for i, t := range m.Timing {
		if m.Program != nil && !readsElapsed[i] {
			t.chooseKind(nil, i)
		} else {
			t.chooseKind(exprs, i)
		}
	}
}

func (m *Machine) flatTimer() *Timer {
	t := &Timer{
		Owners: m.ReachableStates(), FirstOwner: m.Initial, First: num.OfWord(m.Of.Start.Timeout, false),
		timeouts: map[*ir.State]*ir.Expr{}, readsRemaining: m.Reads(ir.OpRemaining),
	}
	folder := m.Folder(NoSlot)
	for _, s := range t.Owners {
		t.timeouts[s] = folder.Fold(s.After)
	}
	for i, f := range m.Firings {
		switch {
		case len(f.After) == 0 || !f.State.CanWait():
		case m.Activity.Firings[i].CarriesOver():
			t.Again = Register
		default:
			t.Again = max(t.Again, Temporary)
		}
	}
	return t
}

// chooseKind takes the expressions that may read the elapsed time, and the index by which they name this timer.
func (t *Timer) chooseKind(exprs []*ir.Expr, index int) {
	all := surveyTimeouts(t)
	t.Elapsed = elapsedNeeds(exprs, index, 0)
	switch {
	case all.longest.Less(num.Of(2)) && t.First.Sign() == 0 && !t.readsRemaining:
	case all.computed || t.readsRemaining:
		highest := all.longest
		if t.FirstOwner != nil && t.Loads(t.FirstOwner) {
			highest = num.Max(highest, t.First.Plus(1)) // tick 0 counts it down too
		}
		t.Kind, t.Type = PlainTimer, rtl.Unsigned(max(highest.BitLen(), 1))
	case !all.chosen && !t.Retries && t.Elapsed.serves(all):
		t.Kind, t.Periods, t.Elapsed = ElapsedTimer, all.periods, elapsedNeeds(exprs, index, all.longest.BitLen())
	default:
		highest := t.First.Plus(-1)
		for _, period := range all.periods {
			highest = num.Max(highest, period.Ticks.Range.Lo.Plus(-CountdownBias))
		}
		t.Kind, t.Type, t.Periods = FixedTimer, Countdown(highest), all.periods
		if !all.chosen {
			t.takeShortcuts()
		}
	}
}

// serves reports whether a comparator for each timeout costs fewer lookup tables than a timer beside the elapsed time.
func (e Elapsed) serves(t timeouts) bool {
	const bitsPerLookup = 3
	width := t.longest.BitLen()
	return e.Bits > 0 && len(t.periods)*(width/bitsPerLookup+1)+max(width, e.Bits) <= e.Bits+width+2
}

// elapsedNeeds returns the low bits of the elapsed time of a timer that are read, or least if that is more,
// and whether it also asks if the time is past them. A state with no timeout would otherwise need 62 bits.
func elapsedNeeds(exprs []*ir.Expr, timer, least int) Elapsed {
	bits, roots, isCalled := least, slices.Clip(exprs), map[*ir.Call]bool{}
	ir.Walk(func(e *ir.Expr) {
		if e.Call != nil && !isCalled[e.Call] {
			isCalled[e.Call], roots = true, append(roots, e.Call.Args...)
		}
	}, roots...)
	for _, root := range roots {
		if root.Op == ir.OpElapsed && root.Index == timer {
			bits = max(bits, root.Bits())
		}
	}
	widestCompared := 0
	ir.Walk(func(e *ir.Expr) {
		for i, arg := range e.Args {
			switch {
			case arg.Op != ir.OpElapsed || arg.Index != timer:
			case e.Op.IsComparison() || e.Op == ir.OpMin:
				bits = max(bits, min(arg.Bits(), e.Args[1-i].Range.Hi.BitLen()), 1)
				widestCompared = max(widestCompared, arg.Bits())
			case KeepsLowBits(e.Op) && (e.Op != ir.OpShl || i == 0):
				bits = max(bits, min(arg.Bits(), e.Bits()))
			default:
				bits = max(bits, arg.Bits())
			}
		}
	}, roots...)
	return Elapsed{Bits: bits, Sticks: widestCompared > bits}
}
