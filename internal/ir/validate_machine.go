package ir

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
)

// atomic judges the machines of a component. One that several components run must suit each of them.
func (v *validator) atomic(c *Component) {
	v.machine(c, c.Machine)
	v.require(c.GatherAt == 0 || c.GatherAt > 0 && c.Gathers && !v.isClassic, "only a component that gathers waits for a microstep, and not under select")
	if shared := c.Machine.Shared; shared != nil {
		defer v.enter("machine", "shared")()
		v.require(shared.Shared == nil, "a shared machine shares no other")
		v.require(len(shared.Lasting()) == len(c.Machine.Lasting()) && len(shared.States) == len(c.Machine.States), "a shared machine has the same variables and states")
		v.require((shared.Program == nil) == (c.Machine.Program == nil), "a shared machine has the same form")
		v.machine(c, shared)
	}
}

func (v *validator) machine(c *Component, m *Machine) {
	for i, variable := range m.Vars {
		v.variable(variable)
		v.require(!variable.IsDeclared() || i == 0 || m.Vars[i-1].IsDeclared(), "the declared variables come before the generators and the hidden ones")
		v.require(!variable.Scratch || m.Program != nil && variable.Hidden && variable.Size == 0 && variable.Range.HasZero(), "a scratch variable is a hidden scalar of a program, and can be 0")
	}
	v.varGroups(m.Vars)
	for i, s := range m.States {
		v.require(s != nil && s.Index == i, "the states are listed by their indices")
	}
	v.require(m.reaches(m.Initial), "the initial state is a reachable state of the machine")
	v.tree(m)
	v.start(c, m)
	v.newScope(c, m.Vars).checks(m.Invariants, FaultInvariant, FaultRange, FaultIndex, FaultDivision)
	if m.Program != nil {
		v.program(c, m)
	} else {
		v.flatMachine(c, m)
	}
	v.levels(c, m)
}

func (v *validator) flatMachine(c *Component, m *Machine) {
	v.require(len(m.Timers) == 0, "only a program has timers")
	common := map[diag.Span]*Effect{}
	for _, s := range m.States {
		v.state(c, m, s, common)
	}
	v.firings(m)
}

func (m *Machine) reaches(s *State) bool {
	return s != nil && isIndex(s.Index, m.States) && m.States[s.Index] == s && s.Reachable
}

func (v *validator) variable(variable *Var) {
	defer v.enter("variable", variable.Name)()
	v.declared(variable.Type)
	v.values(variable.Type.Kind, variable.Type.Enum, variable.Range)
	v.require(variable.Range.Within(variable.Type.Range) && variable.Size >= 0, "a variable holds values of its type")
	if s := variable.Generator; s != nil {
		v.require(variable.Size == 0 && variable.Range.Eq(interval.OfWidth(GeneratorBits, false)), "the state of a generator is one whole word")
		v.values(KindInt, nil, s.Values)
		v.require(s.Bits <= GeneratorBits && s.count().Plus(-1).BitLen() <= s.Bits, "a draw takes enough bits of the state for its values")
	}
}

func (v *validator) start(c *Component, m *Machine) {
	start := &c.Start
	v.require(len(start.Values) == len(c.Machine.Vars), "each variable has a start")
	v.require(len(start.Timeouts) == len(m.Timers), "each timer has a start")
	for i, variable := range m.Vars {
		if variable.Generator != nil || variable.Scratch && m != c.Machine {
			continue
		}
		values := start.Values[i]
		v.require(len(values) == 1 || len(values) == variable.Words(), "a variable starts with one value, or one for each element")
		v.require(!slices.ContainsFunc(values, func(value num.Int) bool { return !variable.Range.Has(value) }), "a variable starts within its range")
	}
	if start.Fault != nil {
		v.site(start.Fault, FaultTimeout, FaultInvariant, FaultRange, FaultIndex, FaultDivision)
		return
	}
	for _, s := range m.Initial.Path() {
		timeout := start.Timeout
		if s.Timed && m.hasTimer(s.Timer) {
			timeout = start.Timeouts[s.Timer.Index]
		}
		v.require(!s.HasTimeout() || s.Timeout.Has(num.OfWord(timeout, false)), "the first timeout is one of the initial state")
	}
}

