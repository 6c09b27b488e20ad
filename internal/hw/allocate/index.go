package allocate

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// splitIndex undoes the flattening of nested arrays: index is outer * stride + inner, and inner is less than stride.
// It returns nil for both unless the index is written so.
func splitIndex(index *ir.Expr, stride int) (outer, inner *ir.Expr) {
	zero, row := ir.Int(num.Int{}), interval.Between(0, int64(stride-1))
	switch {
	case stride == 1:
		return index, zero
	case index.IsConst():
		return ir.Int(index.Range.Lo.Quo(num.Of(int64(stride)))), ir.Int(index.Range.Lo.Rem(num.Of(int64(stride))))
	case index.Range.Within(row):
		return zero, index
	case index.Wraps:
	case index.Op == ir.OpMul && index.Args[1].IsConst():
		if factor := index.Args[1].Range.Lo.Clamp(0, stride+1); factor > 0 && stride%factor == 0 {
			outer, inner = splitIndex(index.Args[0], stride/factor)
		}
	case index.Op == ir.OpAdd:
		outer, inner = splitIndex(index.Args[0], stride)
	}
	if outer == nil {
		return nil, nil
	}
	if inner = exactly(index.Op, inner, index.Args[1]); !inner.Range.Within(row) {
		return nil, nil
	}
	return outer, inner
}

func exactly(op ir.Op, a, b *ir.Expr) *ir.Expr {
	values := op.Range(a.Range, b.Range)
	switch {
	case values.IsPoint():
		return ir.Int(values.Lo)
	case op == ir.OpAdd && a.IsConst() && a.Range.Lo.Sign() == 0:
		return b
	}
	return &ir.Expr{Op: op, Kind: ir.KindInt, Range: values, Args: []*ir.Expr{a, b}}
}

// SameIndex reports whether two indices give the same logic, so that one read port serves both.
func SameIndex(a, b *ir.Expr) bool {
	if a.Op == ir.OpVar && b.Op == ir.OpVar {
		return a.Index == b.Index
	}
	return sameLogic(a, b)
}

// sameLogic asks for equal ranges too, since an expression is built only as wide as it is in its own rule.
func sameLogic(a, b *ir.Expr) bool {
	if a == b || a.Op == ir.OpLet {
		return a == b
	}
	return a.Op == b.Op && a.Index == b.Index && a.Table == b.Table && a.Range.Eq(b.Range) && a.Wraps == b.Wraps &&
		slices.EqualFunc(a.Args, b.Args, sameLogic)
}
