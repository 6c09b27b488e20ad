package engine

import "container/heap"

// turns makes a Classic design's due leaves act one at a time. While one waits for its turn, it is not on the wheel.
type turns struct {
	leaves  []int32 // by rank
	ranks   []int   // by leaf
	waiting rankHeap
	links   []int32
}

func newTurns(byPriority []int32) *turns {
	t := &turns{leaves: byPriority, ranks: make([]int, len(byPriority))}
	for rank, leaf := range byPriority {
		t.ranks[leaf] = rank
	}
	return t
}

// classicMicrostep is a microstep in which only the first of the due leaves is due.
func (e *Engine) classicMicrostep() {
	t, due := e.turns, e.wheel.takeDue()
	t.links = t.links[:0]
	for _, id := range due {
		if inst := &e.instances[id]; inst.state == nil {
			t.links = append(t.links, id)
		} else {
			inst.slot = idle
			heap.Push(&t.waiting, t.ranks[id])
		}
	}
	e.wheel.release(due)
	for _, id := range t.links {
		e.wheel.add(id, &e.instances[id])
	}
	e.callNext()
	e.microstep()
	// With one of them on the wheel, the tick goes on.
	e.callNext()
}

// callNext puts the first leaf that still waits back on the wheel. Input may have sent some to another state.
func (e *Engine) callNext() {
	for t := e.turns; len(t.waiting) > 0; {
		rank, _ := heap.Pop(&t.waiting).(int)
		if inst := &e.instances[t.leaves[rank]]; inst.slot == idle && inst.state.timed && inst.due == uint64(e.step.Tick) {
			e.wheel.add(t.leaves[rank], inst)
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
