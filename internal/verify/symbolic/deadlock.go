package symbolic

import (
	"context"
	"slices"

	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/smt"
)

// That no environment gets an item taken is no question for one formula without quantifiers. So both engines ask
// whether some helpful ones do, within so many steps. If so in every state, there is no deadlock. If not in some
// state, that is a suspect, which the caller must confirm.

// helper is an environment that is always ready, and waits only for the next tick in which something is due.
// The values that it gives may be any.
type helper struct {
	offers bool // an item at each input stream, and a true level at each bool pin; else none, and false
	sends  bool // an event at each other input
}

func (s *system) helpers() []helper {
	all, has := []helper{{}}, func(test func(*ir.Port) bool) bool { return slices.ContainsFunc(s.top().Inputs, test) }
	if has(func(p *ir.Port) bool { return p.Offers || p.Pin }) {
		all = append(all, helper{offers: true})
	}
	if has(func(p *ir.Port) bool { return !p.Offers && !p.Pin }) {
		all = append(all, helper{offers: true, sends: true})
	}
	return all
}

// drive returns a helper's event for an input, given one that could be any.
func (h *helper) drive(port *ir.Port, free event) event {
	switch {
	case port.Pin && port.Type.Kind == ir.KindBool:
		free.data = value{Term: smt.Bool(h.offers)}
	case port.Offers:
		free.present = smt.Bool(h.offers)
	default:
		free.present = smt.Bool(h.sends)
	}
	return free
}

// untilDue returns the ticks until the next one in which something is due, or 1 if none is.
func (s *system) untilDue(n network) value {
	least, isFound := s.constant(num.Of(1), bitType{bits: s.waitBits}), n.mustTick
	consider := func(remaining value) {
		runs := s.And(s.Not(s.isZero(remaining)), s.atMost(remaining, s.integer(num.Of(limit.MaxTick))))
		least, isFound = s.storeIf(s.And(runs, s.Or(s.Not(isFound), s.less(remaining, least))), remaining, least), s.Or(isFound, runs)
	}
	for _, l := range n.leaves {
		for _, c := range l.clocks {
			consider(c.remaining)
		}
	}
	for _, d := range n.delays {
		if len(d.remaining) > 0 {
			consider(d.remaining[0])
		}
	}
	return least
}

// stalls is whether an item waits in a state that no helper gets taken within so many steps, none of which is a violation.
func (s *system) stalls(ctx context.Context, from state, steps int) (*smt.Term, error) {
	var waits []*smt.Term
	for _, q := range from.networks[0].queues {
		waits = append(waits, s.And(smt.Bool(q.MayJam()), q.holds(0)))
	}
	isRun := smt.True
	for _, h := range s.helpers() {
		now := from
		for range steps {
			st, err := s.take(ctx, now, false, &h)
			if err != nil {
				return nil, err
			}
			for i, taken := range st.takes {
				waits[i] = s.And(waits[i], s.Not(taken))
			}
			now, isRun = st.after, s.And(isRun, st.isTyped, s.Not(st.violates))
		}
	}
	return s.And(isRun, s.Or(waits...)), nil
}

// HuntDeadlock looks for a suspect in ever longer runs, until isDeadlock confirms one or ctx ends.
func HuntDeadlock(ctx context.Context, q *question.Question, bytes int64, progress func(steps int), isDeadlock func(question.Answer) bool) question.Answer {
	return solve(ctx, q, bytes, "z3 did not get through tick 0", func(s *session) error {
		for steps, patience := 1, 4; ; {
			suspect, found, err := s.findSuspect(ctx, steps, patience)
			switch {
			case err != nil:
				return err
			case !found:
				s.answer.Account = "z3 found no deadlock in runs of up to " + activeTicks(steps)
				progress(steps)
				steps += 1 + steps/2
			case isDeadlock(suspect):
				s.answer = suspect
				return nil
			default:
				s.answer.Account = "z3 found an item that may wait for " + activeTicks(patience) + ", but no deadlock"
				steps, patience = steps+1, 2*patience
			}
		}
	})
}

// findSuspect looks only at the end of a run, which may have steps in which nothing happens.
func (s *session) findSuspect(ctx context.Context, steps, patience int) (_ question.Answer, found bool, err error) {
	if err = s.unroll(ctx, steps); err != nil {
		return s.answer, false, err
	}
	goal, err := s.stalls(ctx, s.run[steps-1].after, patience)
	if err != nil {
		return s.answer, false, err
	}
	var wanted []*smt.Term
	now := s.integer(num.Int{})
	for i, st := range s.run[:steps] {
		var isInTime *smt.Term
		now, isInTime = s.later(now, st.wait)
		goal, wanted = s.And(goal, isInTime, st.goesOn), s.appendShown(wanted, st, smt.Bool(i == steps-1), now)
	}
	values, found, err := s.solver.Solve(goal, wanted)
	if !found {
		return s.answer, false, err
	}
	return s.counterexample(values), true, nil
}

// ProveNoDeadlock tries to show that the helpers get each item taken, from each state that the learned invariants
// allow, within ever more steps. The proof holds only of a design that cannot fault.
func ProveNoDeadlock(ctx context.Context, q *question.Question, bytes int64) question.Answer {
	if q.IsUnbounded() { // a tick that is too long to follow would pass for a fault
		return question.Answer{Verdict: question.Unknown, Account: "z3 rules out a deadlock only if the microsteps have a bound"}
	}
	return solve(ctx, q, bytes, "z3 did not get through a proof", func(s *session) error { return s.drain(ctx) })
}

func (s *session) drain(ctx context.Context) error {
	from, known := s.arbitraryState()
	next, err := s.next(ctx, from)
	if err != nil {
		return err
	}
	learned := noInvariants(s.system)
	for round, patience := 0, 2; ; round, patience = round+1, patience+1+patience/2 {
		if round == 1 || round == 3 { // the quick invariants first, and the others if those fall short
			if learned, err = s.learn(ctx, from, known, next, round > 1); err != nil {
				return err
			}
		}
		stalls, err := s.stalls(ctx, from, patience)
		if err != nil {
			return err
		}
		if _, fails, err := s.solver.Solve(s.And(known, learned.hold(from), stalls), nil); err != nil {
			return err
		} else if !fails {
			s.answer = question.Answer{Verdict: question.Proved, Account: "z3 showed that each item can be taken within " + activeTicks(patience)}
			return nil
		}
		s.answer.Account = "z3 found no proof that each item can be taken in up to " + activeTicks(patience)
	}
}
