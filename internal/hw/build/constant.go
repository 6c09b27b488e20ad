package build

import (
	"syndevs/internal/base/num"
	"syndevs/internal/base/units"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// Literal returns a value of a model's type, in the given type. A member of an enum keeps its name.
func (u *Unit) Literal(of ir.Type, value num.Int, to rtl.Type) *rtl.Expr {
	return u.constant(typedConstant(of, value), to)
}

// firstValue is Literal for a value that a variable starts with.
func (u *Unit) firstValue(v *ir.Var, value num.Int, to rtl.Type) *rtl.Expr {
	e := typedConstant(v.Type, value)
	e.Hex = v.Hex
	return u.constant(e, to)
}

func typedConstant(of ir.Type, value num.Int) *ir.Expr {
	e := ir.Int(value)
	e.Kind, e.Enum = of.Kind, of.Enum
	return e
}

// constant returns the low bits of a constant, spelled as the model has it.
func (u *Unit) constant(e *ir.Expr, to rtl.Type) *rtl.Expr {
	value, name := e.Range.Lo, e.Name
	switch {
	case e.Kind == ir.KindBool || to.IsArray() || !to.Holds(value):
		name = ""
	case e.Kind == ir.KindEnum && value.Less(num.Of(int64(len(e.Enum.Members)))):
		name = e.Enum.Name + "_" + e.Enum.Members[value.Word()]
	}
	if name != "" {
		return u.Module.Constant(rtl.Constant{Name: name, Value: value, Hex: e.Hex && value.Sign() >= 0}).As(to)
	}
	c := rtl.Const(to, value)
	c.Hex = e.Hex && c.Value.Sign() >= 0
	return c
}

// Duration declares a number of ticks as a constant, with the time that they take beside it.
func (u *Unit) Duration(name string, ticks num.Int) *rtl.Constant {
	c := u.Module.Constant(rtl.Constant{Name: name, Value: ticks})
	if n, fits := ticks.Int64(); fits && n >= 0 {
		time, isExact := units.Duration(units.Times(u.Design.Tick, n))
		if !isExact {
			time = "about " + time
		}
		c.Comment = time
	}
	return c
}
