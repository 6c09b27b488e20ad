package symbolic

import (
	"context"
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/verify/smt"
)

// The most predicates of each group. The work of learning grows with the square of their sum.
const (
	mostStatePredicates    = 48
	mostValuePredicates    = 48
	mostEqualityPredicates = 32
)

// invariants is an inductive invariant, found by Houdini (Flanagan and Leino, 2001). It has two parts: the candidates
// that have not been refuted, and for each pair of predicates the truth values that they have had together.
//
// It starts as strong as it can be. While z3 finds a step to a state outside it, it is weakened to admit that state.
type invariants struct {
	*system
	right  []int // of system.candidates
	chosen []int // of system.predicates
	// seen[i][j], for j <= i, has bit 2a+b if predicate i has been a while predicate j was b.
	seen [][]uint8
}

func noInvariants(s *system) *invariants { return &invariants{system: s} }

// learn returns invariants that hold after each tick of each run without a violation. next is the step from the
// arbitrary state from. Without predicates, it is quicker and learns less.
func (s *session) learn(ctx context.Context, from state, known *smt.Term, next *step, withPredicates bool) (*invariants, error) {
	if err := s.unroll(ctx, 1); err != nil {
		return nil, err
	}
	f := noInvariants(s.system)
	for i, candidate := range s.candidates(from) {
		if candidate != smt.True && candidate != smt.False {
			f.right = append(f.right, i)
		}
	}
	var predicates []*smt.Term
	if withPredicates {
		predicates = s.predicates(from)
	}
	for i, predicate := range predicates {
		if predicate != smt.True && predicate != smt.False && slices.Index(predicates, predicate) == i {
			f.chosen, f.seen = append(f.chosen, i), append(f.seen, make([]uint8, len(f.chosen)+1))
		}
	}
	for _, st := range []*step{s.run[0], next} {
		for {
			leaves := s.And(st.goesOn, s.Not(f.hold(st.after)))
			if st == next {
				leaves = s.And(leaves, known, f.hold(from))
			}
			truths, found, err := s.solver.Solve(leaves, slices.Concat(f.predicatesOf(st.after), f.candidatesOf(st.after)))
			if err != nil {
				return nil, err
			} else if !found {
				break
			}
			f.weaken(truths[:len(f.chosen)], truths[len(f.chosen):])
		}
	}
	return f, nil
}

func (f *invariants) weaken(predicates, candidates []uint64) {
	for i, seen := range f.seen {
		for j := range seen {
			seen[j] |= 1 << (2*predicates[i] + predicates[j])
		}
	}
	right := f.right[:0]
	for nth, i := range f.right {
		if candidates[nth] != 0 {
			right = append(right, i)
		}
	}
	f.right = right
}

func (f *invariants) predicatesOf(st state) []*smt.Term { return pick(f.predicates, st, f.chosen) }

func (f *invariants) candidatesOf(st state) []*smt.Term { return pick(f.candidates, st, f.right) }

func pick(list func(state) []*smt.Term, st state, places []int) []*smt.Term {
	var picked []*smt.Term
	if len(places) > 0 {
		all := list(st)
		for _, i := range places {
			picked = append(picked, all[i])
		}
	}
	return picked
}

func (f *invariants) hold(st state) *smt.Term {
	predicates, holds := f.predicatesOf(st), f.And(f.candidatesOf(st)...)
	is := func(i, truth int) *smt.Term { return f.If(predicates[i], smt.Bool(truth == 1), smt.Bool(truth == 0)) }
	hasBeen := func(i, truth int) bool { return f.seen[i][i]&(1<<(3*truth)) != 0 }
	for i, seen := range f.seen {
		for a := range 2 {
			if !hasBeen(i, a) {
				holds = f.And(holds, is(i, 1-a))
				continue
			}
			implied := smt.True
			for j := range i {
				for b := range 2 {
					if hasBeen(j, b) && seen[j]&(1<<(2*a+b)) == 0 {
						implied = f.And(implied, is(j, 1-b))
					}
				}
			}
			holds = f.And(holds, f.Implies(is(i, a), implied))
		}
	}
	return holds
}

