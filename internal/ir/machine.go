package ir

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
)

// Machine is the behaviour of an atomic component. A flat one has its rules and timeouts in its states. A statechart
// has a Program and Timers in their place.
type Machine struct {
	Vars       []*Var
	States     []*State // a tree, in preorder
	Initial    *State   // an innermost one
	Invariants []Check
	Firings    []*Firing
	Levels     []Level
	Program    *Program // nil if the machine is flat
	Timers     []*Timer // of the Program
	// Expanded means that the component works on records or whole arrays, or calls functions. Without that, each Set
	// and each let is one that the model has, and a back end should print it so.
	Expanded bool
	// Shared behaves as this machine does, and serves as many other sets of parameter values of the component as one
	// machine can, by reading the parameters. It is nil if none is shared, and until package ondemand has been asked.
	Shared *Machine
}

// Level is a Hidden variable that has the value of the latest event on an input, or on one scalar of it.
//
// Every event is stored between the two halves of its microstep, also one that is then dropped or that no rule takes.
// So a rule that sends at once sees the old value, and all others the new. The Invariants are tested after such a
// microstep, even if no rule has fired.
type Level struct{ Input, Var int }

// Var is a variable or an array.
type Var struct {
	Name        string
	Description string
	Type        Type
	Size        int            // 0 unless it is an array
	Range       interval.Range // of the values that it can ever hold
	Generator   *Generator     // set if it is the state of a generator, which the model does not declare
	Hex         bool           // the model writes a first value in hexadecimal
	// Retained means that a reset of the hardware leaves it alone. If anything sets it, the machine is right for any
	// first values within Range, and its start neither reads nor sets it.
	Retained bool
	// Hidden marks any other variable that the model does not declare, such as a level or a history. Its Name may be
	// that of a declared one.
	Hidden bool
	// Scratch marks a Hidden scalar of a Program that is 0 as each microstep begins, and so needs no register.
	// What Send stores in it lasts into Receive.
	Scratch bool
	History *History // set if it is that of a state
	VarPart
}

// History describes a Hidden enum that remembers where a state was. Only a Switch reads it, and one of the cases then
// runs. It names the member that was active last, or the first if none has been. So a back end that knows that anyway
// may do without the variable and its stores.
type History struct {
	Of      *State
	Members []*State // by their ordinals; they lie inside Of
}

// Words returns how many values the variable holds.
func (v *Var) Words() int { return max(v.Size, 1) }

// State is a state and its rules. Rules that can never fire are left out.
// In a machine with a Program, After, AfterChecks and the three lists of rules are empty.
type State struct {
	Index       int
	Name        string
	Description string
	Span        diag.Span
	Reachable   bool

	// The next six fields are zero in a flat machine.

	Parent   *State // nil for an outermost state
	Children []*State
	Initial  *State // the child that entering goes on to, unless it resumes another
	Depth    int    // how many states lie around it
	Timer    *Timer // set if it is Timed, or its elapsed is read
	Timed    bool   // it has a timeout, and so a Timeout and a confluent policy

	After       *Expr // nil for no timeout; evaluated on entry, after AfterChecks
	AfterChecks []Check
	Timeout     interval.Range // the values of After that are no fault

	Internal []*Rule
	External []*Rule // the state's own, then the component's

	// The next four fields are the confluent policy, expanded.

	// Eager means that Internal fires whenever the state is due, before any
	// input is looked at, and that its events are sent at once. All other
	// events are held back.
	Eager bool
	// DropsInput means that input is lost when an Eager state is due.
	// Otherwise it goes to the External rules of the resulting state.
	DropsInput bool
	// Confluent is tried when input meets the timeout of a state that is not
	// Eager. If none of it matches, Internal fires.
	Confluent []*Rule
	// ThenInternal means that after a Confluent rule the Internal rule of the resulting state fires at once.
	ThenInternal bool
}

// HasTimeout reports whether the state has a timeout, in a machine of either form.
func (s *State) HasTimeout() bool { return s.After != nil || s.Timed }

// CanWait reports whether the state can be active without being due.
func (s *State) CanWait() bool { return !s.HasTimeout() || s.Timeout.Hi.Sign() > 0 }

// Rule is a transition out of one state.
type Rule struct {
	Span diag.Span
	On   []int // inputs that must all have an event; none means any
	// AnyOf lists sets of inputs, as of "on" with an array of ports. Unless each set has an event, the rule neither
	// matches nor faults. Guard tests that, so only an analysis needs these.
	AnyOf [][]int
	// Common marks a rule of the component, whose Effect all states share.
	Common bool
	To     *State // nil: stay, and keep the timer running
	*Effect
	Outline *Outline // set in a Program, where the rule is only a summary
}

