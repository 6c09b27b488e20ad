package cosim_test

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/cosim"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

const divider = `
tick: 1 ms
components:
  divider:
    params:  {n: 100}
    inputs:  {x: 0..9}
    outputs: {y: u8}
    states:
      idle: {external: {emit: {y: n / x}}}
scenarios:
  first:  {until: 9, inputs: {1: {x: 5}}, expect: {1: {y: 20}}}
  second: {until: 9, inputs: {2: {x: 4}, 3: {x: 2}}}
  third:  {until: 9, inputs: {4: {x: 1}}, params: {n: 7}}
`

func design(t *testing.T, text string) *ir.Design {
	t.Helper()
	return corpus.Check(t, corpus.Parse(t, text), check.Options{})
}

// fake is a target that does what the simulator does, until meddle changes that.
type fake struct {
	name   string
	meddle func(s *ir.Scenario, seen *cosim.Observation) error
	builds atomic.Int32
}

func (f *fake) Name() string { return f.name }

func (f *fake) Build(_ context.Context, d *ir.Design, dir string) (cosim.Program, error) {
	f.builds.Add(1)
	return f, os.WriteFile(filepath.Join(dir, "code"), []byte(d.Top.ParamText()), 0o666)
}

func (f *fake) Run(ctx context.Context, s *ir.Scenario, dir string, record bool) (*cosim.Observation, error) {
	_, seen, err := cosim.Simulate(ctx, s)
	if err == nil && record {
		err = os.WriteFile(filepath.Join(dir, "waveform"), []byte(f.name), 0o666)
	}
	if err == nil && f.meddle != nil {
		err = f.meddle(s, seen)
	}
	return seen, err
}

// failsOn returns a target that goes wrong in one scenario.
func failsOn(scenario string, meddle func(seen *cosim.Observation)) *fake {
	return &fake{name: "bad", meddle: func(s *ir.Scenario, seen *cosim.Observation) error {
		if s.Name == scenario {
			meddle(seen)
		}
		return nil
	}}
}

type outcome struct {
	report, trace string
	errs          []*diag.Diagnostic
	kept          []string
}

func play(ctx context.Context, t *testing.T, d *ir.Design, plan cosim.Plan, targets ...cosim.Target) outcome {
	t.Helper()
	temp := t.TempDir()
	t.Setenv("TMPDIR", temp)
	stimuli, err := plan.Stimuli(t.Context(), d)
	require.NoError(t, err)
	var report strings.Builder
	trace, err := (&cosim.Session{Targets: targets, Out: &report}).Run(ctx, stimuli)
	kept, globErr := filepath.Glob(filepath.Join(temp, "*", "*"))
	require.NoError(t, globErr)
	if len(kept) == 0 {
		assert.NoError(t, os.Remove(temp), "an empty folder is left")
	}
	return outcome{report.String(), trace, diag.Of(err), kept}
}

func read(t *testing.T, dir, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(dir, name))
	require.NoError(t, err)
	return string(data)
}

const header = "tick,microstep,port,value\n"

func TestAgreementIsReportedInOrderAndLeavesNoFiles(t *testing.T) {
	a, b := &fake{name: "a"}, &fake{name: "b"}
	assert.Equal(t, outcome{
		report: `ok    first: a agrees on 1 event through tick 9
ok    first: b agrees on 1 event through tick 9
ok    second: a agrees on 2 events through tick 9
ok    second: b agrees on 2 events through tick 9
ok    third: a agrees on 1 event through tick 9
ok    third: b agrees on 1 event through tick 9
`,
		trace: header + "1,1,y,20\n",
	}, play(t.Context(), t, design(t, divider), cosim.Plan{}, a, b))
	assert.Equal(t, int32(2), a.builds.Load(), "one build for each set of parameters")
}

func TestMismatchNamesTickPortAndBothValues(t *testing.T) {
	d := design(t, divider)
	fault := func(tick int64) *ir.Fault { return &ir.Fault{Tick: tick, Site: d.Sites[0]} }
	for want, meddle := range map[string]func(*cosim.Observation){
		`^second, tick 3, port y: the simulator has 50, bad has 51$`:       func(o *cosim.Observation) { o.Events[1].Value++ },
		`^second, tick 2, port y: the simulator has 25, bad has no event$`: func(o *cosim.Observation) { o.Events = o.Events[1:] },
		`^second, tick 1, port y: the simulator has no event, bad has 25$`: func(o *cosim.Observation) { o.Events[0].Tick-- },
		`has 25 in microstep 1, bad has 25 in microstep 2$`:                func(o *cosim.Observation) { o.Events[0].Microstep++ },
		`has no fault, bad has a fault at tick 3, microstep 0 \(model`:     func(o *cosim.Observation) { o.Events, o.Fault = o.Events[:1], fault(3) },
		`^second, tick 2, port y: the simulator has 25, bad has 0$`:        func(o *cosim.Observation) { o.Events[0].Value, o.Fault = 0, fault(5) },
		`^overrun$`: func(o *cosim.Observation) { o.Problem = diag.New(diag.Mismatch, diag.Span{}, "overrun") },
	} {
		got := play(t.Context(), t, d, cosim.Plan{}, failsOn("second", meddle))
		require.Len(t, got.errs, 1, want)
		assert.Equal(t, diag.Mismatch, got.errs[0].Code)
		assert.Regexp(t, want, got.errs[0].Message)
		assert.Contains(t, got.report, "FAIL  second: bad differs from the simulator\n")
		assert.NotContains(t, got.report, "third")
	}
}

