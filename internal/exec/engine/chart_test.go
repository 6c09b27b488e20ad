package engine_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
)

// busyChart has all that costs a chart a buffer: several timers, replaced emits, a level and gathering.
const busyChart = `
tick: 1 us
top: system
components:
  source:
    outputs: {y: {type: u8, pin: true}}
    vars:    {n: u8}
    states:
      outer:
        after: 6
        internal: {to: outer, history: shallow}
        states:
          a: {entry: {emit: {y: n}}, exit: {set: {n: n + 1}}, after: 4, internal: {emit: {y: 0}, to: b}}
          b: {entry: {emit: {y: 1}}, after: 4, internal: {to: a}}
  relay: {inputs: {x: u8}, outputs: {y: u8}, states: {run: {external: {emit: {y: x}}}}}
  clock: {outputs: {y: u8}, states: {run: {after: 3, internal: {emit: {y: 1}}}}}
  adder:
    gather: true
    inputs:  {a: u8, b: u8}
    outputs: {y: u8}
    states: {run: {external: {emit: {y: level(a) + level(b)}}}}
  system:
    outputs: {y: u8, z: u8}
    instances: {source: source, clock: clock, relay: relay, add: adder}
    couplings: ["clock.y -> relay.x, add.a", relay.y -> add.b, add.y -> y, source.y -> z]
`

func TestChartsAllocateNothing(t *testing.T) {
	e, until := engine.New(design(t, busyChart, nil)), int64(0)
	allocations := testing.AllocsPerRun(1, func() {
		until += 20_000
		assert.NoError(t, e.Run(t.Context(), nil, until, nil))
	})
	assert.Greater(t, e.Stats.Events, int64(40_000))
	assert.Less(t, allocations, 5.0, "only a buffer of the wheel may still grow")
}

func TestAWatcherLearnsEachRuleThatAChartFires(t *testing.T) {
	e := engine.New(design(t, busyChart, nil))
	var fired []string
	e.Watch = func(step *engine.Microstep) {
		for _, r := range step.Rules {
			fired = append(fired, fmt.Sprint(step.Tick, " ", r.Rule.Outline.State.Name))
		}
	}
	require.NoError(t, e.Run(t.Context(), nil, 12, nil))
	assert.Equal(t, []string{"4 a", "6 outer", "10 b", "12 outer"}, fired)
}

func TestEachDrawOfAnEntryCanBeChosen(t *testing.T) {
	d := design(t, `
tick: 1 us
components:
  dice:
    inputs:  {again: event}
    outputs: {y: u32}
    vars:    {digits: u32, wait: 0..9}
    states:
      rolling:
        entry: {set: {wait: "random(0, 9)"}}
        exit:  {set: {digits: digits * 10 + wait + 1}}
        after: wait
        internal: [{when: digits < 1000, to: rolling}, {emit: {y: digits}, to: done}]
        external: {to: rolling}
      done:
`, nil)
	// The draw of the start expires at once, and the state is then entered in both halves of microstep 0.
	const stream = 1
	inputs := []ir.Event{{Port: 0}, {Port: stream, Value: 0}, {Port: stream, Value: 5}, {Port: stream, Value: 2}, {Port: stream, Value: 3}, {Port: stream, Value: 1}}
	events, err := engine.Record(t.Context(), &ir.Scenario{Design: d, Inputs: inputs, Until: 9})
	require.NoError(t, err)
	assert.Equal(t, []ir.Event{{Tick: 6, Value: 16342}}, events)
}
