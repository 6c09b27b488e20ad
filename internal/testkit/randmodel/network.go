package randmodel

import (
	"fmt"

	"gopkg.in/yaml.v3"

	"syndevs/internal/num"
)

const (
	maxNesting = 2
	gridSize   = 4 // two by two
)

// leastNetworkParam lets the param of a network serve as a delay.
var leastNetworkParam = num.Of(1)

// network is a coupled component in the making. Each instance is fed from the
// inputs and the instances before it, so only a back coupling can close a cycle.
type network struct {
	*generator
	component
	names     *namespace
	children  mapping
	couplings []*coupling
	sources   []*endpoint
	unfed     []*endpoint // the inputs that are left for back couplings
}

// coupled adds a component with the given inputs and number of atomic instances.
func (g *generator) coupled(inputs []signal, instances, nesting int) *component {
	n := &network{generator: g, names: g.localNames()}
	n.name = g.globalNames.fresh("network")
	n.names.reserved = append(n.names.reserved, "value") // a map could not tell it from a param
	if g.chance(30) {
		n.params = []expr{newParam(n.names.fresh("p"), leastNetworkParam)}
	}
	for _, input := range inputs {
		p := port{name: n.names.fresh("x"), signal: input}
		n.inputs = append(n.inputs, p)
		n.sources = append(n.sources, &endpoint{port: p})
	}
	for instances > 0 {
		instances -= n.addSome(instances, nesting)
	}
	for _, input := range n.unfed {
		n.feedBack(input)
	}
	n.exposeOutputs()

	body := g.header(&n.component)
	body.child("instances", n.children.node())
	body.child("couplings", list(n.couplings, (*coupling).node))
	g.components.child(n.name, body.node())
	return &n.component
}

// addSome adds up to most atomic instances, and returns how many.
func (n *network) addSome(most, nesting int) int {
	feeds := n.chooseFeeds()
	inputs := make([]signal, len(feeds))
	for i, feed := range feeds {
		inputs[i] = signal{n.receiverOf(feed.typ), feed.paced}
	}
	added := 1
	switch {
	case most >= gridSize && n.chance(25):
		added = gridSize
		n.addGrid(n.atomic(inputs, added), feeds)
	case nesting < maxNesting && n.chance(18):
		added = n.between(1, most)
		n.addInstance(n.coupled(inputs, added, nesting+1), feeds)
	case most > 1 && n.chance(22):
		added = n.between(2, min(most, paramSpread+1))
		n.addArray(n.atomic(inputs, added), feeds, added)
	case most > 1 && n.chance(18):
		added = 2
		twin := n.atomic(inputs, added)
		n.addInstance(twin, feeds)
		n.addInstance(twin, feeds)
	default:
		n.addInstance(n.atomic(inputs, added), feeds)
	}
	return added
}

// chooseFeeds returns the sources for the next instance, favouring unused ones.
func (n *network) chooseFeeds() []*endpoint {
	if len(n.children) > 0 && n.chance(6) {
		return nil // it runs on its timers alone
	}
	wanted := oneOf(n.dice, 1, 2, 2, 3)
	feeds := someOf(n.dice, min(wanted, 2), filter(n.sources, func(e *endpoint) bool { return !e.used }))
	return append(feeds, someOf(n.dice, wanted-len(feeds), n.sources)...)
}

func (n *network) addInstance(of *component, feeds []*endpoint) {
	name := n.names.fresh("part")
	var details mapping
	if n.chance(80) {
		step := decimal(leastNetworkParam.Plus(int64(n.between(0, paramSpread))))
		if len(n.params) > 0 && n.chance(70) {
			step = n.params[0]
		}
		details.child("params", n.arguments(of, step, leastNetworkParam))
	}
	n.children.child(name, shortOrLong("of", of.name, details))
	for i, feed := range feeds {
		n.connect(feed, &endpoint{instance: name, port: of.inputs[i]})
	}
	n.offerPorts(name, of, len(feeds))
}

