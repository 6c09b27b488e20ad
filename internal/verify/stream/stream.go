// Package stream lists the queues of a design, and shows of a state that some of their items can never be taken.
//
// The proof is a constant propagation from that state. It starts by assuming that nothing ever happens: no variable
// changes, no state is entered, no item is added or taken. It then runs every machine on what is assumed, with an
// environment that may do anything, and gives up each assumption that a run could break. What is left at the fixed
// point holds forever. So it finds a deadlock in a part of a design while the rest runs on, and at any width of data.
// It misses one that depends on how values or timers that do change are related; package explore finds those.
package stream

import "syndevs/internal/ir"

// Environment stands for the leaf of a queue in front of an input of the top.
const Environment = -1

// Queue is an ir.Queue of a leaf, or the one item that the environment offers at an input of the top.
type Queue struct {
	ir.Queue
	Leaf  int
	Net   ir.NetID   // of the lead
	Ports []*ir.Port // by scalar
	// Receiver gets the offers. It is nil for a sender, and for an input of the top that leads nowhere.
	Receiver *ir.Sink
	// Origin is the queue that the model has at the start of the stream. It is another only for an inlet.
	Origin *Queue
	// End is the queue whose offers the model's receiver gets. It is another only before a delay.
	End *Queue
}

// All returns the queues of a design: those of the top's inputs, and then those of the leaves.
func All(flat *ir.Flat) []*Queue {
	var all []*Queue
	byNet := map[ir.NetID]*Queue{}
	add := func(source ir.Queue, leaf int, first ir.NetID, ports []*ir.Port) {
		q := &Queue{Queue: source, Leaf: leaf, Net: first + ir.NetID(source.Port), Ports: ports[source.Port:][:ports[source.Port].Scalars()]}
		q.Origin, q.End = q, q
		all, byNet[q.Net] = append(all, q), q
	}
	for i, port := range flat.Nodes[0].Of.Inputs {
		if port.Offers && port.Leads() {
			add(ir.PlainQueue(i, 1), Environment, 0, flat.Nodes[0].Of.Inputs)
		}
	}
	for leaf, l := range flat.Leaves {
		for _, source := range flat.Component(leaf).Queues {
			add(source, leaf, l.FirstNet, flat.Component(leaf).Outputs)
		}
	}
	if all == nil {
		return nil
	}
	for _, h := range flat.Handshakes() {
		byNet[h.From].Receiver = &h.To
	}
	for _, q := range all {
		if !q.IsInlet() {
			continue
		}
		from := flat.Links[flat.Nets[q.Input(flat, q.Fill)].Index].From
		if byNet[from] == nil { // a hidden machine stands in for an input of the top, which is its first
			from = flat.InputNets(flat.Leaves[flat.Nets[from].Index].Node)[0]
		}
		q.Origin, byNet[from].End = byNet[from], q
	}
	return all
}

// Input returns the net on an input of the queue's leaf, such as its Credit.
func (q *Queue) Input(flat *ir.Flat, port int) ir.NetID {
	return flat.InputNets(flat.Leaves[q.Leaf].Node)[port]
}

// MayJam reports whether an instance of the model decides when the items are taken. Other queues hold an item forever
// only if such a one does.
func (q *Queue) MayJam() bool { return q.End == q && q.Receiver != nil && q.Receiver.At == ir.AtLeaf }

// Name spells a stream that MayJam as a coupling, as in "fork.a -> join.x".
func (q *Queue) Name(flat *ir.Flat) string {
	from, receiver := q.Origin.Ports[0].EventName(), int(q.Receiver.Index)
	if q.Origin.Leaf != Environment {
		from = flat.PathIn(flat.Leaves[q.Origin.Leaf].Node, from)
	}
	to := flat.PathIn(flat.Leaves[receiver].Node, flat.Component(receiver).Inputs[q.Receiver.Port].EventName())
	if from == to { // the top is atomic
		return from
	}
	return from + " -> " + to
}
