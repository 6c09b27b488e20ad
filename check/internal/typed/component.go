package typed

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
)

// Component is a typed component, before its parameters have values.
type Component struct {
	Syntax *ast.Component
	Failed bool // it has an error, so nothing can be built from it
	// HasInterface means that its params, lets, ports, variables and functions have none, which is all that a scenario needs.
	HasInterface bool
	Symbols      map[string]symbol
	functions    map[string]*Function
	nesting      int // of the definitions being typed

	Params          []*Definition
	ParamOrder      []int  // each default reads only those before it
	sizing          []bool // see SizingParams
	Lets            []*Definition
	Inputs, Outputs []*Decl
	Vars            []*Decl
	Foreign         []*Foreign

	behaviour
	network
}

// Role is the kind of thing that a name in a component stands for.
type Role uint8

// The roles.
const (
	ParamRole Role = iota
	InputRole
	OutputRole
	VarRole
	LetRole
	InstanceRole
)

var roleNames = []string{"parameter", "input", "output", "variable", "let", "instance"}

type symbol struct {
	Role  Role
	Index int
	span  diag.Span
	// repeated means that it is defined twice, so a use may mean either.
	repeated bool
}

// Definition is a parameter with its default, or a let.
type Definition struct {
	Syntax  ast.Binding
	isParam bool
	open    bool
	Node    *Node
}

// component returns the typed form of a component.
func (c *Checker) component(declared *ast.Component) *Component {
	if known := c.Components[declared]; known != nil {
		return known
	}
	comp := &Component{Syntax: declared, Failed: declared.Broken, Symbols: map[string]symbol{}}
	c.Components[declared] = comp
	if declared.Broken {
		return comp
	}
	s := Scope{Checker: c, File: declared.File, Of: comp}
	before := c.Diags.Errors()
	s.declareSymbols()
	for _, d := range slices.Concat(comp.Params, comp.Lets) {
		s.define(d, d.Syntax.Name.Span)
	}
	for _, as := range []Role{InputRole, OutputRole} {
		for _, d := range comp.Ports(as) {
			s.typePort(d, as)
		}
	}
	s.checkWiring()
	for _, d := range comp.Vars[:len(declared.Vars)] { // a let may have added levels
		s.typeVar(d)
	}
	for _, f := range declared.Functions {
		if !s.defineFunction(comp.functions[f.Name.Text], f.Name.Span) {
			comp.Failed = true
		}
	}
	comp.Foreign = s.typeForeign(declared.Foreign)
	comp.HasInterface = !comp.Failed && c.Diags.Errors() == before
	if declared.Coupled {
		c.open = append(c.open, declared)
		s.typeNetwork()
		c.open = c.open[:len(c.open)-1]
	} else {
		s.typeBehaviour()
	}
	comp.Failed = comp.Failed || c.Diags.Errors() > before
	c.BottomUp = append(c.BottomUp, comp)
	return comp
}

func (s Scope) declareSymbols() {
	comp := s.Of
	for i, binding := range comp.Syntax.Params {
		s.declare(binding.Name, ParamRole, i)
		comp.Params = append(comp.Params, &Definition{Syntax: binding, isParam: true})
	}
	comp.Inputs = s.declareAll(comp.Syntax.Inputs, InputRole)
	comp.Outputs = s.declareAll(comp.Syntax.Outputs, OutputRole)
	comp.Vars = s.declareAll(comp.Syntax.Vars, VarRole)
	for i, binding := range comp.Syntax.Lets {
		s.declare(binding.Name, LetRole, i)
		comp.Lets = append(comp.Lets, &Definition{Syntax: binding})
	}
	for i, declared := range comp.Syntax.Instances {
		s.declare(declared.Name, InstanceRole, i)
	}
	if len(comp.Syntax.Functions) > 0 {
		comp.functions = map[string]*Function{}
	}
	for _, declared := range comp.Syntax.Functions {
		comp.functions[declared.Name.Text] = &Function{Syntax: declared, of: comp}
	}
}

func (s Scope) declareAll(declared []*ast.Decl, as Role) []*Decl {
	all := make([]*Decl, len(declared))
	for i, d := range declared {
		s.declare(d.Name, as, i)
		all[i] = s.newDecl(d, as)
	}
	return all
}

func (s Scope) declare(name ast.Name, as Role, index int) {
	if other, taken := s.Of.Symbols[name.Text]; taken && (other.Role != OutputRole || as != VarRole) {
		s.duplicate(name, other.span)
		other.repeated = true
		s.Of.Symbols[name.Text] = other
		return
	}
	s.Of.Symbols[name.Text] = symbol{Role: as, Index: index, span: name.Span}
}

// Names returns what the component declares in one role, in order.
func (comp *Component) Names(as Role) []string {
	var names []string
	for _, d := range map[Role][]*Decl{InputRole: comp.Inputs, OutputRole: comp.Outputs, VarRole: comp.Vars}[as] {
		if d.Generator == nil && d.Level == nil {
			names = append(names, d.Syntax.Name.Text)
		}
	}
	for _, d := range map[Role][]*Definition{ParamRole: comp.Params, LetRole: comp.Lets}[as] {
		names = append(names, d.Syntax.Name.Text)
	}
	if as == InstanceRole {
		for _, d := range comp.Syntax.Instances {
			names = append(names, d.Name.Text)
		}
	}
	return names
}

// Find returns the index of a name that must have a certain role, or -1 after an error.
func (comp *Component) Find(diags *diag.List, as Role, name ast.Name) int {
	found, known := comp.Symbols[name.Text]
	if known && found.Role == as {
		return found.Index
	}
	var names []string
	if known || !diags.Full() {
		names = comp.Names(as)
	}
	// A variable hides the output of the same name.
	if index := slices.Index(names, name.Text); index >= 0 {
		return index
	}
	err := diags.Errorf(diag.UnknownName, name.Span, "%s has no %s %q", comp.Syntax.Name.Text, roleNames[as], name.Text).
		Suggest(name.Text, roleNames[as]+"s", names)
	if known {
		err.Note(found.span, "%s is its %s", name.Text, roleNames[found.Role])
	}
	return -1
}

// Argument is a value for a parameter of another component.
type Argument struct {
	Param int
	Value *Node
}

// TypeArguments types the params of an instance or scenario. typeValue is Scope.Typed or Scope.Plain.
func (s Scope) TypeArguments(target *Component, given []ast.Binding, typeValue func(*ast.Expr, BaseType) *Node) (all []Argument, ok bool) {
	ok = true
	for _, binding := range given {
		param := target.Find(s.Diags, ParamRole, binding.Name)
		if param < 0 {
			ok = false
			continue
		}
		standard := target.Params[param].Node
		if standard.IsBad() {
			ok = false
			continue
		}
		value := typeValue(binding.Value, standard.BaseType)
		ok = ok && !value.IsBad()
		all = append(all, Argument{param, value})
	}
	return all, ok
}
