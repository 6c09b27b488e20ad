package ports

import (
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/ir/wirename"
)

// Field is the wire for a part of a port's data.
//
// An array has element 0 in the low bits. A record in an array has its first field in the high bits.
type Field struct {
	Wire
	wirename.Part
	// Padding counts the bits above the data, which fill up the bytes of AXI-Stream. An input ignores them. On an output
	// they repeat the sign of a signed number, and are else 0.
	Padding int
}

// LaneBits returns the bits that the field has in each lane.
func (f Field) LaneBits() int { return f.DataBits() + f.Padding }

// DataBits is LaneBits without the Padding.
func (f Field) DataBits() int { return bitsOf(f.Type) }

// IsBit reports whether a lane is a single wire, and not a vector.
func (f Field) IsBit() bool {
	return f.Type.IsScalar() && f.Type.Scalar.Kind == ir.KindBool && f.Padding == 0
}

// IsSigned reports whether the field is one number that can be negative.
func (f Field) IsSigned() bool { return f.Type.IsScalar() && f.Type.Scalar.Range.Signed() }

func bitsOf(t *ir.DataType) int {
	if t.IsArray() {
		return t.Length * bitsOf(t.Element)
	}
	bits := t.Scalar.Bits()
	for _, field := range t.Fields {
		bits += bitsOf(field.Type)
	}
	return bits
}

// EachScalar visits those of the field in order, with the number of each in the event and its lowest bit in a lane.
func (f Field) EachScalar(visit func(number, low int, t ir.Type)) {
	number := f.First
	var walk func(t *ir.DataType, low int)
	walk = func(t *ir.DataType, low int) {
		if t.IsScalar() {
			visit(number, low, t.Scalar)
			number++
			return
		}
		bits := bitsOf(t)
		for i := range t.Length {
			walk(t.Element, low+i*(bits/t.Length))
		}
		for _, field := range t.Fields {
			bits -= bitsOf(field.Type)
			walk(field.Type, low+bits)
		}
	}
	walk(f.Type, 0)
}

// Pack returns the bits of one lane for an event, given as the words of all its scalars.
func (f Field) Pack(words []uint64) num.Int {
	var bits num.Int
	f.EachScalar(func(number, low int, t ir.Type) {
		bits = bits.Or(num.OfWord(words[number], false).Wrap(t.Bits(), false).Lsh(low))
	})
	return bits.Wrap(f.DataBits(), f.IsSigned()).Wrap(f.LaneBits(), false)
}
