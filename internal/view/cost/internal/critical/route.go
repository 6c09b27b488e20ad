package critical

import (
	"maps"
	"slices"
	"strings"

	"syndevs/internal/view/cost/internal/netlist"
)

// What a route gains by passing a node. Each outweighs all below it, and the least outweighs any delay.
const (
	sourceBonus = 1e3 // an operator at the line of a cell on the trail
	nameBonus   = 1e6 // a net of the trail
	wireBonus   = 1e9 // any bit of an end; synthesis may have encoded the states anew
	bitBonus    = 2e9 // the very bit of an end
)

// anchors has the nodes of a circuit that a trail is known to pass.
type anchors struct {
	*circuit
	trail        *Trail
	starts, ends candidates
	// byName and bySource have the nodes of each hop.
	byName, bySource [][]*node
	namesOf          map[netlist.Net][]wireBit
}

type wireBit struct {
	name string
	bit  int
}

// candidates are the nodes that may be an end of the trail.
type candidates struct {
	bonus      map[*node]float64
	first      *node
	areGuesses bool // the end has no name, and these are the memories
}

func (c *candidates) add(bonus float64, nodes ...*node) {
	for _, n := range nodes {
		if n == nil {
			continue
		}
		if c.first == nil {
			c.first, c.bonus = n, map[*node]float64{}
		}
		c.bonus[n] = max(c.bonus[n], bonus)
	}
}

func (c *circuit) anchorsOf(t *Trail) *anchors {
	a := &anchors{circuit: c, trail: t, namesOf: map[netlist.Net][]wireBit{}}
	for _, name := range slices.Sorted(maps.Keys(t.Mapped.Wires)) {
		if own, isOwn := strings.CutPrefix(name, t.Prefix); isOwn {
			for bit, net := range t.Mapped.Wires[name].Bits {
				a.namesOf[net] = append(a.namesOf[net], wireBit{own, bit})
			}
		}
	}
	drivers := t.Mapped.Drivers()
	for _, hop := range t.Hops {
		var sameSource []*node
		if cell := drivers[hop.Net]; cell != nil {
			for place := range strings.SplitSeq(cell.Attributes.Src, "|") {
				if place != "" {
					sameSource = append(sameSource, c.bySource[place]...)
				}
			}
		}
		a.byName, a.bySource = append(a.byName, a.nodesOf(hop.Net)), append(a.bySource, sameSource)
	}
	a.findStarts()
	a.findEnds()
	return a
}

// nodesOf returns the bits that share a name with a net. They are several where synthesis has merged equal logic.
func (a *anchors) nodesOf(net netlist.Net) (nodes []*node) {
	for _, w := range a.namesOf[net] {
		if wire := a.wires[w.name]; w.bit < len(wire) && wire[w.bit] != nil {
			nodes = append(nodes, wire[w.bit])
		}
	}
	return nodes
}

// registersOf returns all bits of the registers that share a name with a net.
func (a *anchors) registersOf(net netlist.Net) (nodes []*node) {
	for _, w := range a.namesOf[net] {
		if wire := a.wires[w.name]; !slices.ContainsFunc(wire, func(n *node) bool { return n == nil || n.store == nil }) {
			nodes = append(nodes, wire...)
		}
	}
	return nodes
}

// memoriesAt returns the memory that a cell is a piece of. Yosys names a RAM "words.0.1", and a word in registers
// "words[5]". If there is no such name, it guesses all: synthesis makes RAMs and registers only for memories.
func (a *anchors) memoriesAt(t Terminal, c *candidates) (found []*memory) {
	var names []string
	if t.Kind == RAM {
		names = append(names, strings.TrimPrefix(t.Cell.Name, a.trail.Prefix))
	}
	for _, pin := range t.Cell.Pins("output") {
		for _, w := range a.namesOf[pin.Net] {
			if strings.HasSuffix(w.name, "]") {
				names = append(names, w.name)
			}
		}
	}
	var all []*memory
	for _, name := range slices.Sorted(maps.Keys(a.memories)) {
		all = append(all, a.memories[name])
		if slices.ContainsFunc(names, func(n string) bool { return strings.HasPrefix(n, name+".") || strings.HasPrefix(n, name+"[") }) {
			found = append(found, a.memories[name])
		}
	}
	if c.areGuesses = len(found) == 0; c.areGuesses {
		return all
	}
	return found
}

func (a *anchors) findStarts() {
	from, net := a.trail.From, a.trail.Hops[0].Net
	// Logic that synthesis has reduced to a wire shares the names of the start, and is not it.
	switch nodes := a.nodesOf(net); from.Kind {
	case RAM:
	case Port:
		a.starts.add(bitBonus, slices.DeleteFunc(nodes, func(n *node) bool { return n.op != nil })...)
	case Register:
		a.starts.add(bitBonus, slices.DeleteFunc(nodes, func(n *node) bool { return n.op != nil && n.store == nil })...)
		a.starts.add(wireBonus, a.registersOf(net)...)
	default:
		a.starts.add(bitBonus, nodes...)
	}
	if a.starts.first == nil && (from.Kind == RAM || from.Kind == Register) {
		for _, m := range a.memoriesAt(from, &a.starts) {
			a.starts.add(wireBonus, m.content)
			a.starts.add(wireBonus, m.readers...)
		}
	}
}

