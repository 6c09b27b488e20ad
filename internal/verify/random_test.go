package verify_test

import (
	"os"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
	"syndevs/internal/verify"
	"syndevs/internal/verify/question"
)

// run asks q alone.
func run(t *testing.T, q *question.Question, engine string) verify.Result {
	t.Helper()
	return runFor(t, q, engine, time.Minute)
}

func runFor(t *testing.T, q *question.Question, engine string, timeout time.Duration) verify.Result {
	t.Helper()
	result, err := verify.Run(t.Context(), q, verify.Options{Engine: engine, Timeout: timeout, Bytes: 2e9, AllowDeadlock: true})
	require.NoError(t, err)
	return result
}

func never(t *testing.T, d *ir.Design, text string) *question.Question {
	t.Helper()
	return question.Safety(d, corpus.Property(t, d, text))
}

func seedsAreChosen() bool { return os.Getenv("SYNDEVS_SEEDS") != "" }

// trial holds one engine against brute force, and counts its verdicts.
type trial struct {
	engine                     string
	proved, violated, unproved atomic.Int64
}

// eachTiny fails unless the models give both verdicts, since a trial of fewer shows little.
func eachTiny(t *testing.T, seeds map[string]uint64, test func(*testing.T, *trial, *tiny)) {
	eachTinyOf(t, seeds, tinyOf, test)
}

func eachTinyOf(t *testing.T, seeds map[string]uint64, write func(*testing.T, uint64, randmodel.Options) *tiny, test func(*testing.T, *trial, *tiny)) {
	for engine, count := range seeds {
		t.Run(engine, func(t *testing.T) {
			t.Parallel()
			r := &trial{engine: engine}
			t.Cleanup(func() {
				t.Logf("%s: %d proved, %d violated, %d safe but unknown", engine, r.proved.Load(), r.violated.Load(), r.unproved.Load())
				assert.LessOrEqual(t, 5*r.unproved.Load(), r.proved.Load(), "few unknown")
				assert.True(t, r.proved.Load()*r.violated.Load() > 0 || seedsAreChosen(), "both verdicts")
			})
			corpus.EachKind(t, count/2, count/2, func(t *testing.T, seed uint64, kind randmodel.Options) { test(t, r, write(t, seed, kind)) })
		})
	}
}

// tinyOf returns the model of a seed, which is a chart for every sixth unless SYNDEVS_CHARTS chooses, and a pipeline
// for another sixth unless SYNDEVS_STREAMS does. Most charts that are written at random are refused, so it tries several.
func tinyOf(t *testing.T, seed uint64, kind randmodel.Options) *tiny {
	isPipeline := seed%6 == 1
	if os.Getenv("SYNDEVS_STREAMS") != "" {
		isPipeline = corpus.HasStreams(seed)
	}
	if isPipeline {
		return newTinyPipeline(seed, kind.Data, "")
	}
	isChart := seed%6 == 2
	if os.Getenv("SYNDEVS_CHARTS") != "" {
		isChart = corpus.HasCharts(seed)
	}
	if !isChart {
		return newTiny(seed, kind.Data, false, "")
	}
	for attempt := seed; ; attempt += nextAttempt {
		m := newTiny(attempt, kind.Data, true, "")
		design, err := check.Model(corpus.Parse(t, m.text.String()), check.Options{AllowUnbounded: true})
		if err == nil && (!m.gathers() || corpus.Open(t, design).Flat.Component(1).GatherAt > 0) || attempt/nextAttempt == mostAttempts {
			return m
		}
	}
}

// load returns no design for a model that could put two events on a port, or cannot gather.
func (m *tiny) load(t *testing.T) (checked, *ir.Design) {
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(m.text.String())
		}
	})
	parsed := corpus.Parse(t, m.text.String())
	design, err := check.Model(parsed, check.Options{AllowUnbounded: true})
	if err != nil {
		require.Regexp(t, string(diag.TwoEvents+"|"+diag.CannotGather), err.Error())
		return checked{}, nil
	}
	d := corpus.Open(t, design)
	return checked{parsed, d}, d
}

