package symbolic

import (
	"context"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/smt"
)

// The most claims of each sort. The work of learning grows with the square of their sum.
const (
	mostStateClaims    = 48
	mostValueClaims    = 48
	mostEqualityClaims = 32
)

// facts says which guesses about a state are right, and which pairs of claims can be true and false together.
//
// It starts with "all are" and "none can", and takes in each state that z3
// finds a step to, until no step leaves it (Flanagan and Leino's Houdini, 2001).
type facts struct {
	*system
	right  []int // of system.guesses
	chosen []int // of system.claims
	// seen[i][j], for j <= i, has bit 2a+b if claim i has been a while claim j was b.
	seen [][]uint8
}

func noFacts(s *system) *facts { return &facts{system: s} }

// learn returns facts that hold after each tick of each run without a violation. next is the step after anywhere.
// Without claims, it is quicker and learns less.
func (s *session) learn(ctx context.Context, anywhere state, known *smt.Term, next *step, withClaims bool) (*facts, error) {
	if err := s.unroll(ctx, 1); err != nil {
		return nil, err
	}
	f := noFacts(s.system)
	for i, guess := range s.guesses(anywhere) {
		if guess != smt.True && guess != smt.False {
			f.right = append(f.right, i)
		}
	}
	var claims []*smt.Term
	if withClaims {
		claims = s.claims(anywhere)
	}
	for i, claim := range claims {
		if claim != smt.True && claim != smt.False && slices.Index(claims, claim) == i {
			f.chosen, f.seen = append(f.chosen, i), append(f.seen, make([]uint8, len(f.chosen)+1))
		}
	}
	for _, st := range []*step{s.run[0], next} {
		for {
			leaves := s.And(st.goesOn, s.Not(f.hold(st.after)))
			if st == next {
				leaves = s.And(leaves, known, f.hold(anywhere))
			}
			truths, found, err := s.solver.Solve(leaves, slices.Concat(f.claimsOf(st.after), f.guessesOf(st.after)))
			if err != nil {
				return nil, err
			} else if !found {
				break
			}
			f.takeIn(truths[:len(f.chosen)], truths[len(f.chosen):])
		}
	}
	return f, nil
}

func (f *facts) takeIn(claims, guesses []uint64) {
	for i, seen := range f.seen {
		for j := range seen {
			seen[j] |= 1 << (2*claims[i] + claims[j])
		}
	}
	right := f.right[:0]
	for nth, i := range f.right {
		if guesses[nth] != 0 {
			right = append(right, i)
		}
	}
	f.right = right
}

func (f *facts) claimsOf(st state) []*smt.Term { return pick(f.claims, st, f.chosen) }

func (f *facts) guessesOf(st state) []*smt.Term { return pick(f.guesses, st, f.right) }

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

func (f *facts) hold(st state) *smt.Term {
	claims, holds := f.claimsOf(st), f.And(f.guessesOf(st)...)
	is := func(i, truth int) *smt.Term { return f.If(claims[i], smt.Bool(truth == 1), smt.Bool(truth == 0)) }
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

// claims returns things that may be true of a state, in an order that is the same for all states.
func (s *system) claims(st state) []*smt.Term {
	var states, tests []*smt.Term
	var holders []holder
	for _, property := range s.Never {
		tests = append(tests, s.watch(property, st, st.networks[0].leaves).comparisons(property.Holds)...)
	}
	for _, pin := range slices.Concat(st.inputs, st.outputs) {
		if pin.Term != nil {
			holders = append(holders, holder{value: pin})
		}
	}
	for design, n := range st.networks {
		for _, l := range n.leaves {
			exprs := ir.CheckExprs(l.Invariants)
			for _, state := range l.States {
				if exprs = append(exprs, n.relevance.RuleExprs(l.index, state)...); state.CanWait() && len(l.States) > 1 {
					states = append(states, l.in[state.Index])
				}
			}
			tests, holders = append(tests, l.view(nil).comparisons(exprs...)...), append(holders, l.holders(design)...)
		}
		for _, d := range n.delays {
			for i, e := range d.queue[:min(len(d.queue), 2)] {
				states, holders = append(states, e.present), append(holders, holder{d.remaining[i], design, true})
				if e.data.Term != nil {
					holders = append(holders, holder{e.data, design, false})
				}
			}
		}
	}
	for _, h := range holders {
		if h.Bits() == 0 {
			states = append(states, h.Term)
		} else if !h.isTimer {
			tests = append(tests, s.isZero(h.value))
		}
	}
	return slices.Concat(states[:min(len(states), mostStateClaims)], tests[:min(len(tests), mostValueClaims)], s.relations(holders))
}

// comparisons returns, for each comparison of variables and constants in exprs, how its two sides lie.
func (ev *evaluator) comparisons(exprs ...*ir.Expr) []*smt.Term {
	var claims []*smt.Term
	transient := map[*ir.Expr]bool{}
	ir.Walk(func(e *ir.Expr) {
		transient[e] = e.IsDraw || e.Op.IsTransient() || slices.ContainsFunc(e.Args, func(arg *ir.Expr) bool { return transient[arg] })
		switch {
		case transient[e] || !e.Op.IsComparison():
		case e.Args[0].Kind == ir.KindInt:
			a, b := ev.of(e.Args[0]), ev.of(e.Args[1])
			claims = append(claims, ev.less(a, b), ev.less(b, a))
		default:
			claims = append(claims, ev.holds(e))
		}
	}, exprs...)
	return claims
}

// holder is a variable, a timer, a pin or a place in a delay.
type holder struct {
	value
	design  int
	isTimer bool
}

// smallArray is the size up to which each element gets claims.
const smallArray = 4

func (l leaf) holders(design int) []holder {
	var holders []holder
	for i, written := range l.Written() {
		for _, element := range l.vars[i] {
			if written && len(l.vars[i]) <= smallArray {
				holders = append(holders, holder{element, design, false})
			}
		}
	}
	if slices.ContainsFunc(l.States, func(s *ir.State) bool { return s.After != nil && num.Of(0).Less(s.Timeout.Hi) }) {
		holders = append(holders, holder{l.remaining, design, true})
	}
	return holders
}

// relations compares holders of one sort: first those of different designs, which an equivalence hangs on.
func (s *system) relations(holders []holder) []*smt.Term {
	var claims []*smt.Term
	for _, across := range []bool{true, false} {
		for i, a := range holders {
			for _, b := range holders[:i] {
				switch {
				case len(claims) >= mostEqualityClaims:
					return claims
				case (a.design != b.design) != across || a.isTimer != b.isTimer || !a.isTimer && a.shape() != b.shape():
				case across || a.Bits() == 0:
					claims = append(claims, s.equal(a.value, b.value))
				default:
					claims = append(claims, s.less(a.value, b.value), s.less(b.value, a.value))
				}
			}
		}
	}
	return claims
}
