package typed

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// This file lowers level(x) to the read of a hidden variable, which has the type of the input and follows its events.

// Level marks a variable that keeps the level of an input. Of a record or an array it becomes a variable for each scalar.
type Level struct{ Input int }

// LevelName returns the name of the variable for an input, or for one scalar of it.
func LevelName(input string) string { return "level(" + input + ")" }

func (s Scope) level(e *ast.Expr) *Node {
	if s.OverrideLevel != nil {
		return s.OverrideLevel(s, e)
	}
	if s.allows&ReadsVar == 0 || s.Of == nil {
		return s.At(s.place, s.allows&^ReadsVar).Permit(&Node{Span: e.Span, Traits: ReadsVar}, "level()")
	}
	ref, ok := s.levelOperand(e.Args[0])
	if !ok {
		return s.Bad(e.Span)
	}
	switch found, known := s.lookup(ref.Text); {
	case known && found.Role == OutputRole:
		return s.Fail(diag.New(diag.Misplaced, ref.Span, "%s is an output, and only an input has a level", ref.Text).
			Help("keep its value in a variable, which may have the same name"))
	case known && found.Role == VarRole:
		return s.Fail(diag.New(diag.Misplaced, ref.Span, "%s is a variable, and only an input has a level", ref.Text).
			Help("write %s alone; it keeps its value", ref.Text))
	}
	port, element := s.FindPort(InputRole, ref)
	if port < 0 || !s.measure(s.Of.Inputs[port], InputRole, e.Span) {
		return s.Bad(e.Span)
	}
	n := s.ReadLevel(s.Of, port, e.Span, func(kept *Decl) int {
		if s.measures { // len() reads no value, and may stand in a scenario, when the variables are settled
			return 0
		}
		return s.Of.keepLevel(kept)
	})
	if element != nil && !n.IsBad() {
		return s.Subscript(n, element, e.Span)
	}
	return n
}

// ReadLevel types the level of an input that has been measured. number gives the index of the variable that keeps it.
func (s Scope) ReadLevel(of *Component, port int, at diag.Span, number func(kept *Decl) int) *Node {
	input := of.Inputs[port]
	name := input.Syntax.Name.Text
	if input.BaseType == eventType {
		return s.Fail(diag.New(diag.TypeMismatch, at, "%s is an event, which has no level", name).
			Help("give the input a type such as bool, or set a variable in a rule with \"on: %s\"", name))
	}
	if input.IsStream() {
		return s.Fail(diag.New(diag.Misplaced, at, "%s is a stream, which has no level", name).
			Help("store its item in a variable, in the rule that takes it"))
	}
	n := Node{Op: ir.OpVar, BaseType: input.BaseType, Name: LevelName(name), Span: at, Traits: ReadsVar}
	if input.Count != nil {
		n.BaseType = s.ArrayOf(n.BaseType)
	}
	kept := &Decl{Syntax: &ast.Decl{Name: ast.Name{Text: n.Name, Span: input.Syntax.Name.Span}}, BaseType: input.BaseType, Type: input.Type, Count: input.Count, Level: &Level{port}}
	n.Index = number(kept)
	if !n.IsScalar() {
		n.Written = &Written{Decl: kept}
	}
	return s.Build(n)
}

// levelOperand reads the operand of level(): an input, or one of an array of ports.
func (s Scope) levelOperand(operand *ast.Expr) (ref ast.PortRef, ok bool) {
	name, index := splitIndex(operand)
	root := ""
	if path := PathOf(operand); path != nil && !s.IsLocal(path[0].Name) {
		root = path[0].Name
	}
	found, known := s.lookup(root)
	isInput := known && found.Role == InputRole
	if name.Form == ast.Ident && root != "" && (index == nil || !isInput || s.Of.Inputs[found.Index].Syntax.Size != nil) {
		return ast.PortRef{Name: ast.Name{Text: name.Text, Span: name.Span}, Index: index}, true
	}
	err := diag.New(diag.TypeMismatch, operand.Span, "level takes the name of an input").Help("ask for one at a time, as in level(a) + level(b)")
	if text := operand.Span.Text(); isInput && len(text) > len(root) && text[:len(root)] == root {
		err.Help("choose the part afterwards: level(%s)%s", root, text[len(root):])
	}
	s.Fail(err)
	return ref, false
}

// keepLevel returns the index of the variable for a level, and adds it at its first use.
func (comp *Component) keepLevel(kept *Decl) int {
	index, known := comp.levels[kept.Level.Input]
	if !known {
		if comp.levels == nil {
			comp.levels = map[int]int{}
		}
		index = len(comp.Vars)
		comp.levels[kept.Level.Input], comp.Vars = index, append(comp.Vars, kept)
	}
	return index
}
