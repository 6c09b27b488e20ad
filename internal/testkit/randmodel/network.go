package randmodel

import (
	"slices"

	"gopkg.in/yaml.v3"

	"syndevs/internal/base/num"
)

const maxNesting = 2

// leastNetworkParam lets the param of a network serve as a delay.
var leastNetworkParam = num.Of(1)

// site is where in the design a component is to stand.
type site struct {
	nesting int
	copies  int // how many instances the flattened design has of it
	side    side
}

// network is a coupled component in the making. Each instance is fed from the
// inputs and the instances before it, so only a back coupling can close a cycle.
type network struct {
	*generator
	component
	site
	names     *namespace
	scope     scope // in a model with data, its settings and functions
	children  mapping
	entries   []string // what a select may list
	couplings []*coupling
	sources   []*endpoint
	lastFeeds []*endpoint // of the latest instance
	unfed     []*endpoint // the inputs that are left for back couplings
}

// coupled adds a component with the given inputs and number of atomic
// instances. A nested one may have one more input, for a back coupling.
func (g *generator) coupled(inputs []signal, instances int, at site) *component {
	n := &network{generator: g, site: at, names: g.localNames(), scope: scope{generator: g}}
	n.name = g.globalNames.fresh("network")
	n.names.reserved = append(n.names.reserved, "value") // a map could not tell it from a param
	if g.chance(30) {
		n.params = []expr{newParam(n.names.fresh("p"), leastNetworkParam)}
	}
	if g.chance(15) {
		n.switches = []operand{read(n.names.fresh("mode"), boolType)}
	}
	if g.Data {
		n.declareData()
	}
	if at.nesting > 0 && g.chance(15) {
		inputs = append(slices.Clip(inputs), signal{typ: g.portType()})
	}
	n.declareInputs(inputs)
	for instances > 0 {
		instances -= n.addSome(instances)
	}
	for _, input := range n.unfed {
		n.feedBack(input)
	}
	n.exposeOutputs()
	if g.Pads && at.nesting == 0 {
		n.addPads()
	}

	body := g.header(&n.component)
	body.child("instances", n.children.node())
	body.child("couplings", list(n.couplings, (*coupling).node))
	body.child("select", n.selectNode())
	g.components.child(n.name, body.node())
	return &n.component
}

func (n *network) declareData() {
	n.scope.names = n.names
	if n.chance(50) {
		n.scope = n.scope.withSettings(&n.component)
	}
	if n.chance(20) {
		n.scope.paramNames = slices.Clone(n.names.given)
		n.scope = n.scope.withFunction(&n.component, nil, false)
	}
}

// sizeAfter returns that of a port of type t that the source is to feed.
func (n *network) sizeAfter(source *endpoint, t valueType) *expr {
	if source.size != nil && t.scalars() <= 3 && n.chance(80) {
		return new(number(source.leastSize()))
	}
	if n.Data && n.chance(40) {
		return n.arraySize(t)
	}
	return nil
}

// declareInputs leaves a few unheard: nothing inside listens to them.
func (n *network) declareInputs(inputs []signal) {
	for i, input := range inputs {
		p := port{name: n.names.fresh("x"), signal: input, passesThrough: true}
		n.inputs = append(n.inputs, p)
		if i == 0 || n.chance(88) {
			n.sources = append(n.sources, &endpoint{port: p})
		}
	}
}

// addSome adds up to most atomic instances, and returns how many.
func (n *network) addSome(most int) int {
	feeds, plan := n.chooseFeeds(), n.chooseArrangement(most)
	targets, at := n.chooseTargets(plan.declarations)
	of, each := n.child(feeds, most/plan.copies, plan, site{n.nesting + 1, n.copies * plan.copies, at})
	for _, target := range targets {
		plan.add(n, of, feeds, target)
	}
	if n.chance(4) {
		n.addEmptyArray(of, feeds)
	}
	n.lastFeeds = feeds
	return each * plan.copies
}

