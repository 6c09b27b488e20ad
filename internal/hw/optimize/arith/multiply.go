package arith

import (
	"fmt"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// Multiply turns products with positive constants into shifts and adders, which the constants of one operand share.
// A dense constant keeps its multiplier, unless one adder makes it from the others.
//
// Each function is exact for any argument, so the choice of which operands count as one affects only the cost.
func Multiply(m *rtl.Module) {
	graphs := planAdders(m)
	rewrite(m, func(l *library, whole *rtl.Expr) *rtl.Expr { return l.multiply(whole, graphs) })
}

// planAdders returns the graph that serves each product with a positive constant.
func planAdders(m *rtl.Module) map[*rtl.Expr]*adderGraph {
	type demand struct {
		products      []*rtl.Expr
		sparse, dense []int64
	}
	graphs := map[*rtl.Expr]*adderGraph{}
	for _, body := range m.Bodies() {
		demands := map[string]*demand{}
		note := func(e *rtl.Expr) {
			operand, factor := constantProduct(e)
			if operand == nil || factor.Value.Sign() <= 0 {
				return
			}
			odd, _ := oddPart(factor.Value)
			if odd.BitLen() > longestOdd {
				return
			}
			key := operand.String()
			if demands[key] == nil {
				demands[key] = &demand{}
			}
			d := demands[key]
			d.products = append(d.products, e)
			if isDense(odd, operand.Type) {
				d.dense = append(d.dense, int64(odd.Word()))
			} else {
				d.sparse = append(d.sparse, int64(odd.Word()))
			}
		}
		body.Walk(func(s rtl.Stmt) { rtl.WalkReads(s, note) })
		for _, d := range demands {
			g := newAdderGraph(d.sparse, d.dense)
			for _, e := range d.products {
				graphs[e] = g
			}
		}
	}
	return graphs
}

func (l *library) multiply(e *rtl.Expr, graphs map[*rtl.Expr]*adderGraph) *rtl.Expr {
	if g := graphs[e]; g != nil {
		operand, factor := constantProduct(e)
		if odd, shift := oddPart(factor.Value); g.has(int64(odd.Word())) {
			return l.times(l.multiply(operand, graphs), multiple{int64(odd.Word()), shift}, g).Convert(e.Type)
		}
	}
	return withOperands(e, func(arg *rtl.Expr) *rtl.Expr { return l.multiply(arg, graphs) })
}

// times returns a multiple of x, in the narrowest type that holds it.
func (l *library) times(x *rtl.Expr, m multiple, g *adderGraph) *rtl.Expr {
	if m == (multiple{odd: 1}) {
		return x
	}
	factor, param := num.Of(m.odd).Lsh(m.shift), rtl.NewVariable("x", x.Type)
	t := rtl.Holding(valuesOf(x.Type).Mul(interval.Point(factor)))
	// An operand of a subtraction may be wider than the result, whose bits need only its low ones.
	shifted := func(m multiple) *rtl.Expr {
		return l.times(param, multiple{odd: m.odd}, g).Convert(t).Shl(count(m.shift))
	}
	var value *rtl.Expr
	var comment string
	switch r := g.recipes[m.odd]; {
	case m.shift > 0:
		value, comment = shifted(m), m.String()+"."
	case r.subtracts:
		value, comment = apart(shifted(r.a).Sub(shifted(r.b))), fmt.Sprintf("%v - %v.\n%s", r.a, r.b, apartNote)
	case x.Type.IsSigned():
		// Both terms have the sign of x, and so has their sum. To add that bit to itself would cost a cell, and the router
		// of nextpnr 0.4 can try for ever to bring one net to both inputs of a carry.
		belowSign := rtl.Holding(valuesOf(x.Type).Mul(interval.Point(num.Of(max(r.a.factor(), r.b.factor()))))).Bits - 1
		low := func(m multiple) *rtl.Expr {
			return shifted(m).Convert(rtl.Unsigned(belowSign)).Convert(rtl.Unsigned(belowSign + 1))
		}
		whole := rtl.Concat(param.Bit(x.Type.Bits-1), apart(low(r.a).Add(low(r.b))))
		value, comment = whole.Convert(t), fmt.Sprintf("%v + %v, with the sign of x.\n%s", r.a, r.b, apartNote)
	default:
		value, comment = apart(shifted(r.a).Add(shifted(r.b))), fmt.Sprintf("%v + %v.\n%s", r.a, r.b, apartNote)
	}
	key := fmt.Sprint(x.Type, factor, comment)
	value.Walk(func(e *rtl.Expr) { key += fmt.Sprintf(" %p", e.Function) })
	return l.define(key, func() *rtl.Function {
		f := newFunction(fmt.Sprint("times_", factor), fmt.Sprintf("%v * x, as %s", factor, comment), t, param)
		f.Body.Add(f.Result.Ref().Set(value))
		return f
	}).Call(x)
}

// String spells m for a comment.
func (m multiple) String() string {
	text := "x"
	if m.odd > 1 {
		text = fmt.Sprint(m.odd, " * x")
	}
	if m.shift > 0 {
		text = fmt.Sprintf("(%s << %d)", text, m.shift)
	}
	return text
}
