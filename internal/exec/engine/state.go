package engine

import (
	"slices"

	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// These methods let a search load any state between two ticks, run one tick as tick 0, and read the state that
// results. Variables are set and read through Values.

// Rewind stops all timers and forgets a tick that ended early. Each leaf must then be placed, and each delay and Queue loaded.
// isFirst says that the next tick is the first of a run. The engine must never have left tick 0.
func (e *Engine) Rewind(isFirst bool) {
	for i := range e.instances {
		if inst := &e.instances[i]; inst.bucketIndex != offWheel {
			e.wheel.remove(inst)
		}
	}
	for i := range e.joints {
		e.joints[i].missing = len(e.joints[i].carried)
	}
	if e.draws != nil {
		e.draws.forget()
	}
	if e.flow != nil {
		e.rewindStreams()
	}
	if e.selectQueue != nil {
		e.selectQueue.waiting = e.selectQueue.waiting[:0]
	}
	e.fault, e.held, e.outputs = e.startFault, e.held[:0], e.outputs[:0]
	e.current.Sent, e.current.Fired, e.current.Rules = e.current.Sent[:0], e.current.Fired[:0], e.current.Rules[:0]
	e.isStarting = isFirst && e.StartsLate()
	for at := 0; e.buffered > 0; at++ {
		e.buffered, e.buffers[at] = e.buffered-len(e.buffers[at]), e.buffers[at][:0]
	}
}

// Place puts a leaf into an innermost state. Each timer that the state runs must then be set.
func (e *Engine) Place(leaf, state int) {
	inst := &e.instances[leaf]
	inst.state = &inst.state.program.states[state]
	if inst.state.program.chart != nil {
		e.charts[leaf] = chartInstance{chart: inst.state.program.chart, firstTimer: e.charts[leaf].firstTimer}
		e.clearScratch(&e.charts[leaf], inst)
	}
}

// SetTimer sets the timer of an active state, or the only one of a flat machine. remaining counts only if the state
// has a timeout.
func (e *Engine) SetTimer(leaf int, of *ir.State, elapsed, remaining uint64) {
	id := int32(leaf)
	if of.Timer != nil {
		clock := e.clock(int32(leaf), int32(of.Timer.Index))
		clock[bytecode.Started], clock[bytecode.Deadline] = -elapsed, remaining
		id = e.charts[leaf].firstTimer + int32(of.Timer.Index)
	}
	timer := &e.instances[id]
	timer.entered, timer.due = -int64(elapsed), remaining
	if remaining == 0 && of.HasTimeout() {
		e.wheel.add(id, timer)
	}
}

// Restarted reports whether the timer of an active state was started in tick 0, and with which timeout, if it has one.
func (e *Engine) Restarted(leaf int, of *ir.State) (timeout uint64, restarted bool) {
	inst := &e.instances[leaf]
	timeout, restarted = inst.due, inst.entered == 0
	if of.Timer != nil {
		clock := e.clock(int32(leaf), int32(of.Timer.Index))
		timeout, restarted = clock[bytecode.Deadline], clock[bytecode.Started] == 0
	}
	if !of.HasTimeout() {
		timeout = 0
	}
	return timeout, restarted
}

// Load replaces the events in a delay with ones from earlier ticks. The first may be arriving now.
func (e *Engine) Load(link int, values []uint64, arriving bool) {
	l, id := &e.links[link], len(e.design.Flat.Leaves)+link
	l.count = 0
	for i, value := range values {
		if arriving {
			l.push(delayed{uint64(i), value})
		} else {
			l.push(delayed{uint64(i + 1), value})
		}
	}
	if arriving {
		e.wheel.start(int32(id), &e.instances[id], 0)
	}
}

// InFlight appends the values in a delay, in the order of their arrival.
func (e *Engine) InFlight(values []uint64, link int) []uint64 {
	for l, i := &e.links[link], 0; i < l.count; i++ {
		values = append(values, l.at(i).value)
	}
	return values
}

// Levels returns the level of each input of the top, which counts only for a pin. The caller may change them.
func (e *Engine) Levels() []uint64 { return e.levels }

// Keep stops all other leaves and links, before tick 0. They then need no Place or Load.
// All that feeds the ir.Flat.Carried of a link with a map must be kept if the link is.
func (e *Engine) Keep(leaves, links []bool) {
	for id := range e.instances {
		inst, leaf := &e.instances[id], id
		if int32(id) >= e.firstTimer {
			leaf = int(inst.frame)
		}
		if inst.bucketIndex != offWheel && !leaves[leaf] {
			e.wheel.remove(inst)
		}
	}
	e.starters = slices.DeleteFunc(e.starters, func(leaf int32) bool { return !leaves[leaf] })
	e.isStarting = e.StartsLate()
	for i, kept := range links {
		e.links[i].isStopped = !kept
	}
	isKept := func(s sink) bool {
		switch s.at {
		case ir.AtLeaf, atLevel, atBuffer:
			return leaves[s.index]
		case ir.AtLink:
			return links[s.index]
		case atJoint:
			return slices.Contains(links[e.joints[s.index].firstLink:][:len(e.joints[s.index].mapped)], true)
		default:
			return true
		}
	}
	all := Engine{nets: e.nets, sinks: e.sinks}
	e.nets, e.sinks = make([]sink, 0, len(all.nets)), nil
	for net := range all.nets {
		first := len(e.sinks)
		for _, s := range all.sinksOf(ir.NetID(net)) {
			if isKept(s) {
				e.sinks = append(e.sinks, s)
			}
		}
		e.addNet(first)
	}
	e.copyFirstSinks()
}
