package split_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
)

const pipeline = `
tick: 1 us
top: top
components:
  stage:
    inputs:  {x: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true}}
    states: {run: {external: {on: x, emit: {y: x + 1}}}}
  top:
    inputs:  {x: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true}}
    instances: {a: stage, b: stage}
    couplings: [{from: x, to: a.x, delay: 2}, %s, {from: b.y, to: y, delay: 4, map: 2 * value}]
scenarios:
  stalled: {until: 200, inputs: {0: {x: [1, 2, 3, 4, 5, 6, 7, 8, 9]}, 15: {y.ready: false}, 60: {y.ready: true}}}
`

func TestOnlyTheEventsOfItsDelayCrossForAStream(t *testing.T) {
	d := corpus.Check(t, corpus.Parse(t, fmt.Sprintf(pipeline, "{from: a.y, to: b.x, delay: 3}")), check.Options{})
	want, err := engine.Record(t.Context(), d.Scenarios[0])
	require.NoError(t, err)
	require.Len(t, want, 9)
	names := func(channels []*split.Channel) (all []string) {
		for _, channel := range channels {
			all = append(all, channel.Name)
		}
		return all
	}
	for software, channels := range map[string][2][]string{
		"a": {{"x -> a.x", "b.x.credit -> a.y.credit"}, {"a.y -> b.x", "a.x.credit -> x.credit"}},
		"b": {{"a.y -> b.x", "y.credit -> b.y.credit"}, {"b.y -> y", "b.x.credit -> a.y.credit"}},
	} {
		parts, err := split.New(d, []string{software})
		require.NoError(t, err)
		assert.NoError(t, parts.Hardware.Validate())
		assert.NoError(t, parts.Software.Validate())
		assert.ElementsMatch(t, channels[0], names(parts.Up))
		assert.ElementsMatch(t, channels[1], names(parts.Down))
		s := *d.Scenarios[0]
		s.Design = rejoin(t, parts)
		got, err := engine.Record(t.Context(), &s)
		require.NoError(t, err)
		assert.Equal(t, want, got, software)
	}
}

func TestAStreamThatCrossesNeedsADelayInEitherDirection(t *testing.T) {
	d := corpus.Check(t, corpus.Parse(t, fmt.Sprintf(pipeline, "a.y -> b.x")), check.Options{})
	for _, software := range []string{"a", "b"} {
		_, err := split.New(d, []string{software})
		assert.ErrorContains(t, err, "the stream a.y -> b.x crosses")
		assert.ErrorContains(t, err, `{from: "a.y", to: "b.x", delay: ...}; the full rate then needs "depth`)
	}
}

func TestAnInputOfTheTopIsNotToldToGetADepth(t *testing.T) {
	source := strings.Replace(pipeline, "{from: x, to: a.x, delay: 2}", "x -> a.x", 1)
	d := corpus.Check(t, corpus.Parse(t, fmt.Sprintf(source, "{from: a.y, to: b.x, delay: 3}")), check.Options{})
	_, err := split.New(d, []string{"a"})
	require.ErrorContains(t, err, `{from: "x", to: "a.x", delay: ...}`)
	assert.NotContains(t, err.Error(), "depth")
}
