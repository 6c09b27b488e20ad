package explore

import (
	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/ir/liveness"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/zone"
)

// leaf is an atomic instance, as it was last loaded.
type leaf struct {
	engine *engine.Engine
	index  int
	states []stateView
	// movesOnTimeout means that under any confluent policy, a timeout may change the state before the input is read.
	movesOnTimeout bool

	state   *stateView
	clocks  []clock // by timer; a flat machine has one
	mayMove bool    // the input of this tick may be read in another state
}

type stateView struct {
	*ir.State
	kept   [][]uint64   // the variables that matter here
	clocks []*clockView // of the states that are active with it
	uses   *inputUses   // in its rules, as far as they matter
}

// clockView is what a state can tell of the time on its timer.
type clockView struct {
	*ir.State
	index              int // of the timer
	elapsed, remaining valueClasses
}

// clock is the time of an active state. Its timer in the zone runs until the state is due, or until its rules could
// notice that elapsed or remaining has changed. Those two are as when that timer started.
//
// A state whose internal rule is blocked keeps a remaining of 0: it is due in every tick that runs.
type clock struct {
	of                 *clockView
	elapsed, remaining uint64
	timer              int // in the zone; 0 if it has none, or it has expired
}

func newLeaf(e *engine.Engine, index int, c *ir.Component, relevance *question.Relevance, seeded bool) leaf {
	m := c.Machine
	l := leaf{engine: e, index: index, clocks: make([]clock, max(len(m.Timers), 1)), movesOnTimeout: m.Program != nil || c.GatherAt > 0}
	written, live := m.Written(), liveness.For(m, relevance.Vars[index], relevance.Probed[index])
	exprs := stateExprs(index, m, relevance)
	for _, s := range m.States {
		view := stateView{State: s, uses: &inputUses{roots: exprs[s.Index]}}
		if s.Parent != nil {
			view.clocks = append(view.clocks, l.states[s.Parent.Index].clocks...)
		}
		if m.Program == nil || s.Timer != nil {
			view.clocks = append(view.clocks, newClockView(s, exprs[s.Index]))
		}
		for v := range m.Vars {
			if s.IsInnermost() && written[v] && relevance.Vars[index][v] && live.At(s, v) && (seeded || m.Vars[v].Generator == nil) {
				view.kept = append(view.kept, e.Values(index, v))
			}
		}
		l.states = append(l.states, view)
	}
	return l
}

func newClockView(s *ir.State, exprs []*ir.Expr) *clockView {
	view := &clockView{State: s}
	if s.Timer != nil {
		view.index = s.Timer.Index
	}
	classes := func(op ir.Op) valueClasses {
		return classesOf(exprs, interval.OfWidth(64, false), func(e *ir.Expr) bool { return e.Op == op && e.Index == view.index })
	}
	view.elapsed, view.remaining = classes(ir.OpElapsed), classes(ir.OpRemaining)
	return view
}

// timerLength returns 0 if no timer is needed before the end of time.
func (c *clock) timerLength() int64 {
	length := c.of.elapsed.distanceUp(c.elapsed)
	if c.of.HasTimeout() && c.remaining > 0 {
		length = min(length, c.remaining, c.of.remaining.distanceDown(c.remaining))
	}
	if length > limit.MaxTick {
		return 0
	}
	return int64(length)
}

func (c *clock) after(ticks uint64) (elapsed, remaining uint64) {
	if !c.of.HasTimeout() || c.remaining == 0 {
		return c.elapsed + ticks, 0
	}
	return c.elapsed + ticks, c.remaining - ticks
}

func (s *snapshots) saveLeaf(l *leaf) {
	state := &l.states[l.engine.State(l.index).Index]
	s.put(uint64(state.Index))
	for _, view := range state.clocks {
		c := l.clocks[view.index]
		if timeout, restarted := l.engine.Restarted(l.index, view.State); restarted || c.of != view {
			c = clock{of: view, remaining: timeout}
		}
		s.put(c.elapsed)
		s.put(c.remaining)
		if c.timer != 0 {
			s.origins = append(s.origins, zone.Origin{Old: c.timer})
		} else if length := c.timerLength(); length != 0 {
			s.origins = append(s.origins, zone.Origin{Length: length})
		}
	}
	for _, words := range state.kept {
		for _, word := range words {
			s.put(word)
		}
	}
}

func (r *loader) leaf(l *leaf) {
	l.state, l.mayMove = &l.states[r.get()], l.movesOnTimeout && r.expired == nil
	l.engine.Place(l.index, l.state.Index)
	clear(l.clocks)
	for _, view := range l.state.clocks {
		c := &l.clocks[view.index]
		c.of, c.elapsed, c.remaining = view, r.get(), r.get()
		elapsed, remaining := c.after(r.pass(c))
		l.engine.SetTimer(l.index, view.State, elapsed, remaining)
		l.mayMove = l.mayMove || view.HasTimeout() && remaining == 0 && (view.Eager || l.movesOnTimeout)
	}
	for _, words := range l.state.kept {
		for i := range words {
			words[i] = r.get()
		}
	}
}

// pass gives a clock its timer in the zone, or moves it on if that has expired. It returns the ticks that are to be
// shown beyond the clock's own: until its timer expires, all ticks look to a state like the first.
func (r *loader) pass(c *clock) uint64 {
	if r.expired == nil {
		return 0
	}
	if length := c.timerLength(); length != 0 {
		r.timers++
		if r.expired[r.timers] {
			c.elapsed, c.remaining = c.after(uint64(length))
			return 0
		}
		c.timer = r.timers
	}
	return 1
}
