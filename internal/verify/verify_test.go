package verify_test

import (
	"context"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/verify"
	"syndevs/internal/verify/explore"
	"syndevs/internal/verify/question"
)

const bothGreen = "cars.state == green and people.state == walk"

func design(t *testing.T, top string, path ...string) *ir.Design {
	return corpus.Check(t, corpus.Load(t, corpus.Path(path...)), check.Options{Top: top})
}

func inline(t *testing.T, text string) *ir.Design {
	return corpus.Check(t, corpus.Parse(t, "tick: 1 us\n"+text), check.Options{AllowUnbounded: true})
}

func eachEngine(t *testing.T, test func(t *testing.T, engine string)) {
	t.Parallel()
	for _, engine := range []string{verify.Search, verify.Z3} {
		t.Run(engine, func(t *testing.T) { test(t, engine) })
	}
}

func TestTheCrossingIsSafeAndItsPlantedBugIsFound(t *testing.T) {
	text, err := os.ReadFile(corpus.Path(corpus.Examples, "crossing.yaml"))
	require.NoError(t, err)
	// A second request while the cars stand restarts them.
	planted := strings.NewReplacer("{on: clear, emit", "{emit", "walk_time + clearing_time + starting_time + least_green", "3 s").Replace(string(text))
	eachEngine(t, func(t *testing.T, engine string) {
		sound := corpus.Check(t, corpus.Parse(t, string(text)), check.Options{})
		assert.Equal(t, question.Proved, run(t, never(t, sound, bothGreen), engine).Verdict)

		found := run(t, never(t, corpus.Check(t, corpus.Parse(t, planted), check.Options{}), bothGreen), engine)
		require.Equal(t, question.Violated, found.Verdict)
		assert.Equal(t, []ir.Event{{Tick: 0, Value: 1}, {Tick: 1}, {Tick: 5001, Value: 1}}, found.Inputs)
		assert.EqualValues(t, 9000, found.Until)
	})
}

func TestOneWideValueAfterALongWaitIsFound(t *testing.T) {
	t.Parallel()
	q := question.Safety(design(t, "", "testdata", "verify", "needle.yaml"))
	found := run(t, q, verify.Auto)
	require.Equal(t, question.Violated, found.Verdict)
	require.Len(t, found.Inputs, 1)
	code := uint32(found.Inputs[0].Value)
	assert.EqualValues(t, 0x9d05a142, code*2654435761^code>>7)
	assert.EqualValues(t, 1_000_000, found.Until)

	sampled := run(t, q, verify.Search)
	assert.Equal(t, question.Unknown, sampled.Verdict)
	assert.Contains(t, sampled.Account, "only some values of the input code")
}

func TestACoupledModelEqualsItsAtomicTwinButNotANearMiss(t *testing.T) {
	t.Parallel()
	against := func(top string) verify.Result {
		q, err := question.Equivalence(design(t, "chain", "testdata", "verify", "doubler.yaml"), design(t, top, "testdata", "verify", "doubler.yaml"))
		require.NoError(t, err)
		return run(t, q, verify.Z3)
	}
	assert.Equal(t, question.Proved, against("merged").Verdict)
	found := against("slipped")
	require.Equal(t, question.Violated, found.Verdict)
	assert.Equal(t, []ir.Event{{Tick: 0}, {Tick: 5000}}, found.Inputs)
}

// Its fault lies too deep for either engine.
const slowCounter = `
components:
  c:
    vars: {n: u40}
    invariants: [n < 1 << 39]
    states: {s: {after: 1, internal: {set: {n: n + 1}}}}
`

func TestASearchThatIsCutShortNeverProves(t *testing.T) {
	eachEngine(t, func(t *testing.T, engine string) {
		q := question.Safety(inline(t, slowCounter))
		cancelled, cancel := context.WithCancel(t.Context())
		cancel()
		for _, limits := range []struct {
			ctx     context.Context
			options verify.Options
			account string
		}{
			{t.Context(), verify.Options{Timeout: time.Second / 10, Bytes: 1e10}, "limit of time"},
			{t.Context(), verify.Options{Timeout: time.Hour, Bytes: 1e5}, "limit of memory"},
			{cancelled, verify.Options{Timeout: time.Hour, Bytes: 1e10}, "was interrupted"},
		} {
			limits.options.Engine = engine
			result, err := verify.Run(limits.ctx, q, limits.options)
			require.NoError(t, err)
			assert.Equal(t, question.Unknown, result.Verdict)
			assert.Contains(t, result.Account, limits.account)
		}
	})
}

