package bytecode

import (
	"fmt"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// Operand is the place of a word: in the instance's frame if negative, and else shared by all.
type Operand int32

const inFrame Operand = -1 << 31

// At returns the index of the word for the frame that starts at base.
func (o Operand) At(base int32) int32 { return int32(o&^inFrame) + base&int32(o>>31) }

func (o Operand) offset() uint32 { return uint32(o &^ inFrame) }

// The words that a caller sets before it runs code.
const (
	Present   Operand = iota // a bit for each of the first MaskedInputs inputs
	Elapsed                  // of a flat machine
	Remaining                // of a flat machine
	Now                      // the tick, for a chart
	Marked                   // a bit for each timer of a chart that is due
	State                    // the index of a chart's innermost state
	Carried                  // the value that enters a map, or its first scalar
	fixedWords
)

// MaskedInputs is how many inputs have a bit in Present. The others have a word each.
const MaskedInputs = 62

// Store is the words and checks that all code shares. Frames follow the shared words.
type Store struct {
	Words     []uint64
	Checks    []Check
	constants map[uint64]Operand
	tables    map[*ir.Table]Operand // the first entry of each
	carried   []Operand             // by scalar
}

// NewStore returns a Store that has only the fixed words.
func NewStore() *Store {
	return &Store{Words: make([]uint64, fixedWords), constants: map[uint64]Operand{}, tables: map[*ir.Table]Operand{}, carried: []Operand{Carried}}
}

func (s *Store) newWord(value uint64) Operand {
	s.Words = append(s.Words, value)
	return Operand(len(s.Words) - 1)
}

func (s *Store) constant(value uint64) Operand {
	if _, known := s.constants[value]; !known {
		s.constants[value] = s.newWord(value)
	}
	return s.constants[value]
}

// Carried returns the word that a caller sets to a scalar of the value that enters a map.
func (s *Store) Carried(scalar int) Operand {
	for len(s.carried) <= scalar {
		s.carried = append(s.carried, s.newWord(0))
	}
	return s.carried[scalar]
}

func (s *Store) table(t *ir.Table) Operand {
	if _, known := s.tables[t]; !known {
		s.tables[t] = Operand(len(s.Words))
		for _, value := range t.Values {
			s.newWord(value.Word())
		}
	}
	return s.tables[t]
}

// Check is a compiled ir.Check.
type Check struct {
	Site    *ir.Site
	value   Operand
	signed  bool
	allowed interval.Range // empty if there is no value to show
}

// Detail describes the value that made the check fail.
func (c *Check) Detail(words []uint64, base int32) string {
	if c.allowed.IsEmpty() {
		return ""
	}
	value := num.OfWord(words[c.value.At(base)], c.signed)
	if c.Site.Kind == ir.FaultTimeout {
		return value.String()
	}
	return fmt.Sprintf("%v is not in %v..%v", value, c.allowed.Lo, c.allowed.Hi)
}
