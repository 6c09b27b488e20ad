package randmodel_test

import (
	"cmp"
	"fmt"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/naive"
	"syndevs/internal/testkit/randmodel"
)

// modelsWithCharts has data in every third.
var modelsWithCharts = loadOnce(300, func(seed uint64) randmodel.Options {
	return randmodel.Options{Charts: true, Data: seed%3 == 0}
})

func TestASeedAlwaysGivesTheSameModelWithCharts(t *testing.T) {
	for seed := range uint64(20) {
		assert.Equal(t, randmodel.New(seed, randmodel.Options{Charts: true}), randmodel.New(seed, randmodel.Options{Charts: true}))
	}
}

func TestModelsWithChartsAreLively(t *testing.T) {
	const runs = 100
	var lively, faulty int
	met := map[naive.Situation]int{}
	for _, m := range modelsWithCharts(t)[:runs] {
		design, err := check.Model(m, check.Options{})
		require.NoError(t, err)
		run := sample{Result: corpus.RunNaive(t, m, sealed.Open(design), randmodel.Scenario)}
		if len(run.events()) >= 15 {
			lively++
		}
		if run.Fault != nil {
			faulty++
		}
		for situation := range run.Met {
			met[situation]++
		}
	}
	assert.GreaterOrEqual(t, lively, 80)
	assert.InDelta(t, 17, faulty, 8)
	for situation, least := range map[naive.Situation]int{
		naive.ExpiredTogether: 20, naive.InputMetOuterTimeout: 20, naive.Continued: 20, naive.Gathered: 8,
		naive.ShallowResumed: 8, naive.ShallowForgot: 3, naive.DeepResumed: 3,
	} {
		assert.GreaterOrEqual(t, met[situation], least, situation)
	}
}

func TestEveryFeatureOfChartsAppears(t *testing.T) {
	seen := survey{}
	for _, m := range modelsWithCharts(t) {
		for _, c := range sealed.Open(m).Main.Components {
			seen.chart(c)
		}
	}
	for feature, found := range seen {
		assert.True(t, found, feature)
	}
	for _, feature := range []string{"depth 4", "level of Index", "name:level", "name:entry", "name:history", "name:send"} {
		assert.True(t, seen[feature], feature)
	}
	assert.False(t, seen["depth 5"])
}

func (s survey) chart(c *ast.Component) {
	states, rules := c.AllStates(), chartRulesOf(c)
	isNested := len(states) > len(c.States)
	hasActions := slices.ContainsFunc(states, func(st *ast.State) bool { return st.Entry != nil || st.Exit != nil })
	continues := slices.ContainsFunc(rules, func(r placedRule) bool { return r.Continue })
	isFlat := !isNested && !hasActions && !continues
	s.note("flat with preempt", isFlat && len(c.Preempt) > 0)
	s.note("flat with gather", isFlat && c.Gather)
	s.note("nested with gather", isNested && c.Gather)
	s.note("continue alone", continues && !isNested && !hasActions)
	s.note("nesting alone", isNested && !continues && !hasActions)
	s.note("init on an input that is no pin", slices.ContainsFunc(c.Inputs, func(d *ast.Decl) bool { return d.Init != nil && !d.Pin }))
	for _, d := range slices.Concat(c.Inputs, c.Outputs, c.Vars) {
		s.note("name:"+d.Name.Text, true)
	}
	for _, st := range states {
		s.note("name:"+st.Name.Text, true)
		s.note(fmt.Sprint("depth ", depthOf(st)), true)
		s.note("initial of a state", st.Initial.Text != "")
		s.note("initial of the component, nested", c.Initial.Text == st.Name.Text && st.Parent != nil)
		s.note("initial of the component, with states", c.Initial.Text == st.Name.Text && len(st.States) > 0)
		s.note("zero timeout around states", isZero(st.After) && len(st.States) > 0)
		s.note("confluent only to inherit", st.After == nil && st.Confluent != nil)
	}
	for _, r := range rules {
		for _, set := range r.Set {
			walk(set.Value, func(e *ast.Expr) {
				isLevel := e.Form == ast.Call && e.Text == "level"
				s.note("flat with level", isFlat && isLevel)
				s.note("gather with level", c.Gather && isLevel)
				s.note("level of Index", isLevel && e.Args[0].Form == ast.Index)
			})
		}
	}
}

