package workaround

import (
	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/support"
)

// replaceSignedOperators avoids the two in which GHDL loses the sign: a shift to the right, and an
// extension past 32 bits. The support functions for division and magnitude take care of themselves.
func replaceSignedOperators(m *rtl.Module) {
	rewriteReads(m, func(e *rtl.Expr) *rtl.Expr {
		switch {
		case !e.Type.IsSigned():
		case e.Op == rtl.OpShr:
			return support.Call(support.ShiftDown, e.Type, e.Args...)
		case e.Op == rtl.OpResize && e.Type.Bits > max(e.Args[0].Type.Bits, safeBits):
			return support.Call(support.Extend, e.Type, e.Args...)
		}
		return e
	})
}
