package verify

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/smt"
)

// How many of the last inputs a report shows, and of the events or elements in one place.
const (
	shownInputs = 40
	shownValues = 8
)

// Report prints a result. Unless that is Proved, it returns what went wrong and where.
func Report(out io.Writer, q *question.Question, r Result) error {
	var text strings.Builder
	var failure error
	switch r.Verdict {
	case question.Proved:
		text.WriteString("proved: for all inputs and timings, " + claim(q, r) + "\n")
	case question.Violated:
		fmt.Fprintf(&text, "violated at tick %d, %s\n", r.Until, describeInputs(q, r.Inputs))
		failure = describe(q, r.Violation)
	case question.Unknown:
		text.WriteString("unknown\n")
		help := "raise --timeout or --memory, narrow the inputs' types, or verify the components one by one with --top"
		if r.LacksZ3 {
			help = "install z3, which takes on wide inputs and counters; " + smt.Z3.HowToInstall()
		}
		if r.OnlyDeadlockIsOpen {
			help += "; with --allow-deadlock the rest is proved"
		}
		failure = diag.New(diag.NoVerdict, diag.Span{}, "no proof and no violation within the limits").Help("%s", help)
	}
	_, err := io.WriteString(out, text.String()+r.Account+"\n")
	return errors.Join(failure, err)
}

func claim(q *question.Question, r Result) string {
	if len(q.Designs) > 1 {
		return fmt.Sprintf("%s and %s give the same outputs at the same ticks", name(q, 0), name(q, 1))
	}
	text := q.Designs[0].Top.Name + " has no fault"
	if r.HasNoDeadlock {
		text += " and no deadlock"
	}
	for _, property := range q.Never {
		text += "\nand never " + diag.Printable(property.Span.Text())
	}
	return text
}

// name tells two designs apart.
func name(q *question.Question, design int) string {
	d, other := q.Designs[design], q.Designs[1-design]
	if d.Top.Name != other.Top.Name {
		return d.Top.Name
	}
	return diag.Printable(d.Source.Path)
}

func describeInputs(q *question.Question, scalars []ir.Event) string {
	if len(scalars) == 0 {
		return "with no input"
	}
	ports, draws := q.Designs[0].Drivable(), 0
	inputs := ir.WholeEvents(ports, scalars)
	for _, input := range inputs {
		if q.IsDraw(input[0].Port) {
			draws++
		}
	}
	text := "with " + diag.Count(len(inputs)-draws, "input")
	if draws > 0 {
		text += " and " + diag.Count(draws, "value") + " drawn"
	}
	text += ":"
	if hidden := len(inputs) - shownInputs; hidden > 0 {
		text, inputs = text+"\n  ...", inputs[hidden:]
	}
	width := len(fmt.Sprint(scalars[len(scalars)-1].Tick))
	for _, input := range inputs {
		text += fmt.Sprintf("\n  tick %*d  %s", width, input[0].Tick, ports[input[0].Port].WholeEventText(ir.Words(input)))
	}
	return text
}

func describe(q *question.Question, v *question.Violation) *diag.Diagnostic {
	switch {
	case v.Property != nil:
		return describeProperty(v)
	case v.Deadlock != nil:
		return describeDeadlock(q.Designs[0].Flat, v)
	case v.Taken != nil:
		return diag.New(diag.Violated, v.Taken.Span, "the input %s differs at tick %d: %s takes its item, and %s does not",
			v.Taken.EventName(), v.Tick, name(q, v.Design), name(q, 1-v.Design)).
			Help("give both the same depths and the same number of stages, since a sender sees when its item is taken")
	case v.Err == nil:
		a, b := q.Designs[0].Top.Outputs[v.Port], q.Designs[1].Top.Outputs[q.Outputs[1][v.Port]]
		return diag.New(diag.Violated, a.Span, "the output %s differs at tick %d: %s gives %s", a.Name, v.Tick, name(q, 0), describeEvents(a, v.Events[0])).
			Note(b.Span, "%s gives %s", name(q, 1), describeEvents(b, v.Events[1])).
			Help("replay the inputs on both with sim, and see where they part")
	}
	fault, ok := errors.AsType[*ir.Fault](v.Err)
	if !ok {
		return diag.Of(v.Err)[0].Help("give the loop a timeout of at least one tick; if it does end, promise max_microsteps")
	}
	failure := fault.Diagnostic()
	if len(q.Designs) > 1 {
		failure.Note(q.Designs[1-v.Design].Top.Span, "%s goes on", name(q, 1-v.Design))
	}
	return failure
}

func describeProperty(v *question.Violation) *diag.Diagnostic {
	when := fmt.Sprintf("at tick %d, after microstep %d", v.Tick, v.Microstep)
	if v.Microstep < 0 {
		when = "from the start"
	}
	if values := describeProbes(v); len(values) > 0 {
		when += ": " + strings.Join(values, ", ")
	}
	return diag.New(diag.Violated, v.Property.Span, "this holds %s", when).
		Help("replay the inputs with sim --format vcd, which shows each state and variable")
}

func describeEvents(port *ir.Port, events []ir.Event) string {
	if len(events) == 0 {
		return "no event"
	} else if !port.Type.HasValue() {
		return diag.Count(len(events), "event")
	}
	return list(events, func(e ir.Event) []byte { return port.Type.Append(nil, e.Value) })
}

func list[T any](all []T, text func(T) []byte) string {
	var parts []string
	for _, item := range all[:min(len(all), shownValues)] {
		parts = append(parts, string(text(item)))
	}
	if len(all) > shownValues {
		parts = append(parts, fmt.Sprint("and ", len(all)-shownValues, " more"))
	}
	return strings.Join(parts, ", ")
}
