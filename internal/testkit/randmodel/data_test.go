package randmodel_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
	"syndevs/internal/testkit/naive"
	"syndevs/internal/testkit/randmodel"
)

// modelsWithData has plain models, and then as many splits.
var modelsWithData = loadOnce(400, func(seed uint64) randmodel.Options {
	return randmodel.Options{Data: true, Split: seed >= 200}
})

func TestASeedAlwaysGivesTheSameModelWithData(t *testing.T) {
	for seed := range uint64(20) {
		assert.Equal(t, randmodel.New(seed, randmodel.Options{Data: true}), randmodel.New(seed, randmodel.Options{Data: true}))
	}
}

func TestModelsWithDataAreLively(t *testing.T) {
	const runs = 100
	var lively, faulty, faultyInBody int
	for seed, m := range modelsWithData(t)[:runs] {
		tree := sealed.Open(m)
		run := sample{tree.Main, naive.Run(tree, randmodel.Scenario)}
		assert.False(t, run.Clash, "seed %d", seed)
		if len(run.events()) >= 15 {
			lively++
		}
		if run.Fault != nil {
			faulty++
			if isInBody(tree.Main, run.Fault.Causes[0].Site.Line()) {
				faultyInBody++
			}
		}
	}
	assert.GreaterOrEqual(t, lively, 80)
	assert.InDelta(t, 20, faulty, 8)
	assert.Positive(t, faultyInBody)
}

func isInBody(f *ast.File, line int) bool {
	functions := slices.Clone(f.Functions)
	for _, c := range f.Components {
		functions = append(functions, c.Functions...)
	}
	return slices.ContainsFunc(functions, func(function *ast.Function) bool {
		return function.Body[0].Span.Line() <= line && line <= function.Body[len(function.Body)-1].Span.Line()
	})
}

func TestEveryFeatureOfDataAppears(t *testing.T) {
	seen := survey{}
	for _, m := range modelsWithData(t) {
		seen.data(sealed.Open(m).Main)
	}
	for feature, found := range seen {
		assert.True(t, found, feature)
	}
	for _, feature := range strings.Fields(`
		sum() any() all() min() max() len() clog2() clamp() table() round() floor() ceil() sqrt() sin() cos() exp() log()
		field:in field:for field:pi field:len field:record local:in local:for local:sum local:pi local:result
		function:sum function:in function:for type:in type:sum type:record`) {
		assert.True(t, seen[feature], feature)
	}
}

func (s survey) data(f *ast.File) {
	for _, declared := range f.Types {
		s.note("type:"+declared.Name.Text, true)
		s.note("named array", declared.Type.Element != nil)
		for _, field := range declared.Type.Fields {
			s.note("field:"+field.Name.Text, true)
			s.note("array in a record", field.Type.Element != nil)
			s.note("record in a record", shapeOf(f, field.Type) == "record")
		}
	}
	eachFunction(f, func(function *ast.Function, _ string) {
		s.note("function:"+function.Name.Text, true)
		for _, statement := range function.Body {
			s.note("local:"+statement.Name.Text, true)
			s.note("local with no value", statement.Kind == ast.Declare && statement.Value == nil)
		}
	})
	eachExpression(f, func(_ string, e *ast.Expr) {
		walk(e, func(e *ast.Expr) {
			s.note(e.Text+"()", true)
			s.note("YAML list", e.Form == ast.List && e.IsYAML)
			s.note("YAML mapping", e.Form == ast.Record && e.IsYAML)
			s.note("slice with computed bounds", e.Form == ast.Slice && e.Args[2].Form != ast.Number)
			s.note("choice of whole values", e.Form == ast.Conditional && e.Args[1].Form == ast.Comprehension)
			s.note("comparison of whole values", e.Text == "==" && e.Args[1].Form == ast.Record)
		})
	})
	for _, c := range f.Components {
		for _, v := range c.Vars {
			s.note("array of arrays", v.Type.Element != nil && shapeOf(f, v.Type.Element) == "array")
			s.note("array of records", v.Type.Element != nil && shapeOf(f, v.Type.Element) == "record")
			s.note("length of a param", v.Type.Length != nil && v.Type.Length.Text == "len")
		}
	}
	for _, send := range f.Scenarios[0].Sends {
		s.note("text to a UART", send.Baud != nil && send.Values.Form == ast.String)
		s.note("send every", send.Every != nil)
	}
}