func keptFolders(t *testing.T, got outcome) (run, build string) {
	t.Helper()
	found := regexp.MustCompile(`are kept in (.+), and the generated code in (.+)\n`).FindStringSubmatch(got.report)
	require.NotNil(t, found, got.report)
	assert.ElementsMatch(t, found[1:], got.kept)
	return found[1], found[2]
}

func TestMismatchKeepsWhatIsNeededToRepeatIt(t *testing.T) {
	bad := failsOn("third", func(o *cosim.Observation) { o.Events[0].Value = 8 })
	got := play(t.Context(), t, design(t, divider), cosim.Plan{}, &fake{name: "good"}, bad)
	run, build := keptFolders(t, got)
	assert.Equal(t, header+"4,1,y,8\n", got.trace)
	assert.Equal(t, got.trace, read(t, run, "target.csv"))
	assert.Equal(t, header+"4,1,y,7\n", read(t, run, "simulator.csv"))
	assert.Equal(t, "time,port,value\n4,x,1\n", read(t, run, "stimulus.csv"))
	assert.Equal(t, "bad", read(t, run, "waveform"))
	assert.Equal(t, "n = 7", read(t, build, "code"))
}

func TestTracesAreKeptEvenIfTheWaveformFails(t *testing.T) {
	runs := 0
	bad := &fake{name: "bad", meddle: func(_ *ir.Scenario, seen *cosim.Observation) error {
		if seen.Events, runs = nil, runs+1; runs > 1 {
			return errors.New("no room for the waveform")
		}
		return nil
	}}
	got := play(t.Context(), t, design(t, divider), cosim.Plan{Choice: stimulus.Choice{Scenario: "first"}}, bad)
	run, _ := keptFolders(t, got)
	assert.Len(t, got.errs, 2)
	assert.Equal(t, header, read(t, run, "target.csv"))
}

func TestFailedToolKeepsItsFiles(t *testing.T) {
	crash := diag.New(diag.ToolFailed, diag.Span{}, "crashed")
	got := play(t.Context(), t, design(t, divider), cosim.Plan{}, &fake{meddle: func(*ir.Scenario, *cosim.Observation) error { return crash }})
	_, build := keptFolders(t, got)
	assert.Equal(t, []*diag.Diagnostic{crash}, got.errs)
	assert.Equal(t, "n = 100", read(t, build, "code"))
}

func TestCancellingLeavesNoFiles(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	got := play(ctx, t, design(t, divider), cosim.Plan{Random: 1000}, &fake{meddle: func(*ir.Scenario, *cosim.Observation) error {
		cancel()
		return nil
	}})
	require.Len(t, got.errs, 1)
	assert.Equal(t, context.Canceled.Error(), got.errs[0].Message)
	assert.Empty(t, got.kept)
}

func TestScenarioThatFaultsOrMissesItsExpectFailsButStopsNothing(t *testing.T) {
	text := strings.NewReplacer("y: 20", "y: 21", "x: 2", "x: 0").Replace(divider)
	got := play(t.Context(), t, design(t, text), cosim.Plan{}, &fake{name: "a"})
	require.Len(t, got.errs, 2)
	assert.Equal(t, "scenario first, tick 1, port y: expected 21, got 20", got.errs[0].Message)
	assert.Equal(t, diag.Fault, got.errs[1].Code)
	assert.Contains(t, got.report, "ok    second: a agrees on 1 event and on a fault at tick 3, microstep 0")
	assert.Contains(t, got.report, "ok    third")
	assert.Empty(t, got.kept)
}

func TestRandomRunMayFaultIfTheTargetFaultsAlike(t *testing.T) {
	d, plan := design(t, divider), cosim.Plan{Random: 3}
	got := play(t.Context(), t, d, plan, &fake{name: "a"})
	assert.Empty(t, got.errs)
	assert.Equal(t, 3, strings.Count(got.report, "and on a fault"), got.report)

	got = play(t.Context(), t, d, plan, failsOn("random 2 of seed 0", func(o *cosim.Observation) { o.Fault = nil }))
	require.Len(t, got.errs, 1)
	assert.Contains(t, got.errs[0].Message, "bad has no fault")
}

