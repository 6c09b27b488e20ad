package cgen

import (
	"fmt"
	"slices"

	"syndevs/internal/base/code"
)

// The ports of a split's top that are software have the rings and callbacks of a whole design. Time is the difference:
// the hardware has it, and the firmware runs behind. So a post reads the hardware's count to tell what is past, and
// raises the interrupt. It may be overtaken by the service routine before its event is in the ring, and only that routine
// knows for certain in which tick the event arrives. It tells the application by a callback.

// findApplication keeps the channels out of the interface.
func (g *generator) findApplication() {
	isChannel := func(p *port) bool { return !p.InSoftware }
	g.application.inputs = slices.DeleteFunc(slices.Clone(g.top.inputs.declared), isChannel)
	g.application.outputs = slices.DeleteFunc(slices.Clone(g.top.outputs.declared), isChannel)
	g.features["APPLICATION"], g.features["POSTS"] = !g.bridge.InSoftware.IsEmpty(), g.bridge.HasPosts()
	g.features["APPLICATION_OUTPUTS"] = len(g.application.outputs) > 0
	if g.features["POSTS"] {
		g.prefixed(supportFile("runtime/posts.h")) // which stay free for the model in any other split
	}
}

// isOfApplication reports whether an output of the top, by its index in the IR, has a callback.
func (g *generator) isOfApplication(output int32) bool {
	return g.top.outputs.of[output].number < len(g.application.outputs)
}

// sentOutputs returns those of the top that lead to the hardware, by their queues. A whole design has none.
func (g *generator) sentOutputs() []*port {
	if g.bridge == nil {
		return nil
	}
	return g.top.outputs.declared[len(g.application.outputs):][:len(g.bridge.Queues)]
}

// nameArrivals names the callback of each ring, among the others.
func (g *generator) nameArrivals(callbacks *scope) {
	posted := g.postedPorts()
	g.public.arrivals = make([]string, len(g.public.posts))
	for i, name := range callbacks.claimAll("arrived_", ports{declared: posted}.names()) {
		g.public.arrivals[posted[i].number] = name
	}
}

func (g *generator) arrivalParams(posted *port) []string {
	return append([]string{"void *context", g.prefixed("top_tick tick")}, g.eventParams(posted.size, nil)...)
}

func (g *generator) describeArrivals(w *code.Writer) {
	describe(w, "These get the tick in which the oldest post to a port has arrived: that of an event, "+
		"or the one from which an item is offered or a readiness holds. Its place in the queue is free.")
	for _, posted := range g.postedPorts() {
		w.Line(signature{"void", "(*" + g.public.arrivals[posted.number] + ")", g.arrivalParams(posted)}.String() + ";")
	}
}

// writeApplication writes what the driver of a split needs for the ports in software.
func (g *generator) writeApplication() {
	if g.features["APPLICATION"] {
		g.keepCallbacks()
	}
	if g.features["APPLICATION_OUTPUTS"] && g.bridge.CanFault {
		g.state.scalar("voided", uint32Type, "The microstep in which the hardware has faulted. Its outputs do not count.")
	}
	if !g.features["POSTS"] {
		return
	}
	g.state.add("idle", "volatile bool %s", 1, "The service has begun, and is not running a tick.")
	g.state.add("recent", g.prefixed("volatile top_tick %s[2]"), uint64Type.bits, "By the lowest bit of epoch, a tick that the hardware has reached.")
	g.state.add("epoch", "volatile uint_fast8_t %s", fastBits, "")
	g.include(&g.source.driver, g.runtime("clock.c"))
	g.writeQueues(&g.source.driver)
}

// writeAnnouncements writes the function that tells the application of an arrival.
func (g *generator) writeAnnouncements(into *section, queues []inputQueue) {
	f := g.newFunction()
	for _, q := range queues {
		callback, isOwn, index := "m->outputs->"+g.public.arrivals[q.number], fmt.Sprintf("port == %du", q.ring), ""
		if q.size > 0 {
			index = plus("port", -q.ring)
			isOwn, index = fmt.Sprintf("%s < %du", index, q.size), ", "+index
		}
		f.Block(fmt.Sprintf("if (%s && %s != NULL) {", isOwn, callback), "}", func() { f.Linef("%s(m->context, m->now%s);", callback, index) })
	}
	f.addTo(into, g.static("void", g.prefixed("top_announce"), "size_t port"), "")
}
