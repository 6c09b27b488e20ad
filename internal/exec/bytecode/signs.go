package bytecode

import "syndevs/internal/ir"

// isMixed reports whether neither a signed nor an unsigned word can hold operands of this format.
func isMixed(operands ir.Format) bool { return operands.Bits > ir.MaxBits }

func (c *Compiler) isNegative(e *ir.Expr) *node {
	if !e.Signed() {
		return c.constant(0)
	}
	return c.add(opShr, c.lower(e), c.constant(63))
}

func (c *Compiler) magnitude(e *ir.Expr) *node {
	if !e.Signed() {
		return c.lower(e)
	}
	return c.add(opAbs, c.lower(e))
}

func (c *Compiler) shiftRight(e *ir.Expr) *node {
	op := opShr
	if e.OperandFormat().Signed {
		op = opSar
	}
	return c.add(op, c.lower(e.Args[0]), c.lower(e.Args[1]))
}

func (c *Compiler) less(operands ir.Format, a, b *ir.Expr) *node {
	x, y := c.lower(a), c.lower(b)
	switch {
	case !operands.Signed:
		return c.add(opLess, x, y)
	case !isMixed(operands):
		return c.add(opLessSigned, x, y)
	case a.Signed():
		return c.add(opOr, c.isNegative(a), c.add(opLess, x, y))
	}
	return c.add(opAnd, c.not(c.isNegative(b)), c.add(opLess, x, y))
}

func (c *Compiler) compare(op ir.Op, operands ir.Format, a, b *ir.Expr) *node {
	switch op {
	case ir.OpLt:
		return c.less(operands, a, b)
	case ir.OpGt:
		return c.less(operands, b, a)
	case ir.OpLe:
		return c.not(c.less(operands, b, a))
	case ir.OpGe:
		return c.not(c.less(operands, a, b))
	case ir.OpNe:
		return c.not(c.compare(ir.OpEq, operands, a, b))
	default:
		equal := c.add(opEqual, c.lower(a), c.lower(b))
		if isMixed(operands) {
			return c.add(opAnd, equal, c.add(opEqual, c.isNegative(a), c.isNegative(b)))
		}
		return equal
	}
}

func (c *Compiler) divide(e *ir.Expr) *node {
	a, b, operands := e.Args[0], e.Args[1], e.OperandFormat()
	unsigned, signed := opQuo, opQuoSigned
	if e.Op == ir.OpRem {
		unsigned, signed = opRem, opRemSigned
	}
	switch {
	case !operands.Signed:
		return c.add(unsigned, c.lower(a), c.lower(b))
	case !isMixed(operands):
		return c.add(signed, c.lower(a), c.lower(b))
	}
	size, negative := c.add(unsigned, c.magnitude(a), c.magnitude(b)), c.isNegative(a)
	if e.Op == ir.OpQuo {
		negative = c.add(opXor, negative, c.isNegative(b))
	}
	return c.add(opChoose, negative, c.add(opSub, c.constant(0), size), size)
}
