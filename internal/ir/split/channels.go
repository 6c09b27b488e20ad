package split

import (
	"slices"
	"strings"

	"syndevs/internal/ir"
)

// findChannels makes a channel of each cut delay, and of each net that leads from hardware into software.
func (c *cutter) findChannels(s *Split) {
	c.up, c.down, c.isRead = map[ir.NetID]*Channel{}, map[ir.NetID]*Channel{}, map[*Channel]bool{}
	for i, link := range c.Links {
		if !c.isCut[i] || link.Scalar > 0 {
			continue
		}
		route := link.Coupling.Route
		channel := c.newChannel(placed{link.Node, link.Coupling}, c.EventType(link.To), false)
		channel.Route, channel.Delay = route, min(route.Delay, LongestDelay)
		channel.Depth = int(min(int64(route.Depth), channel.Delay))
		c.down[link.To], s.Down = channel, appendChannel(s.Down, channel)
	}
	for id := range c.Nets {
		net := ir.NetID(id)
		sinks := slices.DeleteFunc(slices.Clone(c.Sinks(net)), func(sink ir.Sink) bool { return c.sinkSide(sink) != ir.Software })
		if len(sinks) == 0 || c.netSide(net) != ir.Hardware || c.Lead(net) != net {
			continue
		}
		carried := ir.ScalarOf(ir.Type{})
		if slices.ContainsFunc(sinks, c.takesValue) {
			carried = c.EventType(net)
		}
		channel := c.newChannel(c.crossing(sinks[0]), carried, true)
		for _, sink := range sinks {
			channel.Depth = max(channel.Depth, c.crossing(sink).coupling.Depth)
		}
		c.isRead[channel] = slices.ContainsFunc(sinks, c.readsValue)
		c.up[net], s.Up = channel, appendChannel(s.Up, channel)
	}
}

func appendChannel(channels []*Channel, added *Channel) []*Channel {
	if len(channels) > 0 {
		last := channels[len(channels)-1]
		added.First = last.First + len(last.Ports)
	}
	return append(channels, added)
}

var portName = strings.NewReplacer(".", "_", "[", "_", "]", "", "-", "m").Replace

// newChannel names the port after the coupling's end in hardware.
func (c *cutter) newChannel(p placed, carried *ir.DataType, isUp bool) *Channel {
	from, to := c.ends(p)
	if p.coupling.Credited {
		from, to = c.streamEnds(p)
	}
	name := from + " -> " + to
	like := ir.Port{Name: "software_" + portName(to), Span: p.coupling.Span, Description: "From software: " + name}
	if isUp {
		like.Name, like.Description = portName(from)+"_software", "To software: "+name
	}
	ports := portsOf(like, carried)
	return &Channel{Port: ports[0], Ports: ports, Name: name, Span: like.Span}
}

// portsOf returns the ports for events of a type, named and described as the one given.
func portsOf(like ir.Port, t *ir.DataType) []*ir.Port {
	if t.IsScalar() {
		like.Type = t.Scalar
		return []*ir.Port{&like}
	}
	return (&ir.PortGroup{Name: like.Name, Type: t}).Ports(like)
}

// takesValue decides whether a channel has a value, and so is part of the register map.
func (c *cutter) takesValue(sink ir.Sink) bool {
	switch sink.At {
	case ir.AtLink:
		link := c.Links[sink.Index]
		return link.Coupling.Map != nil || c.EventType(link.To-ir.NetID(link.Scalar)).Bits() > 0
	case ir.AtTop:
		return c.design.Top.Outputs[sink.Port].Type.HasValue()
	}
	return c.Component(int(sink.Index)).Inputs[sink.Port].Type.HasValue()
}

// readsValue is takesValue, less the maps that make a value of nothing: an event port on the way has dropped the net's.
func (c *cutter) readsValue(sink ir.Sink) bool {
	if sink.At == ir.AtLink {
		link := c.Links[sink.Index]
		return c.takesValue(sink) && c.Nodes[link.Node].Of.SourcePort(link.Coupling.From).Type.HasValue()
	}
	return c.takesValue(sink)
}

// pathTo returns the couplings from a sink back to the leaf or top input that feeds it.
func (c *cutter) pathTo(sink ir.Sink) []placed {
	var path []placed
	node, to := int32(0), ir.Endpoint{Instance: ir.Self, Port: sink.Port}
	switch sink.At {
	case ir.AtLeaf:
		node, to = c.outside(c.Leaves[sink.Index].Node, sink.Port)
	case ir.AtLink:
		node, to = c.Links[sink.Index].Node, c.Links[sink.Index].Coupling.To
	case ir.AtTop:
	}
	for {
		couplings := c.Nodes[node].Of.Couplings
		coupling := &couplings[slices.IndexFunc(couplings, func(c ir.Coupling) bool { return c.To == to })]
		path = append(path, placed{node, coupling})
		switch from := coupling.From; {
		case from.Instance == ir.Self && node == 0:
			return path
		case from.Instance == ir.Self:
			node, to = c.outside(node, from.Port)
		default:
			if node, to = c.children[node][from.Instance], (ir.Endpoint{Instance: ir.Self, Port: from.Port}); c.Nodes[node].Of.Machine != nil {
				return path
			}
		}
	}
}

// outside returns an input of a node as its parent's couplings write it.
func (c *cutter) outside(node, port int32) (int32, ir.Endpoint) {
	parent := c.Nodes[node].Parent
	index, _ := slices.BinarySearch(c.children[parent], node)
	return parent, ir.Endpoint{Instance: int32(index), Port: port}
}

// endSide returns the side of an end of a coupling. ofTop is the top's ports that such an end can be.
func (c *cutter) endSide(node int32, end ir.Endpoint, ofTop []*ir.Port) ir.Side {
	if end.Instance != ir.Self {
		node = c.children[node][end.Instance]
	} else if node == 0 {
		return portSide(ofTop[end.Port])
	}
	return c.nodeSides[node]
}

// crossing returns the coupling nearest to a sink that leads from one side's instance to the other's.
func (c *cutter) crossing(sink ir.Sink) placed {
	path := c.pathTo(sink)
	for _, p := range path {
		if c.endSide(p.node, p.coupling.From, c.design.Top.Inputs) != c.endSide(p.node, p.coupling.To, c.design.Top.Outputs) {
			return p
		}
	}
	return path[0]
}

// ends names the ends of a coupling by their paths from the top.
func (c *cutter) ends(p placed) (from, to string) {
	of := c.Nodes[p.node].Of
	return c.PathIn(p.node, of.SourceEvent(p.coupling.From)), c.PathIn(p.node, of.DestinationEvent(p.coupling.To))
}