func (a *anchors) findEnds() {
	to := a.trail.To
	addStores := func(bonus float64, registers []*node) {
		for _, n := range registers {
			a.ends.add(bonus, n.store)
		}
	}
	switch to.Kind {
	case Port:
		nodes := a.nodesOf(a.trail.Hops[len(a.trail.Hops)-1].Net)
		a.ends.add(bitBonus, slices.DeleteFunc(nodes, func(n *node) bool { return !slices.Contains(a.outputs, n) })...)
	case Register:
		for _, pin := range to.Cell.Pins("output") {
			addStores(bitBonus, a.nodesOf(pin.Net))
			addStores(wireBonus, a.registersOf(pin.Net))
		}
	}
	switch {
	case a.ends.first != nil:
	case to.Kind == Port:
		a.ends.add(wireBonus, a.outputs...)
	case to.Kind == RAM, to.Kind == Register:
		for _, m := range a.memoriesAt(to, &a.ends) {
			a.ends.add(wireBonus, m.ports...)
			addStores(wireBonus, m.readers)
		}
	}
}

// route returns the way from anchor to anchor with the most bonus and delay.
func (a *anchors) route() []*node {
	bonus := map[*node]float64{}
	raise := func(nodes []*node, to float64) {
		for _, n := range nodes {
			bonus[n] = max(bonus[n], to)
		}
	}
	for i := range a.trail.Hops {
		raise(a.bySource[i], sourceBonus)
		raise(a.byName[i], nameBonus)
	}
	for _, c := range []candidates{a.starts, a.ends} {
		for n, b := range c.bonus {
			bonus[n] += b
		}
	}

	// score is that of the best way to a node, or 0 if no anchor leads there.
	score, before := map[*node]float64{}, map[*node]*node{}
	var visit func(n *node) float64
	visit = func(n *node) float64 {
		if known, isKnown := score[n]; isKnown {
			return known
		}
		score[n] = 0 // which ends a loop
		best := 0.0
		for _, e := range n.inputs {
			if a.starts.bonus[n] > 0 {
				break
			}
			if s := visit(e.from); s > 0 && s+e.delay > best {
				best, before[n] = s+e.delay, e.from
			}
		}
		score[n] = best + bonus[n]
		return score[n]
	}
	var last *node
	for _, n := range a.nodes {
		if bonus[n] > 0 && visit(n) > score[last] {
			last = n
		}
	}
	var route []*node
	for n := last; n != nil; n = before[n] {
		route = append(route, n)
	}
	slices.Reverse(route)
	return route
}

// cut says when the nodes of a route before a position have their values.
type cut struct {
	position int
	arrival  float64
}

// cuts returns those that the hops give, in order.
func (a *anchors) cuts(route []*node) (cuts []cut) {
	positions := map[*node]int{}
	for i, n := range route {
		positions[n] = i
	}
	firstOf := func(nodes []*node, from, to int) (int, bool) {
		first := to
		for _, n := range nodes {
			if at, isOnRoute := positions[n]; isOnRoute && at >= from {
				first = min(first, at)
			}
		}
		return first, first < to
	}
	// The names come first, since one line may have many operators, as in a loop.
	hops, done := a.trail.Hops, 0
	named := make([]int, len(hops)) // the position after each hop's node, or 0
	for i := range hops {
		if at, found := firstOf(a.byName[i], done, len(route)); found {
			named[i], done = at+1, at+1
		}
	}
	done = 0
	for i, hop := range hops {
		limit := len(route)
		if next := slices.IndexFunc(named[i:], func(position int) bool { return position > 0 }); next >= 0 {
			limit = named[i+next]
		}
		if at, found := firstOf(a.bySource[i], done, limit); found && i > 0 {
			for at > done && route[at-1].op == route[at].op {
				at--
			}
			// What lies before the operator has ended with the previous hop.
			cuts, done = append(cuts, cut{at, hops[i-1].Arrival}), at
			if named[i] == 0 && (i+1 == len(hops) || !slices.Equal(a.bySource[i], a.bySource[i+1]) && named[i+1] == 0) {
				for op := route[at].op; done < limit && route[done].op == op; {
					done++
				}
				cuts = append(cuts, cut{done, hop.Arrival})
			}
		}
		if named[i] > 0 {
			cuts, done = append(cuts, cut{named[i], hop.Arrival}), named[i]
		}
	}
	return cuts
}
