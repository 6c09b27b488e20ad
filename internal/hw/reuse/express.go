package reuse

import (
	"slices"

	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// mostRebuilt is the number of operators that an expresser writes for one value.
const mostRebuilt = 1000

// expresser writes values as expressions for a position. Each is the whole function that the value is, on any path.
type expresser struct {
	*dataflow
	position int
	// needed is when the expression must be right, if the pass lets values go wrong where they do not matter. Otherwise it is never.
	needed bdd.Formula
	// known has the new variables that it may read, and may be nil.
	known map[*value]*rtl.Expr

	// What it has read, and the operators that it has written anew.
	nets          []*net
	readsComputed bool
	rebuilt       []*value
}

// express returns nil if the value cannot be had at the position.
func (x *expresser) express(v *value) *rtl.Expr {
	before := *x
	e := x.find(v, len(x.rebuilt)+mostRebuilt)
	if e == nil {
		*x = before
	}
	return e
}

func (x *expresser) find(v *value, limit int) *rtl.Expr {
	if v.isConst() {
		return v.shape
	}
	if e := x.known[v]; e != nil {
		return e
	}
	for _, c := range v.holders {
		isPlain := v.is(rtl.OpSignal) || v.register() != nil
		if held := c.at(x.position); held.value == v && (isPlain || x.Implies(x.needed, x.whenNeeded(v))) {
			x.nets, x.readsComputed = append(x.nets, held.net), x.readsComputed || !isPlain
			return c.place
		}
	}
	if v.shape == nil || len(x.rebuilt) >= limit {
		return nil
	}
	if v.is(rtl.OpSignal) {
		x.nets = append(x.nets, x.netOf(v.shape.Signal))
	}
	x.rebuilt = append(x.rebuilt, v)
	args := make([]*rtl.Expr, len(v.args))
	for i, arg := range v.args {
		if args[i] = x.find(arg, limit); args[i] == nil {
			return nil
		}
	}
	return rebuild(v.shape, args)
}

// rebuild returns a node on other operands, or nil if it needs a place and has none.
func rebuild(shape *rtl.Expr, args []*rtl.Expr) *rtl.Expr {
	switch shape.Op {
	case rtl.OpSlice:
		if shape.Type == rtl.Bit {
			return args[0].Bit(shape.Low)
		}
		return args[0].Slice(shape.Low+shape.Type.Bits-1, shape.Low)
	case rtl.OpElement, rtl.OpField:
		isOutside := shape.Op == rtl.OpElement && args[1].IsConst() && args[1].Value.Word() >= uint64(args[0].Type.Len)
		if args[0].Root() == nil || isOutside {
			return nil
		}
	}
	return rtl.Fold(withArgs(shape, args...))
}

// literal is a test with its outcome.
type literal struct {
	test  *value
	holds bool
}

// The number of earlier branches of one If that a selector looks at, and that of all its literals.
const (
	mostSiblings = 16
	mostLiterals = 48
)

// literals returns some that hold on a path, the innermost first.
func (p *path) literals() []literal {
	var found []literal
	var add func(test *value, holds bool)
	add = func(test *value, holds bool) {
		switch {
		case len(found) >= mostLiterals:
		case test.is(rtl.OpNot):
			add(test.args[0], !holds)
		case test.is(rtl.OpAnd) && holds, test.is(rtl.OpOr) && !holds:
			add(test.args[1], holds)
			add(test.args[0], holds)
		default:
			found = append(found, literal{test, holds})
		}
	}
	for ; p.test != nil; p = p.outer {
		for sibling, n := p, 0; sibling != p.outer && n < mostSiblings; sibling, n = sibling.parent, n+1 {
			add(sibling.test, sibling.holds)
		}
	}
	return found
}

// selector returns a test that holds on some paths and fails while a formula holds, and the time at which it is settled.
// It is free elsewhere, so it has as few of the paths' own tests as will do. It is nil if the position knows too few of them.
func (x *expresser) selector(paths []*path, against bdd.Formula) (test *rtl.Expr, arrival int) {
	test, covered := rtl.False, bdd.Never
	for _, p := range paths {
		if x.Implies(p.when, covered) {
			continue
		}
		literals, suffice := x.fewest(p.literals(), against)
		if !suffice {
			return nil, 0
		}
		all := rtl.True
		for _, l := range slices.Backward(literals) {
			e := x.express(l.test)
			if !l.holds {
				e = e.Not()
			}
			all, arrival = all.And(e), max(arrival, l.test.arrival)
		}
		test, covered = test.Or(all), x.Or(covered, x.conjunction(literals))
	}
	return test, arrival
}

// fewest picks literals that together exclude a formula. It prefers those that are settled early.
func (x *expresser) fewest(literals []literal, against bdd.Formula) (picked []literal, suffice bool) {
	slices.SortStableFunc(literals, func(a, b literal) int { return a.test.arrival/lateTest - b.test.arrival/lateTest })
	left := against
	for _, l := range literals {
		trial := *x
		if narrowed := x.And(left, x.outcome(l.test, l.holds)); narrowed != left && trial.express(l.test) != nil {
			picked, left = append(picked, l), narrowed
		}
	}
	for i := len(picked) - 1; i >= 0 && left == bdd.Never; i-- {
		if others := slices.Delete(slices.Clone(picked), i, i+1); x.Excludes(x.conjunction(others), against) {
			picked = others
		}
	}
	return picked, left == bdd.Never
}

func (x *expresser) conjunction(literals []literal) bdd.Formula {
	all := bdd.Always
	for _, l := range literals {
		all = x.And(all, x.outcome(l.test, l.holds))
	}
	return all
}