// expect checks a verdict, and returns the result.
func (r *trial) expect(t *testing.T, q *question.Question, violated bool, about string) verify.Result {
	t.Helper()
	result := run(t, q, r.engine)
	switch {
	case !violated && r.engine == verify.Z3 && result.Verdict == question.Unknown: // not all that is true has an induction
		r.unproved.Add(1)
	case violated:
		require.Equal(t, question.Violated, result.Verdict, "%s\n%s", about, result.Account)
		r.violated.Add(1)
	default:
		require.Equal(t, question.Proved, result.Verdict, "%s\n%s", about, result.Account)
		r.proved.Add(1)
	}
	return result
}

func TestRandomSafetyMatchesBruteForce(t *testing.T) {
	t.Parallel()
	eachTiny(t, map[string]uint64{verify.Search: 60, verify.Z3: 6}, func(t *testing.T, r *trial, m *tiny) {
		parsed, d := m.load(t)
		if d == nil {
			return
		}
		b := newBrute(m.looker(), parsed)
		faults, decided := b.tryAll(m.inputs, m.backlog)
		switch {
		case !decided || (b.runaway || d.Classic != nil) && r.engine == verify.Z3:
		case faults:
			assert.False(t, question.Safety(d).IsSettled())
			found := r.expect(t, question.Safety(d), true, "a fault")
			assert.True(t, newBrute(nil, parsed).play(d, found.Inputs, found.Until), "the counterexample")
		default:
			assert.Equal(t, question.Proved, run(t, question.Safety(d), verify.Search).Verdict)
			others := "not (" + strings.Join(b.seen, " or ") + ")"
			r.expect(t, never(t, d, others), false, others)
			if r.engine == verify.Z3 {
				b.seen = b.seen[len(b.seen)-1:]
			}
			for _, sight := range b.seen {
				found, replay := r.expect(t, never(t, d, sight), true, sight), newBrute(m.looker(), parsed)
				replay.play(d, found.Inputs, found.Until)
				assert.Contains(t, replay.seen, sight, "the counterexample")
			}
		}
	})
}

func TestRandomCyclesGetTheirTrueBound(t *testing.T) {
	t.Parallel()
	var settled atomic.Int64
	t.Cleanup(func() { assert.True(t, settled.Load() > 0 || seedsAreChosen()) })
	corpus.EachKind(t, 50, 50, func(t *testing.T, seed uint64, kind randmodel.Options) {
		m := tinyOf(t, seed, kind)
		parsed, d := m.load(t)
		if d == nil || d.Bound.Promise != nil || d.Classic != nil {
			return
		} else if _, cycle := timing.Microsteps(d.Flat, d.Bound.Early); cycle == nil {
			return
		}
		b := newBrute(nil, parsed)
		faults, decided := b.tryAll(m.inputs, m.backlog)
		if counted := timing.BoundByUnrolling(d.Top); counted != 0 {
			assert.LessOrEqual(t, b.microsteps, counted, "the bound by counters")
		}
		if decided && !faults {
			settled.Add(1)
			assert.Equal(t, b.microsteps, d.Bound.Microsteps)
		} else if d.Bound.Microsteps != 0 {
			assert.LessOrEqual(t, b.microsteps, d.Bound.Microsteps)
		}
	})
}

func TestRandomEquivalenceMatchesBruteForce(t *testing.T) {
	t.Parallel()
	eachTiny(t, map[string]uint64{verify.Search: 40, verify.Z3: 6}, func(t *testing.T, r *trial, m *tiny) {
		original, a := m.load(t)
		mutant, b := m.mutant().load(t)
		if a == nil || b == nil || a.Bound.Microsteps*b.Bound.Microsteps == 0 || m.draws || a.Classic != nil && r.engine == verify.Z3 {
			return
		}
		q, err := question.Equivalence(a, b)
		require.NoError(t, err)
		if differ, decided := newBrute(nil, original, mutant).tryAll(m.inputs, m.backlog); decided {
			found := r.expect(t, q, differ, "a difference")
			assert.True(t, !differ || newBrute(nil, original, mutant).play(a, found.Inputs, found.Until), "the counterexample")
		}
	})
}
