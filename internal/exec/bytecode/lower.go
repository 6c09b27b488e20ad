package bytecode

import "syndevs/internal/ir"

func (c *Compiler) append(n *node) *node {
	c.body = append(c.body, n)
	return n
}

func (c *Compiler) add(op opcode, args ...*node) *node { return c.append(newNode(op, args...)) }

func (c *Compiler) constant(value uint64) *node { return c.append(newConstant(value)) }

// with applies an operation to a value and a constant.
func (c *Compiler) with(op opcode, a *node, b uint64) *node { return c.add(op, a, c.constant(b)) }

func (c *Compiler) not(truth *node) *node { return c.with(opEqual, truth, 0) }

func (c *Compiler) bit(a *node, index int) *node {
	return c.with(opAnd, c.with(opShr, a, uint64(index)), 1)
}

func (c *Compiler) read(at Operand) *node {
	n := c.add(opRead)
	n.k = uint64(at.offset())
	if at&inFrame == 0 && c.frame.store == nil {
		n.op = opShared
	} else {
		n.array = span{at.offset(), 1}
	}
	return n
}

// lower adds the plain operations of an expression, once however often it is used.
func (c *Compiler) lower(e *ir.Expr) *node {
	if n := c.lowered[e]; n != nil {
		return n
	}
	n := c.compute(e)
	switch dropped := 64 - e.Bits(); {
	case !e.Wraps || dropped == 0:
	case e.Signed():
		n = c.add(opExtend, n)
		n.left = uint8(dropped)
	default:
		n = c.with(opAnd, n, allBits>>dropped)
	}
	if n.op.isLeaf() && len(e.Args) == 0 { // cheaper to make again than to remember
		return n
	}
	if c.lowered == nil {
		c.lowered = map[*ir.Expr]*node{}
	}
	c.lowered[e] = n
	return n
}

var plainOps = map[ir.Op]opcode{
	ir.OpAdd: opAdd, ir.OpSub: opSub, ir.OpMul: opMul, ir.OpShl: opShl, ir.OpBitAnd: opAnd, ir.OpBitOr: opOr, ir.OpBitXor: opXor,
	ir.OpChoose: opChoose, ir.OpSelect: opSelect,
}

func (c *Compiler) compute(e *ir.Expr) *node {
	if len(e.Args) == 0 {
		return c.leaf(e)
	}
	if e.Op == ir.OpElement {
		return c.element(c.frame.variable(e.Index), e.Args[0])
	}
	args := make([]*node, len(e.Args))
	for i, arg := range e.Args {
		args[i] = c.lower(arg)
	}
	switch e.Op {
	case ir.OpLet, ir.OpConvert:
		return args[0]
	case ir.OpLookup:
		entry := c.add(opLookup, args...)
		entry.array = span{uint32(c.store.table(e.Table)), uint32(len(e.Table.Values))}
		return entry
	case ir.OpNeg:
		return c.add(opSub, c.constant(0), args[0])
	case ir.OpInvert:
		return c.with(opXor, args[0], allBits)
	case ir.OpNot:
		return c.not(args[0])
	case ir.OpAnd: // as a choice, so that it fuses with a comparison and its second operand can be skipped
		return c.add(opChoose, args[0], args[1], c.constant(0))
	case ir.OpOr:
		return c.add(opChoose, args[0], c.constant(1), args[1])
	case ir.OpAbs:
		return c.magnitude(e.Args[0])
	case ir.OpQuo, ir.OpRem:
		return c.divide(e)
	case ir.OpShr:
		return c.shiftRight(e)
	case ir.OpBit:
		return c.with(opAnd, c.shiftRight(e), 1)
	case ir.OpMin:
		return c.add(opChoose, c.less(e.OperandFormat(), e.Args[0], e.Args[1]), args[0], args[1])
	case ir.OpMax:
		return c.add(opChoose, c.less(e.OperandFormat(), e.Args[0], e.Args[1]), args[1], args[0])
	case ir.OpEq, ir.OpNe, ir.OpLt, ir.OpLe, ir.OpGt, ir.OpGe:
		return c.compare(e.Op, e.OperandFormat(), e.Args[0], e.Args[1])
	default:
		plain, known := plainOps[e.Op]
		if !known {
			panic("bytecode: an operator has no instruction")
		}
		return c.add(plain, args...)
	}
}

func (c *Compiler) element(array span, index *ir.Expr) *node {
	var n *node
	if index.IsConst() {
		n = c.add(opRead)
		n.k = array.element(index.Range.Lo.Word())
	} else {
		n = c.add(opLoad, c.lower(index))
	}
	n.array = array
	return n
}

func (c *Compiler) leaf(e *ir.Expr) *node {
	switch e.Op {
	case ir.OpParam:
		return c.read(c.frame.param(e.Index))
	case ir.OpVar:
		return c.read(c.frame.Vars[e.Index])
	case ir.OpInput:
		return c.read(c.frame.Inputs[e.Index])
	case ir.OpPresent:
		if e.Index >= MaskedInputs {
			return c.read(c.frame.Presences[e.Index-MaskedInputs])
		}
		return c.bit(c.read(Present), e.Index)
	case ir.OpElapsed:
		if c.frame.Clocks == nil {
			return c.read(Elapsed)
		}
		return c.add(opSub, c.read(Now), c.read(c.frame.Clocks[e.Index]+Started))
	case ir.OpRemaining:
		if c.frame.Clocks == nil {
			return c.read(Remaining)
		}
		return c.add(opSub, c.read(c.frame.Clocks[e.Index]+Deadline), c.read(Now))
	case ir.OpDue:
		return c.bit(c.read(Marked), e.Index)
	case ir.OpActive:
		inside := c.frame.machine.States[e.Index].Last().Index - e.Index
		return c.with(opAtMost, c.with(opSub, c.read(State), uint64(e.Index)), uint64(inside))
	case ir.OpFull:
		return c.with(opOr, c.read(c.frame.Fulls[e.Index]), 0) // a result must be a copy: an emit beside it may change the word
	case ir.OpAnyInput:
		if c.frame.HasStreams {
			return c.read(c.frame.HasEvent)
		}
		return c.with(opNotEqual, c.read(Present), 0)
	case ir.OpCarried:
		return c.read(c.store.Carried(e.Index))
	default:
		return c.constant(e.Range.Lo.Word())
	}
}
