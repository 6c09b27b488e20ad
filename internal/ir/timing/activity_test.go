package timing_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/check"
	"syndevs/internal/ir/timing"
	"syndevs/internal/testkit/corpus"
)

// The output of this model has its one event in microstep n. The tests of package check cover the bounds themselves.
const replies = `tick: 1 us
components:
  echo: {inputs: {x: event}, outputs: {y: event}, states: {s: {external: {emit: y}}}}
  row:
    params: {n: 1}
    inputs: {x: event}
    outputs: {y: event}
    instances: {e: {of: echo, for: {i: 1..n}}}
    couplings:
      - x -> e[1].x
      - {for: {i: 2..n}, from: "e[i - 1].y", to: "e[i].x"}
      - e[n].y -> y
`

func TestEachMicrostepFoldsOntoItsPlaceInACycle(t *testing.T) {
	m := corpus.Parse(t, replies)
	for _, n := range []int{1, 2, 3, 4, 32, 33, 61, 62, 63, 64, 100} {
		d := corpus.Check(t, m, check.Options{Params: map[string]string{"n": fmt.Sprint(n)}})
		input, output := d.Flat.InputNets(0)[0], d.Flat.OutputNets(0)[0]
		assert.Equal(t, uint64(1)<<min(n, 63), d.Bound.Early.Nets[output], "microstep %d", n)
		for _, unroll := range []int{1, 2, 3, 32} {
			nets := timing.PerCycle(d, unroll).Nets
			assert.Equal(t, uint64(1), nets[input])
			assert.Equal(t, uint64(1)<<((n-1)%unroll+1), nets[output], "microstep %d, %d a cycle", n, unroll)
		}
	}
}
