package verify

import (
	"cmp"
	"context"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
)

// What shrinking may spend in all, and what setting up a leaf or a rule costs, in transitions.
const (
	shrinkingWork = 20_000_000
	leafWork      = 1000
	ruleWork      = 100
)

type shrinker struct {
	*Result
	// plays takes inputs as the counterexample if they still violate, and work is left.
	plays func(inputs []ir.Event) bool
	work  int64
	ports []*ir.Port // that are drivable
}

// shrink makes a counterexample easy to read: few inputs, early, with plain values.
func shrink(ctx context.Context, q *question.Question, r *Result) {
	s, setup := &shrinker{Result: r, work: shrinkingWork, ports: q.Designs[0].Drivable()}, setupWork(q)
	s.plays = func(inputs []ir.Event) bool {
		if s.work <= 0 || ctx.Err() != nil {
			s.work = 0
			return false
		}
		player := question.NewPlayer(q)
		// One candidate that runs long must not use up the budget of the others.
		player.MostTransitions = s.work/4 + 1
		found, _ := player.Replay(ctx, inputs, s.Until) // a replay that is cut short finds nothing
		s.work -= player.Transitions() + setup
		if found != nil {
			s.take(inputs, found)
		}
		return found != nil
	}
	s.take(r.Inputs, r.Violation)
	for changed := true; changed; {
		changed = q.OnlyDeadlock && s.endEarlier()
		changed = s.drop() || changed
		changed = s.moveEarlier() || changed
		changed = s.simplify() || changed
	}
	r.Inputs = q.DropRepeatedReadies(r.Inputs)
	if !q.Seeded {
		listDraws(ctx, q, r)
	}
}

// listDraws gives each draw of the run its event, at its tick. Until now some were early, or left to the generators.
func listDraws(ctx context.Context, q *question.Question, r *Result) {
	player := question.NewPlayer(q)
	draws := player.Engines[0].Draws()
	draws.Keep = true
	if found, _ := player.Replay(ctx, r.Inputs, r.Until); found != nil {
		r.Inputs = append(slices.DeleteFunc(r.Inputs, func(e ir.Event) bool { return q.IsDraw(e.Port) }), draws.Made...)
		slices.SortStableFunc(r.Inputs, func(a, b ir.Event) int { return cmp.Compare(a.Tick, b.Tick) })
	}
}

// setupWork is the cost of a new Player.
func setupWork(q *question.Question) int64 {
	work := int64(leafWork)
	for _, d := range q.Designs {
		work += ruleWork * int64(d.Flat.Firings)
		for leaf := range d.Flat.Leaves {
			work += leafWork
			if q.OnlyDeadlock {
				work += leafWork
			}
			for _, v := range d.Flat.Component(leaf).Machine.Vars {
				work += int64(v.Words() / 4)
			}
		}
	}
	return work
}

func (s *shrinker) take(inputs []ir.Event, found *question.Violation) {
	s.Inputs = slices.DeleteFunc(inputs, func(e ir.Event) bool { return e.Tick > found.Tick })
	s.Until, s.Violation = found.Tick, found
}

// endEarlier bisects for the first tick of a deadlock, which a replay sees only at its end.
func (s *shrinker) endEarlier() (changed bool) {
	for least := int64(0); least < s.Until && s.work > 0; {
		known := s.Until
		s.Until = least + (known-least)/2
		if s.plays(slices.Clone(s.Inputs)) {
			changed = true
		} else {
			least, s.Until = s.Until+1, known
		}
	}
	return changed
}

// drop leaves out ever shorter stretches of whole events.
func (s *shrinker) drop() (changed bool) {
	events := ir.WholeEvents(s.ports, s.Inputs)
	for size := len(events); size > 0; size /= 2 {
		for first := 0; first+size <= len(events) && s.work > 0; {
			if s.plays(slices.Concat(slices.Concat(events[:first], events[first+size:])...)) {
				changed, events = true, ir.WholeEvents(s.ports, s.Inputs)
			} else {
				first += size
			}
		}
	}
	return changed
}

// moveEarlier moves each input earlier: with all that follow, and then by itself.
func (s *shrinker) moveEarlier() (changed bool) {
	for first := 0; first < len(s.Inputs) && s.work > 0; first++ {
		for _, count := range []int{len(s.Inputs), s.ports[s.Inputs[first].Port].Scalars()} {
			for by := s.slack(first); by > 0; by = min(by/2, s.slack(first)) {
				moved := slices.Clone(s.Inputs)
				for i := first; i < min(first+count, len(moved)); i++ {
					moved[i].Tick -= by
				}
				changed = s.plays(moved) || changed
			}
		}
	}
	return changed
}

// slack returns how many ticks without inputs come just before this one.
func (s *shrinker) slack(input int) int64 {
	if input >= len(s.Inputs) {
		return 0
	} else if input == 0 {
		return s.Inputs[0].Tick
	}
	return s.Inputs[input].Tick - s.Inputs[input-1].Tick - 1
}

// simplify moves each value toward 0.
func (s *shrinker) simplify() (changed bool) {
	for i := 0; i < len(s.Inputs) && s.work > 0; i++ {
		t := s.ports[s.Inputs[i].Port].Type
		if !t.HasValue() {
			continue
		}
		for by := t.Value(s.Inputs[i].Value).Sub(t.Range.NearestZero()); by.Sign() != 0 && i < len(s.Inputs); by = by.Quo(num.Of(2)) {
			plainer := slices.Clone(s.Inputs)
			plainer[i].Value = t.Value(plainer[i].Value).Sub(by).Word()
			if s.plays(plainer) {
				changed = true
				if t.Value(plainer[i].Value).Eq(t.Range.NearestZero()) {
					break
				}
			}
		}
	}
	return changed
}
