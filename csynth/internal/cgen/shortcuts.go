package cgen

import (
	"slices"

	"syndevs/internal/ir"
)

// A microstep has two halves and holds replies back so that each machine sees all of its simultaneous
// events at once. Where nothing can tell the difference, the code makes a plain call instead:
//
//   - A net is untimed if nothing behind it cares in which microstep its events come, as a coupling into
//     hardware does not. A rule sends on such a net at once, and does not hold the event back.
//   - A machine with one input reacts as it takes the event, if all its outputs are untimed and it has no
//     timer, or if the event comes from outside, which is after the machine's own timeout has fired.
//
// A fault would show the difference, since nothing of its microstep may get out. A chart sends nothing at once, since a
// later emit may replace the event. A design with streams takes no shortcut, since it has a step between the halves.

// mostVisited is the size up to which a design gets a static schedule: polling so many instances is faster than
// keeping lists.
const mostVisited = 8

// findShortcuts chooses the scheduler, and the calls that go past it.
func (g *generator) findShortcuts() {
	scheduled := len(g.design.Flat.Leaves)
	for _, l := range g.links {
		if l.hasTimer() {
			scheduled += l.count
		}
	}
	g.features["LISTS"] = scheduled > mostVisited || g.options.WheelSlots != 0
	g.hasOwnChecks = g.findOwnChecks()
	if g.hasOwnChecks || g.features["STREAMS"] {
		return
	}
	s := &shortcuts{g, map[*machine]bool{}}
	for _, m := range g.machines {
		for port := range m.senders {
			m.sendsAtOnce[port] = m.chart == nil && s.isUntimedOutput(m, port)
		}
		m.reactsAtOnce = s.isUntimedMachine(m) || !g.keepsLists() && !m.gathers() && m.takesInputLast() && m.inputsAre(g.comesFromOutside)
	}
}

// keepsLists reports whether the scheduler lists the instances that have work, and does not ask each in turn.
func (g *generator) keepsLists() bool { return g.features["LISTS"] }

// findOwnChecks reports whether the code has any test for a fault, apart from those of the inputs' values. In a split
// those count for a posted input, since the first half of its microstep must not have sent anything to the hardware.
func (g *generator) findOwnChecks() bool {
	canBeOutside := func(input *port) bool { return input.carries != nil && !fillsC(input.carries) }
	return g.bridge != nil && slices.ContainsFunc(g.application.inputs, canBeOutside) ||
		g.design.Bound.Promise != nil || g.startFault() != nil ||
		slices.ContainsFunc(g.links, func(l *link) bool { return len(l.checks) > 0 || l.routes[0].Delay > 0 }) ||
		slices.ContainsFunc(g.machines, func(m *machine) bool {
			return slices.ContainsFunc(m.CheckLists(), func(checks *[]ir.Check) bool { return len(*checks) > 0 })
		})
}

type shortcuts struct {
	*generator
	untimed map[*machine]bool
}

func (s *shortcuts) isUntimedOutput(m *machine, port int) bool {
	for source := range m.senders[port].sources() {
		if !s.isUntimed(m.senders[port].netOf(source)) {
			return false
		}
	}
	return true
}

func (s *shortcuts) isUntimed(net ir.NetID) bool {
	return !slices.ContainsFunc(s.design.Flat.Sinks(net), func(sink ir.Sink) bool {
		switch sink.At {
		case ir.AtLeaf:
			return !s.isUntimedMachine(s.machineOf[s.leaves[sink.Index].class])
		case ir.AtLink:
			link := s.design.Flat.Links[sink.Index]
			return link.Scalar == 0 && !s.isUntimed(link.To)
		default:
			return s.isOfApplication(sink.Port) // a callback is told the microstep
		}
	})
}

func (s *shortcuts) isUntimedMachine(m *machine) bool {
	if is, known := s.untimed[m]; known {
		return is
	}
	s.untimed[m] = false // for a way back to this class, so that the calls never recurse
	is := !s.keepsLists() && m.chart == nil && !m.gathers() && !m.hasTimer() && m.inputsAre(func(ir.NetID) bool { return true })
	for port := range m.senders {
		is = is && s.isUntimedOutput(m, port)
	}
	s.untimed[m] = is
	return is
}

// inputsAre reports whether each instance has at most one input that is driven, and by such a net.
func (m *machine) inputsAre(such func(ir.NetID) bool) bool {
	flat := m.g.design.Flat
	for _, leaf := range m.leaves {
		driven := slices.DeleteFunc(slices.Clone(flat.InputNets(flat.Leaves[leaf].Node)), func(net ir.NetID) bool {
			return net == ir.NoNet || flat.Lead(net) != net
		})
		if len(driven) > 1 || len(driven) == 1 && !such(driven[0]) {
			return false
		}
	}
	return true
}

// takesInputLast reports whether input at a timeout always goes to the state that the internal rule has led to.
func (m *machine) takesInputLast() bool {
	if m.chart != nil {
		return !m.chart.continues
	}
	return !m.waitsForInput && !slices.ContainsFunc(m.states, func(s *ir.State) bool { return s.DropsInput })
}

func (g *generator) comesFromOutside(id ir.NetID) bool {
	net := g.design.Flat.Nets[id]
	return net.At == ir.AtTop || net.At == ir.AtLink && g.comesFromOutside(g.design.Flat.Links[net.Index].From)
}
