// Package naive interprets a model's syntax tree the way the language
// reference reads, as an independent judge of the checker and every target.
//
// The targets share one lowering, so agreeing with each other cannot expose its
// faults. This package shares only the parser with them, and the sine and its
// like. Every integer is a big.Int, records and arrays are whole values,
// functions run statement by statement, names are looked up when they are
// used, a chart keeps the list of its active states with a timer for each, and
// events walk the hierarchy coupling by coupling. A stream is one queue whose
// items and places have time stamps, and a model that has one runs every tick.
//
// The model must be valid; Run may panic on one that is not.
package naive

import (
	"fmt"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
)

// MicrostepLimit is the number of microsteps of one tick past which Run gives up.
const MicrostepLimit = 5000

// Result is what a scenario gave.
type Result struct {
	// CSV is what "sim --format csv" prints: the microsteps before any fault or clash.
	CSV   string
	Fault *Fault
	// Microsteps is the most that any tick began. It exceeds MicrostepLimit if Run gave up.
	Microsteps int
	// PerTick is the most events in one tick, for each scalar of each output of the top component.
	PerTick map[string]int
	// Clash means that two events met on one port in one microstep, which ends the run.
	Clash bool
	// Late means that an input came after the microstep of its instance's Gathering.
	Late bool
	Usage
}

// Usage is what the instances of a run did with their rules.
type Usage struct {
	// Fired has the rules that matched, and Unblocked those of them that then ran.
	Fired, Unblocked map[diag.Span]bool
	// AbsentReads has the inputs that a rule read while they had no event. A guard's reads count
	// once its rule has matched in that instance, since they do no harm in a guard that is never true.
	AbsentReads map[Read]bool
	// Met has the situations that came up.
	Met map[Situation]bool
	// Taken counts the items that rules and the reader of the top have taken from streams.
	Taken int
}

// Situation is a moment in which a construct of statecharts or streams makes a difference. A test of them should meet each.
type Situation string

// The situations.
const (
	ExpiredTogether      Situation = "two timers of one machine expire together"
	InputMetOuterTimeout Situation = "input meets the timeout of a state that has states"
	Continued            Situation = "a rule fires after one with continue"
	ShallowResumed       Situation = "shallow history ends elsewhere than initial"
	ShallowForgot        Situation = "shallow history ends elsewhere than deep"
	DeepResumed          Situation = "deep history ends elsewhere than shallow"
	Gathered             Situation = "gather joins the inputs of two microsteps"

	Retried         Situation = "an internal rule is blocked"
	RetriedOuter    Situation = "an internal rule is blocked in a state that has states"
	RetriedEarly    Situation = "an internal rule is blocked in a state that was not due"
	RetriedLong     Situation = "an internal rule is blocked 20 ticks after its timer started"
	RetryMetInput   Situation = "a blocked internal rule meets input"
	PassedOver      Situation = "a rule that names only streams is blocked"
	FiredAfterBlock Situation = "a rule fires after a blocked one"
	Skipped         Situation = "a rule is skipped for an earlier one that names its stream"
	AddedSeveral    Situation = "a stream gets several items in a tick"
	Replaced        Situation = "two emits of a rule hit one stream"
	OfferHidden     Situation = "internal-only hides an offer"
	OfferGathered   Situation = "an offer waits for other inputs"
)

// Read is an input that a rule reads.
type Read struct {
	Rule  *ast.Rule
	Input string // without the index, if it is one of an array of ports
}

// Fault is the instant at which a run went wrong.
type Fault struct {
	Tick      int64
	Microstep int
	// Causes has the faults of all instances and couplings, since the language
	// does not say which of them a target reports.
	Causes []Cause
}

// Cause is one thing that went wrong.
type Cause struct {
	Kind string
	Site diag.Span
}

func (c Cause) String() string {
	return fmt.Sprintf("%s at %q in line %d", c.Kind, c.Site.Text(), c.Site.Line())
}

// The kinds of Cause, each with the expression that is its site.
const (
	Range      = "range"      // the whole of the stored value, or the map
	Index      = "index"      // the index
	Division   = "division"   // the divisor
	Timeout    = "timeout"    // the after
	Invariant  = "invariant"  // the invariant
	Delay      = "delay"      // the delay
	Microsteps = "microsteps" // the max_microsteps
	Stream     = "stream"     // no expression, but the port's name in the emit
)

// Run plays the named scenario of the main file.
func Run(tree *ast.Model, scenario string, gatherings ...Gathering) Result {
	played := findScenario(tree.Main, scenario)
	w := newSimulation(tree.Main, played, gatherings)
	w.run(w.top.scope.number(played.Until))
	w.result.CSV = w.trace.String()
	return w.result
}

func causeAt(kind string, at *ast.Expr) Cause { return Cause{kind, at.Span} }

// faults collects the causes of one microstep.
type faults []Cause

// try runs work, which reports a fault by panicking with its Cause. That keeps
// error handling out of the code that must be compared with the reference.
func (f *faults) try(work func()) (ok bool) {
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case Cause:
			*f = append(*f, failure)
		default:
			panic(failure)
		}
	}()
	work()
	return true
}
