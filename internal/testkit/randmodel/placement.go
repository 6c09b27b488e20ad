package randmodel

import "cmp"

// side is where a component runs in a split design.
type side string

const (
	hardware side = "hardware"
	software side = "software"
	// bothSides is for a component that has an instance on each.
	bothSides side = "both"
)

// chooseTargets returns a "target" for each of count instances of one component, which
// is empty for that of the network, and the side that the component must be fit for.
func (n *network) chooseTargets(count int) ([]side, side) {
	targets := make([]side, count)
	var shared side
	for i := range targets {
		if n.Split {
			targets[i] = oneOf(n.dice, "", "", software, software, hardware)
		}
		n.hasSoftware = n.hasSoftware || targets[i] == software
		if own := cmp.Or(targets[i], n.side); i == 0 || own == shared {
			shared = own
		} else {
			shared = bothSides
		}
	}
	return targets, shared
}

// choosePortSide returns that of a port of the top.
func (g *generator) choosePortSide() side {
	if g.Posts && g.chance(55) {
		return software
	}
	return hardware
}

func (s *signal) placeAtTop(at side) {
	s.soft, s.isMarked = at == software, at == software
}

// place says which ports of an atomic component carry events of software.
func (c *component) place(at side) *component {
	for i := range c.inputs {
		c.inputs[i].soft = at == software
	}
	for i := range c.outputs {
		c.outputs[i].soft = at != hardware
	}
	return c
}

// needsDeadline reports that a coupling may lead from software into hardware.
func needsDeadline(from, to *endpoint) bool { return from.soft && !to.soft }
