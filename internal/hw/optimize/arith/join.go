package arith

import (
	"slices"

	"syndevs/internal/hw/rtl"
)

// mostJoined is the number of statements up to which one is made.
const mostJoined = 256

// Join turns v = a; w = v + b into w = a + b, so that Sum sees all terms of a running sum.
//
// Nothing runs between the two, so a has the same value in the second. And nothing else reads that value of the
// variable v: either w is v, or this is the only place that reads v.
func Join(m *rtl.Module) {
	for _, body := range m.Bodies() {
		readers := map[*rtl.Signal]int{}
		body.Walk(func(s rtl.Stmt) { rtl.WalkReads(s, func(e *rtl.Expr) { readers[e.Signal]++ }) })
		for _, f := range m.Functions {
			readers[f.Result]++ // by the caller
		}
		joinSteps(body, readers)
	}
	for _, f := range m.Functions {
		used := append(f.Body.Reads(), f.Body.Writes()...)
		f.Variables = slices.DeleteFunc(f.Variables, func(v *rtl.Signal) bool { return !slices.Contains(used, v) })
	}
}

func joinSteps(b *rtl.Block, readers map[*rtl.Signal]int) {
	var joined rtl.Block
	var last *rtl.Assign
	steps := 0
	for _, s := range *b {
		for _, inner := range rtl.Blocks(s) {
			joinSteps(inner, readers)
		}
		next, _ := s.(*rtl.Assign)
		if last != nil && next != nil && steps < mostJoined && continues(next, last, readers) {
			last.Target, last.Value = next.Target, substituted(next.Value, last.Target.Signal, last.Value)
			steps++
			continue
		}
		joined, last, steps = append(joined, s), next, 0
	}
	*b = joined
}

// continues reports whether next adds to the sum that last has left in a variable, and is the only use of that.
func continues(next, last *rtl.Assign, readers map[*rtl.Signal]int) bool {
	v := last.Target.Signal
	if v == nil || v.Class != rtl.Variable || last.Kept || next.Kept || last.Value.Op == rtl.OpDontCare || !addsTo(next.Value, v) {
		return false
	}
	if next.Target.Signal == v {
		return true
	}
	terms := termsOf(last.Value)
	return readers[v] == 1 && (len(terms) > 1 || terms[0].factor != nil)
}

// addsTo reports whether e reads v once, to add it to a wide term or to a product with a constant.
func addsTo(e *rtl.Expr, v *rtl.Signal) bool {
	if !e.Type.IsNumber() || reads(e, v) != 1 {
		return false
	}
	terms := termsOf(e)
	isOwn := func(t term) bool { return t.operand.Signal == v && t.factor == nil }
	isOther := func(t term) bool { return t.operand.Signal != v && (t.factor != nil || t.isChained(e.Type)) }
	return slices.ContainsFunc(terms, isOwn) && slices.ContainsFunc(terms, isOther)
}
