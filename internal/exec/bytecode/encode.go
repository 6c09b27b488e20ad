package bytecode

// leastRun is the length from which a run of like instructions is faster as a loop.
const leastRun = 4

// refusal is where all guards jump to.
var refusal = exitWith(Refused)

func exitWith(outcome int32) *instruction { return &instruction{op: opExit, k: uint64(outcome)} }

// encode turns a placed block into instructions, which lie in a row in memory.
func encode(b block, moves []move) *Code {
	code := &Code{moves: moves}
	if len(b) > 0 && b[0].op == opJumpWithin && b[0].outcome == Refused {
		code.hasGuard, code.guard.word, code.guard.first, code.guard.span = true, b[0].args[0].at, b[0].k, b[0].mask
		b = b[1:]
	}
	instructions := make([]instruction, 0, len(b))
	open := []**instruction{&code.first} // the links to whichever instruction comes next
	skips := map[*node]**instruction{}   // by label
	for len(b) > 0 {
		n, length := b[0], runLength(b)
		switch {
		case n.op == opLabel:
			open, b = append(open, skips[n]), b[1:]
			continue
		case length >= leastRun:
			instructions, b = append(instructions, encodeRun(b[:length])), b[length:]
		default:
			instructions, b = append(instructions, encodeNode(n)), b[1:]
		}
		in := &instructions[len(instructions)-1]
		for _, link := range open {
			*link = in
		}
		open = append(open[:0], &in.next)
		if n.label != nil {
			skips[n.label] = &in.target
		}
	}
	return code
}

func encodeNode(n *node) instruction {
	var at [4]uint32
	for i, arg := range n.args[:min(len(n.args), len(at))] {
		at[i] = arg.at
	}
	in := instruction{op: n.op, left: n.left, right: n.right, to: n.at, a: at[0], b: at[1], c: at[2], k: n.k, mask: n.mask}
	switch {
	case n.isExit() && n.outcome == Refused:
		in.target = refusal
	case n.isExit():
		in.target = exitWith(n.outcome)
	case n.op == opSelect:
		in.terms, in.c = termsOf(n.args[1:], nil), uint32(len(n.args)-2)
	case n.op == opSum:
		in.terms = termsOf(n.args, n.factors)
	case n.op.indexes():
		in.k, in.c = uint64(n.array.first), n.array.size-1
	case len(n.args) == len(at):
		in.k = uint64(at[3])
	}
	return in
}

func termsOf(operands []*node, factors []uint64) *[]term {
	terms := make([]term, len(operands))
	for i, operand := range operands {
		terms[i].a = operand.at
	}
	for i, factor := range factors {
		terms[i].factor = factor
	}
	return &terms
}

// runs has the instruction that does an operation for each of its terms, in order.
var runs = map[opcode]opcode{
	opAdd: opAddRun, opXor: opXorRun, opXorXor: opXorXorRun, opLookup: opLookupRun, opScaleAdd: opScaleAddRun, opScaleAddExtend: opScaleAddRun,
}

// runLength counts the first nodes that one instruction can do in a loop. Those that add multiples must be of one value,
// as the taps of a filter are. Its word is read only once, which is sound since it keeps the value until the last use.
func runLength(b block) int {
	first := b[0]
	run, hasRun := runs[first.op]
	if !hasRun {
		return 0
	}
	for i, n := range b {
		isAlike := n.op == first.op && n.left == first.left && n.mask == first.mask && n.array == first.array
		if !isAlike || run == opScaleAddRun && n.args[0] != first.args[0] {
			return i
		}
	}
	return len(b)
}

func encodeRun(run block) instruction {
	terms := make([]term, len(run))
	for i, n := range run {
		in := encodeNode(n)
		terms[i] = term{in.to, in.a, in.b, in.c, in.k}
	}
	in := encodeNode(run[0])
	in.op, in.terms = runs[in.op], &terms
	return in
}
