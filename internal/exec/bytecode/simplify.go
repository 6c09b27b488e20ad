package bytecode

import "math/bits"

// simplify computes each distinct value once, folds constants, and applies identities. Since no value changes while
// code runs, equal operations on equal operands are equal. It moves the leaves to the front, out of the way of skips.
func simplify(b block) block {
	s := simplifier{numbered: make(map[signature]*node, len(b)), rest: make(block, 0, len(b)), leaves: make(block, 0, len(b))}
	for _, n := range b {
		n.forward()
		switch {
		case n.op.hasValue():
			if same := s.value(n); same != n {
				n.same = same
			}
		case !n.op.isJump() || !isNeverTaken(n):
			s.rest = append(s.rest, n)
		}
	}
	return append(s.leaves, s.rest...)
}

type simplifier struct {
	leaves, rest block
	numbered     map[signature]*node
}

// signature tells values apart.
type signature struct {
	args [3]*node
	k    uint64
	form uint64 // the operation, its counts and its array
}

// isNeverTaken also turns a jump on a negation into the opposite jump.
func isNeverTaken(jump *node) bool {
	for test := jump.args[0]; isZeroTest(test); test = jump.args[0] {
		if test.op == opEqual {
			jump.op = opJumpIf + opJumpUnless - jump.op
		}
		jump.args[0] = test.args[0]
	}
	return jump.args[0].isConstant() && jump.args[0].is(0) == (jump.op == opJumpIf)
}

func isZeroTest(n *node) bool { return (n.op == opEqual || n.op == opNotEqual) && n.args[1].is(0) }

// value returns the node that stands for n, whose operands are simplified already.
func (s *simplifier) value(n *node) *node {
	if n.op.commutes() && n.args[0].isConstant() {
		n.args[0], n.args[1] = n.args[1], n.args[0]
	}
	if simpler := s.rewrite(n); simpler != nil {
		return simpler
	}
	if n.ones = possibleOnes(n); n.ones == 0 && !n.isConstant() {
		return s.constant(0)
	}
	key := signature{k: n.k, form: uint64(n.array.first)<<32 | uint64(n.op)<<16 | uint64(n.left)<<8 | uint64(n.right)}
	if copy(key.args[:], n.args) == len(n.args) {
		if same := s.numbered[key]; same != nil {
			return same
		}
		s.numbered[key] = n
		if n.op.commutes() && !n.args[1].isConstant() {
			key.args[0], key.args[1] = key.args[1], key.args[0]
			s.numbered[key] = n
		}
	}
	if n.op.isLeaf() {
		s.leaves = append(s.leaves, n)
	} else {
		s.rest = append(s.rest, n)
	}
	return n
}

func (s *simplifier) constant(value uint64) *node { return s.value(newConstant(value)) }

func (s *simplifier) with(op opcode, a *node, b uint64) *node {
	return s.value(newNode(op, a, s.constant(b)))
}

// rewrite returns a simpler node with the value of n, or nil.
func (s *simplifier) rewrite(n *node) *node {
	if len(n.args) == 0 {
		return nil
	}
	a, b := n.args[0], n.args[len(n.args)-1]
	switch {
	case n.op == opChoose:
		return s.choice(a, n.args[1], b)
	case n.op == opSelect && a.isConstant():
		return n.args[1+min(a.k, uint64(len(n.args)-2))]
	case n.op == opLoad && a.isConstant():
		return s.value(&node{op: opRead, k: n.array.element(a.k), array: n.array, mask: allBits})
	case n.op == opSelect, n.op == opLoad, n.op == opLookup:
		return nil
	case a.isConstant() && b.isConstant():
		return s.constant(evaluate(n, a.k, b.k))
	case n.op == opExtend && a.ones>>(63-n.left) == 0, n.op == opExtend && a.op == opExtend && a.left >= n.left:
		return a
	case b.isConstant():
		return s.withConstant(n.op, a, b.k)
	}
	return nil
}

// evaluate runs an operation, so that folding cannot differ from running.
func evaluate(n *node, a, b uint64) uint64 {
	words := []uint64{a, b}
	code := Code{first: &instruction{op: n.op, left: n.left, right: n.right, b: 1, mask: allBits}}
	code.Run(words, 0)
	return words[0]
}

func (s *simplifier) choice(condition, yes, no *node) *node {
	switch {
	case condition.is(0):
		return no
	case condition.isConstant(), yes == no:
		return yes
	case isZeroTest(condition) && condition.op == opEqual:
		return s.value(newNode(opChoose, condition.args[0], no, yes))
	case isZeroTest(condition):
		return s.value(newNode(opChoose, condition.args[0], yes, no))
	case condition.ones == 1 && yes.is(1) && no.is(0):
		return condition
	}
	return nil
}

func (s *simplifier) withConstant(op opcode, a *node, k uint64) *node {
	isPowerOfTwo := bits.OnesCount64(k) == 1
	switch {
	case k == 0 && (op == opAdd || op == opOr || op == opXor || op == opShl || op == opShr || op == opSar),
		k == 1 && op == opMul,
		op == opAnd && a.ones&^k == 0,
		op == opNotEqual && k == 0 && a.ones == 1:
		return a
	case k == 0 && op == opMul:
		return s.constant(0)
	case op == opSub:
		return s.with(opAdd, a, -k)
	case op == a.op && (op == opAdd || op == opMul || op == opAnd || op == opXor) && a.args[1].isConstant():
		return s.with(op, a.args[0], evaluate(a, a.args[1].k, k))
	case op == opEqual && k == 0 && a.op.isComparison():
		return s.value(newNode(opposites[a.op], a.args[1], a.args[0]))
	case op == opQuo && isPowerOfTwo:
		return s.with(opShr, a, uint64(bits.TrailingZeros64(k)))
	case op == opRem && isPowerOfTwo:
		return s.with(opAnd, a, k-1)
	case op == opShl || op == opShr || op == opSar:
		return s.shift(op, a, k)
	}
	return nil
}

func (s *simplifier) shift(op opcode, a *node, count uint64) *node {
	n := newNode(opSarBy, a)
	switch {
	case op == opSar:
		n.right = uint8(min(count, 63))
	case count > 63:
		return s.constant(0)
	case op == opShl:
		n.op, n.left = opShlBy, uint8(count)
	default:
		n.op, n.right = opShrBy, uint8(count)
	}
	return s.value(n)
}

// possibleOnes returns the bits of a value that may be 1. It trusts no range: that of an expression holds only where
// the model evaluates it, and one node may stand for several.
func possibleOnes(n *node) uint64 {
	switch n.op {
	case opConstant:
		return n.k
	case opAnd:
		return n.args[0].ones & n.args[1].ones
	case opOr, opXor:
		return n.args[0].ones | n.args[1].ones
	case opChoose:
		return n.args[1].ones | n.args[2].ones
	case opShlBy:
		return n.args[0].ones << n.left
	case opShrBy:
		return n.args[0].ones >> n.right
	default:
		return choose(n.op.isComparison(), 1, allBits)
	}
}
