// Package num provides exact integers with value semantics. Nearly every
// number in a model fits a machine word, so only the others pay for math/big.
package num

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// Int is an immutable integer of any size. The zero value is 0.
type Int struct {
	small int64
	large *big.Int // set only when the value does not fit small
}

// Of returns v as an Int.
func Of(v int64) Int { return Int{small: v} }

// OfBool returns 1 for true and 0 for false.
func OfBool(v bool) Int {
	if v {
		return Of(1)
	}
	return Int{}
}

// OfWord reads a 64-bit word, as two's complement if signed.
func OfWord(word uint64, signed bool) Int {
	if signed || word <= math.MaxInt64 {
		return Of(int64(word))
	}
	return Int{large: new(big.Int).SetUint64(word)}
}

// OfBig takes ownership of v.
func OfBig(v *big.Int) Int {
	if v.IsInt64() {
		return Of(v.Int64())
	}
	return Int{large: v}
}

// Pow2 returns 2 to the power n.
func Pow2(n int) Int { return Of(1).Lsh(n) }

// Big returns the value, which the caller must not change.
func (a Int) Big() *big.Int {
	if a.large != nil {
		return a.large
	}
	return big.NewInt(a.small)
}

// Int64 returns the value and whether it fits.
func (a Int) Int64() (int64, bool) { return a.small, a.large == nil }

// Clamp returns the value limited to lo..hi.
func (a Int) Clamp(lo, hi int) int {
	return int(Max(Of(int64(lo)), Min(a, Of(int64(hi)))).small)
}

// Word returns the low 64 bits of the two's complement.
func (a Int) Word() uint64 {
	if a.large == nil {
		return uint64(a.small)
	}
	return new(big.Int).And(a.large, wordMask).Uint64()
}

var wordMask = new(big.Int).SetUint64(math.MaxUint64)

func (a Int) String() string {
	if a.large != nil {
		return a.large.String()
	}
	return strconv.FormatInt(a.small, 10)
}

// Sign returns -1, 0 or 1.
func (a Int) Sign() int {
	if a.large != nil {
		return a.large.Sign()
	}
	return cmp.Compare(a.small, 0)
}

// Cmp returns the sign of a - b.
func (a Int) Cmp(b Int) int {
	switch {
	case a.large == nil && b.large == nil:
		return cmp.Compare(a.small, b.small)
	case b.large == nil:
		return a.large.Sign()
	case a.large == nil:
		return -b.large.Sign()
	}
	return a.large.Cmp(b.large)
}

// Eq reports a == b.
func (a Int) Eq(b Int) bool { return a.Cmp(b) == 0 }

// Less reports a < b.
func (a Int) Less(b Int) bool { return a.Cmp(b) < 0 }

// Min returns the smaller of a and b.
func Min(a, b Int) Int {
	if b.Less(a) {
		return b
	}
	return a
}

// Max returns the greater of a and b.
func Max(a, b Int) Int {
	if a.Less(b) {
		return b
	}
	return a
}

// BitLen returns the length of the two's complement without its sign bit.
func (a Int) BitLen() int {
	if a.Sign() < 0 {
		a = a.Not()
	}
	if a.large != nil {
		return a.large.BitLen()
	}
	return bits.Len64(uint64(a.small))
}

func bothSmall(a, b Int) bool { return a.large == nil && b.large == nil }

func viaBig(op func(z, x, y *big.Int) *big.Int, a, b Int) Int {
	return OfBig(op(new(big.Int), a.Big(), b.Big()))
}

// Add returns a + b.
func (a Int) Add(b Int) Int {
	if sum := a.small + b.small; bothSmall(a, b) && (sum > a.small) == (b.small > 0) {
		return Of(sum)
	}
	return viaBig((*big.Int).Add, a, b)
}

// Sub returns a - b.
func (a Int) Sub(b Int) Int {
	if diff := a.small - b.small; bothSmall(a, b) && (diff < a.small) == (b.small > 0) {
		return Of(diff)
	}
	return viaBig((*big.Int).Sub, a, b)
}

// Plus returns a + n.
func (a Int) Plus(n int64) Int { return a.Add(Of(n)) }

// Mul returns a * b.
func (a Int) Mul(b Int) Int {
	if a.BitLen()+b.BitLen() < 63 {
		return Of(a.small * b.small)
	}
	return viaBig((*big.Int).Mul, a, b)
}

// Quo returns a / b, truncated toward zero. b must not be 0.
func (a Int) Quo(b Int) Int {
	if bothSmall(a, b) && a.small != math.MinInt64 {
		return Of(a.small / b.small)
	}
	return viaBig((*big.Int).Quo, a, b)
}

// Rem returns a % b, with the sign of a. b must not be 0.
func (a Int) Rem(b Int) Int {
	if bothSmall(a, b) {
		return Of(a.small % b.small)
	}
	return viaBig((*big.Int).Rem, a, b)
}

// Neg returns -a.
func (a Int) Neg() Int { return Int{}.Sub(a) }

// Abs returns the magnitude of a.
func (a Int) Abs() Int { return Max(a, a.Neg()) }

// Not returns -a - 1.
func (a Int) Not() Int { return Of(-1).Sub(a) }

// And returns a & b.
func (a Int) And(b Int) Int {
	if bothSmall(a, b) {
		return Of(a.small & b.small)
	}
	return viaBig((*big.Int).And, a, b)
}

// Or returns a | b.
func (a Int) Or(b Int) Int { return a.Not().And(b.Not()).Not() }

// Xor returns a ^ b.
func (a Int) Xor(b Int) Int { return a.Or(b).Sub(a.And(b)) }

// Lsh returns a << n.
func (a Int) Lsh(n int) Int {
	if a.BitLen()+n < 64 {
		return Of(a.small << n)
	}
	return OfBig(new(big.Int).Lsh(a.Big(), uint(n)))
}

// Rsh returns a >> n, rounded down.
func (a Int) Rsh(n int) Int {
	if a.large == nil {
		return Of(a.small >> n)
	}
	return OfBig(new(big.Int).Rsh(a.large, uint(n)))
}

// Wrap returns the value that the low bits of a stand for.
func (a Int) Wrap(width int, signed bool) Int {
	modulus := Pow2(width)
	low := a.And(modulus.Plus(-1))
	if signed && low.BitLen() == width {
		return low.Sub(modulus)
	}
	return low
}
