package cgen

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/foreign"
	"syndevs/internal/ir"
)

// passable is a value that the user's C can be given, or that it gives.
type passable struct {
	name string // in the model
	object
}

// callExisting writes a call of the user's function. It passes what the call names of some values, or else the defaults.
// result is nil if nothing is wanted back, and a scalar there is for the caller to fill from the text that is returned.
func (f *function) callExisting(code *extern.Code, call extern.Call, values, defaults []passable, result *passable) string {
	chosen := defaults
	if call.Args != nil {
		chosen = nil
	}
	for _, name := range call.Args {
		chosen = append(chosen, f.g.namedArg(name, values))
	}
	args := make([]*foreign.Value, len(chosen))
	for i, arg := range chosen {
		args[i] = &foreign.Value{Name: arg.name, Type: arg.of}
	}
	var returned *foreign.Value
	if result != nil {
		returned = &foreign.Value{Name: result.name, Type: result.of}
	}
	f.g.admit(code, call, args, returned)

	var texts []string
	for i, arg := range chosen {
		texts = append(texts, f.passToUser(arg.object, args[i]))
	}
	text := func(more ...string) string {
		return call.Function.Text + "(" + strings.Join(append(texts, more...), ", ") + ")"
	}
	switch {
	case result == nil:
		f.Line("(void)" + text() + ";")
	case result.of.IsScalar():
		return text()
	case result.of.IsArray():
		f.Line("(void)" + text(result.text) + ";")
	default:
		theirs := f.locals.claim(f.g.prefix + "_returned")
		if returned.IsPointer {
			f.Linef("%s %s = {0};\n(void)%s;", returned.Struct, theirs, text("&"+theirs))
		} else {
			f.Linef("const %s %s = %s;", returned.Struct, theirs, text())
		}
		f.eachMember(result.object, theirs, func(own object, member string) {
			f.Linef("%s = (%s)%s;", own.text, portType(own.of.Scalar).name, member)
		})
	}
	return ""
}

// namedArg returns an entry of "args": an integer, a value, or a field of one at any depth.
func (g *generator) namedArg(name extern.Name, values []passable) passable {
	path := strings.Split(name.Text, ".")
	at := slices.IndexFunc(values, func(v passable) bool { return v.name == path[0] })
	if at < 0 {
		return passable{name.Text, object{text: name.Text}}
	}
	found := values[at].object
	for _, field := range path[1:] {
		var names []string
		for _, f := range found.of.Fields {
			names = append(names, f.Name)
		}
		index := slices.Index(names, field)
		if index < 0 {
			err := diag.New(diag.UnknownName, name.Span, "%v has no field %s", found.of, field).Suggest(field, "fields", names)
			g.existing.err = cmp.Or(g.existing.err, error(err))
			break
		}
		found = g.field(found, index)
	}
	return passable{name.Text, found}
}

// passToUser returns an argument. A record is first copied into the user's struct, whose layout may be any.
func (f *function) passToUser(own object, as *foreign.Value) string {
	if as.Struct == "" {
		return own.text
	}
	theirs := f.locals.claim(f.g.prefix + "_passed")
	f.Linef("%s %s = {0};", as.Struct, theirs)
	f.eachMember(own, theirs, func(own object, member string) { f.Linef("%s = %s;", member, own.text) })
	if as.IsPointer {
		return "&" + theirs
	}
	return theirs
}

// eachMember writes loops over the scalars of an object, each with its namesake in a struct of the user's.
func (f *function) eachMember(own object, theirs string, body func(own object, member string)) {
	switch t := own.of; {
	case t.IsScalar():
		body(own, theirs)
	case t.IsArray():
		demand := f.locals.claim(fmt.Sprintf("member_must_have_%d_elements", t.Length)) // which the compiler's error shows
		f.Linef("typedef char %s[sizeof %s / sizeof *%[2]s == %d ? 1 : -1];\n(void)sizeof(%[1]s);", demand, theirs, t.Length)
		f.eachElement(t, func(n string) { f.eachMember(own.element(n), theirs+"["+n+"]", body) })
	default:
		for i, field := range t.Fields {
			f.eachMember(f.g.field(own, i), theirs+"."+field.Name, body)
		}
	}
}

// fieldsOf returns those of a record.
func (g *generator) fieldsOf(record object, t *ir.DataType) (fields []passable) {
	for i, field := range t.Fields {
		fields = append(fields, passable{field.Name, g.field(record, i)})
	}
	return fields
}
