package ghdl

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
	"syndevs/internal/hw/vhdlgen"
	"syndevs/internal/ir"
)

// mostCycles takes GHDL an hour or more, and still fits a VHDL integer.
const mostCycles = 2_000_000_000

// Bench is a design in its harness, ready to run.
type Bench struct {
	*vectors.Layout
	design *ir.Design
	dir    string
}

// NewBench writes a design's RTL and its harness into dir, and analyses them.
func NewBench(ctx context.Context, d *ir.Design, rtl *vhdlgen.RTL, dir string) (*Bench, error) {
	b := &Bench{vectors.NewLayout(rtl.Top, true), d, dir}
	text, err := harness(b.Layout, d)
	if err != nil {
		return nil, err
	}
	files, analyse := output.Files{"harness.vhd": text}, []string{"-a", "--std=08"}
	for _, file := range rtl.Files {
		files["rtl/"+file.Name], analyse = file.Text, append(analyse, "rtl/"+file.Name)
	}
	if err = output.Scratch(dir, files); err != nil {
		return nil, err
	}
	if _, _, err = tool.GHDL.Run(ctx, dir, append(analyse, "harness.vhd")...); err == nil {
		_, _, err = tool.GHDL.Run(ctx, dir, "-e", "--std=08", harnessName(b.Top))
	}
	return b, err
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
	return diag.New(diag.NoVerdict, s.Span, "%s takes %.3g clock cycles, which is too many for GHDL", s.Name, b.Cycles(s)).
		Help("end the run earlier with --until, or shorten the timeouts with --param")
}

// Result is what a Bench did.
type Result struct {
	Samples []vectors.Sample
	Fault   *ir.Fault
	// Remarks has what else GHDL printed.
	Remarks []string
}

// command prepares a run, with its files in dir.
func (b *Bench) command(ctx context.Context, stimulus vectors.Stimulus, dir string, record bool, generics ...string) (*exec.Cmd, error) {
	// Without the first flag, GHDL refuses a variable of over 128 KiB.
	args := []string{"-r", "--std=08", harnessName(b.Top), "--max-stack-alloc=0", "--ieee-asserts=disable-at-0", "-gstimulus=" + filepath.Join(dir, "rows.txt")}
	args = append(args, generics...)
	if record {
		// Only GHDL's own format has records and states.
		args = append(args, "--wave="+filepath.Join(dir, "waveform.ghw"), "--vcd="+filepath.Join(dir, "waveform.vcd"))
	}
	return tool.GHDL.Command(ctx, b.dir, nil, args...), output.Scratch(dir, output.Files{"rows.txt": stimulus.Text})
}

// Play runs the design through the cycle last, with its files in dir. If record is set, it leaves a waveform there.
func (b *Bench) Play(ctx context.Context, inputs []vectors.Input, last int64, dir string, record bool) (*Result, error) {
	stimulus := b.Stimulus(inputs, last)
	cmd, err := b.command(ctx, stimulus, dir, record)
	if err != nil {
		return nil, err
	}
	stdout, stderr, err := tool.Capture(ctx, cmd)
	if ctx.Err() != nil {
		return nil, err
	}
	return b.result(stimulus, stdout+stderr, err)
}

var faultPattern = lazy.Regexp(vhdlgen.FaultPattern)

// result reads what a run printed. Its failure counts only if no fault explains it.
func (b *Bench) result(stimulus vectors.Stimulus, printed string, failure error) (*Result, error) {
	var r Result
	ended := false
	for line := range strings.Lines(printed) {
		found := faultPattern().FindStringSubmatch(line)
		switch line = strings.TrimSpace(line); {
		case found != nil && r.Fault == nil:
			r.Fault = cosim.ParseFault(b.design, found[1], found[2], found[3])
		case line == endMark:
			ended = true
		case !strings.HasPrefix(line, "@ ") && r.Fault == nil:
			r.Remarks = append(r.Remarks, line)
		}
	}
	if r.Fault == nil && (failure != nil || !ended) {
		return nil, cmp.Or(failure, error(diag.New(diag.ToolFailed, diag.Span{}, "ghdl stopped before the end of the stimulus")))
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
	if r.Fault != nil && !slices.ContainsFunc(b.Top.Flags, func(w vhdlgen.Wire) bool { return w.Name == vhdlgen.Fault }) {
		last = min(last, r.Fault.Tick*cycles+int64(max(r.Fault.Microstep-1, 0)/b.Top.Unroll))
	}
	switch {
	case err != nil:
	case len(r.Remarks) > 0:
		err = fmt.Errorf("ghdl printed %q", r.Remarks[0])
	case cycles > 1 && !slices.Equal(vectors.Changes(r.Samples, vhdlgen.Overrun, last), []vectors.Change{{Bits: "0"}}):
		err = fmt.Errorf("%s is not 0 throughout", vhdlgen.Overrun)
	default:
		err = b.CheckPins(r.Samples, seen.Events, cycles, last)
	}
	if err != nil {
		seen.Problem = cosim.Defect(s, "vhdl", err)
	}
	return seen
}
