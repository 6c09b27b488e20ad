package explore

import (
	"encoding/binary"
	"slices"

	"syndevs/internal/verify/zone"
)

// graph has the steps between the states, for a search that looks for a deadlock.
type graph struct {
	queues []*queue // that may jam
	edges  []edge
	// waiting has, by state, the number of the set of queues that hold an item in it.
	waiting []int32
	timings numbering[timing]
	sets    numbering[[]bool] // of queues
	bytes   int64

	recent  map[edge]bool // those from the state that is being expanded
	scratch []byte
	flags   []bool
}

// edge stands for all steps from one state to another that treat the timers alike, and take from the same queues.
type edge struct{ from, to, timing, taken int32 }

// timing is the part of a state's zone from which a step is taken, and the origins of the timers after it.
type timing struct {
	part    zone.Zone
	origins []zone.Origin
}

// What an edge and a state add to a search, with their share of the backward search.
const (
	edgeBytes   = 32
	vertexBytes = 96
)

// numbering gives equal values one number.
type numbering[T any] struct {
	numbers map[string]int32
	values  []T
}

func (n *numbering[T]) number(key []byte, bytes *int64, build func() T) int32 {
	number, isKnown := n.numbers[string(key)]
	if !isKnown {
		if n.numbers == nil {
			n.numbers = map[string]int32{}
		}
		number = int32(len(n.values))
		n.numbers[string(key)], n.values = number, append(n.values, build())
		*bytes += int64(stateBytes + 9*len(key))
	}
	return number
}

func newGraph(queues []queue) *graph {
	g := &graph{recent: map[edge]bool{}}
	for i := range queues {
		if queues[i].MayJam() {
			g.queues = append(g.queues, &queues[i])
		}
	}
	g.waiting = []int32{g.set(func(*queue) bool { return false })}
	return g
}

func (g *graph) set(has func(*queue) bool) int32 {
	g.scratch, g.flags = g.scratch[:0], g.flags[:0]
	for i, q := range g.queues {
		if g.flags = append(g.flags, has(q)); g.flags[i] {
			g.scratch = binary.AppendUvarint(g.scratch, uint64(i))
		}
	}
	return g.sets.number(g.scratch, &g.bytes, func() []bool { return slices.Clone(g.flags) })
}

// add notes the step that has just run. The state to is, or covers, the one that it has led to.
func (g *graph) add(from, to int32, part zone.Zone, origins []zone.Origin) {
	if int(to) == len(g.waiting) {
		g.waiting = append(g.waiting, g.set(func(q *queue) bool { return q.running.Count() > 0 }))
		g.bytes += vertexBytes
	}
	if g.waiting[from] == g.waiting[0] { // no item waits, so none can be stuck
		return
	}
	added := edge{from: from, to: to, taken: g.set(func(q *queue) bool { return q.running.Takes() > 0 })}
	g.scratch = binary.AppendUvarint(g.scratch[:0], uint64(part.Timers()))
	for _, bound := range part.Bounds() {
		g.scratch = binary.AppendVarint(g.scratch, bound)
	}
	for _, origin := range origins {
		g.scratch = binary.AppendVarint(binary.AppendUvarint(g.scratch, uint64(origin.Old)), origin.Length)
	}
	added.timing = g.timings.number(g.scratch, &g.bytes, func() timing { return timing{part.Clone(), slices.Clone(origins)} })
	if len(g.edges) > 0 && g.edges[len(g.edges)-1].from != from {
		clear(g.recent)
	}
	if !g.recent[added] {
		g.recent[added], g.edges, g.bytes = true, append(g.edges, added), g.bytes+edgeBytes
	}
}
