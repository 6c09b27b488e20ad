package foreign

import (
	"maps"
	"slices"
	"strconv"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// Value is an argument or the result of a call in C.
type Value struct {
	Name string
	Type *ir.DataType // nil for an integer that the model writes out, which Name then is

	// CheckCall sets these. Struct is the user's type for a record. IsPointer means that the function gets its
	// address, which for a result is the last argument.
	Struct    string
	IsPointer bool
}

// CheckCall holds a call against the declaration of its function in the header, which is the first of some files.
// result is nil if nothing is wanted back.
func CheckCall(files []*Source, call extern.Call, args []*Value, result *Value) error {
	name, header := call.Function, files[0]
	if header.IsCompiled {
		return diag.New(diag.Foreign, header.at, "%s is not a header", header.Name).Help(`name the ".h" file here, and the ".c" under "files"`)
	}
	h := readHeaders(header.withIncludes())
	if !h.words[name.Text] && !h.mayHaveMore {
		d := diag.New(diag.Foreign, name.Span, "%s declares no function %s", header.Name, name.Text)
		suggest(d, name.Text, "functions", slices.Sorted(maps.Keys(h.functions)), "name the header that does")
		return d
	}
	p := h.prototypeOf(name.Text)
	if result != nil && (result.Type.IsArray() || result.Type.IsRecord() && p != nil && len(p.params) == len(args)+1) {
		result.IsPointer = true
		args, result = append(slices.Clip(args), result), nil
	}
	if p == nil {
		p = &prototype{isVariadic: true}
	}
	if len(args) < len(p.params) || len(args) > len(p.params) && !p.isVariadic {
		return diag.New(diag.Foreign, name.Span, "%s takes %s, and would get %d", name.Text, diag.Count(len(p.params), "argument"), len(args)).
			Help(`list what it gets, as in "args: [x, p.y, 8]"; an array result is its last argument`)
	}
	params := slices.Concat(p.params, make([]tokens, len(args)-len(p.params)))
	for i, arg := range args {
		if err := h.checkArgument(name, i, arg, params[i]); err != nil {
			return err
		}
	}
	if result == nil {
		return nil
	}
	return h.checkResult(name, result, p.result)
}

// checkArgument and checkResult take an empty declaration for one that is not known.
func (h *headers) checkArgument(function extern.Name, index int, arg *Value, declaration tokens) error {
	t, what := h.typeOf(declaration), arg.Name
	if arg.Type != nil {
		what += ", which is " + arg.Type.String()
	}
	switch {
	case arg.Type != nil && arg.Type.IsArray() && !arg.Type.Element.IsScalar():
		return diag.New(diag.Foreign, function.Span, "%s cannot take %s", function.Text, what).
			Help("a C function takes scalars, arrays of scalars, and records; make the array a field of a record")
	case arg.Type != nil && arg.Type.IsRecord():
		return arg.findStruct(function, t, t.pointers == 1 || t.pointers == 0 && !arg.IsPointer)
	case !t.holds(arg):
		return diag.New(diag.Foreign, function.Span, "argument %d of %s is %q, and cannot take %s", index+1, function.Text, declaration, what).
			Help(`give the model the type that the C has, or order the arguments with "args"`)
	}
	return nil
}

func (h *headers) checkResult(function extern.Name, result *Value, declaration tokens) error {
	switch t := h.resultOf(declaration); {
	case result.Type.IsRecord():
		return result.findStruct(function, t, t.pointers == 0)
	case t.pointers > 0 || t.words.String() == "void" || !t.holds(result):
		return diag.New(diag.Foreign, function.Span, "%s returns %q, which cannot give every value of %v", function.Text, declaration, result.Type).
			Help("give %s the type that the C returns", result.Name)
	}
	return nil
}

// findStruct takes the type of a record from the declaration.
func (v *Value) findStruct(function extern.Name, t cType, isPassable bool) error {
	if len(t.words) == 0 || !t.isUnknown() || !isPassable {
		return diag.New(diag.Foreign, function.Span, "%s is a record, and the declaration of %s shows no struct for it", v.Name, function.Text).
			Help(`pass its fields, as in "args: [p.x, p.y]"; or declare the function without macros, with a struct or a pointer to one`)
	}
	v.Struct, v.IsPointer = t.words.String(), t.pointers == 1
	return nil
}

// holds reports whether a type may hold each value. The elements of an array must lie in memory as the model's do.
func (t cType) holds(v *Value) bool {
	values, known := t.values()
	switch {
	case !known:
		return true
	case v.Type == nil:
		n, err := strconv.ParseInt(v.Name, 0, 64)
		return err != nil || t.pointers > 0 && n == 0 || t.pointers == 0 && (values.Has(num.Of(n)) || n == -1)
	case v.Type.IsArray():
		element := v.Type.Element.Scalar.Range
		hasSameSize := t.words.has("int", "long") || values.Bits() <= max(8, 2*element.Bits()-1)
		return t.pointers == 1 && values.Has(element.Lo) && values.Has(element.Hi) && hasSameSize
	}
	return t.pointers == 0 && values.Has(v.Type.Scalar.Range.Lo) && values.Has(v.Type.Scalar.Range.Hi)
}
