package bytecode

// instruction has offsets in the frame as its operands. Those that it does not use are 0.
type instruction struct {
	op          opcode
	left, right uint8
	// to is where the result goes, or a jump. An instruction with terms has those from c up to k, and one on an array
	// has its first word in k and its last index in c. Otherwise k is the immediate, or the fourth operand.
	to, a, b, c uint32
	k, mask     uint64
}

// term is an operand of an instruction that loops over several.
type term struct {
	to, from uint32
	factor   uint64
}

type move struct{ to, from uint32 }

// Code is a run of instructions, and the moves that follow them unless they stop early.
type Code struct {
	instructions []instruction
	moves        []move
	terms        []term
	reads        uint8 // a bit for each fixed word
}

// Reads reports whether code, which may be nil, reads one of the words that its caller sets.
func (code *Code) Reads(fixed Operand) bool { return code != nil && code.reads>>fixed&1 != 0 }

// What Run returns if no check failed.
const (
	Passed  = -1 - iota
	Refused // a guard was false, and nothing was stored
)

// exit turns what Run is to return into the target of a jump, which lies past all code. It is its own inverse.
func exit(outcome int32) int32 { return Refused - 1 - outcome }

// Run executes code for one frame. It returns the index of the check that failed, Passed or Refused.
//
// It calls nothing, so that its variables stay in registers, and "& 63" spares each shift a test of its count.
//
//nolint:cyclop,funlen,gocognit,gocyclo,maintidx // one switch is what makes it fast
func (code *Code) Run(words []uint64, base int32) int {
	frame, instructions := words[base:], code.instructions
	next := uint(0)
	for next < uint(len(instructions)) {
		in := &instructions[next]
		next++
		a, b := frame[in.a], frame[in.b]
		switch in.op {
		case opAdd:
			a += b
		case opSub:
			a -= b
		case opMul:
			a *= b
		case opAnd:
			a &= b
		case opOr:
			a |= b
		case opXor:
			a ^= b
		case opShl:
			a <<= b
		case opShr:
			a >>= b
		case opSar:
			a = uint64(int64(a) >> b)
		case opEqual:
			a = word(a == b)
		case opNotEqual:
			a = word(a != b)
		case opLess:
			a = word(a < b)
		case opAtMost:
			a = word(a <= b)
		case opLessSigned:
			a = word(int64(a) < int64(b))
		case opAtMostSigned:
			a = word(int64(a) <= int64(b))
		case opAbs:
			a = uint64(max(int64(a), -int64(a)))
		case opQuo:
			a = a / max(b, 1) * word(b != 0)
		case opRem:
			a %= max(b, 1)
		case opQuoSigned:
			a = uint64(int64(a)/int64(max(b, 1))) * word(b != 0)
		case opRemSigned:
			a = uint64(int64(a) % int64(max(b, 1)))
		case opExtend:
			a = extend(a, in.left)
		case opChoose:
			a = choose(a != 0, b, frame[in.c])
		case opSelect:
			a = frame[code.terms[uint64(in.c)+min(a, in.k-uint64(in.c)-1)].from]
		case opLoad:
			a = frame[in.k+clamp(a, in.c)]
		case opLookup:
			a = words[in.k+clamp(a, in.c)]
		case opStore:
			frame[in.k+clamp(a, in.c)] = b
			continue
		case opShared:
			a = words[in.k]
		case opConstant:
			a = in.k

		case opShlBy:
			a <<= in.left & 63
		case opShrBy:
			a >>= in.right & 63
		case opSarBy:
			a = sar(a, in.right)
		case opOffset:
			a += in.k
		case opScale:
			a *= in.k
		case opMove:

		case opAddAdd:
			a = a + b + frame[in.c]
		case opSubAdd:
			a = a - b + frame[in.c]
		case opMulAdd:
			a = a*b + frame[in.c]
		case opXorAdd:
			a = (a ^ b) + frame[in.c]
		case opAddXor:
			a = (a + b) ^ frame[in.c]
		case opAndXor:
			a = a&b ^ frame[in.c]
		case opXorXor:
			a = a ^ b ^ frame[in.c]
		case opXorAnd:
			a = (a ^ b) & frame[in.c]
		case opAndOr:
			a = a&b | frame[in.c]
		case opOrOr:
			a = a | b | frame[in.c]

		case opShlOr:
			a = a<<(in.left&63)&in.k | b
		case opShlXor:
			a = a<<(in.left&63)&in.k ^ b
		case opShrOr:
			a = a>>(in.right&63)&in.k | b
		case opShrXor:
			a = a>>(in.right&63)&in.k ^ b
		case opShrAdd:
			a = a>>(in.right&63)&in.k + b
		case opSarAdd:
			a = b + sar(a, in.right)
		case opSarSub:
			a = b - sar(a, in.right)
		case opMulSar:
			a = sar(a*b, in.right)
		case opScaleSar:
			a = sar(a*in.k, in.right)
		case opScaleAdd:
			a = a*in.k + b
		case opAddExtend:
			a = extend(a+b, in.left)
		case opSubExtend:
			a = extend(a-b, in.left)
		case opScaleAddExtend:
			a = extend(a*in.k+b, in.left)
		case opFunnel:
			a = a<<(in.left&63)&in.k | b>>(in.right&63)
		case opFunnelXor:
			a = (a<<(in.left&63)&in.k | b>>(in.right&63)) ^ frame[in.c]
		case opShiftsXor:
			a = a<<(in.left&63)&in.k ^ b>>(in.right&63)

		case opChooseBit:
			a = choose(a>>(in.right&63)&1 != 0, b, frame[in.c])
		case opChooseEqual:
			a = choose(a == b, frame[in.c], frame[in.k])
		case opChooseLess:
			a = choose(a < b, frame[in.c], frame[in.k])
		case opChooseLessSigned:
			a = choose(int64(a) < int64(b), frame[in.c], frame[in.k])

		case opJumpIf:
			next = in.jump(a&in.mask != 0, next)
			continue
		case opJumpUnless:
			next = in.jump(a&in.mask == 0, next)
			continue
		case opJumpWithin:
			next = in.jump(a-in.k <= in.mask, next)
			continue
		case opJumpEqual:
			next = in.jump(a == b, next)
			continue
		case opJumpNotEqual:
			next = in.jump(a != b, next)
			continue
		case opJumpLess:
			next = in.jump(a < b, next)
			continue
		case opJumpAtMost:
			next = in.jump(a <= b, next)
			continue
		case opJumpLessSigned:
			next = in.jump(int64(a) < int64(b), next)
			continue
		case opJumpAtMostSigned:
			next = in.jump(int64(a) <= int64(b), next)
			continue

		case opSum:
			a = 0
			for _, t := range code.terms[in.c:in.k] {
				a += frame[t.from] * t.factor
			}
		case opScaleAddRun:
			for _, t := range code.terms[in.c:in.k] {
				frame[t.to] = extend(a*t.factor+frame[t.from], in.left) & in.mask
			}
			continue
		case opRead, opWrite, opLabel, opcodes:
		}
		frame[in.to] = a & in.mask
	}
	if next != uint(len(instructions)) {
		return int(exit(int32(next)))
	}
	for _, m := range code.moves {
		frame[m.to] = frame[m.from]
	}
	return Passed
}

func (in *instruction) jump(isTaken bool, next uint) uint {
	if isTaken {
		return uint(in.to)
	}
	return next
}

func word(truth bool) uint64 {
	if truth {
		return 1
	}
	return 0
}

func choose(truth bool, a, b uint64) uint64 {
	if truth {
		return a
	}
	return b
}

func clamp(index uint64, last uint32) uint64 { return min(index, uint64(last)) }

func sar(a uint64, count uint8) uint64 { return uint64(int64(a) >> (count & 63)) }

func extend(a uint64, dropped uint8) uint64 { return sar(a<<(dropped&63), dropped) }
