package rv32

import "math"

// holds evaluates the condition of a branch.
func holds(o op, a, b uint32) bool {
	switch o {
	case opBeq:
		return a == b
	case opBne:
		return a != b
	case opBlt:
		return int32(a) < int32(b)
	case opBge:
		return int32(a) >= int32(b)
	case opBltu:
		return a < b
	default:
		return a >= b
	}
}

// compute evaluates an operation of RV32I. The b of a shift is below 32.
func compute(o op, a, b, pc uint32) uint32 {
	switch o {
	case opAdd, opLui:
		return a + b
	case opAuipc:
		return pc + b
	case opSub:
		return a - b
	case opXor:
		return a ^ b
	case opOr:
		return a | b
	case opAnd:
		return a & b
	case opSll:
		return a << b
	case opSrl:
		return a >> b
	case opSra:
		return uint32(int32(a) >> b)
	case opSlt:
		return bit(int32(a) < int32(b))
	case opSltu:
		return bit(a < b)
	default: // fence, which has nothing to wait for
		return 0
	}
}

func bit(set bool) uint32 {
	if set {
		return 1
	}
	return 0
}

// multiplyOrDivide evaluates an operation of the M extension. Go agrees with it on the overflow of a signed division.
func multiplyOrDivide(o op, a, b uint32) uint32 {
	switch {
	case o == opMul:
		return a * b
	case o == opMulh:
		return uint32(int64(int32(a)) * int64(int32(b)) >> 32)
	case o == opMulhsu:
		return uint32(int64(int32(a)) * int64(b) >> 32)
	case o == opMulhu:
		return uint32(uint64(a) * uint64(b) >> 32)
	case b == 0 && (o == opDiv || o == opDivu):
		return math.MaxUint32
	case b == 0:
		return a
	case o == opDiv:
		return uint32(int32(a) / int32(b))
	case o == opDivu:
		return a / b
	case o == opRem:
		return uint32(int32(a) % int32(b))
	default:
		return a % b
	}
}
