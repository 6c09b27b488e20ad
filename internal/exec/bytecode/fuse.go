package bytecode

import "math/bits"

// fuse selects instructions: it merges an operation with the one that computes an operand, where one instruction does
// both, and makes immediates of constants. The merged one reads the operands of the first later than that did, which is
// sound as values do not change.
func fuse(b block) block {
	for _, n := range b {
		switch {
		case n.op == opJumpIf || n.op == opJumpUnless:
			fuseJump(n)
		case n.op == opChoose:
			fuseChoice(n)
		case n.op == opAnd && n.args[1].isConstant():
			fuseMask(n)
		case n.op == opMul && n.args[1].isConstant():
			n.k = n.args[1].k
			n.become(opScale, n.args[0])
		case !fuseShifts(n):
			fusePair(n)
			fuseFeedback(n)
		}
	}
	for _, n := range b {
		if n.op == opAdd && n.args[1].isConstant() {
			n.op, n.k, n.args = opOffset, n.args[1].k, n.args[:1]
		}
	}
	return b
}

// fuseMask lets the instruction that computes a value cut it too.
func fuseMask(n *node) {
	inner, mask := n.args[0], n.args[1].k
	if inner.uses > 1 || inner.op.isLeaf() {
		n.mask = mask
		n.become(opMove, inner)
		return
	}
	n.left, n.right, n.k, n.mask, n.array, n.factors = inner.left, inner.right, inner.k, inner.mask&mask, inner.array, inner.factors
	n.become(inner.op, inner.args...)
}

// fuseShifts merges a shift to the left, one to the right, and the operation that combines them.
func fuseShifts(n *node) bool {
	if n.op != opOr && n.op != opXor {
		return false
	}
	high, low := n.args[0], n.args[1]
	if low.op == opShlBy {
		high, low = low, high
	}
	if high.op != opShlBy || low.op != opShrBy || low.mask != allBits {
		return false
	}
	op := opFunnel
	if n.op == opXor {
		op = opShiftsXor
	}
	n.left, n.k, n.right = high.left, high.mask, low.right
	n.become(op, high.args[0], low.args[0])
	return true
}

// fuseFeedback merges a shift and xor with an operand that a bit turns on.
func fuseFeedback(n *node) {
	if n.op != opShlXor && n.op != opShrXor {
		return
	}
	taps := n.args[1]
	if taps.op != opChooseBit || taps.mask != allBits || !taps.args[2].is(0) {
		return
	}
	op := opShlFeedback
	if n.op == opShlXor {
		n.right = taps.right
	} else {
		op, n.left = opShrFeedback, taps.right
	}
	n.become(op, n.args[0], taps.args[0], taps.args[1])
}

// pair is an operation, and the one that takes its result.
type pair struct{ inner, outer opcode }

// pairs has the instruction for each pair. Its operands are those of the inner operation, and then the outer's other one.
var pairs = map[pair]opcode{
	{opAdd, opAdd}: opAddAdd, {opSub, opAdd}: opSubAdd, {opMul, opAdd}: opMulAdd, {opXor, opAdd}: opXorAdd,
	{opAdd, opXor}: opAddXor, {opAnd, opXor}: opAndXor, {opXor, opXor}: opXorXor,
	{opXor, opAnd}: opXorAnd, {opAnd, opOr}: opAndOr, {opOr, opOr}: opOrOr,
	{opShlBy, opOr}: opShlOr, {opShlBy, opXor}: opShlXor, {opShrBy, opOr}: opShrOr, {opShrBy, opXor}: opShrXor, {opShrBy, opAdd}: opShrAdd,
	{opSarBy, opAdd}: opSarAdd, {opSarBy, opSub}: opSarSub, {opMul, opSarBy}: opMulSar, {opScale, opSarBy}: opScaleSar,
	{opScale, opAdd}: opScaleAdd, {opScale, opSub}: opScaleAdd, {opShlBy, opAdd}: opScaleAdd,
	{opAdd, opExtend}: opAddExtend, {opSub, opExtend}: opSubExtend, {opScaleAdd, opExtend}: opScaleAddExtend,
	{opFunnel, opXor}: opFunnelXor, {opLoad, opAdd}: opLoadAdd,
}

// fusePair prefers an operand with no other use, whose instruction then goes. One with an immediate is cheap enough to
// repeat, and goes if all its users take it in.
func fusePair(n *node) {
	for _, wantsOneUse := range []bool{true, false} {
		for i, inner := range n.args {
			if inner.op.isLeaf() || n.op == opSub && i == 0 || inner.uses > 1 && (wantsOneUse || len(inner.args) > 1) {
				continue
			}
			if op, isPair := pairs[pair{inner.op, n.op}]; isPair && merge(n, i, op) {
				return
			}
		}
	}
}

