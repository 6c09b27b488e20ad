package typed

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
)

// Decl is a typed port or variable. The "size" of a variable is part of its Type.
type Decl struct {
	Syntax *ast.Decl
	BaseType
	Type *Type
	// Count makes it an array of ports, each of which has the Type.
	Count *Node
	Depth *Node // of the queue of a stream output; nil if absent
	// Init is the first value, or one for all elements of an array at any depth. It is nil if absent.
	Init      *Node
	Generator *generator // set for the variable behind a random()
	Level     *Level     // set for the variable behind a level(), whose Type and Count are those of the input

	open, measured bool // see measure
}

// StartsInHex reports whether a first value is written in hexadecimal. Of a list, the first one tells.
func (d *Decl) StartsInHex() bool {
	first := d.Init
	for first != nil && first.Op == OpList {
		first = first.Args[0]
	}
	return first != nil && first.Traits&WrittenInHex != 0
}

// ReadsParams reports whether the type or the first value depends on params.
func (d *Decl) ReadsParams() bool {
	t := d.Type
	for t.Element != nil {
		t = t.Element
	}
	return t.Traits&ReadsParam != 0 || d.Init != nil && d.Init.Traits&ReadsParam != 0
}

// IsSplitPort reports whether a port becomes several in the IR.
func (d *Decl) IsSplitPort() bool { return d.Count != nil || !d.IsScalar() }

// IsSplitVar reports whether a variable is more than a scalar or an array of scalars.
func (d *Decl) IsSplitVar() bool { return !d.IsScalar() && !d.isPlainArray() }

func (d *Decl) isPlainArray() bool {
	return d.IsArray() && d.ElementType().IsScalar() && d.Level == nil
}

func (d *Decl) failed() bool { return d.Type.failed }

// newDecl finds the base type of a declaration, which needs no expression.
func (s Scope) newDecl(declared *ast.Decl, as Role) *Decl {
	d := &Decl{Syntax: declared}
	if as != VarRole {
		d.Type = s.outline(declared.Type)
	} else if d.Type = s.outlineOfValue(declared.Type, "a variable"); declared.Size != nil {
		d.Type = s.arrayType(&ast.Type{Span: declared.Type.Span, Length: declared.Size}, d.Type)
	}
	d.BaseType = d.Type.BaseType
	return d
}

// measure types the expressions that give a declaration its lengths, when they are first needed. A param may need
// them early, through len(). It reports whether they have no mistake.
func (s Scope) measure(d *Decl, as Role, from diag.Span) bool {
	switch {
	case d.open:
		s.Fail(diag.New(diag.Circular, from, "the type of %s is defined in terms of itself", d.Syntax.Name.Text).
			Note(d.Syntax.Name.Span, "it is declared here").Help("give the length by a number or a param"))
		return false
	case !d.measured:
		inner := Scope{Checker: s.Checker, File: s.Of.Syntax.File, Of: s.Of}
		d.open = true
		inner.completeType(d.Type)
		if as != VarRole {
			d.Count = inner.At("a size", 0).Typed(d.Syntax.Size, IntType)
		}
		d.open, d.measured = false, true
	}
	return !d.failed() && (d.Count == nil || !d.Count.IsBad())
}

func (s Scope) typePort(d *Decl, as Role) {
	s.measure(d, as, d.Syntax.Name.Span)
	d.Depth = s.At("a depth", 0).Typed(d.Syntax.Depth, IntType)
	init := d.Syntax.Init
	switch {
	case d.failed():
	case d.Syntax.Pin && d.BaseType == eventType:
		s.Fail(diag.New(diag.BadType, d.Syntax.Type.Span, "a pin carries a level, and an event has none").Help("make it a bool"))
	case d.Syntax.Pin && !d.IsScalar():
		s.Fail(diag.New(diag.BadType, d.Syntax.Type.Span, "a pin cannot be %v", d.BaseType).
			Help(`declare a pin for each field, or an array of pins as {type: TYPE, size: N, pin: true}`))
	case init == nil:
	case as == OutputRole && !d.Syntax.Pin:
		s.Fail(diag.New(diag.Misplaced, init.Span, "an output has a first value only if it is a pin").Help(`add "pin: true", or remove "init"`))
	case d.BaseType == eventType:
		s.Fail(diag.New(diag.Misplaced, init.Span, "%s is an event, which has no first value", d.Syntax.Name.Text).Help(`make it a bool, or remove "init"`))
	case d.Count != nil:
		d.Init = s.typeInit(init, s.ArrayOf(d.BaseType))
	case init.Form == ast.List && d.IsScalar():
		s.Fail(diag.New(diag.WrongShape, init.Span, "%s has one first value, not a list", d.Syntax.Name.Text).Help("give one value"))
	default:
		d.Init = s.typeInit(init, d.BaseType)
	}
}

func (s Scope) typeVar(d *Decl) {
	switch init := d.Syntax.Init; {
	case !s.measure(d, VarRole, d.Syntax.Name.Span), init == nil:
	case init.Form == ast.List && d.IsScalar():
		s.Fail(diag.New(diag.WrongShape, init.Span, "%s is no array, so its init cannot be a list", d.Syntax.Name.Text).
			Help(`add "size: %d", or give one value`, len(init.Args)))
	default:
		d.Init = s.typeInit(init, d.BaseType)
	}
}

// typeInit types a first value, which for an array may be one for all elements.
func (s Scope) typeInit(e *ast.Expr, whole BaseType) *Node {
	s = s.At("a first value", 0)
	n := s.expr(e)
	for range whole.ArrayDepth() - n.ArrayDepth() {
		whole = whole.ElementType()
	}
	return s.Expect(n, whole)
}
