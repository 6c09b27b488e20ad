package workaround

import (
	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/support"
)

// narrowestFactor is a number of bits. A product with a narrower one is no job for a DSP block.
const narrowestFactor = 4

// replaceSignedProducts calls the support functions that keep a signed product, and its addition, in one DSP block.
// It runs after the passes that hide constants, which know the operators and not these calls.
func replaceSignedProducts(m *rtl.Module) {
	rewriteReads(m, func(e *rtl.Expr) *rtl.Expr {
		switch {
		case e.Type.Kind != rtl.KindSigned:
		case e.Op == rtl.OpMul && min(e.Args[0].Type.Bits, e.Args[1].Type.Bits) >= narrowestFactor:
			return support.Call(support.SignedProduct, e.Type, e.Args...)
		case e.Op == rtl.OpAdd:
			for _, i := range []int{1, 0} {
				if product, addend := signedProduct(e.Args[i]), e.Args[1-i]; product != nil && !addend.IsConst() {
					return support.Call(support.PlusProduct, e.Type, addend, product.Args[0], product.Args[1])
				}
			}
		}
		return e
	})
}

// signedProduct returns the call of support.SignedProduct that e is or extends, or else nil.
func signedProduct(e *rtl.Expr) *rtl.Expr {
	if e.Function == support.Extend || e.Op == rtl.OpResize && e.Type.Bits > e.Args[0].Type.Bits {
		e = e.Args[0]
	}
	if e.Function != support.SignedProduct {
		return nil
	}
	return e
}
