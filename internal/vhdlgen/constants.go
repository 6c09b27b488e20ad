package vhdlgen

import (
	"fmt"
	"strings"

	"syndevs/internal/code"
	"syndevs/internal/ir"
	"syndevs/internal/num"
)

// constants has the named values of one architecture.
type constants struct {
	names    map[string]string // by what is declared
	declared []row
	wide     []wideConstant
}

// wideConstant is a signal that stands for a constant which GHDL would get wrong.
type wideConstant struct {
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

// integer returns a constant that fits a VHDL integer, under the model's name if it has one.
func (u *unit) integer(e *ir.Expr) term {
	switch {
	case e.Name != "" && e.Kind == ir.KindInt:
		return term{text: u.declareConstant(e.Name, "integer := "+e.Range.Lo.String())}
	case e.Signed():
		return term{e.Range.Lo.String(), "prefix"}
	}
	return term{text: e.Range.Lo.String()}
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
		u.constants.names[key], u.constants.wide = name, append(u.constants.wide, wideConstant{name, to, value})
		u.sensitivity = append(u.sensitivity, name)
	}
	return named(u.constants.names[key], to)
}

func (c *constants) declare(w *code.Writer) {
	declarations(w, "constant", c.declared)
	if len(c.wide) > 0 {
		w.Line("-- Constants as signals, in slices: GHDL 2.0 synthesizes wide constants wrongly.")
	}
	for _, wide := range c.wide {
		w.Linef("signal %s : %v", wide.name, wide.shape)
		w.Indented(func() {
			simulationOnly(w, lines(w, ":= "+wide.shape.literal(wide.value)))
			w.Line(";")
		})
	}
	w.Blank()
}

func (c *constants) drive(w *code.Writer) {
	for _, wide := range c.wide {
		for low := 0; low < wide.shape.bits; low += safeBits {
			slice := unsignedShape(min(wide.shape.bits-low, safeBits))
			w.Linef("%s(%d downto %d) <= %s;", wide.name, low+slice.bits-1, low, slice.literal(wide.value.Rsh(low)))
		}
	}
	w.Blank()
}
