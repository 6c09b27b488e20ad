package foreign

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/lazy"
	"syndevs/internal/ir"
)

// literal spells a constant for a generic or an input.
func (c *Core) literal(to *declared, s ir.Setting) string {
	if !c.isVHDL() {
		return c.verilogLiteral(to, s)
	}
	spell := c.vhdlNumber
	if s.IsText {
		spell = vhdlText
	}
	text := spell(to, s)
	if text == "" {
		c.fail(s.Name.Span, "%s is of the type %s, which cannot be given this value", s.Name.Text, to.typeName).
			Help(`give a value of that type, or leave it at its default; a generic can also take bits, a name or a time as a text, such as '"0110"' or '"10 ns"'`)
	}
	return text
}

// smallValue is false for one that an integer of the HDLs may not hold.
func smallValue(s ir.Setting) (int64, bool) {
	small, isSmall := s.Value.Int64()
	return small, isSmall && small > math.MinInt32 && small <= math.MaxInt32
}

func (c *Core) verilogLiteral(to *declared, s ir.Setting) string {
	_, isSmall := smallValue(s)
	switch bits := c.bits(to); {
	case s.IsText:
		return strconv.Quote(s.Text) // of printable ASCII, so only " and \ get an escape
	case to.direction == input && bits > 0:
		return fmt.Sprintf("%d'd%v", bits, s.Value.Wrap(bits, false))
	case isSmall:
		return s.Value.String()
	}
	bits := s.Value.Abs().BitLen() + 1
	return fmt.Sprintf("%d'sd%v", bits, s.Value.Wrap(bits, false))
}

var (
	bitsText  = lazy.Regexp(`^[01]+$`)
	plainText = lazy.Regexp(`^[A-Za-z0-9][A-Za-z0-9_.]*( [a-z]+)?$`)
)

// vhdlText and vhdlNumber return "" if the type has no such value.
func vhdlText(to *declared, s ir.Setting) string {
	switch isPlain := plainText().MatchString(s.Text); {
	case isPlain && (to.kind == namedKind || to.kind == realKind || to.kind == otherKind && len(to.ranges) == 0):
		return s.Text
	case to.kind == textKind || to.kind == otherKind || to.kind.isArray() && bitsText().MatchString(s.Text):
		return `"` + strings.ReplaceAll(s.Text, `"`, `""`) + `"`
	}
	return ""
}

func (c *Core) vhdlNumber(to *declared, s ir.Setting) string {
	small, isSmall := smallValue(s)
	isBit := isSmall && (small == 0 || small == 1)
	switch {
	case to.kind.isArray():
		return c.vhdlBits(to, s)
	case to.kind == booleanKind && isBit:
		return strconv.FormatBool(small == 1)
	case (to.kind == logicKind || to.kind == bitKind) && isBit:
		return "'" + s.Value.String() + "'"
	case to.kind == realKind:
		return s.Value.String() + ".0"
	case !isSmall, to.typeName == "natural" && small < 0, to.typeName == "positive" && small < 1:
	case to.kind == integerKind || to.kind == otherKind:
		return s.Value.String()
	}
	return ""
}

func (c *Core) vhdlBits(to *declared, s ir.Setting) string {
	switch bits := c.bits(to); {
	case bits > 0 && fitsBits(s.Value, bits):
		return fmt.Sprintf(`"%0*b"`, bits, s.Value.Wrap(bits, false).Big())
	case len(to.ranges) == 0 || s.Value.Sign() < 0:
		return ""
	case s.Value.Sign() == 0:
		return "(others => '0')"
	case bits != unknown || to.ranges[0].direction != "downto" || !slices.Equal(to.ranges[0].right, tokens{"0"}):
		return ""
	}
	var ones []string
	for bit := range s.Value.BitLen() {
		if s.Value.Big().Bit(bit) == 1 {
			ones = append(ones, strconv.Itoa(bit))
		}
	}
	return "(" + strings.Join(ones, " | ") + " => '1', others => '0')"
}

// convert returns the type of a signal for a port of VHDL, and the assignment between that signal and the pin.
// The core's own clauses are in force, so the type is spelled as it is there.
func (c *Core) convert(pin *Pin, signal string) (typeText, assignment string) {
	port := pin.port
	var in, out string // the pin as the type, and the signal as the pin
	switch typeText = port.typeName; {
	case port.kind == integerKind:
		typeText, in, out = c.convertInteger(pin, signal)
	case port.kind == booleanKind:
		in, out = pin.Name+" = '1'", "'1' when "+signal+" else '0'"
	case port.kind == bitKind:
		in, out = "to_bit("+pin.Name+")", "to_stdulogic("+signal+")"
	case port.kind == otherKind && len(port.ranges) == 0 && pin.Bits == 1:
		in, out = pin.Name, signal
	default:
		typeText, in, out = convertArray(pin, signal)
	}
	if pin.IsOutput {
		return typeText, pin.Name + " <= " + out
	}
	return typeText, signal + " <= " + in
}

func convertArray(pin *Pin, signal string) (typeText, in, out string) {
	port := pin.port
	if typeText = port.typeName; !port.isConstrained && (port.kind != otherKind || len(port.ranges) > 0) {
		typeText += fmt.Sprintf("(%d downto 0)", pin.Bits-1)
	}
	switch first := signal + "(" + signal + "'left)"; {
	case port.kind == bitVectorKind && pin.Bits == 1:
		return typeText, "(others => to_bit(" + pin.Name + "))", "to_stdulogic(" + first + ")"
	case port.kind == bitVectorKind:
		return typeText, "to_bitvector(" + pin.Name + ")", "to_stdlogicvector(" + signal + ")"
	case pin.Bits == 1:
		return typeText, "(others => " + pin.Name + ")", first
	}
	return typeText, port.typeName + "(" + pin.Name + ")", "std_logic_vector(" + signal + ")"
}

// convertInteger keeps an input within its range, since data may be anything between two events.
func (c *Core) convertInteger(pin *Pin, signal string) (typeText, in, out string) {
	const numeric = "ieee.numeric_std."
	sign, vector, low := "unsigned", pin.Name, fmt.Sprintf("(%d downto 0)", pin.Bits-1)
	if pin.IsSigned {
		sign = "signed"
	}
	if pin.Bits == 1 {
		vector, low = "std_logic_vector'(0 => "+pin.Name+")", "(0)"
	}
	in = fmt.Sprintf("%sto_integer(%[1]s%s(%s))", numeric, sign, vector)
	if out = numeric + "to_signed(" + signal + ", 32)" + low; pin.Bits > 1 {
		out = "std_logic_vector(" + out + ")"
	}
	values, known := c.integers(pin.port)
	if !known {
		return pin.port.typeName, in, out
	}
	typeText = fmt.Sprintf("integer range %v to %v", values.Lo, values.Hi)
	return typeText, fmt.Sprintf("%s\n    when %[1]s >= %v\n    and %[1]s <= %[3]v else %[2]v", in, values.Lo, values.Hi), out
}
