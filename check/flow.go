package check

import (
	"cmp"
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// flow finds, for each state, the values that the variables can have in it,
// and the rules that can fire.
type flow struct {
	*ranger
	of         *component
	layout     *layout
	states     []stateFlow
	queue      []*state
	thresholds []num.Int          // ascending
	growths    map[growth]growing // what grown has returned
	// credit is the work of all visits, less that of the shortcuts. So where those are no help, they do little harm.
	credit int
}

type stateFlow struct {
	reached, queued bool
	visits          int
	visited         *varRanges // resting, at the last visit
	// entered holds on entry, and resting also after rules that stay.
	entered, resting growing
	timeout          interval.Range
	// The rules that can fire, in order.
	internal, external, confluent []*step
}

func (s *stateFlow) steps() []*step { return slices.Concat(s.internal, s.external, s.confluent) }

// step is a rule that can fire, or at least fault in its guard, in one state.
type step struct {
	*rule
	tried, matched *world // before and after the guard; matched may be nil
	after          *varRanges
}

func newFlow(g *ranger, of *component, l *layout) *flow {
	return &flow{ranger: g, of: of, layout: l, states: make([]stateFlow, len(of.states)), growths: map[growth]growing{}}
}

// fromTypes takes every state as reached, with any values of the declared types.
func (f *flow) fromTypes() {
	declared := make([]interval.Range, len(f.layout.vars))
	for i, t := range f.layout.vars {
		declared[i] = t.Range
	}
	vars := newVarRanges(declared)
	for _, st := range f.of.states {
		f.reach(st, vars, true)
	}
	f.settle()
}

// fromStart follows the rules from the initial state.
func (f *flow) fromStart(first []interval.Range) {
	w := &world{vars: newVarRanges(first)}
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
	f.reach(f.of.initial, w.vars, true)
	f.settle()
}

func (f *flow) settle() {
	for len(f.queue) > 0 {
		st := f.queue[0]
		s := &f.states[st.index]
		f.queue, s.queued, s.visited = f.queue[1:], false, s.resting.ranges
		f.spent = effort{}
		f.visit(st)
		if s.visits++; s.visits > patientVisits {
			f.takeShortcuts(st)
		}
		// The memo keeps alive all ranges that it has seen, and only the recent ones come again.
		if len(f.growths) > len(f.layout.vars)+len(f.states) {
			f.growths = map[growth]growing{}
		}
	}
	f.growths = nil
}

func (f *flow) reach(st *state, vars *varRanges, enters bool) {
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

// timeoutIn returns the timeouts of a state that are no fault, when it is entered with these values.
func (f *flow) timeoutIn(st *state, vars *varRanges) interval.Range {
	valid := f.rangeOf(&world{vars: vars}, st.after).Intersect(interval.OfWidth(ir.MaxBits, false))
	if valid.IsEmpty() {
		return interval.True // it always faults, so any value will do
	}
	return valid
}

func (f *flow) visit(st *state) {
	s := &f.states[st.index]
	w := &world{vars: s.resting.ranges}
	if st.after != nil {
		s.timeout = f.timeoutIn(st, s.entered.ranges)
		s.internal = f.try(w, st.internal, false)
		if st.policy == ast.ByRules {
			s.confluent = f.try(f.timed(w, s.timeout, interval.False), st.confluent, true)
		}
	}
	s.external = f.try(f.awaitingInput(st, w), st.external, true)
	for _, fired := range s.steps() {
		f.credit += fired.cost()
		f.follow(st, fired)
	}
}

// follow passes the ranges after a step of st on to the state that results.
func (f *flow) follow(st *state, fired *step) {
	if fired.matched == nil {
		return
	}
	if result := fired.result(st); result != nil {
		f.reach(result, fired.after, true)
	} else {
		f.reach(st, fired.after, false)
	}
}

// awaitingInput adds what the external rules of a state know of elapsed and remaining.
func (f *flow) awaitingInput(st *state, w *world) *world {
	elapsed, remaining := interval.Between(0, limit.MaxTick), interval.False
	if timeout := f.states[st.index].timeout; st.after != nil {
		elapsed, remaining = interval.Range{Hi: timeout.Hi}, interval.Range{Hi: timeout.Hi}
		if !st.meetsWithExternal() && !f.classic {
			elapsed.Hi, remaining.Lo = num.Max(elapsed.Hi.Plus(-1), num.Int{}), num.Min(timeout.Lo, num.Of(1))
		}
	}
	return f.timed(w, elapsed, remaining)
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
	inputs := newInputCursor(f.of.presences)
	for _, r := range rules {
		if takesInput {
			w = f.withSomeInput(w, &inputs)
		}
		if w == nil {
			break
		}
		var s *step
		if s, w = f.tryRule(w, r); s != nil {
			steps = append(steps, s)
		}
	}
	return steps
}

// tryRule returns the step of a rule, or nil if it has none, and the world in which it does not match.
func (f *flow) tryRule(w *world, r *rule) (s *step, rest *world) {
	tried, absent := f.splitIf(w, r.arrived)
	if tried == nil {
		return nil, w
	}
	matched, refused := f.splitIf(tried, r.guard)
	if matched != nil {
		s = &step{r, tried, matched, f.assign(matched, r)}
	} else if r.guard.traits&needsCheck != 0 {
		s = &step{rule: r, tried: tried}
	}
	return s, f.join(absent, refused)
}

// inputCursor finds two inputs that may have an event, for each rule of a list in turn.
// An input that is absent for one rule is absent for all later ones, so it need not be looked at again.
type inputCursor struct {
	candidates [2]*node // presences, or nil
	untried    []*node
}

func newInputCursor(presences []*node) inputCursor { return inputCursor{untried: presences} }

// withSomeInput adds what follows from one input at least having an event.
func (f *flow) withSomeInput(w *world, inputs *inputCursor) *world {
	if w == nil {
		return nil
	}
	for i := range inputs.candidates {
		for c := &inputs.candidates[i]; *c == nil || f.rangeOf(w, *c).Eq(interval.False); {
			if *c = nil; len(inputs.untried) == 0 {
				break
			}
			*c, inputs.untried = inputs.untried[0], inputs.untried[1:]
		}
	}
	switch a, b := inputs.candidates[0], inputs.candidates[1]; {
	case a == nil && b == nil:
		return nil
	case a == nil || b == nil:
		w, _ = f.split(w, cmp.Or(a, b))
	}
	return w
}

// assign returns the ranges of the variables after a rule.
func (f *flow) assign(w *world, r *rule) *varRanges {
	after := w.vars
	for _, set := range r.sets {
		value := f.layout.vars[set.target].Stored(f.rangeOf(w, set.value))
		if set.index != nil {
			value = value.Union(after.at(set.target))
		}
		after = after.with(set.target, value)
	}
	return after
}

// anywhere returns the values that the variables can ever hold.
func (f *flow) anywhere() *varRanges {
	var all *varRanges
	for _, s := range f.states {
		if s.reached {
			all = f.unite(all, s.resting.ranges)
		}
	}
	return all
}
