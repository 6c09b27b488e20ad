package naive

import (
	"math/big"
	"slices"
)

// queue is one stream, from the port that sends to the one that takes, whatever lies between.
type queue struct {
	source *port
	end    *port
	takes  int
	depth  *big.Int // nil for an input of the top, which has no limit
	delay  *big.Int // of all couplings on the way

	// Neither slice is changed in place, so a copy of the queue keeps its contents.
	items    []item     // oldest first
	freeFrom []*big.Int // for each item that was taken and still has its place
}

type item struct {
	value       value
	offeredFrom *big.Int
}

// addQueue gives a queue to a source, and to all ports on the way from it.
func (w *simulation) addQueue(source *port, depth *big.Int) {
	q := &queue{source: source, depth: depth, delay: new(big.Int)}
	w.queues = append(w.queues, q)
	p := source
	for ; len(p.links) > 0; p = p.links[0].destination {
		p.queue = q
		if l := p.links[0]; l.Delay != nil {
			q.delay.Add(q.delay, l.scope.number(l.Delay))
		}
	}
	p.queue, q.end = q, p
}

// addQueues needs all couplings in place.
func (w *simulation) addQueues() {
	for _, input := range w.top.inputs.all {
		if input.isStream {
			w.addQueue(input, nil)
		}
	}
	for _, m := range w.machines {
		for _, output := range m.outputs.all {
			if output.isStream {
				w.addQueue(output, output.depth)
			}
		}
	}
}

// delayed returns the tick in which one end of the stream learns what is so at the other from a tick on.
func (q *queue) delayed(tick *big.Int) *big.Int { return new(big.Int).Add(tick, q.delay) }

func nextTick(now *big.Int) *big.Int { return new(big.Int).Add(now, one) }

func (q *queue) isFull() bool {
	return big.NewInt(int64(len(q.items)+len(q.freeFrom))).Cmp(q.depth) >= 0
}

// add takes the first tick in which the item could be offered if there were no delay.
func (q *queue) add(v value, from *big.Int) {
	q.items = append(slices.Clip(q.items), item{v, q.delayed(from)})
}

func (q *queue) take(now *big.Int) {
	q.items = q.items[1:]
	q.takes++
	if q.depth != nil {
		q.freeFrom = append(slices.Clip(q.freeFrom), q.delayed(nextTick(now)))
	}
}

// offers begins a tick for the streams, and returns the items that are offered in it.
func (w *simulation) offers() []event {
	for ; len(w.readiness) > 0 && w.readiness[0].tick.Cmp(w.now) == 0; w.readiness = w.readiness[1:] {
		w.readiness[0].to.isStalled = !w.readiness[0].value.isTrue()
	}
	var offered []event
	for _, q := range w.queues {
		for len(q.freeFrom) > 0 && q.freeFrom[0].Cmp(w.now) <= 0 {
			q.freeFrom = q.freeFrom[1:]
		}
		if len(q.items) > 0 && q.items[0].offeredFrom.Cmp(w.now) <= 0 {
			offered = append(offered, event{q.source, q.items[0].value})
		}
	}
	return offered
}

// takeOutputs plays the reader of the top's streams. Only an item that it takes is left for the trace.
func (w *simulation) takeOutputs() {
	for _, output := range w.top.outputs.all {
		switch {
		case !output.isStream || !output.hasEvent():
		case output.isStalled:
			output.event = nil
		default:
			output.queue.take(w.now)
			w.result.Taken++
		}
	}
}
