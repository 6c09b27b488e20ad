package randmodel_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
)

// impossibleWithData has the pairs that the language rules out.
var impossibleWithData = []string{
	// A whole array of ports is joined only to another.
	"coupling: from=array to=element", "coupling: from=array to=plain", "coupling: from=element to=array", "coupling: from=plain to=array",
	"declaration: is=variable of=network",
}

func TestEveryPairOfDataConstructsAppears(t *testing.T) {
	met := meetings{}
	for _, m := range modelsWithData(t) {
		met.data(sealed.Open(m).Main)
	}
	assert.Empty(t, met.missingBut(impossibleWithData))
}

func (m meetings) data(f *ast.File) {
	eachExpression(f, func(place string, e *ast.Expr) {
		walk(e, func(outer *ast.Expr) {
			if construct := constructOf(f, outer); construct != "" {
				m.note("expression", trait("in", place), trait("is", construct))
				m.nesting(f, construct, outer)
			}
		})
	})
	eachFunction(f, func(function *ast.Function, level string) {
		for _, arg := range function.Args {
			m.note("function", trait("of", level), trait("takes", shapeOf(f, arg.Type)), trait("returns", shapeOf(f, function.Returns)))
		}
		m.statements(function.Body, level, "body")
	})
	for _, c := range f.Components {
		for role, decls := range map[string][]*ast.Decl{"input": c.Inputs, "output": c.Outputs, "variable": c.Vars} {
			for _, d := range decls {
				m.note("declaration", trait("is", role), trait("holds", shapeOf(f, d.Type)), trait("size", d.Size != nil), trait("of", formOf(c)))
			}
		}
		for _, r := range rulesOf(c) {
			m.dataRule(r)
		}
		for _, k := range c.Couplings {
			m.dataCoupling(f, c, k)
		}
	}
}

// nesting notes what lies within the constructs that take any expression.
func (m meetings) nesting(f *ast.File, construct string, outer *ast.Expr) {
	if !slices.Contains([]string{"call", "list", "comprehension", "reduction", "record", "slice"}, construct) {
		return
	}
	for _, arg := range outer.Args {
		walk(arg, func(e *ast.Expr) {
			if inner := constructOf(f, e); inner != "" {
				m.note("nesting", trait("inner", inner), trait("outer", construct))
			}
		})
	}
}

func (m meetings) statements(statements []*ast.Stmt, level, around string) {
	for _, s := range statements {
		m.note("statement", trait("is", s.Kind), trait("in", around), trait("of", level))
		if s.Kind == ast.Assign {
			m.store(s.Path, "body")
		}
		m.statements(s.Body, level, "for")
		for _, branch := range s.Branches {
			m.statements(branch.Body, level, "if")
		}
	}
}

func (m meetings) dataRule(r *ast.Rule) {
	overlaps := false
	for i, set := range r.Set {
		m.store(set.Path, "set")
		overlaps = overlaps || i > 0 && set.Name.Text == r.Set[i-1].Name.Text
	}
	m.note("rule", trait("overlaps", overlaps), trait("when", r.When != nil),
		trait("computedOn", slices.ContainsFunc(r.On, func(ref ast.PortRef) bool { return isComputed(ref.Index) })),
		trait("computedEmit", slices.ContainsFunc(r.Emit, func(emit ast.Event) bool { return isComputed(emit.Index) })))
}

func (m meetings) store(path []ast.Selector, place string) {
	for i, step := range path {
		kind := "constant index"
		switch {
		case step.Field.Text != "":
			kind = "field"
		case step.Hi != nil:
			kind = "bits"
		case isComputed(step.Index):
			kind = "computed index"
		}
		m.note("store", trait("in", place), trait("step", kind), trait("depth", min(i, 2)))
	}
}

