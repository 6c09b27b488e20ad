package draw

import "slices"

// The time that dot takes grows steeply with the length of the edges, added up in ranks.
// A diagram with more than this is tangled.
const tangledLength = 500

// markBackwardEdges says which edges run against the layout.
// Left to itself, dot may turn either half of a labelled edge around.
func (d *Diagram) markBackwardEdges() {
	leaving := map[*node][]*edge{}
	for _, e := range d.edges {
		leaving[e.from.node] = append(leaving[e.from.node], e)
	}
	// Depth first, only the edges that close a cycle go back, which reads best. Breadth first, a
	// tangle gets far fewer ranks; but a wire that goes back takes a detour, so blocks gain nothing.
	deep := depthFirst(d.nodes, leaving)
	if d.orient(deep); d.length > tangledLength && !d.coupled {
		before := d.length
		if d.orient(breadthFirst(d.nodes, leaving)); d.length >= before {
			d.orient(deep)
		}
	}
}

// orient marks the edges that lead to no later node, and estimates their length.
func (d *Diagram) orient(order []*node) {
	place := map[*node]int{}
	for i, n := range order {
		place[n] = i
	}
	earlier := make([][]int, len(order)) // the neighbours of each node
	for _, e := range d.edges {
		from, to := place[e.from.node], place[e.to.node]
		if e.backward = to <= from; from != to {
			earlier[max(from, to)] = append(earlier[max(from, to)], min(from, to))
		}
	}
	ranks := make([]int, len(order))
	d.length = 0
	for i, neighbours := range earlier {
		for _, n := range neighbours {
			ranks[i] = max(ranks[i], ranks[n]+1)
		}
		for _, n := range neighbours {
			d.length += ranks[i] - ranks[n]
		}
	}
}

func depthFirst(nodes []*node, leaving map[*node][]*edge) (order []*node) {
	seen := map[*node]bool{}
	var visit func(*node)
	visit = func(n *node) {
		if seen[n] {
			return
		}
		seen[n] = true
		for _, e := range leaving[n] {
			visit(e.to.node)
		}
		order = append(order, n)
	}
	for _, n := range nodes {
		visit(n)
	}
	slices.Reverse(order)
	return order
}

func breadthFirst(nodes []*node, leaving map[*node][]*edge) (order []*node) {
	seen := map[*node]bool{}
	add := func(n *node) {
		if !seen[n] {
			seen[n], order = true, append(order, n)
		}
	}
	for _, root := range nodes {
		next := len(order)
		for add(root); next < len(order); next++ {
			for _, e := range leaving[order[next]] {
				add(e.to.node)
			}
		}
	}
	return order
}
