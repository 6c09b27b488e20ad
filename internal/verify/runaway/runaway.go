// Package runaway bounds the microsteps of a tick by running a design, where the zero-time graph gives no bound.
//
// It asks the explicit search whether any reachable tick is longer than a limit. If the search ends without one, the
// longest tick that it saw is the bound. If it finds one, the run is replayed to show the user the loop. If it runs
// out of its budget, which counts work and not time, unrolling the loop counters may still give a bound.
package runaway

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/limit"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
	"syndevs/internal/verify/explore"
	"syndevs/internal/verify/question"
)

// cycleBudget decides which bound a design gets, and so its ports. A change must leave accepted designs theirs.
var cycleBudget = explore.Budget{Work: 80_000_000, Bytes: 200 << 20}

// Search returns the most microsteps that a tick can take. If it finds no bound it returns 0, with the description of
// a run that has none if it finds that.
func Search(d *ir.Design) (microsteps int, run string) {
	if d.Classic != nil {
		found, run := longestTick(d, engine.DefaultMicrostepLimit, cycleBudget)
		return provedBound(found), run
	}
	quick := cycleBudget
	quick.OnlyProof = true
	found, run := longestTick(d, limit.CycleMicrosteps, quick)
	if found.Verdict != question.Unknown {
		return provedBound(found), run
	}
	if bound := boundByUnrolling(d); bound != 0 {
		return bound, ""
	}
	if found.Sampled {
		_, run = longestTick(d, limit.CycleMicrosteps, cycleBudget)
	}
	return 0, run
}

func boundByUnrolling(d *ir.Design) int {
	if bound := timing.BoundByUnrolling(d.Top); bound <= limit.CycleMicrosteps {
		return bound
	}
	return 0
}

func provedBound(found explore.Result) int {
	if found.Verdict != question.Proved {
		return 0
	}
	return found.Microsteps
}

// longestTick searches for a tick of more than so many microsteps, and describes the run if it finds one.
func longestTick(d *ir.Design, most int, budget explore.Budget) (found explore.Result, run string) {
	q := question.Safety(d)
	q.OnlyRunaway = most
	if found = explore.Search(context.Background(), q, budget); found.Verdict == question.Violated {
		run = describeRunaway(q, found.Inputs, found.Until)
	}
	return found, run
}

// How much of a run a message shows: the last inputs, the microsteps at each end of the tick, and the parts of each.
const (
	shownInputs     = 12
	shownMicrosteps = 4
	shownParts      = 8
)

func describeRunaway(q *question.Question, inputs []ir.Event, tick int64) string {
	d, player := q.Designs[0], question.NewPlayer(q)
	var text strings.Builder
	ports := d.Drivable()
	events := ir.WholeEvents(ports, inputs)
	if len(events) == 0 {
		text.WriteString("with no input,\n")
	} else if len(events) > shownInputs {
		fmt.Fprintf(&text, "after %d earlier inputs,\n", len(events)-shownInputs)
	}
	for _, event := range events[max(len(events)-shownInputs, 0):] {
		fmt.Fprintf(&text, "with %s at tick %d,\n", ports[event[0].Port].WholeEventText(ir.Words(event)), event[0].Tick)
	}
	fmt.Fprintf(&text, "tick %d has not ended after %d microsteps:\n", tick, q.OnlyRunaway)
	e := player.Engines[0]
	e.Watch = func(step *engine.Microstep) {
		switch {
		case step.Tick != tick:
		case step.Index < shownMicrosteps || step.Index >= q.OnlyRunaway-shownMicrosteps:
			fmt.Fprintf(&text, "  microstep %d: %s\n", step.Index, describeMicrostep(d.Flat, e, step))
		case step.Index == shownMicrosteps:
			text.WriteString("  ...\n")
		}
	}
	_, _ = player.Replay(context.Background(), inputs, tick) // all that is wanted of it is watched
	return text.String()
}

func describeMicrostep(flat *ir.Flat, e *engine.Engine, step *engine.Microstep) string {
	var parts []string
	words := make([]uint64, len(flat.Nets))
	for _, sent := range step.Sent {
		words[sent.Net] = sent.Value
	}
	for _, sent := range step.Sent {
		if net := flat.Nets[sent.Net]; net.At == ir.AtLeaf && flat.Lead(sent.Net) == sent.Net {
			port := flat.Component(int(net.Index)).Outputs[net.Port]
			parts = append(parts, flat.Path(flat.Leaves[net.Index].Node)+" sends "+port.WholeEventText(words[sent.Net:]))
		}
	}
	for _, leaf := range slices.Compact(slices.Sorted(slices.Values(step.Fired))) {
		parts = append(parts, flat.Path(flat.Leaves[leaf].Node)+" is in "+e.State(int(leaf)).Name)
	}
	if len(parts) > shownParts {
		parts = append(parts[:shownParts], "...")
	}
	return strings.Join(parts, "; ")
}
