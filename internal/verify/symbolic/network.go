package symbolic

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/smt"
)

// design is what never changes about one of the designs of a question.
type design struct {
	formulas
	*ir.Design
	relevance *question.Relevance
	machines  []*machine // of the leaves that matter
	place     []int      // of such a leaf among them
}

// places is how many events can be in flight on a link, or 0 if it does not matter.
func (d *design) places(link int) int {
	if d.relevance.Links[link] {
		return d.Flat.Links[link].Coupling.MostInFlight()
	}
	return 0
}

// network is a design between two ticks.
type network struct {
	*design
	leaves []leaf
	delays []delay // by link; without a queue if that has no delay
	queues []queue // of the streams that matter
	// mustTick is whether the streams need the next tick to run.
	mustTick *smt.Term
}

func (d *design) start() network {
	n := network{design: d, mustTick: smt.False}
	for _, source := range d.relevance.Queues {
		n.queues = append(n.queues, d.emptyQueue(source))
	}
	for _, m := range d.machines {
		n.leaves = append(n.leaves, m.start())
	}
	for i, link := range d.Flat.Links {
		n.delays = append(n.delays, emptyDelay(d.formulas, link.Coupling.Route, d.places(i), d.relevance.Nets[link.To]))
	}
	return n
}

// arbitraryState returns the design after any tick of any run, and what is known of it then.
func (d *design) arbitraryState() (network, *smt.Term) {
	n, known := d.start(), smt.True
	for i, m := range d.machines {
		var fits *smt.Term
		n.leaves[i], fits = m.arbitraryState()
		known = d.And(known, fits)
	}
	for i := range n.delays {
		known = d.And(known, n.delays[i].havoc(&n.delays[i-int(d.Flat.Links[i].Scalar)]))
	}
	for i := range n.queues {
		known = d.And(known, n.queues[i].havoc())
	}
	if len(n.queues) > 0 {
		n.mustTick = d.Unknown(0)
	}
	return n, known
}

// clockBits returns the width of the longest wait that the design can tell from a longer one.
func (d *design) clockBits() int {
	bits := 1
	for _, m := range d.machines {
		for _, t := range m.timers {
			bits = max(bits, t.remainingBits, t.elapsedBits)
		}
	}
	for _, link := range d.Flat.Links {
		bits = max(bits, num.Of(link.Coupling.Delay).BitLen())
	}
	return min(bits, tickBits)
}

// tick is a network in the middle of one.
type tick struct {
	network
	outcome
	actors []*actor
	// By link: what leaves its delay in microstep 0, and what has entered it.
	arrivals, entries []event

	inputs []event // of the top; they and the arrivals are used up by the first microstep
	sent   [][]event
	mapped map[int32]event

	readies []*smt.Term // by output of the top; nil unless it leads a stream
	from    map[ir.NetID]*queue
	to      map[ir.Sink]*queue
	takes   []*smt.Term // by queue, once the tick has ended
}

// begin lets ticks pass, and returns whether so many can before the next thing happens. Before the first tick,
// it enters the initial states.
func (n network) begin(ticks value, inputs []event, readies []*smt.Term, isFirst bool) (*tick, *smt.Term) {
	n.leaves, n.delays = slices.Clone(n.leaves), slices.Clone(n.delays)
	t := &tick{network: n, outcome: outcome{busy: n.mustTick, stirred: smt.False}, inputs: inputs, arrivals: noEvents(len(n.delays)), entries: noEvents(len(n.delays))}
	t.faulted = smt.Bool(isFirst && slices.ContainsFunc(n.machines, func(m *machine) bool { return m.of.Start.Fault != nil }))
	t.readies = readies
	t.indexQueues()
	possible := n.Implies(n.mustTick, n.equal(ticks, n.number(1)))
	for i := range t.leaves {
		possible = n.And(possible, t.leaves[i].wait(ticks))
		t.actors = append(t.actors, newActor(&t.leaves[i], t, isFirst))
	}
	for i := range t.delays {
		if len(t.delays[i].queue) > 0 {
			arrival, inTime := t.delays[i].wait(ticks)
			t.arrivals[i], possible, t.busy = arrival, n.And(possible, inTime), n.Or(t.busy, arrival.present)
		}
	}
	t.startQueues()
	return t, possible
}

// microstep returns the events on the top's outputs.
func (t *tick) microstep(index int) []event {
	t.sent, t.mapped = nil, map[int32]event{}
	for _, a := range t.actors {
		t.sent = append(t.sent, a.send())
	}
	for i := range t.Flat.Links {
		if e := t.cross(int32(i)); len(t.delays[i].queue) > 0 {
			if !t.delays[i].route.Credited {
				t.faulted = t.Or(t.faulted, t.And(e.present, t.Or(t.entries[i].present, t.delays[i].isFull())))
			}
			t.entries[i], t.busy = t.merge(e, t.entries[i]), t.Or(t.busy, e.present)
		}
	}
	for _, a := range t.actors {
		a.receive(index, t.on(t.Flat.InputNets(t.Flat.Leaves[a.index].Node)))
	}
	outputs := t.on(t.Flat.OutputNets(0))
	t.takeOutputs(outputs)
	t.inputs, t.arrivals = noEvents(len(t.inputs)), noEvents(len(t.arrivals))
	return outputs
}

func (t *tick) on(nets []ir.NetID) []event {
	events := make([]event, len(nets))
	for i, net := range nets {
		events[i] = t.carried(net)
	}
	return events
}

func (t *tick) carried(id ir.NetID) event {
	if id == ir.NoNet {
		return noEvent
	}
	switch net := t.Flat.Nets[id]; {
	case net.At == ir.AtTop:
		return t.inputs[id]
	case net.At == ir.AtLeaf && !t.relevance.Leaves[net.Index], net.At == ir.AtLink && !t.relevance.Links[net.Index]:
		return noEvent
	case net.At == ir.AtLeaf:
		return t.sent[t.place[net.Index]][net.Port]
	case len(t.delays[net.Index].queue) > 0:
		return t.arrivals[net.Index]
	default:
		return t.cross(net.Index)
	}
}

// cross returns what the map of a link makes of its event.
func (t *tick) cross(index int32) event {
	if e, done := t.mapped[index]; done {
		return e
	}
	link := &t.Flat.Links[index]
	route, in := link.Coupling.Route, t.carried(link.From)
	out := event{present: in.present}
	if in.present != smt.False {
		view := t.evaluator(nil, func(e *ir.Expr) value { return t.dataOf(t.carried(t.Flat.Carried(link)[e.Index])) })
		t.faulted = t.Or(t.faulted, t.And(in.present, view.fails(route.Checks)))
		switch {
		case !t.relevance.Nets[link.To] || !route.Type.HasValue():
		case route.Map != nil:
			out.data = t.fit(view.of(route.Map), declaredType(route.Type))
		default:
			out.data = t.fit(in.data, declaredType(route.Type))
		}
	}
	t.mapped[index] = out
	return out
}

// goesOn is whether the tick needs another microstep.
func (t *tick) goesOn() *smt.Term {
	more := smt.False
	for _, a := range t.actors {
		more = t.Or(more, a.goesOn())
	}
	return more
}

func (t *tick) end() network {
	for i, m := range t.machines {
		if m.Program != nil {
			t.leaves[i].clearIdleClocks()
		}
	}
	for i, e := range t.entries {
		t.delays[i].push(e)
	}
	t.endQueues()
	return t.network
}
