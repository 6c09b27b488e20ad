package check_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/ir/timing"
	"syndevs/internal/testkit/corpus"
)

const streamParts = `
tick: 1 us
top: top
components:
  stage:
    params:  {places: 2}
    inputs:  {x: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true, depth: places}}
    states: {run: {external: {on: x, emit: {y: x}}}}
  echo: {inputs: {x: u8}, outputs: {y: u8}, states: {run: {external: {emit: {y: x}}}}}
  slow:
    params:  {ticks: 2}
    inputs:  {x: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true}}
    instances: {inner: stage}
    couplings: [x -> inner.x, {from: inner.y, to: y, delay: ticks}]
  top:
    inputs:  {x: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true}, z: u8}
    allow: [unconnected-output, unconnected-input, dead-rule]
`

func TestMistakesInCouplingStreams(t *testing.T) {
	const one, through = "    instances: {a: stage}\n    couplings: ", "[x -> a.x, a.y -> y]\n"
	for _, c := range []struct{ rest, want string }{
		{one + "[x -> a.x, a.y -> z]", "a.y is a stream, but z is not"},
		{"    instances: {a: echo}\n    couplings: [a.y -> y]", "y is a stream, but a.y is not"},
		{one + "[x -> a.x, a.y -> z]", "such as std/from_stream"},
		{"    instances: {a: echo}\n    couplings: [a.y -> y]", "such as std/to_stream"},
		{one + "[x -> a.x]", "the stream a.y leads nowhere"},
		{one + "[a.y -> y]", "the stream x leads nowhere"},
		{one + `["x -> a.x, y"]`, "the stream x has a second destination"},
		{one + "[x -> a.x, {from: a.y, to: y, delay: 2, depth: 4}]", `the coupling of a stream has no "depth"`},
		{one + "[{from: x, to: a.x, delay: 1 s}, a.y -> y]", "is delayed by 1000000 ticks, and the limit is"},
		{one + "[{from: x, to: a.x, delay: 1}, a.y -> y]\nmax_microsteps: 1", "takes two microsteps"},
		{one + through + "    select: [a]", "cannot be a stream in a design with select"},
		{"    instances: {a: {of: stage, params: {places: 0}}}\n    couplings: " + through, "a depth"},
		{"    instances: {a: slow}\n    couplings: [x -> a.x, {from: a.y, to: y, delay: (1 << 62) - 2}]", "add up to more than"},
		{one + through + "scenarios: {s: {until: 1, inputs: {0: {z.ready: true}}}}", "z is no stream, so it has no ready"},
		{one + through + "scenarios: {s: {until: 1, inputs: {0: y.ready}}}", "y.ready is a level, so it needs a value"},
		{one + through + "scenarios: {s: {until: 9, inputs: {2: {y.ready: true}, 2 us: {y.ready: false}}}}", "y.ready is set twice at tick 2"},
	} {
		_, err := check.Model(corpus.Parse(t, streamParts+c.rest), check.Options{})
		assert.ErrorContains(t, err, c.want)
	}
}

func TestTheDelaysOnTheWayOfAStreamAddUp(t *testing.T) {
	d := corpus.Check(t, corpus.Parse(t, streamParts+`    instances: {a: slow, b: slow, c: slow}
    couplings: [x -> a.x, a.y -> b.x, {from: b.y, to: c.x, delay: 5}, c.y -> y]`), check.Options{})
	require.NoError(t, d.Validate())
	var delays []string
	for _, link := range d.Flat.Links {
		delays = append(delays, fmt.Sprint(d.Flat.Path(link.Node), link.Coupling.Delay))
	}
	assert.ElementsMatch(t, []string{"a2", "a2", "b7", "b7", "c2", "c2"}, delays)
	assert.Same(t, d.Top.Instances[0].Of, d.Top.Instances[2].Of, "instances with the same delays share their component")
	assert.Equal(t, 1, d.Bound.Microsteps, "a queue ends a zero-time path")
}

func TestMostItemsAddedInAMicrostep(t *testing.T) {
	d := corpus.Check(t, corpus.Parse(t, `
tick: 1 us
components:
  burst:
    inputs:  {a: {type: u8, stream: true}, b: {type: u8, stream: true}}
    outputs: {y: {type: u8, stream: true, depth: 8}, z: {type: u8, stream: true}}
    states:
      run:
        after: 3
        internal: {emit: {y: 0}}
        external: [{on: a, emit: {y: a}, continue: true}, {on: b, emit: {y: b, z: b}}]
`), check.Options{})
	assert.Equal(t, 3, timing.MostAdded(d.Flat, d.Bound.Early, 0, 0, 1))
	assert.Equal(t, 1, timing.MostAdded(d.Flat, d.Bound.Early, 0, 1, 1))
	assert.Equal(t, 0, timing.MostAdded(d.Flat, d.Bound.Early, 0, 0, 2))
}
