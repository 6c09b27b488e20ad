// Package symbolic answers a question by symbolic model checking with z3.
//
// A step of a run is a wait of any length that no timer cuts short, and then a whole tick with any inputs. So neither
// a long timeout nor a wide input makes a run longer. The tick's microsteps are unrolled into one bit-vector formula,
// by running the design on terms in place of values: the rules of a flat machine, and the statements of a statechart.
//
// Hunt is bounded model checking: it looks for a violation in ever more steps from the start. Prove is k-induction
// (Sheeran, Singh and Stålmarck, 2000): it shows that k good steps from an arbitrary state are never followed by a
// bad one. It first strengthens the induction with invariants that it guesses and then proves.
//
// HuntDeadlock and ProveNoDeadlock are their counterparts for a deadlock of streams.
package symbolic

import (
	"context"
	"errors"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/smt"
)

// session is a system and a solver for it.
type session struct {
	*system
	solver *smt.Solver
	// run has the steps from the start, of which the first safe are known to be no violation.
	run  []*step
	safe int
	// answer is Unknown, with how far the session got, until there is a verdict.
	answer question.Answer
}

// Hunt looks for a violation until ctx ends. It calls progress with the steps that have none.
// A violation may be a tick that is too long to follow, which a replay will not confirm.
func Hunt(ctx context.Context, q *question.Question, bytes int64, progress func(steps int)) question.Answer {
	return solve(ctx, q, bytes, "z3 did not get through tick 0", func(s *session) error {
		for steps := 1; ; steps += 1 + steps/2 {
			if err := s.checkDepth(ctx, steps); err != nil || s.answer.Verdict != question.Unknown {
				return err
			}
			s.answer.Account = "z3 found nothing in runs of up to " + activeTicks(steps)
			progress(steps)
		}
	})
}

// Prove tries ever longer inductions until ctx ends.
func Prove(ctx context.Context, q *question.Question, bytes int64) question.Answer {
	return solve(ctx, q, bytes, "z3 did not get through an induction", func(s *session) error { return s.induce(ctx) })
}

func solve(ctx context.Context, q *question.Question, bytes int64, account string, work func(*session) error) question.Answer {
	s := &session{answer: question.Answer{Verdict: question.Unknown, Account: account}}
	var err error
	if s.system, err = newSystem(q, bytes/4); err == nil {
		if s.solver, err = smt.Start(ctx, bytes-bytes/4); err == nil {
			defer s.solver.Close()
			err = work(s)
		}
	}
	switch {
	case err == nil:
	case errors.Is(ctx.Err(), context.Canceled):
		s.answer.Account += " before it was interrupted"
	case ctx.Err() != nil:
		s.answer.Account += " within the limit of time"
	case errors.Is(err, errTooLarge) || errors.Is(err, smt.ErrMemory):
		s.answer.Account += " within its limit of memory"
	default:
		s.answer.Account += ": " + err.Error()
	}
	return s.answer
}

func activeTicks(steps int) string { return diag.Count(steps, "active tick") }

// unroll makes the run so many steps long.
func (s *session) unroll(ctx context.Context, steps int) (err error) {
	for len(s.run) < steps {
		var added *step
		if len(s.run) == 0 {
			added, err = s.first(ctx)
		} else {
			added, err = s.next(ctx, s.run[len(s.run)-1].after)
		}
		if err != nil {
			return err
		}
		s.run = append(s.run, added)
	}
	return nil
}

// checkDepth is one round of bounded model checking: it shows that the first steps have no violation, or makes one
// the answer.
func (s *session) checkDepth(ctx context.Context, steps int) error {
	if err := s.unroll(ctx, steps); err != nil {
		return err
	}
	var wanted []*smt.Term
	goal, reached, now := smt.False, smt.True, s.integer(num.Int{})
	for i, st := range s.run[:steps] {
		var isInTime *smt.Term
		now, isInTime = s.later(now, st.wait)
		reached = s.And(reached, isInTime)
		violates := s.And(smt.Bool(i >= s.safe), reached, st.possible, st.violates)
		goal, reached, wanted = s.Or(goal, violates), s.And(reached, st.goesOn), s.appendShown(wanted, st, violates, now)
	}
	values, found, err := s.solver.Solve(goal, wanted)
	if found {
		s.answer = s.counterexample(values)
	} else if err == nil {
		s.safe = steps
	}
	return err
}

