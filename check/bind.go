package check

import (
	"slices"
	"strconv"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// elaboration builds one design: it binds components to parameter values, from the top down.
type elaboration struct {
	*elaborator
	sites       *siteTable
	bound       map[*component]map[string]*ir.Component // by parameter values
	families    []*family
	familyByKey map[familyKey]*family
	origins     map[*ir.Machine]*machineBuilder
	scratch     []byte
	classic     *diag.Span // see ir.Design
}

// family is the bindings of an atomic component whose types and sizes agree.
type family struct {
	of      *component
	layout  *layout
	members []*ir.Component
}

func (c *elaborator) newElaboration() *elaboration {
	return &elaboration{
		elaborator: c, sites: newSiteTable(),
		bound: map[*component]map[string]*ir.Component{}, origins: map[*ir.Machine]*machineBuilder{},
		familyByKey: map[familyKey]*family{},
	}
}

// given is the parameter values that an instance, scenario or flag sets; the others are nil.
type given []*paramValue

func appendInt(key []byte, v num.Int) []byte {
	if small, ok := v.Int64(); ok {
		return append(strconv.AppendInt(key, small, 36), ' ')
	}
	return append(append(key, v.String()...), '!')
}

// resolve fills in the defaults.
func (c *elaborator) resolve(comp *component, values given, params []paramValue) ([]paramValue, bool) {
	k := constants{checker: c.checker, params: slices.Grow(params[:0], len(comp.params))[:len(comp.params)]}
	for _, i := range comp.paramOrder {
		if values != nil && values[i] != nil {
			k.params[i] = *values[i]
		} else {
			k.params[i] = k.paramValue(comp.params[i].node)
		}
	}
	return k.params, !k.failed
}

func (k *constants) paramValue(n *node) paramValue { return paramValue{k.value(n), k.bareNumber(n)} }

// bind returns nil after an error. It does not keep params.
func (e *elaboration) bind(comp *component, params []paramValue) *ir.Component {
	key := e.scratch[:0]
	for _, s := range params {
		if key = appendInt(key, s.value); s.bare != nil {
			key = append(key, '?')
		}
	}
	e.scratch = key
	if known, ok := e.bound[comp][string(key)]; ok {
		return known
	}
	if e.bound[comp] == nil {
		e.bound[comp] = map[string]*ir.Component{}
	}
	name := string(key)
	b := e.newBinding(comp, &constants{checker: e.checker, params: slices.Clone(params)})
	e.bound[comp][name] = b
	return b
}

func (e *elaboration) newBinding(comp *component, k *constants) *ir.Component {
	b := &ir.Component{Name: comp.Syntax.Name.Text, Description: comp.Syntax.Description, Span: comp.Syntax.Name.Span}
	for i, param := range comp.params {
		b.Params = append(b.Params, ir.Param{Name: param.Syntax.Name.Text, Kind: param.node.kind, Enum: param.node.enum, Value: k.params[i].value})
	}
	l, ok := k.layoutOf(comp, &b.Start)
	if !ok {
		return nil
	}
	if comp.Syntax.Coupled {
		b.Inputs, b.Outputs = l.inputs, l.outputs
		if !e.bindNetwork(comp, b, k.params) {
			return nil
		}
		return b
	}
	for _, st := range comp.states {
		if st.after != nil {
			k.requireUnit(st.after)
		}
	}
	if k.failed {
		return nil
	}
	fam := e.familyOf(comp, l)
	b.Inputs, b.Outputs, fam.members = fam.layout.inputs, fam.layout.outputs, append(fam.members, b)
	return b
}

func (e *elaboration) familyOf(comp *component, l *layout) *family {
	key := e.scratch[:0]
	for _, port := range slices.Concat(l.inputs, l.outputs) {
		key = appendInt(appendInt(appendInt(key, port.Type.Range.Lo), port.Type.Range.Hi), port.Init)
	}
	for i, t := range l.vars {
		key = appendInt(appendInt(appendInt(key, t.Range.Lo), t.Range.Hi), num.Of(int64(l.sizes[i])))
		if s := l.streams[i]; s != nil {
			key = appendInt(appendInt(key, s.Values.Lo), s.Values.Hi)
		}
	}
	at := familyKey{comp, string(key)}
	if e.familyByKey[at] == nil {
		e.familyByKey[at] = &family{of: comp, layout: l}
		e.families = append(e.families, e.familyByKey[at])
	}
	return e.familyByKey[at]
}

type familyKey struct {
	of     *component
	layout string
}
