package symbolic

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/smt"
	"syndevs/internal/verify/stream"
)

// itemBits is the width of a sum of items.
const itemBits = 12

// balances guesses sums of items that never change.
func (n network) balances() (candidates []*smt.Term) {
	origins := map[*stream.Queue]*queue{}
	var ways []way
	for i := range n.queues {
		origins[n.queues[i].Queue] = &n.queues[i]
	}
	for i := range n.queues {
		end := &n.queues[i]
		items := n.total(end.count)
		if end.IsInlet() {
			var credits *smt.Term
			items, credits = n.delayedItems(origins[end.Origin], end)
			candidates = append(candidates, credits)
		}
		if end.MayJam() && end.Origin.Leaf != stream.Environment {
			ways = append(ways, way{end.Origin.Leaf, int(end.Receiver.Index), items})
		}
	}
	return append(candidates, n.cycleBalances(ways)...)
}

func (f formulas) total(counts ...value) value {
	sum := f.constant(num.Int{}, bitType{bits: itemBits})
	for _, count := range counts {
		sum = f.apply("bvadd", sum.bitType(), sum, count)
	}
	return sum
}

// delayedItems returns how many items are on a stream with a delay, and the guess that each place in use has one of
// them, or a credit on its way back.
func (n network) delayedItems(origin, inlet *queue) (items value, credits *smt.Term) {
	inFlight := func(link int32) (counts []value) {
		for _, e := range n.delays[link].queue {
			counts = append(counts, value{Term: e.present})
		}
		return counts
	}
	forth := n.Flat.Nets[inlet.Input(n.Flat, inlet.Fill)].Index
	back := n.Flat.Sinks(inlet.Net + ir.NetID(inlet.Taken-inlet.Port))[0].Index
	items, used := n.total(append(inFlight(forth), inlet.count)...), origin.used
	if origin.IsSender() {
		items = n.total(items, origin.count)
	} else { // the hidden machine behind an input of the top counts the places in its only variable
		used = n.leaves[n.place[origin.Receiver.Index]].vars[0][0]
	}
	return items, n.And(n.equal(used, n.total(append(inFlight(back), items, value{Term: inlet.taken})...)), n.atMost(used, n.number(inlet.Depth)))
}

// way is a stream between two leaves.
type way struct {
	from, to int
	items    value
}

// cycleBalances guesses that the two sides of a fork and a join hold as many items as each other, and that a ring
// holds none or one. It takes the cycles that each further way closes in a spanning forest.
func (n network) cycleBalances(ways []way) (candidates []*smt.Term) {
	// ahead has, by leaf, the items on the way to it from the root of its tree. Those against the way count as negative.
	ahead := map[int]value{}
	for len(ways) > 0 {
		next := slices.IndexFunc(ways, func(w way) bool { return ahead[w.from].Term != nil || ahead[w.to].Term != nil })
		if next < 0 {
			next, ahead[ways[0].from] = 0, n.total()
		}
		w := ways[next]
		ways = slices.Delete(ways, next, next+1)
		switch from, to := ahead[w.from], ahead[w.to]; {
		case to.Term == nil:
			ahead[w.to] = n.total(from, w.items)
		case from.Term == nil:
			ahead[w.from] = n.apply("bvsub", to.bitType(), to, w.items)
		default:
			candidates = append(candidates, n.balanced(n.apply("bvsub", to.bitType(), n.total(from, w.items), to))...)
		}
	}
	return candidates
}

// balanced guesses what the items around a cycle add up to: nothing, or what one variable or state keeps count of.
func (n network) balanced(items value) []*smt.Term {
	var counters []value
	for _, l := range n.leaves {
		for _, v := range l.variables() {
			if v.Size == 0 && v.IsDeclared() && v.values[0].Bits() < itemBits {
				counters = append(counters, v.values[0])
			}
		}
		for _, s := range l.States {
			if s.IsInnermost() && len(l.States) > 1 {
				counters = append(counters, value{Term: l.in[s.Index]})
			}
		}
	}
	candidates := []*smt.Term{n.isZero(items)}
	negated := n.apply("bvsub", items.bitType(), n.total(), items)
	for _, counter := range counters[:min(len(counters), mostBalanced)] {
		for _, signed := range []value{items, negated} {
			candidates = append(candidates, n.equal(signed, n.total(counter)))
		}
	}
	return candidates
}
