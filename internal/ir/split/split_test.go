package split_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
)

const library = `
tick: 1 us
top: top
components:
  echo:
    inputs:  {x: u8}
    outputs: {y: u8}
    states: {ready: {external: {emit: {y: x}}}}
  bell:
    inputs: {x: event}
    states: {ready: {external: {to: ready}}}
  pair:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {first: echo, second: {of: echo, target: hardware}}
    couplings: [x -> first.x, {from: first.y, to: second.x, delay: 5}, second.y -> y]
  slow:
    params:  {ticks: 1}
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {inner: echo}
    couplings: [x -> inner.x, {from: inner.y, to: y, delay: ticks}]
  top:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {%s}
    couplings: [%s]
`

func cut(t *testing.T, instances, couplings string, software ...string) (*split.Split, error) {
	t.Helper()
	return split.New(corpus.Check(t, corpus.Parse(t, fmt.Sprintf(library, instances, couplings)), check.Options{}), software)
}

func leaves(d *ir.Design) string {
	var paths []string
	for _, leaf := range d.Flat.Leaves {
		paths = append(paths, d.Flat.Path(leaf.Node))
	}
	return strings.Join(paths, " ")
}

func describe(channels []*split.Channel) string {
	var texts []string
	for _, c := range channels {
		texts = append(texts, fmt.Sprintf("%s: %s, delay %d, depth %d", c.Name, c.Port.Type, c.Delay, c.Depth))
	}
	return strings.Join(texts, "; ")
}

func TestPartsAndChannels(t *testing.T) {
	for name, c := range map[string]struct {
		instances, couplings, path   string
		hardware, software, up, down string
	}{
		"nothing crosses": {"a: echo, b: echo", "x -> a.x, a.y -> y", "b", "a", "b", "", ""},
		"a net crosses once": {
			"a: {of: echo, target: software}, b: echo, c: echo", `"x -> a.x, c.x", {from: x, to: b.x, depth: 40}`, "b",
			"c", "a b", "x -> a.x: u8, delay 0, depth 40", "",
		},
		"a value that is not read stays behind": {"a: bell", "x -> a.x", "a", "", "a", "x -> a.x: event, delay 0, depth 0", ""},
		"hardware inside software": {
			"p: pair", "x -> p.x, p.y -> y", "p",
			"p.second", "p.first", "x -> p.x: u8, delay 0, depth 0", "p.first.y -> p.second.x: u8, delay 5, depth 1",
		},
		"the outer delay is longer": {
			"s: {of: slow, params: {ticks: 3}}", "{from: s.y, to: y, delay: 9, depth: 2}", "s.inner",
			"", "s.inner", "", "s.y -> y: u8, delay 9, depth 2",
		},
		"the inner delay is longer": {
			"s: {of: slow, params: {ticks: 30}}", "{from: s.y, to: y, delay: 9}", "s",
			"", "s.inner", "", "s.inner.y -> s.y: u8, delay 30, depth 1",
		},
		"a queue is no deeper than its delay": {"a: echo", "{from: a.y, to: y, delay: 3, depth: 8}", "a", "", "a", "", "a.y -> y: u8, delay 3, depth 3"},
		"a whole array":                       {"a: {of: echo, for: {i: 0..1}}, ab: echo", "", "a", "ab", "a[0] a[1]", "", ""},
		"a row":                               {"a: {of: echo, for: {i: 0..1, j: 0..1}}", "", "a[1]", "a[0][0] a[0][1]", "a[1][0] a[1][1]", "", ""},
	} {
		t.Run(name, func(t *testing.T) {
			s, err := cut(t, c.instances, c.couplings, c.path)
			require.NoError(t, err)
			assert.Equal(t, []string{c.hardware, c.software, c.up, c.down}, []string{leaves(s.Hardware), leaves(s.Software), describe(s.Up), describe(s.Down)})
			assert.Len(t, s.Hardware.Top.Inputs, len(s.Whole.Top.Inputs)+len(s.Down))
			assert.Len(t, s.Hardware.Top.Outputs, len(s.Whole.Top.Outputs)+len(s.Up))
		})
	}
}

func TestWithoutSoftwareThereIsNoSplit(t *testing.T) {
	s, err := cut(t, "p: pair", "")
	require.NoError(t, err)
	assert.Nil(t, s)
}

func TestTheRestOfALongDelayStaysInSoftware(t *testing.T) {
	const delay = split.LongestDelay + 7
	s, err := cut(t, "a: echo", fmt.Sprintf("x -> a.x, {from: a.y, to: y, delay: %d}", delay), "a")
	require.NoError(t, err)
	require.Len(t, s.Down, 1)
	assert.EqualValues(t, split.LongestDelay, s.Down[0].Delay)
	delays := map[string]int64{}
	for _, c := range s.Software.Top.Couplings {
		delays[s.Software.Top.DestinationName(c.To)] = c.Delay
	}
	assert.Equal(t, map[string]int64{"a.x": 0, "software_y": 7, "unheard": delay}, delays)
}

func TestRefusalsGiveTheFix(t *testing.T) {
	const row = "a: {of: echo, for: {i: 0..2}}"
	for _, c := range []struct{ instances, couplings, path, message, fix string }{
		{"a: echo", "a.y -> y", "a", "a.y -> y leads from software into hardware", `{from: "a.y", to: "y", delay: ...}`},
		{"a: echo", "{from: a.y, to: y, map: value + 1}", "a", "a.y -> y leads", `add "delay: ..." to it`},
		{row + ", b: {of: bell, for: {i: 0..2}}", `{for: {i: 0..2}, from: "a[i].y", to: "b[i].x"}`, "a", "a[0].y -> b[0].x leads", `add "delay: ..." to it`},
		{"p: pair", "", "p.frist", `p has no instance "frist"`, `did you mean "first"?`},
		{row, "", "a[3]", `top has no instance "a[3]"`, "the elements of a are a[0] to a[2]"},
		{"a: echo", "", "a.x", `a has no instance "x"`, "name an instance of a coupled component"},
	} {
		_, err := cut(t, c.instances, c.couplings, c.path)
		refusals := diag.Of(err)
		require.Len(t, refusals, 1, c.message)
		assert.Contains(t, refusals[0].Message, c.message)
		assert.Contains(t, refusals[0].Fix, c.fix)
	}
}
