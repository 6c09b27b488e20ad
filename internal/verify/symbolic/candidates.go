package symbolic

import (
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/verify/smt"
	"syndevs/internal/verify/stream"
)

// mostBalanced is how many variables are held against each other for a sum or difference that never changes.
const mostBalanced = 12

// candidates returns candidate invariants, in an order that is the same for all states.
func (s *system) candidates(st state) []*smt.Term {
	var candidates []*smt.Term
	if len(st.networks) > 1 {
		candidates = s.agreements(st.networks[0], st.networks[1])
	}
	var now, first []value
	for _, n := range st.networks {
		candidates = append(candidates, n.balances()...)
		for _, l := range n.leaves {
			candidates = append(candidates, l.unchangedTimeouts()...)
			for i, v := range l.Vars {
				if l.changes[i] && l.kept[i] && v.Size == 0 && v.Type.Kind == ir.KindInt && len(now) < mostBalanced {
					now, first = append(now, l.vars[i][0]), append(first, s.integer(l.first(i, 0)))
				}
			}
		}
	}
	for i, a := range now {
		for j, b := range now[:i] {
			// A difference may wrap, as that of two counters does.
			narrow := common(a.bitType(), b.bitType())
			wide := bitType{narrow.bits + 1, narrow.signed}
			candidates = append(candidates,
				s.equal(s.apply("bvadd", wide, a, b), s.apply("bvadd", wide, first[i], first[j])),
				s.equal(s.apply("bvsub", narrow, a, b), s.apply("bvsub", narrow, first[i], first[j])))
		}
	}
	return candidates
}

// unchangedTimeouts guesses that the variables which a timer was started from have not changed since.
func (l leaf) unchangedTimeouts() []*smt.Term {
	var candidates []*smt.Term
	for i, s := range l.States {
		if len(ir.VarsRead(l.timeouts[i])) == 0 || readsFull(l.timeouts[i]) {
			continue
		}
		timeout, c := l.view(nil).of(l.timeouts[i]), l.clocks[timerOf(s)]
		candidates = append(candidates, l.Implies(l.isActive(s), l.atMost(c.remaining, timeout)))
		if l.isCounted[i] {
			candidates = append(candidates, l.Implies(l.isActive(s), l.equal(l.sum(c.elapsed, c.remaining), timeout)))
		}
	}
	return candidates
}

func readsFull(root *ir.Expr) (reads bool) {
	ir.WalkInlined(func(e *ir.Expr) { reads = reads || e.Op == ir.OpFull }, root)
	return reads
}

// agreements guesses that what a refactoring has left alone is the same in both designs.
func (s *system) agreements(a, b network) []*smt.Term {
	var candidates []*smt.Term
	eachPair(a.leaves, b.leaves, func(x, y leaf) {
		sameTime := func(where *smt.Term, c, d clock) {
			candidates = append(candidates, s.Implies(where, s.equal(c.remaining, d.remaining)), s.Implies(where, s.equal(c.elapsed, d.elapsed)))
		}
		for i := range min(len(x.clocks), len(y.clocks)) {
			sameTime(smt.True, x.clocks[i], y.clocks[i])
		}
		eachPair(x.States, y.States, func(p, q *ir.State) {
			candidates = append(candidates, s.Equal(x.isActive(p), y.isActive(q)))
			if p.Timer != nil || q.Timer != nil { // nesting changes which timer a state has
				sameTime(x.isActive(p), x.clocks[timerOf(p)], y.clocks[timerOf(q)])
			}
		}, func(p *ir.State) any { return p.Name }, func(p *ir.State) any { return p.IsInnermost() })
		eachPair(x.variables(), y.variables(), func(p, q variable) {
			candidates = append(candidates, s.allEqual(p.values, q.values))
		}, func(p variable) any { return p.Name }, func(p variable) any { return [2]int{p.Size, p.Type.Bits()} })
	}, func(l leaf) any { return l.path }, func(l leaf) any { return l.of.Name }, func(leaf) any { return nil })

	isEmpty := func(d delay) bool { return len(d.queue) == 0 }
	eachPair(slices.DeleteFunc(slices.Clone(a.delays), isEmpty), slices.DeleteFunc(slices.Clone(b.delays), isEmpty), func(x, y delay) {
		candidates = append(candidates, s.allEqual(x.values(), y.values()))
	}, func(d delay) any { return d.route.Delay })
	eachPair(a.queues, b.queues, func(x, y queue) {
		candidates = append(candidates, s.equal(x.count, y.count), s.allEqual(x.values(), y.values()))
	}, func(q queue) any { return [2]any{q.Leaf == stream.Environment, q.Ports[0].Name} }, func(queue) any { return nil })
	if len(a.queues) > 0 {
		candidates = append(candidates, s.Equal(a.mustTick, b.mustTick))
	}
	return candidates
}

type variable struct {
	*ir.Var
	values []value
}

// variables returns those that matter and can change.
func (l leaf) variables() []variable {
	var all []variable
	for i, changes := range l.changes {
		if changes && l.kept[i] {
			all = append(all, variable{l.Vars[i], l.vars[i]})
		}
	}
	return all
}

func (f formulas) allEqual(a, b []value) *smt.Term {
	same := smt.Bool(len(a) == len(b))
	for i := range min(len(a), len(b)) {
		same = f.And(same, f.equal(a[i], b[i]))
	}
	return same
}

// eachPair pairs, in their order, those of a and b that agree in the first key; of the rest, those that agree in the next.
func eachPair[T any](a, b []T, visit func(x, y T), keys ...func(T) any) {
	pairedA, pairedB := make([]bool, len(a)), make([]bool, len(b))
	for _, key := range keys {
		free := map[any][]int{}
		for j, y := range b {
			if !pairedB[j] {
				free[key(y)] = append(free[key(y)], j)
			}
		}
		for i, x := range a {
			if twins := free[key(x)]; !pairedA[i] && len(twins) > 0 {
				pairedA[i], pairedB[twins[0]], free[key(x)] = true, true, twins[1:]
				visit(x, b[twins[0]])
			}
		}
	}
}
