package arith

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// usedBits returns a mask of the bits of a number that may be set. It is negative if the sign may be, which
// stands for all the bits of an extension.
func usedBits(e *rtl.Expr) num.Int {
	mask := num.Of(-1)
	switch e.Op {
	case rtl.OpConst:
		mask = e.Value
	case rtl.OpResize, rtl.OpCast:
		if e.Args[0].Type.IsNumber() {
			mask = usedBits(e.Args[0])
		}
	case rtl.OpAnd:
		mask = usedBits(e.Args[0]).And(usedBits(e.Args[1]))
	case rtl.OpOr, rtl.OpXor, rtl.OpMux:
		mask = usedBits(e.Args[len(e.Args)-2]).Or(usedBits(e.Args[len(e.Args)-1]))
	case rtl.OpAdd:
		if a, b := usedBits(e.Args[0]), usedBits(e.Args[1]); a.And(b).Sign() == 0 {
			mask = a.Or(b)
		}
	case rtl.OpShl:
		if e.Args[1].IsConst() {
			mask = usedBits(e.Args[0]).Lsh(e.Args[1].Value.Clamp(0, e.Type.Bits))
		}
	case rtl.OpShr:
		if e.Args[1].IsConst() {
			mask = usedBits(e.Args[0]).Rsh(e.Args[1].Value.Clamp(0, e.Type.Bits))
		}
	}
	return e.Type.Wrap(mask)
}

// span returns the number of bits from the lowest that a number may have set to the highest.
func span(e *rtl.Expr) int {
	mask := usedBits(e).Wrap(e.Type.Bits, false)
	if mask.Sign() == 0 {
		return 0
	}
	odd, _ := oddPart(mask)
	return odd.BitLen()
}

// joinFields returns numbers with the same sum modulo 2^limit.Bits. Two that have no bit in common, as the bytes of
// a word, become one by an "or", since their sum has no carry.
func joinFields(parts []*rtl.Expr, limit rtl.Type) []*rtl.Expr {
	var joined []*rtl.Expr
	var masks []num.Int
	for _, part := range parts {
		mask := usedBits(part)
		at := slices.IndexFunc(masks, func(other num.Int) bool { return other.And(mask).Sign() == 0 })
		if at < 0 {
			joined, masks = append(joined, part), append(masks, mask)
			continue
		}
		t := narrowest(valuesOf(part.Type).Union(valuesOf(joined[at].Type)), limit)
		joined[at], masks[at] = joined[at].Convert(t).Or(part.Convert(t)), masks[at].Or(mask)
	}
	return joined
}
