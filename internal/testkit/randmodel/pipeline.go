package randmodel

import (
	"slices"

	"gopkg.in/yaml.v3"
)

// pipeline is a network of streams in the making. It grows by stages, each of which takes some of the open
// strands and leaves its outputs as new ones. Those that are left in the end become its outputs.
// Plain events run beside the streams, only forward.
type pipeline struct {
	*network
	outer    *pipeline // nil for the top
	instance string    // its name in outer

	open    []strand
	returns []inlet // inputs that wait for a later stage to close a loop
	spares  int     // the outputs that were added for those
}

// strand is a stream, or an array of them, that has a sender and no receiver yet.
type strand struct {
	endpoint
	side      side // of the sender
	isDelayed bool // somewhere on its way so far
}

// inlet is a stream input of a stage.
type inlet struct {
	endpoint
	side side
}

func (g *generator) startStreams() {
	g.instances = oneOf(g.dice, 1, 1, 2, 2, 2, 3, 3, 4)
	g.widest = min(g.widest, oneOf(g.dice, 8, 12, 16, 16, 33, maxBits)) // each queue holds several values
	g.wideOps, g.favoursWide, g.promise, g.hazard = 0, false, 0, noHazard
	if g.chance(30) {
		g.hazard = oneOf(g.dice, overfullStream, overfullStream, overfullStream, outOfRange, badIndex, zeroDivisor, unguarded, unguarded)
	}
}

func (g *generator) streamTop() *component {
	if g.instances > 1 || g.Split || g.chance(40) {
		return g.newPipeline(nil).build(g.instances)
	}
	plan := stagePlan{outputs: oneOf(g.dice, 1, 1, 2), side: hardware, copies: 1}
	for range oneOf(g.dice, 0, 1, 1, 1, 2, 2) {
		plan.inputs = append(plan.inputs, g.streamSignal())
	}
	for range oneOf(g.dice, 0, 1, 1, 2) {
		plan.inputs = append(plan.inputs, signal{typ: g.portType(), paced: true, punctual: true})
	}
	return g.stage(plan)
}

func (g *generator) streamSignal() signal {
	s := signal{typ: g.orAggregate(oneOf(g.dice, g.anySized(), g.portType()), 20), isStream: true}
	if s.typ.scalars() <= 3 && g.chance(18) {
		s.size = new(number(oneOf(g.dice, 1, 2, 2, 2, 3)))
	}
	return s
}

func (g *generator) newPipeline(outer *pipeline) *pipeline {
	n := &network{generator: g, site: site{copies: 1, side: hardware}, names: g.localNames()}
	n.name, n.scope = g.globalNames.fresh("network"), scope{generator: g, names: n.names}
	n.names.reserved = append(n.names.reserved, "value")
	p := &pipeline{network: n, outer: outer}
	if outer != nil {
		p.nesting, p.instance = outer.nesting+1, outer.names.fresh("part")
	}
	return p
}

// build adds the component, with so many atomic instances.
func (p *pipeline) build(instances int) *component {
	if instances == 0 || p.chance(10) { // it may go straight through
		p.open = append(p.open, p.newInput())
	}
	for instances > 0 {
		if p.nesting < maxNesting && p.chance(22) {
			inside := p.between(0, instances)
			inner := p.newPipeline(p)
			p.declareInstance(inner.instance, inner.build(inside), "", nil)
			instances -= inside
		} else {
			instances -= p.addStage(instances)
		}
	}
	if p.outer == nil && p.chance(8) {
		p.open = append(p.open, p.newInput())
	}
	p.closeLoops()
	p.exposeStrands()
	p.exposeEvents()

	body := p.header(&p.component)
	body.child("instances", p.children.node())
	body.child("couplings", list(p.couplings, (*coupling).node))
	p.components.child(p.name, body.node())
	return &p.component
}

// addStage adds one instance, or an array of two in a row, and returns how many.
func (p *pipeline) addStage(most int) int {
	targets, at := p.chooseTargets(1)
	plan := stagePlan{outputs: oneOf(p.dice, 1, 1, 1, 1, 1, 2, 2), side: at, copies: 1}
	var feeds [][]strand
	for range p.countFeeds() {
		input, strands := p.chooseFeed()
		plan.inputs, feeds = append(plan.inputs, input), append(feeds, strands)
	}
	switch {
	case most > 1 && len(feeds) == 1 && plan.inputs[0].size == nil && p.chance(35):
		plan.copies = 2
	case p.chance(14):
		plan.inputs, plan.hasReturn = append(plan.inputs, signal{typ: p.anySized(), isStream: true}), true
	case len(feeds) > 0 && p.chance(15):
		plan.outputs = 0
	}
	if plan.hasReturn && p.chance(50) || p.spares < len(p.returns) || most == 1 && plan.hasReturn {
		plan.outputs, p.spares = plan.outputs+1, p.spares+1
	}
	taps := p.chooseTaps()
	for _, tap := range taps {
		plan.inputs = append(plan.inputs, signal{typ: p.receiverOf(tap.typ), paced: tap.paced, punctual: true})
	}

	of := p.stage(plan).place(at)
	for i, instance := range p.declareStage(of, targets[0], plan.copies) {
		if i > 0 {
			feeds = [][]strand{{p.nextScalar()}}
		}
		p.connectStage(instance, of, at, feeds, taps)
	}
	return plan.copies
}

