package std_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/cosim"
	"syndevs/internal/front/std"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// asTop takes params as pairs of a name and a value.
func asTop(t *testing.T, name, tick string, params ...string) *ir.Design {
	t.Helper()
	options := check.Options{Params: map[string]string{}}
	for pair := range slices.Chunk(params, 2) {
		options.Params[pair[0]] = pair[1]
	}
	text := fmt.Sprintf("tick: %s\nimports: [%s]\ntop: %s\n", tick, name, strings.TrimPrefix(name, std.Prefix))
	return corpus.Check(t, corpus.Parse(t, text), options)
}

// valuesOf runs a scenario, and returns the values on its first output. No other may have an event.
func valuesOf(t *testing.T, s *ir.Scenario) (values []uint64) {
	t.Helper()
	_, seen, err := cosim.Simulate(t.Context(), s)
	require.NoError(t, err)
	require.Nil(t, seen.Fault)
	for _, event := range seen.Events {
		require.Zero(t, event.Port, "tick %d", event.Tick)
		values = append(values, event.Value)
	}
	return values
}

func TestEachComponentCanBeTheTopWithoutAWarning(t *testing.T) {
	for _, name := range std.Names() {
		for _, tick := range []string{"100 MHz", "12 MHz", "1 us"} {
			assert.Empty(t, asTop(t, name, tick).Warnings, "%s at %s", name, tick)
		}
	}
}

func TestTheReceiverToleratesTwoPercentWithACoarseTick(t *testing.T) {
	for _, vote := range []string{"false", "true"} {
		t.Run("vote="+vote, func(t *testing.T) { receiveAllBytes(t, asTop(t, "std/uart_rx", "1 us", "vote", vote)) })
	}
}

func receiveAllBytes(t *testing.T, d *ir.Design) {
	t.Helper()
	for _, baud := range []float64{115200 * 0.98, 115200, 115200 * 1.02} {
		s, now := &ir.Scenario{Design: d}, 5.0
		var sent []uint64
		for value := range uint64(256) {
			sent = append(sent, value)
			for bit := range 10 {
				s.Inputs = append(s.Inputs, ir.Event{Tick: int64(math.Ceil(now)), Value: (value | 0x100) << 1 >> bit & 1})
				now += 1e6 / baud
			}
		}
		s.Until = int64(now) + 100
		assert.Equal(t, sent, valuesOf(t, s), "%.0f baud", baud)
	}
}

// In mergeTree each source sends its number if that bit of the input is set.
const mergeTree = `
tick: 1 us
imports: [std/merge]
components:
  source:
    params:  {number: 0}
    inputs:  {chosen: u16}
    outputs: {out: u8}
    states:
      ready:
        external: {when: "chosen[number]", emit: {out: number}}
  tree:
    params:  {leaves: 8}
    inputs:  {chosen: u16}
    outputs: {out: u8, dropped: event}
    instances:
      leaf: {of: source, for: {i: leaves..2 * leaves - 1}, params: {number: i - leaves}}
      node: {of: merge, for: {i: 1..leaves - 1}}
    couplings:
      - {for: {i: leaves..2 * leaves - 1}, from: chosen, to: "leaf[i].chosen"}
      - {for: {i: leaves / 2..leaves - 1}, from: "leaf[2 * i].out", to: "node[i].a"}
      - {for: {i: leaves / 2..leaves - 1}, from: "leaf[2 * i + 1].out", to: "node[i].b"}
      - {for: {i: 1..leaves / 2 - 1}, from: "node[2 * i].out", to: "node[i].a"}
      - {for: {i: 1..leaves / 2 - 1}, from: "node[2 * i + 1].out", to: "node[i].b"}
      - node[1].out -> out
      - node[1].dropped -> dropped
`

func TestATreeOfMergesLosesNothingOfEightSources(t *testing.T) {
	d := corpus.Check(t, corpus.Parse(t, mergeTree), check.Options{})
	for chosen := range uint64(256) {
		var want []uint64
		for number := range uint64(8) {
			if chosen>>number&1 != 0 {
				want = append(want, number)
			}
		}
		assert.ElementsMatch(t, want, valuesOf(t, &ir.Scenario{Design: d, Inputs: []ir.Event{{Value: chosen}}}), "%08b", chosen)
	}
}

func TestAMergeReportsWhatItDrops(t *testing.T) {
	d := corpus.Check(t, corpus.Parse(t, mergeTree), check.Options{Params: map[string]string{"leaves": "16"}})
	_, seen, err := cosim.Simulate(t.Context(), &ir.Scenario{Design: d, Inputs: []ir.Event{{Value: 0xFFFF}}})
	require.NoError(t, err)
	var events [2]int
	for _, event := range seen.Events {
		events[event.Port]++
	}
	assert.Equal(t, [2]int{12, 4}, events, "on out and on dropped")
}

// frames returns the line for words at the default rate and a tick of 12 MHz, inverted for some ticks.
func frames(words []uint64, glitchStart, glitchEnd int64) (line []ir.Event) {
	const rest, bitTicks = 50, 104
	for tick := range int64(rest + 10*bitTicks*len(words)) {
		level := uint64(1)
		if bit := (tick - rest) / bitTicks; tick >= rest {
			level = (words[bit/10] | 0x100) << 1 >> (bit % 10) & 1
		}
		if glitchStart <= tick && tick < glitchEnd {
			level ^= 1
		}
		line = append(line, ir.Event{Tick: tick, Value: level})
	}
	return line
}

func TestAVoteOutweighsAGlitchAnywhereInAFrame(t *testing.T) {
	plain, voting := asTop(t, "std/uart_rx", "12 MHz"), asTop(t, "std/uart_rx", "12 MHz", "vote", "true")
	words, misread := []uint64{0x53, 0xA6}, 0
	// The last glitch ends before the receiver takes it for the next start bit.
	for start := int64(51); start < 1030; start += 3 {
		line := frames(words, start, start+13)
		assert.Equal(t, words, valuesOf(t, &ir.Scenario{Design: voting, Inputs: line, Until: 2500}), "glitch at tick %d", start)

		_, seen, err := cosim.Simulate(t.Context(), &ir.Scenario{Design: plain, Inputs: line, Until: 2500})
		require.NoError(t, err)
		if seen.Events[0].Value != words[0] {
			misread++
		}
	}
	assert.Positive(t, misread, "without a vote")
}

func TestTheReceiverStoresNothingForAVoteThatIsOff(t *testing.T) {
	m := asTop(t, "std/uart_rx", "12 MHz").Top.Machine
	var stored []string
	for i, isWritten := range m.Written() {
		if isWritten {
			stored = append(stored, m.Vars[i].Name)
		}
	}
	assert.Equal(t, []string{"level", "shift", "index"}, stored)
}
