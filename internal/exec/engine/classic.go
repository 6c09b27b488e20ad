package engine

import "container/heap"

// selectQueue implements select: the due leaves of a Classic design act one at a time, by priority. A leaf that waits
// for its turn is in the queue, and not on the wheel.
type selectQueue struct {
	leaves  []int32 // by rank
	ranks   []int   // by leaf
	waiting rankHeap
	links   []int32
}

func newSelectQueue(byPriority []int32) *selectQueue {
	t := &selectQueue{leaves: byPriority, ranks: make([]int, len(byPriority))}
	for rank, leaf := range byPriority {
		t.ranks[leaf] = rank
	}
	return t
}

// selectOne leaves due only the leaf of highest priority, and all delays. The other due leaves wait.
func (e *Engine) selectOne() {
	t, due := e.selectQueue, e.wheel.takeDue()
	t.links = t.links[:0]
	for _, id := range due {
		switch inst := &e.instances[id]; {
		case id >= e.firstTimer:
			leaf, bit := e.takeTimer(id)
			if e.charts[leaf].waiting == 0 {
				heap.Push(&t.waiting, t.ranks[leaf])
			}
			e.charts[leaf].waiting |= bit
		case inst.state == nil:
			t.links = append(t.links, id)
		default:
			inst.bucketIndex = offWheel
			heap.Push(&t.waiting, t.ranks[id])
		}
	}
	for _, id := range t.links {
		e.wheel.add(id, &e.instances[id])
	}
	e.scheduleNext()
}

// scheduleNext puts the first leaf that still waits back on the wheel. Input may have sent some to another state.
func (e *Engine) scheduleNext() {
	for t := e.selectQueue; len(t.waiting) > 0; {
		rank, _ := heap.Pop(&t.waiting).(int)
		leaf := t.leaves[rank]
		if inst := &e.instances[leaf]; inst.bucketIndex == offWheel && inst.state.timed && inst.due == uint64(e.current.Tick) {
			e.wheel.add(leaf, inst)
			return
		}
		if e.charts != nil && e.charts[leaf].waiting != 0 {
			e.reschedule(&e.charts[leaf], &e.charts[leaf].waiting)
			return
		}
	}
}

type rankHeap []int

func (h rankHeap) Len() int           { return len(h) }
func (h rankHeap) Less(i, j int) bool { return h[i] < h[j] }
func (h rankHeap) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }

func (h *rankHeap) Push(x any) {
	rank, _ := x.(int)
	*h = append(*h, rank)
}

func (h *rankHeap) Pop() any {
	last := (*h)[len(*h)-1]
	*h = (*h)[:len(*h)-1]
	return last
}
