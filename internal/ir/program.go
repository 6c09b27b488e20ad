package ir

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
)

// Program is a statechart as statements. It takes the place of the rules and timeouts in a flat machine's states.
//
// An instance keeps its variables, one innermost state, its timers, and the events that it has held back. In each
// microstep it does this, and stops at its first fault:
//
//  1. Each Scratch variable becomes 0. Each timer whose timeout has expired is marked as due. Under select, only the
//     chosen instance gets marks; the timers of the others stay expired, with 0 ticks remaining.
//  2. The events that were held back leave. If a timer is marked, Send runs, in PhaseSend, and its events leave too.
//     No port gets both; check has refused that.
//  3. The input arrives, from the couplings or from the buffer of Component.GatherAt, and is stored in Machine.Levels.
//  4. If there is input, or step 1 has marked a timer, Receive runs, in PhaseReceive, and its events are held back.
//     Machine.Invariants are then tested, in PhaseInvariant.
//
// The tick goes on while an event is held back or a timer has expired: one that was started with a timeout of 0, or
// one that was due and was not started, stopped or retried.
//
// In one run of Start, Send or Receive, a later emit on a port replaces an earlier one, unless the port has a Queue.
// A procedure may run in each of the three, and twice in Receive, so a microstep may draw several times from one Generator.
//
// No statement that runs in Start or Send reads an input. A procedure that they share with Receive may have some that
// do, in branches that they never take, and a back end may give those any value.
type Program struct {
	// Start finishes what Component.Start has left of entering the initial states: their emits, and all from the first
	// random() on, up to a test of the invariants. It runs once, in PhaseStart, before step 1 of microstep 0 of tick 0.
	// It has Scratch variables of its own, no timer is marked in it, and its events are held back for that microstep.
	// So a timer that it starts with 0 is due in microstep 0. A property of the start is judged after it, not before.
	Start *Procedure
	// Send and Receive are the two halves of a microstep. Like Start, each is nil if it would do nothing.
	Send, Receive *Procedure
	// Procedures has all of them, those three too, each after those that it runs. No two have the same name.
	Procedures []*Procedure
	// Rules has each rule that a Fire names, with its Outline. Those of one state and kind are in the model's order.
	Rules []*Rule
	// Entries and Exits have the actions of the states that have one. Like the outlines they serve analyses only.
	Entries, Exits map[*State]*Effect
}

// Procedure is a named block of a Program.
//
// Its statements are *If, *InState, *Switch, *Do, *Go, *StartTimer, *StopTimer, *Run, *Fire, *Take and *Retry.
// An expression means the value at the start of its statement, so a back end must not carry a computed value on to
// another statement.
type Procedure struct {
	Name        string
	Description string // a sentence for the reader of generated code; may be empty
	Body        []Stmt
}

// Timer times states of a Program that are never active together. A state's timer has a higher Index than those of
// the states inside it.
//
// It has the tick at which it was last started, which gives OpElapsed, and it may have a timeout, which gives
// OpRemaining. Outside the procedures, it has a timeout if and only if one of its States is active and Timed. So a
// back end may ask the state in place of keeping a bit for that. A timeout of 2^62 or more never expires.
type Timer struct {
	Index  int
	States []*State // those whose Timer it is, by their Index
}

// Timeouts returns the values that the timer can be started with. It is empty if the timer only counts elapsed.
func (t *Timer) Timeouts() interval.Range {
	all := interval.Empty
	for _, s := range t.States {
		if s.Timed {
			all = all.Union(s.Timeout)
		}
	}
	return all
}

// InState runs the case that lists the active child of Parent, if one does.
type InState struct {
	Parent *State // is active here; nil for the outermost states
	Cases  []StateCase
}

// StateCase is a case of an InState. Its States are reachable, and no other case lists them.
type StateCase struct {
	States []*State
	Body   []Stmt
}

// Switch runs the case that lists the value of On, if one does. On is a member of an enum.
type Switch struct {
	On    *Expr
	Cases []Case
}

// Case is a case of a Switch. No other case lists its Members.
type Case struct {
	Members []int
	Body    []Stmt
}

// Do tests the checks of an Effect, and then makes its emits and stores, which all read the values from before it.
// The Effect has no Guard and no GuardChecks, and may have checks alone. One that draws also sets the Generator.
type Do struct {
	*Effect
	// Note and Span say what of the model it is, as in "entry of running". Both are zero for the program's bookkeeping.
	Note string
	Span diag.Span
	// Rule, if set, is the only rule that leads here. Where that cannot fire, a back end may leave the statement out.
	Rule *Rule
}

// Go makes a reachable innermost state the machine's. It does nothing to the timers.
type Go struct{ To *State }

// StartTimer tests Checks, and then starts the timer of a state anew, whether or not it was running. Its elapsed
// becomes 0, and it loses its mark as due: with a timeout of 0 it is due from the next microstep on.
type StartTimer struct {
	State   *State
	Checks  []Check
	Timeout *Expr // within State.Timeout; nil unless the state is Timed, and the timer then has none
}

// StopTimer takes from a timer its timeout and its mark as due, if it has them.
// Until the microstep ends or the timer is started, its elapsed and remaining still read as before.
type StopTimer struct{ Timer *Timer }

// Run runs a procedure.
type Run struct{ Procedure *Procedure }

// Fire notes that a rule fires, once each time, after its guard has held. It changes nothing.
// Where none of the rule's firings can happen, a back end may leave out the rest of the block.
type Fire struct{ Rule *Rule }

func (*InState) isStmt()    {}
func (*Switch) isStmt()     {}
func (*Do) isStmt()         {}
func (*Go) isStmt()         {}
func (*StartTimer) isStmt() {}
func (*StopTimer) isStmt()  {}
func (*Run) isStmt()        {}
func (*Fire) isStmt()       {}

// Walk visits each statement of the program once. p may be nil.
func (p *Program) Walk(visit func(Stmt)) {
	if p == nil {
		return
	}
	for _, procedure := range p.Procedures {
		WalkStmts(visit, procedure.Body)
	}
}

// Walk visits once each statement of the procedure, and of those that it runs, directly or not. p may be nil.
func (p *Procedure) Walk(visit func(Stmt)) {
	seen := map[*Procedure]bool{nil: true}
	var enter func(*Procedure)
	enter = func(procedure *Procedure) {
		if seen[procedure] {
			return
		}
		seen[procedure] = true
		WalkStmts(func(s Stmt) {
			visit(s)
			if run, ok := s.(*Run); ok {
				enter(run.Procedure)
			}
		}, procedure.Body)
	}
	enter(p)
}

// CanFault reports whether the statements, or a procedure that they run, have a check.
func CanFault(body []Stmt) (found bool) {
	(&Procedure{Body: body}).Walk(func(s Stmt) {
		switch s := s.(type) {
		case *Do:
			found = found || len(s.Checks) > 0
		case *StartTimer:
			found = found || len(s.Checks) > 0
		}
	})
	return found
}

// Due returns whether a timer is marked as due.
func Due(t *Timer) *Expr {
	return &Expr{Op: OpDue, Kind: KindBool, Range: interval.Bool, Index: t.Index}
}

// Active returns whether a state is the machine's, or lies around it.
func Active(s *State) *Expr {
	return &Expr{Op: OpActive, Kind: KindBool, Range: interval.Bool, Index: s.Index}
}
