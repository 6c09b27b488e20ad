package codesign

import (
	"context"
	"fmt"
	"math/bits"

	"syndevs/internal/bridge"
	"syndevs/internal/diag"
	"syndevs/internal/ir"
)

// advice explains the flags of a run, and says what would have cleared them.
type advice struct {
	*outcome
	scenario *ir.Scenario
	// least just clears the flags. ample leaves a margin, since another stimulus may be worse.
	least, ample remedy
}

// explain returns a problem for each flag of a run.
func (p *Program) explain(ctx context.Context, s *ir.Scenario, dir string, o *outcome) ([]*diag.Diagnostic, error) {
	least, err := p.improve(ctx, s, dir, remedy{outcome: o})
	ample := least
	if err == nil && least.works() && len(least.delays) > 0 && !o.Overloaded {
		ample.delays = map[*ir.Route]delay{}
		for route, d := range least.delays {
			ample.delays[route] = delay{ticks: d.ticks + (d.ticks+1)/2}
		}
		if ample, err = p.try(ctx, s, dir, ample); err == nil && !ample.works() {
			ample = least
		}
	}
	if err != nil {
		return nil, err
	}
	return advice{o, s, least, ample}.problems(), nil
}

func (a advice) problems() []*diag.Diagnostic {
	var all []*diag.Diagnostic
	if a.Overflow && a.lostOnTheWayUp() != nil {
		all = append(all, a.overflow())
	}
	for _, queue := range a.missed() {
		all = append(all, a.miss(queue, "the deadline flag is set: %s was late by "+duration(a.Whole, -a.Deadlines[queue.Index].Slack)))
	}
	for _, queue := range a.Queues {
		wouldMiss := a.least.outcome.Deadlines[queue.Index].WorstResponse > queue.Delay*a.Whole.CyclesPerTick
		if a.least.works() && wouldMiss && a.Deadlines[queue.Index].Slack >= 0 {
			all = append(all, a.miss(queue, "once that is mended, %s is late too"))
		}
	}
	if a.Bitten {
		all = append(all, a.bite())
	}
	if a.Stale {
		all = append(all, diag.New(diag.MissedDeadline, a.scenario.Span, "%s: the stale flag is set: the firmware stayed away too long to tell the time", a.scenario.Name).
			Help("serve the interrupt sooner"))
	}
	return all
}

func (a advice) overflow() *diag.Diagnostic {
	lost := a.lostOnTheWayUp()
	what := fmt.Sprintf("%s: the overflow flag is set: %s lost events in a queue of %d", a.scenario.Name, names(lost), a.Depth)
	if !a.least.works() {
		return a.hopeless(diag.New(diag.QueueOverflow, lost[0].Span, "%s", what), "depth")
	}
	problem := diag.New(diag.QueueOverflow, lost[0].Span, "%s; this run needs a depth of %d", what, a.least.outcome.peak)
	if a.Overloaded {
		return a.hopeless(problem, "depth")
	}
	peak := max(a.least.outcome.peak, a.ample.outcome.peak)
	return problem.Help(`give the coupling "depth: %d"; if the need grows with the run, the CPU is too slow for these events`, 1<<bits.Len(uint(peak+peak/8)))
}

// miss describes a missed deadline. format has a verb for the coupling's name.
func (a advice) miss(queue *bridge.Queue, format string) *diag.Diagnostic {
	route, what := queue.Route, a.scenario.Name+": "+fmt.Sprintf(format, queue.Name)
	least, ample := a.least.delayOf(route), a.ample.delayOf(route)
	if !a.least.works() {
		return a.hopeless(diag.New(diag.MissedDeadline, queue.Span, "%s", what), "delay")
	}
	needs := fmt.Sprintf("a delay of %d ticks, not %d", least.ticks, route.Delay)
	if least.depth > route.Depth {
		needs += fmt.Sprintf(", with a depth of %d", least.depth)
	}
	problem := diag.New(diag.MissedDeadline, queue.Span, "%s; this run needs %s", what, needs)
	if a.Overloaded {
		return a.hopeless(problem, "delay")
	}
	fix := fmt.Sprintf(`"delay: %d"`, ample.ticks)
	if ample.depth > route.Depth {
		fix += fmt.Sprintf(` and "depth: %d"`, ample.depth)
	}
	if ample.ticks > least.ticks {
		fix += ", which leaves a margin"
	}
	return problem.Help("give the coupling %s; if the need grows with the run, only a faster clock or CPU helps", fix)
}

// hopeless adds the help for a problem that no value of the coupling's key mends.
func (a advice) hopeless(problem *diag.Diagnostic, key string) *diag.Diagnostic {
	why := "the need grew with each " + key + " that was tried"
	if a.Overloaded {
		why = "the CPU is overloaded, so no " + key + " is enough if the work goes on like this"
	}
	return problem.Help("%s; take a faster CPU or clock, or leave more of the work to the hardware", why)
}
