package ir

import "syndevs/internal/interval"

var rangeOps = map[Op]func(a, b interval.Range) interval.Range{
	OpAdd: interval.Range.Add, OpSub: interval.Range.Sub, OpMul: interval.Range.Mul,
	OpQuo: interval.Range.Quo, OpRem: interval.Range.Rem,
	OpBitAnd: interval.Range.And, OpBitOr: interval.Range.Or, OpBitXor: interval.Range.Xor,
	OpShl: interval.Range.Lsh, OpShr: interval.Range.Rsh, OpMin: interval.Range.Min, OpMax: interval.Range.Max,
}

// Range returns the exact results of an operator that evaluates all its
// operands, and is no comparison. One with a single operand reads a.
func (op Op) Range(a, b interval.Range) interval.Range {
	switch op {
	case OpNeg:
		return a.Neg()
	case OpInvert:
		return a.Not()
	case OpAbs:
		return a.Abs()
	case OpNot:
		return interval.True.Sub(a)
	case OpBit:
		return a.Rsh(b).Wrap(1, false)
	default:
		return rangeOps[op](a, b)
	}
}