// later returns the tick after a wait, and whether there is such a one.
func (s *system) later(now, wait value) (value, *smt.Term) {
	now = s.sum(now, wait)
	if now.Bits() <= tickBits {
		return now, smt.True
	}
	return s.fit(now, bitType{bits: tickBits}), s.atMost(now, s.integer(num.Of(limit.MaxTick)))
}

// driven returns the inputs, the draws and the readies of a step.
func (s *system) driven(st *step) []draw {
	var all []draw
	for port, e := range st.inputs {
		all = append(all, draw{e, port})
	}
	all = append(all, st.draws...)
	ports := s.Readies[0]
	for _, ready := range st.readies {
		if ready != nil {
			all, ports = append(all, draw{event{smt.True, value{Term: ready}}, ports[0]}), ports[1:]
		}
	}
	return all
}

// appendShown adds what counterexample reads of a step.
func (s *system) appendShown(wanted []*smt.Term, st *step, violates *smt.Term, now value) []*smt.Term {
	wanted = append(wanted, violates, now.Term)
	for _, e := range s.driven(st) {
		wanted = append(wanted, e.present, s.fit(s.dataOf(e.event), bitType{bits: 64}).Term)
	}
	return wanted
}

// counterexample reads, for each step: whether it is the violation, its tick, and each input's presence and data.
func (s *session) counterexample(values []uint64) question.Answer {
	answer := question.Answer{Verdict: question.Violated}
	for steps := 1; ; steps++ {
		violates, tick := values[0] != 0, int64(values[1])
		for _, e := range s.driven(s.run[steps-1]) {
			values = values[2:]
			if values[0] != 0 {
				answer.Inputs = append(answer.Inputs, ir.Event{Tick: tick, Port: e.port, Value: values[1]})
			}
		}
		values = values[2:]
		if violates {
			answer.Inputs = s.DropRepeatedReadies(answer.Inputs)
			answer.Until, answer.Account = tick, "z3 found it in a run of "+activeTicks(steps)
			return answer
		}
	}
}

func (s *session) induce(ctx context.Context) error {
	from, known := s.arbitraryState()
	last, err := s.next(ctx, from)
	if err != nil {
		return err
	}
	learned, visited := noInvariants(s.system), []state{from}
	for k := 0; ; k++ {
		goal := s.And(known, last.possible, last.violates)
		_, fails, err := s.solver.Solve(s.And(goal, learned.hold(from)), nil)
		for round := 0; round < 2 && fails && k == 0 && err == nil; round++ {
			if learned, err = s.learn(ctx, from, known, last, round > 0); err == nil {
				_, fails, err = s.solver.Solve(s.And(goal, learned.hold(from)), nil)
			}
		}
		if err != nil {
			return err
		}
		if !fails {
			// Longer runs end in such steps.
			if err = s.checkDepth(ctx, k+1); err == nil && s.answer.Verdict == question.Unknown {
				s.answer = question.Answer{Verdict: question.Proved, Account: "z3 showed it by induction over " + activeTicks(k+1)}
			}
			return err
		}
		s.answer.Account = "z3 found no proof by induction over up to " + activeTicks(k+1)
		// The simple-path constraint: a shortest run to a violation is in no state twice.
		known = s.And(known, last.goesOn, learned.hold(last.after), s.isNew(last.after, visited))
		visited = append(visited, last.after)
		if last, err = s.next(ctx, last.after); err != nil {
			return err
		}
	}
}

func (s *system) isNew(st state, visited []state) *smt.Term {
	values, isNew := st.values(), smt.True
	for _, earlier := range visited {
		same := smt.True
		for i, v := range earlier.values() {
			same = s.And(same, s.equal(v, values[i]))
		}
		isNew = s.And(isNew, s.Not(same))
	}
	return isNew
}
