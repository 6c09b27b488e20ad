// Package bytecode evaluates expressions as straight-line code over one slice of words.
//
// A word holds the low 64 bits of a value's two's complement. Every
// instruction is total, so both branches of a condition can be computed and
// the code needs no jumps. Code is compiled once per machine, and reaches the
// words of an instance through the offset of its frame.
package bytecode

import (
	"fmt"

	"syndevs/internal/interval"
	"syndevs/internal/ir"
	"syndevs/internal/num"
)

// Operand is the place of a word: in the instance's frame if negative, and else shared by all.
type Operand int32

const inFrame Operand = -1 << 31

// At returns the index of the word for the frame that starts at base.
func (o Operand) At(base int32) int32 { return int32(o&^inFrame) + base&int32(o>>31) }

// The words that a caller sets before it runs code.
const (
	Present   Operand = iota // a bit for each of the first MaskedInputs inputs
	Elapsed                  // of the instance
	Remaining                // of the instance
	Carried                  // the value that enters a map
	fixedWords
)

// MaskedInputs is how many inputs have a bit in Present. The others have a word each.
const MaskedInputs = 62

type opcode uint8

const (
	opMove opcode = iota
	opAdd
	opSub
	opMul
	opAnd
	opOr
	opXor
	opShl
	opShr
	opShrSigned
	opEqual
	opLess
	opLessSigned
	opChoose
	opSignExtend
	opAbs
	opQuo
	opRem
	opQuoSigned
	opRemSigned
	opLoad  // element b of the array at a, which has c elements
	opStore // a into element b of the array at to
	opCheck // stop with fault c if a is not 0
)

type instruction struct {
	op       opcode
	dropped  uint8 // high bits of the result that are cleared
	to, a, b Operand
	c        Operand
}

// Code is a run of instructions.
type Code []instruction

// Passed is what Run returns if no check failed.
const Passed = -1

// Run executes code for one frame. It returns the index of the check that failed, or Passed.
func (code Code) Run(words []uint64, base int32) int {
	for i := range code {
		in := &code[i]
		a, b := words[in.a.At(base)], words[in.b.At(base)]
		switch in.op {
		case opMove:
		case opAdd:
			a += b
		case opSub:
			a -= b
		case opMul:
			a *= b
		case opAnd:
			a &= b
		case opOr:
			a |= b
		case opXor:
			a ^= b
		case opShl:
			a <<= b
		case opShr:
			a >>= b
		case opShrSigned:
			a = uint64(int64(a) >> b)
		case opEqual:
			a = word(a == b)
		case opLess:
			a = word(a < b)
		case opLessSigned:
			a = word(int64(a) < int64(b))
		case opChoose:
			if words[in.c.At(base)] == 0 {
				a = b
			}
		case opSignExtend:
			a = uint64(int64(a<<b) >> b)
		case opAbs:
			a = uint64(max(int64(a), -int64(a)))
		case opLoad:
			a = words[in.a.At(base)+int32(min(b, uint64(in.c-1)))]
		case opStore:
			words[in.to.At(base)+int32(b)] = a
			continue
		case opCheck:
			if a != 0 {
				return int(in.c)
			}
			continue
		default:
			a = divide(in.op, a, b)
		}
		words[in.to.At(base)] = a & (^uint64(0) >> (in.dropped & 63))
	}
	return Passed
}

func word(truth bool) uint64 {
	if truth {
		return 1
	}
	return 0
}

func divide(op opcode, a, b uint64) uint64 {
	switch {
	case b == 0:
		return 0
	case op == opQuo:
		return a / b
	case op == opRem:
		return a % b
	case op == opQuoSigned:
		return uint64(int64(a) / int64(b))
	}
	return uint64(int64(a) % int64(b))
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
