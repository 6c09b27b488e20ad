package vectors

import (
	"cmp"
	"fmt"
	"slices"
	"sort"
	"strconv"
	"strings"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/ports"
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
		l.noteReadies(sample, s.rows[row])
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
			valid := sample.Bits[port.Valid.Name]
			for lane := range len(valid) {
				isValid := valid[len(valid)-1-lane]
				if isValid == '0' || sample.Cycle >= 0 && sample.Bits[port.Ready.Name] == "0" {
					continue
				}
				words, unreadable := laneWords(&port, sample, lane)
				switch {
				case sample.Cycle < 0:
					return events, fmt.Errorf("port %s has an event during reset", port.EventName())
				case unreadable || isValid != '1':
					return events, fmt.Errorf("tick %d, port %s: valid is %s and data is %s", sample.Cycle/cyclesPerTick, port.EventName(), valid, dataText(&port, sample))
				}
				for scalar, word := range words {
					events = append(events, ir.Event{
						Tick: sample.Cycle / cyclesPerTick, Microstep: int(sample.Cycle%cyclesPerTick)*l.Top.Unroll + port.Slots[lane],
						Port: index + scalar, Value: word,
					})
				}
			}
		}
	}
	slices.SortStableFunc(events, func(a, b ir.Event) int {
		return cmp.Or(cmp.Compare(a.Tick, b.Tick), cmp.Compare(a.Microstep, b.Microstep), cmp.Compare(a.Port, b.Port))
	})
	return events, nil
}

// laneWords returns the scalars of the event on one lane of a port. They are unreadable if a bit is neither 0 nor 1,
// or the padding is wrong.
func laneWords(port *ports.Port, sample Sample, lane int) (words []uint64, unreadable bool) {
	words = make([]uint64, port.Scalars())
	for _, field := range port.Data {
		bits := sample.Bits[field.Name]
		bits = bits[:len(bits)-lane*field.LaneBits()]
		field.EachScalar(func(number, low int, t ir.Type) {
			word, err := strconv.ParseUint(bits[len(bits)-low-t.Bits():len(bits)-low], 2, 64)
			words[number], unreadable = num.OfWord(word, false).Wrap(t.Bits(), t.Range.Signed()).Word(), unreadable || err != nil
		})
		unreadable = unreadable || field.Padding > 0 && bits != laneText(field, words)
	}
	return words, unreadable
}

func dataText(port *ports.Port, sample Sample) string {
	texts := make([]string, len(port.Data))
	for i, field := range port.Data {
		texts[i] = sample.Bits[field.Name]
	}
	return strings.Join(texts, ", ")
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
		if !port.Pin || !slices.Contains(l.Levels, port.Level) {
			continue
		}
		if err := checkLevel(&port, l.pinChanges(index, samples, events, cyclesPerTick, last), samples, cyclesPerTick, last); err != nil {
			return err
		}
	}
	return nil
}

// pinChanges returns the levels that an output pin must take, through the cycle last.
func (l *Layout) pinChanges(index int, samples []Sample, events []ir.Event, cyclesPerTick, last int64) []Change {
	port := &l.Top.Outputs[index]
	want := []Change{{0, binary(port.Init.Word(), port.Level.Bits)}}
	for _, event := range events {
		if shows := event.Tick*cyclesPerTick + int64(event.Microstep/l.Top.Unroll) + 1; event.Port == index && shows <= last {
			want = change(want, shows, binary(event.Value, port.Level.Bits))
		}
	}
	if port.Safe != nil {
		want = withForcedLevel(want, binary(port.Safe.Word(), port.Level.Bits), Changes(samples, l.Top.ForcesSafe.Name, last-1))
	}
	if port.LetsGo {
		halted := cmp.Or(l.Top.ReleasesPads.Name, ports.Fault)
		want = withForcedLevel(want, binary(port.Init.Word(), port.Level.Bits), Changes(samples, halted, last-1))
	}
	return want
}

// withForcedLevel ends the changes of a pin where a probe shows that the hardware has forced it.
func withForcedLevel(changes []Change, level string, probe []Change) []Change {
	for _, forced := range probe {
		if forced.Bits == "1" {
			return change(slices.DeleteFunc(changes, func(c Change) bool { return c.Cycle > forced.Cycle }), forced.Cycle+1, level)
		}
	}
	return changes
}

func levelAt(changes []Change, cycle int64) string {
	after := sort.Search(len(changes), func(i int) bool { return changes[i].Cycle > cycle })
	if after == 0 {
		return "unknown"
	}
	return changes[after-1].Bits
}
