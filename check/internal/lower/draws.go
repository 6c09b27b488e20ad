package lower

import (
	"syndevs/check/internal/typed"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// draw lowers a random() that has several values.
func (l *Lowerer) draw(n *typed.Node) *ir.Expr {
	if l.drawn[n.Index] != nil {
		return l.drawn[n.Index]
	}
	s, state := l.Generators[n.Index], l.Value(l.Anywhere, n.Args[0], exact)
	count := s.Values.Hi.Sub(s.Values.Lo).Plus(1)
	value := shifted(state, ir.GeneratorBits-s.Bits)
	switch {
	case count.BitLen() > s.Bits:
	case s.Bits < ir.GeneratorBits:
		value = shifted(arithmetic(ir.OpMul, value, ir.Int(count)), s.Bits)
	default:
		value = highProduct(state, count)
	}
	if s.Values.Lo.Sign() != 0 {
		value = (&ir.Expr{Op: ir.OpAdd, Kind: ir.KindInt, Range: s.Values, Args: []*ir.Expr{value, ir.Int(s.Values.Lo)}}).Settle()
	}
	l.drawn[n.Index] = &ir.Expr{Op: ir.OpLet, Kind: ir.KindInt, Range: s.Values, Args: []*ir.Expr{value}, Name: n.Name, Index: n.Index, IsDraw: true}
	return l.drawn[n.Index]
}

// highProduct returns x * count >> 64, by halves, since no expression is wider than 64 bits.
func highProduct(x *ir.Expr, count num.Int) *ir.Expr {
	const half = ir.MaxBits / 2
	low := func(e *ir.Expr) *ir.Expr { return arithmetic(ir.OpBitAnd, e, ir.Int(num.Pow2(half).Plus(-1))) }
	times := func(e *ir.Expr, by num.Int) *ir.Expr { return arithmetic(ir.OpMul, e, ir.Int(by)) }
	plus := func(a, b *ir.Expr) *ir.Expr { return arithmetic(ir.OpAdd, a, b) }
	xHigh, xLow, countHigh, countLow := shifted(x, half), low(x), count.Rsh(half), count.Wrap(half, false)
	middle := plus(times(xHigh, countLow), shifted(times(xLow, countLow), half))
	carry := plus(times(xLow, countHigh), low(middle))
	product := plus(plus(times(xHigh, countHigh), shifted(middle, half)), shifted(carry, half))
	return checked(product, interval.Range{Hi: count.Plus(-1)})
}

func shifted(e *ir.Expr, by int) *ir.Expr { return arithmetic(ir.OpShr, e, ir.Int(num.Of(int64(by)))) }

// arithmetic returns an operation whose result is known to fit 64 bits without a sign.
func arithmetic(op ir.Op, a, b *ir.Expr) *ir.Expr {
	r := op.Range(a.Range, b.Range).Intersect(interval.OfWidth(ir.MaxBits, false))
	switch {
	case r.IsPoint():
		return ir.Int(r.Lo)
	case b.Range.Eq(interval.False):
		return a
	}
	return (&ir.Expr{Op: op, Kind: ir.KindInt, Range: r, Args: []*ir.Expr{a, b}}).Settle()
}
