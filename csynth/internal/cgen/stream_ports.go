package cgen

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// The ring of a stream input of the top is the environment's queue: its next item is delivered once the last is taken.
// The readiness of an output is posted through a ring as well, so it has a tick, and an interrupt handler may set it.

// nameStreamPorts claims the public names of the top's streams.
func (g *generator) nameStreamPorts() {
	top, whole := g.design.Top, g.design
	g.features["STREAM_INPUTS"], g.features["STREAM_OUTPUTS"] = anyOffers(top.Inputs), anyOffers(top.Outputs)
	g.features["STREAM_PORTS"] = anyOffers(top.Inputs) || anyOffers(top.Outputs)
	g.features["INPUTS"] = g.features["INPUTS"] || g.features["STREAM_OUTPUTS"]
	if g.bridge != nil {
		whole = g.bridge.Whole
	}
	if whole.Flat.FirstOffering() == nil {
		return
	}
	// As an insert, the name stays free for the model in a design without streams.
	g.inserts["stream_fault"] = g.prefixed("TOP_FAULT_STREAM,     /* an item for a full stream, from a rule that cannot wait */")
	for i, name := range g.claimAll(g.prefix+"_offer_", g.top.inputs.names()) {
		if g.top.inputs.declared[i].Offers {
			g.public.posts[i] = name
		}
	}
	for i, name := range g.claimAll(g.prefix+"_set_ready_", g.top.outputs.names()) {
		if output := g.top.outputs.declared[i]; output.Offers {
			level := &port{Port: &ir.Port{}, first: output.first, number: len(g.public.posts), name: "ready_" + output.name, carries: flagValues, size: output.size}
			g.streams.readies, g.public.posts = append(g.streams.readies, level), append(g.public.posts, name)
		}
	}
}

// postedPorts returns those that have rings.
func (g *generator) postedPorts() []*port {
	return slices.Concat(g.application.inputs, g.streams.readies)
}

// postedTo returns the function that gets what is posted to one of those.
func (g *generator) postedTo(posted *port) *sender {
	if posted.number < len(g.inputs) {
		return g.inputs[posted.number]
	}
	return g.streams.setters[posted.number-len(g.inputs)]
}

// describeStreamPorts declares the functions of the top's streams.
func (g *generator) describeStreamPorts(w *code.Writer) {
	if g.features["STREAM_INPUTS"] {
		w.Blank()
		describe(w, g.prefixed("These queue an item of a stream, which is offered from that tick on until the model takes it. "+
			"TOP_QUEUE_FULL is back-pressure, and no overrun: keep the item, and try again once the model has run."))
		w.Blank()
	}
	for _, input := range g.top.inputs.declared {
		if input.Offers {
			describe(w, aboutPort(input))
			w.Line(g.postHead(input).String() + ";")
		}
	}
	if g.features["STREAM_OUTPUTS"] {
		w.Blank()
		describe(w, "These say whether the callback of a stream takes items, from that tick on. At first it does. "+
			"A callback that says false gets no item after the one at hand.")
	}
	for _, level := range g.streams.readies {
		w.Line(g.postHead(level).String() + ";")
	}
}

// noteOffer starts the function that delivers an item of an input of the top.
func (g *generator) noteOffer(f *function, input *port) {
	ring := 0
	for _, before := range g.top.inputs.declared[:input.number] {
		ring += before.elements()
	}
	source := fmt.Sprint(ring)
	if input.size > 0 {
		source = plus("index", ring)
	}
	f.Linef("m->offers[%s] = top_offer_stands;", source)
}

// writeStreamOutputs puts a standing offer before the receiver of each stream output of the top, and returns the
// functions that set their readiness.
func (g *generator) writeStreamOutputs() (setters []*sender) {
	if !g.features["STREAM_OUTPUTS"] {
		return nil
	}
	take := g.newFunction()
	for _, level := range g.streams.readies {
		output := g.top.outputs.of[level.first]
		stalled := g.stateObject("stalled_"+output.name, output.each(flagValues))
		f, setter := g.newFunction(), &sender{from: g.outside(), name: g.claim(g.prefix + "_stall_" + output.name)}
		f.Line(output.at(stalled, "index").text + " = !value;")
		f.addTo(&g.source.wiring, g.static("void", setter.name, g.eventParams(output.size, flagValues)...), "")
		setters = append(setters, setter)
		g.keepOffer(output, stalled, take)
	}
	take.addTo(&g.source.scheduler, g.static("void", g.prefixed("top_take_outputs")), "Takes the offers to those outputs that are ready.")
	return setters
}

