package explore

import (
	"context"
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/zone"
)

// addGenerators finds the values to try for each random().
func (env *environment) addGenerators(d *ir.Design, relevance *question.Relevance) {
	drivable := d.Drivable()
	env.draws = make([]drawChoices, len(drivable))
	known := map[*ir.Var]drawChoices{} // by the variable, which instances share
	for i, s := range d.Flat.Generators() {
		if !relevance.Vars[s.Leaf][s.Var] {
			continue
		}
		m, p := d.Flat.Component(s.Leaf).Machine, port{Port: drivable[len(d.Top.Inputs)+i]}
		classes := classesOf(relevance.Exprs(s.Leaf), p.Type.Range, func(e *ir.Expr) bool { return e.IsDraw && e.Index == s.Var })
		var found drawChoices
		classes = append(classes, valueRun{0, 0}).merged()
		if classes.count(mostCombinations+1) <= mostCombinations {
			found.values = p.valuesIn(classes)
		} else {
			found = drawChoices{env.samples(p.Type), "some values of " + p.Name}
		}
		// Equal lists share their memory.
		if same := known[m.Vars[s.Var]]; slices.Equal(same.values, found.values) {
			found.values = same.values
		} else {
			known[m.Vars[s.Var]], env.bytes = found, env.bytes+8*int64(len(found.values))
		}
		env.draws[len(d.Top.Inputs)+i] = found
	}
}

// drawChoices has the values to try for a generator.
type drawChoices struct {
	values     []uint64
	limitation string // says what is tried, if they do not cover it
}

// stepWithDraws runs a tick, and then again for each other way in which the draws that it had no value for can fall.
func (s *search) stepWithDraws(ctx context.Context, by move, part zone.Zone, load func(move)) bool {
	load(by)
	if !s.step(ctx, by, part) {
		return false
	} else if s.draws == nil {
		return true
	}
	free, given := slices.Clone(s.draws.Free), by.draws
	for i, draw := range free {
		options := s.env.draws[draw.Port]
		if !s.noteLimitation(options.limitation) {
			return false
		}
		for _, value := range options.values {
			if value == draw.Value {
				continue
			}
			by.draws = slices.Concat(given, free[:i], []ir.Event{{Port: draw.Port, Value: value}})
			s.work += int64(len(by.draws))
			if !s.stepWithDraws(ctx, by, part, load) {
				return false
			}
		}
	}
	return true
}
