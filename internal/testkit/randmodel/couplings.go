package randmodel

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"
)

// endpoint is a port of an instance or, if instance is empty, of the network itself.
type endpoint struct {
	instance string
	port
	used bool // as a source
}

func (e *endpoint) path() string {
	if e.instance == "" {
		return e.name
	}
	return e.instance + "." + e.name
}

type coupling struct {
	index                       *expr // of a "for"
	from                        string
	to                          []string
	when, convert, delay, depth string
}

// connect joins an existing coupling as its fan-out, or adds one.
func (n *network) connect(from, to *endpoint) {
	i := slices.IndexFunc(n.couplings, func(c *coupling) bool {
		return c.from == from.path() && c.index == nil && c.convert == ""
	})
	if i >= 0 && from.typ.fits(to.typ) && n.chance(70) {
		n.couplings[i].to = append(n.couplings[i].to, to.path())
		return
	}
	n.couple(from, to, nil)
}

// couple adds a coupling, one for each value of index if that is not nil.
func (n *network) couple(from, to *endpoint, index *expr) *coupling {
	c := &coupling{index: index, from: from.path(), to: []string{to.path()}}
	n.couplings = append(n.couplings, c)
	from.used = true
	if !from.typ.fits(to.typ) || to.typ.kind != eventKind && n.chance(8) {
		c.convert = n.conversion(from.typ, to.typ, index).text
	}
	switch {
	case n.hazard == overfullDelay && n.chance(35):
		c.delay, c.depth = number(n.between(3, 9)).text, oneOf(n.dice, "", "2", "2", "3")
	case from.paced && n.chance(18):
		n.addDelay(c)
	}
	return c
}

func (n *network) conversion(from, to valueType, index *expr) expr {
	value := read("value", from)
	if from.kind == eventKind { // it has none, so the map is a constant
		value = integerOperand(number(n.between(0, 9)))
	}
	s := scope{generator: n.generator, copies: 1, operands: slices.Repeat([]operand{value}, 6)}
	if index != nil {
		s = s.with(integerOperand(*index))
		s.copies = toInt(count(index.values))
	}
	for _, p := range n.params {
		s = s.with(integerOperand(p))
	}
	// The destination's own params are out of sight here.
	to.possible, to.ceiling = to.certain, nil
	return s.valueFor(to)
}

// addDelay leaves room for an event in every tick.
func (n *network) addDelay(c *coupling) {
	if len(n.params) > 0 && n.chance(50) {
		c.delay, c.depth = n.params[0].text, n.params[0].text
		return
	}
	ticks := n.between(1, 5)
	c.delay = n.duration(ticks).text
	if ticks > 1 {
		c.depth = number(ticks).text
	}
}

// feedBack couples an output of any instance, also of its own, to input. It
// leaves input unconnected if each would close a cycle in zero time.
func (n *network) feedBack(input *endpoint) {
	// A promise makes any cycle valid, though the cycle may then break it.
	anyWillDo := input.quiet || n.promise > 0 && n.chance(50)
	candidates := filter(n.sources, func(e *endpoint) bool {
		return e.instance != "" && (e.paced || anyWillDo)
	})
	if len(candidates) > 0 {
		n.connect(oneOf(n.dice, candidates...), input)
	}
}

func (c *coupling) node() *yaml.Node {
	if c.index == nil && c.convert == "" && c.delay == "" {
		return scalar(c.from + " -> " + strings.Join(c.to, ", "))
	}
	var m mapping
	if c.index != nil {
		m.child("for", loopNode(*c.index))
	}
	m.text("when", c.when)
	m.text("from", c.from)
	m.child("to", oneOrList(c.to, scalar))
	m.text("map", c.convert)
	m.text("delay", c.delay)
	m.text("depth", c.depth)
	return m.node()
}
