package build

import (
	"cmp"
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// lateCounter is a counter of which some timeouts wait for block RAM.
//
// The cycle that enters such a state only asks. The next one starts the timer as a rule would that entered the state
// again, with one tick less if a tick has begun since. Until then the counter means nothing, and the state is due only
// if its timeout is 1. So where every timeout is longer, no path leads from the RAM to the rules.
type lateCounter struct {
	counter
	of        *timer
	states    []*ir.State
	isPending *rtl.Expr // the timer's last start was that of one of the states, in the cycle before
	endsNow   *rtl.Expr // says that such a timeout is 1; nil if none can be
}

// withLateTimeouts wraps a counter that needs it.
func (t *timer) withLateTimeouts(inner counter) counter {
	states := slices.DeleteFunc(slices.Clone(t.Owners), func(s *ir.State) bool { return t.LateOfTimeout(s) == nil })
	if len(states) == 0 {
		return inner
	}
	c := &lateCounter{counter: inner, of: t, states: states}
	c.isPending = t.pendingFlag(t.named("timeout_pending"), "The timeout is on its way from block RAM.")
	if c.counts() && slices.ContainsFunc(states, func(s *ir.State) bool { return s.Timeout.Has(num.Of(1)) }) {
		c.endsNow = t.Step.Variable(t.named("timeout_is_1"), rtl.Bit)
	}
	t.lateCounters = append(t.lateCounters, c)
	return c
}

// counts reports whether the counter looks at the timeout that it is loaded with.
func (c *lateCounter) counts() bool { return c.of.Kind != allocate.NoTimer && len(c.of.Periods) != 1 }

func (c *lateCounter) load(s *stage, state *ir.State, after *ir.Expr) rtl.Block {
	if late := c.of.LateOfTimeout(state); late != nil {
		return rtl.Do(s.ask(late), c.isPending.Set(rtl.True))
	}
	return rtl.Do(c.counter.load(s, state, after), c.isPending.Set(rtl.False))
}

func (c *lateCounter) expired() *rtl.Expr {
	switch isPending := c.of.Stored(c.isPending); {
	case !c.counts():
		return c.counter.expired()
	case c.endsNow == nil:
		return c.counter.expired().And(isPending.Not())
	default:
		return rtl.Mux(isPending, c.endsNow, c.counter.expired())
	}
}

// eachState returns what is done with the timeout of the state that has asked. A state without a timeout may
// have taken its place since. If it does no harm there, the last state needs no test.
func (c *lateCounter) eachState(isHarmless bool, use func(s *stage, state *ir.State, after *ir.Expr) rtl.Block) rtl.Block {
	var preludes rtl.Block
	var branches []rtl.Branch
	for _, state := range c.states {
		late := c.of.LateOfTimeout(state)
		s := c.of.newLateStage(late)
		if body := use(s, state, s.fold(late.Timeout)); len(body) > 0 {
			preludes.Add(s.Prelude)
			branches = append(branches, rtl.Case(c.of.isIn(state), body))
		}
	}
	if len(branches) == 0 {
		return nil
	}
	if isHarmless {
		branches[len(branches)-1].Cond = nil
	}
	return rtl.Do(preludes, rtl.When(c.of.Stored(c.isPending), rtl.Chain(branches...)))
}

// arrive comes before anything asks whether the timer is due.
func (c *lateCounter) arrive() rtl.Block {
	var b rtl.Block
	if c.endsNow != nil {
		b.Add(c.endsNow.Set(rtl.False))
	}
	b.Add(c.eachState(false, func(s *stage, state *ir.State, after *ir.Expr) (body rtl.Block) {
		is := func(ticks int64) *rtl.Expr {
			return s.Condition(s.fold(ir.Test(ir.OpEq, after, ir.Int(num.Of(ticks)))))
		}
		if c.endsNow != nil && state.Timeout.Has(num.Of(1)) {
			body.Add(c.endsNow.Set(is(1)))
		}
		if c.of.Again == allocate.Register && state.Timeout.HasZero() && c.of.followsAtOnce(state) {
			body.Add(c.of.again.Set(is(0)))
		}
		return body
	}))
	return b
}

func (c *lateCounter) start() rtl.Block {
	if !c.counts() {
		return c.counter.start()
	}
	loads := c.eachState(true, func(s *stage, state *ir.State, after *ir.Expr) rtl.Block {
		load := c.counter.load(s, state, lessOne(after, state))
		if tickStart := c.of.OnTickStart(); !tickStart.IsTrue() {
			load = rtl.Chain(rtl.Case(tickStart, load), rtl.Else(c.counter.load(s, state, after)))
		}
		return rtl.Do(c.restart(state), load)
	})
	return rtl.Do(c.counter.start(), rtl.Blank(), section("The timeout that the last cycle has asked block RAM for.", loads))
}

// lessOne returns what is left of a timeout after a tick. Of one that is over by then it returns anything.
func lessOne(after *ir.Expr, of *ir.State) *ir.Expr {
	one := ir.Int(num.Of(1))
	switch {
	case after.IsConst() && !one.Range.Lo.Less(after.Range.Lo):
		return after
	case after.IsConst():
		less := ir.Int(after.Range.Lo.Plus(-1))
		less.Name = cmp.Or(after.Name, of.Name+"_ticks") + "_less_1"
		return less
	case after.Op == ir.OpChoose && !after.Wraps:
		then, otherwise := lessOne(after.Args[1], of), lessOne(after.Args[2], of)
		return &ir.Expr{Op: ir.OpChoose, Kind: ir.KindInt, Range: then.Range.Union(otherwise.Range), Args: []*ir.Expr{after.Args[0], then, otherwise}}
	}
	values := interval.Range{Lo: after.Range.Lo.Plus(-1), Hi: after.Range.Hi.Plus(-1)}
	return &ir.Expr{Op: ir.OpSub, Kind: ir.KindInt, Range: values, Args: []*ir.Expr{after, one}}
}

// finishLate begins the cycle with all that has waited for block RAM.
func (m *machine) finishLate() rtl.Block {
	b := m.finishLateRules()
	for _, c := range m.lateCounters {
		b.Add(c.arrive())
	}
	return b
}
