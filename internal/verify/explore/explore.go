// Package explore answers a question by explicit-state model checking: it visits every state that a design can reach.
//
// The search is breadth first. A step loads a state into the simulator, runs one tick with one choice of inputs and
// expired timers, and saves the result, so the search and the simulator cannot disagree about the language. Three
// reductions keep the states few, and none of them loses a run:
//   - The timers' deadlines are a zone (package zone), so a long timeout costs no more than a short one.
//   - What lies outside the question's cone of influence is left out (question.Relevance).
//   - Of the values that a design cannot tell apart, one is tried (valueClasses).
//
// Where an input still has too many values the search tries a sample. It can then find a violation, but never proves.
//
// For a deadlock it also keeps the steps, and then searches backward from those that take an item (deadlock.go).
package explore

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"syndevs/internal/base/diag"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/zone"
)

// Budget limits a search. Without a deadline in its context, the result is the same on every machine.
type Budget struct {
	// Work is in units of a few nanoseconds, and 0 for no limit.
	Work  int64
	Bytes int64
	// OnlyProof ends the search as soon as it would have to leave out inputs.
	OnlyProof bool
	// Progress, if set, is called now and then with the count of states.
	Progress func(states int)
}

// Result is how a search ended.
type Result struct {
	question.Answer
	// Microsteps is the most that a tick was seen to take.
	Microsteps int
	// Sampled means that some inputs are left out, so that no Budget gives a proof.
	Sampled bool
}

// The work of setting up a leaf, of running a tick, and of a transition in it. A byte of a key, a bound of a zone
// and a further scalar of an input take 1.
const (
	leafWork       = 2000
	tickWork       = 50
	transitionWork = 8
	workPerPause   = 1 << 20
)

type search struct {
	Budget
	question  *question.Question
	player    *question.Player
	snapshots *snapshots
	env       *environment
	states    states
	draws     *engine.Draws // nil unless there are any that are free
	graph     *graph        // nil unless a deadlock is looked for

	work, pauseAt int64
	limitation    string // what was tried, if that was not all inputs
	result        Result
	inputs        []ir.Event
	next          zone.Zone
}

// Search answers q, or says how far it got.
func Search(ctx context.Context, q *question.Question, budget Budget) Result {
	s := &search{Budget: budget, question: q}
	for _, d := range q.Designs {
		s.work += leafWork * int64(len(d.Flat.Leaves)+len(d.Flat.Links))
	}
	if !s.goesOn(ctx, s.work) {
		return s.result
	}
	var relevance []*question.Relevance
	for i := range q.Designs {
		relevance = append(relevance, q.Relevance(i))
	}
	s.player = question.NewPlayer(q)
	s.snapshots = newSnapshots(q, s.player, relevance)
	s.env = newEnvironment(q, relevance, s.snapshots.leaves)
	s.env.addStreams(q, s.player, relevance)
	if q.OnlyDeadlock {
		s.graph = newGraph(s.snapshots.queues)
	}
	if !q.Seeded && len(q.Designs[0].Flat.Generators()) > 0 {
		s.env.addGenerators(q.Designs[0], relevance[0])
		s.draws = s.player.Engines[0].Draws()
		s.draws.Lowest, s.draws.Keep = true, true
	}
	if s.player.Start() != nil {
		s.end(question.Violated, "looked at the start")
		return s.result
	}
	s.snapshots.save()
	s.states.start(s.snapshots.key)
	s.run(ctx)
	s.result.Microsteps, s.result.Sampled = max(s.player.Longest, 1), s.limitation != ""
	return s.result
}

func (s *search) run(ctx context.Context) {
	for id := int32(0); int(id) < s.states.count; id++ {
		if s.states.at(id).coveredBy == 0 && !s.expand(ctx, id) {
			return
		}
	}
	switch {
	case s.graph != nil && s.findDeadlock(ctx):
	case s.limitation != "":
		s.end(question.Unknown, "found nothing in %s, but tried only %s", s.visited(), s.limitation)
	default:
		s.end(question.Proved, "visited all %s", s.visited())
	}
}

