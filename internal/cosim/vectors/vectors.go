// Package vectors turns a scenario into the bits on the top entity's ports,
// cycle by cycle, and the bits that come out back into events.
//
// A harness reads a row "CYCLES BITS" and holds the Inputs, of which the reset is the first, at those
// bits for so many cycles. In each cycle in which a pulse is not 0, or a level
// has changed, it prints "@ ROW OFFSET BITS", with the bits of the Outputs.
package vectors

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
)

// Layout lists the wires of a harness, from the leftmost bits on.
type Layout struct {
	Top *ports.Top
	// Inputs has for a pad what its other side drives. The wire itself is among the Levels.
	Inputs []ports.Wire
	// The outputs are Pulses, Levels and Data, in that order.
	Pulses, Levels, Data []ports.Wire
}

// NewLayout returns the wires of top. With probes, it has the events behind the output pins too.
func NewLayout(top *ports.Top, probes bool) *Layout {
	l := &Layout{Top: top, Inputs: []ports.Wire{{Name: top.Reset.Name(), Bits: 1, IsScalar: true}}}
	for _, port := range top.Inputs {
		l.Inputs = append(l.Inputs, slices.DeleteFunc(port.Wires(), func(w ports.Wire) bool { return w == port.Ready })...)
		if port.IsStream() {
			l.Pulses = append(l.Pulses, port.Ready)
		}
		if port.Level.IsPad {
			l.Levels = append(l.Levels, port.Level)
		}
	}
	for _, port := range top.Outputs {
		if port.Pin && (probes || !port.DrivesPad) {
			l.Levels = append(l.Levels, port.Level)
		}
		if port.IsStream() {
			l.Inputs = append(l.Inputs, port.Ready)
		}
		if port.Leads() && (!port.Pin || probes) {
			l.Pulses, l.Data = append(l.Pulses, port.Valid), append(l.Data, port.DataWires()...)
		}
	}
	l.Levels = append(l.Levels, top.Flags...)
	for _, probe := range []ports.Wire{top.ForcesSafe, top.ReleasesPads} {
		if probes && probe.Name != "" {
			l.Levels = append(l.Levels, probe)
		}
	}
	return l
}

// Outputs returns the wires that a harness prints.
func (l *Layout) Outputs() []ports.Wire { return slices.Concat(l.Pulses, l.Levels, l.Data) }

// LongestLead returns the most cycles by which an input is driven before its tick.
func (l *Layout) LongestLead() int64 {
	inputs := make([]*ir.Port, len(l.Top.Inputs))
	for i, port := range l.Top.Inputs {
		inputs[i] = port.Port
	}
	return ports.LongestLead(inputs)
}

// Width returns the bits of all wires together.
func Width(wires []ports.Wire) int {
	width := 0
	for _, wire := range wires {
		width += wire.Bits
	}
	return width
}

// Input is a scalar of an event on a top input, or a change of a pin's level, in a clock cycle. Cycle 0 starts tick 0.
type Input struct {
	Cycle int64
	// Port is an input of the top. After those come its outputs, of which a stream takes the level of its ready.
	Port  int
	Value uint64
	// EndsOffer follows the cycle in which the item of a stream is taken. An item stands until then.
	EndsOffer bool
	// Early, with EndsOffer, is how many cycles sooner the item may be taken.
	Early int64
}

const (
	// The design runs before its reset, so that what reset must clear is dirty, and reset is as short as it may be.
	warmUpCycles = 24
	resetCycles  = 1
	longestRow   = 1 << 30
)

// ResetEdges returns how many edges of the clock come during the reset. A design that retains a variable must not run
// before it. So its reset lasts from power-up through the warm-up, whose inputs it has to ignore.
func (l *Layout) ResetEdges() int64 {
	if l.Top.Retains {
		return 1 - l.firstCycle()
	}
	return resetCycles
}

func (l *Layout) firstCycle() int64 { return -l.LongestLead() - 1 - warmUpCycles }

