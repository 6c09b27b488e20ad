package sim_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/exec/engine"
	"syndevs/internal/testkit/corpus"
)

const torusSize = 256

type torus [torusSize][torusSize]uint8

// next returns the next generation, and how many cells have changed.
func (old *torus) next() (grid *torus, changes int) {
	grid = &torus{}
	for x := range torusSize {
		for y := range torusSize {
			sum := uint8(0)
			for i := range 9 {
				sum += old[uint8(x+i/3-1)][uint8(y+i%3-1)]
			}
			if sum == 3 || sum == 4 && old[x][y] == 1 {
				grid[x][y] = 1
			}
			if grid[x][y] != old[x][y] {
				changes++
			}
		}
	}
	return grid, changes
}

func TestLargeLifeMatchesAPlainArray(t *testing.T) {
	t.Parallel()
	// The R-pentomino grows for a thousand generations, and from the corner it crosses both seams.
	const pentomino, generations = uint64(0x60_C0_40) << 40, 300
	d := corpus.Check(t, corpus.Load(t, corpus.Path(corpus.Examples, "life.yaml")),
		check.Options{Params: map[string]string{"size": fmt.Sprint(torusSize), "pattern": fmt.Sprint(pentomino)}})
	want := &torus{}
	for bit := range 64 {
		want[bit%8][bit/8] = uint8(pentomino >> (63 - bit) & 1)
	}
	e, allChanges := engine.New(d), 0
	for generation := range int64(generations) {
		require.NoError(t, e.Run(t.Context(), nil, generation, nil))
		var got torus
		for leaf := range torusSize * torusSize {
			got[leaf/torusSize][leaf%torusSize] = uint8(e.Values(leaf, 0)[0])
		}
		require.True(t, got == *want, "generation %d", generation)
		var changes int
		want, changes = want.next()
		allChanges += changes
	}
	assert.Greater(t, allChanges, 10*generations)
	// Each cell starts once. Then a change costs at most an input and a timeout in each of 8 neighbours, and one in a pixel.
	assert.LessOrEqual(t, e.Stats.Internal+e.Stats.External+e.Stats.Confluent, int64(torusSize*torusSize+17*allChanges))
}
