package bytecode

import "slices"

// block is code in SSA form: each node follows its operands. The stores come after all that computes, and the writes
// last. Jumps lead forward, to a label or out of the code.
type block []*node

// node is an operation, and its value if it has one.
type node struct {
	op          opcode
	left, right uint8
	// outcome is what Run returns if a jump without a label is taken. That of a check has the value for its
	// message as one more operand, the last.
	outcome int32
	label   *node
	args    []*node
	factors []uint64 // of the operands of an opSum
	k       uint64
	mask    uint64 // has all bits until fuse
	array   span   // what it indexes, or the variable that an opRead or opWrite is in

	// The rest is what passes note.
	index, uses, lastUse int32
	same                 *node  // takes its place
	ones, demanded       uint64 // the bits that can be 1, and those that matter
	region               *region
	at                   uint32 // its word
	isPlaced, isScratch  bool
}

// span is some adjacent words.
type span struct{ first, size uint32 }

// element returns the word at an index, or the last.
func (s span) element(index uint64) uint64 { return uint64(s.first) + clamp(index, s.size-1) }

const allBits = ^uint64(0)

func newNode(op opcode, args ...*node) *node { return &node{op: op, args: args, mask: allBits} }

func newConstant(value uint64) *node { return &node{op: opConstant, k: value, mask: allBits} }

// newJump returns a jump that is taken if a condition has the given truth.
func newJump(truth bool, condition *node) *node {
	if truth {
		return newNode(opJumpIf, condition)
	}
	return newNode(opJumpUnless, condition)
}

func (n *node) isConstant() bool { return n.op == opConstant }

func (n *node) is(value uint64) bool { return n.op == opConstant && n.k == value }

// isExit reports whether a node is the jump of a guard or a check.
func (n *node) isExit() bool { return n.op.isJump() && n.label == nil }

// become gives a node another operation, and keeps the counts of uses right.
func (n *node) become(op opcode, args ...*node) {
	for _, arg := range args {
		arg.uses++
	}
	n.release()
	n.op, n.args = op, args
}

func (n *node) release() {
	for _, arg := range n.args {
		if arg.uses--; arg.uses == 0 {
			arg.release()
		}
	}
}

// forward replaces the operands for which a pass has found others.
func (n *node) forward() {
	for i, arg := range n.args {
		for arg.same != nil {
			arg = arg.same
		}
		n.args[i] = arg
	}
}

// pass rewrites a block into one with the same outcome, stores and writes. It gets a block that is pruned.
type pass struct {
	name string
	run  func(block) block
}

var passes = []pass{
	{"simplify", simplify},
	{"unmask", unmask},
	{"skip", skipBranches},
	{"sum", collectSums},
	{"fuse", fuse},
	{"group", group},
}

func (b block) optimize(passes []pass) block {
	b = b.prune()
	for _, p := range passes {
		b = p.run(b).prune()
	}
	return b
}

// prune drops the values that nothing uses, counts the uses of the others, and numbers the nodes.
func (b block) prune() block {
	for _, n := range b {
		n.uses = 0
	}
	isDead := func(n *node) bool { return n.uses == 0 && n.op.hasValue() }
	for _, n := range slices.Backward(b) {
		if !isDead(n) {
			for _, arg := range n.args {
				arg.uses++
			}
		}
	}
	b = slices.DeleteFunc(b, isDead)
	for i, n := range b {
		n.index = int32(i)
	}
	return b
}
