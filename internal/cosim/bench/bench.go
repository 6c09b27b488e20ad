package bench

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/lazy"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw/assemble"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/testbench"
	"syndevs/internal/ir"
)

// mostCycles takes a simulator an hour or more, and still fits a VHDL integer.
const mostCycles = 2_000_000_000

// Bench is a design in its harness, ready to run.
type Bench struct {
	*vectors.Layout
	design     *ir.Design
	simulator  Simulator
	executable Executable
	compared   []assemble.Compared
	// hasCores means that users' own code runs, which may print what it likes.
	hasCores bool
}

// New writes a design's source and its harness into dir, and compiles them.
func New(ctx context.Context, simulator Simulator, d *ir.Design, source *hdl.Source, dir string) (*Bench, error) {
	layout := vectors.NewLayout(source.Top, true)
	executable, err := simulator.Build(ctx, &Harness{layout, source, d.CyclesPerTick, testbench.HalfPeriod(d, mostCycles)}, dir)
	return &Bench{layout, d, simulator, executable, source.Compared, len(source.Existing) > 0}, err
}

// Cycles returns the length of a run.
func (b *Bench) Cycles(s *ir.Scenario) float64 {
	return float64(s.Until+1) * float64(b.design.CyclesPerTick)
}

// CheckLength refuses a run that is too long to wait for.
func (b *Bench) CheckLength(s *ir.Scenario) error {
	if b.simulated(b.Cycles(s)) <= mostCycles && b.Cycles(s) < math.MaxInt64/2 {
		return nil
	}
	return diag.New(diag.NoVerdict, s.Span, "%s takes %.3g clock cycles, which is too many for %s", s.Name, b.Cycles(s), b.simulator.Name()).
		Help("end the run earlier with --until, or shorten the timeouts with --param")
}

// Result is what a Bench did.
type Result struct {
	Samples []vectors.Sample
	Fault   *ir.Fault
	// Remarks has what else the simulator printed.
	Remarks []string
	// StopCycle, unless 0, is the first in which the bus may have stopped the hardware, which ends the offers of its streams.
	StopCycle int64
}

// command prepares a run, with its files in dir.
func (b *Bench) command(ctx context.Context, stimulus vectors.Stimulus, dir string, record bool, run Run) (*exec.Cmd, error) {
	run.Stimulus = filepath.Join(dir, "rows.txt")
	if record {
		run.Waveform = filepath.Join(dir, "waveform")
	}
	return b.executable(ctx, run), output.Scratch(dir, output.Files{"rows.txt": stimulus.Text})
}

// Play runs the design through the cycle last, with its files in dir. If record is set, it leaves a waveform there.
func (b *Bench) Play(ctx context.Context, inputs []vectors.Input, last int64, dir string, record bool) (*Result, error) {
	stimulus := b.Stimulus(inputs, last)
	cmd, err := b.command(ctx, stimulus, dir, record, Run{})
	if err != nil {
		return nil, err
	}
	stdout, stderr, err := tool.Capture(ctx, cmd)
	if ctx.Err() != nil {
		return nil, err
	}
	return b.result(stimulus, stdout+stderr, err)
}

var faultPattern = lazy.Regexp(ports.FaultPattern)

// result reads what a run printed. Its failure counts only if no fault explains it.
func (b *Bench) result(stimulus vectors.Stimulus, printed string, failure error) (*Result, error) {
	var r Result
	ended := false
	for line := range strings.Lines(printed) {
		found := faultPattern().FindStringSubmatch(line)
		switch line = strings.TrimSpace(line); {
		case found != nil && r.Fault == nil:
			r.Fault = cosim.ParseFault(b.design, found[1], found[2], found[3])
		case line == EndMark:
			ended = true
		case !strings.HasPrefix(line, "@ ") && r.Fault == nil:
			r.Remarks = append(r.Remarks, line)
		}
	}
	if r.Fault == nil && !slices.ContainsFunc(r.Remarks, comparatorPattern().MatchString) && (failure != nil || !ended) {
		return nil, cmp.Or(failure, error(diag.New(diag.ToolFailed, diag.Span{}, "%s stopped before the end of the stimulus", b.simulator.Name())))
	}
	var err error
	r.Samples, err = b.Samples(stimulus, printed)
	return &r, err
}

// Observe returns the events and the fault of a run, and what else is wrong with it.
func (b *Bench) Observe(s *ir.Scenario, r *Result) *cosim.Observation {
	cycles, last := b.design.CyclesPerTick, (s.Until+1)*b.design.CyclesPerTick
	events, err := b.Events(r.Samples, cycles)
	seen := &cosim.Observation{Fault: r.Fault, Events: slices.DeleteFunc(events, func(e ir.Event) bool { return e.Tick > s.Until })}
	if r.Fault != nil && !slices.ContainsFunc(b.Top.Flags, func(w ports.Wire) bool { return w.Name == ports.Fault }) {
		last = min(last, r.Fault.Tick*cycles+int64(max(r.Fault.Microstep-1, 0)/b.Top.Unroll))
	}
	switch {
	case err != nil:
	case len(r.Remarks) > 0 && !b.hasCores:
		err = fmt.Errorf("%s printed %q", b.simulator.Name(), r.Remarks[0])
	case cycles > 1 && !slices.Equal(vectors.Changes(r.Samples, ports.Overrun, last), []vectors.Change{{Bits: "0"}}):
		err = fmt.Errorf("%s is not 0 throughout", ports.Overrun)
	default:
		inputs, faultless := b.InputsOf(s), last
		if r.Fault != nil {
			faultless = r.Fault.Tick * cycles
		}
		faultless = min(faultless, cmp.Or(r.StopCycle, last))
		err = cmp.Or(
			b.CheckPins(r.Samples, seen.Events, cycles, last),
			b.CheckPads(r.Samples, inputs, seen.Events, cycles, last),
			b.CheckStreams(r.Samples, inputs, cycles, faultless))
	}
	if err != nil {
		seen.Problem = cosim.Defect(s, b.simulator.Language(), err)
	}
	b.numberAsDesign(seen.Events)
	seen.Problem = cmp.Or(b.difference(s, r), seen.Problem)
	return seen
}
