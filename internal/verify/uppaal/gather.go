package uppaal

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// gatherer is the buffer in front of an input of an instance that gathers, or in front of one scalar of it.
type gatherer struct {
	from, to *net
	lead     *net // of from
	waiting  event
}

// connectInputs gives the machine the nets that it reads, behind a buffer if it has one.
func (m *machine) connectInputs(ids []ir.NetID) {
	n := m.network
	for i, id := range ids {
		port, from := m.of.Inputs[i], n.netAt(id)
		if m.servesQueue(i) {
			from = nil
		}
		if from == nil || m.of.GatherAt == 0 {
			m.inputs = append(m.inputs, from)
			continue
		}
		values := interval.Empty
		if from.value != nil {
			values = from.value.values
		}
		to := n.portNet(m.name+"_gathered_", port, values)
		m.gatherers = append(m.gatherers, gatherer{from, to, n.netAt(ids[i-port.Scalar]), n.eventLike(to, "_waiting", "Waits to be gathered.")})
		m.inputs, n.nets = append(m.inputs, to), append(n.nets, to)
	}
}

// declareMicrostep counts the microsteps of a tick, as far as a promise or a buffer needs that.
func (n *network) declareMicrostep() {
	last := 0
	for _, m := range n.machines {
		if len(m.gatherers) > 0 {
			last = max(last, m.of.GatherAt)
		}
	}
	if last > 0 {
		if bound := n.design.Bound; bound.Promise != nil {
			last = bound.Microsteps - 1
		}
		n.microstep = n.coordinator.variable("microstep", ir.KindInt, interval.Between(0, int64(last)), "")
	}
}

// gather takes the coordinator through the buffers of a machine.
func (n *network) gather(p *path, m *machine) *path {
	if len(m.gatherers) == 0 {
		return p
	}
	var handOver []string
	for _, g := range m.gatherers {
		p = p.do(g.waiting.putIf(g.lead.present.isSet(), func() string { return g.from.value.name })...)
		handOver = slices.Concat(handOver, g.to.copy(g.waiting), g.waiting.clear())
	}
	now, early := p.split(test(n.microstep.name, ir.OpGe, integer(m.of.GatherAt).text))
	return n.coordinator.join("gathered_"+m.name, "", now.do(handOver...), early)
}

// levelStores returns the updates by which the levels follow the inputs.
func (m *machine) levelStores() (updates []string) {
	for _, level := range m.of.Machine.Levels {
		if on, kept := m.inputs[level.Input], m.vars[level.Var]; on != nil {
			arrives := m.present(ir.Lead(m.of.Inputs, level.Input))
			updates = append(updates, kept.set(choose(arrives, on.value.term(), kept.term()).text))
		}
	}
	return updates
}
