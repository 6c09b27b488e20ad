package vectors

import (
	"context"
	"fmt"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/exec/engine"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
)

// A harness cannot answer the design. So the simulator says when each item of an input stream is taken, the stimulus
// holds the item until then, and CheckStreams holds the design's ready against that.

// streamInputs returns the offers on a scenario's input streams, their ends, and the changes of ready at its outputs.
func streamInputs(s *ir.Scenario, cyclesPerTick int64) (inputs []Input) {
	top, readies := s.Design.Top, s.Design.Readies()
	takes, items := takeCycles(s, cyclesPerTick), make([]int, len(top.Inputs))
	takesLate := slices.ContainsFunc(s.Design.Flat.Nodes, isCoreWithStreamInput)
	for _, event := range s.Inputs {
		input := Input{Cycle: event.Tick * cyclesPerTick, Port: event.Port, Value: event.Value}
		switch {
		case event.Tick > s.Until || !isOfStream(top, event):
		case event.Port >= len(top.Inputs):
			input.Port = len(top.Inputs) + readies[event.Port-readies[0].Drivable].Output
			inputs = append(inputs, input)
		default:
			taken, item := takes[ir.Lead(top.Inputs, event.Port)], items[event.Port]
			if items[event.Port]++; item > len(taken) {
				continue // it stays behind one that is never taken
			}
			if item > 0 {
				input.Cycle = max(input.Cycle, (taken[item-1]/cyclesPerTick+1)*cyclesPerTick)
			}
			inputs = append(inputs, input)
			if item < len(taken) && top.Inputs[event.Port].Leads() {
				end := Input{Cycle: taken[item] + 1, Port: event.Port, EndsOffer: true}
				if takesLate {
					end.Cycle, end.Early = (taken[item]/cyclesPerTick+1)*cyclesPerTick, cyclesPerTick-1
				}
				inputs = append(inputs, end)
			}
		}
	}
	return inputs
}

// isCoreWithStreamInput finds one that may take an item in any cycle of its tick, so that the item must stand to the end.
// The top offers nothing more in a tick after a take.
func isCoreWithStreamInput(n ir.Node) bool {
	return n.Of.HasCore() && slices.ContainsFunc(n.Of.Inputs, func(p *ir.Port) bool { return p.Offers })
}

// isOfStream reports whether an event of a scenario is part of an item, or a level of ready.
func isOfStream(top *ir.Component, event ir.Event) bool {
	return event.Port >= len(top.Inputs) || top.Inputs[event.Port].Offers
}

// takeCycles returns, for each input stream by the port that leads, the cycles in which its items are taken.
func takeCycles(s *ir.Scenario, cyclesPerTick int64) [][]int64 {
	inputs := s.Design.Top.Inputs
	takes := make([][]int64, len(inputs))
	if !slices.ContainsFunc(inputs, func(p *ir.Port) bool { return p.Offers }) {
		return takes
	}
	unroll := int64(s.Design.Bound.Microsteps-1)/cyclesPerTick + 1
	e := engine.New(s.Design)
	e.Watch = func(step *engine.Microstep) {
		for _, sent := range step.Sent {
			if port := int(sent.Net); port < len(inputs) && inputs[port].Offers && inputs[port].Leads() {
				takes[port] = append(takes[port], step.Tick*cyclesPerTick+int64(step.Index)/unroll)
			}
		}
	}
	_ = e.Run(context.Background(), s.Inputs, s.Until, nil) // a fault ends the takes, as it does the hardware's run
	return takes
}

// handshakes is the harness's side of the streams, as a stimulus goes on.
type handshakes struct {
	offers  []bool // by input
	readies []bool // by output
}

// newHandshakes has no offers. The outputs stall before tick 0, so that reset finds the queues filled.
func (l *Layout) newHandshakes(isReady bool) *handshakes {
	return &handshakes{make([]bool, len(l.Top.Inputs)), slices.Repeat([]bool{isReady}, len(l.Top.Outputs))}
}

