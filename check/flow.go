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
	*evaluator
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
	visited         *varRanges // waiting, at the last visit
	// entered holds on entry, and waiting also after rules that stay.
	entered, waiting growing
	timeout          interval.Range
	// The rules that can fire, in order.
	internal, external, confluent []*transition
}

func (s *stateFlow) transitions() []*transition {
	return slices.Concat(s.internal, s.external, s.confluent)
}

// transition is a rule that can fire, or at least fault in its guard, in one state.
type transition struct {
	*rule
	tried, matched *abstractState // before and after the guard; matched may be nil
	after          *varRanges
}

func newFlow(g *evaluator, of *component, l *layout) *flow {
	return &flow{evaluator: g, of: of, layout: l, states: make([]stateFlow, len(of.states)), growths: map[growth]growing{}}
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
	env := &abstractState{vars: newVarRanges(first)}
	for _, r := range f.of.rules {
		walk(func(n *node) bool {
			if n.isConstant() && n.baseType == intType {
				values := f.rangeOf(env, n)
				f.thresholds = append(f.thresholds, values.Lo.Plus(-1), values.Lo, values.Hi, values.Hi.Plus(1))
			}
			return !n.isConstant()
		}, r.guard)
	}
	slices.SortFunc(f.thresholds, num.Int.Cmp)
	f.reach(f.of.initial, env.vars, true)
	f.settle()
}

func (f *flow) settle() {
	for len(f.queue) > 0 {
		st := f.queue[0]
		s := &f.states[st.index]
		f.queue, s.queued, s.visited = f.queue[1:], false, s.waiting.ranges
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
	if changed = f.grow(&s.waiting, vars) || changed; changed && !s.queued {
		s.queued = true
		f.queue = append(f.queue, st)
	}
}

// timeoutIn returns the timeouts of a state that are no fault, when it is entered with these values.
func (f *flow) timeoutIn(st *state, vars *varRanges) interval.Range {
	valid := f.rangeOf(&abstractState{vars: vars}, st.after).Intersect(interval.OfWidth(ir.MaxBits, false))
	if valid.IsEmpty() {
		return interval.True // it always faults, so any value will do
	}
	return valid
}

func (f *flow) visit(st *state) {
	s := &f.states[st.index]
	env := &abstractState{vars: s.waiting.ranges}
	if st.after != nil {
		s.timeout = f.timeoutIn(st, s.entered.ranges)
		s.internal = f.try(env, st.internal, false)
		if st.policy == ast.ByRules {
			s.confluent = f.try(f.timed(env, s.timeout, interval.False), st.confluent, true)
		}
	}
	s.external = f.try(f.awaitingInput(st, env), st.external, true)
	for _, fired := range s.transitions() {
		f.credit += fired.cost()
		f.follow(st, fired)
	}
}

// follow passes the ranges after a transition of st on to the state that results.
func (f *flow) follow(st *state, fired *transition) {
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
func (f *flow) awaitingInput(st *state, env *abstractState) *abstractState {
	elapsed, remaining := interval.Between(0, limit.MaxTick), interval.False
	if timeout := f.states[st.index].timeout; st.after != nil {
		elapsed, remaining = interval.Range{Hi: timeout.Hi}, interval.Range{Hi: timeout.Hi}
		if !st.confluentIsExternal() && !f.classic {
			elapsed.Hi, remaining.Lo = num.Max(elapsed.Hi.Plus(-1), num.Int{}), num.Min(timeout.Lo, num.Of(1))
		}
	}
	return f.timed(env, elapsed, remaining)
}

func (f *flow) timed(env *abstractState, elapsed, remaining interval.Range) *abstractState {
	if elapsed.Lo.Less(num.Of(limit.MaxTick)) {
		elapsed.Hi = num.Min(elapsed.Hi, num.Of(limit.MaxTick))
	}
	return env.with(f.of.elapsed.key, f.of.elapsed, elapsed).with(f.of.remaining.key, f.of.remaining, remaining)
}

// try goes through a list of rules. Each knows that those before it did not match.
func (f *flow) try(env *abstractState, rules []*rule, takesInput bool) []*transition {
	var transitions []*transition
	inputs := newInputCursor(f.of.presences)
	for _, r := range rules {
		if takesInput {
			env = f.withSomeInput(env, &inputs)
		}
		if env == nil {
			break
		}
		var s *transition
		if s, env = f.tryRule(env, r); s != nil {
			transitions = append(transitions, s)
		}
	}
	return transitions
}

// tryRule returns the transition of a rule, or nil if it has none, and the abstract state in which it does not match.
func (f *flow) tryRule(env *abstractState, r *rule) (s *transition, rest *abstractState) {
	tried, absent := f.splitIf(env, r.arrived)
	if tried == nil {
		return nil, env
	}
	matched, refused := f.splitIf(tried, r.guard)
	if matched != nil {
		s = &transition{r, tried, matched, f.assign(matched, r)}
	} else if r.guard.traits&needsCheck != 0 {
		s = &transition{rule: r, tried: tried}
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
func (f *flow) withSomeInput(env *abstractState, inputs *inputCursor) *abstractState {
	if env == nil {
		return nil
	}
	for i := range inputs.candidates {
		for c := &inputs.candidates[i]; *c == nil || f.rangeOf(env, *c).Eq(interval.False); {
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
		env, _ = f.split(env, cmp.Or(a, b))
	}
	return env
}

// assign returns the ranges of the variables after a rule.
func (f *flow) assign(env *abstractState, r *rule) *varRanges {
	after := env.vars
	for _, set := range r.sets {
		value := f.layout.vars[set.target].Stored(f.rangeOf(env, set.value))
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
			all = f.unite(all, s.waiting.ranges)
		}
	}
	return all
}

// layout is the evaluated declarations of a component.
type layout struct {
	inputs, outputs []*ir.Port
	vars            []ir.Type
	sizes           []int
	streams         []*ir.Stream // by variable
}
