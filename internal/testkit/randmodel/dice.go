package randmodel

import (
	"math/rand/v2"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
)

// dice is the only source of variety in a model.
type dice struct{ rng *rand.Rand }

func (d dice) chance(percent int) bool { return d.rng.IntN(100) < percent }

// between includes both bounds.
func (d dice) between(lo, hi int) int { return lo + d.rng.IntN(hi-lo+1) }

func oneOf[T any](d dice, choices ...T) T { return choices[d.rng.IntN(len(choices))] }

// someOf returns n of the choices, or all if there are fewer, in any order.
func someOf[T any](d dice, n int, choices []T) []T {
	var chosen []T
	for _, i := range d.rng.Perm(len(choices))[:min(n, len(choices))] {
		chosen = append(chosen, choices[i])
	}
	return chosen
}

func filter[T any](all []T, keep func(T) bool) []T {
	var kept []T
	for _, item := range all {
		if keep(item) {
			kept = append(kept, item)
		}
	}
	return kept
}

// anyIn draws evenly from a range of at most 64 bits.
func (d dice) anyIn(r interval.Range) num.Int {
	offset := num.OfWord(d.rng.Uint64(), false)
	return r.Lo.Add(offset.Rem(count(r)))
}

// valueIn favours the values at which arithmetic breaks: the ends of the range,
// those around 0, and those around a power of two.
func (d dice) valueIn(r interval.Range) num.Int {
	var v num.Int
	switch d.between(0, 7) {
	case 0:
		v = oneOf(d, r.Lo, r.Lo, r.Lo.Plus(1))
	case 1:
		v = oneOf(d, r.Hi, r.Hi, r.Hi.Plus(-1))
	case 2:
		v = num.Of(oneOf[int64](d, -1, -1, 0, 0, 1, 2))
	case 3:
		v = num.Pow2(oneOf(d, 7, 8, 15, 16, 31, 32, 63, d.between(1, 63)))
		v = oneOf(d, v, v.Plus(-1), v.Neg())
	default:
		return d.anyIn(r)
	}
	if !r.Has(v) {
		return d.anyIn(r)
	}
	return v
}

func count(r interval.Range) num.Int { return r.Hi.Sub(r.Lo).Plus(1) }

func span(lo, hi int) interval.Range { return interval.Between(int64(lo), int64(hi)) }
