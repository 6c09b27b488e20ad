package randmodel_test

import (
	"cmp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/naive"
	"syndevs/internal/testkit/randmodel"
)

// modelsWithStreams has data in every third, and a split in every fourth.
var modelsWithStreams = loadOnce(240, func(seed uint64) randmodel.Options {
	return randmodel.Options{Streams: true, Data: seed%3 == 0, Split: seed%4 == 0}
})

func TestASeedAlwaysGivesTheSameModelWithStreams(t *testing.T) {
	for seed := range uint64(20) {
		assert.Equal(t, randmodel.New(seed, randmodel.Options{Streams: true}), randmodel.New(seed, randmodel.Options{Streams: true}))
	}
}

func TestModelsWithStreamsAreLively(t *testing.T) {
	const runs = 100
	var lively, faulty, overfull int
	met := map[naive.Situation]int{}
	for _, m := range modelsWithStreams(t)[:runs] {
		tree := sealed.Open(m)
		var gatherings []naive.Gathering
		if slices.ContainsFunc(tree.Main.Components, func(c *ast.Component) bool { return c.Gather }) {
			gatherings = corpus.Gatherings(corpus.Check(t, m, check.Options{}))
		}
		run := sample{Result: naive.Run(tree, randmodel.Scenario, gatherings...)}
		if run.Taken >= 20 && len(run.events()) >= 15 {
			lively++
		}
		if run.Fault != nil {
			faulty++
			if run.Fault.Causes[0].Kind == naive.Stream {
				overfull++
			}
		}
		for situation := range run.Met {
			met[situation]++
		}
	}
	assert.GreaterOrEqual(t, lively, 75)
	assert.InDelta(t, 12, faulty, 8)
	assert.GreaterOrEqual(t, overfull, 3)
	for situation, least := range map[naive.Situation]int{
		naive.Retried: 50, naive.RetriedOuter: 15, naive.RetriedEarly: 2, naive.RetriedLong: 15, naive.RetryMetInput: 30,
		naive.PassedOver: 40, naive.FiredAfterBlock: 10, naive.Skipped: 20, naive.AddedSeveral: 20, naive.Replaced: 3,
		naive.OfferHidden: 4, naive.OfferGathered: 10,
	} {
		assert.GreaterOrEqual(t, met[situation], least, situation)
	}
}

func TestEveryFeatureOfStreamsAppears(t *testing.T) {
	seen := survey{}
	for _, m := range modelsWithStreams(t) {
		seen.streams(sealed.Open(m).Main)
	}
	for feature, found := range seen {
		assert.True(t, found, feature)
	}
	assert.True(t, seen["name:full"] && seen["name:ready"])
}

func isStream(d *ast.Decl) bool { return d != nil && d.Stream }

func (s survey) streams(f *ast.File) {
	for _, c := range f.Components {
		inputs, outputs := countOf(c.Inputs, isStream), countOf(c.Outputs, isStream)
		s.note("atomic top", !c.Coupled && c.Name.Text == f.Top.Text)
		s.note("source", !c.Coupled && inputs == 0 && outputs > 0)
		s.note("sink", !c.Coupled && inputs > 0 && outputs == 0)
		s.note("merge", !c.Coupled && inputs > 1)
		s.note("fork", !c.Coupled && outputs > 1)
		s.note("network of couplings alone", c.Coupled && len(c.Instances) == 0)
		for _, d := range slices.Concat(c.Inputs, c.Outputs, c.Vars) {
			s.note("name:"+d.Name.Text, true)
			s.note("stream of events", d.Stream && d.Type.Name == "event")
			s.note("stream of records", d.Stream && d.Type.Fields != nil)
			s.note("stream of arrays", d.Stream && d.Type.Element != nil)
			s.note("depth 1", d.Depth != nil && d.Depth.Span.Text() == "1")
			s.note("depth from a param", d.Depth != nil && d.Depth.Form == ast.Ident)
			s.note("stream named as a variable", d.Stream && find(c, d.Name.Text) != d)
		}
		s.streamCouplings(f, c)
	}
	for _, moment := range f.Scenarios[0].Inputs {
		for _, e := range moment.Events {
			s.note("ready of an element", e.IsReady && e.Index != nil)
			s.note("several events queued in a tick", len(e.Split()) > 1 && e.Split()[0].Value == nil)
		}
	}
}

func (s survey) streamCouplings(f *ast.File, c *ast.Component) {
	position := func(end ast.Endpoint) int {
		return slices.IndexFunc(c.Instances, func(i *ast.Instance) bool { return i.Name.Text == end.Instance.Text })
	}
	for _, k := range streamCouplingsOf(f, c) {
		from, to := position(k.From), position(k.To[0])
		s.note("loop to itself", to >= 0 && to == from && len(k.From.Indices) == 0)
		s.note("loop through another", to >= 0 && to < from)
		s.note("row of one component", to >= 0 && to == from && len(k.From.Indices) > 0)
		s.note("straight through the top", c.Name.Text == f.Top.Text && from < 0 && to < 0)
		s.note("crossing into hardware", from >= 0 && c.Instances[from].Target == "software" && to < 0)
		s.note("crossing into software", to >= 0 && c.Instances[to].Target == "software" && from < 0)
		inner := componentOf(f, c, k.To[0].Instance)
		s.note("two delays on a way", to >= 0 && k.Delay != nil && slices.ContainsFunc(inner.Couplings, func(next *ast.Coupling) bool {
			return next.From.Instance.Text == "" && next.From.Port.Text == k.To[0].Port.Text && next.Delay != nil
		}))
	}
}