// predicates returns conditions that may be true in some states and false in others, in an order that is the same for
// all states.
func (s *system) predicates(st state) []*smt.Term {
	var states, tests []*smt.Term
	var stateVariables []stateVariable
	for _, property := range s.Never {
		tests = append(tests, s.watch(property, st, st.networks[0].leaves).comparisons(nil, property.Holds)...)
	}
	for _, pin := range slices.Concat(st.inputs, st.outputs) {
		if pin.Term != nil {
			stateVariables = append(stateVariables, stateVariable{value: pin})
		}
	}
	for design, n := range st.networks {
		for _, l := range n.leaves {
			exprs := ir.CheckExprs(l.Invariants)
			for _, state := range l.States {
				exprs = append(exprs, n.relevance.RuleExprs(l.index, state)...)
				if state.CanWait() && len(l.States) > 1 {
					states = append(states, l.isActive(state))
				}
			}
			l.Program.Walk(func(statement ir.Stmt) { exprs = append(exprs, n.relevance.StmtExprs(l.index, statement)...) })
			tests, stateVariables = append(tests, l.view(nil).comparisons(l.isScratch, exprs...)...), append(stateVariables, l.stateVariables(design)...)
		}
		for _, q := range n.queues {
			states = append(states, q.holds(0), q.isFull(), q.taken)
			for _, column := range q.items {
				if column != nil {
					stateVariables = append(stateVariables, stateVariable{column[0], design, false})
				}
			}
		}
		for link, d := range n.delays {
			for i, e := range d.queue[:min(len(d.queue), 2)] {
				if n.Flat.Links[link].Scalar == 0 {
					states, stateVariables = append(states, e.present), append(stateVariables, stateVariable{d.remaining[i], design, true})
				}
				if e.data.Term != nil {
					stateVariables = append(stateVariables, stateVariable{e.data, design, false})
				}
			}
		}
	}
	for _, h := range stateVariables {
		if h.Bits() == 0 {
			states = append(states, h.Term)
		} else if !h.isTimer {
			tests = append(tests, s.isZero(h.value))
		}
	}
	return slices.Concat(states[:min(len(states), mostStatePredicates)], tests[:min(len(tests), mostValuePredicates)], s.relations(stateVariables))
}

// comparisons returns, for each comparison of variables and constants in exprs, how its two sides lie. It leaves
// out those with a read that isIdle, which may be nil.
func (ev *evaluator) comparisons(isIdle func(*ir.Expr) bool, exprs ...*ir.Expr) []*smt.Term {
	var predicates []*smt.Term
	transient := map[*ir.Expr]bool{}
	ir.WalkInlined(func(e *ir.Expr) {
		transient[e] = e.IsDraw || e.Op.IsTransient() || isIdle != nil && isIdle(e) ||
			slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return transient[arg] })
		switch {
		case transient[e] || !e.Op.IsComparison():
		case e.Args[0].Kind == ir.KindInt:
			a, b := ev.of(e.Args[0]), ev.of(e.Args[1])
			predicates = append(predicates, ev.less(a, b), ev.less(b, a))
		default:
			predicates = append(predicates, ev.holds(e))
		}
	}, exprs...)
	return predicates
}

func (m *machine) isScratch(e *ir.Expr) bool { return e.Op == ir.OpVar && m.Vars[e.Index].Scratch }

// stateVariable is a variable, a timer, a pin or a place in a delay.
type stateVariable struct {
	value
	design  int
	isTimer bool
}

// smallArray is the size up to which each element gets predicates.
const smallArray = 4

func (l leaf) stateVariables(design int) []stateVariable {
	var stateVariables []stateVariable
	for i, changes := range l.changes {
		for _, element := range l.vars[i] {
			if changes && len(l.vars[i]) <= smallArray {
				stateVariables = append(stateVariables, stateVariable{element, design, false})
			}
		}
	}
	for i, t := range l.timers {
		if slices.ContainsFunc(t.timed, (*ir.State).CanWait) {
			stateVariables = append(stateVariables, stateVariable{l.clocks[i].remaining, design, true})
		}
	}
	return stateVariables
}

// relations returns predicates that compare state variables of one type. Pairs across two designs come first, since
// an equivalence depends on those.
func (s *system) relations(stateVariables []stateVariable) []*smt.Term {
	var predicates []*smt.Term
	for _, across := range []bool{true, false} {
		for i, a := range stateVariables {
			for _, b := range stateVariables[:i] {
				switch {
				case len(predicates) >= mostEqualityPredicates:
					return predicates
				case (a.design != b.design) != across || a.isTimer != b.isTimer || !a.isTimer && a.bitType() != b.bitType():
				case across || a.Bits() == 0:
					predicates = append(predicates, s.equal(a.value, b.value))
				default:
					predicates = append(predicates, s.less(a.value, b.value), s.less(b.value, a.value))
				}
			}
		}
	}
	return predicates
}
