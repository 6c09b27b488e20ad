package explore

import (
	"slices"

	"syndevs/internal/base/limit"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/zone"
)

// differenceConstraint is tick[step] >= tick[other] + ticks, where ticks may be negative.
type differenceConstraint struct {
	step, other int
	ticks       int64
}

// started is a running timer: the step that started it, and its length.
type started struct {
	step   int
	length int64
}

// buildCounterexample ends the search with the inputs that lead to a move. A path through zones has no concrete
// times, so it runs the path again, collects what the timers demand of each step's tick, and takes the earliest
// solution. With then, the run goes on without input until its next tick would lie in that part of the move's zone.
func (s *search) buildCounterexample(last move, then *zone.Zone) {
	path := []move{last}
	for id := last.from; id != 0; id = s.states.at(id).from {
		path = append(path, s.states.at(id).move)
	}
	slices.Reverse(path)

	var inputs []ir.Event // with the step for a tick
	var constraints []differenceConstraint
	var timers []started
	for step, m := range path {
		expired := s.repeat(m)
		for _, input := range s.inputs {
			input.Tick = int64(step)
			inputs = append(inputs, input)
		}
		var origins []zone.Origin
		if step < len(path)-1 || then != nil {
			s.snapshots.save()
			origins = s.snapshots.origins
		}
		constraints, timers = advance(constraints, timers, step, expired, origins)
	}
	steps := len(path)
	if then != nil {
		constraints, steps = append(constraints, within(*then, steps, timers)...), steps+1
	}
	ticks, ok := earliest(steps, constraints)
	if !ok {
		s.end(question.Unknown, "found a violation, but on a run that goes past the last tick")
		return
	}
	for i := range inputs {
		inputs[i].Tick = ticks[inputs[i].Tick]
	}
	s.result.Inputs, s.result.Until = s.question.DropRepeatedReadies(inputs), ticks[steps-1]
	if then != nil {
		s.result.Until--
	}
	s.end(question.Violated, "found it among %s", s.visited())
}

// repeat runs the tick of a move again, and returns the timers that expired in it.
func (s *search) repeat(m move) (expired []bool) {
	s.eachExpiry(m.from, func(nth int32, _ zone.Zone, now []bool) bool {
		expired = now
		return nth != m.expiry
	})
	s.snapshots.load(s.states.at(m.from).key, expired)
	inputs := s.env.choices().choose(nil, m.choice)
	s.player.Tick(0, slices.Concat(inputs, m.draws))
	s.inputs = inputs
	for _, ready := range s.question.Readies[0] { // a step has an event only for an output that is not ready
		if !slices.ContainsFunc(inputs, func(e ir.Event) bool { return e.Port == ready }) {
			s.inputs = append(s.inputs, ir.Event{Port: ready, Value: 1})
		}
	}
	if s.draws != nil {
		s.inputs = append(s.inputs, s.draws.Made...)
	}
	return expired
}

// advance adds what a step says about its tick, and returns the timers that run after it.
func advance(constraints []differenceConstraint, timers []started, step int, expired []bool, origins []zone.Origin) ([]differenceConstraint, []started) {
	if step > 0 {
		constraints = append(constraints, differenceConstraint{step, step - 1, 1})
	}
	next, goesOn := make([]started, len(origins)), make([]bool, len(timers))
	for i, origin := range origins {
		next[i] = (started{step, origin.Length})
		if origin.Old != 0 {
			next[i], goesOn[origin.Old-1] = timers[origin.Old-1], true
		}
	}
	for i, timer := range timers {
		if expired[i+1] {
			constraints = append(constraints, differenceConstraint{step, timer.step, timer.length}, differenceConstraint{timer.step, step, -timer.length})
		} else if !goesOn[i] {
			constraints = append(constraints, differenceConstraint{timer.step, step, 1 - timer.length})
		}
	}
	return constraints, next
}

// within returns the constraints under which the timers lie in a zone at the tick of a further step.
func within(z zone.Zone, step int, timers []started) []differenceConstraint {
	constraints := []differenceConstraint{{step, step - 1, 1}}
	deadlines := append([]started{{step: step}}, timers...)
	for at, most := range z.Bounds() {
		a, b := deadlines[at/len(deadlines)], deadlines[at%len(deadlines)]
		constraints = append(constraints, differenceConstraint{b.step, a.step, a.length - b.length - most})
	}
	return constraints
}

// earliest solves the constraints by Bellman-Ford, and returns the earliest tick of each step. It fails if one is
// past limit.MaxTick.
func earliest(steps int, constraints []differenceConstraint) ([]int64, bool) {
	ticks := make([]int64, steps)
	for changed := true; changed; slices.Reverse(constraints) {
		changed = false
		for _, g := range constraints {
			if least := ticks[g.other] + g.ticks; least > limit.MaxTick {
				return nil, false
			} else if least > ticks[g.step] {
				ticks[g.step], changed = least, true
			}
		}
	}
	return ticks, true
}
