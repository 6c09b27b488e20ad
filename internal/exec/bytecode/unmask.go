package bytecode

import (
	"math/bits"
	"slices"
)

// unmask drops each mask and sign extension that changes only bits on which nothing depends. It goes backward from the
// jumps, stores and writes, which depend on all bits of their operands.
func unmask(b block) block {
	for _, n := range slices.Backward(b) {
		changed := allBits
		switch {
		case n.op == opAnd && n.args[1].isConstant():
			changed = ^n.args[1].k
		case n.op == opExtend:
			changed = ^(allBits >> n.left)
		}
		if changed != allBits && n.demanded&changed == 0 {
			n.same = n.args[0]
			n.same.demanded |= n.demanded
			continue
		}
		for i, arg := range n.args {
			arg.demanded |= demandOn(n, i)
		}
	}
	for _, n := range b {
		n.forward()
	}
	return b
}

// demandOn returns the bits of an operand on which the demanded bits of a node depend.
func demandOn(n *node, operand int) uint64 {
	const signBit = 1 << 63
	withCarries := allBits >> bits.LeadingZeros64(n.demanded)
	switch n.op {
	case opAdd, opSub, opMul:
		return withCarries
	case opShl:
		return choose(operand == 0, withCarries, allBits)
	case opAnd:
		if operand == 0 && n.args[1].isConstant() {
			return n.demanded & n.args[1].k
		}
		return n.demanded
	case opOr, opXor:
		return n.demanded
	case opChoose, opSelect:
		return choose(operand == 0, allBits, n.demanded)
	case opShlBy:
		return n.demanded >> n.left
	case opShrBy:
		return n.demanded << n.right
	case opSarBy:
		return n.demanded<<n.right | choose(n.demanded>>(63-n.right) != 0, signBit, 0)
	case opExtend:
		return n.demanded&(allBits>>n.left) | signBit>>n.left
	default:
		return allBits
	}
}