func (m meetings) dataCoupling(f *ast.File, c *ast.Component, k *ast.Coupling) {
	describe := func(end ast.Endpoint, isSource bool) (shape, ports string) {
		of := componentOf(f, c, end.Instance)
		if of == nil {
			return "scalar", "plain" // of the library
		}
		decls := of.Inputs
		if isSource == (end.Instance.Text != "") {
			decls = of.Outputs
		}
		d := decls[slices.IndexFunc(decls, func(d *ast.Decl) bool { return d.Name.Text == end.Port.Text })]
		switch {
		case end.PortIndex != nil:
			return shapeOf(f, d.Type), "element"
		case d.Size != nil:
			return shapeOf(f, d.Type), "array"
		}
		return shapeOf(f, d.Type), "plain"
	}
	inSoftware := func(end ast.Endpoint) bool {
		return slices.ContainsFunc(c.Instances, func(i *ast.Instance) bool { return i.Name.Text == end.Instance.Text && i.Target == "software" })
	}
	sends, from := describe(k.From, true)
	for _, end := range k.To {
		takes, to := describe(end, false)
		m.note("coupling", trait("sends", sends), trait("takes", takes), trait("from", from), trait("to", to),
			trait("map", k.Map != nil), trait("delay", k.Delay != nil), trait("depth", k.Depth != nil), trait("for", len(k.For) > 0),
			trait("fromSoftware", inSoftware(k.From)), trait("toSoftware", inSoftware(end)))
	}
}

func isComputed(index *ast.Expr) bool { return index != nil && index.Form != ast.Number }

// constructOf returns "" for an expression that a model without data may have.
func constructOf(f *ast.File, e *ast.Expr) string {
	switch {
	case e.Form == ast.Call && isDeclared(f, e.Text):
		return "call"
	case e.Form == ast.Member && !slices.ContainsFunc(f.Enums, func(enum *ast.Enum) bool { return enum.Name.Text == e.Text }):
		return "field"
	}
	return dataForms[e.Form]
}

var dataForms = map[ast.Form]string{
	ast.Field: "field", ast.Slice: "slice", ast.In: "in", ast.List: "list", ast.Comprehension: "comprehension",
	ast.Reduction: "reduction", ast.Record: "record", ast.Real: "real",
}

func isDeclared(f *ast.File, name string) (found bool) {
	eachFunction(f, func(function *ast.Function, _ string) { found = found || function.Name.Text == name })
	return found
}

func shapeOf(f *ast.File, t *ast.Type) string {
	switch named := slices.IndexFunc(f.Types, func(declared ast.TypedName) bool { return declared.Name.Text == t.Name }); {
	case t.Element != nil:
		return "array"
	case t.Fields != nil:
		return "record"
	case named >= 0:
		return shapeOf(f, f.Types[named].Type)
	}
	return "scalar"
}

func walk(e *ast.Expr, visit func(*ast.Expr)) {
	if e == nil {
		return
	}
	visit(e)
	for _, arg := range e.Args {
		walk(arg, visit)
	}
}

func eachFunction(f *ast.File, visit func(function *ast.Function, level string)) {
	for _, function := range f.Functions {
		visit(function, "file")
	}
	for _, c := range f.Components {
		for _, function := range c.Functions {
			visit(function, "component")
		}
	}
}

func rulesOf(c *ast.Component) []*ast.Rule {
	rules := slices.Clone(c.External)
	for _, s := range c.States {
		rules = slices.Concat(rules, s.Internal, s.External)
	}
	return rules
}

// eachExpression visits those that may be of any complexity, or nil, with the name of their place.
func eachExpression(f *ast.File, visit func(place string, e *ast.Expr)) {
	var inBody func([]*ast.Stmt)
	inBody = func(statements []*ast.Stmt) {
		for _, s := range statements {
			visit("body", s.Value)
			inBody(s.Body)
			for _, branch := range s.Branches {
				visit("body", branch.Condition)
				inBody(branch.Body)
			}
		}
	}
	eachFunction(f, func(function *ast.Function, _ string) { inBody(function.Body) })
	for _, c := range f.Components {
		constants := slices.Clone(c.Params)
		for _, instance := range c.Instances {
			constants = append(constants, instance.Params...)
		}
		for _, param := range constants {
			visit("param or init", param.Value)
		}
		for _, v := range c.Vars {
			visit("param or init", v.Init)
		}
		for _, let := range c.Lets {
			visit("let", let.Value)
		}
		for _, invariant := range c.Invariants {
			visit("after or invariant", invariant)
		}
		for _, s := range c.States {
			visit("after or invariant", s.After)
		}
		for _, k := range c.Couplings {
			visit("map", k.Map)
		}
		for _, r := range rulesOf(c) {
			visit("when", r.When)
			for _, emit := range r.Emit {
				visit("emit", emit.Value)
			}
			for _, set := range r.Set {
				visit("set", set.Value)
			}
		}
	}
}
