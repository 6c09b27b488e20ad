package arith

import (
	"math/bits"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// signedDigits returns the fewest powers of two, each with a sign, that add up to n. The lowest is first.
func signedDigits(n num.Int) []num.Int {
	var digits []num.Int
	for place := 0; n.Sign() != 0; place++ {
		if low := n.Wrap(2, true); low.Word()&1 == 1 {
			digits, n = append(digits, low.Lsh(place)), n.Sub(low)
		}
		n = n.Rsh(1)
	}
	return digits
}

func isPowerOfTwo(n num.Int) bool { return n.Sign() > 0 && n.Eq(num.Pow2(n.BitLen()-1)) }

// oddPart returns a positive n as odd << shift.
func oddPart(n num.Int) (odd num.Int, shift int) {
	shift = n.And(n.Neg()).BitLen() - 1
	return n.Rsh(shift), shift
}

// longestOdd is a number of bits, which keeps the search for adders within an int64.
const longestOdd = 48

// isDense reports whether a product with a positive constant deserves a multiplier, which a DSP block can take.
// Any other takes at most three or four adders, or has an operand too narrow for a block.
func isDense(factor num.Int, operand rtl.Type) bool {
	const mostDigits, shortBits = 4, 9
	odd, _ := oddPart(factor)
	return odd.BitLen() > longestOdd ||
		len(signedDigits(odd)) > mostDigits && odd.BitLen() > shortBits && operand.Bits >= narrowestChain
}

// multiple is odd << shift times an operand.
type multiple struct {
	odd   int64
	shift int
}

func multipleOf(n int64) multiple {
	shift := bits.TrailingZeros64(uint64(n))
	return multiple{n >> shift, shift}
}

func (m multiple) factor() int64 { return m.odd << m.shift }

// recipe makes an odd multiple with one adder, as a + b or a - b.
type recipe struct {
	a, b      multiple
	subtracts bool
	depth     int // in adders, from the operand
}

// adderGraph has recipes for odd multiples of one operand, each from others that it has.
// This is multiple constant multiplication, by a greedy search in the manner of Dempster and Macleod's RAG-n.
type adderGraph struct {
	recipes map[int64]recipe
	odds    []int64 // the keys, in the order of their making
}

// deepestGraph is the number of adders in a row up to which a multiple may build on another.
const deepestGraph = 3

// widestSearch is the number of multiples that a new one may build on, which keeps the search linear.
const widestSearch = 48

// newAdderGraph makes all needed odd multiples, and those of the optional ones that then take only one adder more.
func newAdderGraph(needed, optional []int64) *adderGraph {
	g := &adderGraph{recipes: map[int64]recipe{1: {}}, odds: []int64{1}}
	slices.Sort(needed)
	slices.Sort(optional)
	for i, odd := range needed {
		g.require(odd, needed[i+1:min(i+1+widestSearch, len(needed))])
	}
	for _, odd := range optional {
		g.extend(odd)
	}
	return g
}

func (g *adderGraph) has(odd int64) bool {
	_, has := g.recipes[odd]
	return has
}

// eachWay visits the recipes for odd of which one operand is a known multiple, and says what the other one is.
func eachWay(odd, known int64, visit func(r recipe, other int64)) {
	for shift := 0; known<<shift < 2*odd; shift++ {
		own := multiple{known, shift}
		if rest := odd - own.factor(); rest > 0 {
			visit(recipe{a: own, b: multipleOf(rest)}, multipleOf(rest).odd)
		} else if rest < 0 {
			visit(recipe{a: own, b: multipleOf(-rest), subtracts: true}, multipleOf(-rest).odd)
		}
		whole := multipleOf(odd + own.factor())
		visit(recipe{a: whole, b: own, subtracts: true}, whole.odd)
	}
}

func (g *adderGraph) searched() []int64 { return g.odds[:min(len(g.odds), widestSearch)] }

// oneAdder returns the best recipe from what the graph has: a shallow one, and then one that needs no inverters.
func (g *adderGraph) oneAdder(odd int64) (best recipe, found bool) {
	for _, known := range g.searched() {
		eachWay(odd, known, func(r recipe, other int64) {
			if !g.has(other) {
				return
			}
			r.depth = max(g.recipes[known].depth, g.recipes[other].depth) + 1
			if r.depth <= deepestGraph && (!found || r.depth < best.depth || r.depth == best.depth && best.subtracts && !r.subtracts) {
				best, found = r, true
			}
		})
	}
	return best, found
}

func (g *adderGraph) add(odd int64, r recipe) {
	g.recipes[odd], g.odds = r, append(g.odds, odd)
}

// extend reports whether the graph has a multiple, after it has added that if one adder does.
func (g *adderGraph) extend(odd int64) bool {
	if g.has(odd) {
		return true
	}
	r, found := g.oneAdder(odd)
	if found {
		g.add(odd, r)
	}
	return found
}

// require adds a multiple: with one adder, or with two, or else from the halves of its signed digits.
func (g *adderGraph) require(odd int64, later []int64) {
	if g.extend(odd) {
		return
	}
	if step := g.bestStep(odd, later); step != 0 && g.extend(step) && g.extend(odd) {
		return
	}
	digits := signedDigits(num.Of(odd))
	var low int64
	for _, digit := range digits[:len(digits)/2] {
		low += int64(digit.Word())
	}
	r := recipe{a: multipleOf(odd - low), b: multipleOf(max(low, -low)), subtracts: low < 0}
	g.require(r.a.odd, later)
	g.require(r.b.odd, later)
	r.depth = max(g.recipes[r.a.odd].depth, g.recipes[r.b.odd].depth) + 1
	g.add(odd, r)
}

// bestStep returns a multiple that is one adder from the graph and one from odd, or 0. It is of use to most of the later ones.
func (g *adderGraph) bestStep(odd int64, later []int64) int64 {
	uses := map[int64]int{}
	for _, step := range g.stepsTo(odd) {
		if r, found := g.oneAdder(step); found && r.depth < deepestGraph {
			uses[step] = 1
		}
	}
	for _, other := range later {
		for _, step := range append(g.stepsTo(other), other) {
			if uses[step] > 0 {
				uses[step]++
			}
		}
	}
	var best int64
	for step, n := range uses {
		if n > uses[best] || n == uses[best] && step < best {
			best = step
		}
	}
	return best
}

// stepsTo returns the multiples that would each put odd within one adder of the graph.
func (g *adderGraph) stepsTo(odd int64) []int64 {
	var steps []int64
	for _, known := range g.searched() {
		if g.recipes[known].depth < deepestGraph {
			eachWay(odd, known, func(_ recipe, other int64) { steps = append(steps, other) })
		}
	}
	for power := int64(4); power/2 < odd; power *= 2 { // the step may be both operands
		for _, divisor := range []int64{power - 1, power/2 + 1} {
			if odd%divisor == 0 {
				steps = append(steps, odd/divisor)
			}
		}
	}
	slices.Sort(steps)
	return slices.Compact(steps)
}
