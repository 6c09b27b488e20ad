package engine

import (
	"math"
	"math/bits"

	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// chartInstance is what a leaf with an ir.Program has beside its instance. Each of its timers has an instance too.
type chartInstance struct {
	*chart
	// marked and waiting have a bit for each timer that has expired: it is due in this microstep, or else waits for its
	// turn under select. Such a timer is not on the wheel.
	marked, waiting uint64
	firstTimer      int32
	hasFaulted      bool
}

// neverEager is the eagerStamp of a chart. It sends receive down its rarest path, so that flat machines test for no chart.
const neverEager = math.MaxUint64

// addTimers gives each timer of each chart an instance, whose frame is the chart's leaf.
func (e *Engine) addTimers() {
	flat := e.design.Flat
	e.firstTimer = int32(len(e.instances))
	for leaf := range flat.Leaves {
		m := flat.Component(leaf).Machine
		if m.Program == nil {
			continue
		}
		if e.charts == nil {
			e.charts, e.pausesBetweenHalves = make([]chartInstance, len(flat.Leaves)), true
		}
		e.charts[leaf] = chartInstance{chart: e.instances[leaf].state.program.chart, firstTimer: int32(len(e.instances))}
		e.instances[leaf].eagerStamp = neverEager
		for range m.Timers {
			e.instances = append(e.instances, instance{frame: int32(leaf), bucketIndex: offWheel})
		}
	}
	e.wheel = newWheel(e.instances)
}

// startChart starts the timers of the initial states.
func (e *Engine) startChart(leaf int32, c *ir.Component) {
	for _, s := range c.Machine.Initial.Path() {
		if s.Timed {
			e.restartTimer(leaf, int32(s.Timer.Index), c.Start.Timeouts[s.Timer.Index])
		}
	}
	if c.Machine.Program.Start != nil {
		e.starters, e.isStarting = append(e.starters, leaf), true
	}
}

// finishStart runs each ir.Program.Start, with the draws that the inputs of tick 0 choose. It returns the other inputs.
func (e *Engine) finishStart(inputs []ir.Event) (rest []ir.Event) {
	for _, input := range inputs {
		if input.Port < len(e.levels) || e.flow.isReady(input.Port) {
			rest = append(rest, input)
		} else {
			e.input(input)
		}
	}
	for _, leaf := range e.starters {
		c, inst := &e.charts[leaf], &e.instances[leaf]
		e.runHalf(leaf, c, inst, c.start, ir.PhaseStart)
		e.clearScratch(c, inst)
		if e.Watch != nil {
			e.noteFired(leaf)
		}
	}
	if e.Started != nil && e.fault.site == nil {
		e.Started()
	}
	return rest
}

// takeTimer notes that the wheel has handed out a timer of a chart, and returns the chart and the timer's bit.
func (e *Engine) takeTimer(id int32) (leaf int32, bit uint64) {
	timer := &e.instances[id]
	timer.bucketIndex = offWheel
	return timer.frame, 1 << (id - e.charts[timer.frame].firstTimer)
}

// markDue marks a timer of a chart. Send runs once all are marked.
func (e *Engine) markDue(id int32) {
	leaf, bit := e.takeTimer(id)
	if e.charts[leaf].marked == 0 {
		e.activate(leaf, dueBit)
		e.dueCharts = append(e.dueCharts, leaf)
	}
	e.charts[leaf].marked |= bit
}

// reschedule puts expired timers of a chart back on the wheel, so that they are due in the next microstep.
func (e *Engine) reschedule(c *chartInstance, timers *uint64) {
	for ; *timers != 0; *timers &= *timers - 1 {
		id := c.firstTimer + int32(bits.TrailingZeros64(*timers))
		e.wheel.add(id, &e.instances[id])
	}
}

func (e *Engine) sendCharts() {
	for _, leaf := range e.dueCharts {
		c, inst := &e.charts[leaf], &e.instances[leaf]
		if first := inst.state.firstOfSend(c.marked); first != nil {
			e.runHalf(leaf, c, inst, first, ir.PhaseSend)
		}
	}
	e.dueCharts = e.dueCharts[:0]
}

func (e *Engine) receiveChart(leaf int32, inst *instance) {
	c, first := &e.charts[leaf], inst.state.receive
	count := &e.Stats.Confluent
	if inst.present == dueBit {
		first, count = inst.state.receiveNone, &e.Stats.Internal
	} else if inst.present&dueBit == 0 {
		count = &e.Stats.External
	}
	if !c.isHidden {
		*count++
	}
	if first != nil {
		e.runHalf(leaf, c, inst, first, ir.PhaseReceive)
	}
	e.clearScratch(c, inst)
	if c.marked != 0 {
		e.reschedule(c, &c.marked)
	}
	if inst.state.hasInvariants {
		e.noteFired(leaf)
	}
}

func (e *Engine) clearScratch(c *chartInstance, inst *instance) {
	words, frame := e.words, inst.frame
	for _, word := range c.scratch {
		words[word.at(frame)] = 0
	}
}

// runHalf runs one of the procedures that a microstep starts with, and then sends its events or holds them back.
func (e *Engine) runHalf(leaf int32, c *chartInstance, inst *instance, first *step, phase ir.Phase) {
	if c.hasFaulted {
		return
	}
	words := e.words[:bytecode.Carried]
	words[bytecode.Present], words[bytecode.Marked] = inst.present&^dueBit, c.marked
	words[bytecode.Now], words[bytecode.State] = e.wheel.now, uint64(inst.state.source.Index)
	e.emitted = e.emitted[:0]
	if c.hasFaulted = !e.runSteps(leaf, inst, first, phase); c.hasFaulted {
		return
	}
	for _, event := range e.emitted {
		if c.leads[event.port] {
			e.Stats.Events++
		}
		e.emit(inst.firstNet+event.port, event.value, phase)
	}
}

// stopTimer leaves the words from which elapsed and remaining are computed.
func (e *Engine) stopTimer(leaf, timer int32) {
	c := &e.charts[leaf]
	c.marked &^= 1 << timer
	c.waiting &^= 1 << timer
	e.words[bytecode.Marked] = c.marked
	if inst := &e.instances[c.firstTimer+timer]; inst.bucketIndex != offWheel {
		e.wheel.remove(inst)
	}
}

// restartTimer takes noTimeout for a state that has none.
func (e *Engine) restartTimer(leaf, timer int32, timeout uint64) {
	c, w, bit := &e.charts[leaf], &e.wheel, uint64(1)<<(timer&63)
	c.marked &^= bit
	c.waiting &^= bit
	e.words[bytecode.Marked] = c.marked
	id, due := c.firstTimer+timer, w.now+timeout
	clock := e.clock(leaf, timer)
	clock[bytecode.Started], clock[bytecode.Deadline] = w.now, due
	inst := &e.instances[id]
	if inst.bucketIndex != offWheel {
		w.remove(inst)
	}
	if inst.due = due; w.isNear(timeout) && w.near.hasRoom(due) {
		w.near.put(due, id, inst)
	} else {
		w.start(id, inst, timeout)
	}
}

// noTimeout never expires.
const noTimeout = math.MaxUint64

func (e *Engine) clock(leaf, timer int32) *[bytecode.ClockWords]uint64 {
	first := e.charts[leaf].clocks[timer].at(e.instances[leaf].frame)
	return (*[bytecode.ClockWords]uint64)(e.words[first : first+bytecode.ClockWords])
}
