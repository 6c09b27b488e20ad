package elaborate

import (
	"syndevs/check/internal/expand"
	"syndevs/check/internal/ranges"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// layout is the evaluated declarations of a component.
type layout struct {
	*ranges.Layout
	// declared says where the ports and variables of each declaration are. It is nil unless it was asked for.
	declared *expand.Declarations
}

// layoutOf evaluates the declarations, and the first values of the variables.
func (k *constants) layoutOf(comp *typed.Component, start *ir.Start, detailed bool) (l layout, ok bool) {
	b := &layoutBuilder{constants: k, ok: true, detailed: detailed}
	var declared expand.Declarations
	l.Layout = &ranges.Layout{}
	l.Inputs, declared.Inputs = b.ports(comp.Inputs)
	hasInputs := b.ok
	l.Outputs, declared.Outputs = b.ports(comp.Outputs)
	b.split = 0
	for _, d := range comp.Vars {
		place := expand.Declared{First: len(l.Vars)}
		if d.Level == nil {
			place.Type = b.addVar(l.Layout, start, d)
		} else if hasInputs {
			place.Type, place.Count = b.addLevel(l.Layout, start, d.Level.Input, declared.Inputs)
		}
		declared.Vars = b.done(declared.Vars, place)
	}
	if detailed {
		l.declared = new(declared)
	}
	return l, b.ok
}

type layoutBuilder struct {
	*constants
	detailed, ok bool
	split        int // the ports, or the variables, that records and arrays have become
}

// done ends a declaration. Each reports its own error.
func (b *layoutBuilder) done(all []expand.Declared, d expand.Declared) []expand.Declared {
	if b.ok, b.Failed = b.ok && !b.Failed, false; !b.detailed {
		return nil
	}
	return append(all, d)
}

// scalar evaluates a declaration without parts. It makes no DataType unless that is wanted, for most have none.
func (b *layoutBuilder) scalar(d *typed.Decl) (t ir.Type, first num.Int, whole *ir.DataType) {
	t = b.ScalarType(d.Type)
	if first = t.Range.NearestZero(); d.Init != nil {
		if first = b.Int(d.Init); !t.Range.Has(first) {
			b.Fail(expand.InitOutside(d.Syntax.Name.Text, first, t, d.Init.Span))
		}
	}
	if b.detailed {
		whole = ir.ScalarOf(t)
	}
	return t, first, whole
}

// hasRoom counts what a declaration is split into, and reports whether that is within the limit.
func (b *layoutBuilder) hasRoom(d *typed.Decl, parts int, what, fix string) bool {
	before := b.split
	if b.split += parts; b.split <= limit.SplitScalars {
		return true
	}
	if b.Failed = before > limit.SplitScalars; !b.Failed {
		b.Fail(diag.New(diag.Limit, d.Syntax.Name.Span, "with %s, the component has more %s than the limit of %d", d.Syntax.Name.Text, what, limit.SplitScalars).Help("%s", fix))
	}
	return false
}

func (b *layoutBuilder) ports(written []*typed.Decl) (all []*ir.Port, declared []expand.Declared) {
	all = make([]*ir.Port, 0, len(written))
	for _, d := range written {
		port := ir.Port{Name: d.Syntax.Name.Text, Description: d.Syntax.Description, Span: d.Syntax.Name.Span, Pin: d.Syntax.Pin, Offers: d.Syntax.Stream}
		place := expand.Declared{First: len(all)}
		if d.IsSplitPort() {
			place.Type, place.Count = b.DataType(d.Type), b.PortCount(d)
			all = append(all, b.splitPort(d, port, place)...)
		} else {
			port.Type, port.Init, place.Type = b.scalar(d)
			all = append(all, new(port))
		}
		declared = b.done(declared, place)
	}
	return all, declared
}

func (b *layoutBuilder) splitPort(d *typed.Decl, like ir.Port, place expand.Declared) []*ir.Port {
	if b.Failed || !b.hasRoom(d, max(place.Count, 1)*place.Type.Count(), "scalars in its ports", "send a long array as several events") {
		return nil
	}
	ports := (&ir.PortGroup{Name: like.Name, Type: place.Type, Size: place.Count}).Ports(like)
	for _, port := range ports {
		port.Init = port.Type.Range.NearestZero()
	}
	if d.Init == nil {
		return ports
	}
	whole := place.Type
	if place.Count > 0 {
		whole = ir.ArrayOf(whole, place.Count)
	}
	if columns := b.FirstValues(d, whole); columns != nil {
		for i, scalar := range whole.Scalars() {
			values := columns[scalar.Column]
			ports[i].Init = values[min(scalar.Element, len(values)-1)]
		}
	}
	return ports
}

// addLevel adds a variable for each scalar of an input, and returns the type and size of that.
func (b *layoutBuilder) addLevel(l *ranges.Layout, start *ir.Start, input int, inputs []expand.Declared) (t *ir.DataType, count int) {
	first, scalars := input, 1
	if b.detailed {
		place := inputs[input]
		first, scalars, t, count = place.First, place.Scalars(), place.Type, place.Count
	}
	for i, port := range l.Inputs[first:][:scalars] {
		l.Levels = append(l.Levels, ir.Level{Input: first + i, Var: len(l.Vars)})
		b.add(l, start, ir.Var{Type: port.Type}, []num.Int{port.Init})
	}
	return t, count
}

// add adds a variable of the IR, with its first values.
func (b *layoutBuilder) add(l *ranges.Layout, start *ir.Start, v ir.Var, first []num.Int) {
	l.Vars, l.Sizes, l.Generators = append(l.Vars, v.Type), append(l.Sizes, v.Size), append(l.Generators, v.Generator)
	if start.Values = append(start.Values, first); b.detailed {
		l.Parts = append(l.Parts, v.VarPart)
	}
}

// addVar adds the columns of a variable, and returns its type.
func (b *layoutBuilder) addVar(l *ranges.Layout, start *ir.Start, d *typed.Decl) *ir.DataType {
	if d.IsScalar() {
		t, first, whole := b.scalar(d)
		b.add(l, start, ir.Var{Type: t, Generator: b.generatorOf(d)}, []num.Int{first})
		return whole
	}
	t := b.DataType(d.Type)
	if t == nil || b.split > limit.SplitScalars {
		b.Failed = true
		return nil
	}
	var group *ir.VarGroup
	columns := t.Columns()
	if d.IsSplitVar() {
		group = &ir.VarGroup{Name: d.Syntax.Name.Text, Type: t}
		if !b.hasRoom(d, len(columns), "fields in its variables", "make an array of those that are alike") {
			return nil
		}
	}
	for i, first := range b.FirstValues(d, t) {
		b.add(l, start, ir.Var{Type: columns[i].Type, Size: columns[i].Size, VarPart: ir.VarPart{Group: group, Column: i}}, first)
	}
	return t
}

// A draw takes so many bits more than its range has, up to a range of narrowBits. The rest take the whole state.
const (
	spareBits  = 16
	narrowBits = 24
)

// generatorOf evaluates the bounds of a variable that is a generator, and returns nil for any other.
func (k *constants) generatorOf(d *typed.Decl) *ir.Generator {
	if d.Generator == nil {
		return nil
	}
	s := &ir.Generator{Span: d.Syntax.Name.Span, Values: interval.Range{Lo: k.Int(d.Generator.Lo), Hi: k.Int(d.Generator.Hi)}}
	switch {
	case k.Failed:
	case s.Values.IsEmpty():
		k.Fail(diag.New(diag.BadConstant, d.Syntax.Name.Span, "no value lies in %v..%v", s.Values.Lo, s.Values.Hi).Help("write the lower bound first"))
	case s.Values.Bits() > ir.MaxBits:
		k.Fail(diag.New(diag.TooWide, d.Syntax.Name.Span, "the range %v needs more than %d bits", s.Values, ir.MaxBits).Help("narrow it"))
	}
	most := s.Values.Hi.Sub(s.Values.Lo)
	switch s.Bits = most.BitLen(); {
	case most.Plus(1).BitLen() > s.Bits: // a power of two needs no scaling
	case s.Bits <= narrowBits:
		s.Bits += spareBits
	default:
		s.Bits = ir.GeneratorBits
	}
	return s
}
