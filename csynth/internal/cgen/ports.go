package cgen

import (
	"slices"
	"strings"

	"syndevs/internal/ir"
)

// mostReported is how many outputs are looked at after each microstep, with no flag that says whether any has an event.
const mostReported = 3

// writePorts writes what takes the events of the top's outputs.
func (g *generator) writePorts() {
	ports, report := g.application.outputs, g.newFunction()
	switch {
	case g.bridge == nil:
		report.Block("if (m->outputs == NULL) {", "}", func() { report.Line("return;") })
	case g.hasOwnChecks:
		ports = slices.Concat(g.sentOutputs(), ports) // no callback is to hold up an event that has a deadline
	default:
		for _, port := range g.sentOutputs() {
			g.receivers[receiverKey{port: port.number}] = g.writeSend(port)
		}
	}
	var raise string
	if len(ports) > mostReported || slices.ContainsFunc(ports, func(p *port) bool { return p.size > mostReported }) {
		raise = "m->" + g.state.scalar("reporting", boolType, "An output has an event in this microstep.") + " = true;\n"
		report.Block("if (!m->reporting) {", "}", func() { report.Line("return;") })
		report.Line("m->reporting = false;")
	}
	for _, port := range ports {
		g.keepOutput(port, raise, report)
	}
	g.features["OUTPUTS"] = len(ports) > 0
	g.streams.setters = g.writeStreamOutputs()
	report.addTo(&g.source.scheduler, g.static("void", g.prefixed("top_report")), "Hands on the outputs of this microstep.")
}

// keepOutput keeps an event until its microstep has ended without a fault, and adds it to the report.
func (g *generator) keepOutput(port *port, raise string, report *function) {
	f := g.newFunction()
	t := &receiver{g.outside(), g.claim(g.prefix + "_output_" + port.name), port.carries, port.size}
	g.receivers[receiverKey{port: port.number}] = t
	flags, flagType := g.members.claim("has_"+port.name), g.flagType(uint8Type)
	if port.size > 0 {
		g.state.array(flags, uint8Type, port.size, "")
	} else {
		g.state.scalar(flags, flagType, "")
	}
	flagAt := func(index string) string { return "m->" + flags + port.subscript(index) }
	isBool := port.EventType().IsScalar() && port.Type.Kind == ir.KindBool
	keptAt := func(string) object { return eventValue(port.carries) }
	if isBool {
		f.Linef("%s%s = value ? 2u : 1u; /* which saves a member and its stores */", raise, flagAt("index"))
	} else {
		f.Linef("%s%s = 1u;", raise, flagAt("index"))
	}
	if !isBool && port.carries != nil {
		kept := g.stateObject("out_"+port.name, port.each(port.carries))
		keptAt = func(index string) object { return port.at(kept, index) }
		f.copy(keptAt("index"), eventValue(port.carries))
	}
	f.addTo(&g.source.wiring, g.static("void", t.name, g.eventParams(t.size, t.carries)...), "")
	report.eachPort(port, func(index string) {
		report.Block("if ("+flagAt(index)+" != 0u) {", "}", func() {
			if isBool {
				report.Linef("const bool value = %s == 2u;", flagAt(index))
			}
			report.Linef("%s = 0u;", flagAt(index))
			g.handOn(report, port, append(port.indexArgs(index), report.passed(keptAt(index), port.carries)...))
		})
	})
}

// stateObject adds a member to the model.
func (g *generator) stateObject(name string, t *ir.DataType) object {
	return object{text: "m->" + g.addMember(&g.state, g.members.claim(name), t, ""), of: t, isLoose: true}
}

// handOn gives an event of an output to its callback, or to the hardware.
func (g *generator) handOn(f *function, port *port, args []string) {
	if port.number >= len(g.application.outputs) {
		f.Line(g.writeSend(port).callAt("", args) + ";")
		return
	}
	callback := "m->outputs->" + g.public.callbacks[port.number]
	args = append([]string{"m->context", "m->now", "m->microstep"}, args...)
	isWanted := callback + " != NULL"
	if g.bridge != nil {
		isWanted = "m->outputs != NULL && " + isWanted
	}
	if g.bridge != nil && g.bridge.CanFault {
		isWanted = "m->microstep < m->voided && " + isWanted
	}
	f.Block("if ("+isWanted+") {", "}", func() { f.Linef("%s(%s);", callback, strings.Join(args, ", ")) })
}

