package engine

import "syndevs/internal/ir"

// Queue lets a search read a queue between two ticks, and load it after Rewind.
type Queue struct {
	engine *Engine
	queue  *queue
}

// Queue returns that of a net which leads: an output with an ir.Queue, or an input of the top that offers.
func (e *Engine) Queue(net ir.NetID) Queue { return Queue{e, e.flow.byNet[net]} }

// Count returns how many items wait.
func (q Queue) Count() int { return q.queue.columns[0].count }

// Word returns a scalar of an item. The oldest item is number 0.
func (q Queue) Word(item, scalar int) uint64 {
	c := &q.queue.columns[scalar]
	return c.words[(c.head+item)&(len(c.words)-1)]
}

// Used returns how many places are in use, of a queue that rules add to.
func (q Queue) Used() int { return q.queue.used }

// OwesTaken reports whether an inlet sends its Taken in the next tick.
func (q Queue) OwesTaken() bool { return q.queue.owesTaken }

// Takes counts the items that were taken. Rewind starts it anew.
func (q Queue) Takes() int64 { return q.queue.takes }

// Load fills an empty queue. words has all scalars of the oldest item, then those of the next, and so on.
func (q Queue) Load(words []uint64, used int, owesTaken bool) {
	to := q.queue
	for i, word := range words {
		to.columns[i%len(to.columns)].push(word)
	}
	to.used, to.owesTaken = used, owesTaken
	if to.owner != noInstance && used == to.depth {
		q.engine.words[to.full] = 1
	}
	if len(words) > 0 || owesTaken {
		q.engine.flow.noteChange(to)
	}
}

// MustTick reports whether the streams need the next tick to run. Otherwise each offer and each retry that stands
// would come to nothing in every tick, until an input comes or another timer expires.
func (e *Engine) MustTick() bool { return e.flow != nil && (e.flow.isBusy() || e.flow.retriesNext) }

// rewindStreams empties the queues, makes the outputs ready, and leaves no leaf asleep on a retry.
func (e *Engine) rewindStreams() {
	f := e.flow
	for _, q := range f.queues {
		for i := range q.columns {
			q.columns[i].count = 0
		}
		q.used, q.takes, q.owesTaken, q.isOffered, q.isTaken, q.isChanged = 0, 0, false, false, false, false
		if q.owner != noInstance {
			e.words[q.full] = 0
		}
	}
	for _, q := range f.readies {
		q.isReady, q.isChanged = true, false
	}
	for _, l := range f.leaves {
		if l != nil {
			l.isAwake, l.retried, *l.stirred = false, 0, 0
		}
	}
	f.changed, f.taken, f.filled, f.toTop = f.changed[:0], f.taken[:0], f.filled[:0], f.toTop[:0]
	f.awake, f.roused, f.retriesNext = f.awake[:0], f.roused[:0], false
}
