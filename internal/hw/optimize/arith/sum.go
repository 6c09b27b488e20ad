package arith

import (
	"cmp"
	"fmt"
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// narrowestChain is a number of bits. Narrower terms, as in a count of ones, are best left to full adders.
const narrowestChain = 4

// Sum regroups each sum that has a product with a constant, or more than two wide terms:
//
//   - A negative constant becomes a subtraction, and all that is subtracted is added up first, which inverts only once.
//   - Operands with the same constant are added before they are multiplied, as in a symmetric filter.
//   - The wide terms become a balanced tree of adders, each as wide as its operands need. Fields that do not
//     overlap need no adder.
//   - Multipliers are added last and one by one, so that each DSP block can take an adder.
//
// All of that holds in the integers modulo 2^bits, where bits is the width of the sum. A partial result is either
// exact, and may be extended, or has all those bits.
func Sum(m *rtl.Module) { rewrite(m, (*library).regroup) }

func (l *library) regroup(e *rtl.Expr) *rtl.Expr {
	if len(e.Args) == 0 {
		return e
	}
	if e.Type.IsNumber() {
		if terms := termsOf(e); gainsByRegrouping(terms, e.Type) {
			terms = collected(terms, e.Type.Bits)
			for i, t := range terms {
				terms[i].operand = l.regroup(t.operand)
			}
			return l.sum(l.factored(terms, e.Type), e.Type)
		}
	}
	return withOperands(e, l.regroup)
}

func gainsByRegrouping(terms []term, to rtl.Type) bool {
	return slices.ContainsFunc(terms, func(t term) bool { return t.factor != nil }) || needsTree(terms, to)
}

// needsTree reports whether Yosys would make full adders of the terms. It takes a constant 1 as a carry.
func needsTree(terms []term, to rtl.Type) bool {
	wide, constants := 0, 0
	for _, t := range terms {
		switch {
		case t.isChained(to):
			wide++
		case t.operand.IsConst() && t.operand.Value.BitLen() > 1:
			constants = 1
		}
	}
	return wide+constants > 2
}

// isChained reports whether a term belongs in a tree of adders.
func (t term) isChained(to rtl.Type) bool {
	odd, _ := oddPart(t.weight.Abs())
	return !t.operand.IsConst() && !t.isMultiplier() && min(span(t.operand)+odd.BitLen()-1, to.Bits) >= narrowestChain
}

func (t term) isMultiplier() bool {
	e := t.operand
	for e.Op == rtl.OpResize || e.Op == rtl.OpCast {
		e = e.Args[0]
	}
	return e.Op == rtl.OpMul || isDense(t.weight.Abs(), t.operand.Type)
}

// factored turns c * a + c * b into c * (a + b), unless c is a mere shift.
func (l *library) factored(terms []term, to rtl.Type) []term {
	groups := map[string][]term{}
	for _, t := range terms {
		size := t.weight.Abs().String()
		groups[size] = append(groups[size], t)
	}
	var result []term
	for _, t := range terms {
		size := t.weight.Abs().String()
		group := groups[size]
		switch {
		case len(group) == 1 || isPowerOfTwo(t.weight.Abs()):
			result = append(result, t)
		case len(group) > 1:
			for i, member := range group {
				group[i] = term{operand: member.operand, weight: member.weight.Quo(t.weight)}
			}
			t.operand = l.sum(group, narrowest(valuesOfSum(group), to))
			result, groups[size] = append(result, t), nil
		}
	}
	return result
}

// narrowest returns a type that holds the values, or limit if that is no wider.
func narrowest(values interval.Range, limit rtl.Type) rtl.Type {
	if values.Bits() >= limit.Bits {
		return limit
	}
	return rtl.Holding(values)
}

// sum returns the low bits of that of the terms.
func (l *library) sum(terms []term, to rtl.Type) *rtl.Expr {
	if needsTree(terms, to) {
		terms = l.withTrees(terms, to)
	}
	// Begin with a term that needs no negation.
	if first := slices.IndexFunc(terms, func(t term) bool { return t.weight.Sign() > 0 }); first > 0 {
		terms = slices.Concat(terms[first:first+1], terms[:first], terms[first+1:])
	}
	result := rtl.Zero(to)
	for i, t := range terms {
		switch size := t.magnitude(to); {
		case i == 0 && t.weight.Sign() > 0:
			result = size
		case i == 0:
			result = size.Neg()
		case t.weight.Sign() > 0:
			result = result.Add(size)
		default:
			result = result.Sub(size)
		}
	}
	return result
}

// withTrees puts one term in the place of the wide ones that are added, and one in the place of those that are subtracted.
func (l *library) withTrees(terms []term, to rtl.Type) []term {
	var trees, rest []term
	for _, sign := range []int{1, -1} {
		var parts []*rtl.Expr
		for _, t := range terms {
			if t.weight.Sign() == sign && t.isChained(to) {
				t.weight = t.weight.Abs()
				parts = append(parts, t.magnitude(narrowest(t.values(), to)))
			}
		}
		if len(parts) > 0 {
			trees = append(trees, term{operand: l.tree(joinFields(parts, to), to), weight: num.Of(int64(sign))})
		}
	}
	for _, t := range terms {
		if !t.isChained(to) {
			rest = append(rest, t)
		}
	}
	return append(trees, rest...)
}

// magnitude returns the low bits of the operand times the weight without its sign.
func (t term) magnitude(to rtl.Type) *rtl.Expr {
	size := t.weight.Abs()
	if isPowerOfTwo(size) {
		return t.operand.Convert(to).Shl(count(size.BitLen() - 1))
	}
	factor := rtl.Const(rtl.Unsigned(size.BitLen()), size)
	if t.factor != nil && t.factor.Value.Eq(size) {
		factor = t.factor.Convert(factor.Type)
	}
	return multiplied(t.operand, factor).Convert(to)
}

// tree returns the sum of some numbers, exactly or in the type limit. Neighbours in width share an adder.
func (l *library) tree(parts []*rtl.Expr, limit rtl.Type) *rtl.Expr {
	if len(parts) == 1 {
		return parts[0]
	}
	slices.SortStableFunc(parts, func(a, b *rtl.Expr) int { return cmp.Compare(a.Type.Bits, b.Type.Bits) })
	params, total := make([]*rtl.Expr, len(parts)), interval.Between(0, 0)
	var types []rtl.Type
	for i, part := range parts {
		params[i], types = rtl.NewVariable(fmt.Sprint("term", i), part.Type), append(types, part.Type)
		total = total.Add(valuesOf(part.Type))
	}
	result := narrowest(total, limit)
	return l.define(fmt.Sprint(types, result), func() *rtl.Function {
		f := newFunction(fmt.Sprint("sum_of_", len(parts)), "The sum of the terms, with a carry chain for each addition.\n"+apartNote, result, params...)
		sum, _ := addHalves(f, params)
		f.Body.Add(f.Result.Ref().Set(sum))
		return f
	}).Call(parts...)
}

// addHalves returns the sum of several terms and its exact values. It leaves the partial sums in variables of f.
func addHalves(f *rtl.Function, terms []*rtl.Expr) (*rtl.Expr, interval.Range) {
	half := func(terms []*rtl.Expr) (*rtl.Expr, interval.Range) {
		if len(terms) == 1 {
			return terms[0], valuesOf(terms[0].Type)
		}
		sum, values := addHalves(f, terms)
		return local(f, fmt.Sprint("partial", len(f.Variables)), sum), values
	}
	middle := (len(terms) + 1) / 2
	a, aValues := half(terms[:middle])
	b, bValues := half(terms[middle:])
	values := aValues.Add(bValues)
	t := narrowest(values, f.Result.Type)
	return apart(a.Convert(t).Add(b.Convert(t))), values
}
