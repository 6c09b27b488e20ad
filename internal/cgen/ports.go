package cgen

import (
	"slices"

	"syndevs/internal/ir"
)

// writePorts writes what keeps the top's outputs until their microstep has ended without a fault, and what reports them.
func (g *generator) writePorts() {
	top := g.design.Top
	report := g.newFunction()
	report.Linef("const top_outputs *const outputs = m->outputs;")
	for i, port := range top.Outputs {
		t := &taker{g.outside(), g.claim(g.prefix + "_output_" + port.Name), portType(port.Type)}
		g.takers[takerKey{port: int32(i)}] = t
		flag, args := g.state.scalar(g.members.claim("has_"+port.Name), boolType, ""), "m->context, m->now, m->microstep"
		f := g.newFunction()
		f.Linef("m->reporting = true;\nm->%s = true;", flag)
		if port.Type.HasValue() {
			field := g.state.scalar(g.members.claim("out_"+port.Name), t.typ, "")
			f.Linef("m->%s = value;", field)
			args += ", m->" + field
		}
		f.addTo(&g.source.wiring, g.static("void", t.name, valueParam(t.typ)...), "")
		report.Block("if (m->"+flag+") {", "}", func() {
			callback := "outputs->" + g.public.callbacks[i]
			report.Linef("m->%s = false;", flag)
			report.Block("if (outputs != NULL && "+callback+" != NULL) {", "}", func() { report.Linef("%s(%s);", callback, args) })
		})
	}
	if g.features["OUTPUTS"] = len(top.Outputs) > 0; len(top.Outputs) > 0 {
		g.state.scalar("reporting", boolType, "An output has an event in this microstep.")
	}
	report.addTo(&g.source.steps, g.static("void", g.prefixed("top_report")), "Calls back for the outputs of this microstep.")
}

// writeInputs writes a function for each input of the top, which delivers an event for the next microstep that runs.
func (g *generator) writeInputs() {
	for i, port := range g.design.Top.Inputs {
		s := &sender{
			from: g.outside(), name: g.claim(g.prefix + "_input_" + port.Name), typ: portType(port.Type), about: "the input " + port.Name,
			net: func(int) ir.NetID { return ir.NetID(i) },
		}
		g.inputs = append(g.inputs, s)
		f := g.newFunction()
		if port.Type.HasValue() {
			v, valid := place("value", s.typ, s.typ.all()), port.Type.Range
			f.when(logic(compare(v, ir.OpLt, number(valid.Lo)), "||", compare(v, ir.OpGt, number(valid.Hi))), func() { f.fail(g.inputSite(i), atStart) })
		}
		if port.Pin && port.Type.HasValue() {
			level := g.state.scalar(g.members.claim("level_"+port.Name), s.typ, "")
			g.start.Linef("m->%s = %s;", level, g.literal(port.Type.Kind, port.Type.Enum, port.Init).as(s.typ).text)
			f.Block("if (value == m->"+level+") {", "}", func() { f.Line("return; /* a pin has an event only when it changes */") })
			f.Linef("m->%s = value;", level)
		}
		g.writeSender(s, f, &g.source.wiring)
	}
}

// inputSite adds to the design's sites, since a C type can be wider than a port that fills its own bits.
func (g *generator) inputSite(input int) *ir.Site {
	if site := g.design.InputSite(input); site != nil {
		return site
	}
	port := g.design.Top.Inputs[input]
	return &ir.Site{ID: len(g.design.Sites) + input, Kind: ir.FaultInput, Span: port.Span, Message: "a value outside the type of the input " + port.Name, Port: input}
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