func (s *search) visited() string { return diag.Count(s.states.count, "state") }

func (s *search) end(verdict question.Verdict, format string, args ...any) {
	s.result.Verdict, s.result.Account = verdict, "the built-in search "+fmt.Sprintf(format, args...)
}

// goesOn ends the search if its budget is spent, or so many more bytes would spend it.
func (s *search) goesOn(ctx context.Context, bytes int64) bool {
	if s.env != nil {
		bytes += s.env.bytes
	}
	if s.graph != nil {
		bytes += s.graph.bytes
	}
	switch {
	// The collector needs as much again.
	case 2*(s.states.bytes+bytes) > s.Bytes:
		s.end(question.Unknown, "reached its limit of memory after %s", s.visited())
	case s.Work != 0 && s.work > s.Work:
		s.end(question.Unknown, "reached its limit of work after %s", s.visited())
	case s.work < s.pauseAt:
		return true
	case errors.Is(ctx.Err(), context.Canceled):
		s.end(question.Unknown, "was interrupted after %s", s.visited())
	case ctx.Err() != nil:
		s.end(question.Unknown, "reached its limit of time after %s", s.visited())
	default:
		s.pauseAt = s.work + workPerPause
		if s.Progress != nil {
			s.Progress(s.states.count)
		}
		return true
	}
	return false
}

// eachExpiry calls visit for each set of timers that can expire in the next tick after a state, until it returns false.
func (s *search) eachExpiry(id int32, visit func(nth int32, part zone.Zone, expired []bool) bool) bool {
	if id == 0 {
		return visit(0, zone.Zone{}, nil)
	}
	nth := int32(-1)
	return s.states.at(id).zone.Split(func(part zone.Zone, expired []bool) bool {
		nth++
		return visit(nth, part, expired)
	})
}

// expand tries every tick that can follow a state, and reports whether the search goes on.
func (s *search) expand(ctx context.Context, id int32) bool {
	key := s.states.at(id).key
	return s.eachExpiry(id, func(expiry int32, part zone.Zone, expired []bool) bool {
		s.snapshots.load(key, expired)
		choices := s.env.choices()
		if !s.noteLimitation(choices.limitation) {
			return false
		}
		load := func(m move) {
			if m.choice > 0 || m.draws != nil {
				s.snapshots.load(key, expired)
			}
			s.inputs = choices.choose(s.inputs[:0], m.choice)
			s.inputs = append(s.inputs, m.draws...)
		}
		for choice := range choices.count {
			if !s.stepWithDraws(ctx, move{id, expiry, choice, nil}, part, load) {
				return false
			}
		}
		return true
	})
}

// noteLimitation notes that some runs are not tried, unless limitation is empty, and reports whether the search goes on.
func (s *search) noteLimitation(limitation string) bool {
	s.limitation = cmp.Or(limitation, s.limitation)
	if s.limitation != "" && s.OnlyProof {
		s.end(question.Unknown, "could try only %s", s.limitation)
		return false
	}
	return true
}

// step runs the loaded tick, and notes the state after it.
func (s *search) step(ctx context.Context, by move, part zone.Zone) bool {
	before := s.player.Transitions()
	found, over := s.player.Tick(0, s.inputs)
	s.work += tickWork + transitionWork*(s.player.Transitions()-before) + s.env.followers
	if found != nil {
		s.buildCounterexample(by, nil)
		return false
	}
	if over {
		return s.goesOn(ctx, 0)
	}
	s.snapshots.save()
	timers := int64(len(s.snapshots.origins) + 1)
	// Splitting a zone holds up to a copy for each timer, but seldom more than a few.
	s.work += int64(len(s.snapshots.key)) + timers*timers
	if !s.goesOn(ctx, 4*8*timers*timers) {
		return false
	}
	s.next.Follow(part, s.snapshots.origins)
	if reached := s.states.add(s.snapshots.key, s.next, by); s.graph != nil {
		s.graph.add(by.from, reached, part, s.snapshots.origins)
	}
	return true
}
