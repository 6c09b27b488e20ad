package vhdlgen

import (
	"fmt"

	"syndevs/internal/ir"
)

// condition returns a bool expression as a VHDL boolean.
func (p printer) condition(e *ir.Expr) term {
	switch {
	case e.IsConst():
		return term{text: fmt.Sprint(e.Range.Lo.Sign() != 0)}
	case e.Op == ir.OpAnd || e.Op == ir.OpOr:
		return infix(p.condition(e.Args[0]), operators[e.Op], p.condition(e.Args[1]))
	case e.Op.IsComparison():
		return p.comparison(e.Op, e.Args[0], e.Args[1])
	case e.Op != ir.OpNot:
		return infix(p.logic(e), "=", term{text: "'1'"})
	case isTest(e.Args[0]):
		return prefix("not ", p.condition(e.Args[0]))
	}
	return infix(p.logic(e.Args[0]), "=", term{text: "'0'"})
}

// isTest reports whether e reads better as a boolean than as a std_logic.
func isTest(e *ir.Expr) bool {
	if e.Op == ir.OpAnd || e.Op == ir.OpOr || e.Op == ir.OpNot {
		return isTest(e.Args[0]) || isTest(e.Args[len(e.Args)-1])
	}
	return e.Op.IsComparison()
}

// logic returns a bool expression as a std_logic.
func (p printer) logic(e *ir.Expr) term {
	switch {
	case e.IsConst():
		return term{text: "std_logic'(" + logicShape.literal(e.Range.Lo) + ")"}
	case e.Op <= ir.OpLet:
		return p.leaf(e).term
	case isTest(e):
		return p.helper("to_logic", p.condition(e).text)
	case e.Op == ir.OpConvert:
		return p.logic(e.Args[0])
	case e.Op == ir.OpNot:
		return prefix("not ", p.logic(e.Args[0]))
	case e.Op == ir.OpChoose:
		return p.helper("choose", p.condition(e.Args[0]).text, p.value(e.Args[1], logicShape), p.value(e.Args[2], logicShape))
	case e.Op == ir.OpBit:
		return p.bit(p.exact(e.Args[0]), e.Args[1])
	}
	return infix(p.logic(e.Args[0]), operators[e.Op], p.logic(e.Args[1]))
}

func (p printer) bit(v vector, index *ir.Expr) term {
	if index.IsConst() && v.isName && index.Range.Lo.Clamp(0, v.bits) < v.bits && !index.Signed() {
		return call(v.text, p.count(index))
	}
	return p.helper("bit_at", v.text, p.count(index))
}

var mirrored = map[ir.Op]ir.Op{ir.OpEq: ir.OpEq, ir.OpNe: ir.OpNe, ir.OpLt: ir.OpGt, ir.OpLe: ir.OpGe, ir.OpGt: ir.OpLt, ir.OpGe: ir.OpLe}

func (p printer) comparison(op ir.Op, a, b *ir.Expr) term {
	if a.IsConst() {
		op, a, b = mirrored[op], b, a
	}
	if a.Kind == ir.KindBool {
		return infix(p.logic(a), operators[op], p.logic(b))
	}
	left := p.exact(a)
	if !b.IsConst() {
		right := p.exact(b)
		both := common(left.shape, right.shape)
		return infix(p.convert(left, both).term, operators[op], p.convert(right, both).term)
	}
	op, b = asEquality(op, a, b)
	both := common(left.shape, rangeShape(b.Range))
	return infix(p.convert(left, both).term, operators[op], p.beside(b, both))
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
