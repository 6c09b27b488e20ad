package vhdlgen

import (
	"fmt"
	"slices"

	"syndevs/internal/ir"
)

// network writes the entity of a coupled component.
type network struct {
	*unit
	of       *ir.Component
	children []*entity
	sources  map[ir.Endpoint]channel // the signals on the outputs of instances
	feeds    map[ir.Endpoint]channel // what arrives at each destination
	faulty   int                     // instances with a fault port
}

func (u *unit) writeNetwork(c *ir.Component) {
	n := &network{unit: u, of: c, sources: map[ir.Endpoint]channel{}, feeds: map[ir.Endpoint]channel{}}
	for i := range c.Instances {
		n.children = append(n.children, u.component(c.Instances[i].Of))
	}
	for _, coupling := range c.Couplings {
		n.feeds[coupling.To] = n.source(coupling.From)
	}
	links := newWriter()
	n.body, links = links, n.body
	for i := range c.Couplings {
		n.addLink(&c.Couplings[i])
	}
	n.body, links = links, n.body
	for i := range c.Instances {
		n.addInstance(i)
	}
	n.body.Add(links)
	for port, out := range n.outputs {
		n.connect(n.feeds[ir.Endpoint{Instance: ir.Self, Port: int32(port)}], out)
	}
	if n.faults = n.faulty > 0; n.faults {
		n.signals = append(n.signals, row{name: "faults", rest: fmt.Sprintf("fault_vector(0 to %d)", n.faulty-1)})
		n.body.Linef("fault <= %s;", n.helper("earliest", "faults").text)
	}
}

func (n *network) source(from ir.Endpoint) channel {
	if from.Instance == ir.Self {
		return n.inputs[from.Port]
	}
	if _, known := n.sources[from]; !known {
		n.sources[from] = n.declareChannel(n.of.SourceName(from), n.children[from.Instance].outputs[from.Port])
	}
	return n.sources[from]
}

// declareChannel declares signals with the lanes and type of another channel.
func (u *unit) declareChannel(wanted string, like channel) channel {
	like.base = u.names.claim(wanted, append(like.suffixes(), "_valid")...)
	u.signals = append(u.signals, like.wires()...)
	return like
}

// connect drives each lane of a channel from the same slot of another.
func (u *unit) connect(from, to channel) {
	for _, slot := range to.slots {
		valid, data := "'0'", to.data(slot).zero()
		if from.has(slot) {
			valid, data = from.valid(slot), u.convert(from.data(slot), typeShape(to.of)).text
		}
		if u.body.Linef("%s <= %s;", to.valid(slot), valid); to.of.HasValue() {
			u.body.Linef("%s <= %s;", to.data(slot).text, data)
		}
	}
}

// associate pairs the lanes of a formal channel with those of an actual one, which may lack some.
func associate(formal, actual channel, isInput bool) []row {
	var rows []row
	for _, slot := range formal.slots {
		valid, data := "open", "open"
		switch {
		case actual.has(slot):
			valid, data = actual.valid(slot), actual.data(slot).text
		case isInput:
			valid, data = "'0'", formal.data(slot).zero()
		}
		if rows = append(rows, row{name: formal.valid(slot), rest: valid}); formal.of.HasValue() {
			rows = append(rows, row{name: formal.data(slot).text, rest: data})
		}
	}
	return rows
}

func (n *network) addInstance(index int) {
	child, name := n.children[index], n.of.Instances[index].Name()
	var associations []row
	for port, formal := range child.inputs {
		to := ir.Endpoint{Instance: int32(index), Port: int32(port)}
		actual := n.feeds[to]
		if len(actual.slots) > 0 && formal.of.HasValue() && typeShape(actual.of) != typeShape(formal.of) {
			converted := n.declareChannel(n.of.DestinationName(to), formal)
			n.connect(actual, converted)
			actual = converted
		}
		associations = append(associations, associate(formal, actual, true)...)
	}
	for port, formal := range child.outputs {
		associations = append(associations, associate(formal, n.sources[ir.Endpoint{Instance: int32(index), Port: int32(port)}], false)...)
	}
	n.place(name, child, associations)
}

func (n *network) addLink(coupling *ir.Coupling) {
	from := n.feeds[coupling.To]
	if coupling.IsWire() || len(from.slots) == 0 {
		return
	}
	link, name := n.link(coupling.Route, from), n.of.DestinationName(coupling.To)
	to := n.declareChannel(name+"_link", link.outputs[0])
	n.feeds[coupling.To] = to
	n.body.Linef("-- coupling at %s: %s", plain(coupling.Span.Where()), plain(n.of.SourceName(coupling.From)+" -> "+name))
	n.place("to_"+name, link, slices.Concat(associate(link.inputs[0], from, true), associate(link.outputs[0], to, false)))
}

// place instantiates an entity, and passes its needs on to this one.
func (n *network) place(name string, child *entity, associations []row) {
	n.clocked, n.tickStart, n.tickEnd = n.clocked || child.clocked, n.tickStart || child.tickStart, n.tickEnd || child.tickEnd
	var controls []row
	for _, control := range child.controls() {
		controls = append(controls, row{name: control, rest: control})
	}
	if associations = append(controls, associations...); child.faults {
		associations = append(associations, row{name: "fault", rest: fmt.Sprintf("faults(%d)", n.faulty)})
		n.faulty++
	}
	instantiate(n.body, n.label(name, associations), child.name, associations, n.passSeeds(child)...)
}
