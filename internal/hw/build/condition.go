package build

import (
	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// Condition returns a bool expression as a Bit.
func (l Lowering) Condition(e *ir.Expr) *rtl.Expr {
	switch {
	case e.IsConst():
		return rtl.Const(rtl.Bit, e.Range.Lo)
	case l.isShared(e):
		return l.shared(e)
	case isStored(e):
		return l.stored(e)
	case e.Op == ir.OpSelect:
		return l.selection(e, rtl.Bit)
	case e.Op.IsComparison():
		return l.comparison(e.Op, e.Args[0], e.Args[1])
	case e.Op == ir.OpConvert:
		return l.Condition(e.Args[0])
	case e.Op == ir.OpNot:
		return l.Condition(e.Args[0]).Not()
	case e.Op == ir.OpChoose:
		return rtl.Mux(l.Condition(e.Args[0]), l.Condition(e.Args[1]), l.Condition(e.Args[2]))
	case e.Op == ir.OpBit:
		return bitAt(l.exact(e.Args[0]), l.count(e.Args[1]))
	}
	return binary(e.Op, l.Condition(e.Args[0]), l.Condition(e.Args[1]))
}

// bitAt returns a bit of a number that is thought of as extended without end.
func bitAt(value, index *rtl.Expr) *rtl.Expr {
	if !index.IsConst() {
		if index.Type == rtl.Integer && value.IsFixedPlace() && index.Bounds().Hi.Less(num.Of(int64(value.Type.Bits))) {
			return value.At(index)
		}
		return value.Shr(index).Convert(rtl.Bit)
	}
	switch at := index.Value.Clamp(0, value.Type.Bits); {
	case at < value.Type.Bits:
		return value.Bit(at)
	case value.Type.IsSigned():
		return value.Top()
	}
	return rtl.False
}

var mirrored = map[ir.Op]ir.Op{ir.OpEq: ir.OpEq, ir.OpNe: ir.OpNe, ir.OpLt: ir.OpGt, ir.OpLe: ir.OpGe, ir.OpGt: ir.OpLt, ir.OpGe: ir.OpLe}

func (l Lowering) comparison(op ir.Op, a, b *ir.Expr) *rtl.Expr {
	if a.IsConst() {
		op, a, b = mirrored[op], b, a
	}
	if a.Kind == ir.KindBool {
		return binary(op, l.Condition(a), l.Condition(b))
	}
	if left := l.integer(a); left != nil {
		if right := l.integerOrConstant(b); right != nil {
			return binary(op, left, right)
		}
	}
	if b.IsConst() {
		op, b = asEquality(op, a, b)
	}
	left, right := l.exact(a), l.exact(b)
	both := common(left.Type, right.Type)
	left, right = left.Convert(both), right.Convert(both)
	if (op == ir.OpEq || op == ir.OpNe) && b.IsConst() && isToldByOnes(a, b.Range.Lo) {
		left = left.And(right)
	}
	return binary(op, left, right)
}

// isToldByOnes reports whether a equals a limit as soon as it has all the bits that are set in that, and whether that
// spares any. A number with those bits is at least the limit, so this holds if a never exceeds it.
func isToldByOnes(a *ir.Expr, limit num.Int) bool {
	hasZeros := limit.And(limit.Plus(1)).Sign() != 0
	return a.Kind == ir.KindInt && !a.Signed() && a.Range.Hi.Eq(limit) && hasZeros
}

// asEquality rewrites a comparison at the edge of a's range, since = needs no carry chain.
func asEquality(op ir.Op, a, limit *ir.Expr) (ir.Op, *ir.Expr) {
	lo, hi, at := a.Range.Lo, a.Range.Hi, limit.Range.Lo
	switch {
	case op == ir.OpLt && at.Eq(hi), op == ir.OpGt && at.Eq(lo):
		return ir.OpNe, limit
	case op == ir.OpGe && at.Eq(hi), op == ir.OpLe && at.Eq(lo):
		return ir.OpEq, limit
	case op == ir.OpLt && at.Eq(lo.Plus(1)):
		return ir.OpEq, ir.Int(lo)
	case op == ir.OpGe && at.Eq(lo.Plus(1)):
		return ir.OpNe, ir.Int(lo)
	case op == ir.OpGt && at.Eq(hi.Plus(-1)):
		return ir.OpEq, ir.Int(hi)
	case op == ir.OpLe && at.Eq(hi.Plus(-1)):
		return ir.OpNe, ir.Int(hi)
	}
	return op, limit
}
