package interval

import (
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
)

// corners applies an operation that is monotonic in each operand.
func corners(r, s Range, op func(a, b num.Int) num.Int) Range {
	a, b, c, d := op(r.Lo, s.Lo), op(r.Lo, s.Hi), op(r.Hi, s.Lo), op(r.Hi, s.Hi)
	return saturate(num.Min(num.Min(a, b), num.Min(c, d)), num.Max(num.Max(a, b), num.Max(c, d)))
}

// Add returns the range of r + s.
func (r Range) Add(s Range) Range {
	return saturate(addBounds(r.Lo, s.Lo), addBounds(r.Hi, s.Hi))
}

func addBounds(a, b num.Int) num.Int {
	switch {
	case infinite(a):
		return a
	case infinite(b):
		return b
	}
	return a.Add(b)
}

// Neg returns the range of -r.
func (r Range) Neg() Range { return Range{r.Hi.Neg(), r.Lo.Neg()} }

// Sub returns the range of r - s.
func (r Range) Sub(s Range) Range { return r.Add(s.Neg()) }

// Not returns the range of ~r.
func (r Range) Not() Range { return r.Neg().Sub(True) }

// Mul returns the range of r * s.
func (r Range) Mul(s Range) Range { return corners(r, s, num.Int.Mul) }

// Abs returns the range of abs(r).
func (r Range) Abs() Range {
	return Range{r.NearestZero().Abs(), num.Max(r.Lo.Abs(), r.Hi.Abs())}
}

// Min returns the range of min(r, s).
func (r Range) Min(s Range) Range { return Range{num.Min(r.Lo, s.Lo), num.Min(r.Hi, s.Hi)} }

// Max returns the range of max(r, s).
func (r Range) Max(s Range) Range { return Range{num.Max(r.Lo, s.Lo), num.Max(r.Hi, s.Hi)} }

var (
	positive = AtLeast(num.Of(1))
	negative = AtMost(num.Of(-1))
)

// Quo returns the range of r / s over the divisors other than 0, or 0 if there are none.
func (r Range) Quo(s Range) Range {
	result := Empty
	for _, divisors := range []Range{s.Intersect(positive), s.Intersect(negative)} {
		if !divisors.IsEmpty() {
			result = result.Union(corners(r, divisors, divideBounds))
		}
	}
	if result.IsEmpty() {
		return False
	}
	return result
}

func divideBounds(a, b num.Int) num.Int {
	if infinite(a) {
		return a.Mul(num.Of(int64(b.Sign())))
	}
	return a.Quo(b)
}

// Rem returns the range of r % s over the divisors other than 0, or 0 if there are none.
func (r Range) Rem(s Range) Range {
	size := s.Abs()
	switch {
	case size.Hi.Sign() == 0:
		return False
	case r.Abs().Hi.Less(size.Lo):
		return r
	case s.IsPoint() && r.Quo(s).IsPoint():
		return Range{r.Lo.Rem(s.Lo), r.Hi.Rem(s.Lo)}
	}
	most := addBounds(size.Hi, num.Of(-1))
	return r.Union(False).Intersect(Range{most.Neg(), most})
}

// shiftCount limits a count to one that already moves any value past infinity.
func shiftCount(n num.Int) int { return n.Clamp(0, limit.ConstantBits+1) }

// Lsh returns the range of r << s. Negative counts are left out.
func (r Range) Lsh(s Range) Range {
	return corners(r, s, func(a, n num.Int) num.Int { return a.Lsh(shiftCount(n)) })
}

// Rsh returns the range of r >> s. Negative counts are left out.
func (r Range) Rsh(s Range) Range {
	return corners(r, s, func(a, n num.Int) num.Int {
		if infinite(a) {
			return a
		}
		return a.Rsh(shiftCount(n))
	})
}

// bitwise returns all values as wide as the wider operand.
func bitwise(r, s Range) Range {
	both := r.Union(s)
	width := OfWidth(both.Bits(), both.Signed())
	return saturate(width.Lo, width.Hi)
}

// And returns the range of r & s.
func (r Range) And(s Range) Range {
	switch {
	case r.IsPoint() && s.IsPoint():
		return Point(r.Lo.And(s.Lo))
	case !r.Signed() && !s.Signed():
		return Range{Hi: num.Min(r.Hi, s.Hi)}
	case !r.Signed():
		return Range{Hi: r.Hi}
	case !s.Signed():
		return Range{Hi: s.Hi}
	}
	return Range{bitwise(r, s).Lo, num.Max(r.Hi, s.Hi)}
}

// Or returns the range of r | s.
func (r Range) Or(s Range) Range {
	result := r.Not().And(s.Not()).Not()
	if !r.Signed() && !s.Signed() {
		result.Hi = num.Min(result.Hi, r.Add(s).Hi)
	}
	return result
}

// Xor returns the range of r ^ s.
func (r Range) Xor(s Range) Range {
	if r.IsPoint() && s.IsPoint() {
		return Point(r.Lo.Xor(s.Lo))
	}
	return bitwise(r, s)
}

// Wrap returns the range of the low bits of r.
func (r Range) Wrap(bits int, signed bool) Range {
	all := OfWidth(bits, signed)
	if r.Within(all) {
		return r
	}
	wrapped := Range{r.Lo.Wrap(bits, signed), r.Hi.Wrap(bits, signed)}
	if !infinite(r.Lo) && !infinite(r.Hi) && wrapped.Hi.Sub(wrapped.Lo).Eq(r.Hi.Sub(r.Lo)) {
		return wrapped
	}
	return all
}
