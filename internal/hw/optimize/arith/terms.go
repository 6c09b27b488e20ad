package arith

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// term is weight * operand, exactly. The operand is a number of any type.
type term struct {
	operand *rtl.Expr
	weight  num.Int
	// factor is the constant that the operand was multiplied by, as it was spelled. It is nil if there was none.
	factor *rtl.Expr
}

func (t term) values() interval.Range {
	values := valuesOf(t.operand.Type)
	if t.operand.IsConst() {
		values = interval.Point(t.operand.Value)
	}
	return values.Mul(interval.Point(t.weight))
}

func valuesOfSum(terms []term) interval.Range {
	sum := interval.Between(0, 0)
	for _, t := range terms {
		sum = sum.Add(t.values())
	}
	return sum
}

// termsOf takes a number apart. The sum of the terms equals e modulo 2^bits, where bits is the width of e.
//
// Wrapping addition and negation keep that, and so do a cut and a change of kind. An extension or a product needs the
// very value of its operand, so it stays whole unless exactTerms has that. A shift stays whole too, as it was written.
func termsOf(e *rtl.Expr) []term {
	switch e.Op {
	case rtl.OpAdd:
		return append(termsOf(e.Args[0]), termsOf(e.Args[1])...)
	case rtl.OpSub:
		return append(termsOf(e.Args[0]), negated(termsOf(e.Args[1]))...)
	case rtl.OpNeg:
		return negated(termsOf(e.Args[0]))
	case rtl.OpMul:
		if operand, factor := constantProduct(e); operand != nil {
			return []term{{operand, factor.Value, factor}}
		}
	case rtl.OpCast, rtl.OpResize:
		switch a := e.Args[0]; {
		case !a.Type.IsNumber():
		case e.Type.Bits <= a.Type.Bits:
			return termsOf(a)
		default:
			return exactTerms(a)
		}
	}
	return []term{{operand: e, weight: num.Of(1)}}
}

// exactTerms returns terms whose sum is e. Two values of one type that are equal modulo 2^bits are equal.
func exactTerms(e *rtl.Expr) []term {
	if terms := termsOf(e); valuesOfSum(terms).Within(valuesOf(e.Type)) {
		return terms
	}
	return []term{{operand: e, weight: num.Of(1)}}
}

func negated(terms []term) []term {
	for i := range terms {
		terms[i].weight = terms[i].weight.Neg()
	}
	return terms
}

// collected adds up the weights of equal operands, and leaves each weight in the form that is cheapest modulo 2^bits.
func collected(terms []term, bits int) []term {
	var result []term
	alike := map[string][]int{}
	for _, t := range terms {
		key := t.operand.String()
		at := slices.IndexFunc(alike[key], func(i int) bool { return rtl.Equal(result[i].operand, t.operand) })
		if at < 0 || t.operand.IsConst() {
			alike[key], result = append(alike[key], len(result)), append(result, t)
			continue
		}
		known := &result[alike[key][at]]
		known.weight = known.weight.Add(t.weight)
	}
	for i, t := range result {
		if wrapped := t.weight.Wrap(bits, true); len(signedDigits(wrapped)) < len(signedDigits(t.weight)) {
			result[i].weight = wrapped
		}
	}
	return slices.DeleteFunc(result, func(t term) bool { return t.values().Eq(interval.Between(0, 0)) })
}
