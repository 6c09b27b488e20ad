package vhdlgen

import (
	"fmt"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// printer writes expressions. Each is total: it has a value for any bits in
// its operands, since a process also runs on signals that have yet to settle.
type printer struct {
	*unit
	// leaf returns where a variable, input, timer or let is kept, in a shape that holds all its values.
	leaf func(e *ir.Expr) vector
}

// value returns e for the right side of an assignment to something of the given shape.
func (p printer) value(e *ir.Expr, to shape) string {
	switch {
	case e.IsConst():
		return p.stored(e, to)
	case to.isLogic:
		return p.logic(e).text
	}
	return p.as(e, to).text
}

// keepsLowBits reports whether the low bits of a result follow from as many low bits of the values that go in.
func keepsLowBits(op ir.Op) bool {
	switch op {
	case ir.OpConvert, ir.OpNeg, ir.OpInvert, ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpBitAnd, ir.OpBitOr, ir.OpBitXor, ir.OpShl, ir.OpChoose:
		return true
	}
	return false
}

// as returns e cut or extended to a shape.
func (p printer) as(e *ir.Expr, to shape) vector {
	switch {
	case e.IsConst():
		return p.constant(e, to)
	case e.Kind == ir.KindBool:
		return p.convert(vector{term: p.helper("to_vector", p.logic(e).text), shape: unsignedShape(1)}, to)
	case keepsLowBits(e.Op) && (to.bits <= e.Bits() || e.Kind == ir.KindEnum):
		return p.modular(e, to)
	}
	return p.convert(p.exact(e), to)
}

// exact returns e in a shape that holds all its values.
func (p printer) exact(e *ir.Expr) vector {
	own := rangeShape(e.Range)
	switch {
	case e.IsConst() || keepsLowBits(e.Op):
		return p.as(e, own)
	case e.Op <= ir.OpLet:
		return p.leaf(e)
	case e.Wraps:
		return p.convert(p.whole(e), own)
	}
	return p.whole(e)
}

var operators = map[ir.Op]string{
	ir.OpAdd: "+", ir.OpSub: "-", ir.OpBitAnd: "and", ir.OpBitOr: "or", ir.OpBitXor: "xor", ir.OpAnd: "and", ir.OpOr: "or",
	ir.OpQuo: "/", ir.OpRem: "rem", ir.OpEq: "=", ir.OpNe: "/=", ir.OpLt: "<", ir.OpLe: "<=", ir.OpGt: ">", ir.OpGe: ">=",
}

// modular computes only the bits of e that the shape has.
func (p printer) modular(e *ir.Expr, to shape) vector {
	a, b := e.Args[0], e.Args[len(e.Args)-1]
	result := vector{shape: to}
	switch e.Op {
	case ir.OpConvert:
		return p.as(a, to)
	case ir.OpMul:
		return p.convert(p.product(a, b, to), to)
	case ir.OpNeg:
		if result.term = prefix("-", p.as(a, to).term); !to.signed {
			result.term = term{"0 - " + result.text[1:], "-"}
		}
	case ir.OpInvert:
		result.term = prefix("not ", p.as(a, to).term)
	case ir.OpAdd, ir.OpSub:
		result.term = p.sum(e.Op, a, b, to)
	case ir.OpShl:
		result.term = call("shift_left", p.as(a, to).text, p.count(b))
	case ir.OpChoose:
		result.term = p.helper("choose", p.condition(a).text, p.as(e.Args[1], to).text, p.as(b, to).text)
	default:
		result.term = infix(p.as(a, to).term, operators[e.Op], p.as(b, to).term)
	}
	return result
}

func (p printer) sum(op ir.Op, a, b *ir.Expr, to shape) term {
	if b.IsConst() && b.Signed() && (b.Name == "" || !isPlain(b, to)) {
		op, b = ir.OpAdd+ir.OpSub-op, ir.Int(b.Range.Lo.Neg())
	}
	if op == ir.OpSub && to.signed {
		// GHDL 2.0 swaps the operands of an integer less a signed.
		return infix(p.as(a, to).term, "-", p.beside(b, to))
	}
	return infix(p.beside(a, to), operators[op], p.beside(b, to))
}

// isPlain reports whether e can stand as an integer beside a vector.
func isPlain(e *ir.Expr, other shape) bool {
	return e.IsConst() && e.Kind == ir.KindInt && isInteger(e.Range.Lo) && other.holds(e.Range.Lo) && (!e.Signed() || other.bits < safeBits)
}

func (p printer) beside(e *ir.Expr, other shape) term {
	if isPlain(e, other) {
		return p.integer(e)
	}
	return p.as(e, other).term
}

// product keeps its factors as narrow as they are, which is what a multiplier costs.
func (p printer) product(a, b *ir.Expr, to shape) vector {
	extendsSign := func(e *ir.Expr) bool { return e.Signed() && e.Bits() < to.bits }
	signed := extendsSign(a) || extendsSign(b)
	shapeOf := func(e *ir.Expr) shape {
		return shape{bits: min(rangeShape(e.Range).bitsAs(signed), to.bits), signed: signed}
	}
	result := shape{bits: shapeOf(a).bits + shapeOf(b).bits, signed: signed}
	if signed && result.bits > safeBits {
		// GHDL would extend a negative constant with zeros, also one that a variable was just given.
		result.bits = 2 * to.bits
		shapeOf = func(*ir.Expr) shape { return unsignedShape(to.bits) }
		result.signed = false
	}
	return vector{term: infix(p.as(a, shapeOf(a)).term, "*", p.as(b, shapeOf(b)).term), shape: result}
}

// longestShift is past the width of any operand.
const longestShift = 127

// count returns a shift count or bit index as a natural.
func (p printer) count(e *ir.Expr) string {
	switch {
	case e.IsConst() && e.Range.Lo.Less(num.Of(longestShift)) && !e.Signed():
		return p.integer(e).text
	case e.IsConst():
		return fmt.Sprint(longestShift)
	case e.Bits() > num.Of(longestShift).BitLen():
		return p.helper("shift_count", p.as(e, unsignedShape(e.Bits())).text).text
	}
	return call("to_integer", p.as(e, unsignedShape(e.Bits())).text).text
}

// whole computes an operator that needs all bits of its operands.
func (p printer) whole(e *ir.Expr) vector {
	a, b := e.Args[0], e.Args[len(e.Args)-1]
	if e.Op == ir.OpAbs || e.Op == ir.OpShr {
		v := p.exact(a)
		switch {
		case e.Op == ir.OpAbs && v.signed:
			return vector{term: p.helper("magnitude", v.text), shape: unsignedShape(v.bits)}
		case e.Op == ir.OpAbs:
			return v
		case v.signed:
			return vector{term: p.helper("shift_down", v.text, p.count(b)), shape: v.shape}
		}
		return vector{term: call("shift_right", v.text, p.count(b)), shape: v.shape}
	}
	both := common(rangeShape(a.Range), rangeShape(b.Range))
	if e.Op == ir.OpQuo && both.signed {
		both.bits = max(both.bits, rangeShape(a.Range.Abs()).bitsAs(b.Signed())) // the least value over -1
	}
	left, right := p.as(a, both), p.as(b, both)
	if operator, divides := operators[e.Op]; divides && !both.signed && b.IsConst() && b.Range.Lo.Sign() != 0 {
		return vector{term: infix(left.term, operator, right.term), shape: both}
	}
	function := map[ir.Op]string{ir.OpQuo: "quotient", ir.OpRem: "remainder", ir.OpMin: "smaller", ir.OpMax: "larger"}[e.Op]
	return vector{term: p.helper(function, left.text, right.text), shape: both}
}
