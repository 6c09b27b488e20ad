package check

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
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

// typeOf evaluates the type of a declaration.
func (k *constants) typeOf(d *decl) ir.Type {
	t := ir.Type{Kind: d.kind, Enum: d.enum, Range: interval.False}
	switch {
	case d.kind == ir.KindBool:
		t.Range = interval.Bool
	case d.kind == ir.KindEnum:
		t.Range = interval.Between(0, int64(len(d.enum.Members)-1))
	case d.width != nil:
		t.Range, t.Wraps = interval.OfWidth(int(k.within(d.width, "a width", 1, ir.MaxBits, diag.BadType)), d.Syntax.Type.Name[0] == 's'), true
	case d.lo != nil:
		r := interval.Range{Lo: k.value(d.lo), Hi: k.value(d.hi)}
		switch {
		case k.failed:
		case r.IsEmpty():
			k.fail(diag.New(diag.BadType, d.Syntax.Type.Span, "the range %v..%v is empty", r.Lo, r.Hi).Help("write the lower bound first"))
		case r.Bits() > ir.MaxBits:
			k.fail(diag.New(diag.BadType, d.Syntax.Type.Span, "the range %v needs %d bits, and the most is %d", r, r.Bits(), ir.MaxBits).
				Help("narrow it, or split the value in two"))
		default:
			t.Range = r
		}
	}
	return t
}

// sizeOf returns the size of an array, and 0 for anything else.
func (k *constants) sizeOf(d *decl) int {
	if d.size == nil {
		return 0
	}
	size := int(k.within(d.size, "the size of an array", 1, limit.ArraySize, diag.Limit))
	if d.Syntax.InitIsList && len(d.init) != size && !k.failed {
		k.fail(diag.New(diag.BadConstant, d.Syntax.InitSpan, "%s has %s, but its init has %s", d.Syntax.Name.Text, diag.Count(size, "element"), diag.Count(len(d.init), "value")).
			Help("list a value for each element, or give one value for all"))
	}
	return size
}

// initOf returns the first values of a declaration: one, or one for each element.
func (k *constants) initOf(d *decl, t ir.Type) []num.Int {
	if len(d.init) == 0 {
		return []num.Int{t.Range.NearestZero()}
	}
	values := make([]num.Int, len(d.init))
	for i, n := range d.init {
		if values[i] = k.value(n); !k.failed && !t.Range.Has(values[i]) {
			k.fail(diag.New(diag.BadConstant, n.span, "the init of %s is %v, outside its type %v", d.Syntax.Name.Text, values[i], t).
				Help("give a value in %v, or widen the type", t.Range))
		}
	}
	return values
}
