package rtltests

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/cosim"
	"syndevs/internal/hw"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// controller writes a small machine of the kind whose registers repeat each other, which the general random models
// rarely are. Most of its rules keep to a pattern that saves a register, and now and then one breaks it.
type controller struct {
	*rand.Rand
	states int
}

func (c controller) oneOf(choices ...string) string { return choices[c.IntN(len(choices))] }

func (c controller) mostly(usual string, others ...string) string {
	if c.IntN(12) == 0 {
		return c.oneOf(others...)
	}
	return usual
}

func (c controller) anyState() string { return fmt.Sprint("s", c.IntN(c.states)) }

func (c controller) text() string {
	var states strings.Builder
	for i := range c.states {
		states.WriteString(c.state(i))
	}
	return fmt.Sprintf(`
tick: 1 us
components:
  machine:
    inputs:  &in {x: u4, line: {type: bool, pin: true}}
    outputs: &out {y: u4, total: u3, lamp: {type: bool, pin: true, init: %s}, echo: bool, last: bool}
    vars:    {word: u4, count: u3, lit: bool, seen: {type: bool, init: %s}}
    external: {on: line, emit: {echo: %s}, set: {seen: %s}}
    states:
%s
  outer:
    inputs:  *in
    outputs: *out
    instances: {m: machine}
    couplings: [x -> m.x, line -> m.line, m.y -> y, m.total -> total, m.lamp -> lamp, m.echo -> echo, m.last -> last]
top: outer
`, c.mostly("false", "true"), c.mostly("false", "true"), c.oneOf("line", "seen", "not line"), c.mostly("line", "not line", "true"), &states)
}

// state writes one of a ring: the first takes x into word, the second sends that, and the others lead back.
func (c controller) state(i int) string {
	next := c.mostly(fmt.Sprint("s", (i+1)%c.states), c.anyState())
	counts := fmt.Sprintf("{on: x, emit: {total: %s}, set: {count: u3(count + 1), seen: level(line)}%s}", c.mostly("u3(count + 1)", "count", "u3(x)"), c.oneOf("", "", ", to: "+c.anyState()))
	external := c.oneOf("", "", counts)
	emit, set, after := "last: seen", "count: u3(count + 1)", c.oneOf("1", "2", "3", "5", "9", "14", "19")
	switch {
	case i == 0:
		external = fmt.Sprintf("{on: x, set: {word: %s, seen: level(line)}, to: s1}", c.mostly("x", "u4(x + word)"))
		if c.IntN(3) > 0 {
			return fmt.Sprintf("      s0: {external: %s}\n", external)
		}
		set = "word: 9"
	case i == 1:
		emit, set = "y: word", c.oneOf("word: word >> 1", set)
	case c.IntN(3) == 0:
		after = "0"
	}
	if c.IntN(2) == 0 {
		emit, set = emit+", lamp: "+c.mostly("not lit", "lit", "seen"), set+", lit: not lit"
	}
	return fmt.Sprintf("      s%d: {after: %s, confluent: %s, internal: {emit: {%s}, set: {%s}, to: %s}, external: [%s]}\n",
		i, after, c.mostly("internal-first", "external-first", "internal-only", "external-only"), emit, set, next, external)
}

func randomController(t *testing.T, seed uint64) *ir.Design {
	t.Helper()
	random := rand.New(rand.NewPCG(seed, 0))
	for {
		text := controller{random, 3 + random.IntN(3)}.text()
		m := corpus.Parse(t, text)
		if design, err := check.Model(m, check.Options{}); err == nil && sealed.Open(design).NeedBound() == nil {
			t.Log(text)
			return corpus.Clocked(t, m, []int64{1, 2, 3, 4, 7, 40}[seed%6])
		}
	}
}