// carriesValue reports whether an input is an event, an item or a pin's level, and not a step of a handshake.
func (l *Layout) carriesValue(input Input) bool {
	return !input.EndsOffer && input.Port < len(l.Top.Inputs)
}

// apply takes the inputs of a cycle in the order of streamInputs, which has the end of an offer before the next one.
func (h *handshakes) apply(l *Layout, inputs []Input) {
	for _, input := range inputs {
		if output := input.Port - len(h.offers); output >= 0 {
			h.readies[output] = input.Value != 0
		} else if port := l.Top.Inputs[input.Port]; port.Offers && port.Leads() {
			for scalar := range port.Scalars() {
				h.offers[input.Port+scalar] = !input.EndsOffer
			}
		}
	}
}

// readyBits returns the end of a row.
func (h *handshakes) readyBits(l *Layout) (bits string) {
	for i, port := range l.Top.Outputs {
		if port.IsStream() {
			bits += num.OfBool(h.readies[i]).String()
		}
	}
	return bits
}

// noteReadies adds to a sample the ready of each output stream, from the end of its row.
func (l *Layout) noteReadies(sample Sample, row string) {
	for _, port := range slices.Backward(l.Top.Outputs) {
		if port.IsStream() {
			row, sample.Bits[port.Ready.Name] = row[:len(row)-1], row[len(row)-1:]
		}
	}
}

// CheckStreams returns the first handshake before the cycle end that is not as it must be. An input is ready just when
// the simulator takes an item, and an output keeps its valid and its data until it is taken.
func (l *Layout) CheckStreams(samples []Sample, inputs []Input, cyclesPerTick, end int64) error {
	for i := range l.Top.Inputs {
		if port := &l.Top.Inputs[i]; port.IsStream() {
			if cycle, complaint := firstWrongTake(port, i, samples, inputs, end); complaint != "" {
				return fmt.Errorf("tick %d, port %s: %s in cycle %d", max(cycle, 0)/cyclesPerTick, port.EventName(), complaint, cycle)
			}
		}
	}
	for i := range l.Top.Outputs {
		if port := &l.Top.Outputs[i]; port.IsStream() {
			if cycle, found := firstDroppedOffer(port, samples, end); found {
				return fmt.Errorf("tick %d, port %s: an item that was not taken is gone or changed in cycle %d", cycle/cyclesPerTick, port.EventName(), cycle)
			}
		}
	}
	return nil
}

func firstWrongTake(port *ports.Port, index int, samples []Sample, inputs []Input, end int64) (cycle int64, complaint string) {
	var want, got, early []int64
	for _, input := range inputs {
		switch {
		case input.Port != index || !input.EndsOffer:
		case input.Cycle-1 < end:
			want, early = append(want, input.Cycle-1), append(early, input.Early)
		default:
			end = min(end, input.Cycle-1-input.Early)
		}
	}
	for _, sample := range samples {
		if sample.Bits[port.Ready.Name] != "0" && sample.Cycle < end {
			got = append(got, sample.Cycle)
		}
	}
	want, got, early = append(want, end), append(got, end), append(early, 0)
	for i := range want {
		switch {
		case want[i] < got[i]:
			return want[i], "the simulator takes an item, and ready is low"
		case got[i] < want[i]-early[i]:
			return got[i], "the simulator takes no item, and ready is not low"
		}
	}
	return 0, ""
}

func firstDroppedOffer(port *ports.Port, samples []Sample, end int64) (cycle int64, found bool) {
	for i, sample := range samples {
		next := sample.Cycle + 1
		if sample.Bits[port.Valid.Name] != "1" || sample.Bits[port.Ready.Name] == "1" || next >= end {
			continue
		}
		// A cycle with valid high is always printed, but a stride may pass over some.
		if i+1 == len(samples) || samples[i+1].Bits[port.Valid.Name] != "1" || dataText(port, samples[i+1]) != dataText(port, sample) {
			return next, true
		}
	}
	return 0, false
}
