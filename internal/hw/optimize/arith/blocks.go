package arith

import (
	"fmt"

	"syndevs/internal/hw/rtl"
)

// FitBlocks takes the top bit off an unsigned factor that would be one bit too wide for a DSP block, and adds its row
// in logic: a * b = a * low + (top ? a << (bits - 1) : 0).
//
// Blocks have 16 or 18 bits. Yosys gives both factors a sign if one has it, and on Xilinx always.
func FitBlocks(m *rtl.Module) { rewriteNodes(m, (*library).fitBlock) }

func (l *library) fitBlock(e *rtl.Expr) *rtl.Expr {
	if e.Op != rtl.OpMul || !e.Type.IsNumber() {
		return e
	}
	a, b := leastFactor(e.Args[0]), leastFactor(e.Args[1])
	if !overflowsBlock(a.Type, b.Type) {
		a, b = b, a
	}
	if !overflowsBlock(a.Type, b.Type) {
		return e
	}
	return l.define(fmt.Sprint(a.Type, b.Type), func() *rtl.Function { return splitProduct(a.Type, b.Type) }).Call(a, b).Convert(e.Type)
}

// leastFactor returns the same value without an extension.
func leastFactor(e *rtl.Expr) *rtl.Expr {
	if e.IsConst() && e.Value.Sign() > 0 {
		return e.Convert(rtl.Unsigned(e.Value.BitLen()))
	}
	return unextended(e)
}

// overflowsBlock reports whether only the sign that b lacks keeps a product from fitting one block.
func overflowsBlock(a, b rtl.Type) bool {
	const small, large = 16, 18
	switch {
	case b.IsSigned() || a.Bits > b.Bits || a.Bits < narrowestChain:
		return false
	case a.IsSigned():
		return b.Bits == small || b.Bits == large
	}
	return a.Bits == large && b.Bits == large
}

func splitProduct(aType, bType rtl.Type) *rtl.Function {
	a, b := rtl.NewVariable("a", aType), rtl.NewVariable("b", bType)
	t, top := aType.WithBits(aType.Bits+bType.Bits), bType.Bits-1
	f := newFunction(fmt.Sprint("times_", bType), "a * b. The top bit of b has a row of its own, so that the rest fits one DSP block.", t, a, b)
	row := local(f, "row", rtl.Mux(b.Top(), a, rtl.Zero(aType)))
	// Without a block, Yosys adds up copies of the first factor, and those of an unsigned one are shorter.
	rest := multiplied(b.Slice(top-1, 0), a)
	f.Body.Add(f.Result.Ref().Set(row.Convert(t).Shl(count(top)).Add(rest.Convert(t))))
	return f
}
