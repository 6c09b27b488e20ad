package vectors

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// Sample is the outputs in one cycle, by the name of the wire.
type Sample struct {
	Cycle int64
	Bits  map[string]string
}

// Samples reads what a harness printed, from the start of reset on. It skips all other lines.
func (l *Layout) Samples(s Stimulus, printed string) ([]Sample, error) {
	var samples []Sample
	outputs := l.Outputs()
	for line := range strings.Lines(printed) {
		if !strings.HasPrefix(line, "@ ") {
			continue
		}
		var row int
		var offset int64
		var bits string
		if _, err := fmt.Sscanf(line, "@ %d %d %s", &row, &offset, &bits); err != nil || row >= len(s.starts) || len(bits) != Width(outputs) {
			return nil, fmt.Errorf("cannot read the harness's line %q", line)
		}
		sample := Sample{s.starts[row] + offset, map[string]string{}}
		for _, wire := range outputs {
			sample.Bits[wire.Name], bits = bits[:wire.Bits], bits[wire.Bits:]
		}
		if sample.Cycle >= -resetCycles {
			samples = append(samples, sample)
		}
	}
	return samples, nil
}

// Events returns the events of the samples, in trace order. The error is what no event can stand for.
func (l *Layout) Events(samples []Sample, cyclesPerTick int64) ([]ir.Event, error) {
	var events []ir.Event
	for _, sample := range samples {
		for index, port := range l.Top.Outputs {
			valid, data := sample.Bits[port.Valid.Name], sample.Bits[port.Data.Name]
			for lane := range len(valid) {
				fromLeft, bits := len(valid)-1-lane, port.Type.Bits()
				if valid[fromLeft] == '0' {
					continue
				}
				word, err := strconv.ParseUint(cmp.Or(data[fromLeft*bits:][:bits], "0"), 2, 64)
				switch {
				case sample.Cycle < 0:
					return events, fmt.Errorf("port %s has an event during reset", port.Name)
				case err != nil || valid[fromLeft] != '1':
					return events, fmt.Errorf("tick %d, port %s: valid is %s and data is %s", sample.Cycle/cyclesPerTick, port.Name, valid, data)
				}
				events = append(events, ir.Event{
					Tick: sample.Cycle / cyclesPerTick, Microstep: int(sample.Cycle%cyclesPerTick)*l.Top.Unroll + port.Slots[lane],
					Port: index, Value: num.OfWord(word, false).Wrap(max(bits, 1), port.Type.Range.Signed()).Word(),
				})
			}
		}
	}
	slices.SortStableFunc(events, func(a, b ir.Event) int {
		return cmp.Or(cmp.Compare(a.Tick, b.Tick), cmp.Compare(a.Microstep, b.Microstep), cmp.Compare(a.Port, b.Port))
	})
	return events, nil
}

// Change is a new level of a wire.
type Change struct {
	Cycle int64
	Bits  string
}

// Changes returns the level of a wire in cycle 0, and each change after that through the cycle last.
func Changes(samples []Sample, wire string, last int64) []Change {
	var changes []Change
	for _, sample := range samples {
		if sample.Cycle <= last {
			changes = change(changes, max(sample.Cycle, 0), sample.Bits[wire])
		}
	}
	return changes
}

func change(changes []Change, cycle int64, bits string) []Change {
	if n := len(changes); n > 0 && changes[n-1].Cycle == cycle {
		changes = changes[:n-1]
	}
	if n := len(changes); n > 0 && changes[n-1].Bits == bits {
		return changes
	}
	return append(changes, Change{cycle, bits})
}

// CheckPins returns the first cycle, through last, in which a pin does not show the last of its events,
// or its safe level once that is forced.
func (l *Layout) CheckPins(samples []Sample, events []ir.Event, cyclesPerTick, last int64) error {
	for index, port := range l.Top.Outputs {
		if !port.Pin {
			continue
		}
		want, got := []Change{{0, binary(port.Init.Word(), port.Level.Bits)}}, Changes(samples, port.Level.Name, last)
		for _, event := range events {
			if shows := event.Tick*cyclesPerTick + int64(event.Microstep/l.Top.Unroll) + 1; event.Port == index && shows <= last {
				want = change(want, shows, binary(event.Value, port.Level.Bits))
			}
		}
		if port.Safe != nil {
			want = l.withSafeLevel(want, binary(port.Safe.Word(), port.Level.Bits), samples, last)
		}
		if slices.Equal(want, got) {
			continue
		}
		for i, end := 0, (Change{Cycle: last + 1}); ; i++ {
			if a, b := append(want, end)[i], append(got, end)[i]; a != b {
				cycle := min(a.Cycle, b.Cycle)
				return fmt.Errorf("tick %d, port %s: the pin should be %s in cycle %d, and is %s",
					cycle/cyclesPerTick, port.Name, levelAt(want, cycle), cycle, levelAt(got, cycle))
			}
		}
	}
	return nil
}

// withSafeLevel ends the changes of a pin where the hardware has forced it.
func (l *Layout) withSafeLevel(changes []Change, safe string, samples []Sample, last int64) []Change {
	for _, forced := range Changes(samples, l.Top.ForcesSafe.Name, last-1) {
		if forced.Bits == "1" {
			return change(slices.DeleteFunc(changes, func(c Change) bool { return c.Cycle > forced.Cycle }), forced.Cycle+1, safe)
		}
	}
	return changes
}

func levelAt(changes []Change, cycle int64) string {
	level := "unknown"
	for _, c := range changes {
		if c.Cycle <= cycle {
			level = c.Bits
		}
	}
	return level
}