func TestProgressCountsStates(t *testing.T) {
	t.Parallel()
	var lines []string
	_, err := verify.Run(t.Context(), question.Safety(inline(t, slowCounter)), verify.Options{
		Engine: verify.Search, Timeout: time.Hour, Bytes: 2e7, Progress: func(line string) { lines = append(lines, line) },
	})
	require.NoError(t, err)
	require.NotEmpty(t, lines)
	assert.Regexp(t, `^search: \d+ states$`, lines[len(lines)-1])
}

func TestEachFaultOfTheCasesIsFound(t *testing.T) {
	corpus.Each(t, func(t *testing.T, path string) {
		for _, engine := range []string{verify.Search, verify.Z3} {
			found := run(t, question.Safety(corpus.Check(t, corpus.Load(t, path), check.Options{})), engine)
			require.Equal(t, question.Violated, found.Verdict)
			assert.ErrorAs(t, found.Violation.Err, new(*ir.Fault))
		}
	}, corpus.Fault)
}

func TestALongTickIsAViolationOnlyIfItRunsAway(t *testing.T) {
	const loop = `
components:
  c:
    inputs: {x: bool}
    vars: {i: u16}
    states:
      idle: {external: {when: x, set: {i: 0}, to: loop}}
      loop: {after: 0, internal: [{when: i != 5001, set: {i: i + STEP}}, {to: idle}]}
`
	eachEngine(t, func(t *testing.T, engine string) {
		found := run(t, question.Safety(inline(t, strings.Replace(loop, "STEP", "2", 1))), engine)
		require.Equal(t, question.Violated, found.Verdict)
		assert.Equal(t, diag.Runaway, diag.Of(found.Violation.Err)[0].Code)

		ends := run(t, question.Safety(inline(t, strings.Replace(loop, "STEP", "1", 1))), engine)
		assert.Equal(t, map[string]question.Verdict{verify.Search: question.Proved, verify.Z3: question.Unknown}[engine], ends.Verdict)
		assert.NotContains(t, ends.Account, "defect")
	})
}

func TestPartsThatCannotMatterCostNothing(t *testing.T) {
	t.Parallel()
	d := inline(t, `
top: system
components:
  blinker: {params: {period: 1}, states: {a: {after: period, internal: {to: b}}, b: {after: 7, internal: {to: a}}}}
  system: {instances: {lamp: {of: blinker, for: {i: 1..200}, params: {period: 1000 + i}}}}
`)
	result := run(t, never(t, d, "lamp[3].state == a and lamp[3].state == b"), verify.Search)
	assert.Equal(t, "the built-in search visited all 3 states", result.Account)

	q := never(t, inline(t, `
top: system
components:
  clock: {states: {a: {after: 1, internal: {to: a}}}}
  day: {states: {a: {after: 24 h, internal: {to: b}}, b: }}
  system: {instances: {clock: clock, day: day}}
`), "day.state == b")
	player := question.NewPlayer(q)
	player.MostTransitions = 1
	found, err := player.Replay(t.Context(), nil, 24*3600e6)
	require.NoError(t, err)
	assert.NotNil(t, found, "nor in a replay")
}

func equivalence(t *testing.T, a, b string) *question.Question {
	t.Helper()
	q, err := question.Equivalence(inline(t, a), inline(t, b))
	require.NoError(t, err)
	return q
}

