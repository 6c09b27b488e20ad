package elaborate

import (
	"slices"
	"strings"

	"syndevs/check/internal/expand"
	"syndevs/check/internal/rewrite"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
	"syndevs/internal/ir/wirename"
)

// wireTop gives the ports of the top their ir.Wiring, and reports whether that has no mistake.
func (e *elaboration) wireTop(top *typed.Component, root *ir.Component) bool {
	before := e.Diags.Errors()
	written := map[string]*ast.Decl{}
	for _, d := range slices.Concat(top.Inputs, top.Outputs) {
		written[d.Syntax.Name.Text] = d.Syntax
	}
	for _, port := range slices.Concat(root.Inputs, root.Outputs) {
		d := written[port.DeclaredName()]
		if d == nil || d.Wiring == nil || port.Hidden || !port.Leads() {
			continue
		}
		// Each of an array of ports gets its index after a name.
		index := strings.NewReplacer("[", "_", "]", "").Replace(port.EventName()[len(d.Name.Text):])
		exact := func(name ast.Name) ir.ExactName { return ir.ExactName{Text: name.Text + index, Span: name.Span} }
		port.Wiring = &ir.Wiring{Stages: d.Wiring.Stages}
		if d.Wiring.HDLName.Text != "" {
			port.Wiring.Stem = exact(d.Wiring.HDLName)
		}
		for _, wire := range d.Wiring.WireNames {
			port.Wiring.Wires = append(port.Wiring.Wires, ir.WireName{Role: ir.ExactName(wire.Role), Name: exact(wire.Name)})
		}
		if d.Wiring.Pad != nil && e.Diags.Errors() == before {
			port.Wiring.Pad = e.pad(root, port, d.Wiring.Pad)
		}
	}
	if e.Diags.Errors() == before {
		e.checkHDLNames(root)
	}
	return e.Diags.Errors() == before
}

// checkHDLNames leaves to synth only the clashes with those ports that the clock or a flag adds.
func (e *elaboration) checkHDLNames(root *ir.Component) {
	padOf := map[*ir.Port]*ir.Port{}
	for _, port := range root.Inputs {
		if pad := port.Pad(); pad != nil {
			for _, output := range pad.Drivers() {
				padOf[root.Outputs[output]] = port
			}
		}
	}
	for _, wire := range wirename.Prescribed(slices.Concat(root.Inputs, root.Outputs), wirename.Usual, e.Diags) {
		if pad := padOf[wire.Port]; pad != nil && pad.IsFirst() {
			e.Diags.Errorf(diag.Misplaced, wire.Name.Span, "%s drives the pad %s, and so is no port of the HDL", wire.Port.DeclaredName(), pad.DeclaredName()).
				Help(`move "hdl_name" to the pad`)
		}
	}
}

// pad finds the outputs that drive one, and tests what depends on parameters.
func (e *elaboration) pad(root *ir.Component, port *ir.Port, written *ast.Pad) *ir.Pad {
	name := port.DeclaredName()
	switch {
	case e.classic != nil:
		e.Diags.Errorf(diag.Misplaced, written.Span, "a Classic design cannot have pads").Note(*e.classic, "this makes it Classic").
			Help(`remove "select", or use plain pins`)
		return nil
	case port.Type.Kind == ir.KindEnum || !port.Type.FillsBits():
		e.Diags.Errorf(diag.BadType, port.Span, "the wires of the pad %s can show any bits, which %v does not hold", name, port.Type).
			Help("make it a bool, or a type such as u%d", port.Type.Bits())
		return nil
	}
	driver := func(output ast.Name) int {
		index := slices.IndexFunc(root.Outputs, func(p *ir.Port) bool { return p.Name == output.Text+port.Name[len(name):] })
		if index < 0 || countPorts(root.Outputs, output.Text) != countPorts(root.Inputs, name) {
			e.Diags.Errorf(diag.TypeMismatch, output.Span, "%s and the pad %s differ in their size", output.Text, name).Help(`give both the same "size"`)
			return ir.NoPort
		}
		return index
	}
	before := e.Diags.Errors()
	pad := &ir.Pad{Drive: driver(written.Drive), Enable: ir.NoPort}
	if written.Enable.Text != "" {
		pad.Enable = driver(written.Enable)
	}
	if e.Diags.Errors() == before {
		e.checkPadLevels(root, port, pad)
	}
	return pad
}

