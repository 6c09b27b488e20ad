package rtl

import (
	"slices"

	"syndevs/internal/base/num"
)

// PowersUpAs gives a Register or Memory the first values that the design relies on, since no reset gives it any.
// It takes one value, or one for each element of an array; the last also fills what is left of that.
func (s *Signal) PowersUpAs(values []num.Int) {
	if len(values) == 1 && (s.Class == Memory || !s.Type.IsArray()) {
		s.Init = Const(s.Type, values[0])
		return
	}
	// Also if they are all alike: the Init of an array of registers may be hidden from synthesis.
	s.Init, s.Values = nil, slices.Concat(values, slices.Repeat(values[len(values)-1:], s.Type.Len-len(values)))
}
