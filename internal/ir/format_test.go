package ir_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

func TestEachOperatorHasANameOfItsOwn(t *testing.T) {
	names := map[string]bool{"": true}
	for op := range ir.OpEnd {
		assert.False(t, names[op.String()], "operator %d needs an entry in operators", op)
		names[op.String()] = true
	}
}

func TestOperandsMeetInOneFormat(t *testing.T) {
	of := func(bits int, signed bool) *ir.Expr {
		return &ir.Expr{Op: ir.OpVar, Kind: ir.KindInt, Range: interval.OfWidth(bits, signed)}
	}
	u4, u8, s8, u64 := of(4, false), of(8, false), of(8, true), of(64, false)
	for _, c := range []struct {
		op   ir.Op
		a, b *ir.Expr
		want string
	}{
		{ir.OpLt, u4, u8, "u8"},
		{ir.OpLt, u4, s8, "s8"},
		{ir.OpQuo, s8, u8, "s9"},
		{ir.OpMax, u64, s8, "s65"},
		{ir.OpShr, s8, u64, "s8"},
		{ir.OpAdd, u64, s8, "u4"},
	} {
		e := &ir.Expr{Op: c.op, Range: u4.Range, Args: []*ir.Expr{c.a, c.b}}
		assert.Equal(t, c.want, e.OperandFormat().String(), "%v of %v and %v", c.op, c.a.Format(), c.b.Format())
	}
}
