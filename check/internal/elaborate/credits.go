package elaborate

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/ir"
)

// writtenDelay is the delay of one coupling of a stream.
type writtenDelay struct {
	ticks int64
	span  diag.Span
}

// streamDelay is the sum of the delays on the way of one stream.
type streamDelay struct {
	port  int // of the source, which leads
	ticks int64
	first *ir.Route // the first on the way that has a delay
}

// creditor rewrites the delays of streams into senders, inlets and credits; see ir.Queue.
type creditor struct {
	*elaboration
	flat     *ir.Flat
	children [][]int32
	onward   map[*ir.Component]map[ir.Endpoint]*ir.Coupling // by a source that leads and offers
	// made has the components that were built, by a text that tells them apart, so that instances go on sharing them.
	made     map[string]*ir.Component
	machines map[string]*ir.Machine
}

// creditStreams gives d a top in which no stream has a delay, and reports whether it could.
func (e *elaboration) creditStreams(d *ir.Design) bool {
	if len(e.streamDelays) == 0 {
		return true
	}
	before := e.Diags.Errors()
	c := &creditor{
		elaboration: e, flat: d.Flat, children: d.Flat.Children(), onward: map[*ir.Component]map[ir.Endpoint]*ir.Coupling{},
		made: map[string]*ir.Component{}, machines: map[string]*ir.Machine{},
	}
	d.Top = c.rewrite(0)
	d.Flat, _ = ir.Flatten(d.Top) // each new coupling ends at a leaf
	return e.Diags.Errors() == before
}

// follow sums the delays from a source in a node to the stream's receiver.
func (c *creditor) follow(node int32, from ir.Endpoint) streamDelay {
	sum, sender := streamDelay{port: int(from.Port)}, node
	if from.Instance != ir.Self {
		sender = c.children[node][from.Instance]
	}
	for {
		coupling := c.couplingFrom(c.flat.Nodes[node].Of, from)
		written := c.streamDelays[coupling.Route]
		if written.ticks > 0 {
			sum.first = cmp.Or(sum.first, coupling.Route)
			c.refuseDelayAtCore(sender, node, written.span)
		}
		if sum.ticks += written.ticks; sum.ticks > limit.MaxTick {
			c.Diags.Errorf(diag.Limit, written.span, "with this one, the delays of a stream add up to more than %d ticks", limit.MaxTick).Help("shorten one of them")
			return streamDelay{}
		}
		switch to := coupling.To; {
		case to.Instance != ir.Self:
			if node, from = c.children[node][to.Instance], (ir.Endpoint{Instance: ir.Self, Port: to.Port}); c.flat.Nodes[node].Of.Machine != nil {
				return sum
			}
		case node == 0:
			return sum
		default:
			parent := c.flat.Nodes[node].Parent
			instance, _ := slices.BinarySearch(c.children[parent], node)
			node, from = parent, ir.Endpoint{Instance: int32(instance), Port: to.Port}
		}
	}
}

func (c *creditor) couplingFrom(of *ir.Component, source ir.Endpoint) *ir.Coupling {
	if c.onward[of] == nil {
		c.onward[of] = map[ir.Endpoint]*ir.Coupling{}
		for i, coupling := range of.Couplings {
			if to := of.DestinationPort(coupling.To); to.Offers && to.Leads() {
				c.onward[of][coupling.From] = &of.Couplings[i]
			}
		}
	}
	return c.onward[of][source]
}

// delaysFrom returns those of the streams that start at an atomic instance of a node, or at the top's inputs.
func (c *creditor) delaysFrom(node, instance int32, sources []*ir.Port) (delays []streamDelay) {
	for i, port := range sources {
		if !port.Offers || !port.Leads() {
			continue
		}
		if delay := c.follow(node, ir.Endpoint{Instance: instance, Port: int32(i)}); delay.ticks > 0 {
			delays = append(delays, delay)
		}
	}
	return delays
}