// Each event on x comes in any cycle that counts for its tick.
func TestRandomControllersAgreeWhenInputsComeEarly(t *testing.T) {
	t.Parallel()
	corpus.EachSeed(t, 12, func(t *testing.T, seed uint64) {
		d, random := randomController(t, seed), rand.New(rand.NewPCG(seed, 1))
		options := hw.Options{Reset: randomOptions(seed).Reset}
		s, want, err := cosim.Simulate(t.Context(), cosim.Random(t.Context(), d, seed, 1, 400))
		require.NoError(t, err)
		compiled, err := []language{inVHDL, inVerilog}[seed/6%2].target(options).NewBench(t.Context(), d, t.TempDir())
		require.NoError(t, err)
		inputs := compiled.InputsOf(s)
		for i, input := range inputs {
			if !d.Top.Inputs[input.Port].Pin && input.Cycle > 0 {
				inputs[i].Cycle -= random.Int64N(min(d.CyclesPerTick, 8))
			}
		}
		result, err := compiled.Play(t.Context(), inputs, (s.Until+1)*d.CyclesPerTick, t.TempDir(), false)
		require.NoError(t, err)
		seen := compiled.Observe(s, result)
		require.Nil(t, seen.Problem)
		assert.Equal(t, byPort(want.Events), byPort(seen.Events))
	})
}

func byPort(events []ir.Event) (texts []string) {
	for _, e := range slices.SortedStableFunc(slices.Values(events), func(a, b ir.Event) int { return a.Port - b.Port }) {
		texts = append(texts, fmt.Sprint(e.Port, e.Tick, e.Value))
	}
	return texts
}

// The random controllers would show nothing of a saving that they never, or always, allow.
func TestControllersFallOnBothSidesOfEachSaving(t *testing.T) {
	t.Parallel()
	var texts []string
	for seed := range uint64(60) {
		hardware, err := hw.Generate(randomController(t, seed), hw.Options{})
		require.NoError(t, err)
		texts = append(texts, hardware.RTL.String())
	}
	for _, saving := range []struct{ part, saved string }{
		{"register x_waiting", "register x_kept"},
		{"register line_seen", "register seen"},
		{"output lamp", "register lamp_level"},
		{"register total_held", "register total_held_data"},
		{"register timer", "variable period"},
	} {
		isKept := map[bool]int{}
		for _, text := range texts {
			if strings.Contains(text, saving.part) {
				isKept[strings.Contains(text, saving.saved)]++
			}
		}
		assert.Greater(t, isKept[false], 5, saving.saved)
		assert.Positive(t, isKept[true], saving.saved)
	}
}

func TestAUARTPairIsSmallAtEitherTick(t *testing.T) {
	t.Parallel()
	for name, cells := range map[string]int{"uart_pair": 70, "uart_pair_slow_tick": 80} {
		report := measure(t, corpus.Check(t, corpus.Load(t, corpus.Path("bench/hardware/designs", name+".yaml")), check.Options{}))
		assert.LessOrEqual(t, report.Cells, cells, name)
	}
}

// The sum waits a cycle for block RAM, and reads word when the state has no use for it any more.
func TestAVariableThatALateRuleReadsKeepsNoInput(t *testing.T) {
	t.Parallel()
	d := corpus.Clocked(t, corpus.Parse(t, `
tick: 1 us
components:
  adder:
    inputs:  {x: u8, pick: u4}
    outputs: {y: u9}
    vars:    {word: u8, items: "u8[16]"}
    states:
      idle:  {external: {on: x, set: {word: x, "items[u4(x)]": x}, to: armed}}
      armed: {external: {on: pick, emit: {y: "items[pick] + word"}, to: idle}}
`), 4)
	options := hw.Options{EagerMemories: true}
	hardware, err := hw.Generate(d, options)
	require.NoError(t, err)
	assert.Contains(t, hardware.RTL.String(), "register x_kept")
	agree(t, inVerilog.target(options), cosim.Random(t.Context(), d, 1, 1, 200))
}
