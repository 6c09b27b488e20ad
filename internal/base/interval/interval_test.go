package interval

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/base/num"
)

func smallRanges() []Range {
	var all []Range
	for lo := int64(-9); lo <= 9; lo++ {
		for hi := lo; hi <= 9; hi++ {
			all = append(all, Between(lo, hi))
		}
	}
	return all
}

func members(r Range) []int64 {
	var all []int64
	for v := r.Lo.Clamp(-99, 99); v <= r.Hi.Clamp(-99, 99); v++ {
		all = append(all, int64(v))
	}
	return all
}

func TestOperationsHoldEveryResultAndAreExactOnPoints(t *testing.T) {
	always := func(int64) bool { return true }
	nonZero := func(b int64) bool { return b != 0 }
	natural := func(b int64) bool { return b >= 0 }
	ops := []struct {
		name    string
		ranges  func(Range, Range) Range
		values  func(a, b int64) int64
		defined func(b int64) bool
	}{
		{"+", Range.Add, func(a, b int64) int64 { return a + b }, always},
		{"-", Range.Sub, func(a, b int64) int64 { return a - b }, always},
		{"*", Range.Mul, func(a, b int64) int64 { return a * b }, always},
		{"/", Range.Quo, func(a, b int64) int64 { return a / b }, nonZero},
		{"%", Range.Rem, func(a, b int64) int64 { return a % b }, nonZero},
		{"<<", Range.Lsh, func(a, b int64) int64 { return a << b }, natural},
		{">>", Range.Rsh, func(a, b int64) int64 { return a >> b }, natural},
		{"&", Range.And, func(a, b int64) int64 { return a & b }, always},
		{"|", Range.Or, func(a, b int64) int64 { return a | b }, always},
		{"^", Range.Xor, func(a, b int64) int64 { return a ^ b }, always},
		{"min", Range.Min, func(a, b int64) int64 { return min(a, b) }, always},
		{"max", Range.Max, func(a, b int64) int64 { return max(a, b) }, always},
		{"abs", func(r, _ Range) Range { return r.Abs() }, func(a, _ int64) int64 { return max(a, -a) }, always},
		{"u3", func(r, _ Range) Range { return r.Wrap(3, false) }, func(a, _ int64) int64 { return a & 7 }, always},
		{"s3", func(r, _ Range) Range { return r.Wrap(3, true) }, func(a, _ int64) int64 { return a << 61 >> 61 }, always},
	}
	for _, op := range ops {
		for _, r := range smallRanges() {
			for _, s := range smallRanges() {
				seen := Empty
				for _, a := range members(r) {
					for _, b := range members(s) {
						if op.defined(b) {
							seen = seen.Union(Point(num.Of(op.values(a, b))))
						}
					}
				}
				got := op.ranges(r, s)
				if !seen.Within(got) || r.IsPoint() && s.IsPoint() && !seen.IsEmpty() && !got.IsPoint() {
					t.Fatalf("%v %s %v = %v, but the results span %v", r, op.name, s, got, seen)
				}
			}
		}
	}
}

func TestInfinityNeverBecomesFiniteAgain(t *testing.T) {
	huge := Between(1, 255).Lsh(OfWidth(64, false))
	assert.Equal(t, "1..infinity", huge.String())
	assert.Equal(t, "0..infinity", huge.Rsh(Between(5000, 5000)).String())
	assert.Equal(t, "-infinity..infinity", huge.Sub(huge).String())
	assert.Equal(t, "0..infinity", huge.Quo(Point(num.Pow2(4000))).String())
	assert.Equal(t, "0..255", huge.And(Between(255, 255)).String())
	assert.Equal(t, "0..255", huge.Wrap(8, false).String())
}

func TestBits(t *testing.T) {
	assert.Equal(t, 1, Between(0, 0).Bits())
	assert.Equal(t, 1, Between(-1, 0).Bits())
	assert.Equal(t, 8, Between(-128, 127).Bits())
	assert.Equal(t, 9, Between(-1, 128).Bits())
	assert.Equal(t, 64, OfWidth(64, false).Bits())
}
