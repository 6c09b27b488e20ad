package elaborate

import (
	"slices"

	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/ir"
)

// bindForeign gives a binding its existing code, and holds that against its ports. It reads none of the code's files.
func (k *constants) bindForeign(comp *typed.Component, b *ir.Component) bool {
	before := k.Diags.Errors()
	b.Foreign = k.Foreign(comp.Foreign)
	for _, f := range b.Foreign {
		if code := f.Code; code.Language == extern.C {
			k.checkCalls(code, b)
		} else {
			k.checkCorePorts(code, b)
		}
	}
	return len(comp.Foreign) == 0 || !k.Failed && k.Diags.Errors() == before
}

// findEvent returns nil after an error.
func (k *constants) findEvent(b *ir.Component, ports []*ir.Port, kind string, name extern.Name) *ir.Port {
	if at := ir.FindEvent(ports, name.Text); at >= 0 {
		return ports[at]
	}
	k.Diags.Errorf(diag.UnknownName, name.Span, "%s has no %s %s", b.Name, kind, name.Text).Suggest(name.Text, kind+"s", eventNames(ports))
	return nil
}

func eventNames(ports []*ir.Port) (names []string) {
	for _, port := range ports {
		if port.Leads() {
			names = append(names, port.EventName())
		}
	}
	return names
}

func fieldNames(t *ir.DataType) (names []string) {
	for _, field := range t.Fields {
		names = append(names, field.Name)
	}
	return names
}

func (k *constants) checkCorePorts(code *extern.Code, b *ir.Component) {
	ports, before := slices.Concat(b.Inputs, b.Outputs), k.Diags.Errors()
	for _, joined := range code.Ports {
		if port := k.findEvent(b, ports, "port", joined.Name); port != nil {
			k.checkHandshake(joined, port, slices.Contains(b.Outputs, port))
			k.checkWires(joined, port)
		}
	}
	for _, name := range eventNames(ports) {
		if k.Diags.Errors() == before && !slices.ContainsFunc(code.Ports, func(p extern.Port) bool { return p.Name.Text == name }) {
			k.Diags.Errorf(diag.Foreign, code.Unit.Span, "no port of %s carries %s", code.Unit.Text, name).
				Help(`add %q to "ports", with "valid" and "data", or with "level"`, name)
		}
	}
}

func (k *constants) checkHandshake(joined extern.Port, port *ir.Port, isOutput bool) {
	switch name, hasReady := joined.Name, joined.Ready.Text != ""; {
	case port.Offers && !hasReady:
		k.Diags.Errorf(diag.Foreign, name.Span, "%s is a stream, and no port of the core carries its ready", name.Text).
			Help("write it like {valid: s_tvalid, ready: s_tready, data: s_tdata}")
	case !port.Offers && hasReady:
		k.Diags.Errorf(diag.Foreign, joined.Ready.Span, "%s is no stream, so it has no ready", name.Text).
			Help(`give it "stream: true", or remove "ready" and tie any such input of the core to 1`)
	case joined.HasSkid && (!port.Offers || !isOutput):
		k.Diags.Errorf(diag.Foreign, name.Span, `%s is no stream output, so it has no "skid"`, name.Text).Help("move it to the output, or remove it")
	}
}

func (k *constants) checkWires(joined extern.Port, port *ir.Port) {
	name, t := joined.Name, port.EventType()
	fields, hasValue := fieldNames(t), port.Type.HasValue()
	switch {
	case !hasValue && len(joined.Data) > 0:
		k.Diags.Errorf(diag.Foreign, name.Span, "%s is an event, and has no value", name.Text).Help(`give it "valid" alone`)
	case !hasValue:
	case len(joined.Data) == 0:
		k.Diags.Errorf(diag.Foreign, name.Span, "no port of the core carries the value of %s", name.Text).Help(`name one, with "data"`)
	case joined.Data[0].Field.Text != "":
		var given []string
		for _, wire := range joined.Data {
			given = append(given, wire.Field.Text)
		}
		if slices.Sort(given); !slices.Equal(given, slices.Sorted(slices.Values(fields))) {
			k.Diags.Errorf(diag.Foreign, name.Span, "these are not the fields of %s, which is %v", name.Text, t).
				Help("name a port for each field of a record, or one port for the whole value")
		}
	}
}

// coreAround returns the innermost node, from one up, for which an HDL has an existing core. It is -1 if there is none.
func coreAround(flat *ir.Flat, node int32) int32 {
	for ; !flat.Nodes[node].Of.HasCore(); node = flat.Nodes[node].Parent {
		if node == 0 {
			return -1
		}
	}
	return node
}

// refuseDelayAtCore tests a delay in a node, on a stream from a sender. The delay becomes a part of that sender, so no
// border of a core may lie between the two.
func (c *creditor) refuseDelayAtCore(sender, node int32, at diag.Span) {
	from, here := coreAround(c.flat, sender), coreAround(c.flat, node)
	if from != here {
		c.Diags.Errorf(diag.Foreign, at, "a stream cannot be delayed across the ports of %s, which an existing core implements", c.flat.Nodes[max(from, here)].Of.Name).
			Help("the sender of a delayed stream counts its items in flight; put an instance such as std/stream_fifo in front of the delay")
	}
}

func (k *constants) checkCalls(code *extern.Code, b *ir.Component) {
	answered, before := map[string]bool{}, k.Diags.Errors()
	for _, call := range code.Calls {
		if input := k.findEvent(b, b.Inputs, "input", call.Input); input != nil {
			k.checkCallArgs(call, input)
		}
		if call.Result.Text == "" {
			continue
		}
		if k.findEvent(b, b.Outputs, "output", call.Result) != nil && answered[call.Result.Text] {
			k.Diags.Errorf(diag.Foreign, call.Result.Span, "%s is the result of two calls", call.Result.Text).Help("give each call an output of its own")
		}
		answered[call.Result.Text] = true
	}
	for _, name := range eventNames(b.Outputs) {
		if k.Diags.Errors() == before && !answered[name] {
			k.Diags.Errorf(diag.Foreign, code.Span, "no call gives the output %s", name).Help(`add "result: %s" to a call`, name)
		}
	}
}

func (k *constants) checkCallArgs(call extern.Call, input *ir.Port) {
	names := fieldNames(input.EventType())
	if input.Type.HasValue() {
		names = append(names, input.EventName())
	}
	for _, arg := range call.Args {
		if !arg.IsNumber() && !slices.Contains(names, arg.Root()) {
			k.Diags.Errorf(diag.UnknownName, arg.Span, "an event of %s has no value %s", call.Input.Text, arg.Root()).Suggest(arg.Root(), "values", names)
		}
	}
}
