package check

import (
	"math"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// effort counts the ranges that one analysis has computed, and those of them inside a branch of an expression.
type effort struct{ steps, inBranches int }

// Past these counts the analysis stops learning from conditions: first only from
// those inside a branch. Lets that branch on each other, as the steps of a CRC
// do, would otherwise double the work with every line.
const (
	mostInBranches = 20_000
	mostSteps      = 2_000_000
)

// ranger computes the ranges of expressions.
type ranger struct {
	*checker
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

func (g *ranger) isSpent() bool {
	return g.spent.steps > mostSteps || g.nesting > 0 && g.spent.inBranches > mostInBranches
}

// enterBranch returns the function that leaves it.
func (g *ranger) enterBranch() func() {
	g.nesting++
	return func() { g.nesting-- }
}

// world is what is known at one point of a rule. It never changes; learning
// more makes a new one. A nil world is one that cannot happen.
type world struct {
	vars   *varRanges
	facts  *fact // about all but variables
	ranges map[key]interval.Range
	splits map[key][2]*world
	truths map[key]interval.Range // see rangeAtJoin
	// outer is the world around an "if" that this is a branch of, or nil. The two know the same of each expression
	// whose key is below firstAffected, since the key of an expression is above those of all that it depends on.
	outer         *world
	firstAffected key
}

// branchOf notes that w, which may be nil, has come from outer by learning more.
// So a chain of lets that branch on each other is not worked out anew in every branch.
func (w *world) branchOf(outer *world) {
	if w == nil || w == outer || w.outer != nil || w.vars != outer.vars {
		return
	}
	w.outer, w.firstAffected = outer, math.MaxInt
	for f := w.facts; f.length() > outer.facts.length(); f = f.next {
		w.firstAffected = min(w.firstAffected, f.key)
	}
}

// inherits reports whether w knows no more of n than its outer world.
func (w *world) inherits(n *node) bool { return n.key < w.firstAffected }

// with returns the world in which the expression with a key lies in holds. n is nil if only the key has a meaning.
func (w *world) with(k key, n *node, holds interval.Range) *world {
	if n != nil && n.op == ir.OpVar {
		return w.withVar(n.index, holds)
	}
	return &world{vars: w.vars, facts: &fact{key: k, node: n, holds: holds, next: w.facts, depth: w.facts.length() + 1}}
}

func (w *world) withVar(variable int, holds interval.Range) *world {
	return &world{vars: w.vars.with(variable, holds), facts: w.facts}
}

func (g *ranger) known(w *world, k key) (interval.Range, bool) {
	if f := w.facts.find(k); f != nil {
		return f.holds, true
	}
	holds, ok := g.given[k]
	return holds, ok
}

// rangeOf returns the values that n has if it does not fault. It is never empty.
func (g *ranger) rangeOf(w *world, n *node) interval.Range {
	if n = n.body(); n.op == ir.OpConst {
		return interval.Point(n.value)
	}
	if r, done := w.ranges[n.key]; done {
		return r
	}
	if g.spent.steps++; g.nesting > 0 {
		g.spent.inBranches++
	}
	// An inherited range counts as effort too, or nothing would end the making of new branches.
	source := w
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
	w.remember(n, r)
	return r
}

func (w *world) remember(n *node, r interval.Range) {
	if w.ranges == nil {
		w.ranges = map[key]interval.Range{}
	}
	w.ranges[n.key] = r
}

func (g *ranger) compute(w *world, n *node) interval.Range {
	switch n.op {
	case ir.OpParam:
		return g.params[n.index]
	case ir.OpVar, ir.OpElement:
		return w.vars.at(n.index)
	case ir.OpInput:
		values := g.inputs[n.index].Type.Range
		if g.rangeOf(w, g.presence(n.index, n.span)).Eq(interval.False) {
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
		yes, no := g.split(w, n.args[0])
		yes.branchOf(w)
		no.branchOf(w)
		return g.either(w, n, yes, n.args[1], no, n.args[2])
	case ir.OpAnd:
		yes, no := g.split(w, n.args[0])
		return g.either(w, n, yes, n.args[1], no, &node{op: ir.OpConst})
	case ir.OpOr:
		yes, no := g.split(w, n.args[0])
		return g.either(w, n, yes, &node{op: ir.OpConst, value: interval.True.Lo}, no, n.args[1])
	case ir.OpEq, ir.OpNe, ir.OpLt, ir.OpLe, ir.OpGt, ir.OpGe:
		return compare(n.op, g.gap(w, n), g.areUnequal(w, n))
	case opDraw:
		return g.streams[n.index].Values
	case opCast:
		return g.rangeOf(w, n.args[0]).Wrap(n.index, n.signed)
	default:
		a, b := g.rangeOf(w, n.args[0]), g.rangeOf(w, n.args[len(n.args)-1])
		return n.op.Range(a, b)
	}
}

// either returns the union over the branches that can be taken.
func (g *ranger) either(w *world, n *node, yes *world, a *node, no *world, b *node) interval.Range {
	defer g.enterBranch()()
	r := interval.Empty
	if yes != nil {
		r = g.rangeOf(yes, a)
	}
	if no != nil {
		r = r.Union(g.rangeOf(no, b))
	}
	if r.IsEmpty() { // w cannot happen either, so any answer is right
		return g.rangeOf(w, n.args[1])
	}
	return r
}

func (g *ranger) gap(w *world, comparison *node) interval.Range {
	if comparison.args[0].key == comparison.args[1].key {
		return interval.False
	}
	return g.rangeOf(w, comparison.relation.gap)
}

func (g *ranger) areUnequal(w *world, comparison *node) bool {
	_, unequal := g.known(w, comparison.relation.same)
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
