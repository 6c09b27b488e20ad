package cgen

import (
	"cmp"
	"slices"

	"syndevs/internal/backend"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// A component with existing C keeps its machine, which says when its outputs have events. Each input event also calls
// the user's function, before any rule sees the event, and so does each item of a stream as a rule takes it. An output
// carries the latest result in place of the model's value.

// callout is the user's functions that a class calls.
type callout struct {
	function string // that makes the calls for events, if there are any
	// takers has the function that makes the call for an item, by the input that leads.
	takers map[int]string
	// results has the member of the struct that keeps the latest for an output.
	results map[*port]*ir.Expr
	callers map[*port]extern.Name
}

// writeCallout comes before the rules, which send the results.
func (m *machine) writeCallout() {
	code := m.of.ForeignIn(extern.C)
	if code == nil {
		return
	}
	if err := m.refuseCallout(code); err != nil {
		m.g.existing.err = cmp.Or(m.g.existing.err, err)
		return
	}
	m.callout = callout{takers: map[int]string{}, results: map[*port]*ir.Expr{}, callers: map[*port]extern.Name{}}
	forEvents := m.newPrinter()
	for _, call := range code.Calls {
		input := ir.FindEvent(m.of.Inputs, call.Input.Text)
		if m.of.Inputs[input].Offers {
			p := m.newPrinter()
			m.callout.takers[input] = m.claim("call_" + call.Function.Text)
			m.writeCall(p, code.Code, call, input)
			p.addTo(m.code, m.head("void", m.callout.takers[input]), "Hands an item to the existing C.")
			continue
		}
		if m.callout.function == "" {
			m.callout.function = m.claim("call_driver")
		}
		forEvents.when(m.leaf(&ir.Expr{Op: ir.OpPresent, Index: input}), func() { m.writeCall(forEvents, code.Code, call, input) })
	}
	if m.callout.function != "" {
		forEvents.addTo(m.code, m.head("void", m.callout.function), "Hands the events of this microstep to the existing C.")
	}
}

func (m *machine) refuseCallout(code *ir.Foreign) error {
	for _, call := range code.Calls {
		if call.Result.Text == "" {
			continue
		}
		output := m.outputs.of[ir.FindEvent(m.of.Outputs, call.Result.Text)]
		if output.Group != nil || output.Type.Kind != ir.KindBool && !output.Type.Wraps {
			return diag.New(diag.Foreign, call.Result.Span, "%s is %s, which cannot take every result of %s", output.name, output.typeText(), call.Function.Text).
				Help("make it one port of a type that wraps, such as u12 or s16, or a bool")
		}
	}
	return nil
}

func (m *machine) writeCall(p *printer, code *extern.Code, call extern.Call, input int) {
	var values, defaults []passable
	if from := m.inputs.of[input]; from.carries != nil {
		event := passable{call.Input.Text, p.object(m.inputAt(m.valueOf(from), input))}
		defaults = m.g.fieldsOf(event.object, from.carries)
		if values = append(slices.Clip(defaults), event); !from.carries.IsRecord() {
			defaults = values
		}
	}
	if call.Result.Text == "" {
		p.callExisting(code, call, values, defaults, nil)
		return
	}
	to := m.outputs.of[ir.FindEvent(m.of.Outputs, call.Result.Text)]
	text := p.callExisting(code, call, values, defaults, &passable{to.name, object{of: to.carries}})
	var kept *ir.Expr
	m.callout.results[to], m.callout.callers[to] = m.member(&kept, "result_"+to.name, to.carries), call.Function
	t, target := portType(to.Type), p.object(kept).text
	p.Linef("%s = (%s)%s;", target, t.name, text)
	if bits := to.Type.Bits(); to.Type.Kind == ir.KindInt && bits < t.bits {
		// The low bits, and then their sign, without a shift of a signed value.
		low := p.g.sprintf("((uint64_t)%s & UINT64_C(%#x))", target, uint64(1)<<bits-1)
		if sign := uint64(1) << (bits - 1); to.Type.Range.Signed() {
			low = p.g.sprintf("((int64_t)(%s ^ UINT64_C(%#x)) - INT64_C(%#[2]x))", low, sign)
		}
		p.Linef("%s = (%s)%s;", target, t.name, low)
	}
}

// callOut starts the second half of a microstep.
func (m *machine) callOut(f *function) {
	switch call := m.call(m.callout.function, "i") + ";"; {
	case m.callout.function == "":
	case m.reactsAtOnce:
		f.Line(call)
	default:
		f.Block(m.g.prefixed("if (why & top_has_input) {"), "}", func() { f.Line(call) })
	}
}

// callOnTake comes before an offer ends. A rule may name one element of an array twice.
func (m *machine) callOnTake(f *function, input int, isOffered string) {
	if taker := m.callout.takers[input]; taker != "" {
		f.Block("if ("+isOffered+") {", "}", func() { f.Line(m.call(taker, "i") + ";") })
	}
}

// sentValue returns what an output carries, which is the model's value unless the user's C gives it.
func (m *machine) sentValue(p *printer, to *port, value *ir.Expr) *ir.Expr {
	result := m.callout.results[to]
	if result != nil && m.g.options.Compared != nil {
		wanted := p.declare("wanted", portType(to.Type), p.value(value))
		p.Line(m.g.calledBy(m) + ";")
		compared := backend.Comparison{Function: m.callout.callers[to], Result: to.Type, Port: to.name}
		m.g.reportIfDifferent(p.function, compared, true, "0", wanted.text, p.object(result).text, func() {})
	}
	return cmp.Or(result, value)
}

// leafNumber returns the place of the instance i among the leaves of the design.
func (m *machine) leafNumber() string {
	if m.leafNumbers == "" {
		m.leafNumbers = m.column("leaf", ir.KindInt, nil, func(i int) num.Int { return num.Of(int64(m.leaves[i])) }).text
	}
	return m.leafNumbers
}

// refuseCoupledDrivers finds existing C on a network, which has no rules to say when it answers.
func (g *generator) refuseCoupledDrivers() {
	isCoupledDriver := func(n ir.Node) bool { return n.Of.Machine == nil && n.Of.ForeignIn(extern.C) != nil }
	if at := slices.IndexFunc(g.design.Flat.Nodes, isCoupledDriver); at >= 0 {
		c := g.design.Flat.Nodes[at].Of
		g.existing.err = diag.New(diag.Foreign, c.ForeignIn(extern.C).Span, "%s is a network, and only a state machine can call C", c.Name).
			Help(`move "c" to the instance's component that stands for the driver`)
	}
}
