package split

import (
	"slices"

	"syndevs/internal/ir"
)

// part builds the design of one side. An instance with nothing of that side in
// it is left out, and the couplings to and from it lead to the channels instead.
type part struct {
	*cutter
	side             ir.Side
	ports            Ports
	imports, exports map[ir.NetID]*Channel
	kept             []bool // by node
	exported         map[*Channel]bool
}

func (c *cutter) part(side ir.Side, ports Ports, in, out []*Channel) *ir.Design {
	p := &part{cutter: c, side: side, ports: ports, imports: c.down, exports: c.up, exported: map[*Channel]bool{}}
	if side == ir.Software {
		p.imports, p.exports = c.up, nil
	}
	p.markKept()
	top := p.newCopy(0)
	top.Inputs, top.Outputs = ports.choose(c.design.Top)
	for _, channel := range in {
		top.input(channel)
	}
	for _, channel := range out {
		top.output(channel)
	}
	p.fill(top)

	d := *c.design
	d.Top, d.Sites, d.Scenarios = top.Component, ports.sites(d.Sites), nil
	d.Flat, _ = ir.Flatten(d.Top) // the whole had no loop
	return &d
}

func (p *part) markKept() {
	p.kept = make([]bool, len(p.Nodes))
	keep := func(node int32) {
		for ; node >= 0 && !p.kept[node]; node = p.Nodes[node].Parent {
			p.kept[node] = true
		}
	}
	keep(0)
	for _, leaf := range p.Leaves {
		if p.nodeSides[leaf.Node] == p.side {
			keep(leaf.Node)
		}
	}
	for i, link := range p.Links {
		// What leaves a cut delay may go straight back into software.
		if p.linkSides[i] == p.side || p.isCut[i] && p.exports[link.To] != nil {
			keep(link.Node)
		}
	}
	// A net of this side may pass through a coupled instance of the other.
	for node, n := range p.Nodes {
		if n.Of.Machine == nil && slices.ContainsFunc(p.OutputNets(int32(node)), func(net ir.NetID) bool {
			return net != ir.NoNet && p.Lead(net) == net && p.netSide(net) == p.side && p.imports[net] == nil
		}) {
			keep(int32(node))
		}
	}
}

// partial is a copy of a coupled component that gets extra ports.
type partial struct {
	*ir.Component
	node      int32
	instances []int32 // by those of the original; -1 for one that is left out
	ins, outs []passage
	changed   bool
}

// passage is the port that leads those of a channel.
type passage struct {
	channel *Channel
	port    int32
}

func (p *part) newCopy(node int32) *partial {
	c := *p.Nodes[node].Of
	c.Inputs, c.Outputs, c.Instances, c.Couplings = slices.Clip(c.Inputs), slices.Clip(c.Outputs), nil, nil
	return &partial{Component: &c, node: node}
}

func portFor(channel *Channel, passages *[]passage, ports *[]*ir.Port) ir.Endpoint {
	i := slices.IndexFunc(*passages, func(p passage) bool { return p.channel == channel })
	if i < 0 {
		i, *passages = len(*passages), append(*passages, passage{channel, int32(len(*ports))})
		*ports = append(*ports, channel.Ports...)
	}
	return ir.Endpoint{Instance: ir.Self, Port: (*passages)[i].port}
}

func (c *partial) input(channel *Channel) ir.Endpoint  { return portFor(channel, &c.ins, &c.Inputs) }
func (c *partial) output(channel *Channel) ir.Endpoint { return portFor(channel, &c.outs, &c.Outputs) }

// row is the routes into the scalars of one port.
type row []*ir.Route

// unheard returns an output that leads nowhere, for a link that matters only for its faults.
func (p *part) unheard(c *partial, link int32) ir.Endpoint {
	lead := ir.Endpoint{Instance: ir.Self, Port: int32(len(c.Outputs))}
	c.Outputs = append(c.Outputs, portsOf(ir.Port{Name: "unheard", Span: p.Links[link].Coupling.Span}, p.EventType(p.Links[link].To))...)
	return lead
}

// couple joins two ports, which it is given by their leads.
func (c *partial) couple(from, to ir.Endpoint, routes row) {
	for _, route := range routes {
		c.Couplings = append(c.Couplings, ir.Coupling{From: from, To: to, Route: route})
		if to.Port++; route.Map == nil {
			from.Port++
		}
	}
}

func (c *partial) wire(from, to ir.Endpoint) {
	var routes row
	for scalar := range int32(c.DestinationPort(to).Scalars()) {
		source, destination := c.SourcePort(from), c.DestinationPort(ir.Endpoint{Instance: to.Instance, Port: to.Port + scalar})
		route := &ir.Route{Span: source.Span}
		if destination.Type.HasValue() && !source.Type.HasValue() {
			// The channel has left out a value that nothing behind this port reads.
			route.Type, route.Map = destination.Type, ir.Int(destination.Type.Range.NearestZero())
			route.Map.Kind, route.Map.Enum = destination.Type.Kind, destination.Type.Enum
		} else {
			route.Type = c.SourcePort(ir.Endpoint{Instance: from.Instance, Port: from.Port + scalar}).Type
		}
		routes = append(routes, route)
	}
	c.couple(from, to, routes)
}

