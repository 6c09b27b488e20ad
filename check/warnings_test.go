package check_test

import (
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/naive"
	"syndevs/internal/testkit/randmodel"
	"syndevs/model"
)

// tally counts what the runs have put to the test, so that the test cannot pass for want of cases.
type tally struct {
	sync.Mutex
	counts map[string]int
}

// newTally fails the test at its end unless each of wanted has been seen. A run of chosen seeds need not see all.
func newTally(t *testing.T, wanted ...string) *tally {
	c := &tally{counts: map[string]int{}}
	t.Cleanup(func() {
		t.Log(c.counts)
		for _, what := range wanted {
			assert.True(t, c.counts[what] > 0 || os.Getenv("SYNDEVS_SEEDS")+os.Getenv("SYNDEVS_DATA")+os.Getenv("SYNDEVS_CHARTS") != "", "no run has had a case of %q", what)
		}
	})
	return c
}

func (c *tally) add(what string) {
	c.Lock()
	defer c.Unlock()
	c.counts[what]++
}

// reasons has a phrase of each reason for a dead rule.
var reasons = []string{
	"nothing drives", "no rule emits", "nothing starts", ", and b in", "times out in", "lasts only for",
	"always meets the timeout", "always comes together", "guard is never true", "never fire: an earlier rule",
}

func TestWarningsHoldInTheRunsOfCarelessRandomNetworks(t *testing.T) {
	seen := newTally(t, append([]string{"absent read", "delay fault", "Classic delay fault", "division fault", "Classic dead rule"}, reasons...)...)
	corpus.EachSeed(t, 600, func(t *testing.T, seed uint64) {
		judgeWarnings(t, corpus.Parse(t, randomNetwork(seed)), false, seen)
	})
}

func TestWarningsHoldInTheRunsOfCarelessRandomCharts(t *testing.T) {
	seen := newTally(t, "absent read", "shadowed rule", "Classic dead rule", "lasts only for", "always comes together", "guard is never true")
	corpus.EachSeed(t, 400, func(t *testing.T, seed uint64) {
		judgeWarnings(t, corpus.Parse(t, randomChartNetwork(seed)), false, seen)
	})
}

func TestWarningsHoldInTheRunsOfRandomModels(t *testing.T) {
	seen := newTally(t, "range fault", "index fault", "timeout fault", "delay fault", "Classic dead rule", "absent read")
	corpus.EachKind(t, 150, 50, func(t *testing.T, seed uint64, options randmodel.Options) {
		judgeWarnings(t, corpus.Random(t, seed, options), options.Data, seen)
		options.Classic = true
		judgeWarnings(t, corpus.Random(t, seed, options), options.Data, seen)
	})
}

