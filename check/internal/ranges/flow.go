package ranges

import (
	"cmp"
	"slices"

	"syndevs/check/internal/typed"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// Flow finds, for each state, the values that the variables can have in it,
// and the rules that can fire.
type Flow struct {
	*Evaluator
	Of     *typed.Component
	Layout *Layout
	States []StateFlow
	Chart  *ChartFlow // nil for a flat machine
	// Leads has the presence of each input that leads.
	Leads      []*typed.Node
	bounds     []interval.Range // by variable: it never holds more
	anyLevels  *VarRanges       // the types of the levels, and else empty ranges; nil if there are none
	queue      []*typed.State
	thresholds []num.Int          // ascending
	growths    map[growth]growing // what grown has returned
	// credit is the work of all visits, less that of the shortcuts. So where those are no help, they do little harm.
	credit int
}

// StateFlow is what a Flow knows of one state. For what it means in a statechart, see ChartFlow.
type StateFlow struct {
	Reached, queued bool
	hasTimeout      bool // in a statechart: Timeout is set
	retries         bool // an internal rule can be blocked
	visits          int
	visited         *VarRanges // Waiting, at the last visit
	// Entered holds on entry, and Waiting also after rules that stay.
	Entered, Waiting growing
	Timeout          interval.Range
	// The rules that can fire, in order.
	Internal, External, Confluent []*Transition
}

// Transitions returns the internal, external and confluent ones.
func (s *StateFlow) Transitions() []*Transition {
	return slices.Concat(s.Internal, s.External, s.Confluent)
}

// Transition is a rule that can fire, or at least fault in its guard, in one state.
type Transition struct {
	*typed.Rule
	Tried, Matched *AbstractState // before and after the guard; Matched may be nil
	After          *VarRanges
	InChart
}

// AllTransitions yields those of all states. In a statechart it also has one for each entry and exit that can run.
func (f *Flow) AllTransitions(yield func(*Transition) bool) {
	for i := range f.States {
		if slices.ContainsFunc(f.States[i].Transitions(), func(t *Transition) bool { return !yield(t) }) {
			return
		}
	}
	if f.Chart != nil {
		f.Chart.otherTransitions(yield)
	}
}

// NewFlow returns a Flow that has reached no state yet. FromTypes or FromStart runs it.
func NewFlow(g *Evaluator, of *typed.Component, l *Layout) *Flow {
	f := &Flow{Evaluator: g, Of: of, Layout: l, States: make([]StateFlow, len(of.States)), growths: map[growth]growing{}}
	for i, port := range l.Inputs {
		if port.Leads() {
			f.Leads = append(f.Leads, of.Presences[i])
		}
	}
	for _, t := range l.Vars {
		f.bounds = append(f.bounds, t.Range)
	}
	if l.Expanded && !g.IsPlaced() {
		g.Place(of.Exprs()...)
	}
	if len(l.Levels) > 0 {
		types := slices.Repeat([]interval.Range{interval.Empty}, len(l.Vars))
		for _, level := range l.Levels {
			types[level.Var] = l.Vars[level.Var].Range
		}
		f.anyLevels = NewVarRanges(types)
	}
	if of.IsChart {
		f.Chart = newChartFlow(f)
	}
	return f
}

// WithAnyLevels returns what is left of vars once input may have come. A guard says nothing of a later level.
func (f *Flow) WithAnyLevels(vars *VarRanges) *VarRanges {
	if f.anyLevels == nil {
		return vars
	}
	return f.unite(vars, f.anyLevels)
}

// FromTypes takes every state as reached, with any values of the declared types.
func (f *Flow) FromTypes() {
	vars := NewVarRanges(f.bounds)
	if f.Chart != nil {
		f.Chart.fromTypes(vars)
		return
	}
	for _, st := range f.Of.States {
		f.reach(st, vars, true)
	}
	f.settle()
}

// FromStart follows the rules from the initial state.
func (f *Flow) FromStart(first []interval.Range) {
	env := &AbstractState{Vars: NewVarRanges(first)}
	for _, r := range f.Of.Rules {
		typed.Walk(func(n *typed.Node) bool {
			if n.IsConstant() && n.BaseType == typed.IntType {
				values := f.RangeOf(env, n)
				f.thresholds = append(f.thresholds, values.Lo.Plus(-1), values.Lo, values.Hi, values.Hi.Plus(1))
			}
			return !n.IsConstant()
		}, r.Guard)
	}
	slices.SortFunc(f.thresholds, num.Int.Cmp)
	if f.Chart != nil {
		f.Chart.fromStart(env)
		return
	}
	f.reach(f.Of.Initial, env.Vars, true)
	f.settle()
}

func (f *Flow) settle() {
	for len(f.queue) > 0 {
		st := f.queue[0]
		s := &f.States[st.Index]
		f.queue, s.queued, s.visited = f.queue[1:], false, s.Waiting.Ranges
		f.Spent = Effort{}
		f.visit(st)
		if s.visits++; s.visits > patientVisits {
			f.takeShortcuts(st)
		}
		f.trimMemo()
	}
	f.growths = nil
}

// trimMemo bounds the memo of grown. It keeps alive all ranges that it has seen, and only the recent ones come again.
func (f *Flow) trimMemo() {
	if len(f.growths) > len(f.Layout.Vars)+len(f.States) {
		f.growths = map[growth]growing{}
	}
}

func (f *Flow) reach(st *typed.State, vars *VarRanges, enters bool) {
	s := &f.States[st.Index]
	changed := !s.Reached
	s.Reached = true
	if enters {
		changed = f.grow(&s.Entered, vars) || changed
		vars = s.Entered.Ranges
	}
	if changed = f.grow(&s.Waiting, f.WithAnyLevels(vars)) || changed; changed && !s.queued {
		s.queued = true
		f.queue = append(f.queue, st)
	}
}

// TimeoutIn returns the timeouts of a state that are no fault, when it is entered with these values.
func (f *Flow) TimeoutIn(st *typed.State, vars *VarRanges) interval.Range {
	return f.timeoutAt(&AbstractState{Vars: vars}, st)
}

func (f *Flow) timeoutAt(env *AbstractState, st *typed.State) interval.Range {
	valid := f.RangeOf(env, st.After).Intersect(interval.OfWidth(ir.MaxBits, false))
	if valid.IsEmpty() {
		return interval.True // it always faults, so any value will do
	}
	return valid
}

func (f *Flow) visit(st *typed.State) {
	s := &f.States[st.Index]
	env := &AbstractState{Vars: s.Waiting.Ranges}
	if st.After != nil {
		s.Timeout = f.TimeoutIn(st, s.Entered.Ranges)
		s.Internal = f.Try(env, st.Internal, false)
		if st.Policy == ast.ByRules {
			s.Confluent = f.Try(f.timed(env, s.Timeout, interval.False), st.Confluent, true)
		}
	}
	s.External = f.Try(f.awaitingInput(st, env), st.External, true)
	for _, fired := range s.Transitions() {
		f.credit += fired.cost()
		f.follow(st, fired)
	}
}

// follow passes the ranges after a transition of st on to the state that results.
func (f *Flow) follow(st *typed.State, fired *Transition) {
	if fired.Matched == nil {
		return
	}
	if result := fired.Result(st); result != nil {
		f.reach(result, fired.After, true)
	} else {
		f.reach(st, fired.After, false)
	}
}

// awaitingInput adds what the external rules of a state know of elapsed and remaining.
func (f *Flow) awaitingInput(st *typed.State, env *AbstractState) *AbstractState {
	elapsed, remaining := f.timesIn(st, st.ConfluentIsExternal())
	return f.timed(env, elapsed, remaining)
}

// timesIn returns elapsed and remaining for the external rules of a state. meetsTimeout says whether a confluent
// policy tries them while the state is due.
func (f *Flow) timesIn(st *typed.State, meetsTimeout bool) (elapsed, remaining interval.Range) {
	elapsed, remaining = interval.Between(0, limit.MaxTick), interval.False
	if timeout := f.States[st.Index].Timeout; f.States[st.Index].retries {
		remaining.Hi = num.Max(timeout.Hi, num.Of(1))
	} else if st.After != nil {
		elapsed, remaining = interval.Range{Hi: timeout.Hi}, interval.Range{Hi: timeout.Hi}
		if !meetsTimeout && !f.Classic {
			elapsed.Hi, remaining.Lo = num.Max(elapsed.Hi.Plus(-1), num.Int{}), num.Min(timeout.Lo, num.Of(1))
		}
	}
	return elapsed, remaining
}

func (f *Flow) timed(env *AbstractState, elapsed, remaining interval.Range) *AbstractState {
	if elapsed.Lo.Less(num.Of(limit.MaxTick)) {
		elapsed.Hi = num.Min(elapsed.Hi, num.Of(limit.MaxTick))
	}
	return env.with(f.Of.Elapsed.Key, f.Of.Elapsed, elapsed).with(f.Of.Remaining.Key, f.Of.Remaining, remaining)
}

// Try goes through a list of rules. Each knows that those before it did not match.
func (f *Flow) Try(env *AbstractState, rules []*typed.Rule, takesInput bool) []*Transition {
	var transitions []*Transition
	inputs := newInputCursor(f.Leads)
	for _, r := range rules {
		if takesInput {
			env = f.withSomeInput(env, &inputs)
		}
		if env == nil {
			break
		}
		var s *Transition
		if s, env = f.tryRule(env, r); s != nil {
			transitions = append(transitions, s)
		}
	}
	return transitions
}

// tryRule returns the transition of a rule, or nil if it has none, and the abstract state in which it does not match.
func (f *Flow) tryRule(env *AbstractState, r *typed.Rule) (s *Transition, rest *AbstractState) {
	tried, absent := f.splitIf(env, r.Arrived)
	if tried == nil {
		return nil, env
	}
	matched, refused := f.splitIf(tried, r.Guard)
	if matched != nil {
		s = &Transition{Rule: r, Tried: tried, Matched: matched, After: f.assign(matched, r)}
	} else if r.Guard.Traits&typed.NeedsCheck != 0 {
		s = &Transition{Rule: r, Tried: tried}
	}
	return s, f.Join(absent, refused)
}

// inputCursor finds two inputs that may have an event, for each rule of a list in turn.
// An input that is absent for one rule is absent for all later ones, so it need not be looked at again.
type inputCursor struct {
	candidates [2]*typed.Node // presences, or nil
	untried    []*typed.Node
}

func newInputCursor(presences []*typed.Node) inputCursor { return inputCursor{untried: presences} }

// withSomeInput adds what follows from one input at least having an event.
func (f *Flow) withSomeInput(env *AbstractState, inputs *inputCursor) *AbstractState {
	if env == nil {
		return nil
	}
	for i := range inputs.candidates {
		for c := &inputs.candidates[i]; *c == nil || f.RangeOf(env, *c).Eq(interval.False); {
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
		env, _ = f.Split(env, cmp.Or(a, b))
	}
	return env
}

// assign returns the ranges of the variables after a rule.
func (f *Flow) assign(env *AbstractState, r *typed.Rule) *VarRanges {
	after := env.Vars
	for _, set := range r.Sets {
		value := f.stored(env, set)
		if set.Index != nil {
			value = value.Union(after.At(set.Target))
		}
		after = after.With(set.Target, value)
	}
	return after
}

// stored returns the values that a store can leave.
func (f *Flow) stored(env *AbstractState, set typed.Store) interval.Range {
	return ir.Type{Range: f.bounds[set.Target]}.Stored(f.Layout.Vars[set.Target].Stored(f.RangeOf(env, set.Value)))
}

// Anywhere returns the values that the variables can ever hold.
func (f *Flow) Anywhere() *VarRanges {
	if f.Chart != nil {
		return f.unite(f.Chart.passing, f.AtRest())
	}
	return f.AtRest()
}

// AtRest is Anywhere without what a statechart holds only between the steps of a transition.
func (f *Flow) AtRest() *VarRanges {
	var all *VarRanges
	for _, s := range f.States {
		if s.Waiting.Ranges != nil {
			all = f.unite(all, s.Waiting.Ranges)
		}
	}
	return all
}

// Layout is the evaluated declarations of a component.
type Layout struct {
	Inputs, Outputs []*ir.Port
	Vars            []ir.Type
	Sizes           []int
	Generators      []*ir.Generator // by variable
	Levels          []ir.Level
	Parts           []ir.VarPart // by variable; may be nil if none has a group
	// Expanded means that the expressions come from records, arrays or functions, and so may be long.
	Expanded bool
}
