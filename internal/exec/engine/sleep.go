package engine

import (
	"math/bits"
	"slices"

	"syndevs/internal/exec/bytecode"
)

// streamingLeaf is what a leaf with streams has beside its chartInstance.
//
// Each such leaf sleeps between two ticks. One that must see its offers again in the next tick is then roused.
type streamingLeaf struct {
	inputs   []*queue // by port; nil unless that leads a stream with a source
	offerers []*queue // the same, without the gaps
	stirred  *uint64  // its Frame.Stirred
	gatherAt int
	isAwake  bool
	// retried has a bit for each timer that met an ir.Retry in this tick. While the leaf sleeps, it has those that
	// would meet one in every tick; they are then off the wheel.
	retried   uint64
	retriedIn []int // by timer; the microstep
}

func (l *streamingLeaf) hasOffer() bool {
	return slices.ContainsFunc(l.offerers, func(q *queue) bool { return q.isOffered })
}

// retry makes a timer of a chart expire in the next tick.
func (e *Engine) retry(leaf, timer int32) {
	e.stopTimer(leaf, timer)
	id, l := e.charts[leaf].firstTimer+timer, e.flow.leaves[leaf]
	e.wheel.start(id, &e.instances[id], 1)
	e.clock(leaf, timer)[bytecode.Deadline] = e.instances[id].due
	l.retried |= 1 << timer
	l.retriedIn[timer] = e.current.Index
}

// sendWithStreams is sendCharts for a design with streams. It also wakes the leaves, and makes the offers.
func (e *Engine) sendWithStreams() {
	f, firstWoken := e.flow, len(e.flow.awake)
	for _, q := range f.filled {
		e.raiseOffer(q)
	}
	for _, leaf := range f.roused {
		e.wake(leaf)
	}
	f.filled, f.roused = f.filled[:0], f.roused[:0]
	// The events of a Send may wake further leaves. Theirs is blocked, so it can as well run afterwards.
	for seen := 0; seen < len(e.active); e.sendCharts() {
		for ; seen < len(e.active); seen++ {
			e.wake(e.active[seen])
		}
	}
	for _, leaf := range f.awake[firstWoken:] {
		l := f.leaves[leaf]
		if e.current.Index > l.gatherAt {
			continue
		}
		for _, q := range l.offerers {
			if q.isOffered {
				e.offer(q)
			}
		}
	}
	if len(f.toTop) > 0 {
		e.offerToTop()
	}
}

// wake wakes a leaf, if it has streams and sleeps.
func (e *Engine) wake(leaf int32) {
	l := e.flow.leaves[leaf]
	if l == nil || l.isAwake {
		return
	}
	l.isAwake, e.flow.awake = true, append(e.flow.awake, leaf)
	if l.retried != 0 {
		e.resumeRetries(leaf, l)
	}
}

// resumeRetries puts the timers of a leaf where they would be, had it been retrying them up to this microstep.
func (e *Engine) resumeRetries(leaf int32, l *streamingLeaf) {
	timers := l.retried
	l.retried = 0
	for ; timers != 0; timers &= timers - 1 {
		timer := int32(bits.TrailingZeros64(timers))
		if l.retriedIn[timer] < e.current.Index {
			e.retry(leaf, timer)
			continue
		}
		id, now := e.charts[leaf].firstTimer+timer, uint64(e.current.Tick)
		e.instances[id].due, e.clock(leaf, timer)[bytecode.Deadline] = now, now
		e.markDue(id)
	}
}

// rouse makes a leaf wake in the next microstep 0, if it waits for anything.
func (e *Engine) rouse(leaf int32) {
	if l := e.flow.leaves[leaf]; l.retried != 0 || l.hasOffer() {
		e.flow.roused = append(e.flow.roused, leaf)
	}
}

// putToSleep ends the tick of the leaves that are awake. The retries of one that has not stirred leave the wheel.
func (e *Engine) putToSleep() {
	for _, leaf := range e.flow.awake {
		l := e.flow.leaves[leaf]
		if l.isAwake = false; *l.stirred != 0 {
			e.flow.retriesNext = e.flow.retriesNext || l.retried != 0
			*l.stirred, l.retried = 0, 0
			e.rouse(leaf)
		}
		for timers := l.retried; timers != 0; timers &= timers - 1 {
			if timer := &e.instances[e.charts[leaf].firstTimer+int32(bits.TrailingZeros64(timers))]; timer.bucketIndex != offWheel {
				e.wheel.remove(timer)
			}
		}
	}
	e.flow.awake = e.flow.awake[:0]
}
