package build

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// timer is the logic of an allocate.Timer.
type timer struct {
	*machine
	*allocate.Timer
	counter
	index   int
	elapsed *rtl.Expr // nil if nothing reads the time
	again   *rtl.Expr // says that a state is due in the next microstep; nil if only zero timeouts can be
	due     *rtl.Expr // its mark in a statechart
}

func (m *machine) addTimers() {
	for i, allocated := range m.Timing {
		t := &timer{machine: m, Timer: allocated, index: i}
		t.counter = t.withLateTimeouts(t.newCounter())
		t.addElapsed()
		switch t.Again {
		case allocate.Register:
			t.again = m.Cleared(t.named("again"), rtl.Bit, "The state is due in the next microstep.")
		case allocate.Temporary:
			t.again = m.Step.Variable(t.named("again"), rtl.Bit)
		}
		if m.Program != nil {
			t.due = m.Step.Variable(t.named(flagDue), rtl.Bit)
		}
		m.timers = append(m.timers, t)
	}
}

// named returns the name of a part. With several timers it starts with that of the only owner, or else with a number.
func (t *timer) named(part string) string {
	switch {
	case len(t.Timing) == 1:
		return part
	case len(t.Owners) == 1:
		return t.Owners[0].Name + "_" + part
	}
	return strings.TrimSuffix(fmt.Sprintf("timer%d_%s", t.index, part), "_timer")
}

// describe adds the owners to the comment on a register, where its name does not tell them.
func (t *timer) describe(comment string) string {
	const mostNamed = 8
	if len(t.Timing) == 1 || len(t.Owners) == 1 {
		return comment
	}
	var names []string
	for _, s := range t.Owners[:min(len(t.Owners), mostNamed)] {
		names = append(names, s.Name)
	}
	if more := len(t.Owners) - mostNamed; more > 0 {
		names = append(names, fmt.Sprint("and ", more, " more"))
	}
	return "Shared by " + strings.Join(names, ", ") + ". " + comment
}

// ownersAmong returns the states of a list that have this timer, and either can wait or cannot.
func (t *timer) ownersAmong(states []*ir.State, canWait bool) []*ir.State {
	return slices.DeleteFunc(slices.Clone(states), func(s *ir.State) bool { return s.Timer.Index != t.index || s.CanWait() != canWait })
}

// isAgain returns whether a state that could have waited is due in the next microstep.
func (t *timer) isAgain() *rtl.Expr {
	if t.again == nil {
		return rtl.False
	}
	return t.again
}

// stillDue returns whether the microstep has left the timer's mark.
func (t *timer) stillDue() *rtl.Expr { return rtl.Bool(t.StaysDue).And(t.due) }

// unmark takes the mark away, and says whether the next microstep is to set it.
func (t *timer) unmark(again *rtl.Expr) rtl.Block {
	if t.again == nil {
		return rtl.Do(t.due.Set(rtl.False))
	}
	return rtl.Do(t.due.Set(rtl.False), t.again.Set(again))
}

// timeout names a constant timeout: as the model does, or else after the states that have it.
func (m *machine) timeout(state *ir.State, ticks *ir.Expr) *rtl.Constant {
	if ticks.Name != "" {
		return m.Duration(ticks.Name, ticks.Range.Lo)
	}
	key := ticks.Range.Lo.Word()
	if m.timeouts[key] == nil {
		m.timeouts[key] = m.Duration(timeoutName(state, m.statesWithTimeout(key), key), ticks.Range.Lo)
	}
	return m.timeouts[key]
}

// timeoutName returns "left_ticks" or "left_or_right_ticks". That of more states is "ticks_300", which misleads in none.
func timeoutName(state *ir.State, sharing []*ir.State, ticks uint64) string {
	switch len(sharing) {
	case 0, 1:
		return state.Name + "_ticks"
	case 2:
		return sharing[0].Name + "_or_" + sharing[1].Name + "_ticks"
	}
	return fmt.Sprint("ticks_", ticks)
}

// statesWithTimeout returns those that have or can choose a constant one without a name.
func (m *machine) statesWithTimeout(ticks uint64) []*ir.State {
	if m.timedStates == nil {
		m.timedStates = map[uint64][]*ir.State{}
		for _, t := range m.Timing {
			for _, s := range t.Owners {
				m.noteTimeout(s, t.Timeout(s))
			}
		}
	}
	return m.timedStates[ticks]
}

func (m *machine) noteTimeout(s *ir.State, after *ir.Expr) {
	switch {
	case after == nil:
	case after.Op == ir.OpChoose:
		m.noteTimeout(s, after.Args[1])
		m.noteTimeout(s, after.Args[2])
	case after.IsConst() && after.Name == "":
		ticks := after.Range.Lo.Word()
		if known := m.timedStates[ticks]; len(known) == 0 || known[len(known)-1] != s {
			m.timedStates[ticks] = append(known, s)
		}
	}
}

func (m *machine) period(p *allocate.Period) *rtl.Constant { return m.timeout(p.States[0], p.Ticks) }

// firstTimeout returns the timeout of the initial state, under the name that it has when the state is entered.
func (t *timer) firstTimeout() *rtl.Constant {
	after := t.Timeout(t.FirstOwner)
	if !after.IsConst() {
		return t.Duration(t.named("first_ticks"), t.First)
	}
	return t.timeout(t.FirstOwner, after)
}

func (t *timer) addElapsed() {
	switch bits, name := t.Elapsed.Bits, t.named("elapsed"); {
	case bits == 0:
		return
	case t.Elapsed.Sticks:
		t.elapsed = t.Register(name, rtl.Unsigned(bits+1), t.describe("The ticks in this state. The top bit stays set."))
	default:
		t.elapsed = t.Register(name, rtl.Unsigned(bits), t.describe("The low bits of the ticks in this state."))
	}
	if t.ReadsFirstElapsed(t.Timer) {
		t.ResetTo(t.elapsed, rtl.Zero(t.elapsed.Type))
	}
}

func (t *timer) countElapsed() rtl.Block {
	if t.elapsed == nil {
		return nil
	}
	count := func() rtl.Stmt { return t.elapsed.Set(t.elapsed.Plus(1)) }
	if !t.Elapsed.Sticks {
		return rtl.When(t.OnTickEnd(), count())
	}
	top := t.elapsed.Top()
	return rtl.When(t.OnTickEnd(), rtl.Chain(rtl.Case(top, count(), top.Set(rtl.True)), rtl.Else(count())))
}