// Effect is the expressions of a rule, in the order in which they are evaluated.
// All of them read the values from before the rule.
type Effect struct {
	GuardChecks []Check
	Guard       *Expr // nil if there is none
	Checks      []Check
	// Emits has at most one for each port. If it has any, at least one happens.
	Emits []Emit
	// Sets are stored in order, so of two that hit one place the later counts.
	Sets []Set
	// Adds is only in the Effect of a rule with an Outline, whose Emits leave out the outputs with a Queue. It has the
	// lead of each that the rule may add an item to.
	Adds []int
}

// Emit sends an event. After the checks, Value lies in the port's type.
type Emit struct {
	Port  int
	Value *Expr // nil on an event port
	// When is nil if the event is always sent. The emits on the scalars of one port stand in a row, with the same When.
	When *Expr
}

// Set stores a value. After the checks, it lies in the variable's Range.
type Set struct {
	Var   int
	Index *Expr // nil unless the variable is an array
	Value *Expr
}

// Sends reports whether the rule can emit on a port.
func (e *Effect) Sends(port int) bool {
	return slices.ContainsFunc(e.Emits, func(emit Emit) bool { return emit.Port == port })
}

// GuardExprs returns what is evaluated to decide whether the rule matches.
func (e *Effect) GuardExprs() []*Expr {
	exprs := CheckExprs(e.GuardChecks)
	if e.Guard != nil {
		exprs = append(exprs, e.Guard)
	}
	return exprs
}

// BodyExprs returns what is evaluated when the rule fires.
func (e *Effect) BodyExprs() []*Expr {
	exprs := CheckExprs(e.Checks)
	for _, emit := range e.Emits {
		exprs = append(exprs, emit.When, emit.Value)
	}
	for _, set := range e.Sets {
		exprs = append(exprs, set.Index, set.Value)
	}
	return slices.DeleteFunc(exprs, func(e *Expr) bool { return e == nil })
}

// EntryExprs returns what is evaluated on entering the state.
func (s *State) EntryExprs() []*Expr {
	if s.After == nil {
		return nil
	}
	return append(CheckExprs(s.AfterChecks), s.After)
}

// CheckExprs returns the conditions of checks.
func CheckExprs(checks []Check) []*Expr {
	exprs := make([]*Expr, len(checks))
	for i, check := range checks {
		exprs[i] = check.Failed
	}
	return exprs
}

// Role is the occasion on which a rule fires.
type Role uint8

// The roles.
const (
	OnTimeout   Role = iota // an Internal rule of a due state
	OnInput                 // an External rule of a state that is not due, or was just entered
	OnConfluent             // a Confluent rule
	Forced                  // an Internal rule right after a Confluent rule
	OnStart                 // no rule, but the emits of Program.Start, which leave in microstep 0
)

// Firing is one rule of one state in one role: a node of the zero-time graph.
//
// Those of a Program come from Machine.ProgramFirings, and a rule may have several in one role. Their State is the
// one that is due or forced; for OnInput it is the rule's own, and so nil for a Common rule.
type Firing struct {
	Role  Role
	State *State
	Rule  *Rule
	// A firing needs its inputs, if its role takes any, and one of these causes.
	ByTimer bool  // the tick has just begun
	Anytime bool  // the state can wait
	After   []int // these firings in the microstep before
	With    []int // these firings earlier in the same microstep
}

// TakesInput reports whether the firing needs an event.
func (f *Firing) TakesInput() bool { return f.Role == OnInput || f.Role == OnConfluent }

// Phase returns the part of its microstep in which the firing happens.
func (f *Firing) Phase() Phase {
	switch {
	case f.Role == OnStart:
		return PhaseStart
	case f.Role == OnTimeout && f.State.Eager:
		return PhaseSend
	}
	return PhaseReceive
}

// Holds reports whether the firing holds events back for the next microstep.
func (f *Firing) Holds() bool { return len(f.Rule.Emits) > 0 && f.Phase() == PhaseReceive }

// LeavesInput reports whether an external rule can follow the firing in the same microstep.
func (f *Firing) LeavesInput() bool { return f.Phase() == PhaseSend && !f.State.DropsInput }

// Result returns the state that the firing ends in, or in a Program one around that.
func (f *Firing) Result() *State {
	if f.Rule.To != nil {
		return f.Rule.To
	}
	return f.State
}

// Forces reports whether an Internal rule of the resulting state follows at once, in a flat machine.
func (f *Firing) Forces() bool {
	return f.Role == OnConfluent && f.State.ThenInternal && f.Result().After != nil
}
