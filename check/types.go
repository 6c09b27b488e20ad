package check

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// decl is a typed port or variable.
type decl struct {
	Syntax *ast.Decl
	baseType
	failed        bool
	width, lo, hi *node // of an integer type
	size          *node
	init          []*node
	stream        *stream // set for the variable behind a random()
}

// newDecl finds the base type of a declaration, which needs no expression.
func (s scope) newDecl(declared *ast.Decl) *decl {
	d, t := &decl{Syntax: declared, baseType: intType}, declared.Type
	enums := s.namespaces[s.file].enums
	switch {
	case t.Lo != nil || t.Width != nil:
	case t.Name == "event":
		d.baseType = eventType
	case t.Name == "bool":
		d.baseType = boolType
	case sizedTypeName().MatchString(t.Name):
		bits, err := typeWidth(t.Name, t.Span)
		if d.width, d.failed = s.constant(intType, num.Of(int64(bits)), t.Span), err != nil; d.failed {
			s.fail(err)
		}
	case enums[t.Name] != nil:
		d.baseType = baseType{ir.KindEnum, s.enums[enums[t.Name]]}
	default:
		d.failed = true
		s.fail(diag.New(diag.BadType, t.Span, "there is no type %q", t.Name).
			Suggest(t.Name, "types", append([]string{"event", "bool", "u8", "s16", "LO..HI"}, candidates(s.diags, enums)...)))
	}
	return d
}

func (s scope) typePort(d *decl) {
	switch {
	case d.Syntax.Pin && d.baseType == eventType:
		s.fail(diag.New(diag.BadType, d.Syntax.Type.Span, "a pin carries a level, and an event has none").Help("make it a bool"))
	case !d.Syntax.Pin && d.Syntax.Init != nil:
		s.fail(diag.New(diag.Misplaced, d.Syntax.InitSpan, "only a pin has a first value").Help(`add "pin: true", or remove "init"`))
	case d.Syntax.InitIsList:
		s.fail(diag.New(diag.WrongShape, d.Syntax.InitSpan, "a pin has one first value, not a list").Help("give one value"))
	case d.baseType != eventType:
		s.typeDecl(d)
	}
}

func (s scope) typeDecl(d *decl) {
	if d.baseType == eventType {
		d.failed = true
		s.fail(diag.New(diag.BadType, d.Syntax.Type.Span, "a variable cannot be an event").Help("use a bool"))
	}
	if d.failed {
		return
	}
	s = s.at("a type", 0)
	if d.width == nil {
		d.width = s.typed(d.Syntax.Type.Width, intType)
	}
	d.lo, d.hi = s.typed(d.Syntax.Type.Lo, intType), s.typed(d.Syntax.Type.Hi, intType)
	d.size = s.at("a size", 0).typed(d.Syntax.Size, intType)
	if d.Syntax.InitIsList && d.Syntax.Size == nil {
		s.fail(diag.New(diag.WrongShape, d.Syntax.InitSpan, "%s is no array, so its init cannot be a list", d.Syntax.Name.Text).
			Help(`add "size: %d", or give one value`, len(d.Syntax.Init)))
		return
	}
	for _, value := range d.Syntax.Init {
		d.init = append(d.init, s.at("a first value", 0).typed(value, d.baseType))
	}
}