// merge makes n the instruction of a pair, unless the inner operation has a mask for which that has no place.
func merge(n *node, operand int, op opcode) bool {
	inner := n.args[operand]
	left, k := inner.left, inner.k
	switch {
	case op != opScaleAdd && (inner.op == opShlBy || inner.op == opShrBy):
		k = inner.mask
	case inner.mask != allBits:
		return false
	case inner.op == opShlBy:
		left, k = 0, 1<<inner.left
	case inner.op == opScale && n.op == opSub:
		k = -k
	}
	args := append(make([]*node, 0, 3), inner.args...)
	if len(n.args) == 2 {
		args = append(args, n.args[1-operand])
	}
	n.array = inner.array
	n.left, n.right, n.k = n.left|left, n.right|inner.right, k // no pair has two counts of one kind
	n.become(op, args...)
	return true
}

// testedBits returns a value and some bits of it, of which one is set exactly if n is not 0.
func testedBits(n *node) (value *node, mask uint64) {
	switch {
	case n.op == opMove:
		return n.args[0], n.mask
	case n.op == opShrBy:
		return n.args[0], n.mask << n.right
	case n.op == opSarBy && n.mask == 1:
		return n.args[0], 1 << n.right
	}
	return n, allBits
}

var chooseOps = [opcodes]opcode{opEqual: opChooseEqual, opLess: opChooseLess, opLessSigned: opChooseLessSigned}

// isTest reports whether a node is a comparison that no mask has made constant.
func isTest(n *node) bool { return n.op.isComparison() && n.mask&1 != 0 }

func fuseChoice(n *node) {
	test, yes, no := n.args[0], n.args[1], n.args[2]
	switch value, mask := testedBits(test); {
	case bits.OnesCount64(mask) == 1:
		n.right = uint8(bits.TrailingZeros64(mask))
		n.become(opChooseBit, value, yes, no)
	case !isTest(test):
	case test.op == opEqual || test.op == opLess || test.op == opLessSigned:
		n.become(chooseOps[test.op], test.args[0], test.args[1], yes, no)
	default:
		n.become(chooseOps[opposites[test.op]], test.args[1], test.args[0], no, yes)
	}
}

var jumpOps = [opcodes]opcode{
	opEqual: opJumpEqual, opNotEqual: opJumpNotEqual, opLess: opJumpLess, opAtMost: opJumpAtMost,
	opLessSigned: opJumpLessSigned, opAtMostSigned: opJumpAtMostSigned,
}

func fuseJump(n *node) {
	test, shown := n.args[0], n.args[1:]
	if !isTest(test) {
		op := n.op
		if test, n.mask = testedBits(test); n.mask == allBits { // the form that a guard is fastest in
			op, n.k, n.mask = opJumpWithin, word(op == opJumpIf), choose(op == opJumpIf, allBits-1, 0)
		}
		n.become(op, append([]*node{test}, shown...)...)
		return
	}
	op, a, b := test.op, test.args[0], test.args[1]
	if n.op == opJumpUnless {
		op, a, b = opposites[op], b, a
	}
	value, first, last, ok := passingValues(op, a, b)
	if !ok {
		n.become(jumpOps[op], append([]*node{a, b}, shown...)...)
		return
	}
	n.k, n.mask = first, last-first
	if value.op == opAdd && value.mask == allBits && value.args[1].isConstant() {
		value, n.k = value.args[0], first-value.args[1].k
	}
	n.become(opJumpWithin, append([]*node{value}, shown...)...)
}

// passingValues returns the values, from first up to last and perhaps around the end of a word, for which a comparison
// with a constant holds. It fails if there is no constant, or no such value.
func passingValues(op opcode, a, b *node) (value *node, first, last uint64, ok bool) {
	value, k := a, b.k
	if a.isConstant() {
		value, k = b, a.k
	} else if !b.isConstant() {
		return nil, 0, 0, false
	}
	least := choose(op == opLessSigned || op == opAtMostSigned, 1<<63, 0)
	greatest, strict := least-1, word(op == opLess || op == opLessSigned)
	switch {
	case op == opEqual:
		return value, k, k, true
	case op == opNotEqual:
		return value, k + 1, k - 1, true
	case a.isConstant():
		return value, k + strict, greatest, strict == 0 || k != greatest
	}
	return value, least, k - strict, strict == 0 || k != least
}
