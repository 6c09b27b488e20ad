package check

import (
	"cmp"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// network is the typed structure of a coupled component.
type network struct {
	instances []*instance
	couplings []*coupling
	preferred []preferred
	classic   *diag.Span // of a select here or below
	depth     int        // of the hierarchy below
}

type instance struct {
	Syntax    *ast.Instance
	of        *component // nil after an error
	loops     []loop
	arguments []argument
}

type loop struct{ lo, hi *node }

type coupling struct {
	Syntax             *ast.Coupling
	loops              []loop
	when, delay, depth *node
	from               endpoint
	to                 []endpoint
	convert            *node
}

// endpoint is a port of an instance, or of ir.Self.
type endpoint struct {
	Syntax         *ast.Endpoint
	instance, port int
	indices        []*node
	decl           *decl // nil after an error
}

func (s scope) typeNetwork() {
	for _, declared := range s.of.Syntax.Instances {
		s.of.instances = append(s.of.instances, s.typeInstance(declared))
	}
	for _, declared := range s.of.Syntax.Couplings {
		s.of.couplings = append(s.of.couplings, s.typeCoupling(declared))
	}
	if s.of.Syntax.Select != nil {
		s.typeSelect(s.of.Syntax.Select)
	}
}

func (s scope) typeInstance(declared *ast.Instance) *instance {
	inst := &instance{Syntax: declared}
	s, inst.loops = s.typeLoops(declared.For, false)
	target := s.findComponent(s.file, declared.Of, diag.UnknownName)
	if target == nil || s.containsItself(target, declared.Of.Span) {
		return inst
	}
	if len(s.open) > limit.HierarchyDepth {
		s.failTooDeep(declared)
		return inst
	}
	of := s.component(target)
	s.of.failed, s.of.classic = s.of.failed || of.failed, cmp.Or(s.of.classic, of.classic)
	if s.of.depth = max(s.of.depth, of.depth+1); s.of.depth > limit.HierarchyDepth && !of.failed {
		s.failTooDeep(declared)
	}
	if !target.Broken {
		inst.of = of
		inst.arguments, _ = s.typeArguments(of, declared.Params, s.at("a parameter", 0).typed)
	}
	return inst
}

func (s scope) failTooDeep(at *ast.Instance) {
	s.fail(diag.New(diag.Limit, at.Of.Span, "components nest deeper than the limit of %d", limit.HierarchyDepth).Help("flatten the hierarchy"))
}

func (s scope) containsItself(target *ast.Component, at diag.Span) bool {
	first := slices.Index(s.open, target)
	if first < 0 {
		return false
	}
	var names []string
	for _, open := range s.open[first:] {
		names = append(names, open.Name.Text)
	}
	s.fail(diag.New(diag.Circular, at, "%s contains itself: %s > %[1]s", target.Name.Text, strings.Join(names, " > ")).
		Help("use an array of instances, with \"for\", to repeat a component"))
	return true
}

// typeLoops returns the scope inside the loops. If they nest, a bound may read the indices before it.
func (s scope) typeLoops(declared []ast.Loop, nest bool) (scope, []loop) {
	s = s.at("the range of an index", 0)
	var loops []loop
	for _, l := range declared {
		bounds := loop{s.typed(l.Lo, intType), s.typed(l.Hi, intType)}
		if loops = append(loops, bounds); !nest && readsAnIndex(bounds.lo, bounds.hi) {
			s.fail(diag.New(diag.Misplaced, l.Lo.Span.To(l.Hi.Span), "an array of instances is rectangular, so this range cannot read another index").
				Help(`declare the whole rectangle, and leave out couplings with "when"`))
		}
		if other, taken := s.lookup(l.Name.Text); taken && other.role == paramRole {
			s.duplicate(l.Name, other.span)
		}
		s.indices = append(slices.Clip(s.indices), l.Name)
	}
	return s, loops
}

func (s scope) typeCoupling(declared *ast.Coupling) *coupling {
	c := &coupling{Syntax: declared}
	s, c.loops = s.typeLoops(declared.For, true)
	c.when = s.at(`the "when" of a coupling`, 0).typed(declared.When, boolType)
	c.delay = s.at("a delay", 0).typed(declared.Delay, intType)
	c.depth = s.at("a depth", 0).typed(declared.Depth, intType)
	c.from = s.typeEndpoint(&declared.From, inputRole, outputRole)
	if declared.Map != nil && c.from.decl != nil {
		inside := s.at("a map", readsCarried)
		inside.carried = c.from.decl.baseType
		c.convert = inside.expr(declared.Map)
	}
	for i := range declared.To {
		to := s.typeEndpoint(&declared.To[i], outputRole, inputRole)
		if c.to = append(c.to, to); to.decl != nil && c.from.decl != nil {
			s.checkTypes(c, to)
		}
	}
	return c
}

func (s scope) checkTypes(c *coupling, to endpoint) {
	from := c.from
	switch {
	case c.convert != nil && to.decl.baseType == eventType:
		s.fail(diag.New(diag.BadCoupling, c.convert.span, "%s is an event, so a map has nothing to give it", to.Syntax.Span.Text()).Help(`remove "map"`))
	case c.convert != nil:
		s.expect(c.convert, to.decl.baseType)
	case to.decl.baseType != eventType && to.decl.baseType != from.decl.baseType:
		s.fail(diag.New(diag.TypeMismatch, to.Syntax.Span, "%s carries %v, but %s takes %v", from.Syntax.Span.Text(), from.decl.baseType, to.Syntax.Span.Text(), to.decl.baseType).
			Help(`give both one type, or convert with a map: {from: "%s", to: "%s", map: ...}`, from.Syntax.Span.Text(), to.Syntax.Span.Text()))
	}
}

// typeEndpoint finds a port, which has one role if it is the component's own and another if it is an instance's.
func (s scope) typeEndpoint(declared *ast.Endpoint, own, inner role) endpoint {
	end := endpoint{Syntax: declared, instance: ir.Self}
	owner, as := s.of, own
	if declared.Instance.Text != "" {
		if end.instance = s.of.find(s.diags, instanceRole, declared.Instance); end.instance < 0 {
			return end
		}
		inst := s.of.instances[end.instance]
		if len(declared.Indices) != len(inst.loops) {
			s.fail(diag.New(diag.BadCoupling, declared.Span, "%s has %s, not %d", inst.Syntax.Name.Text, diag.Count(len(inst.loops), "dimension"), len(declared.Indices)).
				Help("write %s%s.%s", inst.Syntax.Name.Text, strings.Repeat("[i]", len(inst.loops)), declared.Port.Text))
		}
		for _, index := range declared.Indices {
			end.indices = append(end.indices, s.at("the index of an instance", 0).typed(index, intType))
		}
		if owner, as = inst.of, inner; owner == nil {
			return end
		}
	}
	if other, found := inputRole+outputRole-as, owner.symbols[declared.Port.Text]; found.role == other && !found.repeated {
		s.fail(diag.New(diag.BadCoupling, declared.Span, "%s is an %s, so it cannot stand at this end of a coupling", declared.Span.Text(), roleNames[other]).
			Help("a coupling leads from an own input or an instance's output, to an own output or an instance's input"))
		return end
	}
	if end.port = owner.find(s.diags, as, declared.Port); end.port >= 0 {
		if d := map[role][]*decl{inputRole: owner.inputs, outputRole: owner.outputs}[as][end.port]; !d.failed {
			end.decl = d
		}
	}
	return end
}

func readsAnIndex(nodes ...*node) bool {
	return slices.ContainsFunc(nodes, func(n *node) bool { return n != nil && n.traits&readsIndex != 0 })
}
