package question

import (
	"slices"

	"syndevs/internal/ir"
)

// pairReadies returns, for each of the first design's ir.Readies, the drivable port of the same output in another.
func pairReadies(first, other *ir.Design, outputs []int) (ports []int) {
	drivable := map[int]int{}
	for _, ready := range other.Readies() {
		drivable[ready.Output] = ready.Drivable
	}
	for _, ready := range first.Readies() {
		ports = append(ports, drivable[outputs[ready.Output]])
	}
	return ports
}

// IsReady reports whether a drivable port of the first design is the ready of an output.
func (q *Question) IsReady(port int) bool { return len(q.Readies[0]) > 0 && port >= q.Readies[0][0] }

// IsDraw reports whether a drivable port of the first design is that of a generator.
func (q *Question) IsDraw(port int) bool { return port >= len(q.Inputs[0]) && !q.IsReady(port) }

// drivable returns a design's number for a drivable port of the first.
func (q *Question) drivable(design, port int) int {
	switch {
	case port < len(q.Inputs[design]):
		return q.Inputs[design][port]
	case q.IsReady(port):
		return q.Readies[design][port-q.Readies[0][0]]
	}
	return port
}

// DropRepeatedReadies removes the events that leave the ready of an output as it is.
func (q *Question) DropRepeatedReadies(inputs []ir.Event) []ir.Event {
	isStalled := map[int]bool{}
	return slices.DeleteFunc(inputs, func(e ir.Event) bool {
		if !q.IsReady(e.Port) {
			return false
		}
		repeats := isStalled[e.Port] == (e.Value == 0)
		isStalled[e.Port] = e.Value == 0
		return repeats
	})
}
