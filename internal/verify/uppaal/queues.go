package uppaal

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// queue is an ir.Queue, or the one item that the environment offers at an input of the top. Its oldest item is
// element 0 and its free places hold first values, so that the same items are always the same state.
type queue struct {
	name    string
	depth   int
	nets    []*net      // by scalar
	columns []*variable // by scalar; nil for one that carries no value
	count   *variable   // of the items
	used    *variable   // places; count itself, unless it is a sender
	taken   *variable   // the offer of this tick; nil for a sender

	added    []event // the item that a rule is adding; nil until one does
	fill     []event // the item that comes from a delay or from the environment, if any can
	credit   *net    // of a sender
	answer   *net    // the Taken of an inlet
	isOwed   *variable
	isSender bool
}

// streams is what a network with streams has beside its machines.
type streams struct {
	queues    []*queue
	queueFrom map[ir.NetID]*queue // by the net of its lead; none for a port that never has an item
	queueTo   map[ir.Sink]*queue  // by its receiver
	readies   map[int]*variable   // by the output of the top that leads
}

// sentByInlet returns the values that an inlet sends: those of the sender at the near end of its delay.
func (n *network) sentByInlet(leaf int, q ir.Queue) map[int]interval.Range {
	flat, sent := n.design.Flat, map[int]interval.Range{}
	fill := flat.InputNets(flat.Leaves[leaf].Node)[q.Fill]
	source := flat.Nets[flat.Links[flat.Nets[fill].Index].From]
	items := sentBy(flat.Component(int(source.Index)).Machine)
	for scalar := range flat.Component(leaf).Outputs[q.Port].Scalars() {
		if values, sends := items[int(source.Port)+scalar]; sends {
			sent[q.Port+scalar], sent[q.Taken] = values, interval.Empty
		}
	}
	return sent
}

func (m *machine) isInlet() bool { return len(m.of.Queues) > 0 && m.of.Queues[0].IsInlet() }

// servesQueue reports whether an input is for a queue, and not for the machine.
func (m *machine) servesQueue(input int) bool {
	return m.isInlet() || slices.ContainsFunc(m.of.Queues, func(q ir.Queue) bool { return q.Credit == input })
}

func (n *network) declareQueues() {
	flat := n.design.Flat
	n.queueFrom, n.queueTo, n.readies = map[ir.NetID]*queue{}, map[ir.Sink]*queue{}, map[int]*variable{}
	for i, p := range n.design.Top.Inputs {
		if p.Offers && p.Leads() {
			q := n.newQueue(ir.NetID(i), p, 1)
			q.fill = n.eventsFrom(ir.NetID(i), p.Scalars())
		}
	}
	for _, m := range n.machines {
		for _, source := range m.of.Queues {
			if n.netAt(m.outputs[source.Port]) != nil {
				m.declareQueue(source, flat.InputNets(flat.Leaves[m.leaf].Node))
			}
		}
	}
	for _, h := range flat.Handshakes() {
		n.queueTo[h.To] = n.queueFrom[h.From]
	}
	for _, ready := range n.design.Readies() {
		level := n.globals.flag("out_"+n.design.Top.Outputs[ready.Output].EventName()+"_ready", "The environment takes an offer in this tick.")
		level.initial[0] = interval.Bool.Hi
		n.readies[ready.Output] = level
	}
}

func (m *machine) declareQueue(source ir.Queue, inputs []ir.NetID) {
	n, port := m.network, m.of.Outputs[source.Port]
	if source.Depth > mostElements {
		n.refuse(port.Span, "%s has a depth of %d, and an export has at most %d elements in an array", port.EventName(), source.Depth, mostElements).
			Help("make it smaller, in the model or with --param")
		return
	}
	q := n.newQueue(m.outputs[source.Port], port, source.Depth)
	switch {
	case source.IsSender():
		q.credit, q.used = n.netAt(inputs[source.Credit]), n.globals.like(q.name+"_used", q.count)
	case source.IsInlet():
		q.answer, q.isOwed = n.netAt(m.outputs[source.Taken]), n.globals.flag(q.name+"_was_taken", "The sender has yet to be told.")
		for _, id := range inputs[source.Fill:][:port.Scalars()] {
			q.fill = append(q.fill, n.nets[id].event)
		}
	}
}

func (n *network) eventsFrom(lead ir.NetID, scalars int) (events []event) {
	for _, on := range n.nets[lead:][:scalars] {
		events = append(events, on.event)
	}
	return events
}

func (n *network) newQueue(lead ir.NetID, port *ir.Port, depth int) *queue {
	q := &queue{name: n.nets[lead].eventStem, depth: depth, nets: n.nets[lead:][:port.Scalars()], isSender: !port.Offers}
	q.count = n.globals.variable(q.name+"_count", ir.KindInt, interval.Between(0, int64(depth)), "The items that wait.")
	q.used = q.count
	for _, on := range q.nets {
		var column *variable
		if on.value != nil {
			column = n.globals.like(on.stem+"_items", on.value)
			column.size = depth
		}
		q.columns = append(q.columns, column)
	}
	if !q.isSender {
		q.taken = n.globals.flag(q.name+"_taken", "")
	}
	n.queues, n.queueFrom[lead] = append(n.queues, q), q
	return q
}