func (p *pipeline) countFeeds() int {
	if len(p.open) == 0 {
		return oneOf(p.dice, 0, 0, 1, 1, 1, 2)
	}
	return oneOf(p.dice, 0, 1, 1, 1, 1, 1, min(len(p.open), 2), min(len(p.open), 2), 2)
}

// declareStage returns the names of the instances. Those of an array differ in their param.
func (p *pipeline) declareStage(of *component, target side, copies int) []string {
	name := p.names.fresh("stage")
	if copies == 1 {
		p.declareInstance(name, of, target, nil)
		return []string{name}
	}
	each := p.newLoop("i", 0, 1)
	var arguments *yaml.Node
	if len(of.params) > 0 {
		arguments = single(of.params[0].text, scalar(offset(each.index, of.params[0].values.Lo).text))
	}
	p.declareInstance(name, of, target, arguments, each)
	return []string{name + "[0]", name + "[1]"}
}

// connectStage takes the inputs in the order of the plan: those of the feeds, a return if there is one, and the taps.
func (p *pipeline) connectStage(instance string, of *component, at side, feeds [][]strand, taps []*endpoint) {
	firstPlain := len(of.inputs) - len(taps)
	for i, input := range of.inputs {
		to := endpoint{instance: instance, port: input}
		switch {
		case i >= firstPlain:
			p.couple(taps[i-firstPlain], &to)
		case i >= len(feeds):
			p.returns = append(p.returns, inlet{to, at})
		case haveOneSize(&feeds[i][0].endpoint, &to):
			p.link(feeds[i][0], to, at)
		default:
			for k, from := range feeds[i] {
				p.link(from, endpoint{instance: instance, port: input.at(number(k))}, at)
			}
		}
	}
	for _, output := range of.outputs {
		if from := (endpoint{instance: instance, port: output}); output.isStream {
			p.open = append(p.open, strand{endpoint: from, side: at})
		} else {
			p.sources = append(p.sources, &from)
		}
	}
}

// closeLoops leaves an input undriven rather than take the last strand.
func (p *pipeline) closeLoops() {
	for _, to := range p.returns {
		if len(p.open) > 1 {
			p.link(p.scalarOf(p.takeOpen()), to.endpoint, to.side)
		}
	}
}

// chooseTaps returns the sources of a stage's plain inputs. Each has at most one event in a tick.
func (p *pipeline) chooseTaps() []*endpoint {
	var taps []*endpoint
	if replies := filter(p.sources, func(e *endpoint) bool { return e.punctual && !e.paced }); len(replies) > 0 && p.chance(50) {
		taps = append(taps, oneOf(p.dice, replies...))
	} else if p.chance(35) {
		taps = append(taps, p.echo(p.pacedTap()))
	}
	if p.chance(45 - 15*len(taps)) {
		taps = append(taps, p.pacedTap())
	}
	return taps
}

// echo adds a machine that passes events on a microstep later. Unlike the replies of a stage, they go on in a stall,
// and so wake a sleeping stage in the middle of a tick.
func (p *pipeline) echo(from *endpoint) *endpoint {
	m := &machine{generator: p.generator, start: &rule{}, states: []*state{{name: "ready"}}}
	input, output := port{name: "x", signal: signal{typ: eventType}}, port{name: "y", signal: signal{typ: eventType, punctual: true}}
	m.name, m.inputs, m.outputs = p.globalNames.fresh("echo"), []port{input}, []port{output}
	m.external = []*rule{{emit: []binding{{name: output.name}}}}
	p.components.child(m.name, m.node())

	instance := p.names.fresh("echo")
	p.declareInstance(instance, &m.component, "", nil)
	p.couple(from, &endpoint{instance: instance, port: input})
	return &endpoint{instance: instance, port: output}
}

// pacedTap returns a plain input, which comes from one of the top.
func (p *pipeline) pacedTap() *endpoint {
	if i := slices.IndexFunc(p.sources, func(e *endpoint) bool { return e.instance == "" }); i >= 0 && p.chance(75) {
		return p.sources[i]
	}
	input := port{name: p.names.fresh("x"), signal: signal{typ: p.portType(), paced: true, punctual: true}}
	if p.outer != nil {
		from := p.outer.pacedTap()
		input.typ = p.receiverOf(from.typ)
		p.outer.couple(from, &endpoint{instance: p.instance, port: input})
	} else {
		input.placeAtTop(p.choosePortSide())
	}
	tap := &endpoint{port: input}
	p.inputs, p.sources = append(p.inputs, input), append(p.sources, tap)
	return tap
}

// exposeEvents leads out the plain outputs of the stages, which show what they have seen.
func (p *pipeline) exposeEvents() {
	for _, from := range filter(p.sources, func(e *endpoint) bool { return e.instance != "" }) {
		output := port{name: p.names.fresh("y"), signal: signal{typ: from.typ, punctual: from.punctual}}
		if p.outer == nil {
			output.placeAtTop(p.choosePortSide())
		}
		p.outputs = append(p.outputs, output)
		p.couple(from, &endpoint{port: output})
		if p.outer != nil {
			p.outer.sources = append(p.outer.sources, &endpoint{instance: p.instance, port: output})
		}
	}
}
