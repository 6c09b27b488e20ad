package check

import (
	"math"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// effort counts the ranges that one analysis has computed, and those of them inside a branch of an expression.
type effort struct{ evaluations, inBranches int }

// Past these counts the analysis stops learning from conditions: first only from
// those inside a branch. Lets that branch on each other, as the stages of a CRC
// do, would otherwise double the work with every line.
const (
	mostInBranches  = 20_000
	mostEvaluations = 2_000_000
)

// evaluator computes the ranges of expressions.
type evaluator struct {
	*builder
	params  []interval.Range
	given   map[key]interval.Range // of expressions over params, where that says more
	inputs  []*ir.Port
	streams []*ir.Stream // by variable
	classic bool         // a due state may take input as any other does
	carried interval.Range
	spent   effort
	nesting int                          // of the branches being looked at
	unions  map[[2]*varRanges]*varRanges // what unite has returned
}

func (g *evaluator) isSpent() bool {
	return g.spent.evaluations > mostEvaluations || g.nesting > 0 && g.spent.inBranches > mostInBranches
}

// enterBranch returns the function that leaves it.
func (g *evaluator) enterBranch() func() {
	g.nesting++
	return func() { g.nesting-- }
}

// abstractState is what is known at one point of a rule. It never changes; learning
// more makes a new one. A nil abstract state is one that cannot happen.
type abstractState struct {
	vars   *varRanges
	facts  *fact // about all but variables
	ranges map[key]interval.Range
	splits map[key][2]*abstractState
	truths map[key]interval.Range // see rangeAtJoin
	// outer is the abstract state around an "if" that this is a branch of, or nil. The two know the same of each expression
	// whose key is below firstAffected, since the key of an expression is above those of all that it depends on.
	outer         *abstractState
	firstAffected key
}

// branchOf notes that env, which may be nil, has come from outer by learning more.
// So a chain of lets that branch on each other is not worked out anew in every branch.
func (env *abstractState) branchOf(outer *abstractState) {
	if env == nil || env == outer || env.outer != nil || env.vars != outer.vars {
		return
	}
	env.outer, env.firstAffected = outer, math.MaxInt
	for f := env.facts; f.length() > outer.facts.length(); f = f.next {
		env.firstAffected = min(env.firstAffected, f.key)
	}
}

// inherits reports whether env knows no more of n than its outer abstract state.
func (env *abstractState) inherits(n *node) bool { return n.key < env.firstAffected }

// with returns the abstract state in which the expression with a key lies in holds. n is nil if only the key has a meaning.
func (env *abstractState) with(k key, n *node, holds interval.Range) *abstractState {
	if n != nil && n.op == ir.OpVar {
		return env.withVar(n.index, holds)
	}
	return &abstractState{vars: env.vars, facts: &fact{key: k, node: n, holds: holds, next: env.facts, depth: env.facts.length() + 1}}
}

func (env *abstractState) withVar(variable int, holds interval.Range) *abstractState {
	return &abstractState{vars: env.vars.with(variable, holds), facts: env.facts}
}

func (g *evaluator) known(env *abstractState, k key) (interval.Range, bool) {
	if f := env.facts.find(k); f != nil {
		return f.holds, true
	}
	holds, ok := g.given[k]
	return holds, ok
}

// rangeOf returns the values that n has if it does not fault. It is never empty.
func (g *evaluator) rangeOf(env *abstractState, n *node) interval.Range {
	if n = n.body(); n.op == ir.OpConst {
		return interval.Point(n.value)
	}
	if r, done := env.ranges[n.key]; done {
		return r
	}
	if g.spent.evaluations++; g.nesting > 0 {
		g.spent.inBranches++
	}
	// An inherited range counts as effort too, or nothing would end the making of new branches.
	source := env
	for source.inherits(n) {
		source = source.outer
	}
	r, done := source.ranges[n.key]
	if !done {
		r = g.compute(source, n)
		if holds, ok := g.known(source, n.key); ok && !r.Intersect(holds).IsEmpty() {
			r = r.Intersect(holds)
		}
		source.remember(n, r)
	}
	env.remember(n, r)
	return r
}

func (env *abstractState) remember(n *node, r interval.Range) {
	if env.ranges == nil {
		env.ranges = map[key]interval.Range{}
	}
	env.ranges[n.key] = r
}

func (g *evaluator) compute(env *abstractState, n *node) interval.Range {
	switch n.op {
	case ir.OpParam:
		return g.params[n.index]
	case ir.OpVar, ir.OpElement:
		return env.vars.at(n.index)
	case ir.OpInput:
		values := g.inputs[n.index].Type.Range
		if g.rangeOf(env, g.presence(n.index, n.span)).Eq(interval.False) {
			return interval.Point(values.NearestZero())
		}
		return values
	case ir.OpPresent:
		return interval.Bool
	case ir.OpElapsed, ir.OpRemaining:
		return interval.OfWidth(ir.MaxBits, false)
	case ir.OpCarried:
		return g.carried
	case ir.OpChoose:
		yes, no := g.split(env, n.args[0])
		yes.branchOf(env)
		no.branchOf(env)
		return g.either(env, n, yes, n.args[1], no, n.args[2])
	case ir.OpAnd:
		yes, no := g.split(env, n.args[0])
		return g.either(env, n, yes, n.args[1], no, &node{op: ir.OpConst})
	case ir.OpOr:
		yes, no := g.split(env, n.args[0])
		return g.either(env, n, yes, &node{op: ir.OpConst, value: interval.True.Lo}, no, n.args[1])
	case ir.OpEq, ir.OpNe, ir.OpLt, ir.OpLe, ir.OpGt, ir.OpGe:
		return compare(n.op, g.gap(env, n), g.areUnequal(env, n))
	case opDraw:
		return g.streams[n.index].Values
	case opCast:
		return g.rangeOf(env, n.args[0]).Wrap(n.index, n.signed)
	default:
		a, b := g.rangeOf(env, n.args[0]), g.rangeOf(env, n.args[len(n.args)-1])
		return n.op.Range(a, b)
	}
}

// either returns the union over the branches that can be taken.
func (g *evaluator) either(env *abstractState, n *node, yes *abstractState, a *node, no *abstractState, b *node) interval.Range {
	defer g.enterBranch()()
	r := interval.Empty
	if yes != nil {
		r = g.rangeOf(yes, a)
	}
	if no != nil {
		r = r.Union(g.rangeOf(no, b))
	}
	if r.IsEmpty() { // w cannot happen either, so any answer is right
		return g.rangeOf(env, n.args[1])
	}
	return r
}

func (g *evaluator) gap(env *abstractState, comparison *node) interval.Range {
	if comparison.args[0].key == comparison.args[1].key {
		return interval.False
	}
	return g.rangeOf(env, comparison.relation.gap)
}

func (g *evaluator) areUnequal(env *abstractState, comparison *node) bool {
	_, unequal := g.known(env, comparison.relation.same)
	return unequal
}

// compare returns the truth values of a comparison whose operands differ by gap.
func compare(op ir.Op, gap interval.Range, unequal bool) interval.Range {
	truth := interval.Empty
	for sign, possible := range []bool{gap.Signed(), gap.HasZero() && (!unequal || gap.IsPoint()), gap.Hi.Sign() > 0} {
		if possible {
			truth = truth.Union(truthRange(op.Holds(sign - 1)))
		}
	}
	return truth
}

func truthRange(truth bool) interval.Range {
	if truth {
		return interval.True
	}
	return interval.False
}
