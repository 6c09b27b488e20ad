package liveness_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/check"
	"syndevs/internal/base/num"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/ir/liveness"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
)

// component returns one with the inputs go and x, and the output y.
func component(t *testing.T, machine string) *ir.Component {
	t.Helper()
	text := "tick: 1 us\ncomponents:\n  m:\n    inputs: {go: event, x: u8}\n    outputs: {y: u32}\n" + machine
	return corpus.Check(t, corpus.Parse(t, text), check.Options{}).Top
}

// namesOf lists the declared variables that pass a test.
func namesOf(m *ir.Machine, holds func(variable int) bool) string {
	var names []string
	for i, v := range m.Vars {
		if !v.Hidden && holds(i) {
			names = append(names, v.Name)
		}
	}
	return strings.Join(names, " ")
}

func TestLivenessFollowsARuleThroughASharedEntry(t *testing.T) {
	m := component(t, `
    vars: {word: u8, sum: u16, left: u8, pair: "u8[2]"}
    states:
      idle:
        external:
          - {on: x, set: {word: x, pair: "[x, ~x]"}, to: busy}
          - {on: go, set: {word: 1, pair: [1, 2]}, to: busy}
      busy:
        entry: {set: {sum: word * word}}
        exit: {set: {left: left + 1}}
        states:
          first: {after: 2, internal: {emit: {y: sum + left}, to: second}}
          second: {after: 2, internal: {emit: {y: "pair[left % 2]"}, to: idle}}
`).Machine
	live, got := liveness.Of(m), map[string]string{}
	for _, s := range m.States {
		got[s.Name] = namesOf(m, func(v int) bool { return live.At(s, v) })
	}
	assert.Equal(t, map[string]string{"idle": "left", "busy": "sum left pair", "first": "sum left pair", "second": "left pair"}, got)
}

func TestOnlyFirstValuesThatCanShowAreRead(t *testing.T) {
	collect := func(last int, emit, store string) string {
		return fmt.Sprintf("[{on: x, when: n < %d, set: {%s, n: n + 1}}, {on: x, emit: {y: %q}, set: {n: 0}}]", last, store, emit)
	}
	for name, c := range map[string]struct{ rules, want string }{
		"a word that is shifted full":   {collect(4, "w", "w: w << 8 | x"), "n"},
		"one byte too few":              {collect(3, "w", "w: w << 8 | x"), "n w"},
		"only the bytes that came":      {collect(3, "w & 0xFFFFFF", "w: w << 8 | x"), "n"},
		"a shift to the right":          {collect(4, "w", "w: w >> 8 | x << 24"), "n"},
		"a sign that stays":             {collect(4, "u32(i)", "i: i >> 8 ^ x << 24"), "n i"},
		"bit ranges":                    {collect(4, "w", "w: w & ~(0xFF << 8 * n) | x << 8 * n"), "n"},
		"a sum":                         {collect(4, "w", "w: w + x"), "n w"},
		"each element":                  {collect(4, "a[x % 4]", `"a[n]": x`), "n"},
		"one element too few":           {collect(3, "a[x % 4]", `"a[n]": x`), "n a"},
		"elements that the input picks": {collect(4, "a[0]", `"a[x % 4]": x`), "n a"},
		"a line of registers":           {collect(2, "e", "d: x, e: d"), "n"},
		"a line that is not full":       {collect(1, "e", "d: x, e: d"), "n d"},
		"data beside valid bits":        {`[{when: f, emit: {y: e}, set: &next {d: x, e: d, v: true, f: v}, on: x}, {on: x, set: *next}]`, "v f"},
		"another input reads early":     {`[{on: go, emit: {y: d}}, {on: x, set: {d: x}}]`, "d"},
	} {
		vars := `    vars: {n: 0..4, w: u32, i: s32, a: "u8[4]", d: u8, e: u8, v: bool, f: bool}` + "\n"
		for _, states := range []string{"{s: {external: %s}}", "{outer: {states: {s: {external: %s}}}}"} {
			top := component(t, vars+"    states: "+fmt.Sprintf(states, c.rules))
			isRead := liveness.FirstValuesRead(top, liveness.Of(top.Machine))
			assert.Equal(t, c.want, namesOf(top.Machine, func(v int) bool { return isRead[v] }), "%s in %s", name, states)
		}
	}
}

func TestRandomValuesChangeNothingWhereTheyAreNotRead(t *testing.T) {
	corpus.EachKind(t, 10, 10, func(t *testing.T, seed uint64, options randmodel.Options) {
		agreesWhenScrambled(t, corpus.Check(t, corpus.Random(t, seed, options), check.Options{}))
	})
}

func TestRandomCollectorsDoNotDependOnValuesThatAreNotRead(t *testing.T) {
	corpus.EachSeed(t, 150, func(t *testing.T, seed uint64) {
		agreesWhenScrambled(t, corpus.Check(t, corpus.Parse(t, randmodel.Collector(seed)), check.Options{}))
	})
}

func TestScenariosDoNotDependOnValuesThatAreNotRead(t *testing.T) {
	corpus.Each(t, func(t *testing.T, path string) {
		agreesWhenScrambled(t, corpus.Check(t, corpus.Load(t, path), check.Options{}))
	}, corpus.Charts, corpus.Streams, corpus.Library)
}

// agreesWhenScrambled runs each scenario with other first values, and other values in the dead variables after each tick.
func agreesWhenScrambled(t *testing.T, d *ir.Design) {
	t.Helper()
	for _, s := range d.Scenarios {
		want, wantErr := engine.Record(t.Context(), s)
		var got []ir.Event
		e, flat, random := engine.New(s.Design), s.Design.Flat, rand.New(rand.NewPCG(1, 2))
		scramble := func(leaf int, isRead func(variable int) bool) {
			m := flat.Component(leaf).Machine
			for i, isWritten := range m.Written() {
				if v := m.Vars[i]; isWritten && !v.Scratch && !isRead(i) {
					words := e.Values(leaf, i)
					for at := range words {
						words[at] = v.Range.Lo.Add(num.OfWord(random.Uint64(), false).Rem(v.Range.Hi.Sub(v.Range.Lo).Plus(1))).Word()
					}
				}
			}
		}
		live := make([]liveness.Table, len(flat.Leaves))
		for leaf := range live {
			live[leaf] = liveness.Of(flat.Component(leaf).Machine)
			isRead := liveness.FirstValuesRead(flat.Component(leaf), live[leaf])
			scramble(leaf, func(v int) bool { return isRead[v] })
		}
		e.Output = func(event ir.Event) { got = append(got, event) }
		e.AfterTick = func(int64) error {
			for leaf := range live {
				scramble(leaf, func(v int) bool { return live[leaf].At(e.State(leaf), v) })
			}
			return nil
		}
		err := e.Run(t.Context(), s.Inputs, s.Until, nil)
		assert.Equal(t, want, got, s.Name)
		assert.Equal(t, wantErr == nil, err == nil, "%s: %v, and scrambled %v", s.Name, wantErr, err)
	}
}