func TestStimulusFileRunsUntilNothingIsDue(t *testing.T) {
	path := filepath.Join(t.TempDir(), "in.csv")
	require.NoError(t, os.WriteFile(path, []byte("time,port,value\n30,request,1\n"), 0o666))
	d := corpus.Check(t, corpus.Load(t, corpus.Path("examples", "complement.yaml")), check.Options{})
	got := play(t.Context(), t, d, cosim.Plan{Choice: stimulus.Choice{Input: path}}, &fake{name: "a"})
	assert.Equal(t, outcome{report: "ok    " + path + ": a agrees on 1 event through tick 35\n", trace: header + "35,1,answer,9\n"}, got)
}

func TestShardsShareTheRunsOfThePlan(t *testing.T) {
	d := design(t, divider)
	for _, plan := range []cosim.Plan{{}, {Random: 7, Seed: 5}} {
		whole := play(t.Context(), t, d, plan, &fake{}).report
		var parts string
		for i := range 4 {
			require.NoError(t, plan.Shard.Set(fmt.Sprint(i+1, "/4")))
			parts += play(t.Context(), t, d, plan, &fake{}).report
		}
		assert.Equal(t, "4/4", plan.Shard.String())
		assert.ElementsMatch(t, slices.Collect(strings.Lines(whole)), slices.Collect(strings.Lines(parts)))
	}
	for _, text := range []string{"", "2", "0/2", "3/2", "-1/-1", "1/2/3"} {
		assert.Error(t, new(cosim.Shard).Set(text), text)
	}
}

func TestWrongPlansAreUsageErrors(t *testing.T) {
	d := design(t, divider)
	for _, plan := range []cosim.Plan{
		{Random: -1}, {Random: 1_000_001}, {Random: 1, Choice: stimulus.Choice{Scenario: "first"}},
		{Random: 1, Choice: stimulus.Choice{Input: "in.csv"}}, {Random: 1, Choice: stimulus.Choice{Until: "soon"}},
	} {
		_, err := plan.Stimuli(t.Context(), d)
		assert.ErrorContains(t, err, "[usage]", "%+v", plan)
	}
}

func TestOneTargetNeverHidesTheVerdictsOfAnother(t *testing.T) {
	failing := func(code diag.Code) *fake {
		return &fake{name: "bad", meddle: func(s *ir.Scenario, _ *cosim.Observation) error {
			if s.Name == "second" {
				return nil
			}
			return diag.New(code, diag.Span{}, "cannot run %s", s.Name)
		}}
	}
	for code, c := range map[diag.Code]struct {
		bad      *fake
		verdicts []string
	}{
		diag.Mismatch:   {failsOn("first", func(o *cosim.Observation) { o.Events = nil }), []string{"FAIL"}},
		diag.ToolFailed: {failing(diag.ToolFailed), []string{"none"}},
		diag.SlowClock:  {failing(diag.SlowClock), []string{"none"}},
		diag.NoVerdict:  {failing(diag.NoVerdict), []string{"none", "ok", "none"}},
	} {
		good := &fake{name: "good"}
		for _, targets := range [][]cosim.Target{{c.bad, good}, {good, c.bad}} {
			got := play(t.Context(), t, design(t, divider), cosim.Plan{}, targets...)
			assert.Equal(t, []string{"ok", "ok", "ok"}, verdictsOf("good", got), code)
			assert.Equal(t, c.verdicts, verdictsOf("bad", got), code)
			require.Len(t, got.errs, 1, code)
			assert.Equal(t, code, got.errs[0].Code)
			assert.Equal(t, code != diag.Mismatch, strings.Contains(got.trace, "1,1,y,20"), code)
		}
	}
}

func verdictsOf(target string, got outcome) (verdicts []string) {
	for _, line := range regexp.MustCompile(`(?m)^(\w+) +\w+: `+target+" ").FindAllStringSubmatch(got.report, -1) {
		verdicts = append(verdicts, line[1])
	}
	return verdicts
}

func TestTwoTargetsThatDifferEachKeepTheirFiles(t *testing.T) {
	a, b := failsOn("first", func(o *cosim.Observation) { o.Events[0].Value = 1 }), failsOn("first", func(o *cosim.Observation) { o.Events[0].Value = 2 })
	a.name, b.name = "a", "b"
	got := play(t.Context(), t, design(t, divider), cosim.Plan{}, a, b)
	assert.Len(t, got.errs, 2)
	runs := regexp.MustCompile(`are kept in (.+), and`).FindAllStringSubmatch(got.report, -1)
	require.Len(t, runs, 2)
	assert.Equal(t, header+"1,1,y,1\n", read(t, runs[0][1], "target.csv"))
	assert.Equal(t, header+"1,1,y,2\n", read(t, runs[1][1], "target.csv"))
}
