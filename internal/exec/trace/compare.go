package trace

import (
	"cmp"
	"fmt"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// Difference is the first place at which two traces part. Want or Got is nil where that trace has no event.
type Difference struct {
	Tick      int64
	Port      int
	Want, Got *ir.Event
}

func byTickAndPort(a, b ir.Event) int { return cmp.Or(cmp.Compare(a.Tick, b.Tick), a.Port-b.Port) }

// Compare returns the first difference, or nil. It looks at microsteps only if told to.
func Compare(want, got []ir.Event, microsteps bool) *Difference {
	want, got = slices.Clone(want), slices.Clone(got)
	slices.SortStableFunc(want, byTickAndPort)
	slices.SortStableFunc(got, byTickAndPort)
	for i := range max(len(want), len(got)) {
		switch {
		case i == len(got) || i < len(want) && byTickAndPort(want[i], got[i]) < 0:
			return &Difference{want[i].Tick, want[i].Port, &want[i], nil}
		case i == len(want) || byTickAndPort(want[i], got[i]) > 0:
			return &Difference{got[i].Tick, got[i].Port, nil, &got[i]}
		case want[i].Value != got[i].Value || microsteps && want[i].Microstep != got[i].Microstep:
			return &Difference{want[i].Tick, want[i].Port, &want[i], &got[i]}
		}
	}
	return nil
}

// Sides describes the two events, such as "7" and "no event".
func (d *Difference) Sides(design *ir.Design) (want, got string) {
	t := design.Top.Outputs[d.Port].Type
	describe := func(event *ir.Event) string {
		if event == nil {
			return "no event"
		}
		text := "an event"
		if t.HasValue() {
			text = string(t.Append(nil, event.Value))
		}
		if d.Want != nil && d.Got != nil && d.Want.Value == d.Got.Value {
			text += fmt.Sprintf(" in microstep %d", event.Microstep)
		}
		return text
	}
	return describe(d.Want), describe(d.Got)
}

// Expected returns the events that a scenario expects through the tick until.
func Expected(s *ir.Scenario, until int64) []ir.Event {
	var events []ir.Event
	for _, expectation := range s.Expect {
		if expectation.Tick <= until {
			events = append(events, expectation.Event)
		}
	}
	return events
}

// Checker holds a run against the expect of its scenario, in memory that does not grow with the run.
type Checker struct {
	scenario *ir.Scenario
	got      []ir.Event
}

// NewChecker returns a Checker for s.
func NewChecker(s *ir.Scenario) *Checker { return &Checker{scenario: s} }

// Event records one output.
func (c *Checker) Event(event ir.Event) {
	// One event too many proves a difference; the rest of its tick says on which port.
	enough := len(c.got) > len(c.scenario.Expect) && c.got[len(c.got)-1].Tick < event.Tick
	if c.scenario.HasExpect && event.Tick <= c.scenario.ExpectUntil && !enough {
		c.got = append(c.got, event)
	}
}

// Verdict returns the first difference through the tick until, or nil.
func (c *Checker) Verdict(until int64) *diag.Diagnostic {
	s := c.scenario
	got := slices.DeleteFunc(slices.Clone(c.got), func(e ir.Event) bool { return e.Tick > until })
	difference := Compare(Expected(s, until), got, false)
	if difference == nil {
		return nil
	}
	at := s.Span
	for _, expectation := range s.Expect {
		if difference.Want != nil && expectation.Event == *difference.Want {
			at = expectation.Span
			break
		}
	}
	want, found := difference.Sides(s.Design)
	return diag.New(diag.Mismatch, at, "scenario %s, tick %d, port %s: expected %s, got %s",
		s.Name, difference.Tick, s.Design.Top.Outputs[difference.Port].Name, want, found).
		Help(`correct the model or the scenario; "expect" lists all outputs through "until"`)
}
