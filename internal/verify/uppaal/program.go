package uppaal

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// run adds the edges of statements, and returns the paths on which they end without a fault.
func (c *chart) run(p *path, block []ir.Stmt, at site) []*path {
	ends := []*path{p}
	for _, statement := range block {
		if p = c.merge(ends); p == nil || c.network.edges > mostEdges {
			return nil
		}
		ends = c.execute(p, statement, at)
	}
	return ends
}

// site is what is known where a statement stands.
type site struct {
	phase ir.Phase
	// within contains the state whose rules are running, or lies inside it. It is nil if that may be any.
	within *ir.State
}

// merge returns one path that goes on from several.
func (c *chart) merge(ends []*path) *path {
	ends = slices.DeleteFunc(ends, func(p *path) bool { return p == nil })
	switch len(ends) {
	case 0:
		return nil
	case 1:
		return ends[0]
	}
	return c.join(ends[0].stem+"_step", "", ends...)
}

func (c *chart) execute(p *path, statement ir.Stmt, at site) []*path {
	switch s := statement.(type) {
	case *ir.If:
		p, t, forget := c.prepare(p, s, at)
		holds := t.test(s.Condition)
		yes, no := p.do(t.ahead()...).split(holds)
		return append(c.run(yes.do(forget...), s.Then, at), c.run(no.do(forget...), s.Else, at)...)
	case *ir.InState:
		return c.inState(p, s, at)
	case *ir.Switch:
		return c.switchOn(p, s, at)
	case *ir.Do:
		return []*path{c.act(p, s, at)}
	case *ir.Go:
		return []*path{p.explainToo("to " + s.To.Name).do(c.active.set(integer(s.To.Index).text))}
	case *ir.StartTimer:
		return []*path{c.startTimer(p, s, at)}
	case *ir.StopTimer:
		return []*path{p.do(c.timers[s.Timer.Index].unmark(certain(false))...)}
	case *ir.Retry:
		return []*path{p.do(c.timerOf(s.State).retry()...)}
	case *ir.Take:
		return []*path{p.do(c.network.queueTo[ir.Sink{At: ir.AtLeaf, Index: int32(c.leaf), Port: int32(s.Port)}].take()...)}
	case *ir.Run:
		return c.run(p, s.Procedure.Body, at)
	case *ir.Fire:
		return []*path{p.explainToo(s.Rule.Span.Where())}
	default:
		panic("no edges for a statement")
	}
}

func (c *chart) inState(p *path, s *ir.InState, at site) (ends []*path) {
	for _, one := range s.Cases {
		var taken *path
		inside := at
		if inside.within = s.Parent; len(one.States) == 1 {
			inside.within = one.States[0]
		}
		taken, p = p.split(c.isActive(one.States...))
		ends = append(ends, c.run(taken, one.Body, inside)...)
	}
	return append(ends, p)
}

func (c *chart) switchOn(p *path, s *ir.Switch, at site) (ends []*path) {
	p, t, forget := c.prepare(p, s, at)
	on := t.term(s.On)
	p = p.do(t.ahead()...)
	for _, one := range s.Cases {
		differs := certain(true)
		for _, member := range one.Members {
			differs = differs.and(t.compare(on, ir.OpNe, t.constant(ir.KindEnum, s.On.Enum, integer(member).values.Lo)))
		}
		var taken *path
		p, taken = p.split(differs)
		ends = append(ends, c.run(taken.do(forget...), one.Body, at)...)
	}
	return append(ends, p.do(forget...))
}

func (c *chart) act(p *path, s *ir.Do, at site) *path {
	if s.Rule != nil {
		at.within = s.Rule.Outline.State
	}
	p, t, forget := c.prepare(p, s, at)
	if s.Span.File != nil {
		t.at, p = s.Span, p.explainToo(s.Note)
	}
	if p = c.checked(t, p, at.phase, certain(true), s.Checks); p == nil {
		return nil
	}
	updates := append(c.emits(t, s.Effect, at.phase), c.stores(t, s.Effect)...)
	return c.addItems(p.do(t.ahead()...).do(updates...).do(forget...), s.Effect)
}

func (c *chart) startTimer(p *path, s *ir.StartTimer, at site) *path {
	t, timer, atOnce := c.translator(s.State.Span), &c.timers[s.State.Timer.Index], certain(false)
	if p = c.checked(t, p, at.phase, certain(true), s.Checks); p == nil {
		return nil
	}
	p = p.do(timer.clock + " = 0")
	if timer.age != nil {
		p = p.do(timer.age.clock + " = 0")
	}
	if s.State.Timed {
		if timer.timeout != nil {
			p = p.do(timer.timeout.set(t.fitting(c.timeouts[s.State.Index]).text))
		}
		atOnce = t.compare(c.bound(s.State), ir.OpEq, integer(0))
	}
	return p.do(timer.unmark(atOnce)...)
}

// prepare measures the timers that a statement reads. It returns a translator for the statement, and the updates
// that forget the measurements.
func (c *chart) prepare(p *path, s ir.Stmt, at site) (_ *path, t *translator, forget []string) {
	exprs, span := ir.StmtExprs(s), c.of.Span
	if at.within != nil {
		span = at.within.Span
	}
	for i, source := range c.of.Machine.Timers {
		users := slices.DeleteFunc(slices.Clone(source.States), func(s *ir.State) bool { return !at.within.Overlaps(s) })
		measure := func(t *timer, ops ...ir.Op) {
			if needed := c.readings(i, users, exprs, ops...); len(needed) > 0 {
				if p = c.measure(p, t, users, needed); p != nil {
					forget = append(forget, t.elapsed.reset())
				}
			}
		}
		if t := &c.timers[i]; t.age == nil {
			measure(&t.timer, ir.OpElapsed, ir.OpRemaining)
		} else {
			measure(&t.timer, ir.OpRemaining)
			measure(t.age, ir.OpElapsed)
		}
	}
	return p, c.translator(span), forget
}

// translator returns one for the expressions of the program.
func (c *chart) translator(at diag.Span) *translator {
	t := c.machine.translator(at, nil)
	others := t.leaf
	t.leaf = func(e *ir.Expr) term {
		switch e.Op {
		case ir.OpDue:
			return c.timers[e.Index].isDue().value()
		case ir.OpActive:
			return c.isActive(c.of.Machine.States[e.Index]).value()
		case ir.OpAnyInput:
			return c.anyEvent().value()
		case ir.OpElapsed, ir.OpRemaining:
			return c.time(t, e)
		default:
			return others(e)
		}
	}
	return t
}

// time reads elapsed or remaining.
func (c *chart) time(t *translator, e *ir.Expr) term {
	timer := &c.timers[e.Index]
	if timer.age != nil && e.Op == ir.OpElapsed {
		timer = &chartTimer{timer: *timer.age}
	}
	switch {
	case timer.elapsed == nil || e.Op == ir.OpRemaining && timer.timeouts.IsEmpty(): // in code that never runs
		return literal(e.Range.NearestZero())
	case e.Op == ir.OpElapsed:
		return timer.elapsed.term()
	case timer.timeout != nil:
		return t.apply(timer.timeout.term(), ir.OpSub, timer.elapsed.term())
	}
	return t.apply(literal(timer.timeouts.Lo), ir.OpSub, timer.elapsed.term())
}