// judgeWarnings holds what check says against a run of the naive interpreter: no dead or shadowed rule fires,
// and no fault or read of an absent input comes without a warning.
func judgeWarnings(t *testing.T, m *model.Model, hasData bool, seen *tally) {
	t.Helper()
	design, err := check.Model(m, check.Options{AllowUnbounded: true})
	if err != nil {
		for _, d := range diag.Of(err) {
			require.True(t, d.Warning || d.Code == diag.TwoEvents || d.Code == diag.CannotGather, d)
		}
		return
	}
	d, tree, kind := sealed.Open(design), sealed.Open(m), ""
	if d.Classic != nil {
		kind = "Classic "
	}
	if tree.Main.MaxMicrosteps == nil && d.Bound.Microsteps == 0 { // else each endless tick would take its time
		tree.Main.MaxMicrosteps = &ast.Expr{Form: ast.Number, Value: mostMicrosteps, Span: tree.Main.Top.Span}
		defer func() { tree.Main.MaxMicrosteps = nil }()
	}
	run, source := corpus.RunNaive(t, m, d, randmodel.Scenario), tree.Main.Source.Text
	require.False(t, run.Clash, "check accepted two events on one port\n%s", source)
	if d.Bound.Microsteps > 0 && d.Bound.Promise == nil {
		assert.LessOrEqual(t, run.Microsteps, d.Bound.Microsteps, source)
	}
	isWarned := func(code diag.Code, matches func(diag.Span) bool) bool {
		return slices.ContainsFunc(d.Warnings, func(w *diag.Diagnostic) bool { return w.Code == code && matches(w.Span) || w.Code == diag.Limit })
	}
	for _, warning := range d.Warnings {
		if warning.Code == diag.ShadowedRule {
			assert.False(t, run.Fired[warning.Span], "it fires\n%v\n%s", warning, source)
			seen.add("shadowed rule")
		}
		if warning.Code != diag.DeadRule {
			continue
		}
		fired := run.Fired
		if strings.Contains(warning.Message, "always blocked") {
			fired = run.Unblocked
		}
		assert.False(t, fired[warning.Span], "it fires\n%v\n%s", warning, source)
		seen.add(kind + "dead rule")
		for _, reason := range reasons {
			if strings.Contains(warning.Message, reason) {
				seen.add(reason)
			}
		}
	}
	for read := range run.AbsentReads {
		if !mayMeanTheDefault(read) && (!hasData || isSentAsItIs(read)) {
			seen.add("absent read")
			assert.True(t, isWarned(diag.AbsentInput, func(at diag.Span) bool {
				name, _, _ := strings.Cut(strings.Trim(at.Text(), "()"), ".")
				return name == read.Input && (isInRule(read.Rule, at) || hasData) // where a let may read it
			}),
				"no warning of %s in line %d\n%s", read.Input, read.Rule.Span.Line(), source)
		}
	}
	if run.Fault == nil {
		return
	}
	for _, cause := range run.Fault.Causes {
		if cause.Kind != naive.Microsteps {
			seen.add(kind + cause.Kind + " fault")
			assert.True(t, isWarned(diag.PossibleFault, func(at diag.Span) bool { return at == cause.Site }), "no warning of %v\n%s", cause, source)
		}
	}
}

var mostMicrosteps = num.Of(100)

func isInRule(r *ast.Rule, at diag.Span) bool {
	return slices.ContainsFunc(naive.ExpressionsOf(r), func(e *ast.Expr) bool { return e.Span.Start <= at.Start && at.End <= e.Span.End })
}

// mayMeanTheDefault is generous about the idioms that get no warning: a guard in place of "on", adding x to a total,
// and passing present(x) on.
func mayMeanTheDefault(read naive.Read) bool {
	if when := read.Rule.When; len(read.Rule.On) == 0 && when != nil && strings.Contains(when.Span.Text(), read.Input) {
		return true
	}
	for _, set := range read.Rule.Set {
		text := set.Value.Span.Text()
		if strings.ContainsAny(text, "+-") && strings.Contains(text, set.Name.Text) && strings.Contains(text, read.Input) {
			return true
		}
	}
	return slices.ContainsFunc(naive.ExpressionsOf(read.Rule), func(e *ast.Expr) bool {
		return e != read.Rule.When && strings.Contains(strings.ReplaceAll(e.Span.Text(), "if present(a) else", ""), "present("+read.Input+")")
	})
}

// isSentAsItIs reports that an emit has just the input, or a field of it. Other reads in a model with data may get
// no warning: those of an array of ports, those whose value is dropped, and those in very long expansions.
func isSentAsItIs(read naive.Read) bool {
	return slices.ContainsFunc(read.Rule.Emit, func(emit ast.Event) bool {
		e := emit.Value
		return emit.Index == nil && e != nil && (e.Form == ast.Ident || e.Form == ast.Member) && e.Text == read.Input
	})
}

func TestTheExamplesAndTheLibraryGiveNoWarning(t *testing.T) {
	hasNone := func(t *testing.T, path string) {
		assert.Empty(t, diag.Render(corpus.Check(t, corpus.Load(t, path), check.Options{}).Warnings, false))
	}
	corpus.Each(t, hasNone, corpus.Examples, corpus.Library)
	for _, name := range []string{"emergency_stop", "gather", "gathered_join", "pin_level", "sampler", "two_timers"} {
		hasNone(t, corpus.Path(corpus.Charts, name+".yaml"))
	}
}

func TestTheConformanceCasesHaveNoDeadRuleOrAbsentInput(t *testing.T) {
	corpus.Each(t, func(t *testing.T, path string) {
		for _, warning := range corpus.Check(t, corpus.Load(t, path), check.Options{}).Warnings {
			assert.NotContains(t, []diag.Code{diag.DeadRule, diag.AbsentInput}, warning.Code, warning)
		}
	}, corpus.Run, corpus.Charts)
}
