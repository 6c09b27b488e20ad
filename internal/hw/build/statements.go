package build

import (
	"fmt"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/specialize"
	"syndevs/internal/ir"
)

// translator turns the statements of a Program into those of Step, or of one of its procedures.
type translator struct {
	*chart
	slot int
	pool *letPool
	now  *rtl.Expr // see Unit.moment
	// active is the innermost state that is known to be active here, or nil.
	active *ir.State
	// resumed has the states that are not active here, and that the registers of their parents are known to name.
	resumed map[*ir.State]bool
	moves   bool     // a Go has been translated
	fired   *ir.Rule // the one that the last comment names
}

// procedure is that of an ir.Procedure, and what each call passes to it after the moment.
type procedure struct {
	*rtl.Procedure
	signals            []*rtl.Expr
	takesMoment, moves bool
}

// block returns the statements, and whether they may change what an expression reads. Up to the first that does, they
// all belong to one stage, and share its lets. That is the given one, or a new one if it is nil.
func (t *translator) block(body []ir.Stmt, s *stage) (b rtl.Block, changes bool) {
	for len(body) > 0 {
		isNew := s == nil
		if isNew {
			s = t.stageAt(body)
		}
		var stretch rtl.Block
		for isOver := false; !isOver && len(body) > 0; body = body[1:] {
			var one rtl.Block
			one, isOver = t.statement(body[0], s)
			stretch, changes = append(stretch, one...), changes || isOver
		}
		if isNew {
			b.Add(s.Prelude)
		}
		b, s = append(b, stretch...), nil
	}
	return b, changes
}

// stageAt returns a stage that starts with some statements.
func (t *translator) stageAt(body []ir.Stmt) *stage {
	s := t.newStretch(t.slot, t.pool, func() []*ir.Expr {
		exprs, _ := t.appendUnchanged(nil, body)
		return exprs
	})
	s.first = body[0]
	return s
}

// appendUnchanged adds the expressions of the stage that starts with body, and reports whether it ends there.
func (t *translator) appendUnchanged(exprs []*ir.Expr, body []ir.Stmt) ([]*ir.Expr, bool) {
	for _, s := range body {
		exprs = append(exprs, ir.StmtExprs(s)...)
		ends := t.changesValues(s)
		for _, branch := range specialize.Branches(s) {
			var inner bool
			exprs, inner = t.appendUnchanged(exprs, *branch)
			ends = ends || inner
		}
		if ends {
			return exprs, true
		}
	}
	return exprs, false
}

// changesValues reports whether a statement itself may change what an expression reads.
func (t *translator) changesValues(s ir.Stmt) bool {
	switch s := s.(type) {
	case *ir.If, *ir.InState, *ir.Switch, *ir.Fire, *ir.Take:
		return false
	case *ir.Do:
		return len(s.Sets) > 0 || len(t.watchedOutlets(s.Emits)) > 0
	}
	return true
}

func (t *translator) statement(statement ir.Stmt, s *stage) (b rtl.Block, changes bool) {
	switch statement := statement.(type) {
	case *ir.If:
		return t.choose(t.ifWays(statement, s), s)
	case *ir.InState:
		return t.choose(t.stateWays(statement), s)
	case *ir.Switch:
		if on := statement.On; on.Op == ir.OpVar && t.Vars[on.Index].History != nil {
			return t.resume(statement, t.Vars[on.Index].History, s)
		}
		return t.choose(t.switchWays(statement, s), s)
	case *ir.Fire:
		t.learn(statement.Rule.Outline.State)
		t.fired, b = statement.Rule, rtl.Do(rtl.Note(title(statement.Rule)))
	case *ir.Do:
		b = t.do(statement, s)
	case *ir.Go:
		b = t.regions.goTo(statement.To, func(state *ir.State) bool { return state.Contains(t.active) || t.resumed[state] })
		t.active, t.moves, t.resumed = statement.To, true, nil
	case *ir.StartTimer:
		b = t.startTimer(statement, s)
	case *ir.StopTimer:
		b = t.timers[statement.Timer.Index].unmark(rtl.False)
	case *ir.Retry:
		timer := t.timers[statement.State.Timer.Index]
		b = rtl.Do(rtl.Note("A full stream blocks "+statement.State.Name+", which is due again in the next tick."), timer.retry(), timer.unmark(rtl.False))
	case *ir.Take:
		if taken := t.taken[statement.Port]; taken != nil {
			b = rtl.Do(taken.Set(rtl.True))
		}
	case *ir.Run:
		b = rtl.Do(t.call(statement.Procedure))
	default:
		panic("build: a statement has no hardware")
	}
	return b, t.changesValues(statement)
}

