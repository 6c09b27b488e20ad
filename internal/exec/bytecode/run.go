package bytecode

// instruction has offsets in the frame as its operands.
type instruction struct {
	op          opcode
	left, right uint8
	// One on an array has its first word in k and its last index in c. Otherwise k is the immediate, or a fourth operand.
	to, a, b, c uint32
	k, mask     uint64
	// next is nil at the end. A chain takes fewer of the processor's registers than a slice and an index.
	next, target *instruction
	terms        *[]term
}

// term is an operand of an instruction that has any number.
type term struct {
	to, a, b, c uint32
	factor      uint64
}

type move struct{ to, from uint32 }

// Code is a chain of instructions, and the moves that follow unless it stops early.
type Code struct {
	// guard, if hasGuard, is a first opJumpWithin that refuses. Many rules have one, and here it needs no dispatch.
	guard struct {
		first, span uint64
		word        uint32
	}
	hasGuard bool
	first    *instruction
	moves    []move
}

// What Run returns if no check failed.
const (
	Passed  = -1 - iota
	Refused // a guard was false, and nothing was stored
)

// Run executes code for one frame. It returns the index of the check that failed, Passed or Refused.
//
// Each case loads and stores by itself, so that it takes only two jumps, and "& 63" spares a shift the test of its count.
func (code *Code) Run(words []uint64, base int32) int {
	f := words[base:len(words):len(words)]
	if code.hasGuard && f[code.guard.word]-code.guard.first <= code.guard.span {
		return Refused
	}
	for next := code.first; next != nil; {
		in := next
		next = in.next
		switch in.op {
		case opAdd:
			f[in.to] = (f[in.a] + f[in.b]) & in.mask
		case opSub:
			f[in.to] = (f[in.a] - f[in.b]) & in.mask
		case opMul:
			f[in.to] = (f[in.a] * f[in.b]) & in.mask
		case opAnd:
			f[in.to] = (f[in.a] & f[in.b]) & in.mask
		case opOr:
			f[in.to] = (f[in.a] | f[in.b]) & in.mask
		case opXor:
			f[in.to] = (f[in.a] ^ f[in.b]) & in.mask
		case opShl:
			f[in.to] = (f[in.a] << f[in.b]) & in.mask
		case opShr:
			f[in.to] = (f[in.a] >> f[in.b]) & in.mask
		case opSar:
			f[in.to] = uint64(int64(f[in.a])>>f[in.b]) & in.mask
		case opEqual:
			f[in.to] = word(f[in.a] == f[in.b]) & in.mask
		case opNotEqual:
			f[in.to] = word(f[in.a] != f[in.b]) & in.mask
		case opLess:
			f[in.to] = word(f[in.a] < f[in.b]) & in.mask
		case opAtMost:
			f[in.to] = word(f[in.a] <= f[in.b]) & in.mask
		case opLessSigned:
			f[in.to] = word(int64(f[in.a]) < int64(f[in.b])) & in.mask
		case opAtMostSigned:
			f[in.to] = word(int64(f[in.a]) <= int64(f[in.b])) & in.mask
		case opAbs:
			f[in.to] = uint64(max(int64(f[in.a]), -int64(f[in.a]))) & in.mask
		case opQuo, opRem, opQuoSigned, opRemSigned:
			f[in.to] = divide(in.op, f[in.a], f[in.b]) & in.mask
		case opExtend:
			f[in.to] = extend(f[in.a], in.left) & in.mask
		case opChoose:
			f[in.to] = choose(f[in.a] != 0, f[in.b], f[in.c]) & in.mask
		case opSelect:
			f[in.to] = f[(*in.terms)[clamp(f[in.a], in.c)].a] & in.mask
		case opLoad:
			f[in.to] = f[in.k+clamp(f[in.a], in.c)] & in.mask
		case opLookup:
			f[in.to] = words[in.k+clamp(f[in.a], in.c)] & in.mask
		case opStore:
			f[in.k+clamp(f[in.a], in.c)] = f[in.b]
		case opShared:
			f[in.to] = words[in.k] & in.mask
		case opConstant:
			f[in.to] = in.k & in.mask

		case opShlBy:
			f[in.to] = (f[in.a] << (in.left & 63)) & in.mask
		case opShrBy:
			f[in.to] = (f[in.a] >> (in.right & 63)) & in.mask
		case opSarBy:
			f[in.to] = sar(f[in.a], in.right) & in.mask
		case opOffset:
			f[in.to] = (f[in.a] + in.k) & in.mask
		case opScale:
			f[in.to] = (f[in.a] * in.k) & in.mask
		case opMove:
			f[in.to] = f[in.a] & in.mask

		case opAddAdd:
			f[in.to] = (f[in.a] + f[in.b] + f[in.c]) & in.mask
		case opSubAdd:
			f[in.to] = (f[in.a] - f[in.b] + f[in.c]) & in.mask
		case opMulAdd:
			f[in.to] = (f[in.a]*f[in.b] + f[in.c]) & in.mask
		case opXorAdd:
			f[in.to] = ((f[in.a] ^ f[in.b]) + f[in.c]) & in.mask
		case opAddXor:
			f[in.to] = ((f[in.a] + f[in.b]) ^ f[in.c]) & in.mask
		case opAndXor:
			f[in.to] = (f[in.a]&f[in.b] ^ f[in.c]) & in.mask
		case opXorXor:
			f[in.to] = (f[in.a] ^ f[in.b] ^ f[in.c]) & in.mask
		case opXorAnd:
			f[in.to] = ((f[in.a] ^ f[in.b]) & f[in.c]) & in.mask
		case opAndOr:
			f[in.to] = (f[in.a]&f[in.b] | f[in.c]) & in.mask
		case opOrOr:
			f[in.to] = (f[in.a] | f[in.b] | f[in.c]) & in.mask

		case opShlOr:
			f[in.to] = (f[in.a]<<(in.left&63)&in.k | f[in.b]) & in.mask
		case opShlXor:
			f[in.to] = (f[in.a]<<(in.left&63)&in.k ^ f[in.b]) & in.mask
		case opShrOr:
			f[in.to] = (f[in.a]>>(in.right&63)&in.k | f[in.b]) & in.mask
		case opShrXor:
			f[in.to] = (f[in.a]>>(in.right&63)&in.k ^ f[in.b]) & in.mask
		case opShrAdd:
			f[in.to] = (f[in.a]>>(in.right&63)&in.k + f[in.b]) & in.mask
		case opSarAdd:
			f[in.to] = (f[in.b] + sar(f[in.a], in.right)) & in.mask
		case opSarSub:
			f[in.to] = (f[in.b] - sar(f[in.a], in.right)) & in.mask
		case opMulSar:
			f[in.to] = sar(f[in.a]*f[in.b], in.right) & in.mask
		case opScaleSar:
			f[in.to] = sar(f[in.a]*in.k, in.right) & in.mask
		case opScaleAdd:
			f[in.to] = (f[in.a]*in.k + f[in.b]) & in.mask
		case opAddExtend:
			f[in.to] = extend(f[in.a]+f[in.b], in.left) & in.mask
		case opSubExtend:
			f[in.to] = extend(f[in.a]-f[in.b], in.left) & in.mask
		case opScaleAddExtend:
			f[in.to] = extend(f[in.a]*in.k+f[in.b], in.left) & in.mask
		case opFunnel:
			f[in.to] = (f[in.a]<<(in.left&63)&in.k | f[in.b]>>(in.right&63)) & in.mask
		case opFunnelXor:
			f[in.to] = ((f[in.a]<<(in.left&63)&in.k | f[in.b]>>(in.right&63)) ^ f[in.c]) & in.mask
		case opShlFeedback:
			f[in.to] = (f[in.a]<<(in.left&63)&in.k ^ f[in.c]&-(f[in.b]>>(in.right&63)&1)) & in.mask
		case opShrFeedback:
			f[in.to] = (f[in.a]>>(in.right&63)&in.k ^ f[in.c]&-(f[in.b]>>(in.left&63)&1)) & in.mask
		case opLoadAdd:
			f[in.to] = (f[in.k+clamp(f[in.a], in.c)] + f[in.b]) & in.mask
		case opShiftsXor:
			f[in.to] = (f[in.a]<<(in.left&63)&in.k ^ f[in.b]>>(in.right&63)) & in.mask

		case opChooseBit:
			f[in.to] = choose(f[in.a]>>(in.right&63)&1 != 0, f[in.b], f[in.c]) & in.mask
		case opChooseEqual:
			f[in.to] = choose(f[in.a] == f[in.b], f[in.c], f[in.k]) & in.mask
		case opChooseLess:
			f[in.to] = choose(f[in.a] < f[in.b], f[in.c], f[in.k]) & in.mask
		case opChooseLessSigned:
			f[in.to] = choose(int64(f[in.a]) < int64(f[in.b]), f[in.c], f[in.k]) & in.mask

		case opJumpIf:
			if f[in.a]&in.mask != 0 {
				next = in.target
			}
		case opJumpUnless:
			if f[in.a]&in.mask == 0 {
				next = in.target
			}
		case opJumpWithin:
			if f[in.a]-in.k <= in.mask {
				next = in.target
			}
		case opJumpEqual:
			if f[in.a] == f[in.b] {
				next = in.target
			}
		case opJumpNotEqual:
			if f[in.a] != f[in.b] {
				next = in.target
			}
		case opJumpLess:
			if f[in.a] < f[in.b] {
				next = in.target
			}
		case opJumpAtMost:
			if f[in.a] <= f[in.b] {
				next = in.target
			}
		case opJumpLessSigned:
			if int64(f[in.a]) < int64(f[in.b]) {
				next = in.target
			}
		case opJumpAtMostSigned:
			if int64(f[in.a]) <= int64(f[in.b]) {
				next = in.target
			}

		case opExit:
			return int(int64(in.k))

		case opSum:
			sum := uint64(0)
			for _, t := range *in.terms {
				sum += f[t.a] * t.factor
			}
			f[in.to] = sum & in.mask
		case opScaleAddRun:
			a, dropped, mask := f[in.a], in.left, in.mask
			for _, t := range *in.terms {
				f[t.to] = extend(a*t.factor+f[t.b], dropped) & mask
			}
		case opAddRun:
			for _, t := range *in.terms {
				f[t.to] = (f[t.a] + f[t.b]) & in.mask
			}
		case opXorRun:
			for _, t := range *in.terms {
				f[t.to] = (f[t.a] ^ f[t.b]) & in.mask
			}
		case opXorXorRun:
			for _, t := range *in.terms {
				f[t.to] = (f[t.a] ^ f[t.b] ^ f[t.c]) & in.mask
			}
		case opLookupRun:
			for _, t := range *in.terms {
				f[t.to] = words[in.k+clamp(f[t.a], in.c)] & in.mask
			}
		default:
		}
	}
	for _, m := range code.moves {
		f[m.to] = f[m.from]
	}
	return Passed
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

// divide is out of line, since it needs registers that Run would else keep free in all its cases.
//
//go:noinline
func divide(op opcode, a, b uint64) uint64 {
	switch {
	case b == 0:
		return 0
	case op == opQuo:
		return a / b
	case op == opRem:
		return a % b
	case op == opQuoSigned:
		return uint64(int64(a) / int64(b))
	}
	return uint64(int64(a) % int64(b))
}
