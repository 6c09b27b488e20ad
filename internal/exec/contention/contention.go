// Package contention finds where a model and the other side drive a tri-state pad against each other.
//
// The design itself reads its own level then, as if the other side drove through a resistor. On a board that is a short
// circuit, with a level that nobody can tell. So a Monitor follows both sides, and ends the run at the first such tick.
package contention

import (
	"cmp"
	"context"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
)

// wire is a tri-state pad, with what each side does on it.
type wire struct {
	*ir.Port
	other     ir.PadDrive
	level     uint64 // of the model
	isEnabled bool
}

// Monitor watches one run.
type Monitor struct {
	scenario *ir.Scenario
	coming   []ir.PadDrive
	byInput  map[int]*wire
	byDriver []*wire // by output
	touched  []*wire // in this tick
	// Found is the tick of the contention, or else -1.
	Found int64
}

// NewMonitor returns nil if the other side of a scenario drives no tri-state pad.
func NewMonitor(s *ir.Scenario) *Monitor {
	if len(s.OtherSide) == 0 {
		return nil
	}
	top := s.Design.Top
	m := &Monitor{scenario: s, coming: s.OtherSide, byInput: map[int]*wire{}, byDriver: make([]*wire, len(top.Outputs)), Found: -1}
	for input, port := range top.Inputs {
		if pad := port.Pad(); port.IsTriState() {
			w := &wire{Port: port, other: ir.PadDrive{LetsGo: true}, level: top.Outputs[pad.Drive].Init.Word()}
			m.byInput[input], m.byDriver[pad.Drive], m.byDriver[pad.Enable] = w, w, w
		}
	}
	return m
}

// Output takes an event of the trace.
func (m *Monitor) Output(event ir.Event) {
	w := m.byDriver[event.Port]
	switch {
	case w == nil:
		return
	case event.Port == w.Pad().Enable:
		w.isEnabled = event.Value != 0
	default:
		w.level = event.Value
	}
	m.touched = append(m.touched, w)
}

// AfterTick compares the two sides as a tick ends, so one may take the wire in the tick in which the other lets go.
func (m *Monitor) AfterTick(tick int64) error {
	for ; len(m.coming) > 0 && m.coming[0].Tick <= tick; m.coming = m.coming[1:] {
		w := m.byInput[m.coming[0].Port]
		w.other, m.touched = m.coming[0], append(m.touched, w)
	}
	for _, w := range m.touched {
		if w.isEnabled && !w.other.LetsGo && w.level != w.other.Value {
			m.Found = tick
			return diag.New(diag.Contention, w.other.Span, "tick %d, pad %s: the model drives %s, and the other side has driven %s since tick %d",
				tick, w.Name, w.Type.Append(nil, w.level), w.Type.Append(nil, w.other.Value), w.other.Tick).
				Note(w.Span, "the pad is declared here").
				Help("let the other side go first, by the value %s; or keep %s false while that drives", ir.LetGo, m.scenario.Design.Top.Outputs[w.Pad().Enable].Name)
		}
	}
	m.touched = m.touched[:0]
	return nil
}

// Avoid returns inputs in which the other side of each tri-state pad is at its first level while the model drives.
// The model cannot read it then, so the run through the tick until stays the same.
func Avoid(d *ir.Design, inputs []ir.Event, until int64) []ir.Event {
	if !slices.ContainsFunc(d.Top.Inputs, (*ir.Port).IsTriState) {
		return inputs
	}
	// A fault ends the outputs, and the run with them.
	outputs, _ := engine.Record(context.Background(), &ir.Scenario{Design: d, Inputs: inputs, Until: until})
	for input, port := range d.Top.Inputs {
		if port.IsTriState() {
			others := slices.DeleteFunc(slices.Clone(inputs), func(e ir.Event) bool { return e.Port == input })
			inputs = slices.Concat(others, yielding(port, input, on(inputs, input), on(outputs, port.Pad().Enable)))
		}
	}
	slices.SortStableFunc(inputs, func(a, b ir.Event) int { return cmp.Or(cmp.Compare(a.Tick, b.Tick), a.Port-b.Port) })
	return inputs
}

func on(events []ir.Event, port int) []ir.Event {
	return slices.DeleteFunc(slices.Clone(events), func(e ir.Event) bool { return e.Port != port })
}

// yielding returns the changes of an other side that gives the wanted levels, but only while the model does not drive.
func yielding(pad *ir.Port, input int, wanted, enables []ir.Event) (changes []ir.Event) {
	var ticks []int64
	for _, event := range slices.Concat(wanted, enables) {
		ticks = append(ticks, event.Tick)
	}
	slices.Sort(ticks)
	rest := pad.Init.Word()
	want, shown, isEnabled := rest, rest, false
	for _, tick := range ticks {
		for ; len(wanted) > 0 && wanted[0].Tick == tick; wanted = wanted[1:] {
			want = wanted[0].Value
		}
		for ; len(enables) > 0 && enables[0].Tick == tick; enables = enables[1:] {
			isEnabled = enables[0].Value != 0
		}
		level := want
		if isEnabled {
			level = rest
		}
		if level != shown {
			shown, changes = level, append(changes, ir.Event{Tick: tick, Port: input, Value: level})
		}
	}
	return changes
}
