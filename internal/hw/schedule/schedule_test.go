package schedule

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/testkit/corpus"
)

// An event passes three relays, so it is on x in microstep 0 and on y in microstep 3.
const relays = `
tick: 1 us
top: line
components:
  relay:
    inputs:  {x: event}
    outputs: {y: event}
    states: {ready: {external: {on: x, emit: y}}}
  line:
    inputs:  {x: event}
    outputs: {y: event}
    instances: {a: relay, b: relay, c: relay}
    couplings: [x -> a.x, a.y -> b.x, b.y -> c.x, c.y -> y]
`

func TestMicrostepsFoldOntoSlots(t *testing.T) {
	for _, c := range []struct {
		cycles      int64
		unroll      int
		y, relayed  []int
		carriesOver bool
	}{
		{cycles: 1, unroll: 4, y: []int{3}, relayed: []int{1, 2, 3}},
		{cycles: 2, unroll: 2, y: []int{1}, relayed: []int{0, 1}, carriesOver: true},
		{cycles: 4, unroll: 1, y: []int{0}, relayed: []int{0}, carriesOver: true},
	} {
		d := corpus.Clocked(t, corpus.Parse(t, relays), c.cycles)
		plan, err := New(d)
		require.NoError(t, err)
		assert.Equal(t, c.unroll, plan.Unroll)
		assert.Equal(t, []int{0}, plan.Activity[d.Top].Inputs[0].List())
		assert.Equal(t, c.y, plan.Activity[d.Top].Outputs[0].List())

		relayed := plan.Activity[d.Top.Instances[0].Of].Outputs[0]
		assert.Equal(t, c.relayed, relayed.List(), "the lanes of all three instances")
		assert.Equal(t, c.carriesOver, relayed.CarriesOver())
	}
}
