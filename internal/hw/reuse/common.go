package reuse

import (
	"slices"

	"syndevs/internal/hw/rtl"
)

// Common works out once what stands in several places, into a variable before the first of them.
//
// It is sound since equal values are equal functions of the process's signals, and an expression has a value for any
// operands. The variable is made of what each place was made of, so no new path arises.
func Common(m *rtl.Module) { eachDataflow(m, 2, common) }

// hoisted is a value that gets a variable, and the occurrences that then read that.
type hoisted struct {
	value       *value
	occurrences []*occurrence
}

func common(d *dataflow, e *edits) {
	// The users of a value are younger, and come first here: what is inside a replaced expression no longer counts.
	isGone := map[*occurrence]bool{}
	var all []hoisted
	for _, v := range slices.Backward(d.values) {
		var left []*occurrence
		isWorth := len(v.occurrences) > 1 && !v.isPinned && len(v.paths) > 0 && isWorthAName(v)
		for _, o := range v.occurrences {
			switch {
			case isGone[o.parent]:
				isGone[o] = true
			case isWorth && o.held != nil:
				isGone[o] = true
				e.replace(o.use, o.node, o.held)
			default:
				left = append(left, o)
			}
		}
		if !isWorth || !standApart(left) || (&expresser{dataflow: d, position: left[0].position}).express(v) == nil {
			continue
		}
		for _, o := range left[1:] {
			isGone[o] = true
		}
		all = append(all, hoisted{v, left})
	}

	slices.Reverse(all)
	slices.SortStableFunc(all, func(a, b hoisted) int { return a.occurrences[0].position - b.occurrences[0].position })
	known := map[*value]*rtl.Expr{}
	for _, h := range all {
		first := h.occurrences[0]
		x := &expresser{dataflow: d, position: first.position, known: known}
		expression := x.express(h.value)
		known[h.value] = e.speculative(nameFor(h.value, first), h.value.typ)
		e.insert(first.position, known[h.value].Set(expression))
		for _, o := range h.occurrences {
			e.replace(o.use, o.node, known[h.value])
		}
	}
}

// standApart reports whether some occurrences are more than one place in the text, as the calls of a procedure are not.
func standApart(occurrences []*occurrence) bool {
	return slices.ContainsFunc(occurrences, func(o *occurrence) bool {
		return o.slot != occurrences[0].slot || o.use == occurrences[0].use && o != occurrences[0]
	})
}

// leastOperators is the size from which plain logic is not written twice.
const leastOperators = 4

// isWorthAName leaves short expressions and the tests of rules in place. They read better there, and every tool merges them.
func isWorthAName(v *value) bool {
	isTest := v.typ == rtl.Bit && !v.is(rtl.OpCall) && !v.is(rtl.OpElement) && !v.is(rtl.OpXor)
	if isTest || v.is(rtl.OpAggregate) || v.typ.Kind == rtl.KindEnum {
		return false
	}
	return operators(v.occurrences[0].node, leastOperators) >= leastOperators
}

// operators counts those of e that are logic, up to a limit. Arithmetic on more than one variable reaches that alone.
func operators(e *rtl.Expr, limit int) int {
	n := 0
	switch e.Op {
	case rtl.OpMul, rtl.OpQuo, rtl.OpRem, rtl.OpCall:
		return limit
	case rtl.OpShl, rtl.OpShr, rtl.OpElement:
		if !e.Args[1].IsConst() {
			return limit
		}
	case rtl.OpAdd, rtl.OpSub, rtl.OpMin, rtl.OpMax:
		if !e.Args[0].IsConst() && !e.Args[1].IsConst() {
			return limit
		}
		n++
	case rtl.OpAnd, rtl.OpOr, rtl.OpXor, rtl.OpNeg, rtl.OpAbs, rtl.OpMux:
		n++
	}
	for _, arg := range e.Args {
		if n < limit {
			n += operators(arg, limit-n)
		}
	}
	return n
}

var nouns = map[rtl.Op]string{
	rtl.OpAdd: "sum", rtl.OpSub: "difference", rtl.OpMul: "product", rtl.OpQuo: "quotient", rtl.OpRem: "remainder",
	rtl.OpShl: "shifted", rtl.OpShr: "shifted", rtl.OpMin: "least", rtl.OpMax: "greatest", rtl.OpMux: "choice",
}

// nameFor calls a value after what it is stored in, or else after its operator.
func nameFor(v *value, o *occurrence) string {
	switch {
	case o.parent != nil || o.assign == nil || o.isTarget:
		return nounFor(v)
	case o.assign.Target.Root().IsSpeculative:
		return nameOf(o.assign.Target)
	}
	return "new_" + nameOf(o.assign.Target)
}

func nounFor(v *value) string {
	for v.isConversion() {
		v = v.args[0]
	}
	switch {
	case v.is(rtl.OpCall):
		return v.shape.Function.Name + "_result"
	case v.is(rtl.OpElement):
		return nameOf(v.shape) + "_element"
	case v.shape != nil && nouns[v.shape.Op] != "":
		return nouns[v.shape.Op]
	}
	return "term"
}
