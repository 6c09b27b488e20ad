package engine

import (
	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// step is an instruction of a compiled ir.Procedure. Expressions are bytecode, and steps branch between them.
type step struct {
	op     stepOp
	number int32 // of a timer, a depth, a state or an input
	word   address
	// next follows, or is nil at the end of the procedure. A test that fails goes on with other.
	next, other *step
	// value is a mask, a constant to store, or the least of the span+1 values that a test accepts.
	value, span uint64
	code        *bytecode.Code
	*stepDetail
	fired *ir.Rule // the ir.Fire before it, if there is one
}

// after returns the step that follows a test.
func (s *step) after(holds bool) *step {
	if holds {
		return s.next
	}
	return s.other
}

// stepDetail is what only some steps have.
type stepDetail struct {
	to         *state    // of a stepGo
	targets    []*step   // of a switch
	parent     *ir.State // of a stepSwitchState
	emits      []conditionalEmit
	adds       []conditionalEmit // the emits into queues
	generators []int             // the variables that an action draws from
}

type stepOp uint8

const (
	stepNothing     stepOp = iota
	stepTestBits           // whether word has a bit of value
	stepTestBetween        // whether word is one of the values from value on
	stepTestCode           // whether code is not refused
	stepSwitchState        // on the place among its siblings of the active state at the depth number
	stepSwitchWord
	stepStore // value into word
	stepRun   // code
	stepAct   // run code, and emit
	stepGo
	stepStart // run code, and start the timer number with the timeout in word
	stepStop
	stepCall // the procedure that starts with other
	stepTake
	stepRetry
)

// emitted is an event of the procedure that is running.
type emitted struct {
	port  ir.NetID
	value uint64
}

// runSteps reports whether a procedure of a chart ran without a fault.
func (e *Engine) runSteps(leaf int32, inst *instance, s *step, phase ir.Phase) bool {
	for s != nil {
		if e.tracking && s.fired != nil {
			e.noteRule(leaf, s.fired)
		}
		next := s.next
		switch s.op {
		case stepNothing:
		case stepTestBits:
			next = s.after(e.words[s.word.offset]&s.value != 0)
		case stepTestBetween:
			next = s.after(e.words[s.word.at(inst.frame)]-s.value <= s.span)
		case stepTestCode:
			next = s.after(s.code.Run(e.words, inst.frame) == bytecode.Passed)
		case stepSwitchState:
			next = s.targets[inst.state.places[s.number]]
		case stepSwitchWord:
			if !e.run(s.code, leaf, inst.frame, phase) {
				return false
			}
			next = s.targets[e.words[s.word.at(inst.frame)]]
		case stepStore:
			e.words[s.word.at(inst.frame)] = s.value
		case stepRun:
			if !e.run(s.code, leaf, inst.frame, phase) {
				return false
			}
		case stepAct:
			if !e.act(leaf, inst.frame, s, phase) {
				return false
			}
		case stepGo:
			inst.state, e.words[bytecode.State] = s.to, uint64(s.number)
		case stepStart:
			if !e.run(s.code, leaf, inst.frame, phase) {
				return false
			}
			e.restartTimer(leaf, s.number, e.words[s.word.at(inst.frame)])
		case stepStop:
			e.stopTimer(leaf, s.number)
		case stepCall:
			if !e.runSteps(leaf, inst, s.other, phase) {
				return false
			}
		case stepTake:
			e.take(e.flow.leaves[leaf].inputs[s.number])
		case stepRetry:
			e.retry(leaf, s.number)
		}
		s = next
	}
	return true
}

// noteRule notes that a rule of a chart fires, while the engine is tracking.
func (e *Engine) noteRule(leaf int32, rule *ir.Rule) {
	e.noteFired(leaf)
	if e.Watch != nil {
		e.current.Rules = append(e.current.Rules, FiredRule{leaf, rule})
	}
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
