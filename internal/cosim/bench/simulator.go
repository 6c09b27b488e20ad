package bench

import (
	"context"
	"os/exec"

	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/testbench"
)

// Simulator is a program that runs one HDL.
type Simulator interface {
	// Language is the name of the target, as --target has it.
	Language() string
	// Name is what messages call the program.
	Name() string
	Tools() []tool.Tool
	// Build writes a design and its harness into dir, and compiles them.
	Build(ctx context.Context, h *Harness, dir string) (Executable, error)
}

// Executable prepares one run of a compiled harness.
type Executable func(ctx context.Context, run Run) *exec.Cmd

// Harness is what a Simulator puts around a design. It speaks the protocol of package vectors,
// and prints EndMark after the last row. If the top has a bus, it also has the master that Bus talks to.
type Harness struct {
	*vectors.Layout
	Source        *hdl.Source
	CyclesPerTick int64
	HalfPeriod    testbench.Time
}

// EndMark is the line that shows that a harness has played all rows.
const EndMark = "end of stimulus"

// Run has the arguments of one run.
type Run struct {
	// Stimulus is the path of the rows.
	Stimulus string
	// Waveform, unless empty, is the path to record to, without an extension. One of the files must be a ".vcd".
	Waveform string
	// One cycle of the clock may stand for the cycles of a tick from IdleStart up to IdleEnd.
	IdleStart, IdleEnd int64
}