func TestTwoLongTicksAreNotTakenForEqual(t *testing.T) {
	const loop = `
components:
  c:
    outputs: {y: 0..2}
    vars: {i: u20}
    states:
      loop: {after: 0, internal: [{when: i < ROUNDS, set: {i: i + 1}}, {emit: {y: i - RESULT}, to: done}]}
      done:
`
	with := func(rounds, result string) string {
		return strings.NewReplacer("ROUNDS", rounds, "RESULT", result).Replace(loop)
	}
	eachEngine(t, func(t *testing.T, engine string) {
		found := run(t, equivalence(t, with("200000", "199999"), with("200000", "199998")), engine)
		require.Equal(t, question.Violated, found.Verdict)
		assert.Equal(t, diag.Runaway, diag.Of(found.Violation.Err)[0].Code)

		bothFault := with("5000", "u1(i) - 9")
		assert.NotContains(t, run(t, equivalence(t, bothFault, bothFault), engine).Account, "defect")
	})
}

func TestManyInputsAreTriedOneAtATime(t *testing.T) {
	t.Parallel()
	var ports, rules string
	for i := range 100 {
		ports += fmt.Sprintf("p%d: u16, ", i)
		rules += fmt.Sprintf("{on: p%d, when: p%[1]d %% 7 == 1, set: {last: %[1]d}}, ", i)
	}
	d := inline(t, "components: {c: {inputs: {"+ports+"}, vars: {last: u7}, states: {s: {external: ["+rules+"]}}}}")
	assert.Equal(t, question.Violated, run(t, never(t, d, "last == 99"), verify.Search).Verdict)
	assert.Contains(t, run(t, never(t, d, "last == 100"), verify.Search).Account, "only one input at a time")
}

func TestInductionFindsWhatStaysInBalance(t *testing.T) {
	t.Parallel()
	const pool = `
components:
  pool:
    inputs: {take: event, give: event}
    vars: {free: {type: 0..1000, init: 1000}, used: 0..1000}
    states:
      s:
        external:
          - {on: take, when: free > 0, set: {free: free - 1, used: used + 1}}
          - {on: give, when: used > 0, set: {free: free + 1, used: used - 1}}
`
	const pausing = `
components:
  timer:
    inputs: {pause: event}
    outputs: {done: event}
    vars: {n: {type: 0..200, init: %d}}
    states:
      running: {after: %s, internal: {emit: done, to: over}, external: {set: {n: %s}, to: paused}}
      paused: {external: {to: running}}
      over:
`
	const memory = `
components:
  memory:
    inputs: {at: u4, write: u16}
    outputs: {read: u16}
    vars: {%s: {type: u16, size: 16}}
    states: {s: {external: [{on: write, set: {"%[1]s[at]": write}}, {emit: {read: "%[1]s[at]"}}]}}
`
	for name, q := range map[string]*question.Question{
		"a sum":    question.Safety(inline(t, pool)),
		"a timer":  equivalence(t, fmt.Sprintf(pausing, 200, "n", "remaining"), fmt.Sprintf(pausing, 0, "200 - n", "n + elapsed")),
		"an array": equivalence(t, fmt.Sprintf(memory, "cells"), fmt.Sprintf(memory, "words")),
	} {
		assert.Equal(t, "z3 showed it by induction over 1 active tick", run(t, q, verify.Z3).Account, name)
	}
}

func TestALoopOverWideDataIsNotSearchedInVain(t *testing.T) {
	t.Parallel()
	const loop = `
components:
  crc:
    inputs: {a: u32}
    vars: {x: u32, i: 0..32}
    states:
      idle: {external: {set: {x: a ^ x, i: 0}, to: loop}}
      loop:
        after: 0
        internal:
          - {when: i == 32, to: idle}
          - {when: x & 1 == 1, set: {x: x >> 1 ^ 0xEDB88320, i: i + 1}}
          - {set: {x: x >> 1, i: i + STEP}}
`
	d := inline(t, strings.Replace(loop, "STEP", "1", 1))
	assert.Equal(t, 34, d.Bound.Microsteps)
	found := explore.Search(t.Context(), never(t, d, "x == 5"), explore.Budget{Work: 1e6, Bytes: 1e9, OnlyProof: true})
	assert.Equal(t, "the built-in search could try only some values of the input a", found.Account)

	assert.Contains(t, inline(t, strings.Replace(loop, "STEP", "0", 1)).Bound.Cycle.Output, "tick 0 has not ended")
}
