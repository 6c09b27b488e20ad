package bench

import (
	"slices"

	"syndevs/internal/cosim/vectors"
	"syndevs/internal/ir"
)

// The hardware of a split has no wires for the top's ports in software, so it numbers the others differently.

// InputsOf returns when to drive those events of a scenario that are on wires.
func (b *Bench) InputsOf(s *ir.Scenario) []vectors.Input {
	var inputs []vectors.Input
	wired := b.wiredPorts(slices.Concat(b.design.Top.Inputs, b.design.Top.Outputs))
	for _, input := range vectors.Inputs(s, b.design.CyclesPerTick) {
		if own, isWired := slices.BinarySearch(wired, input.Port); isWired {
			input.Port = own
			inputs = append(inputs, input)
		}
	}
	return inputs
}

// numberAsDesign gives the events on the wires the ports that they have in the design.
func (b *Bench) numberAsDesign(events []ir.Event) {
	wired := b.wiredPorts(b.design.Top.Outputs)
	for i := range events {
		events[i].Port = wired[events[i].Port]
	}
}

func (b *Bench) wiredPorts(ports []*ir.Port) (indices []int) {
	isSplit := len(b.Top.Bus) > 0
	for i, port := range ports {
		if !isSplit || !port.InSoftware {
			indices = append(indices, i)
		}
	}
	return indices
}
