package arith

import (
	"fmt"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// Divide turns a quotient or remainder by a constant into a long division whose steps are only as wide as the divisor's
// odd part. A signed one works on the magnitude, except that a power of two needs only a correction.
func Divide(m *rtl.Module) { rewriteNodes(m, (*library).divide) }

func (l *library) divide(e *rtl.Expr) *rtl.Expr {
	if e.Op != rtl.OpQuo && e.Op != rtl.OpRem || !e.Type.IsNumber() {
		return e
	}
	x, divisor := unextended(e.Args[0]), constant(e.Args[1])
	if divisor == nil || constant(x) != nil {
		return e
	}
	d := division{e.Op, divisor.Value.Abs()}
	if bits := d.divisor.BitLen(); bits < 2 || bits >= x.Type.Bits || isPowerOfTwo(d.divisor) && !x.Type.IsSigned() {
		return e // a shift, or at most one step
	}
	result := l.divider(d, x.Type).Call(x).Convert(e.Type)
	if e.Op == rtl.OpQuo && divisor.Value.Sign() < 0 {
		return result.Neg()
	}
	return result
}

// division is OpQuo or OpRem by a number from 2 up, which has fewer bits than the dividend.
type division struct {
	op      rtl.Op
	divisor num.Int
}

func (l *library) divider(d division, dividend rtl.Type) *rtl.Function {
	name, operator, values := "quotient_by_", "/", valuesOf(dividend).Quo(interval.Point(d.divisor))
	if d.op == rtl.OpRem {
		name, operator, values = "remainder_by_", "%", valuesOf(dividend).Rem(interval.Point(d.divisor))
	}
	name += d.divisor.String()
	return l.define(fmt.Sprint(name, dividend), func() *rtl.Function {
		x := rtl.NewVariable("x", dividend)
		f := newFunction(name, fmt.Sprintf("x %s %v, ", operator, d.divisor), rtl.Holding(values), x)
		var result *rtl.Expr
		switch {
		case !dividend.IsSigned():
			f.Comment += "by long division."
			result = d.long(f, x)
		case isPowerOfTwo(d.divisor):
			f.Comment += "from the bits of x. A negative x rounds toward zero."
			result = d.byShift(f, x)
		default:
			f.Comment += "from the magnitude of x."
			size := l.divider(d, rtl.Unsigned(dividend.Bits)).Call(withSign(x, x.Top()).As(rtl.KindUnsigned))
			result = withSign(local(f, "size", size.Convert(f.Result.Type)), x.Top())
		}
		f.Body.Add(f.Result.Ref().Set(result.Convert(f.Result.Type)))
		return f
	})
}

// withSign negates a signed number if a Bit is 1, as (x - 1) inverted. That takes one adder and no multiplexer.
func withSign(x, negates *rtl.Expr) *rtl.Expr {
	mask := negates.As(rtl.KindSigned).Convert(x.Type)
	return x.Add(mask).Xor(mask)
}

// byShift divides a signed x by a power of two. The high bits are the floor, which is one too low if x is negative and inexact.
func (d division) byShift(f *rtl.Function, x *rtl.Expr) *rtl.Expr {
	shift := d.divisor.BitLen() - 1
	low := x.Slice(shift-1, 0).As(rtl.KindUnsigned)
	roundsUp := local(f, "rounds_up", x.Top().And(low.IsNot(0)))
	if d.op == rtl.OpRem {
		return rtl.Concat(roundsUp, low).As(rtl.KindSigned)
	}
	floor := x.Slice(x.Type.Bits-1, shift)
	return floor.Add(roundsUp.Convert(floor.Type))
}

// long divides an unsigned x. The bits below the divisor's odd part go straight to the remainder.
//
// The rest stays below odd, so with the next bit it is below 2 * odd, and less odd it fits a signed number of that width.
// The bits that are still to come leave a register at the top, while those of the quotient enter at the bottom.
func (d division) long(f *rtl.Function, x *rtl.Expr) *rtl.Expr {
	odd, shift := oddPart(d.divisor)
	bits := odd.BitLen()
	steps := x.Type.Bits - shift - (bits - 1)
	rest := local(f, "rest", x.Slice(x.Type.Bits-1, shift+steps).Resize(bits))
	digits := local(f, "digits", x.Slice(shift+steps-1, shift))
	before := len(f.Body)
	trial := local(f, "trial", rtl.Concat(rest, digits.Top()))
	reduced := local(f, "reduced", trial.Sub(rtl.Const(trial.Type, odd)))
	loop, _ := rtl.Loop("step", interval.Between(1, int64(steps)))
	loop.Body.Add(
		f.Body[before:],
		rest.Set(rtl.Mux(reduced.Top(), trial.Resize(bits), reduced.Resize(bits))),
		digits.Set(rtl.Concat(digits.Slice(steps-2, 0), reduced.Top().Not())),
	)
	f.Body = append(f.Body[:before], loop)
	switch {
	case d.op == rtl.OpQuo:
		return digits
	case shift == 0:
		return rest
	}
	return rtl.Concat(rest, x.Slice(shift-1, 0))
}
