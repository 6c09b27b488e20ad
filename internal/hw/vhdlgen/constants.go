package vhdlgen

import (
	"fmt"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// constants has the named values of one architecture.
type constants struct {
	names    map[string]string // by what is declared
	declared []row
	hidden   []hiddenConstant
}

// hiddenConstant is a signal that stands for a constant which GHDL would get wrong.
type hiddenConstant struct {
	name  string
	shape shape
	value num.Int
}

func (u *unit) declareConstant(wanted, definition string) string {
	key := wanted + ":" + definition
	if u.constants.names[key] == "" {
		u.constants.names[key] = u.names.claim(wanted)
		u.constants.declared = append(u.constants.declared, row{name: u.constants.names[key], rest: definition})
	}
	return u.constants.names[key]
}

// number returns an integer literal. GHDL 2.0 cannot read some decimal ones that start like 2^31.
func number(v num.Int) string {
	text := v.String()
	if sign, rest, found := strings.Cut(text, "2147483"); found && len(rest) >= 3 && strings.Trim(sign, "-") == "" {
		return fmt.Sprintf("%s16#%X#", sign, v.Abs().Big())
	}
	return text
}

// integer returns a constant that fits a VHDL integer, under the model's name if it has one.
func (u *unit) integer(e *ir.Expr) term {
	switch {
	case e.Name != "" && e.Kind == ir.KindInt:
		return term{text: u.declareConstant(e.Name, "integer := "+number(e.Range.Lo))}
	case e.Signed():
		return term{number(e.Range.Lo), "prefix"}
	}
	return term{text: number(e.Range.Lo)}
}

// constant returns the low bits of a constant expression.
func (u *unit) constant(e *ir.Expr, to shape) vector {
	value := e.Range.Lo.Wrap(to.bits, to.signed)
	if !value.Eq(e.Range.Lo) {
		e = ir.Int(value)
	}
	switch {
	case to.isLogic:
		return vector{term: term{text: to.literal(value)}, shape: to}
	case to.bits > safeBits:
		return u.constantSignal(value, to)
	case e.Kind == ir.KindEnum && value.Less(num.Of(int64(len(e.Enum.Members)))):
		return named(u.declareConstant(e.Enum.Name+"_"+e.Enum.Members[value.Word()], to.String()+" := "+to.literal(value)), to)
	case isInteger(value):
		return vector{term: call("to_"+to.mark(), u.integer(e).text, fmt.Sprint(to.bits)), shape: to}
	case e.Name != "":
		return named(u.declareConstant(e.Name, to.String()+" := "+to.literal(value)), to)
	}
	return vector{term: term{text: to.mark() + "'(" + to.literal(value) + ")"}, shape: to}
}

// stored returns a value for the right side of an assignment.
func (u *unit) stored(e *ir.Expr, to shape) string {
	if e.Range.Lo.Sign() == 0 && e.Name == "" && e.Kind != ir.KindEnum {
		return to.zero()
	}
	return u.constant(e, to).text
}

func (u *unit) constantSignal(value num.Int, to shape) vector {
	key := value.String() + ":" + to.String()
	if u.constants.names[key] == "" {
		name := u.names.claim("c_" + strings.Replace(value.String(), "-", "minus_", 1))
		u.constants.names[key], u.constants.hidden = name, append(u.constants.hidden, hiddenConstant{name, to, value})
		u.sensitivity = append(u.sensitivity, name)
	}
	return named(u.constants.names[key], to)
}

func (c *constants) declare(w *code.Writer) {
	declarations(w, "constant", c.declared)
	if len(c.hidden) > 0 {
		w.Line("-- Constants as signals, where GHDL 2.0 would synthesize a constant wrongly.")
	}
	for _, hidden := range c.hidden {
		w.Linef("signal %s : %v", hidden.name, hidden.shape)
		w.Indented(func() {
			simulationOnly(w, lines(w, ":= "+hidden.shape.literal(hidden.value)))
			w.Line(";")
		})
	}
	w.Blank()
}

func (c *constants) drive(w *code.Writer) {
	for _, hidden := range c.hidden {
		if hidden.shape.bits <= safeBits {
			w.Linef("%s <= %s;", hidden.name, hidden.shape.literal(hidden.value))
			continue
		}
		for low := 0; low < hidden.shape.bits; low += safeBits {
			slice := unsignedShape(min(hidden.shape.bits-low, safeBits))
			w.Linef("%s(%d downto %d) <= %s;", hidden.name, low+slice.bits-1, low, slice.literal(hidden.value.Rsh(low)))
		}
	}
	w.Blank()
}