func countPorts(ports []*ir.Port, declared string) (count int) {
	for _, port := range ports {
		if port.DeclaredName() == declared {
			count++
		}
	}
	return count
}

// checkPadLevels makes sure that the drive fits the wire, and that the wire is released in a reset.
func (e *elaboration) checkPadLevels(root *ir.Component, port *ir.Port, pad *ir.Pad) {
	drive := root.Outputs[pad.Drive]
	if !drive.Type.Range.Within(port.Type.Range) || !port.Type.Range.Within(drive.Type.Range) {
		e.Diags.Errorf(diag.TypeMismatch, drive.Span, "%s is %v, but the pad %s that it drives is %v", drive.Name, drive.Type, port.Name, port.Type).
			Note(port.Span, "the pad is declared here").Help("give both one type")
	}
	if !pad.IsOpenDrain() {
		if enable := root.Outputs[pad.Enable]; enable.Init.Word() != 0 {
			e.Diags.Errorf(diag.BadConstant, enable.Span, "%s starts true, so the pad %s would drive its wire in a reset", enable.Name, port.Name).
				Help(`remove its "init", and emit true from a state with "after: 0"`)
		}
		return
	}
	if port.Init.Word() == 0 {
		e.Diags.Errorf(diag.BadConstant, port.Span, "the open-drain pad %s starts false, but a wire that nobody pulls low is high", port.Name).Help(`add "init: true"`)
	}
	if drive.Init.Word() == 0 {
		e.Diags.Errorf(diag.BadConstant, drive.Span, "%s starts false, so it would pull the pad %s low in a reset", drive.Name, port.Name).Help(`add "init: true"`)
	}
}

// closePads puts a wire behind each pad; see ir.Pad. It comes last: all that is known of the design while its pads are
// plain pins, which may change at any tick, still holds.
func (e *elaboration) closePads(d *ir.Design) {
	if !slices.ContainsFunc(d.Top.Inputs, func(p *ir.Port) bool { return p.Pad() != nil }) {
		return
	}
	if d.Top.Machine != nil {
		d.Top = e.enclose(d.Top)
	}
	top := d.Top
	top.Instances, top.Couplings = slices.Clone(top.Instances), slices.Clone(top.Couplings)
	reads, drives := map[ir.Endpoint]ir.Endpoint{}, map[ir.Endpoint]ir.Endpoint{}
	var added []ir.Coupling
	for index, port := range top.Inputs {
		if port.Pad() == nil {
			continue
		}
		instance, own := int32(len(top.Instances)), ir.Endpoint{Instance: ir.Self, Port: int32(index)}
		top.Instances = append(top.Instances, padInstance(port.Name, port, e.padComponent(top, port)))
		reads[own] = ir.Endpoint{Instance: instance}
		added = append(added, plainCoupling(own, reads[own], port))
		for i, output := range port.Pad().Drivers() {
			own := ir.Endpoint{Instance: ir.Self, Port: int32(output)}
			drives[own] = ir.Endpoint{Instance: instance, Port: int32(i + 1)}
			added = append(added, plainCoupling(drives[own], own, top.Outputs[output]))
		}
	}
	for i := range top.Couplings {
		coupling := &top.Couplings[i]
		if from, isPad := reads[coupling.From]; isPad {
			coupling.From = from
		}
		if to, isPad := drives[coupling.To]; isPad {
			coupling.To = to
		}
	}
	top.Couplings = append(top.Couplings, added...)
	d.Flat, _ = ir.Flatten(top) // a machine lies in each loop that this closes
	d.Bound.Early = timing.Early(d.Flat)
}

