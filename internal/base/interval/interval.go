// Package interval computes ranges of exact integers. Each operation returns a
// range that holds every result for operands in the given ranges.
//
// A bound of magnitude 2^limit.ConstantBits stands for infinity, so that
// "x << n" with a 64-bit n still has a range that fits in memory.
package interval

import (
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
)

// Range is the integers from Lo to Hi. It is empty if Hi < Lo; the arithmetic
// methods take only ranges that are not.
type Range struct{ Lo, Hi num.Int }

var (
	infinity      = num.Pow2(limit.ConstantBits)
	minusInfinity = infinity.Neg()
)

// Ranges that many callers need.
var (
	Empty = Between(0, -1)
	All   = Range{minusInfinity, infinity}
	False = Between(0, 0)
	True  = Between(1, 1)
	Bool  = Between(0, 1)
)

// Between returns lo..hi.
func Between(lo, hi int64) Range { return Range{num.Of(lo), num.Of(hi)} }

// Point returns the range that holds only v.
func Point(v num.Int) Range { return saturate(v, v) }

// AtLeast returns the integers from lo up.
func AtLeast(lo num.Int) Range { return saturate(lo, infinity) }

// AtMost returns the integers up to hi.
func AtMost(hi num.Int) Range { return saturate(minusInfinity, hi) }

// OfWidth returns the values of an unsigned or two's complement number.
func OfWidth(bits int, signed bool) Range {
	if signed {
		half := num.Pow2(bits - 1)
		return Range{half.Neg(), half.Plus(-1)}
	}
	return Range{Hi: num.Pow2(bits).Plus(-1)}
}

func saturate(lo, hi num.Int) Range {
	lo, hi = num.Max(lo, minusInfinity), num.Min(hi, infinity)
	if !lo.Less(infinity) {
		lo = infinity.Plus(-1)
	}
	if !minusInfinity.Less(hi) {
		hi = minusInfinity.Plus(1)
	}
	return Range{lo, hi}
}

func infinite(v num.Int) bool { return !v.Less(infinity) || !minusInfinity.Less(v) }

// IsEmpty reports whether the range holds nothing.
func (r Range) IsEmpty() bool { return r.Hi.Less(r.Lo) }

// IsPoint reports whether the range holds exactly one value.
func (r Range) IsPoint() bool { return r.Lo.Eq(r.Hi) }

// Eq reports whether both ranges have the same bounds.
func (r Range) Eq(s Range) bool { return r.Lo.Eq(s.Lo) && r.Hi.Eq(s.Hi) }

// Has reports whether v lies in the range.
func (r Range) Has(v num.Int) bool { return !v.Less(r.Lo) && !r.Hi.Less(v) }

// HasZero reports whether 0 lies in the range.
func (r Range) HasZero() bool { return r.Has(num.Int{}) }

// Within reports whether every value of r lies in s.
func (r Range) Within(s Range) bool { return r.IsEmpty() || s.Has(r.Lo) && s.Has(r.Hi) }

// Signed reports whether the range holds a negative value.
func (r Range) Signed() bool { return r.Lo.Sign() < 0 }

// Bits returns the least width that holds the range, and at least 1.
func (r Range) Bits() int {
	bits := max(r.Lo.BitLen(), r.Hi.BitLen())
	if r.Signed() {
		bits++
	}
	return max(bits, 1)
}

// NearestZero returns the value of least magnitude.
func (r Range) NearestZero() num.Int { return num.Max(r.Lo, num.Min(r.Hi, num.Int{})) }

// Union returns the least range that holds both.
func (r Range) Union(s Range) Range {
	switch {
	case r.IsEmpty():
		return s
	case s.IsEmpty():
		return r
	}
	return Range{num.Min(r.Lo, s.Lo), num.Max(r.Hi, s.Hi)}
}

// Intersect returns the values that lie in both.
func (r Range) Intersect(s Range) Range {
	return Range{num.Max(r.Lo, s.Lo), num.Min(r.Hi, s.Hi)}
}

// Without removes v if it is one of the bounds.
func (r Range) Without(v num.Int) Range {
	if r.Lo.Eq(v) {
		r.Lo = v.Plus(1)
	}
	if r.Hi.Eq(v) {
		r.Hi = v.Plus(-1)
	}
	return r
}

func (r Range) String() string {
	if r.IsPoint() {
		return boundText(r.Lo)
	}
	return boundText(r.Lo) + ".." + boundText(r.Hi)
}

// boundText keeps a bound of hundreds of digits out of messages.
func boundText(v num.Int) string {
	if v.BitLen() <= 80 {
		return v.String()
	}
	sign := ""
	if v.Sign() < 0 {
		sign = "-"
	}
	if infinite(v) {
		return sign + "infinity"
	}
	return "about " + sign + "2^" + num.Of(int64(v.BitLen())).String()
}
