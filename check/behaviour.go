package check

import (
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// behaviour is the typed state machine of an atomic component.
type behaviour struct {
	states      []*state
	stateByName map[string]*state
	initial     *state
	rules       []*rule // all of them, each once
	invariants  []*node
	// The nodes that the analysis has facts about, whether the model reads them or not.
	presences          []*node
	elapsed, remaining *node
	uses               map[string]int // of random(), by state and variable
	analysed           bool
}

type state struct {
	Syntax             *ast.State
	index              int
	after              *node
	internal, external []*rule
	policy             ast.Policy
	confluent          []*rule
	everReached        bool // for some parameter values
}

type rule struct {
	Syntax *ast.Rule
	common bool
	// restarts means that without "to" it enters its state afresh.
	restarts bool
	on       []int
	arrived  *node // whether all of on have an event; nil if on is empty
	guard    *node
	emits    []store
	sets     []store
	to       *state

	everFires bool    // for some parameter values
	behind    []*rule // if it does not, the rules before it that do
}

// store puts a value into a port or variable.
type store struct {
	target       int
	index, value *node
}

func (s scope) typeBehaviour() {
	comp := s.of
	comp.stateByName, comp.uses = make(map[string]*state, len(comp.Syntax.States)), map[string]int{}
	for i, declared := range comp.Syntax.States {
		comp.states = append(comp.states, &state{Syntax: declared, index: i})
		comp.stateByName[declared.Name.Text] = comp.states[i]
	}
	if comp.initial = comp.states[0]; comp.Syntax.Initial.Text != "" {
		comp.initial = s.findState(comp.Syntax.Initial)
	}
	for _, e := range comp.Syntax.Invariants {
		comp.invariants = append(comp.invariants, s.at("an invariant", readsVar).typed(e, boolType))
	}
	s.declareReads()

	allTimed := !slices.ContainsFunc(comp.Syntax.States, func(st *ast.State) bool { return st.After == nil })
	external := s.typeRules(comp.Syntax.External, allTimed, rule{common: true})
	policy, confluent := s.typeConfluent(comp.Syntax.Confluent, true)
	for _, st := range comp.states {
		s.stateName = st.Syntax.Name.Text + "."
		st.after = s.at("a timeout", readsVar).typed(st.Syntax.After, intType)
		for _, declared := range st.Syntax.Internal {
			st.internal = append(st.internal, s.at("an internal rule", readsVar).typeRule(declared, rule{restarts: true}))
		}
		st.external = append(s.typeRules(st.Syntax.External, st.Syntax.After != nil, rule{}), external...)
		if st.policy, st.confluent = policy, confluent; st.Syntax.Confluent != nil {
			st.policy, st.confluent = s.typeConfluent(st.Syntax.Confluent, false)
		}
		s.checkTimeoutRules(st)
	}
}

func (s scope) declareReads() {
	comp := s.of
	for i := range comp.inputs {
		comp.presences = append(comp.presences, s.presence(i, diag.Span{}))
	}
	comp.elapsed = s.build(node{op: ir.OpElapsed, baseType: intType, traits: readsInput})
	comp.remaining = s.build(node{op: ir.OpRemaining, baseType: intType, traits: readsRemaining})
}

func (s scope) findState(name ast.Name) *state {
	if st := s.of.stateByName[name.Text]; st != nil {
		return st
	}
	var names []string
	if !s.diags.Full() {
		for _, st := range s.of.states {
			names = append(names, st.Syntax.Name.Text)
		}
	}
	s.fail(diag.New(diag.UnknownName, name.Span, "%s has no state %q", s.of.Syntax.Name.Text, name.Text).Suggest(name.Text, "states", names))
	return nil
}

func (s scope) checkTimeoutRules(st *state) {
	switch {
	case slices.ContainsFunc(st.Syntax.Internal, func(r *ast.Rule) bool { return len(r.On) > 0 }): // reported as misplaced
	case st.Syntax.After == nil && len(st.Syntax.Internal) > 0:
		s.fail(diag.New(diag.TimeoutRules, st.Syntax.Internal[0].Span, "%s has an internal rule but no timeout", st.Syntax.Name.Text).
			Help(`add "after"; "after: 0" fires at once`))
	case st.Syntax.After == nil && st.Syntax.Confluent != nil && st.policy == ast.ByRules:
		s.diags.Warnf(diag.ShadowedRule, st.Syntax.Confluent.Span, "%s has no timeout, so its confluent rules never fire", st.Syntax.Name.Text).
			Help(`remove them, or add "after"`)
	case st.Syntax.After == nil, st.after.isBad() && len(st.Syntax.Internal) == 0: // it may have meant forever
	case len(st.Syntax.Internal) == 0:
		s.fail(diag.New(diag.TimeoutRules, st.Syntax.After.Span, "%s has a timeout but no internal rule", st.Syntax.Name.Text).
			Help(`say what happens then, as in "internal: {to: %s}"`, s.of.Syntax.States[0].Name.Text))
	case st.Syntax.Internal[len(st.Syntax.Internal)-1].When != nil:
		s.fail(diag.New(diag.TimeoutRules, st.Syntax.Internal[len(st.Syntax.Internal)-1].When.Span, `the last internal rule of %s has a "when"`, st.Syntax.Name.Text).
			Help(`one rule must fire when the timeout expires; add a last one without "when"`))
	}
}

func (s scope) typeConfluent(declared *ast.Confluent, common bool) (ast.Policy, []*rule) {
	if declared == nil {
		return ast.InternalFirst, nil
	}
	return declared.Policy, s.typeRules(declared.Rules, true, rule{common: common, restarts: true})
}

// typeRules types rules that take input. Each starts as a copy of like.
func (s scope) typeRules(declared []*ast.Rule, timed bool, like rule) []*rule {
	if s = s.at("a rule", readsVar|readsInput); timed {
		s.allows |= readsRemaining
	}
	var all []*rule
	for _, r := range declared {
		all = append(all, s.typeRule(r, like))
	}
	return all
}

func (s scope) typeRule(declared *ast.Rule, r rule) *rule {
	if len(declared.On) > 0 && s.allows&readsInput == 0 {
		s.fail(diag.New(diag.Misplaced, declared.On[0].Span, `an internal rule has no "on"`).
			Help(`it fires when the timeout expires; a rule for an input goes under "external"`))
		s.allows |= readsInput | readsRemaining // reading that input is the same mistake
	}
	r.Syntax, r.guard = declared, s.typed(declared.When, boolType)
	s.typeOn(&r)
	for _, emit := range declared.Emit {
		if port := s.of.find(s.diags, outputRole, emit.Name); port >= 0 {
			r.emits = append(r.emits, store{target: port, value: s.eventValue(s.of.outputs[port], emit, s.typed)})
		}
	}
	for _, set := range declared.Set {
		if variable := s.of.find(s.diags, varRole, set.Name); variable >= 0 {
			typed := s.withStreams(&r, set).typeSet(variable, set)
			r.sets = append(r.sets, typed)
		}
	}
	if declared.To.Text != "" {
		r.to = s.findState(declared.To)
	}
	s.of.rules = append(s.of.rules, &r)
	return &r
}

func (s scope) typeOn(r *rule) {
	for _, name := range r.Syntax.On {
		if port := s.of.find(s.diags, inputRole, name); port >= 0 {
			r.on = append(r.on, port)
		}
	}
	if len(r.on) > 0 {
		r.arrived = s.allPresent(r.on)
	}
}

// allPresent returns whether all the inputs have an event. A short list is grouped from the left, as a guard would be.
// A long one is halved, since the analysis of each "and" goes through all that its left side says.
func (s scope) allPresent(inputs []int) *node {
	const longestChain = 32
	left := len(inputs) - 1
	if left == 0 {
		return s.of.presences[inputs[0]]
	}
	if len(inputs) > longestChain {
		left = len(inputs) / 2
	}
	return s.operation(ir.OpAnd, boolType, s.allPresent(inputs[:left]), s.allPresent(inputs[left:]))
}

// eventValue types the value of an event on a port. It returns nil if the port carries none.
func (s scope) eventValue(port *decl, event ast.Binding, typeValue func(*ast.Expr, baseType) *node) *node {
	name := event.Name
	if s.isNull(event.Value, port) {
		event.Value = nil
	}
	switch {
	case port.failed:
		return s.bad(name.Span)
	case port.baseType == eventType && event.Value != nil:
		return s.fail(diag.New(diag.TypeMismatch, event.Value.Span, "%s is an event, which has no value", name.Text).
			Help("write its name alone, as in {%s}", name.Text))
	case port.baseType == eventType:
		return nil
	case event.Value == nil:
		return s.fail(diag.New(diag.TypeMismatch, name.Span, "%s carries %v, so it needs a value", name.Text, port.baseType).
			Help("write {%s: VALUE}", name.Text))
	}
	return typeValue(event.Value, port.baseType)
}

// isNull reports whether e is YAML's word for no value. Only here is it known that it is not a name.
func (s scope) isNull(e *ast.Expr, port *decl) bool {
	if e == nil || e.Form != ast.Ident || !strings.EqualFold(e.Text, "null") {
		return false
	}
	_, isName := s.lookup(e.Text)
	return port.baseType == eventType || !isName && port.enum == nil
}

func (s scope) typeSet(variable int, set ast.Assignment) store {
	v, name := s.of.vars[variable], set.Name
	switch {
	case v.failed:
		return store{}
	case v.Syntax.Size != nil && set.Index == nil:
		s.fail(diag.New(diag.TypeMismatch, name.Span, "%s is an array", name.Text).Help("set one element, as in %s[0]", name.Text))
	case v.Syntax.Size == nil && set.Index != nil:
		s.fail(diag.New(diag.TypeMismatch, name.Span, "%s is no array", name.Text).
			Help(`set it as a whole; "%s | 1 << i" sets one bit`, name.Text))
		return store{}
	}
	return store{variable, s.typed(set.Index, intType), s.typed(set.Value, v.baseType)}
}

// exprs returns the expressions of a rule; some are nil.
func (r *rule) exprs() []*node {
	all := []*node{r.guard}
	for _, s := range slices.Concat(r.emits, r.sets) {
		all = append(all, s.index, s.value)
	}
	return all
}

// exprs returns the expressions of the whole machine; some are nil.
func (b *behaviour) exprs() []*node {
	all := slices.Clone(b.invariants)
	for _, st := range b.states {
		all = append(all, st.after)
	}
	for _, r := range b.rules {
		all = append(all, r.exprs()...)
	}
	return all
}

// result returns the state that a rule enters from st, or nil if it stays and keeps the timer running.
func (r *rule) result(st *state) *state {
	if r.to == nil && r.restarts {
		return st
	}
	return r.to
}

func (st *state) isEager() bool {
	return st.policy == ast.InternalFirst || st.policy == ast.InternalOnly
}

// confluentIsExternal reports whether the external rules are tried when input meets the timeout.
func (st *state) confluentIsExternal() bool {
	return st.after != nil && (st.policy == ast.ExternalFirst || st.policy == ast.ExternalOnly)
}
