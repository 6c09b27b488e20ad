package build

import (
	"cmp"
	"slices"
	"strings"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// TypeOf returns how the values of a declared type are kept. For an event it returns the zero Type.
func (b *Builder) TypeOf(t *ir.DataType) rtl.Type {
	switch {
	case t.IsArray():
		return b.TypeOf(t.Element).Array(t.Length)
	case t.IsScalar() && !t.Scalar.HasValue():
		return rtl.Type{}
	case t.IsScalar():
		return allocate.TypeOf(t.Scalar)
	}
	fields := make([]rtl.Field, len(t.Fields))
	for i, field := range t.Fields {
		fields[i] = rtl.Field{Name: field.Name, Type: b.TypeOf(field.Type)}
	}
	return b.record(t.Name, fields)
}

// record returns the design's one type with these fields and this name. Without a name, it is named after its first fields.
func (b *Builder) record(name string, fields []rtl.Field) rtl.Type {
	const mostNamed = 3
	var names []string
	for _, field := range fields[:min(len(fields), mostNamed)] {
		names = append(names, field.Name)
	}
	name = cmp.Or(name, strings.Join(names, "_"))
	at := slices.IndexFunc(b.records, func(r *rtl.Record) bool { return r.Name == name && slices.Equal(r.Fields, fields) })
	if at < 0 {
		at, b.records = len(b.records), append(b.records, &rtl.Record{Name: name, Fields: fields})
	}
	return b.records[at].Type()
}

// recordRegister declares one register for the fields of a record variable that need one, and returns its part for each
// of them. It returns nil for any other variable. An array in it would have to be ready for block RAM, and so stays apart.
func (m *machine) recordRegister(first int) map[int]*rtl.Expr {
	group, next := m.Vars[first].Group, first
	if group == nil || !group.Type.IsRecord() || m.Vars[first].Retained {
		return nil
	}
	var columns []int
	var typeOf func(t *ir.DataType) (of rtl.Type, isKept bool)
	typeOf = func(t *ir.DataType) (rtl.Type, bool) {
		if !t.IsRecord() {
			column := next
			next += len(t.Columns())
			isKept := t.IsScalar() && m.Variables[column].Storage == allocate.Register
			if isKept {
				columns = append(columns, column)
			}
			return m.Variables[column].Type, isKept
		}
		var fields []rtl.Field
		for _, field := range t.Fields {
			if of, isKept := typeOf(field.Type); isKept {
				fields = append(fields, rtl.Field{Name: field.Name, Type: of})
			}
		}
		if len(fields) == 0 {
			return rtl.Type{}, false
		}
		return m.record(t.Name, fields), true
	}
	t, isKept := typeOf(group.Type)
	if !isKept {
		return nil
	}
	parts := map[int]*rtl.Expr{}
	for i, part := range m.Module.Register(group.Name, t).Describe(m.Vars[first].Description).Scalars() {
		parts[columns[i]] = part
	}
	return parts
}

// mostListed is the length up to which an array is written as a list of its elements.
const mostListed = 3

// AssignParts returns the assignment of a value, element by element if it lists a long array. Package optimize may make a loop of those.
func AssignParts(target, value *rtl.Expr) rtl.Block {
	if value.Op != rtl.OpAggregate || value.Type.Len <= mostListed {
		return rtl.Do(target.Set(value))
	}
	var b rtl.Block
	for i, element := range value.Args {
		b.Add(target.AtInt(i).Set(element))
	}
	return b
}
