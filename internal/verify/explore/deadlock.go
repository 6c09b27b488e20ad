package explore

import (
	"cmp"
	"context"
	"slices"

	"syndevs/internal/verify/zone"
)

// backward finds, for one queue, the states from which its oldest item can be taken. It works back from the steps
// that take it. A zone is no unit here: whether a receiver ever gets its turn may depend on the phase of two timers.
type backward struct {
	*search
	into []int32 // by state: its first edge in graph.edges, which are sorted by where they lead
	// doubtful has, by state, the parts of its zone from which no way to a take is known. It is empty if no item waits.
	doubtful [][]zone.Zone
	open     []statePart // from which the item can be taken, and whose predecessors have yet to learn it
}

type statePart struct {
	state int32
	part  zone.Zone
}

// findDeadlock ends a search that has visited all states, if some item is never taken or the budget is spent.
// It reports whether it has.
func (s *search) findDeadlock(ctx context.Context) bool {
	b := backward{search: s, doubtful: make([][]zone.Zone, s.states.count)}
	b.indexEdges()
	var first statePart
	var stuck *queue
	for nth, q := range s.graph.queues {
		if !b.free(ctx, nth) {
			return true
		}
		state := int32(slices.IndexFunc(b.doubtful, func(parts []zone.Zone) bool { return len(parts) > 0 }))
		if state >= 0 && (stuck == nil || state < first.state) {
			first, stuck = statePart{state, b.doubtful[state][0]}, q
		}
	}
	if stuck == nil {
		return false
	}
	s.buildCounterexample(s.states.at(first.state).move, &first.part)
	if s.limitation == "" {
		s.result.Stuck = stuck.Queue
	} else { // an input that was not tried may get the item taken, so this is only a suspect
		s.result.Doubt = "the built-in search could not tell in " + s.visited() + ", since it tried only " + s.limitation
	}
	return true
}

// indexEdges leaves only those between states that no other covers.
func (b *backward) indexEdges() {
	g := b.graph
	g.edges = slices.DeleteFunc(g.edges, func(e edge) bool { return b.states.at(e.from).coveredBy != 0 })
	for i := range g.edges {
		g.edges[i].to = b.states.widest(g.edges[i].to)
	}
	slices.SortFunc(g.edges, func(x, y edge) int { return cmp.Compare(x.to, y.to) })
	b.into = make([]int32, b.states.count+1)
	for _, e := range g.edges {
		b.into[e.to+1]++
	}
	for state := range b.states.count {
		b.into[state+1] += b.into[state]
	}
}

// free leaves doubtful what is a deadlock of the nth queue. It reports whether the search goes on.
func (b *backward) free(ctx context.Context, nth int) bool {
	g := b.graph
	for id := range b.doubtful {
		b.doubtful[id] = b.doubtful[id][:0]
		if st := b.states.at(int32(id)); st.coveredBy == 0 && g.sets.values[g.waiting[id]][nth] {
			b.doubtful[id] = append(b.doubtful[id], st.zone)
		}
	}
	for _, e := range g.edges {
		if g.sets.values[e.taken][nth] {
			b.remove(e.from, g.timings.values[e.timing].part)
		}
	}
	b.work += int64(len(b.doubtful) + len(g.edges))
	for ; len(b.open) > 0; b.open = b.open[1:] {
		goal := b.open[0]
		for _, e := range g.edges[b.into[goal.state]:b.into[goal.state+1]] {
			b.work++
			if len(b.doubtful[e.from]) == 0 {
				continue
			}
			t := g.timings.values[e.timing]
			if part, leads := t.part.Before(goal.part, t.origins); leads {
				b.remove(e.from, part)
			}
		}
		if !b.goesOn(ctx, 0) {
			return false
		}
	}
	return true
}

// remove notes that the item can be taken from a part of a state's zone.
func (b *backward) remove(state int32, part zone.Zone) {
	var left []zone.Zone
	isNew := false
	for _, doubtful := range b.doubtful[state] {
		var meet bool
		left, meet = doubtful.Without(left, part)
		isNew, b.work = isNew || meet, b.work+tickWork+int64(len(part.Bounds()))
	}
	if !isNew {
		return
	}
	if b.doubtful[state] = left; len(left) == 0 {
		part = b.states.at(state).zone
	}
	b.open = append(b.open, statePart{state, part})
}
