package check

import (
	"slices"

	"syndevs/internal/ast"
	"syndevs/internal/interval"
	"syndevs/internal/ir"
	"syndevs/internal/limit"
	"syndevs/internal/num"
)

// A bound that keeps growing jumps to the next constant of a guard, and at last to its type's.
const (
	exactGrowths     = 3
	thresholdGrowths = 24
)

// flow finds, for each state, the values that the variables can have in it,
// and the rules that can fire.
type flow struct {
	*ranger
	of         *component
	layout     *layout
	states     []stateFlow
	queue      []*state
	thresholds []num.Int // ascending
}

type stateFlow struct {
	reached, queued bool
	// entered holds on entry, and resting also after rules that stay.
	entered, resting growing
	timeout          interval.Range
	// The rules that can fire, in order.
	internal, external, confluent []*step
}

// growing is a range for each variable that only ever grows.
type growing struct {
	ranges  []interval.Range
	growths []int
}

// step is a rule that can fire, or at least fault in its guard, in one state.
type step struct {
	*rule
	tried, matched *world // before and after the guard; matched may be nil
	after          []interval.Range
}

func newFlow(g *ranger, of *component, l *layout) *flow {
	return &flow{ranger: g, of: of, layout: l, states: make([]stateFlow, len(of.states))}
}

// fromTypes takes every state as reached, with any values of the declared types.
func (f *flow) fromTypes() {
	declared := make([]interval.Range, len(f.layout.vars))
	for i, t := range f.layout.vars {
		declared[i] = t.Range
	}
	for _, st := range f.of.states {
		f.reach(st, declared, true)
	}
	f.settle()
}

// fromStart follows the rules from the initial state.
func (f *flow) fromStart(first []interval.Range) {
	w := &world{vars: first}
	for _, r := range f.of.rules {
		walk(func(n *node) bool {
			if n.isConstant() && n.sort == intSort {
				values := f.rangeOf(w, n)
				f.thresholds = append(f.thresholds, values.Lo.Plus(-1), values.Lo, values.Hi, values.Hi.Plus(1))
			}
			return !n.isConstant()
		}, r.guard)
	}
	slices.SortFunc(f.thresholds, num.Int.Cmp)
	f.reach(f.of.initial, first, true)
	f.settle()
}

func (f *flow) settle() {
	for len(f.queue) > 0 {
		st := f.queue[0]
		f.queue, f.states[st.index].queued = f.queue[1:], false
		f.spent = effort{}
		f.visit(st)
	}
}

func (f *flow) reach(st *state, vars []interval.Range, enters bool) {
	s := &f.states[st.index]
	changed := !s.reached
	s.reached = true
	if enters {
		changed = f.grow(&s.entered, vars) || changed
		vars = s.entered.ranges
	}
	if changed = f.grow(&s.resting, vars) || changed; changed && !s.queued {
		s.queued = true
		f.queue = append(f.queue, st)
	}
}

func (f *flow) grow(g *growing, more []interval.Range) (changed bool) {
	if g.ranges == nil {
		g.ranges, g.growths = more, make([]int, len(more))
		return false
	}
	for i, r := range more {
		if r.Within(g.ranges[i]) {
			continue
		}
		if !changed {
			changed, g.ranges = true, slices.Clone(g.ranges) // worlds may share the old ones
		}
		g.growths[i]++
		g.ranges[i] = f.widen(g.ranges[i], r, f.layout.vars[i].Range, g.growths[i])
	}
	return changed
}

func (f *flow) widen(old, more, declared interval.Range, growths int) interval.Range {
	r := old.Union(more)
	if growths <= exactGrowths {
		return r
	}
	wide := declared
	if growths <= thresholdGrowths {
		if at, _ := slices.BinarySearchFunc(f.thresholds, r.Hi, num.Int.Cmp); at < len(f.thresholds) {
			wide.Hi = num.Min(wide.Hi, f.thresholds[at])
		}
		if at, _ := slices.BinarySearchFunc(f.thresholds, r.Lo.Plus(1), num.Int.Cmp); at > 0 {
			wide.Lo = num.Max(wide.Lo, f.thresholds[at-1])
		}
	}
	if r.Lo.Less(old.Lo) {
		r.Lo = wide.Lo
	}
	if old.Hi.Less(r.Hi) {
		r.Hi = wide.Hi
	}
	return r
}

