package engine

import (
	"slices"

	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// Tick runs all microsteps of a tick, which must not be after Next. The inputs
// are those of that tick on ir.Design.Drivable, at most one an input that is no stream. The error is an
// *ir.Fault or a runaway; the engine cannot go on after it.
func (e *Engine) Tick(tick int64, inputs []ir.Event) error { return e.play(tick, inputs, tick) }

// play runs a tick, a microstep in each turn of its loop. While it has patience and nobody is told of each tick, it
// goes on with the near ticks up to last, which must have no inputs. A call would cost more than most of its parts.
func (e *Engine) play(tick int64, inputs []ir.Event, last int64) error {
	if !e.begin(tick, inputs) {
		return nil
	}
	e.last = last
	w := &e.wheel
	for {
		e.stamp += stampIncrement
		if e.isSlow {
			e.beforeSlowMicrostep()
		}
		due := w.takeDue()
		if len(e.held) > 0 {
			e.sendHeld()
		}
		e.Stats.Internal += int64(len(due))
		e.patience -= len(due)
		if len(due) > 0 {
			e.fire(due, ir.PhaseSend)
		}
		if e.pausesBetweenHalves {
			e.pauseBetweenHalves()
		}
		if len(e.active) > 0 {
			e.Stats.External += int64(len(e.active))
			e.patience -= len(e.active)
			e.fire(e.active, ir.PhaseReceive)
			e.active = e.active[:0]
		}
		if e.needsFinish {
			if err := e.finishMicrostep(); err != nil {
				return err
			}
		}
		e.Stats.Microsteps++
		if len(e.held)+e.buffered > 0 || w.hasDue() {
			e.current.Index++
			if e.current.Index >= e.checkedFrom {
				if err := e.checkLength(); err != nil {
					return err
				}
			}
			if e.buffered > 0 {
				e.gather()
			}
			continue
		}

		if e.current.Index >= e.Stats.LongestTick {
			e.Stats.LongestTick = e.current.Index + 1
		}
		e.patience -= tickCost
		if e.flow != nil {
			e.endTick()
			return nil
		}
		next, isNear := w.now+1, true // a guess, on which the processor can run ahead
		if next%levelSize == 0 || !w.near.hasTimers(next) {
			next, isNear = w.nextNear()
		}
		if !isNear || int64(next) > e.last || e.patience <= 0 || e.tracking {
			return nil
		}
		if w.holdsBuffer() {
			w.advance(next)
		}
		w.now, e.current.Tick, e.current.Index = next, int64(next), 0
	}
}

// begin moves to a tick and takes its inputs. It reports whether anything happens in it.
func (e *Engine) begin(tick int64, inputs []ir.Event) bool {
	e.wheel.advance(uint64(tick))
	e.current.Tick, e.current.Index, e.tracking = tick, 0, e.Watch != nil || e.loopStart() == 0
	if e.isStarting {
		e.isStarting, inputs = false, e.finishStart(inputs)
	} else if len(inputs) == 0 && !e.wheel.hasDue() && e.fault.site == nil && !e.flow.isBusy() {
		e.patience -= tickCost
		return false
	}
	if e.flow != nil {
		e.beginTick(inputs)
	} else {
		for _, input := range inputs {
			e.input(input)
		}
	}
	e.checkedFrom = e.firstChecked()
	e.isSlow = e.selectQueue != nil || e.draws != nil
	e.needsFinish = e.needsFinish || e.isSlow || e.tracking || e.fault.site != nil
	return true
}

func (e *Engine) input(event ir.Event) {
	if event.Port >= len(e.levels) {
		e.Draws().choose(event)
		return
	}
	port := e.design.Top.Inputs[event.Port]
	switch {
	case !port.Type.Range.Has(port.Type.Value(event.Value)):
		e.raise(ir.PhaseStart, e.design.InputSite(event.Port), noInstance, port.Type.Value(event.Value).String())
	case !port.Pin || e.levels[event.Port] != event.Value:
		e.levels[event.Port] = event.Value
		e.send(ir.NetID(event.Port), event.Value)
	}
}

func (e *Engine) output(port int, value uint64) {
	if !e.design.Top.Outputs[port].Type.HasValue() {
		value = 0
	}
	e.needsFinish = true
	e.outputs = append(e.outputs, ir.Event{Tick: e.current.Tick, Microstep: e.current.Index, Port: port, Value: value})
}

// beforeSlowMicrostep handles select and injected draws, so that the usual path tests for neither.
func (e *Engine) beforeSlowMicrostep() {
	if e.draws != nil {
		e.draws.prepare()
	}
	if e.selectQueue != nil {
		e.selectOne()
	}
}

// sendHeld delivers the events that rules held back in the last microstep.
func (e *Engine) sendHeld() {
	for _, event := range e.held {
		if to := e.onlyLeaf(event.Net); to != nil {
			e.deliver(to, event.Value)
		} else {
			e.send(event.Net, event.Value)
		}
	}
	e.held = e.held[:0]
}

func (e *Engine) pauseBetweenHalves() {
	if e.flow != nil {
		e.sendWithStreams()
	} else {
		e.sendCharts()
	}
	if len(e.levelStores) > 0 {
		e.storeLevels()
	}
}

// finishMicrostep does all that most microsteps do not need after their second half, and returns their fault.
func (e *Engine) finishMicrostep() error {
	for _, leaf := range e.unmasked {
		inst := &e.instances[leaf]
		for _, flag := range inst.state.program.frame.Presences {
			e.words[flag.At(inst.frame)] = 0
		}
	}
	e.unmasked = e.unmasked[:0]
	for _, leaf := range e.current.Fired {
		inst := &e.instances[leaf]
		e.run(inst.state.program.invariants, leaf, inst.frame, ir.PhaseInvariant)
	}
	if e.selectQueue != nil {
		e.scheduleNext() // the tick goes on only while the wheel has something due
	}
	if e.draws != nil {
		e.draws.collect()
	}
	if e.fault.site != nil {
		return e.takeFault()
	}
	e.report()
	e.needsFinish = e.tracking || e.isSlow
	return nil
}

// report tells the observers what a microstep has done.
func (e *Engine) report() {
	if e.Output != nil {
		if len(e.outputs) > 1 {
			slices.SortFunc(e.outputs, func(a, b ir.Event) int { return a.Port - b.Port })
		}
		for _, event := range e.outputs {
			e.Output(event)
		}
	}
	e.outputs = e.outputs[:0]
	if e.Watch != nil {
		e.Watch(&e.current)
	}
	if e.tracking && e.design.Bound.Microsteps == 0 {
		e.noteLooping()
	}
	e.current.Sent, e.current.Fired, e.current.Rules = e.current.Sent[:0], e.current.Fired[:0], e.current.Rules[:0]
}

// noteFired lists a leaf for observers and invariants.
func (e *Engine) noteFired(leaf int32) {
	e.current.Fired, e.needsFinish = append(e.current.Fired, leaf), true
}

// run reports whether code ran without a fault.
func (e *Engine) run(code *bytecode.Code, id, frame int32, phase ir.Phase) bool {
	return code == nil || e.runChecked(code, id, frame, phase)
}
