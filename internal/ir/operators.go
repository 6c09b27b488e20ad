package ir

import (
	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
)

// IsComparison reports whether the operator is one of == != < <= > >=.
func (op Op) IsComparison() bool { return OpEq <= op && op <= OpGe }

// Holds reports whether a comparison is true of two values whose difference has the given sign.
func (op Op) Holds(sign int) bool {
	switch {
	case sign < 0:
		return op == OpNe || op == OpLt || op == OpLe
	case sign > 0:
		return op == OpNe || op == OpGt || op == OpGe
	}
	return op == OpEq || op == OpLe || op == OpGe
}

var valueOps = map[Op]func(a, b num.Int) num.Int{
	OpAdd: num.Int.Add, OpSub: num.Int.Sub, OpMul: num.Int.Mul, OpQuo: num.Int.Quo, OpRem: num.Int.Rem,
	OpBitAnd: num.Int.And, OpBitOr: num.Int.Or, OpBitXor: num.Int.Xor, OpMin: num.Min, OpMax: num.Max,
}

// Apply returns the result of an operator that evaluates all its operands. One with a
// single operand reads a. It is exact, but that a shift stops at limit.ConstantBits.
func (op Op) Apply(a, b num.Int) num.Int {
	switch op {
	case OpLet, OpConvert:
		return a
	case OpNeg:
		return a.Neg()
	case OpInvert:
		return a.Not()
	case OpAbs:
		return a.Abs()
	case OpNot:
		return num.OfBool(a.Sign() == 0)
	case OpShl:
		return a.Lsh(b.Clamp(0, limit.ConstantBits))
	case OpShr:
		return a.Rsh(b.Clamp(0, limit.ConstantBits))
	case OpBit:
		return OpShr.Apply(a, b).And(num.Of(1))
	}
	switch {
	case op.IsComparison():
		return num.OfBool(op.Holds(a.Cmp(b)))
	case b.Sign() == 0 && (op == OpQuo || op == OpRem):
		return b // its check has failed, so the value is never used
	}
	return valueOps[op](a, b)
}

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