// fill gives a copy its instances and couplings.
func (p *part) fill(c *partial) {
	original := p.Nodes[c.node].Of
	for i, child := range p.children[c.node] {
		if c.instances = append(c.instances, -1); !p.kept[child] {
			c.changed = true
			continue
		}
		index := int32(len(c.Instances))
		c.instances[i], c.Instances = index, append(c.Instances, original.Instances[i])
		if p.Nodes[child].Of.Machine != nil {
			continue
		}
		inner := p.newCopy(child)
		p.fill(inner)
		if !inner.changed {
			continue
		}
		c.changed, c.Instances[index].Of = true, inner.Component
		for _, in := range inner.ins {
			c.wire(c.input(in.channel), ir.Endpoint{Instance: index, Port: in.port})
		}
		for _, out := range inner.outs {
			c.wire(ir.Endpoint{Instance: index, Port: out.port}, c.output(out.channel))
		}
	}
	for rest := original.Couplings; len(rest) > 0; {
		routes := make(row, original.DestinationPort(rest[0].To).Scalars())
		for i := range routes {
			routes[i] = rest[i].Route
		}
		p.addCoupling(c, &rest[0], routes)
		rest = rest[len(routes):]
	}
}

// locate returns an end of a coupling in the copy, if the copy has it. ofTop is the part's ports that such an end can be.
func (c *partial) locate(end ir.Endpoint, ofTop []int) (ir.Endpoint, bool) {
	if end.Instance != ir.Self {
		end.Instance = c.instances[end.Instance]
		return end, end.Instance >= 0
	}
	if c.node == 0 {
		end.Port = int32(placeOf(int(end.Port), ofTop))
	}
	return end, end.Port != ir.NoPort
}

func (p *part) netAt(node int32, from ir.Endpoint) ir.NetID {
	if from.Instance == ir.Self {
		return p.InputNets(node)[from.Port]
	}
	return p.OutputNets(p.children[node][from.Instance])[from.Port]
}

// addCoupling copies the couplings into one port, of which it is given the first.
func (p *part) addCoupling(c *partial, coupling *ir.Coupling, routes row) {
	net := p.netAt(c.node, coupling.From)
	from, hasSource := c.locate(coupling.From, p.ports.Inputs)
	to, hasDestination := c.locate(coupling.To, p.ports.Outputs)
	link, isLink := p.links[placed{c.node, coupling}]
	if hasSource && hasDestination && (!isLink || p.linkSides[link] == p.side && !p.isCut[link]) {
		c.couple(from, to, routes)
		return
	}
	c.changed = true
	if isLink && p.linkSides[link] != p.side {
		if hasSource {
			p.export(c, net, from, nil)
		}
		net, hasSource, isLink = p.Links[link].To, false, false
	}
	if !hasSource {
		if p.imports[net] == nil || !hasDestination && !isLink && p.exports[net] == nil {
			return
		}
		from = c.input(p.imports[net])
	}
	switch {
	case isLink && p.isCut[link]:
		p.sendDown(c, link, routes, from, to, hasDestination)
	case isLink && hasDestination:
		c.couple(from, to, routes)
	case isLink:
		if !p.export(c, p.Links[link].To, from, routes) {
			c.couple(from, p.unheard(c, link), routes)
		}
	case hasDestination:
		c.wire(from, to)
	default:
		p.export(c, net, from, nil)
	}
}

// export leads a net to its channel, unless it has none or is there already. A place where the net has lost a
// value that software reads will not do, and the way to that reader has a better one. routes may be nil.
func (p *part) export(c *partial, net ir.NetID, from ir.Endpoint, routes row) bool {
	channel, carried := p.exports[net], c.SourcePort(from).Type
	if routes != nil {
		carried = routes[0].Type
	}
	if channel == nil || p.exported[channel] || p.isRead[channel] && !carried.HasValue() {
		return false
	}
	if p.exported[channel] = true; routes == nil {
		c.wire(from, c.output(channel))
	} else {
		// A channel without a value takes the lead alone, which has the checks.
		c.couple(from, c.output(channel), routes[:len(channel.Ports)])
	}
	return true
}

// sendDown is the software's half of a cut delay. If the delay can fault, it stays too and leads nowhere, since it knows when.
func (p *part) sendDown(c *partial, link int32, routes row, from, to ir.Endpoint, hasDestination bool) {
	net := p.Links[link].To
	if crowded, inFlight := p.counter.Load(p.Links[link]); crowded || inFlight > int64(routes[0].Depth) {
		c.couple(from, p.unheard(c, link), routes)
	}
	early := make(row, len(routes))
	for i, route := range routes {
		early[i] = new(*route)
		early[i].Delay -= p.down[net].Delay
	}
	c.couple(from, c.output(p.down[net]), early)
	if hasDestination && p.imports[net] != nil {
		c.wire(c.input(p.imports[net]), to)
	}
}
