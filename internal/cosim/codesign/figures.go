package codesign

import (
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/units"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
)

// Figures is what was measured in one run. They are no bounds: another stimulus may be worse.
type Figures struct {
	// Deadlines has one for each coupling into hardware, by its number.
	Deadlines []Deadline
	// Arrivals has what was posted to the top's ports in software, as inputs of a scenario, in the ticks that the firmware has told.
	Arrivals []ir.Event
	// Usage is nil on a Host, where computing takes no time.
	Usage *Usage
	// The flags of the bridge. If any is set, the trace may differ from the simulator's.
	Late, Overflow, Stale, Bitten bool
	// Overloaded means that the CPU was falling further behind when the run ended, so that no delay is enough for all runs.
	Overloaded bool
}

// IsFlagged reports whether the firmware was too slow in any way.
func (f *Figures) IsFlagged() bool { return f.Late || f.Overflow || f.Stale || f.Bitten }

// Deadline is how a coupling into hardware has fared, in cycles of the hardware's clock.
type Deadline struct {
	*split.Channel
	// Events counts those that the firmware has sent. Without any, the other figures are 0.
	Events int
	// WorstResponse is from the start of the tick that caused an event to the cycle in which it could be in the model.
	WorstResponse int64
	// Slack is the delay less WorstResponse. It is negative after a miss.
	Slack int64
}

// Usage is what the firmware has taken of a Core.
type Usage struct {
	Name   string
	Period *big.Rat // of its clock, in seconds
	// Load is the share of the run in which it was not asleep, from 0 to 1.
	Load float64
	// BusySince is the tick from which on it never slept. It is past the run if that ended in a sleep.
	BusySince int64
	// Interrupts counts the calls of the service routine.
	Interrupts int
	// CodeBytes has the firmware's constants and the library routines that it calls, and not the main program.
	CodeBytes  int
	StackBytes int
}

func (u *Usage) String() string {
	load := strconv.FormatFloat(100*u.Load, 'f', 1, 64)
	if load == "0.0" {
		load = "under 0.1"
	}
	return fmt.Sprintf("%s at %s: CPU load %s%%; %s; %d bytes of code; deepest stack %d bytes",
		u.Name, units.Frequency(u.Period), load, diag.Count(u.Interrupts, "interrupt"), u.CodeBytes, u.StackBytes)
}

// notes gives the slack of each deadline, the fill of each queue and the use of the CPU.
func (o *outcome) notes() []string {
	var notes []string
	for i, deadline := range o.Deadlines {
		timing := "no event"
		if deadline.Events > 0 {
			timing = "smallest slack " + duration(o.Whole, deadline.Slack)
			if o.Usage != nil {
				timing += "; worst response " + duration(o.Whole, deadline.WorstResponse)
			}
		}
		notes = append(notes, fmt.Sprintf("%s: %s; peak queue fill %d of %d", deadline.Name, timing, o.peaks[i], o.Queues[i].Capacity))
	}
	if len(o.Up) > 0 {
		notes = append(notes, fmt.Sprintf("%s: peak queue fill %d of %d", names(o.Up), o.peak, o.Depth))
	}
	if o.Watchdog != nil {
		notes = append(notes, o.watchdogNote())
	}
	const hint = "; --cpu runs the firmware on a model of a CPU"
	switch {
	case o.Usage != nil:
		notes = append(notes, o.Usage.String())
	case o.IsFlagged():
		notes = append(notes, "computing took no time, so a real CPU needs more still"+hint)
	default:
		notes = append(notes, "computing took no time, so no deadline was tested"+hint)
	}
	if o.Overloaded {
		notes = append(notes, fmt.Sprintf("the CPU is overloaded: it never slept after tick %d, and fell further and further behind", o.Usage.BusySince))
	}
	for i, note := range notes {
		notes[i] = diag.Printable(note)
	}
	return notes
}

func duration(d *ir.Design, cycles int64) string {
	text, _ := units.Duration(units.Times(units.Divide(d.Tick, d.CyclesPerTick), max(cycles, -cycles)))
	if cycles < 0 {
		text = "-" + text
	}
	if cycles == 1 || cycles == -1 {
		return fmt.Sprintf("%d cycle (%s)", cycles, text)
	}
	return fmt.Sprintf("%d cycles (%s)", cycles, text)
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
