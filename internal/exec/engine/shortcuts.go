package engine

import (
	"math/bits"

	"syndevs/internal/exec/bytecode"
)

// shortcuts has the first steps that a chart must run in one innermost state. A procedure opens with tests of the state,
// of the due timers and of the input, and these lead past all whose outcome is known beforehand.
type shortcuts struct {
	send        *step
	sendByTimer []*step // if only that timer is due
	receive     *step
	receiveNone *step // if there is no input
}

func (s *state) findShortcuts(send, receive *step) {
	s.send, s.receive = knowledge{state: s}.skip(send), knowledge{state: s}.skip(receive)
	s.receiveNone = knowledge{state: s, hasNoInput: true}.skip(s.receive)
	for around := s.source; around != nil; around = around.Parent {
		// The timers around a state have rising indices.
		for around.Timed && len(s.sendByTimer) <= around.Timer.Index {
			s.sendByTimer = append(s.sendByTimer, knowledge{state: s, marked: 1 << len(s.sendByTimer)}.skip(s.send))
		}
	}
}

// firstOfSend returns where Send starts for some due timers.
func (s *shortcuts) firstOfSend(marked uint64) *step {
	if timer := bits.TrailingZeros64(marked); marked&(marked-1) == 0 && timer < len(s.sendByTimer) {
		return s.sendByTimer[timer]
	}
	return s.send
}

// knowledge is what is certain when a step is reached.
type knowledge struct {
	state      *state
	marked     uint64 // all the due timers, or 0 if they are unknown
	hasNoInput bool
}

// mostSkipped keeps the work linear where each of many states would skip each of many tests.
const mostSkipped = 32

// skip returns the first step from s on that has an effect, or whose outcome is unknown. The tests that it passes
// change nothing, so the knowledge holds for each of them.
func (k knowledge) skip(s *step) *step {
	for range mostSkipped {
		switch {
		case s == nil || s.fired != nil:
			return s
		case s.op == stepSwitchState && (s.parent == nil || s.parent != k.state.source && s.parent.Contains(k.state.source)):
			s = s.targets[k.state.places[s.number]]
		case s.op == stepTestBetween && s.word == addressOf(bytecode.State):
			s = s.after(uint64(k.state.source.Index)-s.value <= s.span)
		case s.op == stepTestBits && s.word == addressOf(bytecode.Marked) && k.marked != 0:
			s = s.after(k.marked&s.value != 0)
		case s.op == stepTestBits && s.word == addressOf(bytecode.Present) && k.hasNoInput:
			s = s.other
		default:
			return s
		}
	}
	return s
}
