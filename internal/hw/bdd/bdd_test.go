package bdd

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestFormulasAreEqualJustIfTheirTruthTablesAre(t *testing.T) {
	l, random := New(), rand.New(rand.NewPCG(1, 2))
	formulas := []Formula{Never, l.Atom(), l.Atom(), l.Atom(), l.Atom()}
	tables := []uint16{0, 0xAAAA, 0xCCCC, 0xF0F0, 0xFF00}
	for range 300 {
		a, b, c := random.IntN(len(tables)), random.IntN(len(tables)), random.IntN(len(tables))
		f, table := l.Choose(formulas[a], formulas[b].Not(), formulas[c]), tables[a]&^tables[b]|^tables[a]&tables[c]
		for i, other := range formulas {
			require.Equal(t, table == tables[i], f == other)
			require.Equal(t, table&^tables[i] == 0, l.Implies(f, other))
		}
		formulas, tables = append(formulas, f), append(tables, table)
	}
}

func TestFormulasThatGrowTooLargeProveNothing(t *testing.T) {
	// With all of a before all of b, their equality has a node for each value of a.
	l := New()
	atoms := make([]Formula, 80)
	for i := range atoms {
		atoms[i] = l.Atom()
	}
	equal := Always
	for i, a := range atoms[:40] {
		b := atoms[40+i]
		equal = l.And(equal, l.Or(l.And(a, b), l.And(a.Not(), b.Not())))
	}
	assert.Less(t, len(l.nodes), 40*stepsOfOne)
	assert.False(t, l.Excludes(equal, atoms[0]))
	assert.True(t, l.Excludes(equal, equal.Not()))
}
