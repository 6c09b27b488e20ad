package verify_test

import (
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/cosim"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
	"syndevs/internal/verify"
	"syndevs/internal/verify/question"
)

func TestRandomDeadlocksMatchBruteForce(t *testing.T) {
	t.Parallel()
	pipelineOf := func(_ *testing.T, seed uint64, kind randmodel.Options) *tiny {
		return newTinyPipeline(seed, kind.Data, "")
	}
	seeds := map[string]uint64{verify.Search: 12}
	if seedsAreChosen() { // z3 is complete neither way, and must be stopped by the clock
		seeds[verify.Z3] = 2
	}
	eachTinyOf(t, seeds, pipelineOf, func(t *testing.T, r *trial, m *tiny) {
		parsed, d := m.load(t)
		if d == nil || question.Deadlock(d) == nil {
			return
		}
		b := newBrute(nil, parsed)
		if faults, decided := b.tryAll(m.inputs, m.backlog); faults || !decided {
			return
		}
		found := runFor(t, question.Deadlock(d), r.engine, map[string]time.Duration{verify.Search: time.Minute, verify.Z3: 10 * time.Second}[r.engine])
		switch {
		case found.Verdict == question.Unknown && r.engine == verify.Z3:
			t.Log(found.Account)
		case !b.hasDeadlock():
			require.Equal(t, question.Proved, found.Verdict, found.Account)
			r.proved.Add(1)
			for until := range int64(12) {
				alarm, _ := question.NewPlayer(question.Deadlock(d)).Replay(t.Context(), cosim.Random(t.Context(), d, m.seed, 0, until).Inputs, until)
				require.Nil(t, alarm)
			}
		default:
			require.Equal(t, question.Violated, found.Verdict, found.Account)
			r.violated.Add(1)
			replay := newBrute(nil, parsed)
			require.False(t, replay.play(d, found.Inputs, found.Until))
			if _, decided := replay.tryAll(m.inputs, m.backlog); decided {
				assert.GreaterOrEqual(t, replay.stuckIn()[0], len(found.Violation.Deadlock.Stuck), "the counterexample")
				assert.NotZero(t, replay.stuckIn()[0], "the counterexample")
			}
		}
	})
}

func streamDesign(t *testing.T, top string, params ...string) *ir.Design {
	options := check.Options{Top: top, Params: map[string]string{}}
	for _, param := range params {
		name, value, _ := strings.Cut(param, "=")
		options.Params[name] = value
	}
	return corpus.Check(t, corpus.Load(t, corpus.Path("testdata", "verify", "streams.yaml")), options)
}

func stuckStreams(d *ir.Design, r verify.Result) (names []string) {
	if r.Violation != nil {
		for _, q := range r.Violation.Deadlock.Stuck {
			names = append(names, q.Name(d.Flat))
		}
	}
	return names
}

func TestDeadlocksOfEverydayDesigns(t *testing.T) {
	for _, c := range []struct {
		engine, top, params string
		stuck               []string
	}{
		{verify.Search, "fork_join", "", []string{"fork.direct -> join.x"}},
		{verify.Z3, "fork_join", "", []string{"fork.direct -> join.x"}},
		{verify.Search, "fork_join", "depth=4", nil},
		{verify.Search, "request_response", "", nil},
		{verify.Search, "request_response", "burst=7", []string{"server.response -> client.response", "client.request -> server.request"}},
		{verify.Search, "ring", "depth=6", []string{"s.ring -> a.x", "a.y -> b.x", "b.y -> s.back"}},
		{verify.Search, "empty_loop", "", []string{"x -> add.x"}},
		{verify.Search, "credit_loop", "", nil},
		{verify.Search, "credit_loop", "credits=3", []string{"x -> tx.x"}},
		{verify.Z3, "filters", "", nil},
		{verify.Z3, "picky", "", []string{"x"}},
		{verify.Search, "out_of_phase", "", []string{"x -> gate.x"}},
		{verify.Search, "out_of_phase", "period=7", nil},
	} {
		t.Run(strings.Join([]string{c.engine, c.top, c.params}, " "), func(t *testing.T) {
			t.Parallel()
			d := streamDesign(t, c.top, strings.Fields(c.params)...)
			found := run(t, question.Deadlock(d), c.engine)
			require.NotEqual(t, question.Unknown, found.Verdict, found.Account)
			assert.Equal(t, c.stuck, stuckStreams(d, found))
		})
	}
}

func TestAnInputThatWasNotTriedMayEndAStall(t *testing.T) {
	t.Parallel()
	found := run(t, question.Deadlock(streamDesign(t, "locked")), verify.Search)
	assert.Equal(t, question.Unknown, found.Verdict)
	assert.Contains(t, found.Account, "since it tried only some values of the input key")
}

func TestStreamsDifferInWhenTheyTake(t *testing.T) {
	eachEngine(t, func(t *testing.T, engine string) {
		fifo := func(depth string) *ir.Design { return streamDesign(t, "fifo", "depth="+depth, "width=1") }
		q, err := question.Equivalence(fifo("2"), fifo("3"))
		require.NoError(t, err)
		found := run(t, q, engine)
		require.Equal(t, question.Violated, found.Verdict)
		assert.ErrorContains(t, verify.Report(&strings.Builder{}, q, found), "the input x differs at tick 2")

		q, err = question.Equivalence(fifo("2"), fifo("2"))
		require.NoError(t, err)
		assert.Equal(t, question.Proved, run(t, q, engine).Verdict)

		_, err = question.Equivalence(fifo("2"), inline(t, "components: {c: {inputs: {x: u1}, outputs: {y: u1}, states: {s: {}}}}"))
		assert.Equal(t, diag.Incomparable, diag.Of(err)[0].Code)
	})
}

func TestABlockedRuleKeepsItsElapsed(t *testing.T) {
	eachEngine(t, func(t *testing.T, engine string) {
		found := run(t, never(t, inline(t, `
components:
  c:
    inputs: {look: event}
    outputs: {y: {type: event, stream: true, depth: 1}}
    vars: {late: bool}
    states: {s: {after: 2, internal: {emit: y}, external: {when: elapsed == 1000, set: {late: true}}}}`), "late"), engine)
		require.Equal(t, question.Violated, found.Verdict, found.Account)
		assert.EqualValues(t, 1002, found.Until)
	})
}

func TestAFullStreamBoundsALoop(t *testing.T) {
	t.Parallel()
	d := inline(t, `
components:
  c:
    outputs: {y: {type: u32, stream: true, depth: 5}}
    vars: {n: u32}
    states: {s: {after: 0, internal: {emit: {y: n}, set: {n: n + 1}}}}`)
	assert.Equal(t, 6, d.Bound.Microsteps, "one for each place, and one that is blocked")
}
