package randmodel

import (
	"fmt"

	"syndevs/internal/interval"
	"syndevs/internal/num"
)

// withDraw sometimes mixes a random() into a value that is stored where it wraps.
func (g *generator) withDraw(t valueType, value expr) expr {
	if !g.draws || t.kind != sizedKind || !g.chance(30) {
		return value
	}
	all := interval.OfWidth(oneOf(g.dice, 3, 8, 24, 25, 33, maxBits), g.chance(40))
	if g.chance(75) {
		a, b := g.valueIn(all), g.valueIn(all)
		all = interval.Range{Lo: num.Min(a, b), Hi: num.Max(a, b)}
	}
	return binary(value, oneOf(g.dice, "+", "^"), atom(fmt.Sprintf("random(%v, %v)", all.Lo, all.Hi), all))
}
