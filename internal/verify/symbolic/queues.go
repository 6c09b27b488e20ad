package symbolic

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/smt"
	"syndevs/internal/verify/stream"
)

// queue is a stream.Queue at one place in a run. Its methods never change a slice that a copy shares.
type queue struct {
	formulas
	*stream.Queue
	count value
	used  value     // the places of a sender; other queues use count
	items [][]value // by scalar, oldest first; none for a scalar whose value does not matter
	// taken is whether the offer of this tick is. Between ticks it is so of the last one for an inlet, and else false.
	taken *smt.Term
}

func (d *design) emptyQueue(source *stream.Queue) queue {
	zero := d.constant(num.Int{}, d.number(source.Depth).bitType())
	q := queue{formulas: d.formulas, Queue: source, count: zero, used: zero, items: make([][]value, len(source.Ports)), taken: smt.False}
	for scalar, port := range source.Ports {
		if port.Type.HasValue() && d.relevance.Nets[int(source.Net)+scalar] {
			q.items[scalar] = slices.Repeat([]value{d.constant(num.Int{}, declaredType(port.Type))}, source.Depth)
		}
	}
	return q
}

func (f formulas) number(n int) value { return f.integer(num.Of(int64(n))) }

// havoc gives an empty queue arbitrary contents, and returns the constraints that they meet after any tick.
func (q *queue) havoc() *smt.Term {
	places := interval.Between(0, int64(q.Depth))
	q.count = q.unknown(q.count.bitType())
	known := q.within(q.count, places)
	if q.IsSender() {
		q.used = q.unknown(q.used.bitType())
		known = q.And(known, q.within(q.used, places))
	} else if q.IsInlet() {
		q.taken = q.Unknown(0)
	}
	for scalar, column := range q.items {
		for place, empty := range column {
			column[place] = q.unknown(empty.bitType())
			known = q.And(known, q.Implies(q.holds(place), q.within(column[place], q.Ports[scalar].Type.Range)))
		}
	}
	return known
}

// holds is whether there is an item in a place. The oldest is in place 0.
func (q *queue) holds(place int) *smt.Term { return q.less(q.number(place), q.count) }

func (q *queue) isFull() *smt.Term {
	if q.IsSender() {
		return q.equal(q.used, q.number(q.Depth))
	}
	return q.equal(q.count, q.number(q.Depth))
}

// counted returns a count after one is added or subtracted, if a condition holds.
func (q *queue) counted(count value, op string, condition *smt.Term) value {
	return q.storeIf(condition, q.apply(op, count.bitType(), count, q.number(1)), count)
}

// push adds an item, which has an event for each scalar, if that is present.
func (q *queue) push(item []event) {
	added := item[0].present
	if added == smt.False {
		return
	}
	q.items = slices.Clone(q.items)
	for scalar, column := range q.items {
		q.items[scalar] = slices.Clone(column)
		for place, old := range column {
			q.items[scalar][place] = q.storeIf(q.And(added, q.equal(q.count, q.number(place))), q.dataOf(item[scalar]), old)
		}
	}
	q.count = q.counted(q.count, "bvadd", added)
	if q.IsSender() {
		q.used = q.counted(q.used, "bvadd", added)
	}
}

// pop removes the oldest item if a condition holds.
func (q *queue) pop(condition *smt.Term) {
	q.items = slices.Clone(q.items)
	for scalar, column := range q.items {
		q.items[scalar] = slices.Clone(column)
		for place := range len(column) - 1 {
			q.items[scalar][place] = q.storeIf(condition, column[place+1], column[place])
		}
	}
	q.count = q.counted(q.count, "bvsub", condition)
}

// offer puts the oldest item on the ports from the queue's own on.
func (q *queue) offer(ports []event) {
	for scalar, column := range q.items {
		ports[q.Port+scalar] = event{present: q.holds(0)}
		if column != nil {
			ports[q.Port+scalar].data = column[0]
		}
	}
}

// values lists all that the queue's future depends on.
func (q *queue) values() []value {
	all := []value{q.count, q.used, {Term: q.taken}}
	for _, column := range q.items {
		for place, item := range column {
			all = append(all, q.storeIf(q.Not(q.holds(place)), q.number(0), item))
		}
	}
	return all
}

