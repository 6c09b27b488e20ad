package rtltests

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// streamModels has those that reach corners of streams in hardware.
const streamModels = ownModels + "/streams"

func TestStreamsAgreeAsSourceAndAsNetlists(t *testing.T) {
	t.Parallel()
	corpus.Each(t, func(t *testing.T, path string) {
		forVHDL, forVerilog := agreeInBothLanguages(t, path, 200)
		dir, testbenches := analyse(t, forVHDL, hw.Options{})
		require.NotEmpty(t, testbenches)
		for _, name := range testbenches {
			assert.Regexp(t, `^[^\n]*: scenario .* passed\n$`, run(t, tool.GHDL, dir, "--elab-run", "--std=93", name))
		}

		files, err := inVerilog.files(t, forVerilog, withFaultPort)
		require.NoError(t, err)
		for _, path := range testbenchesOf(files) {
			printed, err := runTestbench(t, files, path)
			require.NoError(t, err, printed)
			assert.Regexp(t, `^scenario .* passed\n$`, printed)
		}
	}, corpus.Streams, streamModels)
}

// chainOf returns a row of stages between the streams x and y, each of which adds a number to the item.
func chainOf(t *testing.T, stages, depth, added int, cycles int64) *ir.Design {
	t.Helper()
	return corpus.Clocked(t, corpus.Parse(t, fmt.Sprintf(`
tick: 1 us
components:
  stage:
    inputs:  {x: {type: u16, stream: true}}
    outputs: {y: {type: u16, stream: true, depth: %[2]d}}
    states: {run: {external: {on: x, emit: {y: x + %[3]d}}}}
  chain:
    inputs:  {x: {type: u16, stream: true}}
    outputs: {y: {type: u16, stream: true}}
    instances: {s: {of: stage, for: {i: 0..%[1]d}}}
    couplings:
      - {from: x, to: "s[0].x"}
      - {for: {i: 1..%[1]d}, from: "s[i - 1].y", to: "s[i].x"}
      - {from: "s[%[1]d].y", to: y}
`, stages-1, depth, added)), cycles)
}

func TestAChainOfTenStagesCarriesAnItemInEveryCycle(t *testing.T) {
	t.Parallel()
	const stages, items = 10, 50
	d := chainOf(t, stages, 2, 1, 1)
	var inputs []vectors.Input
	var want []ir.Event
	for item := range int64(items) {
		inputs = append(inputs, vectors.Input{Cycle: item, Value: uint64(item)}, vectors.Input{Cycle: item + 1, EndsOffer: true})
		want = append(want, ir.Event{Tick: item + stages, Value: uint64(item + stages)})
	}
	assert.Equal(t, want, playStreams(t, d, inputs, 2*items))
}

// playStreams runs a netlist, whose inputs must be ready just before each offer ends, and returns its events.
func playStreams(t *testing.T, d *ir.Design, inputs []vectors.Input, last int64) []ir.Event {
	t.Helper()
	n := newNetlist(t, d, generateVerilog(t, d, hw.Options{}), toWords)
	samples := n.play(t, inputs, last)
	require.NoError(t, n.CheckStreams(samples, inputs, d.CyclesPerTick, last))
	events, err := n.Events(samples, d.CyclesPerTick)
	require.NoError(t, err)
	return events
}

// A scenario changes ready and valid only as a tick begins. The other side of a real port does so in any cycle.
func TestAHandshakeInTheMiddleOfATickCountsForThatTick(t *testing.T) {
	t.Parallel()
	const ready = 1 // the port after the one input
	events := playStreams(t, chainOf(t, 2, 1, 0, 4), []vectors.Input{
		{Cycle: 0, Port: ready},
		{Cycle: 1, Value: 7}, {Cycle: 5, EndsOffer: true}, // too late for tick 0
		{Cycle: 5, Value: 8}, {Cycle: 13, EndsOffer: true}, // the first stage has no place until tick 3
		{Cycle: 18, Port: ready, Value: 1}, {Cycle: 19, Port: ready}, // 7 has waited since tick 3
		{Cycle: 27, Port: ready, Value: 1}, // 8 moves up in tick 5, and is taken in the last cycle of tick 6
	}, 40)
	assert.Equal(t, []ir.Event{{Tick: 4, Microstep: 2, Value: 7}, {Tick: 6, Microstep: 3, Value: 8}}, events)
}

func TestQueuesAreNoLargerThanHandWrittenOnes(t *testing.T) {
	t.Parallel()
	// A skid buffer has two registers for the item, and a few cells of control.
	const skidBuffer = 2*16 + 8
	assert.LessOrEqual(t, measure(t, chainOf(t, 2, 2, 0, 1)).Cells, 2*skidBuffer)

	dir := toNetlist(t, generateVerilog(t, chainOf(t, 2, 256, 0, 1), hw.Options{}), toGates)
	netlist, err := os.ReadFile(filepath.Join(dir, "netlist.v"))
	require.NoError(t, err)
	assert.Equal(t, 2, strings.Count(string(netlist), "SB_RAM40_4K"))
}