// addArray adds instances that all get the same feeds, or that form a chain through their first inputs.
func (n *network) addArray(of *component, feeds []*endpoint, size int) {
	name, first := n.names.fresh("row"), oneOf(n.dice, 0, 0, 1, 4)
	last := first + size - 1
	index := atom(n.names.fresh("i"), span(first, last))
	element := func(i expr) string { return fmt.Sprintf("%s[%s]", name, i.text) }

	var details mapping
	details.child("for", loopNode(index))
	details.child("params", n.arguments(of, index, index.values.Lo))
	n.children.child(name, shortOrLong("of", of.name, details))

	for i, feed := range feeds {
		input := of.inputs[i]
		if i > 0 || n.chance(35) {
			n.couple(feed, &endpoint{instance: element(index), port: input}, &index)
			continue
		}
		n.connect(feed, &endpoint{instance: element(number(first)), port: input})
		from := &endpoint{instance: element(index), port: of.outputs[0]}
		link := n.couple(from, &endpoint{instance: element(plus(index, 1)), port: input}, &index)
		link.when = compare(index, "<", number(last)).text
	}
	for i := first; i <= last; i++ {
		n.offerPorts(element(number(i)), of, len(feeds))
	}
}

// addGrid adds instances with two indices, which all get the same feeds.
func (n *network) addGrid(of *component, feeds []*endpoint) {
	name, top, left := n.names.fresh("grid"), oneOf(n.dice, 0, -1, 2), oneOf(n.dice, 0, 1)
	row, column := atom(n.names.fresh("i"), span(top, top+1)), atom(n.names.fresh("j"), span(left, left+1))
	element := func(i int, j expr) string { return fmt.Sprintf("%s[%d][%s]", name, i, j.text) }

	var loops, details mapping
	loops.text(row.text, rangeType(row.values).text)
	loops.text(column.text, rangeType(column.values).text)
	details.child("for", loops.node())
	step := binary(row, "-", column) // unlike a sum, it tells the indices apart
	details.child("params", n.arguments(of, step, step.values.Lo))
	n.children.child(name, shortOrLong("of", of.name, details))

	for i := top; i <= top+1; i++ {
		for input, feed := range feeds {
			n.couple(feed, &endpoint{instance: element(i, column), port: of.inputs[input]}, &column)
		}
		n.offerPorts(element(i, number(left)), of, len(feeds))
		n.offerPorts(element(i, number(left+1)), of, len(feeds))
	}
}

// arguments sets all params of an instance from step, which is at most paramSpread above least.
func (n *network) arguments(of *component, step expr, least num.Int) *yaml.Node {
	var m mapping
	for _, p := range of.params {
		m.text(p.text, offset(step, p.values.Lo.Sub(least)).text)
	}
	for _, p := range of.switches {
		isLeast := compare(step, "==", decimal(least))
		m.text(p.text, choose(isLeast, n.constantOf(p.typ), n.constantOf(p.typ)).text)
	}
	return m.node()
}

func loopNode(index expr) *yaml.Node {
	return single(index.text, scalar(rangeType(index.values).text))
}

// offerPorts makes an instance's outputs, and its inputs past the fed ones, free for coupling.
func (n *network) offerPorts(instance string, of *component, fed int) {
	for _, p := range of.outputs {
		n.sources = append(n.sources, &endpoint{instance: instance, port: p})
	}
	for _, p := range of.inputs[fed:] {
		n.unfed = append(n.unfed, &endpoint{instance: instance, port: p})
	}
}

// exposeOutputs leads most outputs of the instances outward, and a few of the network's own inputs.
func (n *network) exposeOutputs() {
	for i, source := range n.sources {
		percent := 92
		switch {
		case i == len(n.inputs): // the first instance's first output, so that there is one
			percent = 100
		case source.instance == "":
			percent = 12
		case source.used:
			percent = 60
		}
		if n.chance(percent) {
			p := port{name: n.names.fresh("y"), signal: signal{n.receiverOf(source.typ), source.paced}}
			n.outputs = append(n.outputs, p)
			n.connect(source, &endpoint{port: p})
		}
	}
}
