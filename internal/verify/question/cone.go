package question

import (
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
	"syndevs/internal/verify/stream"
)

// findCone computes the cone of influence: the leaves and links that can fault or are asked about, and all whose
// events can reach those. It has all scalars of an event or none, and both ends of a stream or neither.
func (r *Relevance) findCone(q *Question, d *ir.Design) {
	flat, counter := d.Flat, timing.NewCounter(d)
	// Any part can make a tick too long, or make another wait for its turn.
	all := d.Bound.Microsteps == 0 || d.Bound.Promise != nil || d.Classic != nil
	r.Leaves, r.Links, r.Inputs = make([]bool, len(flat.Leaves)), make([]bool, len(flat.Links)), make([]bool, len(d.Top.Inputs))
	var open []ir.NetID
	addLeaf := func(leaf int) {
		if r.Leaves[leaf] {
			return
		}
		r.Leaves[leaf], open = true, append(open, flat.InputNets(flat.Leaves[leaf].Node)...)
		for _, queue := range flat.Component(leaf).Queues {
			open = append(open, flat.Leaves[leaf].FirstNet+ir.NetID(queue.Port))
		}
	}
	addLink := func(link int) {
		if l := &flat.Links[link]; !r.Links[link] {
			for scalar := range int(l.Scalars) {
				r.Links[link-int(l.Scalar)+scalar] = true
			}
			open = append(open, flat.Carried(l)...)
		}
	}
	for leaf := range flat.Leaves {
		if !q.OnlyDeadlock && (all || mayFault(flat.Component(leaf))) {
			addLeaf(leaf)
		}
	}
	for i, link := range flat.Links {
		if !q.OnlyDeadlock && (all || linkMayFault(counter, link)) {
			addLink(i)
		}
	}
	queues, receivers := stream.All(flat), map[ir.NetID]*ir.Sink{}
	for _, queue := range queues {
		receivers[queue.Net] = queue.Receiver
		if q.OnlyDeadlock && queue.MayJam() || len(q.Designs) > 1 && queue.Leaf == stream.Environment {
			open = append(open, queue.Net)
		}
	}
	for _, probe := range q.Probes() {
		switch probe.Of {
		case ir.ProbedState, ir.ProbedVar, ir.ProbedLevel:
			addLeaf(probe.Leaf)
		case ir.ProbedInputPin:
			r.Inputs[probe.Index] = true
		case ir.ProbedOutputPin:
			open = append(open, flat.OutputNets(0)[probe.Index])
		}
	}
	if len(q.Designs) > 1 {
		open = append(open, flat.OutputNets(0)...)
	}
	for ; len(open) > 0; open = open[1:] {
		if open[0] == ir.NoNet {
			continue
		}
		lead := flat.Lead(open[0])
		// What a queue holds depends on its receiver.
		if to := receivers[lead]; to != nil && to.At == ir.AtLeaf {
			addLeaf(int(to.Index))
		} else if to != nil {
			delete(receivers, lead)
			open = append(open, flat.OutputNets(0)[to.Port])
		}
		switch net := flat.Nets[open[0]]; net.At {
		case ir.AtTop:
			r.Inputs[lead] = true
		case ir.AtLeaf:
			addLeaf(int(net.Index))
		case ir.AtLink:
			addLink(int(net.Index))
		}
	}
	for input := range r.Inputs {
		r.Inputs[input] = r.Inputs[ir.Lead(d.Top.Inputs, input)]
	}
	r.Queues = slices.DeleteFunc(queues, func(queue *stream.Queue) bool {
		if queue.Leaf == stream.Environment {
			return !r.Inputs[queue.Net]
		}
		return !r.Leaves[queue.Leaf]
	})
}

func linkMayFault(counter *timing.Counter, link ir.Link) bool {
	if link.Coupling.Credited {
		return false
	}
	crowded, needs := counter.Load(link)
	return len(link.Coupling.Checks) > 0 || crowded || needs > int64(link.Coupling.Depth)
}

func mayFault(c *ir.Component) bool {
	return c.Start.Fault != nil || slices.ContainsFunc(c.Machine.CheckLists(), func(checks *[]ir.Check) bool { return len(*checks) > 0 })
}

// IsSettled reports whether no part of a single design can fault, and nothing else is asked.
func (q *Question) IsSettled() bool {
	if len(q.Designs) > 1 || len(q.Never) > 0 || q.OnlyDeadlock {
		return false
	}
	r := q.Relevance(0)
	return !slices.Contains(r.Leaves, true) && !slices.Contains(r.Links, true)
}