// child adds a component for the feeds, and returns it with its number of atomic instances.
func (n *network) child(feeds []*endpoint, most int, plan arrangement, at site) (*component, int) {
	nested := at.nesting <= maxNesting && n.chance(26)
	inputs := make([]signal, len(feeds))
	for i, feed := range feeds {
		inputs[i] = signal{typ: n.receiverOf(feed.typ), paced: feed.paced && !plan.chains, punctual: feed.punctual && !plan.chains}
		inputs[i].size = n.sizeAfter(feed, inputs[i].typ)
		if nested {
			inputs[i].typ, inputs[i].soft = n.orEvent(inputs[i].typ), feed.soft && n.chance(70)
		}
	}
	switch {
	case nested && len(feeds) > 0 && n.chance(10):
		return n.coupled(inputs, 0, at), 0
	case nested:
		each := n.between(1, most)
		return n.coupled(inputs, each, at), each
	case len(feeds) == 1 && n.machines > 0 && n.chance(15):
		return n.libraryPart().place(at.side), 1
	}
	return n.atomic(inputs, at.copies).place(at.side), 1
}

// orEvent sometimes drops the value at a network's port, so that a net has ports of both kinds.
func (n *network) orEvent(t valueType) valueType {
	if n.chance(14) {
		return eventType
	}
	return t
}

// chooseFeeds returns the sources for the next instance, favouring unused ones.
func (n *network) chooseFeeds() []*endpoint {
	if len(n.children) > 0 && n.chance(6) {
		return nil // it runs on its timers alone
	}
	replies := filter(n.sources, func(e *endpoint) bool { return e.instance != "" && !e.used && !e.paced && !e.silent })
	if late := filter(replies, func(e *endpoint) bool { return e.punctual }); len(late) > 0 && n.chance(90) { // for gather
		early := filter(n.sources, func(e *endpoint) bool { return e != late[0] && (e.paced || e.punctual) })
		if causes := filter(early, func(e *endpoint) bool { return slices.Contains(n.lastFeeds, e) }); len(causes) > 0 {
			early = causes
		}
		return append(someOf(n.dice, oneOf(n.dice, 1, 2, 2), early), late[0])
	}
	if len(n.lastFeeds) > 0 && len(replies) > 0 && n.chance(35) { // an event and the reply to it, in one tick
		return []*endpoint{n.lastFeeds[0], replies[0]}
	}
	wanted := oneOf(n.dice, 1, 2, 2, 3)
	feeds := someOf(n.dice, min(wanted, 2), filter(n.sources, func(e *endpoint) bool { return !e.used && !e.silent }))
	return append(feeds, someOf(n.dice, wanted-len(feeds), n.sources)...)
}

// exposeOutputs leads most outputs of the instances outward, and a few of the network's own inputs.
func (n *network) exposeOutputs() {
	first := max(slices.IndexFunc(n.sources, func(e *endpoint) bool { return e.instance != "" }), 0)
	for i, source := range n.sources {
		percent := 92
		switch {
		case i == first: // so that there is one
			percent = 100
		case source.instance == "":
			percent = 15
		case source.used:
			percent = 60
		}
		if !n.chance(percent) {
			continue
		}
		p := port{name: n.names.fresh("y"), signal: signal{typ: n.receiverOf(source.typ), paced: source.paced, punctual: source.punctual}}
		p.size = n.sizeAfter(source, p.typ)
		if n.nesting > 0 && i != first {
			p.typ = n.orEvent(p.typ)
		}
		p.soft = n.nesting > 0 && source.soft && n.chance(70)
		if n.nesting == 0 {
			p.placeAtTop(n.choosePortSide())
		}
		n.outputs = append(n.outputs, p)
		n.connect(source, &endpoint{port: p})
	}
	if n.chance(10) {
		n.outputs = append(n.outputs, port{name: n.names.fresh("y"), signal: signal{typ: n.portType()}, silent: true})
	}
}

// selectNode returns nil unless the design is Classic, where the top always has a select.
func (n *network) selectNode() *yaml.Node {
	if !n.Classic || n.nesting > 0 && n.chance(40) {
		return nil
	}
	entries, listed := &yaml.Node{Kind: yaml.SequenceNode}, map[string]bool{}
	for _, entry := range someOf(n.dice, n.between(0, len(n.entries)), n.entries) {
		if !listed[arrayOf(entry)] { // a whole array has taken all of its remaining elements
			entries.Content, listed[entry] = append(entries.Content, scalar(entry)), true
		}
	}
	return entries
}
