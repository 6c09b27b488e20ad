package bytecode

import "slices"

// leastWeight is the size from which a loop is faster than other instructions. One of those adds two plain terms, which
// weigh 1 each, or one multiple, which weighs 2.
const leastWeight = 7

// collectSums makes one instruction of a long sum of multiples. Words add and multiply modulo 2^64, so the order of the
// terms is free.
func collectSums(b block) block {
	var isInner []bool
	for _, n := range slices.Backward(b) {
		if n.op != opAdd && n.op != opSub || n.uses == 0 {
			continue
		}
		if isInner == nil {
			isInner = make([]bool, len(b))
		}
		if isInner[n.index] {
			continue
		}
		s := sum{isInner: isInner}
		if s.addOperands(n, 1); s.weight >= leastWeight {
			n.become(opSum, s.terms...)
			n.factors = s.factors
		}
	}
	return b
}

type sum struct {
	terms   []*node
	factors []uint64
	weight  int
	isInner []bool // by index; whether an addition is part of a sum that has been looked at
}

func (s *sum) addOperands(n *node, factor uint64) {
	s.add(n.args[0], factor)
	s.add(n.args[1], choose(n.op == opSub, -factor, factor))
}

func (s *sum) add(n *node, factor uint64) {
	switch {
	case n.uses == 1 && (n.op == opAdd || n.op == opSub):
		s.isInner[n.index] = true
		s.addOperands(n, factor)
		return
	case n.op == opMul && n.args[1].isConstant():
		n, factor = n.args[0], factor*n.args[1].k
	case n.op == opShlBy:
		n, factor = n.args[0], factor<<n.left
	}
	s.weight += int(choose(factor == 1 || factor == allBits, 1, 2))
	s.terms, s.factors = append(s.terms, n), append(s.factors, factor)
}