// title returns "external rule of idle at washer.yaml:10".
func title(r *ir.Rule) string {
	owner := "the component"
	if r.Outline.State != nil {
		owner = r.Outline.State.Name
	}
	return fmt.Sprintf("%v rule of %s at %s", r.Outline.Kind, owner, r.Span.Where())
}

// learn notes that a state, which may be nil, is active.
func (t *translator) learn(state *ir.State) {
	if state != nil && t.active.Contains(state) {
		t.active = state
	}
}

func (t *translator) do(do *ir.Do, s *stage) rtl.Block {
	b := s.check(rtl.True, do.Checks, t.now)
	late := t.LateOfAction(do)
	b.Add(s.ask(late), s.sendAll(do.Emits, func(emits []ir.Emit) rtl.Block {
		if o := t.outlets[emits[0].Port]; o != nil {
			return o.add(s, emits)
		}
		return s.sendOn(t.held[emits[0].Port], emits, late)
	}))
	b.Add(s.store(late.StoresNow(t.StoresLeft(do))))
	for _, o := range t.watchedOutlets(do.Emits) {
		b.Add(o.recount())
	}
	if do.Note == "" || len(b) == 0 || do.Rule != nil && do.Rule == t.fired {
		return b
	}
	note := do.Note + " at " + do.Span.Where()
	if t.fired = nil; do.Rule != nil {
		note = "action of the " + note
	}
	return rtl.Do(rtl.Note(note), b)
}

func (t *translator) startTimer(start *ir.StartTimer, s *stage) rtl.Block {
	timer, state := t.timers[start.State.Timer.Index], start.State
	b, isZero := s.check(rtl.True, start.Checks, t.now), rtl.False
	if timer.Loads(state) {
		b.Add(timer.restart(state), timer.load(s, state, start.Timeout))
	}
	if timer.again != nil && state.Timed && state.CanWait() && state.Timeout.HasZero() {
		isZero = s.comparison(ir.OpEq, start.Timeout, ir.Int(num.Int{}))
	}
	b.Add(timer.unmark(isZero))
	if timer.elapsed != nil {
		b.Add(timer.elapsed.SetInt(0))
	}
	return b
}

func (t *translator) call(of *ir.Procedure) rtl.Stmt {
	if t.procedures[of] == nil {
		t.procedures[of] = t.newProcedure(of)
	}
	p := t.procedures[of]
	if t.fired = nil; p.moves {
		t.active, t.moves, t.resumed = nil, true, nil
	}
	call := &rtl.Call{Procedure: p.Procedure}
	if p.takesMoment {
		call.Args = append(call.Args, t.now)
	}
	call.Args = append(call.Args, p.signals...)
	return call
}

// newProcedure gives it a parameter for each signal that it reads, since it may only see the variables of Step.
func (t *translator) newProcedure(of *ir.Procedure) *procedure {
	p := &procedure{Procedure: &rtl.Procedure{Name: of.Name, Comment: of.Description}}
	own := &translator{chart: t.chart, slot: t.slot, pool: newLetPool(&p.Variables), now: rtl.NewVariable("moment", t.UrgencyType())}
	p.Body, _ = own.block(of.Body, nil)
	reads := p.Body.Reads()
	if p.moves, p.takesMoment = own.moves, slices.Contains(reads, own.now.Signal); p.takesMoment {
		p.Params = append(p.Params, own.now.Signal)
	}
	params := map[*rtl.Signal]*rtl.Expr{}
	for _, signal := range reads {
		if signal.Class == rtl.Input || signal.Class == rtl.Wire || signal.Class == rtl.Register {
			params[signal] = rtl.NewVariable("the_"+signal.Name, signal.Type)
			p.Params, p.signals = append(p.Params, params[signal].Signal), append(p.signals, signal.Ref())
		}
	}
	p.Body.RewriteReads(func(e *rtl.Expr) *rtl.Expr {
		if param := params[e.Signal]; param != nil {
			return param
		}
		return e
	})
	t.Step.Procedures = append(t.Step.Procedures, p.Procedure)
	return p
}