// state judges a state. common has the effects of the component's external rules in the states before it.
func (v *validator) state(c *Component, m *Machine, s *State, common map[diag.Span]*Effect) {
	defer v.enter("state", s.Name)()
	v.require(s.Reachable || s.After == nil && len(s.Rules()) == 0, "an unreachable state is empty")
	v.require(s.Eager || !s.DropsInput, "only an eager state drops input")
	v.require(!s.Eager || len(s.Confluent) == 0 && !s.ThenInternal, "an eager state has no confluent rules")
	timed := v.newScope(c, m.Vars)
	if s.After == nil {
		v.require(len(s.AfterChecks)+len(s.Internal)+len(s.Confluent) == 0 && !s.Eager && !s.ThenInternal, "only a state with a timeout has what goes with one")
	} else {
		v.require(!s.Timeout.IsEmpty() && s.Timeout.Within(interval.OfWidth(MaxBits, false)), "a timeout is not negative")
		timed.checks(s.AfterChecks, FaultTimeout, FaultRange, FaultIndex, FaultDivision)
		timed.stored(s.After, Type{Kind: KindInt, Range: s.Timeout})
	}
	for _, r := range s.Internal {
		timed.rule(m, r)
		v.require(len(r.On) == 0 && !r.Common && r.To != nil, "an internal rule is the state's own, takes no input, and enters a state")
	}
	onInput := v.newScope(c, m.Vars)
	onInput.hasInput, onInput.hasTimeout = true, s.After != nil
	for _, r := range slices.Concat(s.External, s.Confluent) {
		onInput.rule(m, r)
	}
	inherited := false
	for _, r := range s.External {
		v.require(r.Common || !inherited || r.neverMatches(), "the state's own rules come before the component's")
		if r.Common {
			v.require(common[r.Span] == nil || common[r.Span] == r.Effect, "all states share the effect of a common rule")
			inherited, common[r.Span] = true, r.Effect
		}
	}
}

func (e *Effect) neverMatches() bool {
	return e.Guard != nil && e.Guard.IsConst() && e.Guard.Range.Eq(interval.False)
}

func (s *scope) rule(m *Machine, r *Rule) {
	s.require(r != nil && r.Effect != nil, "a rule has an effect")
	defer s.enter("rule at", r.Span)()
	s.require(r.Outline == nil, "only the rules of a program have outlines")
	s.trigger(m, r)
	s.checks(r.GuardChecks, FaultRange, FaultIndex, FaultDivision)
	if r.Guard != nil {
		s.condition(r.Guard)
	}
	s.checks(r.Checks, FaultRange, FaultIndex, FaultDivision)
	s.action(r.Effect)
}

func (s *scope) trigger(m *Machine, r *Rule) {
	s.require(r.To == nil || m.reaches(r.To), "a rule leads to a reachable state of the machine")
	for _, port := range slices.Concat(r.On, slices.Concat(r.AnyOf...)) {
		s.require(isIndex(port, s.of.Inputs) && s.of.Inputs[port].Leads(), "a rule waits for inputs")
	}
}

// action judges the emits and stores of an effect.
func (s *scope) action(r *Effect) {
	sent := map[int]bool{}
	for _, emit := range r.Emits {
		s.require(isIndex(emit.Port, s.of.Outputs) && !sent[emit.Port], "a rule emits on outputs, once on each")
		sent[emit.Port] = true
		t := s.of.Outputs[emit.Port].Type
		s.require(t.HasValue() == (emit.Value != nil), "an emit has a value if its port carries one")
		if emit.Value != nil {
			s.stored(emit.Value, t)
		}
		if emit.When != nil {
			s.condition(emit.When)
		}
	}
	s.emitsTogether(r.Emits)
	for _, set := range r.Sets {
		variable := s.variableAt(set.Var, set.Index)
		s.stored(set.Value, Type{Kind: variable.Type.Kind, Enum: variable.Type.Enum, Range: variable.Range})
	}
}

func (v *validator) firings(m *Machine) {
	type way struct {
		role Role
		rule *Rule
	}
	listed := map[way]bool{}
	for i, f := range m.Firings {
		leave := v.enter("firing", i)
		v.require(f != nil && f.Role <= Forced && m.reaches(f.State), "a firing has a role and a reachable state")
		_, rules := f.list()
		v.require(slices.Contains(rules, f.Rule), "the rule of a firing is one that its state has for the role")
		v.require(!listed[way{f.Role, f.Rule}], "no firing is listed twice")
		listed[way{f.Role, f.Rule}] = true
		v.require(!f.ByTimer || f.Role == OnTimeout || f.Role == OnConfluent, "a timer causes only the firings of a due state")
		v.require(f.Anytime == (f.Role == OnInput && f.State.CanWait()), "input is taken at any time where the state can wait")
		leave()
	}
	for _, f := range m.Firings {
		for _, cause := range slices.Concat(f.After, f.With) {
			v.require(isIndex(cause, m.Firings) && m.Firings[cause].Result() == f.State, "the causes of a firing end in its state")
		}
	}
	requireAll := func(role Role, rules []*Rule) {
		v.require(!slices.ContainsFunc(rules, func(r *Rule) bool { return !listed[way{role, r}] }), "each way in which a rule can fire is a firing")
	}
	for _, s := range m.States {
		requireAll(OnTimeout, s.Internal)
		requireAll(OnInput, s.External)
		requireAll(OnConfluent, s.Confluent)
	}
	for _, f := range m.Firings {
		if f.Forces() {
			requireAll(Forced, f.Result().Internal)
		}
	}
}