// queueAt returns that of an input of the top, or nil if it has none that matters.
func (n network) queueAt(input int) *queue {
	for i := range n.queues {
		if n.queues[i].Net == ir.NetID(input) {
			return &n.queues[i]
		}
	}
	return nil
}

// indexQueues gives the tick queues of its own.
func (t *tick) indexQueues() {
	t.queues, t.from, t.to = slices.Clone(t.queues), map[ir.NetID]*queue{}, map[ir.Sink]*queue{}
	for i := range t.queues {
		q := &t.queues[i]
		if t.from[q.Net] = q; q.Receiver != nil {
			t.to[*q.Receiver] = q
		}
	}
}

// startQueues does all that comes before the first Send. The offers wait with the events that are held back.
func (t *tick) startQueues() {
	for i := range t.queues {
		q, ports := &t.queues[i], t.inputs
		if q.Leaf != stream.Environment {
			ports = t.actors[t.place[q.Leaf]].held
		}
		switch {
		case q.Leaf == stream.Environment:
			t.busy = t.Or(t.busy, ports[q.Port].present)
			q.push(ports[q.Port:])
		case q.IsInlet():
			ports[q.Taken], q.taken = event{present: q.taken}, smt.False
			q.push(t.on(t.Flat.InputNets(t.Flat.Leaves[q.Leaf].Node)[q.Fill:]))
		case q.IsSender():
			q.used = q.counted(q.used, "bvsub", t.carried(q.Input(t.Flat, q.Credit)).present)
		}
		q.offer(ports)
		if q.IsSender() {
			q.pop(q.holds(0))
		}
	}
}

// takeOutputs leaves only those offers to the top that it takes.
func (t *tick) takeOutputs(outputs []event) {
	for port, ready := range t.readies {
		if ready == nil {
			continue
		}
		taken := t.And(outputs[port].present, ready)
		for scalar := range t.Top.Outputs[port].Scalars() {
			outputs[port+scalar].present = taken
		}
		if q := t.to[ir.Sink{At: ir.AtTop, Port: int32(port)}]; q != nil {
			q.taken = t.Or(q.taken, taken)
		}
	}
}

// endQueues removes the items that were taken, and works out whether the next tick must run. It need not if this one
// has changed nothing that a standing offer or a retry could notice; see ir.Queue on sleep.
func (t *tick) endQueues() {
	waits, moves := smt.False, smt.False
	for _, l := range t.leaves {
		waits = t.Or(waits, t.Or(l.retried...))
	}
	for i := range t.queues {
		q := &t.queues[i]
		t.takes, t.stirred, t.busy = append(t.takes, q.taken), t.Or(t.stirred, q.taken), t.Or(t.busy, q.taken)
		q.pop(q.taken)
		waits = t.Or(waits, q.holds(0))
		switch {
		case q.IsSender():
			moves = t.Or(moves, q.holds(0))
		case q.IsInlet():
			moves = t.Or(moves, q.taken)
		default:
			q.taken = smt.False
		}
	}
	t.mustTick = t.Or(moves, t.And(t.stirred, waits))
}

// addItems moves what a rule has emitted into the queues. It comes last, since all of the rule reads the old full().
func (a *actor) addItems() {
	for _, source := range a.of.Queues {
		a.queueOf(source.Port).push(a.added[source.Port:])
	}
	a.added = noEvents(len(a.added))
}

// queueOf returns that of an output which leads.
func (a *actor) queueOf(output int) *queue {
	return a.tick.from[a.tick.Flat.Leaves[a.index].FirstNet+ir.NetID(output)]
}

// ownInputs removes the events that are for a queue, and not for the machine.
func (a *actor) ownInputs(arrived []event) []event {
	for _, q := range a.of.Queues {
		if q.IsInlet() {
			return noEvents(len(arrived))
		} else if q.IsSender() {
			arrived[q.Credit] = noEvent
		}
	}
	return arrived
}

// anyEvent is ir.OpAnyInput, to which an offer is none.
func (m *machine) anyEvent(inputs []event) *smt.Term {
	present := smt.False
	for i, e := range inputs {
		if !m.of.Inputs[i].Offers {
			present = m.Or(present, e.present)
		}
	}
	return present
}
