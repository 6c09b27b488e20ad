// Package question says what is asked about all runs of a design, and judges single runs by it.
//
// A Question asks for safety (no fault, and none of some properties) for freedom from deadlock, or for the equivalence
// of two designs. Relevance slices a design down to what can change the answer, by a backward walk from the checks and
// properties. A Player runs the slices in the simulator, side by side, and compares them tick by tick.
//
// Packages explore and symbolic look for answers. A counterexample of theirs counts only once Replay has seen it
// happen.
package question

import (
	"errors"
	"slices"
	"sync"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/verify/stream"
)

// Question is what must not happen, whatever the inputs and their timing.
type Question struct {
	// Designs has one design that must not fault, or two that must not differ.
	Designs []*ir.Design
	// Never must not hold in a single design, at the start or at the end of a microstep. None has an
	// ir.ProbedLevel, since Safety makes those variables.
	Never []*ir.Property
	// Seeded takes the draws of random() from the generators. Otherwise each can be any value in its range.
	Seeded bool
	// OnlyRunaway, if not 0, asks only whether a tick takes more microsteps than this.
	OnlyRunaway int
	// OnlyDeadlock asks whether an item of a stream can come to a state from which it is never taken. A fault among
	// the instances that decide this is a violation too, but one elsewhere is not seen.
	OnlyDeadlock bool
	// Inputs and Outputs have, for each design, its number for each port of the first. Readies has its drivable port
	// for each of the first one's ir.Readies.
	Inputs, Outputs, Readies [][]int

	finding   [2]sync.Once
	relevance [2]*Relevance
}

// Verdict is one of the three answers.
type Verdict string

// The verdicts.
const (
	Proved   Verdict = "proved"
	Violated Verdict = "violated"
	Unknown  Verdict = "unknown"
)

// Answer is what an engine found.
type Answer struct {
	Verdict Verdict
	// Account says how the verdict was reached, or how far the engine got.
	Account string
	// Inputs, on what is drivable in the first design, lead to a violation by the tick Until.
	Inputs []ir.Event
	Until  int64
	// Stuck, if set, has an item after that tick which is proved never to be taken.
	Stuck *stream.Queue
	// Doubt, if set, means that a deadlock is only suspected. It is the Account if none can be shown.
	Doubt string
}

// Safety asks whether a design can fault, or one of the properties hold.
func Safety(d *ir.Design, never ...*ir.Property) *Question {
	d, never = keepLevels(d, never)
	inputs, _ := pair(d.Top.Inputs, d.Top.Inputs, "input")
	outputs, _ := pair(d.Top.Outputs, d.Top.Outputs, "output")
	return &Question{Designs: []*ir.Design{d}, Never: never, Inputs: [][]int{inputs}, Outputs: [][]int{outputs}, Readies: [][]int{pairReadies(d, d, outputs)}}
}

// Deadlock asks whether the streams of a design can deadlock. It is nil if no instance receives one.
func Deadlock(d *ir.Design) *Question {
	if !slices.ContainsFunc(stream.All(d.Flat), (*stream.Queue).MayJam) {
		return nil
	}
	q := Safety(d)
	q.OnlyDeadlock = true
	return q
}

// Equivalence asks whether two designs can differ in the events of a tick, in the input items that they take in it,
// or in whether it faults.
// The error says why they cannot be compared.
func Equivalence(a, b *ir.Design) (*Question, error) {
	if a.Tick.Cmp(b.Tick) != 0 {
		return nil, diag.New(diag.Incomparable, b.Top.Span, "the two models have different ticks").Help("give both the same tick")
	}
	q := Safety(a)
	q.Seeded = true
	inputs, inputErr := pair(a.Top.Inputs, b.Top.Inputs, "input")
	outputs, outputErr := pair(a.Top.Outputs, b.Top.Outputs, "output")
	q.Designs, q.Inputs, q.Outputs = append(q.Designs, b), append(q.Inputs, inputs), append(q.Outputs, outputs)
	q.Readies = append(q.Readies, pairReadies(a, b, outputs))
	return q, errors.Join(inputErr, outputErr)
}

// IsUnbounded reports whether one of the designs has no bound on its microsteps.
func (q *Question) IsUnbounded() bool {
	return slices.ContainsFunc(q.Designs, func(d *ir.Design) bool { return d.Bound.Microsteps == 0 })
}

// pair returns the place in others of each of the ports. Records may order their fields differently.
func pair(ports, others []*ir.Port, role string) ([]int, error) {
	var errs []error
	reported := map[string]bool{} // one error is enough for all scalars of a declaration
	report := func(port *ir.Port, err error) {
		if !reported[port.DeclaredName()] {
			reported[port.DeclaredName()], errs = true, append(errs, err)
		}
	}
	lonely := func(port *ir.Port) {
		report(port, diag.New(diag.Incomparable, port.Span, "only one of the two models has the %s %s", role, port.Name).
			Help("give both the same ports; a coupled component around one can rename them"))
	}
	unpaired := map[string]int{}
	for i, other := range others {
		unpaired[other.Name] = i
	}
	places := make([]int, len(ports))
	for i, port := range ports {
		place, found := unpaired[port.Name]
		delete(unpaired, port.Name)
		places[i] = place
		if !found {
			lonely(port)
		} else if other := others[place]; !alike(port, other, role == "input") {
			report(port, diag.New(diag.Incomparable, other.Span, "the %s %s is not declared as in the first model", role, port.Name).
				Note(port.Span, "it is declared here").Help("give both the same type, pin, init and stream"))
		}
	}
	for _, other := range others {
		if _, left := unpaired[other.Name]; left {
			lonely(other)
		}
	}
	return places, errors.Join(errs...)
}

// alike lets the ranges of outputs differ, since only their values are compared.
func alike(a, b *ir.Port, isInput bool) bool {
	return a.EventName() == b.EventName() && a.Type.Kind == b.Type.Kind && a.Offers == b.Offers && a.Pin == b.Pin && (!a.Pin || a.Init.Eq(b.Init)) &&
		(a.Type.Enum == nil || slices.Equal(a.Type.Enum.Members, b.Type.Enum.Members)) &&
		(!isInput || !a.Type.HasValue() || a.Type.Range.Eq(b.Type.Range))
}