// timeoutIn returns the timeouts of a state that are no fault, when it is entered with these values.
func (f *flow) timeoutIn(st *state, vars []interval.Range) interval.Range {
	valid := f.rangeOf(&world{vars: vars}, st.after).Intersect(interval.OfWidth(maxBits, false))
	if valid.IsEmpty() {
		return interval.True // it always faults, so any value will do
	}
	return valid
}

func (f *flow) visit(st *state) {
	s := &f.states[st.index]
	w := &world{vars: s.resting.ranges}
	elapsed, remaining := interval.Between(0, limit.MaxTick), interval.False
	if st.after != nil {
		s.timeout = f.timeoutIn(st, s.entered.ranges)
		s.internal = f.try(w, st.internal, false)
		if st.policy == ast.ByRules {
			s.confluent = f.try(f.timed(w, s.timeout, interval.False), st.confluent, true)
		}
		elapsed, remaining = interval.Range{Hi: s.timeout.Hi}, interval.Range{Hi: s.timeout.Hi}
		if !st.meetsWithExternal() && !f.classic {
			elapsed.Hi, remaining.Lo = num.Max(elapsed.Hi.Plus(-1), num.Int{}), num.Min(s.timeout.Lo, num.Of(1))
		}
	}
	s.external = f.try(f.timed(w, elapsed, remaining), st.external, true)

	for _, fired := range slices.Concat(s.internal, s.external, s.confluent) {
		if fired.matched == nil {
			continue
		}
		if result := fired.result(st); result != nil {
			f.reach(result, fired.after, true)
		} else {
			f.reach(st, fired.after, false)
		}
	}
}

func (f *flow) timed(w *world, elapsed, remaining interval.Range) *world {
	if elapsed.Lo.Less(num.Of(limit.MaxTick)) {
		elapsed.Hi = num.Min(elapsed.Hi, num.Of(limit.MaxTick))
	}
	return w.with(f.of.elapsed.key, f.of.elapsed, elapsed).with(f.of.remaining.key, f.of.remaining, remaining)
}

// try goes through a list of rules. Each knows that those before it did not match.
func (f *flow) try(w *world, rules []*rule, takesInput bool) []*step {
	var steps []*step
	for _, r := range rules {
		if takesInput {
			w = f.withSomeInput(w)
		}
		tried, absent := f.splitIf(w, r.arrived)
		if tried == nil {
			continue
		}
		matched, refused := f.splitIf(tried, r.guard)
		if matched != nil {
			steps = append(steps, &step{r, tried, matched, f.assign(matched, r)})
		} else if r.guard.traits&needsCheck != 0 {
			steps = append(steps, &step{rule: r, tried: tried})
		}
		w = f.join(absent, refused)
	}
	return steps
}

// withSomeInput adds what follows from one input at least having an event.
func (f *flow) withSomeInput(w *world) *world {
	if w == nil {
		return nil
	}
	var only *node
	for _, presence := range f.of.presences {
		switch {
		case f.rangeOf(w, presence).Eq(interval.False):
		case only != nil:
			return w
		default:
			only = presence
		}
	}
	if only == nil {
		return nil
	}
	yes, _ := f.split(w, only)
	return yes
}

// assign returns the ranges of the variables after a rule.
func (f *flow) assign(w *world, r *rule) []interval.Range {
	after := make([]interval.Range, len(w.vars))
	for i, read := range f.of.varReads {
		after[i] = f.rangeOf(w, read)
	}
	for _, set := range r.sets {
		value := stored(f.rangeOf(w, set.value), f.layout.vars[set.target])
		if set.index != nil {
			value = value.Union(after[set.target])
		}
		after[set.target] = value
	}
	return after
}

// stored returns what a place of type t holds after a store that did not fault.
func stored(values interval.Range, t ir.Type) interval.Range {
	if t.Wraps {
		return values.Wrap(t.Bits(), t.Range.Signed())
	}
	if valid := values.Intersect(t.Range); !valid.IsEmpty() {
		return valid
	}
	return interval.Point(t.Range.NearestZero())
}

// anywhere returns the values that the variables can ever hold.
func (f *flow) anywhere() []interval.Range {
	var all []interval.Range
	for _, s := range f.states {
		if s.reached {
			all = unite(all, s.resting.ranges)
		}
	}
	return all
}
