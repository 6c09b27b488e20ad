package bytecode

// leastRun is the length from which a run of like instructions is faster as a loop.
const leastRun = 3

// encode turns a placed block into instructions.
func encode(b block, moves []move) *Code {
	code := &Code{moves: moves}
	var skips []*node
	for len(b) > 0 {
		n, length := b[0], runLength(b)
		switch {
		case length >= leastRun:
			code.addRun(b[:length])
			b = b[length:]
			continue
		case n.op == opLabel:
			n.at = uint32(len(code.instructions))
		case n.label != nil:
			n.at, skips = uint32(len(code.instructions)), append(skips, n)
			fallthrough
		default:
			code.add(n)
		}
		b = b[1:]
	}
	for _, jump := range skips {
		code.instructions[jump.at].to = jump.label.at
	}
	return code
}

func (code *Code) add(n *node) {
	var at [4]uint32
	for i, arg := range n.args[:min(len(n.args), len(at))] {
		at[i] = arg.at
	}
	in := instruction{op: n.op, left: n.left, right: n.right, to: n.at, a: at[0], b: at[1], c: at[2], k: n.k, mask: n.mask}
	switch {
	case n.op.isJump():
		in.to = uint32(exit(n.outcome))
	case n.op == opSelect:
		in.c, in.k = code.addTerms(n.args[1:], nil)
	case n.op == opSum:
		in.c, in.k = code.addTerms(n.args, n.factors)
	case n.op == opLoad || n.op == opLookup || n.op == opStore:
		in.k, in.c = uint64(n.array.first), n.array.size-1
	case n.op == opShared && n.k < uint64(fixedWords):
		code.reads |= 1 << n.k
	case len(n.args) == len(at):
		in.k = uint64(at[3])
	}
	code.instructions = append(code.instructions, in)
}

func (code *Code) addTerms(operands []*node, factors []uint64) (first uint32, end uint64) {
	first = uint32(len(code.terms))
	for i, operand := range operands {
		t := term{from: operand.at}
		if factors != nil {
			t.factor = factors[i]
		}
		code.terms = append(code.terms, t)
	}
	return first, uint64(len(code.terms))
}

// runLength counts the first nodes that add multiples of one value and wrap alike, as the taps of a filter do. A run
// reads the value's word only once, which is sound since that word keeps it until its last use.
func runLength(b block) int {
	first := b[0]
	for i, n := range b {
		if n.op != opScaleAdd && n.op != opScaleAddExtend || n.args[0] != first.args[0] || n.left != first.left || n.mask != first.mask {
			return i
		}
	}
	return len(b)
}

func (code *Code) addRun(run block) {
	in := instruction{op: opScaleAddRun, left: run[0].left, mask: run[0].mask, a: run[0].args[0].at, c: uint32(len(code.terms))}
	for _, n := range run {
		code.terms = append(code.terms, term{n.at, n.args[1].at, n.k})
	}
	in.k = uint64(len(code.terms))
	code.instructions = append(code.instructions, in)
}
