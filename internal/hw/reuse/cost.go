package reuse

import (
	"math/bits"

	"syndevs/internal/hw/rtl"
)

// The costs here are rough ones for an FPGA with tables of four inputs and a carry chain: areas in logic cells, and
// times in steps of that chain.
const (
	tableDelay = 8 // with its routing
	// lateTest is the time from which a test is more than a look at states and valid bits.
	lateTest = 3 * tableDelay
)

func log2(n int) int { return bits.Len(uint(max(n, 1) - 1)) }

// operandSize is what the cost of an operator depends on.
type operandSize struct {
	bits    int
	isConst bool
	digits  int // of a constant: the fewest powers of two, added or subtracted, that make it up
}

func constantSize(c *rtl.Expr) operandSize {
	magnitude := c.Value.Abs()
	size := operandSize{bits: max(magnitude.BitLen(), 1), isConst: true}
	for changes := magnitude.Xor(magnitude.Add(magnitude.Lsh(1))); changes.Sign() != 0; changes = changes.And(changes.Plus(-1)) {
		size.digits++
	}
	return size
}

// sizeOf looks through extensions, whose bits synthesis drops.
func sizeOf(v *value) operandSize {
	if v.isConst() {
		return constantSize(v.shape)
	}
	size := operandSize{bits: v.typ.Width()}
	for ; v.isConversion(); v = v.args[0] {
		size.bits = min(size.bits, v.args[0].typ.Bits)
	}
	return size
}

func delayOf(v *value) int {
	switch {
	case v.ways != nil:
		return tableDelay
	case v.shape == nil || len(v.args) == 0:
		return 0
	}
	_, delay := operatorCost(v.shape, sizeOf(v.args[0]), sizeOf(v.args[len(v.args)-1]), v.typ.Bits)
	return delay
}

// operatorCost returns the area and the delay of a node, given its first and last operand, and the bits of it that are used.
func operatorCost(e *rtl.Expr, a, b operandSize, used int) (area, delay int) {
	widest, narrowest := max(a.bits, b.bits), min(a.bits, b.bits)
	inverters := b.bits // the carry chain cannot invert
	if b.isConst {
		inverters = 0
	}
	switch e.Op {
	case rtl.OpAnd, rtl.OpOr, rtl.OpXor:
		if a.isConst || b.isConst {
			return 0, 0
		}
		return narrowest / 3, tableDelay / 2
	case rtl.OpMux:
		return used / 2, tableDelay
	case rtl.OpEq, rtl.OpNe:
		return widest / 3, tableDelay * max(log2(widest)/2, 1)
	case rtl.OpAdd:
		return min(widest+1, used), tableDelay + used
	case rtl.OpSub, rtl.OpNeg, rtl.OpAbs:
		return min(widest+1, used) + inverters, 2*tableDelay + used
	case rtl.OpLt, rtl.OpLe, rtl.OpGt, rtl.OpGe:
		if b.isConst && b.bits == 1 {
			return 0, tableDelay // of a sign
		}
		return widest + inverters, 2*tableDelay + widest
	case rtl.OpMin, rtl.OpMax:
		return 2*widest + inverters, 3*tableDelay + widest
	case rtl.OpMul:
		return productArea(a, b, used), tableDelay*(2+3*log2(narrowest)/2) + used
	case rtl.OpQuo, rtl.OpRem:
		if b.digits == 1 {
			return a.bits, tableDelay + a.bits // a shift, and its rounding
		}
		return 2 * a.bits * b.bits, a.bits * (2*tableDelay + b.bits)
	case rtl.OpShl, rtl.OpShr:
		if stages := min(b.bits, log2(used)+1); !b.isConst && !a.isConst {
			return min(a.bits, used) * stages, tableDelay * stages
		}
	case rtl.OpElement:
		if !b.isConst {
			return elementArea(e, b), tableDelay * max(2*b.bits/3, 1)
		}
	case rtl.OpCall:
		return blockCost(e.Function.Body)
	}
	return 0, 0
}

// productArea counts the bits of the partial products below the highest bit that is used.
func productArea(a, b operandSize, used int) int {
	if a.isConst || b.isConst {
		return max(a.digits+b.digits-1, 0) * min(max(a.bits, b.bits), used)
	}
	count := 0
	for row := range min(a.bits, used) {
		count += min(b.bits, used-row)
	}
	return 5 * count / 2
}

func elementArea(e *rtl.Expr, index operandSize) int {
	entries := min(e.Args[0].Type.Len, 1<<min(index.bits, 16))
	if e.Root().Class == rtl.Table {
		return e.Type.Width() * max(entries/16, 1)
	}
	return e.Type.Width() * (entries - 1) * 3 / 4
}

// blockCost is that of a function's statements. It takes them all to be in a row.
func blockCost(b rtl.Block) (area, delay int) {
	for _, s := range b {
		rounds := 1
		if loop, isLoop := s.(*rtl.For); isLoop {
			rounds += int(loop.Index.Rounds.Hi.Sub(loop.Index.Rounds.Lo).Word())
		}
		for _, inner := range rtl.Blocks(s) {
			innerArea, innerDelay := blockCost(*inner)
			area, delay = area+rounds*innerArea, delay+rounds*innerDelay
		}
		rtl.WalkReads(s, func(e *rtl.Expr) {
			if len(e.Args) > 0 && e.Type != rtl.Integer {
				ownArea, ownDelay := operatorCost(e, writtenSize(e.Args[0]), writtenSize(e.Args[len(e.Args)-1]), e.Type.Bits)
				area, delay = area+ownArea, delay+ownDelay
			}
		})
	}
	return area, delay
}

func writtenSize(e *rtl.Expr) operandSize {
	if e.IsConst() {
		return constantSize(e)
	}
	size := operandSize{bits: e.Type.Width(), isConst: e.IsStatic()}
	for ; e.Op == rtl.OpResize || e.Op == rtl.OpCast; e = e.Args[0] {
		size.bits = min(size.bits, e.Args[0].Type.Width())
	}
	return size
}
