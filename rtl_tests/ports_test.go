package rtltests

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// These tests drive the top's ports in ways that no scenario can.

const echo = `
tick: 1 us
components:
  echo:
    inputs:  {x: 0..9, level: {type: bool, pin: true}}
    outputs: {y: 0..9, seen: bool}
    couplings: [x -> y, level -> seen]
    instances: {}
`

// last is the last cycle of each run.
const last = 20

// playBoth runs cycle-exact inputs in GHDL and on the gates, which must agree.
func playBoth(t *testing.T, options hw.Options, inputs ...vectors.Input) (*bench.Result, []ir.Event) {
	t.Helper()
	const cycles = 4
	d := corpus.Clocked(t, corpus.Parse(t, echo), cycles)
	compiled, err := inVHDL.target(options).NewBench(t.Context(), d, t.TempDir())
	require.NoError(t, err)
	result, err := compiled.Play(t.Context(), inputs, last, t.TempDir(), false)
	require.NoError(t, err)
	events, err := compiled.Events(result.Samples, cycles)
	require.NoError(t, err)

	n := synthesize(t, d, options, toGates)
	samples := n.play(t, inputs, last)
	fromGates, err := n.Events(samples, cycles)
	require.NoError(t, err)
	assert.Equal(t, events, fromGates)
	for _, flag := range n.Top.Flags {
		assert.Equal(t, vectors.Changes(result.Samples, flag.Name, last), vectors.Changes(samples, flag.Name, last))
	}
	return result, events
}

func TestALateInputBelongsToTheNextTick(t *testing.T) {
	t.Parallel()
	result, events := playBoth(t, hw.Options{},
		vectors.Input{Cycle: 0, Value: 1}, vectors.Input{Cycle: 1, Value: 2}, vectors.Input{Cycle: 7, Value: 3}, vectors.Input{Cycle: 12, Value: 4})
	assert.Equal(t, []ir.Event{{Tick: 0, Value: 1}, {Tick: 1, Value: 2}, {Tick: 2, Value: 3}, {Tick: 3, Value: 4}}, events)
	assert.Equal(t, []vectors.Change{{Bits: "0"}}, vectors.Changes(result.Samples, ports.Overrun, last))
}

func TestASecondInputForOneTickRaisesOverrun(t *testing.T) {
	t.Parallel()
	for _, second := range []int64{2, 4} {
		result, events := playBoth(t, hw.Options{}, vectors.Input{Cycle: 1, Value: 1}, vectors.Input{Cycle: second, Value: 2})
		assert.Equal(t, []ir.Event{{Tick: 1, Value: 1}}, events)
		assert.Equal(t, []vectors.Change{{Bits: "0"}, {Cycle: second + 1, Bits: "1"}}, vectors.Changes(result.Samples, ports.Overrun, last))
	}
}

func TestAPinIsSampledOnceATick(t *testing.T) {
	t.Parallel()
	_, events := playBoth(t, hw.Options{},
		vectors.Input{Cycle: 3, Port: 1, Value: 1}, vectors.Input{Cycle: 5, Port: 1}, // between two samples
		vectors.Input{Cycle: 7, Port: 1, Value: 1}, // one cycle late for tick 2
		vectors.Input{Cycle: 14, Port: 1})
	assert.Equal(t, []ir.Event{{Tick: 3, Port: 1, Value: 1}, {Tick: 4, Port: 1}}, events)
}

func TestAnInputOutsideItsTypeIsAFault(t *testing.T) {
	t.Parallel()
	result, events := playBoth(t, hw.Options{FaultPort: true},
		vectors.Input{Cycle: 0, Value: 9}, vectors.Input{Cycle: 5, Value: 10}, vectors.Input{Cycle: 12, Value: 1})
	assert.Equal(t, []ir.Event{{Value: 9}}, events)
	require.NotNil(t, result.Fault)
	assert.Equal(t, ir.Fault{Tick: 2, Site: result.Fault.Site}, *result.Fault)
	assert.Equal(t, ir.FaultInput, result.Fault.Site.Kind)
	assert.Equal(t, []vectors.Change{{Bits: "0"}, {Cycle: 9, Bits: "1"}}, vectors.Changes(result.Samples, ports.Fault, last))
}
