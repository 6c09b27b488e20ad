package sim_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

func outputsOf(t *testing.T, d *ir.Design, until int64) []ir.Event {
	events, err := engine.Record(t.Context(), &ir.Scenario{Design: d, Until: until})
	require.NoError(t, err)
	return events
}

func TestTheQueueHasItsAnalyticMeanLength(t *testing.T) {
	// The Pollaczek-Khinchine formula in discrete time, and Little's law.
	const arrivals, service, serviceSquared = 1.0 / 5, 4.0, 20.0
	const want = arrivals * (service + arrivals*(serviceSquared-service)/(2*(1-arrivals*service)))
	const runs, ticks, student99 = 20, 400_000, 2.861

	m, sum, squares := corpus.Load(t, corpus.Path(corpus.Examples, "queue.yaml")), 0.0, 0.0
	for seed := range runs {
		events, area := outputsOf(t, corpus.Check(t, m, check.Options{Seed: fmt.Sprint(seed)}), ticks), 0.0
		for i, e := range append(events[1:], ir.Event{Tick: ticks}) {
			area += float64(events[i].Value) * float64(e.Tick-events[i].Tick)
		}
		sum, squares = sum+area/ticks, squares+area/ticks*area/ticks
	}
	mean := sum / runs
	halfWidth := student99 * math.Sqrt((squares/runs-mean*mean)/(runs-1))
	t.Logf("%.3f ± %.3f, against %.3f", mean, halfWidth, want)
	assert.InDelta(t, want, mean, halfWidth)
	assert.Less(t, halfWidth, want/50, "an interval that is narrow enough to fail")
}

const die = `
tick: 1 us

components:
  die:
    params: {lo: 1, hi: 6}
    outputs: {face: lo..hi}
    vars: {face: lo..hi}
    states:
      rolling: {after: 1, internal: {emit: {face: face}, set: {face: "random(lo, hi)"}}}
`

func TestDrawsAreUniformAloneAndInPairs(t *testing.T) {
	const draws, bins = 72_000, 6
	for _, bounds := range [][2]string{
		{"1", "6"}, {"-3", "8"}, {"0", "6 * 1000 - 1"}, {"0", "(3 << 22) - 1"}, {"0", "(3 << 30) - 1"},
		{"0", "(3 << 62) - 1"}, {"-(1 << 63)", "(1 << 63) - 1"}, {"0", "(1 << 64) - 1"},
	} {
		d := corpus.Check(t, corpus.Parse(t, die), check.Options{Top: "die", Params: map[string]string{"lo": bounds[0], "hi": bounds[1]}})
		values := d.Top.Outputs[0].Type.Range
		sixth := func(e ir.Event) int {
			return int(float64(e.Value-values.Lo.Word()) / (float64(values.Hi.Sub(values.Lo).Word()) + 1) * bins)
		}
		var pairs [bins * bins]float64
		for events := outputsOf(t, d, draws+1)[1:]; len(events) > 0; events = events[2:] {
			pairs[bins*sixth(events[0])+sixth(events[1])]++
		}
		const expected, chiSquared999 = draws / 2 / (bins * bins), 66.6
		deviation := 0.0
		for _, count := range pairs {
			deviation += (count - expected) * (count - expected) / expected
		}
		assert.Less(t, deviation, chiSquared999, bounds)
	}
}

func TestAStreamDependsOnlyOnTheSeedAndItsPath(t *testing.T) {
	rolls := func(header, instances, source string) []ir.Event {
		text := header + "\ntop: system" + die +
			fmt.Sprintf("  system: {outputs: {y: u8}, instances: {%s}, couplings: [%s.face -> y]}\n", instances, source)
		return outputsOf(t, corpus.Check(t, corpus.Parse(t, text), check.Options{}), 30)
	}
	alone := rolls("", "b: die", "b")
	assert.Equal(t, alone, rolls("seed: 1", "a: die, b: die, c: {of: die, params: {hi: 9}}", "b"))
	assert.NotEqual(t, alone, rolls("", "a: die, b: die", "a"))
	assert.NotEqual(t, alone, rolls("seed: 2", "b: die", "b"))
}