// Inputs returns when to drive a scenario's events.
func Inputs(s *ir.Scenario, cyclesPerTick int64) []Input {
	var inputs []Input
	for _, event := range s.Inputs {
		if top := s.Design.Top; event.Tick <= s.Until && !isOfStream(top, event) {
			cycle := event.Tick*cyclesPerTick - ports.Lead(top.Inputs[event.Port], cyclesPerTick)
			inputs = append(inputs, Input{Cycle: cycle, Port: event.Port, Value: event.Value})
		}
	}
	return append(inputs, streamInputs(s, cyclesPerTick)...)
}

// Stimulus is the text that a harness reads, and the cycle in which each of its rows starts.
type Stimulus struct {
	Text   string
	starts []int64
	rows   []string // the bits of each
}

// Stimulus returns the rows that reset the design and play inputs, through the cycle last.
func (l *Layout) Stimulus(inputs []Input, last int64) Stimulus {
	first := l.firstCycle()
	rested := first + warmUpCycles // from here on the pins are at their first levels
	byCycle := map[int64][]Input{first: nil, rested: nil, -resetCycles: nil, 0: nil, last + 1: nil}
	add := func(input Input) {
		byCycle[input.Cycle] = append(byCycle[input.Cycle], input)
		byCycle[input.Cycle+1] = slices.Clip(byCycle[input.Cycle+1])
	}
	events := int64(-1)
	for _, input := range inputs {
		if add(input); !l.carriesValue(input) {
			continue
		}
		if l.Top.Inputs[input.Port].Leads() {
			events++
		}
		if events < warmUpCycles/2 {
			add(Input{Cycle: first + 2*max(events, 0), Port: input.Port, Value: input.Value})
		}
	}
	var s Stimulus
	var text strings.Builder
	levels, cycles := make([]uint64, len(l.Top.Inputs)), slices.Sorted(maps.Keys(byCycle))
	streams := l.newHandshakes(false)
	for i := 0; cycles[i] <= last; i++ {
		if cycles[i] == 0 {
			streams = l.newHandshakes(true)
		}
		streams.apply(l, byCycle[cycles[i]])
		if cycles[i] == first || cycles[i] == rested {
			for port := range levels {
				levels[port] = l.Top.Inputs[port].Init.Word()
			}
		}
		bits := l.inputBits(cycles[i], byCycle[cycles[i]], levels, streams.offers) + streams.readyBits(l)
		for start := cycles[i]; start < cycles[i+1]; start += longestRow {
			s.starts, s.rows = append(s.starts, start), append(s.rows, bits)
			fmt.Fprintf(&text, "%d %s\n", min(cycles[i+1]-start, longestRow), bits)
		}
	}
	s.Text = text.String()
	return s
}

func (l *Layout) inputBits(cycle int64, inputs []Input, levels []uint64, offers []bool) string {
	// Data that is not valid is not left as it was, so that reading it shows.
	words, isValid := make([]uint64, len(levels)), slices.Clone(offers)
	for _, input := range inputs {
		if l.carriesValue(input) {
			isValid[input.Port], levels[input.Port] = true, input.Value
		}
	}
	for i, level := range levels {
		if words[i] = level; !isValid[i] {
			words[i] = ^level
		}
	}
	var bits strings.Builder
	bits.WriteString(strconv.Itoa(l.Top.Reset.Level((l.Top.Retains || -resetCycles <= cycle) && cycle < 0)))
	for i, port := range l.Top.Inputs {
		switch {
		case port.Pin:
			bits.WriteString(binary(levels[i], port.Type.Bits()))
		case port.Leads():
			bits.WriteString(num.OfBool(isValid[i]).String())
			for _, field := range port.Data {
				// The padding is all ones, which the design must ignore.
				bits.WriteString(strings.Repeat("1", field.Padding) + laneText(field, words[i:])[field.Padding:])
			}
		}
	}
	return bits.String()
}

func binary(word uint64, bits int) string { return fmt.Sprintf("%064b", word)[64-bits:] }

// laneText returns the bits of a field for an event, given as the words of all its scalars.
func laneText(field ports.Field, words []uint64) string {
	return fmt.Sprintf("%0*b", field.LaneBits(), field.Pack(words).Big())
}
