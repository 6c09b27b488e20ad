// Package backend declares what the rest of this module may ask of a back end.
//
// A back end keeps its generator private, below its public folder. It exports one sealed handle, whose contents
// are declared here, so that co-simulation and measurement reach more than the public API promises.
package backend

import (
	"syndevs/internal/base/output"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

// C is the C back end. sealed.Open(csynth.Backend) returns it.
type C struct {
	// Generate returns the model's header and source, the host runner, and a Makefile for that.
	Generate func(*ir.Design, COptions) (output.Files, error)
	// GenerateFirmware returns the firmware for hardware that has been generated with the same map.
	GenerateFirmware func(*bridge.Map, COptions) (*Firmware, error)
	// FileStem returns the name of the header and the source, without the extension.
	FileStem func(*ir.Design) string
	// Prefix returns what each public identifier of the C starts with.
	Prefix func(*ir.Design) string
	// RunnerSources are the files of the host runner that are the same for every design.
	RunnerSources []string
}

// DefaultQueueDepth is what a QueueDepth of 0 stands for.
const DefaultQueueDepth = 2

// COptions chooses among the forms of the C. The zero value is the default.
type COptions struct {
	// QueueDepth is how many posted events can wait at each input.
	QueueDepth int
	// WheelSlots, a power of two from 32 up, forces a timing wheel of that size on any design.
	WheelSlots int
	// Compared, if set, makes the code test each result of the user's own C, and gets the list of those tests.
	Compared *[]Comparison
}

// Firmware is the software part of a split design.
type Firmware struct {
	// Files has the source with its driver, its header, and the header with the register map.
	Files output.Files
	// Remote is a main program for co-simulation, in which another process is the bus.
	Remote string
	// Player is the part of such a program that uses the top's ports in software, or empty if there are none.
	// Its text says what it needs, and what it tells the co-simulation.
	Player string
}