// impossibleInCharts has the pairs that the language rules out.
var impossibleInCharts = []string{
	"read: in=entry of=component", "read: in=exit of=component", "read: in=internal of=component",
	// An entry or exit is no rule, and a timeout reads no input.
	"read: in=entry is=elapsed", "read: in=entry is=remaining", "read: in=exit is=elapsed", "read: in=exit is=remaining",
	"read: in=internal is=elapsed", "read: in=internal is=remaining",
	// Only a search goes on, and only where the machine stays.
	"rule: ends=continue kind=internal", "rule: ends=continue kind=confluent", "rule: kind=internal of=component",
	"move: target=around to=innermost",
}

func TestEveryPairOfChartConstructsAppears(t *testing.T) {
	met := meetings{}
	for _, m := range modelsWithCharts(t) {
		for _, c := range sealed.Open(m).Main.Components {
			met.chart(c)
		}
	}
	assert.Empty(t, met.missingBut(impossibleInCharts))
}

func (m meetings) chart(c *ast.Component) {
	states := c.AllStates()
	for _, s := range states {
		policy := c.Confluent
		for around := s; around != nil && policy == c.Confluent; around = around.Parent {
			policy = cmp.Or(around.Confluent, policy)
		}
		m.note("state", trait("is", placeOf(s)), trait("timeout", timeoutOf(s)), trait("entry", s.Entry != nil), trait("exit", s.Exit != nil),
			trait("preempt", len(s.Preempt) > 0), trait("policy", cmp.Or(policy, &ast.Confluent{}).Policy),
			trait("outerTimeout", s.Parent != nil && s.Parent.After != nil))
	}
	for _, r := range chartRulesOf(c) {
		for _, set := range r.Set {
			walk(set.Value, func(e *ast.Expr) {
				if slices.Contains([]string{"elapsed", "remaining"}, e.Text) || e.Form == ast.Call && slices.Contains([]string{"level", "random"}, e.Text) {
					m.note("read", trait("in", r.kind), trait("is", e.Text), trait("of", placeOf(r.state)))
				}
			})
		}
		if r.kind == "entry" || r.kind == "exit" {
			continue
		}
		ends := "stay"
		if r.Continue {
			ends = "continue"
		}
		if i := slices.IndexFunc(states, func(s *ast.State) bool { return s.Name.Text == r.To.Text }); i >= 0 {
			ends = "move"
			traits := []string{trait("kind", r.kind), trait("history", r.History), trait("to", placeOf(states[i])), trait("emit", len(r.Emit) > 0)}
			if r.state != nil {
				traits = append(traits, trait("target", relationOf(states[i], r.state)))
			}
			m.note("move", traits...)
		}
		m.note("rule", trait("kind", r.kind), trait("of", placeOf(r.state)), trait("ends", ends),
			trait("when", r.When != nil), trait("emit", len(r.Emit) > 0), trait("set", len(r.Set) > 0))
	}
}

// placedRule is a rule, an entry or an exit, with its state; that is nil for a rule of the component.
type placedRule struct {
	*ast.Rule
	kind  string
	state *ast.State
}

func chartRulesOf(c *ast.Component) (all []placedRule) {
	add := func(state *ast.State, kind string, rules ...*ast.Rule) {
		for _, r := range rules {
			if r != nil {
				all = append(all, placedRule{r, kind, state})
			}
		}
	}
	add(nil, "preempt", c.Preempt...)
	add(nil, "external", c.External...)
	add(nil, "confluent", cmp.Or(c.Confluent, &ast.Confluent{}).Rules...)
	for _, s := range c.AllStates() {
		add(s, "entry", s.Entry)
		add(s, "exit", s.Exit)
		add(s, "internal", s.Internal...)
		add(s, "preempt", s.Preempt...)
		add(s, "external", s.External...)
		add(s, "confluent", cmp.Or(s.Confluent, &ast.Confluent{}).Rules...)
	}
	return all
}

func depthOf(s *ast.State) int {
	if s == nil {
		return 0
	}
	return 1 + depthOf(s.Parent)
}

func placeOf(s *ast.State) string {
	switch {
	case s == nil:
		return "component"
	case len(s.States) == 0:
		return "innermost"
	}
	return "outer"
}

func relationOf(target, own *ast.State) string {
	isAround := func(outer, inner *ast.State) bool {
		for inner != nil && inner != outer {
			inner = inner.Parent
		}
		return inner != nil
	}
	switch {
	case target == own:
		return "own"
	case isAround(target, own):
		return "around"
	case isAround(own, target):
		return "inside"
	case target.Parent == own.Parent:
		return "sibling"
	}
	return "far"
}