func countOf[T any](all []T, holds func(T) bool) (n int) {
	for _, item := range all {
		if holds(item) {
			n++
		}
	}
	return n
}

// portOf is find for a name that a variable may have too.
func portOf(c *ast.Component, name ast.Name) *ast.Decl {
	return find(&ast.Component{Inputs: c.Inputs, Outputs: c.Outputs}, name.Text)
}

func streamCouplingsOf(f *ast.File, c *ast.Component) []*ast.Coupling {
	return slices.DeleteFunc(slices.Clone(c.Couplings), func(k *ast.Coupling) bool {
		return !portOf(componentOf(f, c, k.From.Instance), k.From.Port).Stream
	})
}

// impossibleInStreams has the pairs that the language rules out.
var impossibleInStreams = []string{
	// A timeout takes no input and reads no time, and only a search goes on.
	"rule: kind=internal on=*", "rule: kind=internal reads=elapsed",
	"rule: ends=continue kind=internal", "rule: ends=continue kind=confluent",
	"rule: kind=confluent policy=*",
}

func TestEveryPairOfStreamConstructsAppears(t *testing.T) {
	met := meetings{}
	for _, m := range modelsWithStreams(t) {
		f := sealed.Open(m).Main
		for _, c := range f.Components {
			if slices.ContainsFunc(slices.Concat(c.Inputs, c.Outputs), isStream) {
				met.streamRules(c)
			}
			for _, k := range streamCouplingsOf(f, c) {
				met.note("coupling", trait("from", formAt(f, c, k.From)), trait("to", formAt(f, c, k.To[0])),
					trait("map", k.Map != nil), trait("delay", k.Delay != nil), trait("inTop", c.Name.Text == f.Top.Text),
					trait("ports", portsAt(f, c, k.From)))
			}
		}
	}
	assert.Empty(t, met.missingBut(impossibleInStreams))
}

func formAt(f *ast.File, c *ast.Component, end ast.Endpoint) string {
	if end.Instance.Text == "" {
		return "own"
	}
	return formOf(componentOf(f, c, end.Instance))
}

func portsAt(f *ast.File, c *ast.Component, end ast.Endpoint) string {
	switch {
	case end.PortIndex != nil:
		return "element"
	case portOf(componentOf(f, c, end.Instance), end.Port).Size != nil:
		return "array"
	}
	return "one"
}

func (m meetings) streamRules(c *ast.Component) {
	for _, r := range chartRulesOf(c) {
		if r.kind == "entry" || r.kind == "exit" {
			continue
		}
		policy, ends := cmp.Or(c.Confluent, &ast.Confluent{}), "stay"
		if r.state != nil {
			policy = cmp.Or(r.state.Confluent, policy)
		}
		if r.Continue {
			ends = "continue"
		} else if r.To.Text != "" {
			ends = "move"
		}
		traits := []string{
			trait("kind", r.kind), trait("policy", policy.Policy), trait("ends", ends), trait("sends", sendingOf(c, r.Rule)),
			trait("gather", c.Gather), trait("nested", len(c.AllStates()) > len(c.States)),
		}
		if r.kind != "internal" {
			traits = append(traits, trait("on", triggerOf(c, r.Rule)))
		}
		for _, name := range []string{"elapsed", "full("} {
			if r.When != nil && strings.Contains(r.When.Span.Text(), name) {
				traits = append(traits, trait("reads", strings.TrimSuffix(name, "(")))
			}
		}
		m.note("rule", traits...)
	}
}

func isVariableIndex(index *ast.Expr) bool { return index != nil && index.Form != ast.Number }

func sendingOf(c *ast.Component, r *ast.Rule) string {
	switch {
	case slices.ContainsFunc(r.Emit, func(e ast.Event) bool { return isVariableIndex(e.Index) }):
		return "computed"
	case slices.ContainsFunc(r.Emit, func(e ast.Event) bool { return portOf(c, e.Name).Stream }):
		return "stream"
	}
	return "none"
}

func triggerOf(c *ast.Component, r *ast.Rule) string {
	switch streams := countOf(r.On, func(ref ast.PortRef) bool { return portOf(c, ref.Name).Stream }); {
	case len(r.On) == 0:
		return "any"
	case streams == 0:
		return "events"
	case streams < len(r.On):
		return "mixed"
	case slices.ContainsFunc(r.On, func(ref ast.PortRef) bool { return isVariableIndex(ref.Index) }):
		return "computed"
	case streams > 1:
		return "streams"
	}
	return "stream"
}