// enclose returns a network that passes all its ports on to a state machine.
func (e *elaboration) enclose(machine *ir.Component) *ir.Component {
	top := &ir.Component{
		Name: machine.Name, Description: machine.Description, Span: machine.Span, Params: machine.Params,
		Inputs: machine.Inputs, Outputs: machine.Outputs,
		Instances: []ir.Instance{{Decl: &ir.InstanceDecl{Name: "machine", Span: machine.Span}, Of: machine}},
	}
	// Its name is that of no pad.
	for decl := top.Instances[0].Decl; slices.Contains(ir.PortNames(top.Inputs), decl.Name); {
		decl.Name += "_"
	}
	for i, port := range top.Inputs {
		top.Couplings = append(top.Couplings, plainCoupling(ir.Endpoint{Instance: ir.Self, Port: int32(i)}, ir.Endpoint{Port: int32(i)}, port))
	}
	for i, port := range top.Outputs {
		top.Couplings = append(top.Couplings, plainCoupling(ir.Endpoint{Port: int32(i)}, ir.Endpoint{Instance: ir.Self, Port: int32(i)}, port))
	}
	if params, isKept := e.wholeParams[machine]; isKept {
		e.wholeParams[top] = params
	}
	return top
}

const wireInstance = "wire"

// padComponent returns a network that has the wire, and passes the drivers on. So a coupling into a driver stays one link.
func (e *elaboration) padComponent(top *ir.Component, pad *ir.Port) *ir.Component {
	outer := []*ir.Port{pad}
	for _, output := range pad.Pad().Drivers() {
		outer = append(outer, top.Outputs[output])
	}
	c := &ir.Component{Name: "pad", Span: pad.Span, IsPad: true, Instances: []ir.Instance{padInstance(wireInstance, pad, e.padWire(pad, outer[1]))}}
	for i, port := range outer {
		inner := ir.Port{Name: port.Name, Span: port.Span, Type: port.Type, Init: port.Init}
		c.Inputs, c.Outputs = append(c.Inputs, new(inner)), append(c.Outputs, new(inner))
		own, ofWire := ir.Endpoint{Instance: ir.Self, Port: int32(i)}, ir.Endpoint{Port: int32(i)}
		source := own
		// The ends that the model's couplings meet keep the names of the top's ports, for messages.
		if i == 0 {
			source = ofWire
			c.Inputs[i].Name += "$other"
		} else {
			c.Outputs[i].Name += "$passed"
			c.Outputs[i].Hidden = true
		}
		c.Couplings = append(c.Couplings, plainCoupling(own, ofWire, port), plainCoupling(source, own, port))
	}
	return c
}

func (e *elaboration) padWire(pad, drive *ir.Port) *ir.Component {
	known := len(e.families)
	wire := e.bind(rewrite.PadWire(e.Checker, pad, drive), nil)
	for _, fam := range e.families[known:] {
		e.analyse(fam)
		expand.NoteAnalysis(fam.written, fam.of)
	}
	return wire
}

func padInstance(name string, pad *ir.Port, of *ir.Component) ir.Instance {
	return ir.Instance{Decl: &ir.InstanceDecl{Name: name, Span: pad.Span, Side: ir.Hardware}, Of: of}
}

func plainCoupling(from, to ir.Endpoint, like *ir.Port) ir.Coupling {
	return ir.Coupling{From: from, To: to, Route: &ir.Route{Span: like.Span, Type: like.Type}}
}

// pinProbe returns the probe for the level of a pin of the top. That of a pad is the one that the design reads.
func (p *prober) pinProbe(kind ir.Probed, port *ir.Port, index int) ir.Probe {
	level := ir.Var{Name: port.Name, Type: port.Type}
	if port.Pad() == nil {
		return ir.Probe{Var: &level, Of: kind, Index: index}
	}
	wire := p.child(p.child(0, port.Name), wireInstance)
	seen := slices.IndexFunc(p.design.Flat.Nodes[wire].Of.Machine.Vars, func(v *ir.Var) bool { return v.Name == rewrite.PadLevel })
	probe := p.inLeaf(wire, ir.ProbedVar, level, seen)
	probe.Name = port.Name
	return probe
}