// rewrite returns the component of a coupled node, or a copy if a delayed stream starts in it, at any depth.
func (c *creditor) rewrite(node int32) *ir.Component {
	of := c.flat.Nodes[node].Of
	parts, delays := make([]*ir.Component, len(of.Instances)), make([][]streamDelay, len(of.Instances))
	var fromTop []streamDelay
	if node == 0 {
		fromTop = c.delaysFrom(0, ir.Self, of.Inputs)
	}
	var changes []byte
	for i, child := range c.children[node] {
		if parts[i] = of.Instances[i].Of; parts[i].Machine == nil {
			parts[i] = c.rewrite(child)
		} else if delays[i] = c.delaysFrom(node, int32(i), parts[i].Outputs); delays[i] != nil {
			parts[i] = c.sender(parts[i], delays[i])
		}
		if parts[i] != of.Instances[i].Of {
			changes = fmt.Appendf(changes, "%d %p %v;", i, parts[i], delays[i])
		}
	}
	if changes == nil && fromTop == nil {
		return of
	}
	return c.once(fmt.Sprintf("%p %s", of, changes), func() *ir.Component {
		n := newCreditedNetwork(c, of)
		for i, part := range parts {
			n.Instances[i].Of = part
			for _, delay := range delays[i] {
				n.delayOutput(int32(i), delay)
			}
		}
		for _, delay := range fromTop {
			n.delayInput(delay)
		}
		return n.finish()
	})
}

func (c *creditor) once(key string, build func() *ir.Component) *ir.Component {
	if c.made[key] == nil {
		c.made[key] = build()
	}
	return c.made[key]
}

// sender returns a copy of an atomic component in which the delayed outputs have credits.
func (c *creditor) sender(of *ir.Component, delays []streamDelay) *ir.Component {
	var ports []int
	for _, delay := range delays {
		ports = append(ports, delay.port)
	}
	return c.once(fmt.Sprintf("sender %p %v", of, ports), func() *ir.Component {
		copied := c.copyOf(of)
		copied.Inputs, copied.Outputs, copied.Queues = slices.Clone(of.Inputs), slices.Clone(of.Outputs), slices.Clone(of.Queues)
		taken := portNames(of)
		for _, lead := range ports {
			for scalar, port := range of.Outputs[lead:][:of.Outputs[lead].Scalars()] {
				copied.Outputs[lead+scalar] = new(*port)
				copied.Outputs[lead+scalar].Offers = false
			}
			copied.Queues[of.QueueOf(lead)].Credit = len(copied.Inputs)
			copied.Inputs = append(copied.Inputs, signalPort(taken.fresh(of.Outputs[lead].EventName()+"_credit"), of.Outputs[lead].Span))
		}
		// Components that share a machine have the same ports.
		key := fmt.Sprintf("%p %v", of.Machine, ports)
		if c.machines[key] == nil {
			c.machines[key] = new(*of.Machine)
		}
		copied.Machine = c.machines[key]
		return copied
	})
}

// creditedNetwork is the copy of a coupled component that gets hidden instances.
type creditedNetwork struct {
	*ir.Component
	creditor *creditor
	taken    nameSet
	inlets   map[ir.Endpoint]int32 // by the source that each stands for
	added    []ir.Coupling
}

func newCreditedNetwork(c *creditor, of *ir.Component) *creditedNetwork {
	n := &creditedNetwork{Component: c.copyOf(of), creditor: c, taken: portNames(of), inlets: map[ir.Endpoint]int32{}}
	for _, instance := range of.Instances {
		n.taken[instance.Decl.Name] = true
	}
	return n
}

func (n *creditedNetwork) addHidden(name string, delay streamDelay, of *ir.Component) int32 {
	decl := &ir.InstanceDecl{Name: n.taken.fresh(name), Span: n.creditor.streamDelays[delay.first].span, Hidden: true}
	n.Instances = append(n.Instances, ir.Instance{Decl: decl, Of: of})
	return int32(len(n.Instances) - 1)
}

func (n *creditedNetwork) delayOutput(instance int32, delay streamDelay) {
	of, source := n.Instances[instance].Of, ir.Endpoint{Instance: instance, Port: int32(delay.port)}
	q := of.Queues[of.QueueOf(delay.port)]
	n.addInlet(source, source, ir.Endpoint{Instance: instance, Port: int32(q.Credit)}, q.Depth, delay)
}