// writeInputs writes a function for each input of the top, which delivers an event in the microstep that is running.
func (g *generator) writeInputs() {
	for _, port := range g.top.inputs.declared {
		s := &sender{
			from: g.outside(), name: g.claim(g.prefix + "_input_" + port.name), carries: port.carries, size: port.size, about: "the input " + port.name,
			net: func(_, element int) ir.NetID { return ir.NetID(port.lead(element)) },
		}
		g.inputs = append(g.inputs, s)
		f := g.newFunction()
		if port.carries != nil {
			g.checkInput(f, port)
		}
		if port.Offers {
			g.noteOffer(f, port)
		}
		if port.Pin && port.carries != nil {
			levels := g.stateObject("level_"+port.name, port.each(port.carries))
			g.start.eachScalar(levels, func(level object) {
				g.start.Linef("%s = %s;", level.text, g.literal(port.Type.Kind, port.Type.Enum, port.Init).as(portType(port.Type)).text)
			})
			level := port.at(levels, "index").text
			f.Block("if (value == "+level+") {", "}", func() { f.Line("return; /* a pin has an event only when it changes */") })
			f.Line(level + " = value;")
		}
		g.writeSender(s, f, &g.source.wiring)
	}
}

func (g *generator) checkInput(f *function, input *port) {
	isChannel := input.number >= len(g.application.inputs)
	if isChannel && !g.bridge.CanFault {
		return
	}
	var site *ir.Site
	var check func(o object)
	check = func(o object) {
		switch t := o.of; {
		case fillsC(t):
		case t.IsArray():
			f.eachElement(t, func(n string) { check(o.element(n)) })
		case t.IsRecord():
			for i := range t.Fields {
				check(g.field(o, i))
			}
		default:
			v, allowed := o.value(), t.Scalar.Range
			f.when(logic(compare(v, ir.OpLt, number(allowed.Lo)), "||", compare(v, ir.OpGt, number(allowed.Hi))), func() {
				if isChannel {
					f.Line("return; /* the hardware has faulted on this value, and reports that */")
					return
				}
				if site == nil {
					site = g.inputSite(input)
				}
				f.fail(site, atStart)
			})
		}
	}
	check(eventValue(input.carries))
}

// fillsC reports whether each value of the C type is one of the model's.
func fillsC(t *ir.DataType) bool {
	return !slices.ContainsFunc(t.Columns(), func(c ir.Column) bool { return !c.Type.Range.Eq(portType(c.Type).all()) })
}

// inputSite adds to the design's sites, since a C type can be wider than a port that fills its own bits. All scalars
// of a port have one, with the number of the first that the design has.
func (g *generator) inputSite(input *port) *ir.Site {
	own := &ir.Site{ID: len(g.design.Sites) + input.first, Kind: ir.FaultInput, Span: input.Span, Port: input.first}
	own.Message = "a value outside the type of the input " + input.name
	for _, site := range g.design.Sites {
		if site.Kind == ir.FaultInput && input.first <= site.Port && site.Port < input.lead(input.elements()) {
			if input.Group == nil {
				return site
			}
			own.ID = min(own.ID, site.ID)
		}
	}
	return own
}

// portEnums returns the enums of the top's ports, each once.
func (g *generator) portEnums() []*ir.Enum {
	var enums []*ir.Enum
	seen := map[*ir.Enum]bool{}
	for _, port := range slices.Concat(g.design.Top.Inputs, g.design.Top.Outputs) {
		if port.Type.Enum != nil && !seen[port.Type.Enum] {
			enums, seen[port.Type.Enum] = append(enums, port.Type.Enum), true
		}
	}
	return enums
}