// isFull takes nil for a queue that never has an item.
func (q *queue) isFull() condition {
	if q == nil {
		return certain(false)
	}
	return test(q.used.name, ir.OpEq, integer(q.depth).text)
}

func (q *queue) isEmpty() condition { return test(q.count.name, ir.OpEq, "0") }

// take takes nil for a stream that never has an item.
func (q *queue) take() []string {
	if q == nil {
		return nil
	}
	return []string{q.taken.set("true")}
}

func element(array *variable, index string) string { return array.name + "[" + index + "]" }

// push returns the updates that add an item.
func (q *queue) push(item []event) (updates []string) {
	for scalar, column := range q.columns {
		if column != nil {
			updates = append(updates, element(column, q.count.name)+" = "+item[scalar].value.name)
		}
	}
	if q.isSender {
		updates = append(updates, q.used.set(q.used.name+" + 1"))
	}
	return append(updates, q.count.set(q.count.name+" + 1"))
}

// pop returns the updates that remove the oldest item.
func (q *queue) pop() (updates []string) {
	for _, column := range q.columns {
		if column == nil {
			continue
		}
		for place := range q.depth - 1 {
			updates = append(updates, element(column, integer(place).text)+" = "+element(column, integer(place+1).text))
		}
		updates = append(updates, element(column, integer(q.depth-1).text)+" = "+column.spell(column.initial[0]))
	}
	return append(updates, q.count.set(q.count.name+" - 1"))
}

// sendOldest returns the updates that put the oldest item on the nets.
func (q *queue) sendOldest() (updates []string) {
	for scalar, on := range q.nets {
		updates = append(updates, on.putIf(certain(true), func() string { return element(q.columns[scalar], "0") })...)
	}
	if q.isSender {
		updates = append(updates, q.pop()...)
	}
	return updates
}

// addedTo returns where a rule puts one scalar of its item, or false if the output has no queue.
func (m *machine) addedTo(output int) (event, bool) {
	n := m.network
	q := n.queueFrom[m.outputs[ir.Lead(m.of.Outputs, output)]]
	if q == nil {
		return event{}, false
	}
	if q.added == nil {
		for _, on := range q.nets {
			q.added = append(q.added, n.eventLike(on, "_added", ""))
		}
	}
	return q.added[m.of.Outputs[output].Scalar], true
}

// addItems moves the items of an effect into their queues. It comes last, since all of the effect reads the old full().
func (m *machine) addItems(p *path, effect *ir.Effect) *path {
	for _, emit := range effect.Emits {
		q := m.network.queueFrom[m.outputs[emit.Port]]
		if q == nil {
			continue
		}
		updates, isAdded := q.push(q.added), q.added[0].present.isSet()
		for _, scalar := range q.added {
			updates = append(updates, scalar.clear()...)
		}
		if emit.When == nil {
			isAdded = certain(true)
		}
		p = p.doIf(isAdded, q.name+"_stored", updates...)
	}
	return p
}

// startQueues takes the coordinator through all that the queues do before the first Send of a tick.
func (n *network) startQueues(p *path, links []*link) *path {
	for _, l := range links {
		if l.Credited {
			p = n.deliver(p, l)
		}
	}
	for _, q := range n.queues {
		if q.credit != nil {
			p = p.doIf(q.credit.present.isSet(), q.name+"_credited", q.used.set(q.used.name+" - 1"))
		}
		if q.answer != nil {
			p = p.do(q.answer.present.set(q.isOwed.name), q.isOwed.reset())
		}
		if q.fill != nil {
			p = p.doIf(q.fill[0].present.isSet(), q.name+"_filled", q.push(q.fill)...)
		}
		p = p.doIf(q.isEmpty().not(), q.name+"_offered", q.sendOldest()...)
	}
	return p
}

// endQueues removes the items that were taken. It returns the paths on which the next tick must run, and need not.
func (n *network) endQueues(p *path) (busy, idle *path) {
	var work []*variable
	for _, q := range n.queues {
		work = append(work, q.count)
		if q.isSender {
			continue
		}
		updates := append(q.pop(), q.taken.reset())
		if q.isOwed != nil {
			updates, work = append(updates, q.isOwed.set("true")), append(work, q.isOwed)
		}
		p = p.doIf(q.taken.isSet(), q.name+"_ended", updates...)
	}
	for _, ready := range n.design.Readies() {
		p = p.do(n.readies[ready.Output].reset())
	}
	if !n.DenseTime || len(work) == 0 {
		return nil, p
	}
	return p.split(test(total(work), ir.OpNe, "0"))
}
