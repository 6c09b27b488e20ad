package cgen

import (
	"fmt"
	"slices"
	"strings"
)

func (g *generator) postHead(input *port) signature {
	return signature{g.prefixed("top_status"), g.public.posts[input.number],
		append([]string{g.prefixed("top_model *m"), g.prefixed("top_tick tick")}, g.publicParams(input)...)}
}

// writeRunner writes the driver of a whole design: a queue for each input, and the loop that runs ticks.
func (g *generator) writeRunner() {
	g.keepCallbacks()
	g.writeQueues(&g.source.driver)
	g.include(&g.source.driver, g.runtime("run.c"))
}

func (g *generator) keepCallbacks() {
	g.state.add("outputs", g.prefixed("const top_outputs *%s"), pointerBits, "")
	g.state.add("context", "void *%s", pointerBits, "")
}

// writeQueues writes the functions that post, and the one that takes what they have queued.
func (g *generator) writeQueues(into *section) {
	inputs := g.postedPorts()
	g.state.add("overrun", "volatile bool %s", 1, "")
	if len(inputs) > 0 {
		g.define("TOP_INPUTS", ports{declared: inputs}.events())
		g.state.add("stamps", g.prefixed("volatile top_tick %s[TOP_INPUTS][TOP_QUEUE_DEPTH]"), uint64Type.bits, "The ticks of the posted events.")
		g.state.add("posted", g.prefixed("volatile uint_fast8_t %s[TOP_INPUTS]"), fastBits, "")
		g.state.add("taken", g.prefixed("volatile uint_fast8_t %s[TOP_INPUTS]"), fastBits, "")
	}
	var posts strings.Builder
	queues, first := make([]inputQueue, len(inputs)), 0
	for i, port := range inputs {
		queues[i] = g.newQueue(port, first)
		posts.WriteString(g.post(queues[i]) + "\n")
		first += port.elements()
	}
	deliver := g.newFunction()
	if slices.ContainsFunc(inputs, func(p *port) bool { return p.size > 0 || p.carries != nil && !p.carries.IsScalar() }) {
		g.deliverByRange(deliver, queues)
	} else {
		g.deliverByCase(deliver, queues)
	}
	deliver.addTo(into, g.static("void", g.prefixed("top_queue_deliver"), "size_t port", "size_t entry"), "")
	if g.bridge != nil {
		g.writeAnnouncements(into, queues)
	}
	g.inserts["posts"] = posts.String()
	g.include(into, g.runtime("queue.c"))
}

// inputQueue is the rings of a declared input.
type inputQueue struct {
	*port
	ring   int    // the number of the first
	values string // the member that has them; empty if it carries none
}

func (g *generator) newQueue(input *port, ring int) inputQueue {
	q := inputQueue{port: input, ring: ring}
	if t := input.carries; t != nil {
		rings := g.prefixed("[TOP_QUEUE_DEPTH]")
		declaration := "volatile " + g.declaration(t, "%s"+input.subscript(fmt.Sprint(input.size))+rings, "")
		q.values = g.state.add(g.members.claim("queued_"+input.name), declaration, alignment(t), "")
	}
	return q
}

func (q inputQueue) entry(index string) object {
	return object{text: "m->" + q.values + q.subscript(index) + "[entry]", of: q.carries, isVolatile: true, isLoose: true}
}

// post returns the public function that queues an event. The event counts only once all its scalars are there.
func (g *generator) post(q inputQueue) string {
	f, ring := g.newFunction(), fmt.Sprint(q.ring)
	if g.bridge != nil {
		f.Block("if (!m->serving) {", "}", func() { f.Linef("return top_refusal(m);") })
	}
	if q.size > 0 {
		ring = plus("index", q.ring)
		f.Block(fmt.Sprintf("if (index >= %du) {", q.size), "}", func() { f.Linef("return TOP_FAULT_INDEX;") })
	}
	if q.Offers {
		f.Block(g.sprintf("if ((uint_fast8_t)(m->posted[%[1]s] - m->taken[%[1]s]) == TOP_QUEUE_DEPTH) {", ring), "}", func() {
			f.Linef("return TOP_QUEUE_FULL; /* which is no overrun, since the caller keeps the item */")
		})
	}
	f.Linef("const size_t entry = top_queue_reserve(m, %s, tick);", ring)
	if !q.Offers {
		f.Block(g.prefixed("if (entry == TOP_QUEUE_DEPTH) {"), "}", func() { f.Linef("return TOP_QUEUE_FULL;") })
	} else if q.carries == nil {
		f.Line("(void)entry;")
	}
	if q.carries != nil {
		f.copy(q.entry("index"), eventValue(q.carries))
	}
	f.Linef("return top_queue_publish(m, %s);", ring)
	return f.definition(g.postHead(q.port), "")
}

func (g *generator) deliverFrom(f *function, q inputQueue) {
	index, input := plus("port", -q.ring), g.postedTo(q.port)
	f.Line(input.from.call(input.name, "", append(q.indexArgs(index), f.passed(q.entry(index), q.carries)...)...) + ";")
}

func (g *generator) deliverByCase(f *function, queues []inputQueue) {
	f.Line("switch (port) {")
	for i, q := range queues {
		if i == len(queues)-1 {
			f.Line("default:")
		} else {
			f.Linef("case %d:", i)
		}
		f.Indented(func() {
			g.deliverFrom(f, q)
			f.Line("break;")
		})
	}
	f.Line("}")
}

func (g *generator) deliverByRange(f *function, queues []inputQueue) {
	if len(queues) == 1 {
		g.deliverFrom(f, queues[0])
		return
	}
	for i, q := range queues {
		switch i {
		case 0:
			f.Linef("if (port < %du) {", queues[1].ring)
		case len(queues) - 1:
			f.Line("} else {")
		default:
			f.Linef("} else if (port < %du) {", queues[i+1].ring)
		}
		f.Indented(func() { g.deliverFrom(f, q) })
	}
	f.Line("}")
}

// pointerBits is the sort key of a pointer in a struct: between the members of 64 bits and those of 32, since its
// width depends on the CPU.
const pointerBits = 33
