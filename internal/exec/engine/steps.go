package engine

import (
	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// step is an instruction of a compiled ir.Procedure. Expressions stay straight-line code, and steps jump between them.
type step struct {
	op stepOp
	// jumpsIf is the outcome of a test on which it goes to target.
	jumpsIf bool
	target  int32
	word    bytecode.Operand
	number  int32 // of a timer, a depth, a state or an input
	// value is a mask, a constant to store, or the least of the span+1 values that a test accepts.
	value, span uint64
	code        *bytecode.Code
	*stepDetail
}

// stepDetail is what only some steps have.
type stepDetail struct {
	targets    []int32 // of a switch
	emits      []conditionalEmit
	adds       []conditionalEmit // the emits into queues
	generators []int             // the variables that an action draws from
	callee     []step
	rule       *ir.Rule
}

type stepOp uint8

const (
	stepJump        stepOp = iota
	stepTestBits           // whether word has a bit of value
	stepTestBetween        // whether word is one of the values from value on
	stepTestCode           // whether code is not refused
	stepSwitchState        // on the place among its siblings of the active state at the depth number
	stepSwitchWord
	stepStore // value into word
	stepAct   // run code, and emit
	stepGo
	stepStart // run code, and start the timer number with the timeout in word
	stepStop
	stepCall
	stepFire
	stepTake
	stepRetry
)

// emitted is an event of the procedure that is running.
type emitted struct {
	port  ir.NetID
	value uint64
}

// runSteps reports whether a procedure of a chart ran without a fault.
func (e *Engine) runSteps(leaf int32, inst *instance, steps []step, phase ir.Phase) bool {
	words, frame := e.words, inst.frame
	for next := int32(0); int(next) < len(steps); {
		s := &steps[next]
		next++
		switch s.op {
		case stepJump:
			next = s.target
		case stepTestBits:
			if words[s.word]&s.value != 0 == s.jumpsIf {
				next = s.target
			}
		case stepTestBetween:
			if words[s.word.At(frame)]-s.value <= s.span == s.jumpsIf {
				next = s.target
			}
		case stepTestCode:
			if s.code.Run(words, frame) == bytecode.Passed == s.jumpsIf {
				next = s.target
			}
		case stepSwitchState:
			next = s.targets[inst.state.program.chart.places[inst.state.source.Index][s.number]]
		case stepSwitchWord:
			if !e.run(s.code, leaf, frame, phase) {
				return false
			}
			next = s.targets[words[s.word.At(frame)]]
		case stepStore:
			words[s.word.At(frame)] = s.value
		case stepAct:
			if !e.act(leaf, frame, s, phase) {
				return false
			}
		case stepGo:
			inst.state, words[bytecode.State] = &inst.state.program.states[s.number], uint64(s.number)
		case stepStart:
			if !e.run(s.code, leaf, frame, phase) {
				return false
			}
			e.restartTimer(leaf, s.number, words[s.word.At(frame)])
		case stepStop:
			e.stopTimer(leaf, s.number)
		case stepCall:
			if !e.runSteps(leaf, inst, s.callee, phase) {
				return false
			}
		case stepTake:
			e.take(e.flow.leaves[leaf].inputs[s.number])
		case stepRetry:
			e.retry(leaf, s.number)
		case stepFire:
			if e.tracking {
				e.noteFired(leaf)
			}
			if e.Watch != nil {
				e.current.Rules = append(e.current.Rules, FiredRule{leaf, s.rule})
			}
		}
	}
	return true
}

// act runs an ir.Do, and reports whether it had no fault.
func (e *Engine) act(leaf, frame int32, s *step, phase ir.Phase) bool {
	if e.draws != nil {
		for _, variable := range s.generators {
			e.draws.drawNow(int(leaf), variable)
		}
	}
	if !e.run(s.code, leaf, frame, phase) {
		return false
	}
	for _, emit := range s.emits {
		if e.words[emit.when.At(frame)] == 0 {
			continue
		}
		// The places of earlier procedures are never cleared, so a place counts only if its event agrees.
		place := &e.emittedAt[emit.port]
		if *place >= len(e.emitted) || e.emitted[*place].port != emit.port {
			*place, e.emitted = len(e.emitted), append(e.emitted, emitted{port: emit.port})
		}
		e.emitted[*place].value = e.words[emit.value.At(frame)]
	}
	for _, add := range s.adds {
		if e.words[add.when.At(frame)] != 0 {
			e.addItem(e.instances[leaf].firstNet+add.port, e.words[add.value.At(frame)])
		}
	}
	return true
}
