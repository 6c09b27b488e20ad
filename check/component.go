package check

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
)

// component is a typed component, before its parameters have values.
type component struct {
	Syntax *ast.Component
	failed bool // it has an error, so nothing can be built from it
	// hasInterface means that its params, lets, ports and variables have none, which is all that a scenario needs.
	hasInterface bool
	symbols      map[string]symbol
	nesting      int // of the definitions being typed

	params          []*definition
	paramOrder      []int  // each default reads only those before it
	sizing          []bool // see sizingParams
	lets            []*definition
	inputs, outputs []*decl
	vars            []*decl

	behaviour
	network
}

type role uint8

const (
	paramRole role = iota
	inputRole
	outputRole
	varRole
	letRole
	instanceRole
)

var roleNames = []string{"parameter", "input", "output", "variable", "let", "instance"}

type symbol struct {
	role  role
	index int
	span  diag.Span
	// repeated means that it is defined twice, so a use may mean either.
	repeated bool
}

// definition is a parameter with its default, or a let.
type definition struct {
	Syntax  ast.Binding
	isParam bool
	open    bool
	node    *node
}

// component returns the typed form of a component.
func (c *checker) component(declared *ast.Component) *component {
	if known := c.components[declared]; known != nil {
		return known
	}
	comp := &component{Syntax: declared, failed: declared.Broken, symbols: map[string]symbol{}}
	c.components[declared] = comp
	if declared.Broken {
		return comp
	}
	s := scope{checker: c, file: declared.File, of: comp}
	before := c.diags.Errors()
	s.declareSymbols()
	for _, d := range slices.Concat(comp.params, comp.lets) {
		s.define(d, d.Syntax.Name.Span)
	}
	for _, d := range slices.Concat(comp.inputs, comp.outputs) {
		s.typePort(d)
	}
	for _, d := range comp.vars {
		s.typeDecl(d)
	}
	comp.hasInterface = !comp.failed && c.diags.Errors() == before
	if declared.Coupled {
		c.open = append(c.open, declared)
		s.typeNetwork()
		c.open = c.open[:len(c.open)-1]
	} else {
		s.typeBehaviour()
	}
	comp.failed = comp.failed || c.diags.Errors() > before
	return comp
}

func (s scope) declareSymbols() {
	comp := s.of
	for i, binding := range comp.Syntax.Params {
		s.declare(binding.Name, paramRole, i)
		comp.params = append(comp.params, &definition{Syntax: binding, isParam: true})
	}
	comp.inputs = s.declareAll(comp.Syntax.Inputs, inputRole)
	comp.outputs = s.declareAll(comp.Syntax.Outputs, outputRole)
	comp.vars = s.declareAll(comp.Syntax.Vars, varRole)
	for i, binding := range comp.Syntax.Lets {
		s.declare(binding.Name, letRole, i)
		comp.lets = append(comp.lets, &definition{Syntax: binding})
	}
	for i, declared := range comp.Syntax.Instances {
		s.declare(declared.Name, instanceRole, i)
	}
}

func (s scope) declareAll(declared []*ast.Decl, as role) []*decl {
	all := make([]*decl, len(declared))
	for i, d := range declared {
		s.declare(d.Name, as, i)
		all[i] = s.newDecl(d)
	}
	return all
}

func (s scope) declare(name ast.Name, as role, index int) {
	if other, taken := s.of.symbols[name.Text]; taken && (other.role != outputRole || as != varRole) {
		s.duplicate(name, other.span)
		other.repeated = true
		s.of.symbols[name.Text] = other
		return
	}
	s.of.symbols[name.Text] = symbol{role: as, index: index, span: name.Span}
}

// names returns what the component declares in one role, in order.
func (comp *component) names(as role) []string {
	var names []string
	for _, d := range map[role][]*decl{inputRole: comp.inputs, outputRole: comp.outputs, varRole: comp.vars}[as] {
		if d.stream == nil {
			names = append(names, d.Syntax.Name.Text)
		}
	}
	for _, d := range map[role][]*definition{paramRole: comp.params, letRole: comp.lets}[as] {
		names = append(names, d.Syntax.Name.Text)
	}
	if as == instanceRole {
		for _, d := range comp.Syntax.Instances {
			names = append(names, d.Name.Text)
		}
	}
	return names
}

// find returns the index of a name that must have a certain role, or -1 after an error.
func (comp *component) find(diags *diag.List, as role, name ast.Name) int {
	found, known := comp.symbols[name.Text]
	if known && found.role == as {
		return found.index
	}
	var names []string
	if known || !diags.Full() {
		names = comp.names(as)
	}
	// A variable hides the output of the same name.
	if index := slices.Index(names, name.Text); index >= 0 {
		return index
	}
	err := diags.Errorf(diag.UnknownName, name.Span, "%s has no %s %q", comp.Syntax.Name.Text, roleNames[as], name.Text).
		Suggest(name.Text, roleNames[as]+"s", names)
	if known {
		err.Note(found.span, "%s is its %s", name.Text, roleNames[found.role])
	}
	return -1
}

// argument is a value for a parameter of another component.
type argument struct {
	param int
	value *node
}

// typeArguments types the params of an instance or scenario. typeValue is scope.typed or scope.plain.
func (s scope) typeArguments(target *component, given []ast.Binding, typeValue func(*ast.Expr, baseType) *node) (all []argument, ok bool) {
	ok = true
	for _, binding := range given {
		param := target.find(s.diags, paramRole, binding.Name)
		if param < 0 {
			ok = false
			continue
		}
		standard := target.params[param].node
		if standard.isBad() {
			ok = false
			continue
		}
		value := typeValue(binding.Value, standard.baseType)
		ok = ok && !value.isBad()
		all = append(all, argument{param, value})
	}
	return all, ok
}
