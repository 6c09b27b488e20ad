package vhdlgen

import (
	"fmt"
	"math"
	"strings"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/lazy"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// safeBits is the width of the widest constant that GHDL 2.0 synthesizes correctly.
const safeBits = 32

// shape is the VHDL type of a value: std_logic, or else signed or unsigned.
type shape struct {
	bits            int
	signed, isLogic bool
}

var logicShape = shape{bits: 1, isLogic: true}

func unsignedShape(bits int) shape { return shape{bits: bits} }

func rangeShape(r interval.Range) shape { return shape{bits: r.Bits(), signed: r.Signed()} }

func typeShape(t ir.Type) shape {
	if t.Kind == ir.KindBool {
		return logicShape
	}
	return rangeShape(t.Range)
}

// common returns the least shape that holds all values of both.
func common(a, b shape) shape {
	s := shape{signed: a.signed || b.signed}
	s.bits = max(a.bitsAs(s.signed), b.bitsAs(s.signed))
	return s
}

func (s shape) bitsAs(signed bool) int {
	if signed && !s.signed {
		return s.bits + 1
	}
	return s.bits
}

func (s shape) holds(v num.Int) bool { return interval.OfWidth(s.bits, s.signed).Has(v) }

func (s shape) mark() string {
	switch {
	case s.isLogic:
		return "std_logic"
	case s.signed:
		return "signed"
	}
	return "unsigned"
}

func (s shape) String() string {
	if s.isLogic {
		return s.mark()
	}
	return fmt.Sprintf("%s(%d downto 0)", s.mark(), s.bits-1)
}

// filled returns the value whose bits are all the same.
func (s shape) filled(bit string) string {
	if s.isLogic {
		return bit
	}
	return "(others => " + bit + ")"
}

func (s shape) zero() string { return s.filled("'0'") }

// literal returns the bits of v, which needs a context to tell its type.
func (s shape) literal(v num.Int) string {
	bits := v.Wrap(s.bits, false).Big()
	switch {
	case s.isLogic:
		return fmt.Sprintf("'%b'", bits)
	case s.bits%4 == 0 && s.bits >= 8:
		return fmt.Sprintf(`x"%0*X"`, s.bits/4, bits)
	}
	return fmt.Sprintf(`"%0*b"`, s.bits, bits)
}

func isInteger(v num.Int) bool { return interval.Between(-math.MaxInt32, math.MaxInt32).Has(v) }

// term is the text of an expression.
type term struct {
	text string
	// operator is the outermost one, or empty if the text needs no brackets.
	operator string
}

func (t term) operand() string {
	if t.operator == "" {
		return t.text
	}
	return "(" + t.text + ")"
}

func call(function string, args ...string) term {
	return term{text: function + "(" + strings.Join(args, ", ") + ")"}
}

func prefix(operator string, t term) term {
	return term{operator + t.operand(), "prefix"}
}

func isLogical(operator string) bool {
	return operator == "and" || operator == "or" || operator == "xor"
}

func isAdding(operator string) bool { return operator == "+" || operator == "-" }

// infix leaves out only the brackets that no reader would miss.
func infix(a term, operator string, b term) term {
	side := func(t term, isLeft bool) string {
		inner := t.operator
		switch {
		case isLogical(operator) && (inner == operator || isRelation(inner) || strings.HasPrefix(t.text, "not ") && inner == "prefix"),
			isRelation(operator) && isAdding(inner),
			isLeft && isAdding(operator) && isAdding(inner):
			return t.text
		}
		return t.operand()
	}
	return term{side(a, true) + " " + operator + " " + side(b, false), operator}
}

var isRelation = lazy.Words("= /= < <= > >=")

// joined links terms with "and" or "or". An empty term is left out.
func joined(operator string, terms ...term) term {
	var all term
	for _, t := range terms {
		switch {
		case t.text == "":
		case all.text == "":
			all = t
		default:
			all = infix(all, operator, t)
		}
	}
	return all
}

func isHigh(name string) term { return term{name + " = '1'", "="} }

// vector is a signed or unsigned expression.
type vector struct {
	term
	shape
	isName bool // it can be sliced and indexed
}

func named(name string, s shape) vector { return vector{term{text: name}, s, true} }

func (v vector) cast(signed bool) vector {
	if v.signed == signed {
		return v
	}
	to := shape{bits: v.bits, signed: signed}
	return vector{term: call(to.mark(), v.text), shape: to}
}

// convert returns the low bits of v, or v extended.
func (g *generator) convert(v vector, to shape) vector {
	sized, width := shape{bits: to.bits, signed: v.signed}, fmt.Sprint(to.bits)
	switch {
	case to.isLogic:
		return v
	case to.bits == v.bits:
	case to.bits < v.bits && v.isName:
		v = named(fmt.Sprintf("%s(%d downto 0)", v.text, to.bits-1), sized)
	case to.bits < v.bits:
		// Narrowing a signed would keep its sign bit.
		v = vector{term: call("resize", v.cast(false).text, width), shape: unsignedShape(to.bits)}
	case v.signed && to.bits > safeBits:
		v = vector{term: g.helper("extend", v.text, width), shape: sized}
	default:
		v = vector{term: call("resize", v.text, width), shape: sized}
	}
	return v.cast(to.signed)
}
