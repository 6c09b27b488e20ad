package typed

import (
	"cmp"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// behaviour is the typed state machine of an atomic component.
type behaviour struct {
	States      []*State // a tree, in preorder
	Outermost   []*State
	stateByName map[string]*State
	Initial     *State      // an innermost one
	Rules       []*Rule     // all of them, each once, and the entries and exits
	Common      CommonRules // empty once package rewrite has given them to the states of a flat machine
	// IsChart means that the machine becomes a program, and is not flat. Package rewrite decides it.
	IsChart    bool
	Invariants []*Node
	// The nodes that the analysis has facts about, whether the model reads them or not.
	Presences          []*Node
	Elapsed, Remaining *Node
	uses               map[string]int  // of random(), by state and variable
	levels             map[int]int     // by input, the variable that has its level
	exits              map[int][]*Rule // see exitsByVar
	Analysed           bool
}

// CommonRules is the rules that a component has for all its states.
type CommonRules struct {
	Preempt, External []*Rule
	Policy            ast.Policy
	Confluent         []*Rule
}

// Rule is a typed rule, or an entry or exit. One that is Common is shared by all states that have it.
type Rule struct {
	Syntax *ast.Rule
	Owner  *State // where it is written; nil if it is Common
	Common bool
	Kind   ir.RuleKind
	// IsAction marks an entry or exit, which has no Kind, no trigger and no target.
	IsAction bool
	// Restarts means that without "to" it enters its state afresh.
	Restarts bool
	On       []int
	Arrived  *Node // whether all of On have an event; nil if On is empty, unless it NeedsEvent
	// OnArrays is the entries of "on" that name an array of ports, or with an Index one of them. Package expand removes them.
	OnArrays []Store
	AnyOf    [][]int // sets of inputs; Guard is false unless each has an event
	Guard    *Node
	// Evaluates is evaluated for its faults, in order, once the rule matches. Emits and Sets follow.
	Evaluates []*Node
	Emits     []Store
	Sets      []Store
	To        *State
	Handshake

	EverFires     bool // for some parameter values
	hasBadTrigger bool // its "on" has a mistake, so it is not known what the rule may read
}

// CompareLists orders the lists of two rules of one search as they are tried.
func CompareLists(a, b *Rule) int {
	if a.Kind != b.Kind {
		return cmp.Compare(a.Kind, b.Kind)
	}
	depth := func(r *Rule) int {
		if r.Owner == nil {
			return -1
		}
		return r.Owner.Depth
	}
	if a.Kind == ir.PreemptRule {
		return cmp.Compare(depth(a), depth(b))
	}
	return cmp.Compare(depth(b), depth(a))
}

// IsSearched reports whether a rule is one of those that input is tried against when no timer is due.
func (r *Rule) IsSearched() bool { return r.Kind == ir.PreemptRule || r.Kind == ir.ExternalRule }

// ActionTitle returns "entry of idle" or "exit of idle" for a rule that IsAction.
func (r *Rule) ActionTitle() string {
	if r == r.Owner.Entry {
		return "entry of " + r.Owner.Syntax.Name.Text
	}
	return "exit of " + r.Owner.Syntax.Name.Text
}

// typeBehaviour types the rules in the order by which the generators of random() are numbered.
func (s Scope) typeBehaviour() {
	comp := s.Of
	comp.uses = map[string]int{}
	s.declareStates()
	for _, e := range comp.Syntax.Invariants {
		comp.Invariants = append(comp.Invariants, s.At("an invariant", ReadsVar).Typed(e, BoolType))
	}
	s.declareReads()

	allTimed := !slices.ContainsFunc(comp.States, func(st *State) bool { return st.IsInnermost() && st.Syntax.After == nil })
	comp.Common.External = s.typeRules(comp.Syntax.External, allTimed, Rule{Kind: ir.ExternalRule})
	comp.Common.Policy, comp.Common.Confluent = s.typeConfluent(comp.Syntax.Confluent, nil)
	comp.Common.Preempt = s.typeRules(comp.Syntax.Preempt, allTimed, Rule{Kind: ir.PreemptRule})
	for _, st := range comp.States {
		s.typeState(st)
	}
	s.checkStreams()
}

func (s Scope) typeState(st *State) {
	written, timed := st.Syntax, st.Syntax.After != nil
	s.stateName = written.Name.Text + "."
	st.After = s.At("a timeout", ReadsVar|ReadsFull).Typed(written.After, IntType)
	for _, declared := range written.Internal {
		st.Internal = append(st.Internal, s.At("an internal rule", ReadsVar|ReadsFull).typeRule(declared, Rule{Owner: st, Kind: ir.InternalRule, Restarts: true}))
	}
	st.External = s.typeRules(written.External, timed, Rule{Owner: st, Kind: ir.ExternalRule})
	st.Policy, st.Confluent = s.typeConfluent(written.Confluent, st)
	st.Preempt = s.typeRules(written.Preempt, timed, Rule{Owner: st, Kind: ir.PreemptRule})
	st.Entry, st.Exit = s.typeAction("an entry", written.Entry, st), s.typeAction("an exit", written.Exit, st)
	s.checkTimeoutRules(st)
}

// typeAction types an entry or exit, which may be nil.
func (s Scope) typeAction(place string, declared *ast.Rule, owner *State) *Rule {
	if declared == nil {
		return nil
	}
	return s.At(place, ReadsVar|ReadsFull).typeRule(declared, Rule{Owner: owner, IsAction: true, EverFires: true})
}

func (s Scope) declareReads() {
	if s.Of.Elapsed == nil {
		s.Of.DeclareReads(s.Builder)
	}
}

// DeclareReads makes Presences, Elapsed and Remaining. That must precede every read of an input, for the key of an
// expression is above those of all that it depends on.
func (comp *Component) DeclareReads(b *Builder) {
	comp.Presences = make([]*Node, len(comp.Inputs))
	for i := range comp.Inputs {
		comp.Presences[i] = b.Presence(i, diag.Span{})
	}
	comp.Elapsed = b.Build(Node{Op: ir.OpElapsed, BaseType: IntType, Traits: ReadsInput})
	comp.Remaining = b.Build(Node{Op: ir.OpRemaining, BaseType: IntType, Traits: readsRemaining})
}

func (s Scope) checkTimeoutRules(st *State) {
	switch {
	case slices.ContainsFunc(st.Syntax.Internal, func(r *ast.Rule) bool { return len(r.On) > 0 }): // reported as misplaced
	case st.Syntax.After == nil && len(st.Syntax.Internal) > 0:
		s.Fail(diag.New(diag.TimeoutRules, st.Syntax.Internal[0].Span, "%s has an internal rule but no timeout", st.Syntax.Name.Text).
			Help(`add "after"; "after: 0" fires at once`))
	case st.Syntax.Confluent != nil && st.Policy == ast.ByRules && !st.UsesPolicy():
		s.Diags.Warnf(diag.ShadowedRule, st.Syntax.Confluent.Span, "%s has no timeout, so its confluent rules never fire", st.Syntax.Name.Text).
			Help(`remove them, or add "after"`)
	case st.Syntax.After == nil, st.After.IsBad() && len(st.Syntax.Internal) == 0: // it may have meant forever
	case len(st.Syntax.Internal) == 0:
		s.Fail(diag.New(diag.TimeoutRules, st.Syntax.After.Span, "%s has a timeout but no internal rule", st.Syntax.Name.Text).
			Help(`say what happens then, as in "internal: {to: %s}"`, s.Of.Syntax.States[0].Name.Text))
	case st.Syntax.Internal[len(st.Syntax.Internal)-1].When != nil:
		s.Fail(diag.New(diag.TimeoutRules, st.Syntax.Internal[len(st.Syntax.Internal)-1].When.Span, `the last internal rule of %s has a "when"`, st.Syntax.Name.Text).
			Help(`one rule must fire when the timeout expires; add a last one without "when"`))
	}
}

func (s Scope) typeConfluent(declared *ast.Confluent, owner *State) (ast.Policy, []*Rule) {
	if declared == nil {
		return ast.InternalFirst, nil
	}
	return declared.Policy, s.typeRules(declared.Rules, true, Rule{Owner: owner, Kind: ir.ConfluentRule, Restarts: true})
}

// typeRules types rules that take input. Each starts as a copy of like.
func (s Scope) typeRules(declared []*ast.Rule, timed bool, like Rule) []*Rule {
	if s = s.At("a rule", ReadsVar|ReadsFull|ReadsInput); timed {
		s.allows |= readsRemaining
	}
	var all []*Rule
	for _, r := range declared {
		all = append(all, s.typeRule(r, like))
	}
	return all
}

func (s Scope) typeRule(declared *ast.Rule, r Rule) *Rule {
	if len(declared.On) > 0 && s.allows&ReadsInput == 0 {
		s.Fail(diag.New(diag.Misplaced, declared.On[0].Span, `an internal rule has no "on"`).
			Help(`it fires when the timeout expires; a rule for an input goes under "external"`))
		s.allows |= ReadsInput | readsRemaining // reading that input is the same mistake
	}
	r.Syntax, r.Common, r.Guard = declared, r.Owner == nil, s.Typed(declared.When, BoolType)
	s.typeOn(&r)
	for _, emit := range declared.Emit {
		s.typeEmit(&r, emit)
	}
	for _, set := range declared.Set {
		if variable := s.Of.Find(s.Diags, VarRole, set.Name); variable >= 0 {
			typed := s.withGenerators(&r, set).typeSet(variable, set)
			r.Sets = append(r.Sets, typed)
		}
	}
	if declared.To.Text != "" {
		r.To = s.findState(declared.To)
	}
	s.Of.Rules = append(s.Of.Rules, &r)
	return &r
}

func (s Scope) typeOn(r *Rule) {
	for _, ref := range r.Syntax.On {
		switch port, element := s.FindPort(InputRole, ref); {
		case port < 0:
			r.hasBadTrigger = true
		case s.Of.Inputs[port].Count != nil && element == nil && s.Of.Inputs[port].IsStream():
			r.hasBadTrigger = true
			s.Fail(diag.New(diag.TypeMismatch, ref.Span, "%s is an array of streams, and a rule takes from one of them", ref.Text).
				Help(`name the element, as in on: "%s[next]"; a let can choose next among those that are present(%[1]s[i])`, ref.Text))
		case s.Of.Inputs[port].Count != nil:
			r.OnArrays = append(r.OnArrays, Store{Target: port, Index: element})
		default:
			r.On = append(r.On, port)
		}
	}
	r.Arrived = s.Of.JoinPresences(s.Builder, ir.OpAnd, r.On)
}

// JoinPresences returns whether all or any of the inputs have an event, or nil if there are none.
// A short list is grouped from the left, as a guard would be. A long one is halved, since the analysis of each
// operator goes through all that its left side says.
func (comp *Component) JoinPresences(b *Builder, op ir.Op, inputs []int) *Node {
	const longestChain = 32
	left := len(inputs) - 1
	switch {
	case left < 0:
		return nil
	case left == 0:
		return comp.Presences[inputs[0]]
	case len(inputs) > longestChain:
		left = len(inputs) / 2
	}
	return b.Operation(op, BoolType, comp.JoinPresences(b, op, inputs[:left]), comp.JoinPresences(b, op, inputs[left:]))
}

// Exprs returns the expressions of the whole machine; some are nil.
func (b *behaviour) Exprs() []*Node {
	all := slices.Clone(b.Invariants)
	for _, st := range b.States {
		all = append(all, st.After)
	}
	for _, r := range b.Rules {
		all = append(all, r.Exprs()...)
	}
	return all
}

// Result returns the state that a rule enters from st, or nil if it stays and keeps the timer running.
func (r *Rule) Result(st *State) *State {
	if r.To == nil && r.Restarts {
		return st
	}
	return r.To
}

// Kept returns how many of the active states, from the outermost in, a rule with a To does not leave. own is the state
// that the rule counts for: the due one if it is confluent, and else its Owner.
func (r *Rule) Kept(own *State) int {
	if own == nil {
		return 0
	}
	for around := own.Parent; around != nil; around = around.Parent {
		if around.Contains(r.To.Parent) {
			return around.Depth + 1
		}
	}
	return 0
}

// History returns the history of a rule, unless that does nothing.
func (r *Rule) History() ast.History {
	if r.To == nil || r.To.IsInnermost() {
		return ast.NoHistory
	}
	return r.Syntax.History
}

// IsScalarMachine reports whether the machine has nothing for package expand to remove.
func (comp *Component) IsScalarMachine() bool {
	hasPath := func(r *Rule) bool {
		return slices.ContainsFunc(r.Sets, func(set Store) bool { return set.Path != nil })
	}
	return !comp.HasSplitPorts() && !comp.HasStreams() && !slices.ContainsFunc(comp.Vars, (*Decl).IsSplitVar) && !slices.ContainsFunc(comp.Rules, hasPath) &&
		!slices.ContainsFunc(comp.Exprs(), func(n *Node) bool { return n != nil && n.Traits&NeedsExpansion != 0 })
}
