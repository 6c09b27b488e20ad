package uppaal

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// A clock cannot be stored in an integer. So before rules that read elapsed or
// remaining, the automaton takes one of several edges, each of which tests the
// clock and sets a variable. Only values that the rules can tell apart get an
// edge of their own: for "elapsed < 5000" there are three.

// readings returns the ranges of a timer's clock in which expressions depend on its exact value, in any of some states.
// ops has ir.OpElapsed, ir.OpRemaining or both.
func (m *machine) readings(timer int, states []*ir.State, exprs []*ir.Expr, ops ...ir.Op) []interval.Range {
	var all []interval.Range
	note := func(e *ir.Expr, values interval.Range) {
		for _, s := range states {
			switch {
			case e.Index != timer || !slices.Contains(ops, e.Op):
			case e.Op == ir.OpElapsed:
				all = append(all, values)
			case !s.HasTimeout():
			case m.varies(s):
				all = append(all, interval.AtMost(m.timeouts[s.Index].values.Hi))
			default:
				all = append(all, m.timeouts[s.Index].values.Sub(values))
			}
		}
	}
	params := ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
		if e.Op == ir.OpParam {
			return m.of.Params[e.Index].Value, true
		}
		return num.Int{}, false
	})
	for _, e := range exprs {
		note(e, e.Range)
	}
	ir.WalkInlined(func(e *ir.Expr) {
		for i, arg := range e.Args {
			switch {
			case e.Op.IsComparison():
				note(arg, params.Fold(e.Args[1-i]).Range)
			case e.Op == ir.OpMin:
				note(arg, interval.AtMost(params.Fold(e.Args[1-i]).Range.Hi))
			default:
				note(arg, arg.Range)
			}
		}
	}, exprs...)
	return all
}

// stretch is a range of the clock. Unless it is exact, its first value stands for all.
type stretch struct {
	interval.Range
	exact bool
}

// stretches cuts the values that the clock can have at the borders of the readings.
func stretches(possible interval.Range, readings []interval.Range) (all []stretch) {
	slices.SortFunc(readings, func(a, b interval.Range) int { return a.Lo.Cmp(b.Lo) })
	for _, reading := range readings {
		reading = reading.Intersect(possible)
		if reading.IsEmpty() {
			continue
		}
		if possible.Lo.Less(reading.Lo) {
			all = append(all, stretch{Range: interval.Range{Lo: possible.Lo, Hi: reading.Lo.Plus(-1)}})
		}
		all, possible.Lo = append(all, stretch{reading, true}), reading.Hi.Plus(1)
	}
	if !possible.IsEmpty() {
		all = append(all, stretch{Range: possible})
	}
	return all
}

// longestTime returns the most that the clock can show in any of some states.
func (m *machine) longestTime(t *timer, states []*ir.State) (longest num.Int) {
	for _, s := range states {
		if t.isEndless || !s.HasTimeout() {
			return num.Of(limit.MaxTick)
		}
		longest = num.Max(longest, m.timeouts[s.Index].values.Hi)
	}
	return longest
}

// measure sets a timer's variable elapsed to a value for which the rules of some states do what they do for the true one.
func (m *machine) measure(p *path, t *timer, states []*ir.State, readings []interval.Range) *path {
	p = p.ready()
	if p == nil {
		return nil
	}
	if t.elapsed == nil {
		t.elapsed = m.variable("elapsed", ir.KindInt, interval.False, "The timer, as exactly as the rules need it.")
	}
	s, possible := states[0], interval.Range{Hi: m.longestTime(t, states)}
	var measured []*path
	var count num.Int
	for _, part := range stretches(possible, readings) {
		inside, value := p, literal(part.Lo)
		there := test(t.clock, ir.OpGe, value.text)
		switch {
		case part.exact && !part.IsPoint():
			inside, value = p.choose(part.Range)
			there, count = test(t.clock, ir.OpEq, value.text), count.Add(part.Hi.Sub(part.Lo).Plus(1))
		case part.Hi.Less(possible.Hi):
			there = there.and(test(t.clock, ir.OpLe, part.Hi.String()))
		}
		if num.Of(mostReadings).Less(count) {
			m.network.refuse(s.Span, "the rules of %s tell more than %d values of elapsed or remaining apart", s.Name, mostReadings).
				Help(`compare it with a constant, or bound it as in "min(elapsed, 1000)"`)
			return nil
		}
		m.network.limitTicks(s.Span, "a time that the rules of "+s.Name+" look for", value.values)
		t.elapsed.values = t.elapsed.values.Union(value.values)
		measured = append(measured, inside.when(there).do(t.elapsed.set(value.text)))
	}
	return m.join(p.stem+"_measured", "", measured...)
}