func (n *creditedNetwork) delayInput(delay streamDelay) {
	c, source, port := n.creditor, ir.Endpoint{Instance: ir.Self, Port: int32(delay.port)}, n.Inputs[delay.port]
	switch at := c.streamDelays[delay.first].span; {
	case delay.ticks > limit.InputStreamDelay:
		c.Diags.Errorf(diag.Limit, at, "the input stream %s is delayed by %d ticks, and the limit is %d", port.EventName(), delay.ticks, limit.InputStreamDelay).
			Help(`shorten the delay, or lead the stream through a component first, whose "depth" limits the items in flight`)
		return
	case c.promise == 1:
		c.Diags.Errorf(diag.Limit, at, "a delay of the input stream %s takes two microsteps, and max_microsteps is 1", port.EventName()).
			Help("raise max_microsteps, or remove the delay")
		return
	}
	credits := int(2*delay.ticks + 1)
	pacer := n.addHidden(port.EventName()+"_pacer", delay, newPacer(port, credits))
	n.couple(source, ir.Endpoint{Instance: pacer}, ir.Route{Span: delay.first.Span})
	n.addInlet(source, ir.Endpoint{Instance: pacer}, ir.Endpoint{Instance: pacer, Port: int32(port.Scalars())}, credits, delay)
}

// addInlet adds the inlet that takes the place of a source, with the delays from items and back to credit.
func (n *creditedNetwork) addInlet(source, items, credit ir.Endpoint, depth int, delay streamDelay) {
	c, port := n.creditor, n.SourcePort(source)
	of := c.once(fmt.Sprintf("inlet %p %d", port, depth), func() *ir.Component { return newInlet(port, depth) })
	inlet := n.addHidden(n.SourceEvent(source)+"_inlet", delay, of)
	n.inlets[source] = inlet
	route := ir.Route{Span: delay.first.Span, Delay: delay.ticks, Depth: depth, Credited: true}
	route.Crowded, route.Full = c.delaySites(c.streamDelays[delay.first].span)
	n.couple(items, ir.Endpoint{Instance: inlet}, route)
	n.couple(ir.Endpoint{Instance: inlet, Port: int32(of.Queues[0].Taken)}, credit, route)
}

// couple joins the scalars of two ports of one type, by routes like the one given.
func (n *creditedNetwork) couple(from, to ir.Endpoint, like ir.Route) {
	for range n.SourcePort(from).Scalars() {
		like.Type = n.SourcePort(from).Type
		n.added = append(n.added, ir.Coupling{From: from, To: to, Route: new(like)})
		from.Port++
		to.Port++
	}
}

// finish lets the model's couplings start at the inlets.
func (n *creditedNetwork) finish() *ir.Component {
	couplings := slices.Concat(n.Couplings, n.added)
	for i, coupling := range n.Couplings {
		scalar := int32(n.SourcePort(coupling.From).Scalar)
		if inlet, found := n.inlets[ir.Endpoint{Instance: coupling.From.Instance, Port: coupling.From.Port - scalar}]; found {
			couplings[i].From = ir.Endpoint{Instance: inlet, Port: scalar}
		}
	}
	n.Couplings = couplings
	return n.Component
}

// nameSet has the names that are in use in one scope.
type nameSet map[string]bool

func portNames(c *ir.Component) nameSet {
	names := nameSet{}
	for _, port := range slices.Concat(c.Inputs, c.Outputs) {
		names[port.DeclaredName()] = true
	}
	return names
}

var asIdentifier = strings.NewReplacer(".", "_", "[", "_", "]", "", "-", "m").Replace

// fresh returns a name like a path such as "a[2].word", and takes it.
func (s nameSet) fresh(path string) string {
	name := asIdentifier(path)
	for number := 2; s[name]; number++ {
		name = fmt.Sprint(asIdentifier(path), number)
	}
	s[name] = true
	return name
}
