package elaborate

import (
	"slices"

	"syndevs/check/internal/expand"
	"syndevs/check/internal/lower"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// elaboration builds one design: it binds components to parameter values, from the top down.
type elaboration struct {
	*elaborator
	sites       *lower.SiteTable
	bound       map[*typed.Component]map[string]*ir.Component // by parameter values
	families    []*family
	familyByKey map[familyKey]*family
	origins     map[*ir.Machine]*lower.MachineBuilder
	expansions  map[*typed.Component]*expansion
	// declared has the bindings whose ports are not one for each declaration.
	declared map[*ir.Component]*expand.Declarations
	scratch  []byte
	classic  *diag.Span // see ir.Design
}

// family is the bindings of an atomic component whose types and sizes agree, and the params that shape it.
type family struct {
	written *typed.Component
	of      *typed.Component // in scalars
	layout  layout
	members []*ir.Component
	// unentered has the first values of a statechart as they are declared, once its Start has those after the initial entries.
	unentered map[*ir.Component]*ir.Start
}

// expansion says what a component needs of package expand.
type expansion struct {
	splitsPorts bool
	expands     bool   // its machine
	shaping     []bool // the params that have been found to shape its machine
}

func (e *elaboration) expansionOf(comp *typed.Component) *expansion {
	if e.expansions[comp] == nil {
		e.expansions[comp] = &expansion{comp.HasSplitPorts(), !comp.Syntax.Coupled && !comp.IsScalarMachine(), make([]bool, len(comp.Params))}
	}
	return e.expansions[comp]
}

func (c *elaborator) newElaboration() *elaboration {
	return &elaboration{
		elaborator: c, sites: lower.NewSiteTable(),
		bound: map[*typed.Component]map[string]*ir.Component{}, origins: map[*ir.Machine]*lower.MachineBuilder{},
		familyByKey: map[familyKey]*family{}, expansions: map[*typed.Component]*expansion{}, declared: map[*ir.Component]*expand.Declarations{},
	}
}

// bind returns nil after an error. It does not keep params.
func (e *elaboration) bind(comp *typed.Component, params []expand.Param) *ir.Component {
	key := e.scratch[:0]
	for _, s := range params {
		if key = e.cache.AppendKey(key, s.Value); s.Bare != nil {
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
	b := e.newBinding(comp, e.constants(slices.Clone(params)))
	e.bound[comp][name] = b
	return b
}

func (e *elaboration) newBinding(comp *typed.Component, k *constants) *ir.Component {
	b := &ir.Component{Name: comp.Syntax.Name.Text, Description: comp.Syntax.Description, Span: comp.Syntax.Name.Span}
	e.setParams(b, comp, k.Params)
	s := e.expansionOf(comp)
	l, ok := k.layoutOf(comp, &b.Start, s.splitsPorts || s.expands)
	if !ok {
		return nil
	}
	if s.splitsPorts {
		e.declared[b] = l.declared
	}
	if comp.Syntax.Coupled {
		b.Inputs, b.Outputs = l.Inputs, l.Outputs
		if !k.bindForeign(comp, b) || !e.bindNetwork(comp, b, k.Params) {
			return nil
		}
		return b
	}
	for _, st := range comp.States {
		if st.After != nil {
			k.requireUnit(st.After)
		}
	}
	if k.Failed {
		return nil
	}
	fam := e.familyOf(comp, l, k)
	if fam == nil {
		return nil
	}
	if s.splitsPorts {
		e.declared[b] = fam.layout.declared
	}
	b.Inputs, b.Outputs, fam.members = fam.layout.Inputs, fam.layout.Outputs, append(fam.members, b)
	if !k.bindForeign(comp, b) {
		return nil
	}
	return b
}

// familyOf returns nil after an error.
func (e *elaboration) familyOf(comp *typed.Component, l layout, k *constants) *family {
	if known := e.familyByKey[e.familyKey(comp, l, k.Params)]; known != nil {
		return known
	}
	fam := &family{written: comp, of: comp, layout: l}
	if s := e.expansions[comp]; s.expands {
		l.Expanded = true
		if fam.of = k.Machine(comp, l.declared, l.Inputs, s.shaping); fam.of == nil {
			return nil
		}
	}
	// The expansion may have found more params that shape it.
	e.familyByKey[e.familyKey(comp, l, k.Params)], e.families = fam, append(e.families, fam)
	return fam
}

func (e *elaboration) familyKey(comp *typed.Component, l layout, params []expand.Param) familyKey {
	key := e.scratch[:0]
	add := func(numbers ...num.Int) {
		for _, n := range numbers {
			key = expand.AppendInt(key, n)
		}
	}
	for _, port := range slices.Concat(l.Inputs, l.Outputs) {
		add(port.Type.Range.Lo, port.Type.Range.Hi, port.Init)
	}
	for i, t := range l.Vars {
		add(t.Range.Lo, t.Range.Hi, num.Of(int64(l.Sizes[i])))
		if s := l.Generators[i]; s != nil {
			add(s.Values.Lo, s.Values.Hi)
		}
	}
	if l.declared != nil {
		for _, d := range slices.Concat(l.declared.Inputs, l.declared.Outputs, l.declared.Vars) {
			key = appendLengths(expand.AppendInt(append(key, ';'), num.Of(int64(d.Count))), d.Type)
		}
	}
	for i, shapes := range e.expansions[comp].shaping {
		if key = append(key, ','); shapes {
			key = e.cache.AppendKey(key, params[i].Value)
		}
	}
	e.scratch = key
	return familyKey{comp, string(key)}
}

func appendLengths(key []byte, t *ir.DataType) []byte {
	if t.IsArray() {
		return appendLengths(expand.AppendInt(key, num.Of(int64(t.Length))), t.Element)
	}
	for _, field := range t.Fields {
		key = appendLengths(key, field.Type)
	}
	return key
}

type familyKey struct {
	of     *typed.Component
	layout string
}
