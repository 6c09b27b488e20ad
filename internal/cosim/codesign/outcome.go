package codesign

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"syndevs/internal/cosim/bench"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir/split"
)

// outcome is how the bridge has fared in one run.
type outcome struct {
	*bridge.Map
	*report
	Figures
	flags   uint32
	sent    [][]sending // by queue
	backlog backlog
	peak    int
	peaks   []int
	late    []bool // by the couplings' numbers
	lost    []bool
}

// measure ends a run through the tick until, and reads the registers that the driver leaves to the application.
func (l *link) measure(r *report, until int64) (*outcome, error) {
	if r.fault != nil && r.fault.Tick > until {
		r.fault = nil
	}
	m := l.registers
	o := &outcome{Map: m, report: r, sent: l.sent, backlog: l.backlog}
	var failure error
	if !r.refused {
		o.flags, failure = l.stop()
	}
	read := func(register *bridge.Register) int {
		answer, err := l.Read(register.Offset, bench.Stalls{})
		failure = cmp.Or(failure, err)
		return int(answer.Word)
	}
	bitSet := func(name string, count int) []bool {
		set := make([]bool, count)
		for i := range set {
			set[i] = read(m.Register(fmt.Sprint(name, "_", i/32)))>>(i%32)&1 != 0
		}
		return set
	}
	o.peak, o.late, o.lost = read(m.Register("PEAK")), bitSet("LATE", len(m.Down)), bitSet("LOST", len(m.Couplings()))
	for _, queue := range m.Queues {
		o.peaks = append(o.peaks, read(queue.Peak))
		o.Deadlines = append(o.Deadlines, o.deadline(queue))
	}
	o.Usage, o.Late, o.Overflow, o.Stale = r.usage, o.has("LATE"), o.has("OVERFLOW"), o.has("STALE")
	o.Arrivals = l.application.arrivals
	o.Overloaded = o.isOverloaded(until)
	return o, failure
}

func (o *outcome) has(flag string) bool { return o.flags&bridge.Mask(o.Status(), flag) != 0 }

func (o *outcome) deadline(queue *bridge.Queue) Deadline {
	d := Deadline{Channel: queue.Channel, Events: len(o.sent[queue.Index])}
	if d.Events > 0 {
		d.Slack = math.MaxInt64
		for _, event := range o.sent[queue.Index] {
			d.Slack = min(d.Slack, event.slack)
		}
		d.WorstResponse = queue.Delay*o.Whole.CyclesPerTick - d.Slack
	}
	return d
}

// isOverloaded tells lasting overload from a burst or one long computation. The CPU must have been
// busy for the last half of the run at least, and have lost ground from one half of that time to the other.
func (o *outcome) isOverloaded(until int64) bool {
	if o.Usage == nil || o.Usage.BusySince > until/2 {
		return false
	}
	middle := (o.Usage.BusySince + until) / 2
	for i, queue := range o.Queues {
		var early, late []int64 // the responses in each half
		for _, event := range o.sent[i] {
			response := queue.Delay*o.Whole.CyclesPerTick - event.slack
			if cause := event.due - queue.Delay; cause > middle {
				late = append(late, response)
			} else if cause >= o.Usage.BusySince {
				early = append(early, response)
			}
		}
		// Single events show no trend. Steady responses vary too, but not by half.
		if len(early) > 1 && len(late) > 1 && 2*slices.Max(late) > 3*slices.Max(early) {
			return true
		}
	}
	return o.lostOnTheWayUp() != nil
}

// lostOnTheWayUp returns the couplings into software that have lost an event.
func (o *outcome) lostOnTheWayUp() []*split.Channel {
	var lost []*split.Channel
	for i, channel := range o.Up {
		if o.lost[len(o.Down)+i] {
			lost = append(lost, channel)
		}
	}
	return lost
}

// missed returns the queues into hardware that are flagged for a late event.
func (o *outcome) missed() []*bridge.Queue {
	var missed []*bridge.Queue
	for i, queue := range o.Queues {
		if o.Deadlines[i].Slack < 0 && (o.late[i] && o.Late || o.lost[i] && o.Overflow) {
			missed = append(missed, queue)
		}
	}
	return missed
}

// contradiction holds the hardware's flags against the bus cycles that were seen.
func (o *outcome) contradiction() error {
	if o.refused {
		return errors.New("the firmware has refused the hardware's design hash")
	}
	// After a fault the hardware's time stands still, so a late event may never be overdue.
	mustFlag := !o.has("FAULT") && !o.Stale && o.fault == nil
	for i, queue := range o.Queues {
		wasLate := o.Deadlines[i].Slack < 0
		switch isFlagged := o.late[i] || o.lost[i]; {
		case isFlagged && !wasLate:
			return fmt.Errorf("%s is flagged, though all its events came in time", queue.Name)
		case wasLate && !isFlagged && mustFlag:
			return fmt.Errorf("%s is not flagged, though an event came late", queue.Name)
		}
	}
	if o.hidMiss && mustFlag {
		return errors.New("a missed deadline was not returned by the call that missed it")
	}
	return o.watchdogContradiction()
}
