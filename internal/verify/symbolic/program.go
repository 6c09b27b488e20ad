package symbolic

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/smt"
)

// program is the behaviour of a statechart. It runs the statements of an ir.Program on terms.
//
// Each branch of a choice runs from the same store, and the results are then joined. What a statement only adds to, as
// to the events, the queues and the faults, needs no join: it does so under the condition that the statement is reached.
type program struct {
	*actor
	marks
	wasDue *smt.Term // a timer was marked as the microstep began

	// Of the procedure that is running.
	reached         *smt.Term
	inputs, emitted []event
}

// marks says of each timer whether it is due now, and in the next microstep. Its slices are never changed in place.
type marks struct{ due, dueNext []*smt.Term }

func newProgram(a *actor, isFirst bool) *program {
	p := &program{actor: a, marks: marks{due: allFalse(len(a.timers))}, reached: smt.True}
	for i, t := range a.timers {
		p.dueNext = append(p.dueNext, a.And(a.isActive(t.timed...), a.isZero(a.clocks[i].remaining)))
	}
	if isFirst {
		p.call(a.Program.Start, smt.True, noEvents(len(a.of.Inputs)), a.held)
		p.clearScratch()
	}
	return p
}

func (p *program) isDue() *smt.Term { return p.Or(p.dueNext...) }

func (p *program) send(sent []event) {
	p.due, p.wasDue = p.dueNext, p.isDue()
	p.busyIf(p.wasDue)
	p.call(p.Program.Send, p.wasDue, noEvents(len(p.of.Inputs)), sent)
}

func (p *program) receive(inputs, sent []event) {
	if p.hasStreams {
		p.stirIf(p.anyEvent(inputs))
	}
	p.call(p.Program.Receive, p.Or(p.wasDue, p.anyOf(inputs)), inputs, sent)
	p.clearScratch()
}

// call runs one of the three procedures that a program is entered by, if a condition holds.
func (p *program) call(procedure *ir.Procedure, condition *smt.Term, inputs, sent []event) {
	if procedure != nil {
		p.inputs, p.emitted = inputs, sent
		p.branch(branch{condition: condition, body: procedure.Body})
	}
}

func (p *program) clearScratch() {
	p.vars = slices.Clone(p.vars)
	for i, v := range p.Vars {
		if v.Scratch {
			p.vars[i] = p.firstValues(i)
		}
	}
}

func (p *program) run(block []ir.Stmt) {
	for _, statement := range block {
		if p.hasStreams && p.Stirs(statement) {
			p.stirIf(p.reached)
		}
		p.execute(statement, p.viewWithQueues())
	}
}

func (p *program) viewWithQueues() *evaluator {
	view := p.view(p.inputs, p.due...)
	others := view.read
	view.read = func(e *ir.Expr) value {
		if e.Op == ir.OpFull {
			return value{Term: p.queueOf(e.Index).isFull()}
		}
		return others(e)
	}
	return view
}

func (p *program) execute(statement ir.Stmt, view *evaluator) {
	switch s := statement.(type) {
	case *ir.If:
		holds := view.holds(s.Condition)
		p.branch(branch{condition: holds, body: s.Then}, branch{condition: p.Not(holds), body: s.Else})
	case *ir.InState:
		var branches []branch
		for _, c := range s.Cases {
			branches = append(branches, branch{p.isActive(c.States...), c.Body, c.States})
		}
		p.branch(branches...)
	case *ir.Switch:
		var branches []branch
		for _, c := range s.Cases {
			branches = append(branches, branch{condition: p.isAmong(view.of(s.On), c.Members), body: c.Body})
		}
		p.branch(branches...)
	case *ir.Do:
		view.draws = p.newDraws(s.Effect)
		p.perform(view, s.Effect, p.reached, p.emitted)
		p.store(view, s.Sets, smt.True)
		p.addItems()
	case *ir.Take:
		if q := p.tick.to[ir.Sink{At: ir.AtLeaf, Index: int32(p.index), Port: int32(s.Port)}]; q != nil {
			q.taken = p.Or(q.taken, p.reached)
		}
	case *ir.Retry:
		p.retry(s.State.Timer.Index)
	case *ir.Go:
		p.in = p.onlyIn(s.To)
	case *ir.StartTimer:
		p.startTimer(s, view)
	case *ir.StopTimer:
		p.unmark(s.Timer.Index, smt.False)
	case *ir.Run:
		p.run(s.Procedure.Body)
	case *ir.Fire:
		p.busyIf(p.reached)
	default:
		panic("no formula for a statement")
	}
}

func (f formulas) isAmong(v value, members []int) *smt.Term {
	among := smt.False
	for _, member := range members {
		among = f.Or(among, f.equal(v, f.integer(num.Of(int64(member)))))
	}
	return among
}

func (p *program) startTimer(s *ir.StartTimer, view *evaluator) {
	p.faultIf(p.reached, view.fails(s.Checks))
	timeout, atOnce := p.integer(num.Int{}), smt.False
	if s.Timeout != nil {
		timeout = view.of(s.Timeout)
		atOnce = p.And(smt.Bool(s.State.Timeout.HasZero()), p.isZero(timeout))
	}
	p.restart(s.State.Timer.Index, timeout)
	p.unmark(s.State.Timer.Index, atOnce)
}

func (p *program) retry(timer int) {
	p.unmark(timer, smt.False)
	p.clocks = slices.Clone(p.clocks)
	p.clocks[timer].remaining = p.fit(p.number(1), p.clocks[timer].remaining.bitType())
	p.retried[timer] = p.Or(p.retried[timer], p.reached)
}

func (p *program) unmark(timer int, dueNext *smt.Term) {
	p.retried[timer] = p.And(p.retried[timer], p.Not(p.reached))
	p.marks = marks{slices.Clone(p.due), slices.Clone(p.dueNext)}
	p.due[timer], p.dueNext[timer] = smt.False, dueNext
}

// inlinedSize counts the statements of a program with each Run replaced by its procedure, and the terms of their
// lookups, up to most.
func inlinedSize(p *ir.Program, termsPerStatement, most int) int {
	if p == nil {
		return 0
	}
	sizes := map[*ir.Procedure]int{}
	for _, procedure := range p.Procedures {
		ir.WalkStmts(func(s ir.Stmt) {
			size := termsPerStatement + tableTerms(ir.StmtExprs(s))
			if run, ok := s.(*ir.Run); ok {
				size = sizes[run.Procedure]
			}
			sizes[procedure] = min(sizes[procedure]+size, most)
		}, procedure.Body)
	}
	return sizes[p.Start] + sizes[p.Send] + sizes[p.Receive]
}
