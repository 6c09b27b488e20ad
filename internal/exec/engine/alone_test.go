package engine_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
)

// outcome is all that a run shows to someone who does not watch it.
type outcome struct {
	outputs []ir.Event
	err     string
	stats   engine.Stats
	leaves  []string
}

func play(t *testing.T, s *ir.Scenario, watch func(*engine.Microstep)) outcome {
	t.Helper()
	var o outcome
	e := engine.New(s.Design)
	e.Watch, e.Output = watch, func(event ir.Event) { o.outputs = append(o.outputs, event) }
	if err := e.Run(t.Context(), s.Inputs, s.Until, nil); err != nil {
		o.err = err.Error()
	}
	o.stats = e.Stats
	for leaf := range s.Design.Flat.Leaves {
		o.leaves = append(o.leaves, e.State(leaf).Name)
		for variable := range s.Design.Flat.Component(leaf).Machine.Vars {
			o.leaves = append(o.leaves, fmt.Sprint(e.Values(leaf, variable)))
		}
	}
	return o
}

// requireSameUnwatched compares the engine's short ways with the long one, which it takes while it is watched.
func requireSameUnwatched(t *testing.T, s *ir.Scenario) outcome {
	t.Helper()
	want := play(t, s, func(*engine.Microstep) {})
	require.Equal(t, want, play(t, s, nil))
	return want
}

func TestWatchingChangesNoRandomRun(t *testing.T) {
	corpus.EachKind(t, 16, 4, func(t *testing.T, seed uint64, options randmodel.Options) {
		for _, s := range corpus.Check(t, corpus.Random(t, seed, options), check.Options{}).Scenarios {
			requireSameUnwatched(t, s)
		}
	})
}

// loner works alone with timeouts from 0 on, until an input, a timer, a delay, the end of the run or a fault stops it.
const loner = `
tick: 1 us
top: system
components:
  worker:
    params:  {step: 1, most: 1_000_000}
    inputs:  {poke: u8}
    outputs: {y: u32, lap: u32}
    vars:    {n: 0..most, sum: u32}
    external: {on: poke, emit: {y: sum}, set: {sum: sum * 3 + poke + elapsed}}
    states:
      work:
        after: step
        internal:
          - {when: n % 50 == 49, emit: {lap: sum}, set: {n: n + 1}, to: rest}
          - {when: n % 7 == 6, set: {n: n + 1}, to: rest}
          - {set: {n: n + 1, sum: sum * 5 + n}}
      rest: {after: n % 4, internal: {to: work}, confluent: internal-only}
  clock: {outputs: {y: u8}, states: {run: {after: 333, internal: {emit: {y: 7}}}}}
  system:
    params:  {step: 1, most: 1_000_000}
    inputs:  {poke: u8}
    outputs: {y: u32, z: u32, late: u32}
    instances:
      a: {of: worker, params: {step: step, most: most}}
      b: {of: worker, params: {step: 1500}}
      clock: clock
    couplings:
      - poke -> a.poke
      - clock.y -> b.poke
      - a.y -> y
      - b.y -> z
      - {from: a.lap, to: late, delay: 20, depth: 20}
`

func TestALeafThatWorksAloneMissesNothing(t *testing.T) {
	var inputs []ir.Event
	for tick := int64(5); tick < 5000; tick += 97 {
		inputs = append(inputs, ir.Event{Tick: tick, Value: uint64(tick % 256)})
	}
	for _, step := range []string{"1", "2", "37"} {
		d := design(t, loner, map[string]string{"step": step})
		for _, until := range []int64{1023, 1024, 6001} {
			assert.Empty(t, requireSameUnwatched(t, &ir.Scenario{Design: d, Inputs: inputs, Until: until}).err)
		}
		d = design(t, loner, map[string]string{"step": step, "most": "130"})
		assert.Contains(t, requireSameUnwatched(t, &ir.Scenario{Design: d, Inputs: inputs, Until: 6000}).err, "131")
	}
}
