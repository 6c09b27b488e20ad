package codesign

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"
	"strings"

	"syndevs/internal/bridge"
	"syndevs/internal/diag"
	"syndevs/internal/ir"
	"syndevs/internal/split"
	"syndevs/internal/units"
)

// outcome is how the bridge has fared in one run.
type outcome struct {
	*bridge.Map
	*report
	sent      [][]sending
	peak      int
	peaks     []int
	late      []bool // by the couplings' numbers
	lost      []bool
	roomyPeak int // the peak of a run with room for everything, if one was needed
}

// measure reads the registers that the driver leaves to the application.
func (c *cpu) measure(r *report) (*outcome, error) {
	o, m := &outcome{Map: c.registers, report: r, sent: c.sent}, c.registers
	var failure error
	read := func(register *bridge.Register) int {
		word, err := c.read(register.Offset)
		failure = cmp.Or(failure, err)
		return int(word)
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
	}
	return o, failure
}

func (o *outcome) has(flag string) bool { return o.flags&bridge.Mask(bridge.StatusFlags, flag) != 0 }

func (o *outcome) leastSlack(queue int) int64 {
	return slices.MinFunc(o.sent[queue], func(a, b sending) int { return cmp.Compare(a.slack, b.slack) }).slack
}

func (o *outcome) duration(cycles int64) string {
	text, _ := units.Duration(units.Times(units.Divide(o.Whole.Tick, o.Whole.CyclesPerTick), max(cycles, -cycles)))
	if cycles < 0 {
		text = "-" + text
	}
	if cycles == 1 || cycles == -1 {
		return fmt.Sprintf("%d cycle (%s)", cycles, text)
	}
	return fmt.Sprintf("%d cycles (%s)", cycles, text)
}

// notes gives the slack of each deadline and the fill of each queue.
func (o *outcome) notes() []string {
	var notes []string
	for i, queue := range o.Queues {
		slack := "no event"
		if len(o.sent[i]) > 0 {
			slack = "smallest slack " + o.duration(o.leastSlack(i))
		}
		notes = append(notes, diag.Printable(fmt.Sprintf("%s: %s; peak queue fill %d of %d", queue.Name, slack, o.peaks[i], queue.Capacity)))
	}
	if len(o.Up) > 0 {
		notes = append(notes, diag.Printable(fmt.Sprintf("%s: peak queue fill %d of %d", names(o.Up), o.peak, o.Depth)))
	}
	return notes
}

func names(channels []*split.Channel) string {
	const most = 4
	var texts []string
	for _, channel := range channels {
		texts = append(texts, channel.Name)
	}
	if len(texts) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(texts[:most-1], ", "), len(texts)-most+1)
	}
	return strings.Join(texts, ", ")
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

// problems explains the flags that the firmware has seen.
func (o *outcome) problems(s *ir.Scenario) []*diag.Diagnostic {
	var all []*diag.Diagnostic
	if lost := o.lostOnTheWayUp(); lost != nil && o.has("OVERFLOW") {
		all = append(all, diag.New(diag.QueueOverflow, lost[0].Span, "%s: the overflow flag is set: %s lost events in a queue of %d; this run needs a depth of %d",
			s.Name, names(lost), o.Depth, o.roomyPeak).
			Help(`give the coupling "depth: %d"; if the need grows with the run, the CPU is too slow for these events`, 1<<bits.Len(uint(o.roomyPeak+o.roomyPeak/8))))
	}
	for i, queue := range o.Queues {
		if len(o.sent[i]) > 0 && o.leastSlack(i) < 0 && (o.late[i] && o.has("LATE") || o.lost[i] && o.has("OVERFLOW")) {
			all = append(all, o.missed(s, queue))
		}
	}
	if o.has("STALE") {
		all = append(all, diag.New(diag.MissedDeadline, s.Span, "%s: the stale flag is set: the firmware stayed away too long to tell the time", s.Name).
			Help("serve the interrupt sooner"))
	}
	return all
}

func (o *outcome) missed(s *ir.Scenario, queue *bridge.Queue) *diag.Diagnostic {
	cycles, slack := o.Whole.CyclesPerTick, o.leastSlack(queue.Index)
	needed := queue.Route.Delay + (cycles-1-slack)/cycles
	// Another seed, or a real CPU, may be slower than this run was.
	delay := needed + (needed+1)/2
	fix := fmt.Sprintf(`"delay: %d"`, delay)
	if depth := mostWithin(o.sent[queue.Index], delay); depth > queue.Route.Depth {
		fix += fmt.Sprintf(` and "depth: %d"`, depth)
	}
	return diag.New(diag.MissedDeadline, queue.Span, "%s: the deadline flag is set: %s was late by %s; this run needs a delay of %d ticks, not %d",
		s.Name, queue.Name, o.duration(-slack), needed, queue.Route.Delay).
		Help("give the coupling %s, which leaves a margin; if the need grows with the run, only a faster clock or CPU helps", fix)
}

// mostWithin returns the most events that a delay of so many ticks would hold.
func mostWithin(sent []sending, ticks int64) int {
	most, first := 0, 0
	for last := range sent {
		for sent[last].due-sent[first].due >= ticks {
			first++
		}
		most = max(most, last-first+1)
	}
	return most
}

// contradiction holds the hardware's flags against the bus cycles that were seen.
func (o *outcome) contradiction() error {
	for i, queue := range o.Queues {
		wasLate := len(o.sent[i]) > 0 && o.leastSlack(i) < 0
		switch isFlagged := o.late[i] || o.lost[i]; {
		case isFlagged && !wasLate:
			return fmt.Errorf("%s is flagged, though all its events came in time", queue.Name)
		case wasLate && !isFlagged && !o.has("FAULT") && !o.has("STALE") && o.fault == nil:
			return fmt.Errorf("%s is not flagged, though an event came late", queue.Name)
		}
	}
	return nil
}
