package verify

import (
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/stream"
)

func describeDeadlock(flat *ir.Flat, v *question.Violation) *diag.Diagnostic {
	d := v.Deadlock
	streams := list(d.Stuck, func(q *stream.Queue) []byte { return []byte(q.Name(flat)) })
	subject := "the item that waits in " + streams + " is"
	if len(d.Stuck) > 1 {
		subject = "the items that wait in " + streams + " are"
	}
	failure := diag.New(diag.Violated, d.Stuck[0].Origin.Ports[0].Span, "deadlock at tick %d: whatever the inputs do from here on, %s never taken", v.Tick, subject)
	for _, wait := range d.Waits[:min(len(d.Waits), shownValues)] {
		failure.Note(wait.State.Span, "%s is in %s: %s", flat.Path(flat.Leaves[wait.Leaf].Node), wait.State.Name, describeWait(flat.Component(wait.Leaf), wait))
	}
	return failure.Help(`give a stream that stays full more "depth", let a loop start with an item, or add a rule that takes this one; ` +
		"if the design is meant to stop here, give --allow-deadlock")
}

func describeWait(c *ir.Component, wait stream.Wait) string {
	var parts []string
	add := func(text string, ports []*ir.Port, some []int) {
		if len(some) > 0 {
			parts = append(parts, text+" "+list(some, func(port int) []byte { return []byte(ports[port].EventName()) }))
		}
	}
	add("it never takes the item on", c.Inputs, wait.Refused)
	add("nothing more comes on", c.Inputs, wait.Starved)
	add("no place ever frees up in", c.Outputs, wait.Blocked)
	add("it sends nothing more on", c.Outputs, wait.Silent)
	return strings.Join(parts, "; ")
}
