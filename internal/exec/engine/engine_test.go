package engine_test

import (
	"context"
	"errors"
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/exec/engine"
	"syndevs/internal/exec/trace"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

func design(t *testing.T, text string, params map[string]string) *ir.Design {
	t.Helper()
	return corpus.Check(t, corpus.Parse(t, text), check.Options{Params: params, AllowUnbounded: true})
}

// busy has all that costs a buffer: arrays, held-back events, a map, a delay, and timers near and far.
const busy = `
tick: 1 us
top: system
components:
  source:
    params:  {period: 3}
    outputs: {y: u8}
    vars:    {n: u8, seen: {type: u8, size: 4}}
    invariants: ["seen[0] != n + 7"]
    states:
      run: {after: period, internal: {emit: {y: n}, set: {n: n + 1, "seen[n % 4]": n}, to: pause}}
      pause: {after: 0, internal: {to: run}}
  guard:
    inputs:  {x: u8}
    outputs: {y: u8, late: event}
    states:
      watch:
        after: 10_000
        internal: {emit: late}
        external: {emit: {y: x + elapsed}, to: watch}
        confluent: external-only
  system:
    outputs: {y: u8, late: event}
    instances:
      fast: source
      slow: {of: source, params: {period: 9000}}
      guard: guard
    couplings:
      - {from: fast.y, to: guard.x, map: value * 3, delay: 10, depth: 4}
      - guard.y -> y
      - guard.late -> late
`

func TestEventsAllocateNothing(t *testing.T) {
	d := design(t, busy, nil)
	for name, w := range map[string]*trace.Writer{"csv": trace.NewCSV(io.Discard, d), "jsonl": trace.NewJSONLines(io.Discard, d)} {
		e, until := engine.New(d), int64(0)
		e.Output = w.Event
		var err error
		// The first call, which is not counted, lets the buffers grow.
		allocations := testing.AllocsPerRun(1, func() {
			until += 100_000
			err = errors.Join(err, e.Run(t.Context(), nil, until, nil))
		})
		require.NoError(t, err)
		assert.Greater(t, e.Stats.Events, int64(100_000))
		assert.Less(t, allocations, 5.0, "%s: only a buffer of the wheel may still grow", name)
	}
}

const beat = `
tick: 1 ns
components:
  beat:
    params:  {period: 1, count: 1_000_000}
    outputs: {y: event}
    vars:    {n: u32}
    states:
      run:
        after: period
        internal: [{when: n + 1 < count, emit: y, set: {n: n + 1}}, {emit: y, to: done}]
      done:
`

func TestIdleTimeIsFreeThroughTheLastTick(t *testing.T) {
	const third = limit.MaxTick / 3
	d := design(t, beat, map[string]string{"period": fmt.Sprint(third)})
	events, err := engine.Record(t.Context(), &ir.Scenario{Design: d, Until: limit.MaxTick})
	require.NoError(t, err)
	assert.Equal(t, []ir.Event{{Tick: third}, {Tick: 2 * third}, {Tick: limit.MaxTick}}, events)
}

func TestRunOutAllowsTenThousandActiveTicks(t *testing.T) {
	last, err := engine.New(design(t, beat, map[string]string{"period": "5000", "count": "10_000"})).RunOut(t.Context(), nil, nil)
	require.NoError(t, err)
	assert.Equal(t, int64(50_000_000), last)

	_, err = engine.New(design(t, beat, map[string]string{"period": "5000", "count": "10_001"})).RunOut(t.Context(), nil, nil)
	assert.ErrorContains(t, err, "still active at tick 50000000")
}

func TestRunOutCountsNoStopOfTheWheelAsActivity(t *testing.T) {
	// More than a few far timers in one bucket make the wheel stop at the bucket's start.
	d := design(t, beat+`
  choir:
    instances: {voice: {of: beat, for: {i: 1..12}, params: {period: 5000, count: 10_000}}}
`, nil)
	last, err := engine.New(d).RunOut(t.Context(), nil, nil)
	require.NoError(t, err)
	assert.Equal(t, int64(50_000_000), last)
}

func TestCancellingEndsARun(t *testing.T) {
	ctx, cancel := context.WithCancelCause(t.Context())
	enough := errors.New("enough")
	e := engine.New(design(t, beat, nil))
	e.Output = func(ir.Event) { cancel(enough) }
	require.ErrorIs(t, e.Run(ctx, nil, limit.MaxTick, nil), enough)
	assert.Less(t, e.Stats.Events, int64(1000))
}

func TestRunawayNamesOnlyThoseWhoLoop(t *testing.T) {
	d := design(t, `
tick: 1 ms
components:
  spinner:
    states:
      wait: {after: 2, internal: {to: spin}}
      spin: {after: 0, internal: {}}
  idler:
    params: {at: 1}
    states:
      wait: {after: at, internal: {to: done}}
      done:
  system:
    instances: {before: idler, beside: {of: idler, params: {at: 2}}, a: spinner, b: spinner}
`, nil)
	for most, names := range map[int]string{1: "beside, a, b", 2: "a, b", 65: "a, b", 1000: "a, b"} {
		e := engine.New(d)
		e.MicrostepLimit = most
		all := diag.Of(e.Run(t.Context(), nil, 10, nil))
		require.Len(t, all, 1)
		assert.Equal(t, diag.Runaway, all[0].Code)
		assert.Equal(t, fmt.Sprintf("tick 2 has not ended after %d microsteps; still firing: %s", most, names), all[0].Message)
	}
}

func TestInputsPastTheMaskAreToldApart(t *testing.T) {
	var inputs []string
	for i := range 70 {
		inputs = append(inputs, fmt.Sprintf("p%d: u8", i))
	}
	d := design(t, `
tick: 1 ms
components:
  wide:
    inputs:  {`+strings.Join(inputs, ", ")+`}
    outputs: {y: u16}
    states:
      idle:
        external:
          - {on: [p62, p69], emit: {y: p62 + p69}}
          - {on: p63, emit: {y: 300 + p69}}
          - {when: present(p68), emit: {y: 400}}
          - {on: p61, emit: {y: 500}}
`, nil)
	events, err := engine.Record(t.Context(), &ir.Scenario{Design: d, Until: 10, Inputs: []ir.Event{
		{Tick: 1, Port: 62, Value: 1}, {Tick: 1, Port: 69, Value: 2},
		{Tick: 2, Port: 62}, {Tick: 3, Port: 63}, {Tick: 4, Port: 68}, {Tick: 5, Port: 61}, {Tick: 6, Port: 64},
	}})
	require.NoError(t, err)
	assert.Equal(t, []ir.Event{
		{Tick: 1, Microstep: 1, Value: 3}, {Tick: 3, Microstep: 1, Value: 300},
		{Tick: 4, Microstep: 1, Value: 400}, {Tick: 5, Microstep: 1, Value: 500},
	}, events)
}

func TestInputOutsideItsTypeIsAFault(t *testing.T) {
	d := corpus.Check(t, corpus.Load(t, corpus.Path("examples", "complement.yaml")), check.Options{})
	_, err := engine.Record(t.Context(), &ir.Scenario{Design: d, Until: 10, Inputs: []ir.Event{{Tick: 3, Value: 11}}})
	fault, ok := errors.AsType[*ir.Fault](err)
	require.True(t, ok, "got %v", err)
	assert.Equal(t, ir.FaultInput, fault.Site.Kind)
	assert.Equal(t, int64(3), fault.Tick)
}

// The figures are those of the same model in adevs 3.3.1.
func TestPipelinesCountWhatAnotherSimulatorCounts(t *testing.T) {
	d := corpus.Check(t, corpus.Load(t, corpus.Path("bench", "pipelines.yaml")), check.Options{Params: map[string]string{"n": "100", "horizon": "2000"}})
	e := engine.New(d)
	var jobs []uint64
	e.Output = func(event ir.Event) { jobs = append(jobs, event.Value) }
	require.NoError(t, e.Run(t.Context(), nil, 2000, nil))
	assert.Equal(t, []uint64{4209}, jobs)
	assert.Equal(t, int64(45), e.Stats.Confluent)
}
