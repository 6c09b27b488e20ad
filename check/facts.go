package check

import (
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// split returns the abstract states in which a condition is true and false.
func (g *evaluator) split(env *abstractState, condition *node) (yes, no *abstractState) {
	if both, done := env.splits[condition.key]; done {
		return both[0], both[1]
	}
	switch truth := g.rangeOf(env, condition); {
	case truth.Eq(interval.True):
		yes = env
	case truth.Eq(interval.False):
		no = env
	case g.isSpent():
		yes, no = env, env
	default:
		yes, no = g.learn(env, condition.body())
	}
	if env.splits == nil {
		env.splits = map[key][2]*abstractState{}
	}
	env.splits[condition.key] = [2]*abstractState{yes, no}
	return yes, no
}

// splitIf is split for an abstract state or a condition that may be nil.
func (g *evaluator) splitIf(env *abstractState, condition *node) (yes, no *abstractState) {
	if env == nil || condition == nil {
		return env, nil
	}
	return g.split(env, condition)
}

func (g *evaluator) learn(env *abstractState, n *node) (yes, no *abstractState) {
	switch {
	case n.op == ir.OpNot:
		no, yes = g.split(env, n.args[0])
		return yes, no
	case n.op == ir.OpAnd:
		first, notFirst := g.split(env, n.args[0])
		yes, no = g.splitIf(first, n.args[1])
		no = g.join(notFirst, no)
	case n.op == ir.OpOr:
		first, notFirst := g.split(env, n.args[0])
		yes, no = g.splitIf(notFirst, n.args[1])
		yes = g.join(first, yes)
	case n.op.IsComparison():
		yes, no = g.relate(env, n, true), g.relate(env, n, false)
	default:
		yes, no = env, env
	}
	if yes != nil {
		yes = yes.with(n.key, n, interval.True)
	}
	if no != nil {
		no = no.with(n.key, n, interval.False)
	}
	return yes, no
}

// relate returns the abstract state in which a comparison has the given outcome.
func (g *evaluator) relate(env *abstractState, n *node, outcome bool) *abstractState {
	a, b, gap := n.args[0], n.args[1], g.gap(env, n)
	below, equal, above := n.op.Holds(-1) == outcome, n.op.Holds(0) == outcome, n.op.Holds(1) == outcome
	if !below {
		gap = gap.Intersect(interval.AtLeast(num.Int{}))
	}
	if !above {
		gap = gap.Intersect(interval.AtMost(num.Int{}))
	}
	if !equal || g.areUnequal(env, n) {
		gap = gap.Without(num.Int{})
	}
	if gap.IsEmpty() {
		return nil
	}
	left, right := g.rangeOf(env, a), g.rangeOf(env, b)
	left, right = left.Intersect(right.Add(gap)), right.Intersect(left.Sub(gap))
	if !equal {
		env = env.with(n.relation.same, nil, interval.False)
		if right.IsPoint() {
			left = left.Without(right.Lo)
		} else if left.IsPoint() {
			right = right.Without(left.Lo)
		}
	}
	// Against a constant, the range of the other side says it all.
	if !left.IsPoint() && !right.IsPoint() {
		env = env.with(n.relation.gap.key, n.relation.gap, gap).with(n.relation.back.key, n.relation.back, gap.Neg())
	}
	return g.narrow(g.narrow(env, a, left), b, right)
}

// narrow returns the abstract state in which n lies in r, with what follows for its operands.
func (g *evaluator) narrow(env *abstractState, n *node, r interval.Range) *abstractState {
	if env == nil {
		return nil
	}
	n = n.body()
	before := g.rangeOf(env, n)
	switch r = r.Intersect(before); {
	case r.IsEmpty():
		return nil
	case r.Eq(before):
		return env
	case g.isSpent():
		return env.with(n.key, n, r)
	}
	operand := func(i int) interval.Range { return g.rangeOf(env, n.args[i]) }
	next := env.with(n.key, n, r)
	switch {
	case n.op == ir.OpAdd:
		return g.narrow(g.narrow(next, n.args[0], r.Sub(operand(1))), n.args[1], r.Sub(operand(0)))
	case n.op == ir.OpSub:
		return g.narrow(g.narrow(next, n.args[0], r.Add(operand(1))), n.args[1], operand(0).Sub(r))
	case n.op == ir.OpNeg:
		return g.narrow(next, n.args[0], r.Neg())
	case n.op == ir.OpAbs:
		return g.narrow(next, n.args[0], r.Union(r.Neg()))
	case n.op == opCast && operand(0).Within(interval.OfWidth(n.index, n.signed)):
		return g.narrow(next, n.args[0], r)
	}
	return next
}

// join returns what is known if either abstract state may be the real one.
func (g *evaluator) join(a, b *abstractState) *abstractState {
	switch {
	case a == nil || a == b:
		return b
	case b == nil:
		return a
	}
	shared := sharedTail(a.facts, b.facts)
	joined := &abstractState{vars: g.unite(a.vars, b.vars), facts: shared}
	done := map[key]bool{}
	for _, side := range []*abstractState{a, b} {
		for f := side.facts; f != shared; f = f.next {
			if !done[f.key] {
				done[f.key] = true
				joined = g.joinFact(joined, f, a, b)
			}
		}
	}
	return joined
}

func (g *evaluator) joinFact(joined *abstractState, f *fact, a, b *abstractState) *abstractState {
	if f.node != nil {
		holds := g.rangeAtJoin(a, f.node).Union(g.rangeAtJoin(b, f.node))
		// A condition that may go either way says nothing, and a rule of many states would collect those of all.
		if f.node.baseType == boolType && holds.Eq(interval.Bool) {
			if _, overrides := g.known(joined, f.key); !overrides {
				return joined
			}
		}
		return joined.with(f.key, f.node, holds)
	}
	_, inA := g.known(a, f.key)
	if _, inB := g.known(b, f.key); inA && inB {
		return joined.with(f.key, nil, f.holds)
	}
	return joined
}

// rangeAtJoin is rangeOf, but judges a long condition by the truth of its terms alone. To learn from each term for the
// next takes a join, and that would ask for the range of each shorter condition: the work would double with every term.
func (g *evaluator) rangeAtJoin(env *abstractState, n *node) interval.Range {
	if n = n.body(); n.terms < manyTerms {
		return g.rangeOf(env, n)
	}
	if truth, ok := g.known(env, n.key); ok && truth.IsPoint() {
		return truth
	}
	truth, done := env.truths[n.key]
	if done {
		return truth
	}
	a, b := g.rangeAtJoin(env, n.args[0]), g.rangeAtJoin(env, n.args[len(n.args)-1])
	switch n.op {
	case ir.OpAnd:
		truth = ir.OpMin.Range(a, b)
	case ir.OpOr:
		truth = ir.OpMax.Range(a, b)
	default:
		truth = interval.True.Sub(a)
	}
	if env.truths == nil {
		env.truths = map[key]interval.Range{}
	}
	env.truths[n.key] = truth
	return truth
}
