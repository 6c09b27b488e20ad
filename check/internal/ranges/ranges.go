// Package ranges finds the values that expressions and variables can have, by abstract interpretation over intervals.
//
// An AbstractState has a range for each variable, and facts that bound other expressions by their keys. An Evaluator
// computes the range of an expression in one. It splits one at a condition, narrowing the operands of comparisons,
// and joins two where paths meet.
//
// A Flow runs a worklist over the states of a machine until nothing grows. It tries the rules of a state in order,
// each knowing that those before it did not match, and passes what they store on to their targets. Widening with
// thresholds makes that end: a range is joined three times, then widened to the constants of the guards, and at last
// to the bounds of its type.
//
// A statechart has a worklist of its own, over its innermost states; see chart.go.
//
// What records, arrays and functions were expanded into is placed first, which keeps the work linear in its size, and
// the elements of its arrays get ranges of their own; see placement.go and elements.go.
//
// All results over-approximate. Past a budget of work, the analysis stops learning from conditions, which keeps it sound.
package ranges

import (
	"math"

	"syndevs/check/internal/typed"
	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// Effort counts the ranges that one analysis has computed, those of them inside a branch of an expression, and those
// for SharpRange.
type Effort struct{ evaluations, inBranches, sharpening int }

// Past these counts the analysis stops learning from conditions: first only from
// those inside a branch. Lets that branch on each other, as the stages of a CRC
// do, would otherwise double the work with every line. Placed nodes cannot, so they get an allowance for each.
const (
	mostInBranches  = 20_000
	mostEvaluations = 2_000_000
	perPlacedNode   = 100
	mostSharpening  = 200_000
)

// Evaluator computes the ranges of expressions.
type Evaluator struct {
	*typed.Builder
	Params     []interval.Range
	Given      map[typed.Key]interval.Range // of expressions over params, where that says more
	Inputs     []*ir.Port
	Generators []*ir.Generator  // by variable
	Classic    bool             // a due state may take input as any other does
	Carried    []interval.Range // by scalar
	Spent      Effort
	nesting    int                          // of the branches being looked at
	unions     map[[2]*VarRanges]*VarRanges // what unite has returned
	levels     placement                    // nil unless the nodes are placed
	learning   int                          // how deep learn and narrow are in nodes that are not at home
	elements   [][]interval.Range           // by variable; nil for one that has a single range
	entries    map[tablePart]interval.Range
}

func (g *Evaluator) isSpent() bool {
	if g.IsPlaced() {
		return g.Spent.evaluations > mostEvaluations+perPlacedNode*len(g.levels) || g.learning > mostLearning
	}
	return g.Spent.evaluations > mostEvaluations || g.nesting > 0 && g.Spent.inBranches > mostInBranches
}

// EnterBranch returns the function that leaves it.
func (g *Evaluator) EnterBranch() func() {
	g.nesting++
	return func() { g.nesting-- }
}

// AbstractState is what is known at one point of a rule. It never changes; learning
// more makes a new one. A nil abstract state is one that cannot happen.
type AbstractState struct {
	Vars   *VarRanges
	facts  *fact // about all but variables
	ranges map[typed.Key]interval.Range
	splits map[typed.Key][2]*AbstractState
	truths map[typed.Key]interval.Range // see rangeAtJoin
	// Outer is the abstract state around an "if" that this is a branch of, or nil. The two know the same of each expression
	// whose key is below firstAffected, since the key of an expression is above those of all that it depends on.
	Outer         *AbstractState
	firstAffected typed.Key
	// Where nodes are placed, these three serve instead.
	scope    *scope
	branches map[branching][2]*AbstractState
	detached *AbstractState
}

// BranchOf notes that env, which may be nil, has come from outer by learning more.
// So a chain of lets that branch on each other is not worked out anew in every branch.
func (env *AbstractState) BranchOf(outer *AbstractState) {
	if env == nil || env == outer || env.Outer != nil || env.scope != nil || env.Vars != outer.Vars {
		return
	}
	env.Outer, env.firstAffected = outer, math.MaxInt
	for f := env.facts; f.length() > outer.facts.length(); f = f.next {
		env.firstAffected = min(env.firstAffected, f.key)
	}
}

// Inherits reports whether env knows no more of n than its outer abstract state.
func (env *AbstractState) Inherits(n *typed.Node) bool { return n.Key < env.firstAffected }

// with returns the abstract state in which the expression with a key lies in holds.
func (env *AbstractState) with(k typed.Key, n *typed.Node, holds interval.Range) *AbstractState {
	if n.Op == ir.OpVar {
		return env.withVar(n.Index, holds)
	}
	return env.withFact(&fact{key: k, node: n, about: n, holds: holds})
}

// withFact returns the abstract state that also knows what f says, which may be a fact of another list.
func (env *AbstractState) withFact(f *fact) *AbstractState {
	added := &fact{key: f.key, node: f.node, about: f.about, holds: f.holds, next: env.facts, depth: env.facts.length() + 1}
	if added.traits = f.about.Traits; env.facts != nil {
		added.traits |= env.facts.traits
	}
	return &AbstractState{Vars: env.Vars, facts: added, scope: env.scope}
}

func (env *AbstractState) withVar(variable int, holds interval.Range) *AbstractState {
	return &AbstractState{Vars: env.Vars.With(variable, holds), facts: env.facts, scope: env.scope}
}

// Knowing returns the abstract state in which a condition without operands has a value. env must be no branch.
func (env *AbstractState) Knowing(condition *typed.Node, truth bool) *AbstractState {
	return env.with(condition.Key, condition, truthRange(truth))
}

func (g *Evaluator) known(env *AbstractState, k typed.Key) (interval.Range, bool) {
	if f := env.facts.find(k); f != nil {
		return f.holds, true
	}
	holds, ok := g.Given[k]
	return holds, ok
}

// RangeOf returns the values that n has if it does not fault. It is never empty.
func (g *Evaluator) RangeOf(env *AbstractState, n *typed.Node) interval.Range {
	if n = n.Outcome(); n.Op == ir.OpConst {
		return interval.Point(n.Value)
	}
	if r, done := env.ranges[n.Key]; done {
		return r
	}
	if g.Spent.evaluations++; g.nesting > 0 {
		g.Spent.inBranches++
	}
	if home := g.Home(env, n); home != env {
		r := g.refined(env, home, n)
		env.remember(n, r)
		return r
	}
	// An inherited range counts as effort too, or nothing would end the making of new branches.
	source := env
	for source.Inherits(n) {
		source = source.Outer
	}
	r, done := source.ranges[n.Key]
	if !done {
		r = g.compute(source, n)
		if holds, ok := g.known(source, n.Key); ok && !r.Intersect(holds).IsEmpty() {
			r = r.Intersect(holds)
		}
		source.remember(n, r)
	}
	env.remember(n, r)
	return r
}

func (env *AbstractState) remember(n *typed.Node, r interval.Range) {
	if env.ranges == nil {
		env.ranges = map[typed.Key]interval.Range{}
	}
	env.ranges[n.Key] = r
}

func (g *Evaluator) compute(env *AbstractState, n *typed.Node) interval.Range {
	switch n.Op {
	case ir.OpParam:
		return g.Params[n.Index]
	case ir.OpVar:
		return env.Vars.At(n.Index)
	case ir.OpElement:
		return g.elementRange(env, n)
	case ir.OpInput:
		values := g.Inputs[n.Index].Type.Range
		if g.RangeOf(env, g.PresenceOf(n)).Eq(interval.False) {
			return interval.Point(values.NearestZero())
		}
		return values
	case ir.OpPresent, ir.OpFull:
		return interval.Bool
	case ir.OpElapsed, ir.OpRemaining:
		return interval.OfWidth(ir.MaxBits, false)
	case ir.OpCarried:
		return g.Carried[n.Index]
	case ir.OpChoose:
		yes, no := g.Branches(env, n)
		yes.BranchOf(env)
		no.BranchOf(env)
		return g.either(env, n, yes, n.Args[1], no, n.Args[2])
	case ir.OpAnd:
		yes, no := g.Branches(env, n)
		return g.either(env, n, yes, n.Args[1], no, &typed.Node{Op: ir.OpConst})
	case ir.OpOr:
		yes, no := g.Branches(env, n)
		return g.either(env, n, yes, &typed.Node{Op: ir.OpConst, Value: interval.True.Lo}, no, n.Args[1])
	case ir.OpEq, ir.OpNe, ir.OpLt, ir.OpLe, ir.OpGt, ir.OpGe:
		return compare(n.Op, g.gap(env, n), g.areUnequal(env, n))
	case typed.OpDraw:
		return g.Generators[n.Index].Values
	case typed.OpScratch, ir.OpLocal, ir.OpCall: // the last two as package functions makes them
		return n.Bound.Allowed
	case ir.OpSelect:
		r := interval.Empty
		for _, choice := range reachable(n, g.RangeOf(env, n.Args[0])) {
			r = r.Union(g.RangeOf(env, choice))
		}
		return r
	default:
		return g.apply(n, g.RangeOf(env, n.Args[0]), g.RangeOf(env, n.Args[len(n.Args)-1]))
	}
}

// apply returns the results of a node that evaluates its one or two operands, and is no comparison.
func (g *Evaluator) apply(n *typed.Node, first, last interval.Range) interval.Range {
	switch n.Op {
	case typed.OpCast:
		return first.Wrap(n.Index, n.Signed)
	case typed.OpChecked:
		return ir.Type{Range: n.Bound.Allowed}.Stored(first)
	case ir.OpLookup:
		return g.Entries(n.Table, first)
	default:
		return n.Op.Range(first, last)
	}
}

// PresenceOf returns whether the input that a node reads has an event.
func (g *Evaluator) PresenceOf(input *typed.Node) *typed.Node {
	return g.Presence(ir.Lead(g.Inputs, input.Index), input.Span)
}

// either returns the union over the branches that can be taken.
func (g *Evaluator) either(env *AbstractState, n *typed.Node, yes *AbstractState, a *typed.Node, no *AbstractState, b *typed.Node) interval.Range {
	defer g.EnterBranch()()
	r := interval.Empty
	if yes != nil {
		r = g.RangeOf(yes, a)
	}
	if no != nil {
		r = r.Union(g.RangeOf(no, b))
	}
	if r.IsEmpty() { // w cannot happen either, so any answer is right
		return g.RangeOf(env, n.Args[1])
	}
	return r
}

func (g *Evaluator) gap(env *AbstractState, comparison *typed.Node) interval.Range {
	if comparison.Args[0].Outcome().Key == comparison.Args[1].Outcome().Key {
		return interval.False
	}
	return g.RangeOf(env, comparison.Relation.Gap)
}

func (g *Evaluator) areUnequal(env *AbstractState, comparison *typed.Node) bool {
	_, unequal := g.known(env, comparison.Relation.Same)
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
