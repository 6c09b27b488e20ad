package check_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/check"
	"syndevs/internal/base/interval"
	"syndevs/internal/ir/liveness"
	"syndevs/internal/testkit/corpus"
)

// The chain is long enough for the shortcuts, for a tree of ranges, and for several words of liveness.
func TestALongChainOfVariablesKeepsExactRanges(t *testing.T) {
	const links = 150
	m := corpus.Parse(t, `tick: 1 us
components:
  chain:
    inputs: {x: 0..9}
    outputs: {y: u16}
    vars:
      v0: u16
`+repeat(links, "      v%d: u16 # after v%d")+`    states:
      clear: {after: 1, internal: {set: {v100: 0}, to: shift}}
      shift:
        external:
          emit: {y: v150}
          set:
            v0: x
`+repeat(links, "            v%d: v%d"))
	machine := corpus.Check(t, m, check.Options{}).Top.Machine
	live := liveness.Of(machine)
	assert.Len(t, machine.Vars, links+1)
	for i, v := range machine.Vars {
		assert.Equal(t, interval.Between(0, 9), v.Range, v.Name)
		assert.Equal(t, i != 100, live.At(machine.States[0], i), v.Name)
		assert.True(t, live.At(machine.States[1], i), v.Name)
	}
}