func (g *generator) keepOffer(output *port, stalled object, take *function) {
	key, f := receiverKey{port: output.number}, g.newFunction()
	report, offered := g.receivers[key], g.stateObject("offered_"+output.name, output.each(flagValues))
	g.receivers[key] = &receiver{g.outside(), g.claim(g.prefix + "_keep_offer_" + output.name), output.carries, output.size}
	var item object
	f.Line(output.at(offered, "index").text + " = true;")
	if output.carries != nil {
		item = g.stateObject("item_"+output.name, output.each(output.carries))
		f.copy(output.at(item, "index"), eventValue(output.carries))
	}
	f.addTo(&g.source.wiring, g.static("void", g.receivers[key].name, g.eventParams(output.size, output.carries)...), "")

	sources := make([]num.Int, output.elements())
	for element := range sources {
		sources[element] = num.Of(int64(g.streams.sourceOf[ir.Sink{At: ir.AtTop, Port: int32(output.lead(element))}]))
	}
	take.eachPort(output, func(index string) {
		source, args := sources[0].String(), output.indexArgs(index)
		if len(sources) > 1 {
			source = g.table(&g.source.wiring, g.claim(g.prefix+"_sources_"+output.name), upTo(g.streams.sources), nil, sources) + "[" + index + "]"
		}
		take.Block("if ("+output.at(offered, index).text+" && !"+output.at(stalled, index).text+") {", "}", func() {
			take.Linef("%s = false;\ntop_take_offer(m, %s);", output.at(offered, index).text, source)
			if output.carries != nil {
				args = append(args, take.passed(output.at(item, index), output.carries)...)
			}
			take.Line(report.to.call(report.name, "", args...) + ";")
		})
	})
}

// hostInputs returns the ports that the host runner drives: those of Design.Drivable, without the draws.
func hostInputs(d *ir.Design) []*ir.Port {
	drivable := d.Drivable()
	return slices.Concat(d.Top.Inputs, drivable[len(drivable)-len(d.Readies()):])
}

// hostInput returns the place in hostInputs of a port of Design.Drivable.
func hostInput(d *ir.Design, drivable int) int {
	if drivable < len(d.Top.Inputs) {
		return drivable
	}
	return drivable - len(d.Flat.Generators())
}

// hostReadies writes the cases that post the readiness of the outputs.
func (g *generator) hostReadies(w *code.Writer) {
	number := len(g.design.Top.Inputs)
	for _, level := range g.streams.readies {
		for element := range level.elements() {
			args := append([]string{"&model", "event->tick"}, level.indexArgs(fmt.Sprint(element))...)
			w.Linef("case %d:\n%s(void)%s(%s, event->value != 0u);\n%[2]sbreak;", number, indent, g.public.posts[level.number], strings.Join(args, ", "))
			number++
		}
	}
}

// hostFeed offers the items in the backlog of an input, for as long as there is room.
func (g *generator) hostFeed(f *function, input *port) {
	f.eachPort(input, func(index string) {
		lead := fmt.Sprint(input.first)
		if input.elements() > 1 {
			lead = plus(fmt.Sprintf("index * %du", input.Scalars()), input.first)
		}
		// An item is whole once its last scalar is there.
		f.Block(fmt.Sprintf("for (Backlog *lead = &backlogs[%s]; lead[%d].count > 0u; dropOldest(lead, %d)) {", lead, input.Scalars()-1, input.Scalars()), "}", func() {
			args := append([]string{"&model", "lead->oldest->tick"}, input.indexArgs(index)...)
			if input.carries != nil {
				whole := object{text: "value", of: input.carries, isLoose: true}
				f.Linef("static %s;\nconst Backlog *row = lead;", g.declaration(whole.of, whole.text, ""))
				f.eachScalar(whole, func(scalar object) {
					f.Line(scalar.text + " = " + fromWord("row++->oldest->value", scalar.of.Scalar) + ";")
				})
				args = append(args, f.passed(whole, whole.of)...)
			}
			f.Block(g.sprintf("if (%s(%s) != TOP_OK) {", g.public.posts[input.number], strings.Join(args, ", ")), "}", func() { f.Line("break;") })
		})
	})
}
