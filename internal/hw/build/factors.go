package build

import (
	"slices"

	"syndevs/internal/ir"
)

// passesCoefficient reports whether a call gives constants to a parameter that the function multiplies or divides by.
// Only the inlined form shows those where they are used, so that they can become a few adders.
func (p *prelude) passesCoefficient(call *ir.Call) bool {
	passes, isKnown := p.coefficientCalls[call]
	if isKnown || call.Function.HasCore() {
		return passes
	}
	scalars := call.Args
	for _, param := range call.Function.Params {
		own := scalars[:param.Type.Count()]
		scalars = scalars[len(own):]
		isConstant := !slices.ContainsFunc(own, func(e *ir.Expr) bool { return !e.IsConst() })
		passes = passes || isConstant && factorsOf(call.Function, p.factors)[param]
	}
	p.coefficientCalls[call] = passes
	return passes
}

// factorsOf returns the locals that a function multiplies or divides by, itself or in the functions that it passes them to.
func factorsOf(f *ir.Function, known map[*ir.Function]map[*ir.Local]bool) map[*ir.Local]bool {
	if known[f] != nil {
		return known[f]
	}
	factors := map[*ir.Local]bool{}
	note := func(e *ir.Expr) {
		for e.Op == ir.OpConvert {
			e = e.Args[0]
		}
		if e.Op == ir.OpLocal {
			factors[e.Place.Local] = true
		}
	}
	ir.WalkAsCalled(func(e *ir.Expr) {
		for i, arg := range e.Args {
			isDivisor := (e.Op == ir.OpQuo || e.Op == ir.OpRem) && i == 1
			if e.Op == ir.OpMul || isDivisor || e.Op == ir.OpCall && factorsOf(e.Call.Function, known)[e.Call.Function.Params[i]] {
				note(arg)
			}
		}
	}, f.Exprs()...)
	known[f] = factors
	return factors
}
