package randmodel

import (
	"gopkg.in/yaml.v3"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
)

// component is what atomic and coupled components share, and all that a parent sees of one.
type component struct {
	name            string
	params          []expr    // each a name, with the values that instances may give it
	switches        []operand // params that are bools or enums
	derived         []binding // params whose default reads another, and that nothing overrides
	settings        []setting
	functions       mapping
	inputs, outputs []port
}

// signal describes the events that a port carries.
type signal struct {
	typ  valueType
	size *expr // of an array of ports
	// paced events come only in microstep 0, and not in answer to another of the
	// same tick. They can be delayed or fed back with no risk.
	paced bool
	// punctual events all come in one microstep of a tick, so they can be gathered.
	punctual bool
	// soft events may come from software with no delay yet. Only an input that is soft too takes them so.
	soft bool
	// isMarked is set on a port of the top that has "target: software".
	isMarked bool

	isStream bool
	depth    string // of a machine's stream output; empty for the default
}

type port struct {
	name string
	signal
	// quiet marks an input that triggers no emit and no zero timeout, so any
	// output can be fed back to it.
	quiet bool
	// passesThrough marks an input of a network, whose events may reach an output with no machine between.
	passesThrough bool
	silent        bool // an output that nothing drives
	// firstLevel is set for a pad, and for a pin that drives one.
	firstLevel string
	pad        *pad
}

// paramSpread is how far the values of one param lie apart.
const paramSpread = 2

func newParam(name string, least num.Int) expr {
	return atom(name, interval.Range{Lo: least, Hi: least.Plus(paramSpread)})
}

// header returns the keys that both kinds of component have.
func (g *generator) header(c *component) mapping {
	var params, m mapping
	for _, p := range c.derived {
		params.text(p.name, p.value)
	}
	for _, p := range c.params {
		params.text(p.text, g.literal(g.anyIn(p.values)).text)
	}
	for _, p := range c.switches {
		params.text(p.text, g.constantOf(p.typ).text)
	}
	for _, p := range c.settings {
		params.child(p.name, p.first)
	}
	m.text("description", g.description())
	m.child("params", params.node())
	m.child("inputs", g.portsNode(c.inputs, true))
	m.child("outputs", g.portsNode(c.outputs, false))
	m.child("functions", c.functions.node())
	return m
}

// portsNode makes pins in any component, though they count only in the top.
func (g *generator) portsNode(ports []port, areInputs bool) *yaml.Node {
	var m mapping
	for _, p := range ports {
		var details mapping
		if p.size != nil {
			details.text("size", p.size.text)
		}
		if p.isMarked {
			details.text("target", string(software))
		}
		switch {
		case p.isStream:
			details.text("stream", "true")
			details.text("depth", p.depth)
		case p.firstLevel != "":
			g.padKeys(&details, p)
		case !p.isMarked && (p.typ.kind != eventKind && isScalar(p.typ) && g.chance(12) || p.typ.kind == boolKind && g.chance(30)):
			details.text("pin", "true")
			if g.chance(70) {
				details.text("init", g.constantOf(p.typ).text)
			}
			if g.Pads && areInputs && g.chance(60) {
				details.text("sync", oneOf(g.dice, "0", "1", "3", "8"))
			}
		case areInputs && g.Charts && p.typ.kind != eventKind && g.chance(40):
			details.child("init", g.eitherForm(g.constantOf(p.typ)))
		}
		m.child(p.name, g.declaration(p.typ, details))
	}
	return m.node()
}

func (g *generator) declaration(t valueType, details mapping) *yaml.Node {
	details.text("description", g.description())
	if t.kind == recordKind && g.chance(15) { // written in place, it has no name
		m := append(mapping{scalar("type"), fieldsNode(t.fields)}, details...)
		return m.node()
	}
	return shortOrLong("type", t.text, details)
}
