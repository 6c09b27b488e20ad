package uppaal

import (
	"fmt"
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// chart is the automaton of an instance that has an ir.Program.
//
// It waits in the location of its innermost state. For a half of a microstep it goes through committed locations that
// all states share, in which a variable has the state, and then on to the location that this variable names.
type chart struct {
	*machine
	active  *variable
	timers  []chartTimer
	wasDue  *variable // a timer was marked as the microstep began
	resting *location // leads to the location of the state
}

// chartTimer is an ir.Timer. One that only counts elapsed has no flags.
type chartTimer struct {
	timer
	timeouts interval.Range
	due      *variable
	atOnce   *variable // it was started with a timeout of 0; nil if it cannot be
	// age counts elapsed where that is read and an ir.Retry may restart the timer's own clock. Else it is nil.
	age *timer
}

// retry returns the updates after which the timer expires in the next tick.
func (t *chartTimer) retry() []string {
	updates := append(t.unmark(certain(false)), t.clock+" = 0")
	if t.timeout != nil {
		updates = append(updates, t.timeout.set("1"))
	}
	return updates
}

func (t *chartTimer) isDue() condition {
	if t.due == nil {
		return certain(false)
	}
	return t.due.isSet()
}

// unmark returns the updates after which the timer is not due, unless it is so again in the next microstep.
func (t *chartTimer) unmark(atOnce condition) (updates []string) {
	if t.due != nil {
		updates = append(updates, t.due.reset())
	}
	if t.atOnce != nil {
		updates = append(updates, t.atOnce.set(atOnce.value().text))
	}
	return updates
}

// addChart gives each innermost state an answer to each call of the coordinator's.
func (m *machine) addChart() {
	c, source := &chart{machine: m}, m.of.Machine
	c.active = m.variable("active", ir.KindInt, interval.Between(0, int64(len(source.States)-1)), "The innermost state, counted from 0 in the order of the model.")
	c.active.initial[0] = num.Of(int64(source.Initial.Index))
	c.declareTimers()
	c.addResting()
	if source.Program.Start != nil {
		m.start = m.channel("start")
		p := c.leaveState(m.answer(m.initial, m.start), source.Initial)
		c.merge(c.call(p, source.Program.Start, ir.PhaseStart)).do(c.forgetMicrostep()...).finish(c.resting)
	}
	if c.wasDue != nil {
		c.addSending()
	}
	if c.wasDue != nil || !m.anyInput().never() {
		c.addReceiving()
	}
}

func (c *chart) declareTimers() {
	source := c.of.Machine
	c.findTimeouts()
	retried := c.allowRetries()
	readsElapsed, readsRemaining := source.TimersRead(ir.OpElapsed), source.TimersRead(ir.OpRemaining)
	for i, t := range source.Timers {
		name := fmt.Sprint("timer", i)
		added := chartTimer{timer: timer{clock: c.add("clock", name, "The ticks since its state was entered or restarted.")}, timeouts: interval.Empty}
		timed := slices.DeleteFunc(slices.Clone(t.States), func(s *ir.State) bool { return !s.Timed })
		for _, s := range timed {
			added.timeouts = added.timeouts.Union(c.timeouts[s.Index].values)
		}
		if len(timed) > 0 {
			added.due = c.flag(name+"_due", "")
		}
		if retried[i] && readsElapsed[i] {
			added.age = &timer{clock: c.add("clock", name+"_age", "Like "+added.clock+", but a blocked rule does not restart it."), isEndless: true}
		}
		if added.timeouts.HasZero() {
			added.atOnce = c.flag(name+"_at_once", "It was started with a timeout of 0.")
		}
		if slices.ContainsFunc(timed, c.varies) || readsRemaining[i] && len(timed) > 0 && !added.timeouts.IsPoint() {
			added.timeout = c.variable(name+"_timeout", ir.KindInt, added.timeouts, "")
		}
		if c.timers = append(c.timers, added); added.due != nil && c.wasDue == nil {
			c.wasDue = c.flag("was_due", "A timer was due as this microstep began.")
		}
	}
	for _, s := range source.Initial.Path() {
		if s.Timed && c.timerOf(s).timeout != nil {
			c.timerOf(s).timeout.initial[0] = c.firstTimeout(s)
		}
	}
}

func (c *chart) timerOf(s *ir.State) *chartTimer { return &c.timers[s.Timer.Index] }

func (c *chart) firstTimeout(s *ir.State) num.Int {
	return num.OfWord(c.of.Start.Timeouts[s.Timer.Index], false)
}

// findTimeouts translates that of each state. One that is entered only at the start has no expression for it.
func (c *chart) findTimeouts() {
	source := c.of.Machine
	source.Program.Walk(func(statement ir.Stmt) {
		if s, ok := statement.(*ir.StartTimer); ok && s.State.Timed && c.timeouts[s.State.Index].text == "" {
			c.timeouts[s.State.Index] = c.timeoutTerm(s.State, s.Timeout)
		}
	})
	for _, s := range source.States {
		timeout, isFirst := &c.timeouts[s.Index], s.Contains(source.Initial)
		switch {
		case !s.Timed:
		case timeout.text == "" && isFirst:
			*timeout = c.timeoutTerm(s, ir.Int(c.firstTimeout(s)))
		case timeout.text == "":
			*timeout = integer(0) // it is never entered
		case isFirst:
			timeout.values = timeout.values.Union(c.timeoutTerm(s, ir.Int(c.firstTimeout(s))).values)
		}
	}
}

// allowRetries adds 1 to the timeouts of each state whose internal rule may be blocked, and returns their timers.
func (c *chart) allowRetries() map[int]bool {
	retried := map[int]bool{}
	c.of.Machine.Program.Walk(func(statement ir.Stmt) {
		if s, ok := statement.(*ir.Retry); ok {
			timeout := &c.timeouts[s.State.Index]
			timeout.values, retried[s.State.Timer.Index] = timeout.values.Union(integer(1).values), true
		}
	})
	return retried
}

// bound returns the timeout of an active state.
func (c *chart) bound(s *ir.State) term {
	if !c.varies(s) {
		return c.timeouts[s.Index]
	}
	return term{text: c.timerOf(s).timeout.name, values: c.timeouts[s.Index].values}
}

// isActive tests for some states, which are in their order.
func (c *chart) isActive(states ...*ir.State) condition {
	none, compare := certain(true), (&calculator{network: c.network}).compare
	for len(states) > 0 {
		first, last := states[0].Index, states[0].Last().Index
		for states = states[1:]; len(states) > 0 && states[0].Index == last+1; states = states[1:] {
			last = states[0].Last().Index
		}
		among := compare(c.active.term(), ir.OpEq, integer(first))
		if first < last {
			among = compare(c.active.term(), ir.OpGe, integer(first)).and(compare(c.active.term(), ir.OpLe, integer(last)))
		}
		none = none.and(among.not())
	}
	return none.not()
}

// addResting bounds the clocks in each innermost state, and adds the edge that leads there.
func (c *chart) addResting() {
	c.resting = c.committed("resting", "")
	for _, s := range c.of.Machine.InnermostStates() {
		var bounds []string
		for _, around := range s.Path() {
			if around.Timed {
				bounds = append(bounds, c.timerOf(around).clock+" <= "+c.bound(around).text)
			}
		}
		c.states[s.Index].invariant = conjunction(bounds)
		c.leave(c.resting).when(c.isActive(s)).do(c.setOuterStates(s, true)...).finish(c.states[s.Index])
	}
}

func (c *chart) leaveState(p *path, s *ir.State) *path { return p.do(c.setOuterStates(s, false)...) }

func (c *chart) setOuterStates(s *ir.State, active bool) (updates []string) {
	for _, around := range s.Path()[:s.Depth] {
		updates = append(updates, c.outerStates[around.Index].set(boolean(active).text))
	}
	return updates
}

// addSending is the first half of a microstep. It marks the timers that are due, from the innermost state outward.
func (c *chart) addSending() {
	source := c.of.Machine
	c.send = c.channel("send")
	marked := c.committed("marked", "")
	// next has, for each state, where to go on: to the test of its timer, or of the next one around it.
	next := map[*ir.State]*location{nil: marked}
	for _, s := range source.ReachableStates() {
		if next[s] = next[s.Parent]; s.Timed {
			next[s] = c.committed(s.Name+"_timed", "")
			due, early := expiry(c.timerOf(s).clock, c.bound(s))
			c.leave(next[s]).when(early).finish(next[s.Parent])
			c.leave(next[s]).when(due).do(c.timerOf(s).due.set("true"), c.wasDue.set("true")).finish(next[s.Parent])
		}
		switch {
		case !s.IsInnermost():
		case next[s] == marked:
			c.stay(c.answer(c.states[s.Index], c.send), s)
		default:
			c.leaveState(c.answer(c.states[s.Index], c.send), s).finish(next[s])
		}
	}
	due, early := c.leave(marked).split(c.wasDue.isSet())
	for _, p := range append(c.call(due, source.Program.Send, ir.PhaseSend), early) {
		p.finish(c.resting)
	}
}

// addReceiving is the second half of a microstep.
func (c *chart) addReceiving() {
	c.receive = c.channel("receive")
	isQuiet := c.anyInput().not()
	if c.wasDue != nil {
		isQuiet = isQuiet.and(c.wasDue.isSet().not())
	}
	var called []*path
	for _, s := range c.of.Machine.InnermostStates() {
		quiet, busy := c.answer(c.states[s.Index], c.receive).split(isQuiet)
		c.stay(quiet, s)
		called = append(called, c.leaveState(busy, s))
	}
	p := c.join("receiving", "", called...)
	p.stem = p.from.name
	p = c.merge(c.call(p.do(c.levelStores()...), c.of.Machine.Program.Receive, ir.PhaseReceive))
	if again := c.timerFlags(); len(again) > 0 {
		p = p.do(c.dueFlag().set(anySet(again).value().text))
	}
	p.do(c.forgetMicrostep()...).finish(c.resting)
}

// call takes nil for a procedure that does nothing.
func (c *chart) call(p *path, procedure *ir.Procedure, phase ir.Phase) []*path {
	if procedure == nil {
		return []*path{p}
	}
	return c.run(p, procedure.Body, site{phase: phase})
}

// timerFlags returns those that ask for another microstep.
func (c *chart) timerFlags() (flags []*variable) {
	for _, t := range c.timers {
		flags = append(flags, t.due, t.atOnce)
	}
	return slices.DeleteFunc(flags, func(flag *variable) bool { return flag == nil })
}

// forgetMicrostep returns the updates that clear the marks and the scratch variables.
func (c *chart) forgetMicrostep() (updates []string) {
	for _, flag := range append(c.timerFlags(), c.wasDue) {
		if flag != nil {
			updates = append(updates, flag.reset())
		}
	}
	for i, v := range c.of.Machine.Vars {
		if v.Scratch {
			updates = append(updates, c.vars[i].reset())
		}
	}
	return updates
}
