package codesign

import (
	"errors"
	"fmt"

	"syndevs/internal/base/diag"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/ports"
)

// backlog follows on the bus what a watchdog follows in the bridge: how long the firmware takes to finish a tick.
type backlog struct {
	head, wake int64 // the ticks that the oldest record and WAKE stand for
	// worst is the most cycles from the start of a tick until it counted as finished, and slowest is that tick.
	worst, slowest int64
}

func (b *backlog) finish(tick, cycles int64) {
	if cycles > b.worst {
		b.worst, b.slowest = cycles, tick
	}
}

// followWrite notes the tick that a write has finished, if any.
func (l *link) followWrite(offset int, word uint32, answered int64) {
	m, b := l.registers, &l.backlog
	switch {
	case offset == m.Register("COMMAND").Offset && word&bridge.Mask(bridge.Commands, "POP") != 0:
		b.finish(b.head, -l.slack(b.head, answered))
	case offset == m.Register("WAKE").Offset:
		b.finish(b.wake, -l.slack(b.wake, answered))
		b.wake = l.extend(word, answered) - 1
	}
}

// watchdogSlack returns the cycles by which the firmware could have finished its slowest tick later still.
func (o *outcome) watchdogSlack() int64 {
	return o.Watchdog.Ticks*o.Whole.CyclesPerTick - o.backlog.worst
}

// noteBite sets Bitten. A bite after the cycle last, for work that lies past the run's end, does not count.
func (o *outcome) noteBite(samples []vectors.Sample, last int64) {
	if o.Watchdog != nil && o.has("WATCHDOG") {
		o.Bitten = o.watchdogSlack() < 0 || len(vectors.Changes(samples, ports.Watchdog, last)) > 1
	}
}

// watchdogContradiction holds the bite against the bus cycles that were seen.
func (o *outcome) watchdogContradiction() error {
	switch {
	case o.Watchdog == nil || o.has("FAULT") || o.fault != nil || o.Stale:
	case o.Bitten && o.watchdogSlack() >= 0:
		return errors.New("the watchdog has bitten, though the firmware finished each tick in time")
	case !o.Bitten && o.watchdogSlack() < 0:
		return errors.New("the watchdog has not bitten, though the firmware fell too far behind")
	}
	return nil
}

func (o *outcome) watchdogNote() string {
	return fmt.Sprintf("the watchdog: smallest slack %s; the slowest tick took %s to finish", duration(o.Whole, o.watchdogSlack()), duration(o.Whole, o.backlog.worst))
}

func (a advice) bite() *diag.Diagnostic {
	what := fmt.Sprintf("%s: the watchdog has bitten", a.scenario.Name)
	if a.watchdogSlack() >= 0 {
		return diag.New(diag.MissedDeadline, a.scenario.Span, "%s before the firmware could stop at a fault", what).Help("give --watchdog more time")
	}
	cycles := a.Whole.CyclesPerTick
	needed := (a.backlog.worst + cycles - 1) / cycles
	problem := diag.New(diag.MissedDeadline, a.scenario.Span, "%s: the firmware took %s to finish tick %d, and --watchdog allows %d",
		what, a.TicksText(needed), a.backlog.slowest, a.Watchdog.Ticks)
	if a.Overloaded {
		return a.hopeless(problem, "time")
	}
	return problem.Help("try --watchdog %d, which leaves a margin; if the need grows with the run, only a faster clock or CPU helps", needed+(needed+1)/2)
}
