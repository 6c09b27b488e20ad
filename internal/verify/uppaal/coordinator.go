package uppaal

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// addCoordinator adds the automaton that runs ticks and microsteps.
func (n *network) addCoordinator() {
	a, links, sample := n.coordinator, n.links(), n.addEnvironment()
	start := a.committed("start", "")
	waiting := a.waiting("waiting", "Time passes only here.")
	n.stopped = a.waiting("faulted", "The run has ended with a fault.")

	p := n.callAll(a.leave(start), func(m *machine) string { return m.load })
	p = n.callAll(p, func(m *machine) string { return m.start })
	for _, m := range n.machines {
		if m.of.Start.Fault != nil {
			p = n.raise(p, ir.PhaseStart, m.of.Start.Fault)
		}
	}
	clock := a.add("clock", "tick", "The time since the last tick that ran.")
	if !n.DenseTime {
		waiting.invariant = clock + " <= 1"
	}
	p = a.join("tick_starts", "", n.stopOnFault(p, ir.PhaseStart), n.nextTick(waiting, clock))
	tickStarts := p.from
	p = a.join("microstep_starts", "", n.startQueues(n.call(p, sample), links))
	again := p.from

	p = n.callAll(p, func(m *machine) string { return m.send })
	for _, l := range links {
		if !l.Credited {
			p = n.deliver(p, l)
		}
	}
	p = n.stopOnFault(p, ir.PhaseSend)
	for _, l := range links {
		p = a.join("routed_"+l.to[0].eventStem, "", n.route(p, l)...)
	}
	p = n.stopOnFault(p, ir.PhaseRoute)
	n.declareMicrostep()
	for _, m := range n.machines {
		p = n.gather(p, m)
	}
	p = n.callAll(p, func(m *machine) string { return m.receive })
	p = n.callAll(n.stopOnFault(p, ir.PhaseReceive), func(m *machine) string { return m.check })
	p = a.join("settled", "The microstep is over. State properties for this location.", n.showOutputs(n.stopOnFault(p, ir.PhaseInvariant))...)

	more, done := n.endMicrostep(p)
	for _, l := range links {
		if l.entered != nil {
			done = done.do(l.entered.reset())
		}
	}
	more.finish(again)
	busy, idle := n.endQueues(done)
	idle.finish(waiting)
	if busy != nil {
		streaming := a.waiting("streaming", "A stream has an item, so the next tick cannot be skipped.")
		streaming.invariant = clock + " <= 1"
		busy.finish(streaming)
		n.nextTick(streaming, clock).finish(tickStarts)
	}
}

// nextTick returns the path on which time has passed.
func (n *network) nextTick(from *location, clock string) *path {
	return n.coordinator.leave(from).when(test(clock, ir.OpGe, "1")).do(clock + " = 0")
}

// deliver lets the event of a delay arrive that is due.
func (n *network) deliver(p *path, l *link) *path {
	for _, channel := range l.arrive {
		p = n.call(p, channel)
	}
	return p
}

// call lets another automaton take its turn, if there is a channel, and waits until it is done.
func (n *network) call(p *path, channel string) *path {
	if channel == "" {
		return p
	}
	return n.coordinator.join("after_"+channel, "", p.ready().synchronize(channel+"!")).when(n.busy.isSet().not())
}

func (n *network) callAll(p *path, channel func(*machine) string) *path {
	for _, m := range n.machines {
		p = n.call(p, channel(m))
	}
	return p
}

func (n *network) stopOnFault(p *path, phase ir.Phase) *path {
	if !n.mayFault[phase] {
		return p
	}
	fine, faulted := p.split(test(n.fault.name, ir.OpEq, n.noFault))
	faulted.finish(n.stopped)
	return fine
}

// showOutputs comes last in a microstep, since one that faults has no trace.
func (n *network) showOutputs(p *path) []*path {
	ends := []*path{p}
	for i, out := range n.outputs {
		source := n.netAt(n.design.Flat.OutputNets(0)[i])
		if source == nil || !out.Leads() {
			continue
		}
		if len(ends) > 1 {
			p = n.coordinator.join("show_"+out.EventName(), "", ends...)
		}
		shows := source.present.isSet()
		if out.Offers {
			shows = shows.and(n.readies[i].isSet())
		}
		sent, quiet := p.split(shows)
		sent = sent.synchronize(out.channel + "!").do(n.queueTo[ir.Sink{At: ir.AtTop, Port: int32(i)}].take()...)
		for scalar := i; scalar < i+out.Scalars(); scalar++ {
			if shown := n.outputs[scalar].value; shown != nil {
				sent = sent.do(shown.set(n.netAt(n.design.Flat.OutputNets(0)[scalar]).value.name))
			}
		}
		ends = []*path{sent, quiet}
	}
	return ends
}

// endMicrostep clears the events, and returns the paths to the next microstep and to the end of the tick.
func (n *network) endMicrostep(p *path) (more, done *path) {
	var pending []*variable
	var clearing, releasing []string
	for _, m := range n.machines {
		if m.due != nil {
			pending, releasing = append(pending, m.due), append(releasing, m.due.reset())
		}
		for _, g := range m.gatherers {
			if g.waiting.present != nil {
				pending = append(pending, g.waiting.present)
			}
		}
	}
	for _, on := range n.nets {
		switch {
		case on == nil:
			continue
		case on.held == nil:
			releasing = append(releasing, on.clear()...)
		default:
			if on.present != nil {
				pending = append(pending, on.held.present)
			}
			releasing = append(releasing, slices.Concat(on.copy(*on.held), on.held.clear())...)
		}
		clearing = append(clearing, on.clear()...)
	}
	for _, out := range n.outputs {
		if out.value != nil && !out.Pin {
			clearing, releasing = append(clearing, out.value.reset()), append(releasing, out.value.reset())
		}
	}
	clearing, releasing = append(clearing, n.forgetSteps()...), append(releasing, n.forgetSteps()...)
	more, done = n.countMicrostep(p.split(anySet(pending)))
	return more.do(releasing...), done.do(clearing...)
}

// countMicrostep stops a tick that breaks its promise. Without one, the count stays at the last that a buffer waits for.
func (n *network) countMicrostep(more, done *path) (_, _ *path) {
	bound := n.design.Bound
	if n.microstep == nil && bound.Promise != nil && more != nil {
		n.microstep = n.coordinator.variable("microstep", ir.KindInt, interval.Between(0, int64(bound.Microsteps-1)), "")
	}
	count := n.microstep
	if count == nil {
		return more, done
	}
	isLast, next := test(count.name, ir.OpEq, count.values.Hi.String()), term{text: count.name + " + 1"}
	if bound.Promise == nil {
		next = choose(isLast, count.term(), next)
	} else {
		var broken *path
		broken, more = more.split(isLast)
		n.raise(broken, ir.PhaseInvariant, bound.Promise).finish(n.stopped)
	}
	return more.do(count.set(next.text)), done.do(count.reset())
}
