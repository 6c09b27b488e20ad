package check

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/front/ast"
	"syndevs/internal/front/syntax"
	"syndevs/internal/ir"
)

// Property checks the text of a condition over d, which the named flag gave.
func (c *elaborator) Property(d *ir.Design, flag, text string) (*ir.Property, error) {
	source := syntax.Argument(flag, text)
	e, err := syntax.Expr(source)
	mistakes := &diag.List{}
	property := &ir.Property{Span: source.Span()}
	if err != nil {
		mistakes.Add(err)
	} else {
		c.afterwards.Lock()
		defer c.afterwards.Unlock()
		p := &prober{design: d, property: property, stateTypes: map[*component]baseType{}}
		p.scope = scope{checker: c.reportingTo(mistakes), file: c.tree.Main, override: p.read}.at("a property", readsVar)
		p.lower(p.typed(e, boolType))
	}
	for _, mistake := range mistakes.Sorted() {
		mistake.Code = diag.Usage
	}
	return property, mistakes.Err()
}

// prober types a property, whose names are paths into a design. Each thing that it reads becomes a variable.
type prober struct {
	scope
	design     *ir.Design
	property   *ir.Property
	stateTypes map[*component]baseType
}

func (p *prober) lower(n *node) {
	if n.isBad() {
		return
	}
	var ranges []interval.Range
	var sizes []int
	for _, probe := range p.property.Probes {
		ranges, sizes = append(ranges, probe.Type.Range), append(sizes, probe.Size)
	}
	anywhere := &abstractState{vars: newVarRanges(ranges)}
	l := newLowerer(&evaluator{builder: p.builder}, newSiteTable(), sizes, anywhere)
	for _, check := range l.checks(anywhere, n) {
		p.fail(diag.New(diag.PossibleFault, check.Site.Span, "a property must not fault, and this may be %s", check.Site.Message).
			Help(`guard it with "and", as in "i < 4 and a[i] == 0"`))
	}
	p.property.Holds = l.value(anywhere, n, 1)
	for _, refusal := range l.refusals {
		p.fail(refusal)
	}
}

// read types the forms that mean something else in a property, and returns nil for all others.
func (p *prober) read(e *ast.Expr) *node {
	if e.Form == ast.Binary && (e.Text == "==" || e.Text == "!=") {
		for side, other := range e.Args {
			if name := e.Args[1-side]; name.Form == ast.Ident {
				if a, b := p.withMember(other, name); a != nil {
					return p.build(node{op: binaryOps[e.Text], baseType: boolType, args: []*node{a, b}, span: e.Span})
				}
			}
		}
	}
	path := pathOf(e)
	if path == nil {
		return nil
	}
	_, isOwn := p.componentAt(0).symbols[path[0].name]
	if !isOwn && e.Form == ast.Member && p.namespaces[p.file].enums[e.Text] != nil {
		return nil
	}
	owner, ok := p.descend(path)
	if !ok {
		return p.bad(e.Span)
	}
	return p.value(owner, path[len(path)-1])
}

// withMember types "path == name" if the name is a state or an enum's member, and else returns nil.
func (p *prober) withMember(e, name *ast.Expr) (value, member *node) {
	path := pathOf(e)
	_, isOwn := p.componentAt(0).symbols[name.Text]
	if path == nil || len(path) == 1 && !p.isValue(path[0].name) || e.Form == ast.Member && p.namespaces[p.file].enums[e.Text] != nil {
		return nil, nil
	}
	owner, ok := p.descend(path)
	if !ok {
		return p.bad(e.Span), p.bad(name.Span)
	}
	last := path[len(path)-1]
	value = p.value(owner, last)
	hasMember := func(n *node) bool { return n.enum != nil && slices.Contains(n.enum.Members, name.Text) }
	// A variable may be called "state" too.
	if of := p.componentAt(owner); last.name == "state" && !of.Syntax.Coupled && !hasMember(value) && slices.Contains(p.stateType(of).enum.Members, name.Text) {
		value = p.state(owner, last.span)
	}
	switch {
	case value.isBad():
		return value, p.bad(name.Span)
	case value.enum == nil || (isOwn || name.Text == "state") && !hasMember(value):
		return nil, nil
	}
	return value, p.memberOf(value.enum, name.Text, name.Span)
}

func (p *prober) isValue(name string) bool {
	_, known := p.componentAt(0).symbols[name]
	return known || name == "state"
}

func (p *prober) componentAt(at int32) *component {
	for declared, comp := range p.components {
		if declared.Name.Span == p.design.Flat.Nodes[at].Of.Span {
			return comp
		}
	}
	panic("a design has only components that were typed")
}

// descend returns the node that all but the last segment lead to.
func (p *prober) descend(path []segment) (at int32, ok bool) {
	nodes := p.design.Flat.Nodes
	for _, s := range path[:len(path)-1] {
		if p.componentAt(at).find(p.diags, instanceRole, ast.Name{Text: s.name, Span: s.span}) < 0 {
			return 0, false
		}
		name, k := s.name, constants{checker: p.checker}
		for _, e := range s.indices {
			index := p.typed(e, intType)
			if !index.isConstant() {
				index = p.fail(diag.New(diag.Misplaced, e.Span, "the index of an instance must be constant").Help("write a property for each instance"))
			}
			name += "[" + k.value(index).String() + "]"
		}
		child := slices.IndexFunc(nodes, func(n ir.Node) bool { return n.Parent == at && n.Instance.Name() == name })
		if child < 0 && !k.failed {
			err := diag.New(diag.UnknownName, s.span, "there is no instance %s", name).Help("%s has no elements", s.name)
			if first := slices.IndexFunc(nodes, func(n ir.Node) bool { return n.Parent == at && n.Instance.Decl.Name == s.name }); first >= 0 {
				err.Help("name one that exists, such as %s", nodes[first].Instance.Name())
			}
			p.fail(err)
		}
		if at = int32(child); child < 0 || k.failed {
			return 0, false
		}
	}
	return at, true
}
