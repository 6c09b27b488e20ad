package codesign

import (
	"context"
	"fmt"
	"math/bits"

	"syndevs/internal/base/diag"
	"syndevs/internal/hw/bridge"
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
		ample.delays = delays{}
		for site, d := range least.delays {
			ample.delays[site] = delay{ticks: d.ticks + (d.ticks+1)/2}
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
	named := map[*ir.Site]bool{}
	for _, queue := range a.missed() {
		named[queue.Route.Full] = true
		late := duration(a.Whole, -a.Deadlines[queue.Index].Slack)
		all = append(all, a.miss(queue, fmt.Sprintf("the deadline flag is set: %s was late by %s", queue.Name, late)))
	}
	for _, queue := range a.least.outcome.Queues {
		site := queue.Route.Full
		if _, isChanged := a.least.delays[site]; isChanged && a.least.works() && !named[site] {
			named[site] = true
			all = append(all, a.miss(queue, fmt.Sprintf("once that is mended, %s is late too", queue.Name)))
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
	peak := max(a.least.outcome.peak, a.ample.outcome.peak)
	if peak <= a.Depth {
		return diag.New(diag.QueueOverflow, lost[0].Span, "%s", what).Help("mend the missed deadlines, which mends this too")
	}
	problem := diag.New(diag.QueueOverflow, lost[0].Span, "%s; this run needs a depth of %d", what, peak)
	if a.Overloaded {
		return a.hopeless(problem, "depth")
	}
	return problem.Help(`give the coupling "depth: %d"; if the need grows with the run, the CPU is too slow for these events`, 1<<bits.Len(uint(peak+peak/8)))
}

// miss adds the remedy to what has happened to a deadline.
func (a advice) miss(queue *bridge.Queue, what string) *diag.Diagnostic {
	what = a.scenario.Name + ": " + what
	site := queue.Route.Full
	was, least, ample := written(a.Whole, site), a.least.delays[site], a.ample.delays[site]
	if !a.least.works() {
		return a.hopeless(diag.New(diag.MissedDeadline, queue.Span, "%s", what), "delay")
	}
	if least.ticks == 0 {
		return diag.New(diag.MissedDeadline, queue.Span, "%s", what).Help("mend the overflow, which mends this too")
	}
	needs := fmt.Sprintf("a delay of %d ticks, not %d", least.ticks, was.ticks)
	if least.depth > was.depth {
		needs += fmt.Sprintf(", with a depth of %d", least.depth)
	}
	problem := diag.New(diag.MissedDeadline, queue.Span, "%s; this run needs %s", what, needs)
	if a.Overloaded {
		return a.hopeless(problem, "delay")
	}
	fix := fmt.Sprintf(`"delay: %d"`, ample.ticks)
	if ample.depth > was.depth {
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
