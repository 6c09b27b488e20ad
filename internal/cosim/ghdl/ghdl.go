// Package ghdl is the co-simulation target that runs the generated VHDL in GHDL.
package ghdl

import (
	"cmp"
	"context"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"syndevs/internal/cosim"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/diag"
	"syndevs/internal/ir"
	"syndevs/internal/output"
	"syndevs/internal/tool"
	"syndevs/internal/vhdlgen"
)

const (
	// patientCycles is the length of a run past which the idle cycles of a tick are left out.
	patientCycles = 20_000_000
	// mostCycles would take GHDL many hours.
	mostCycles = 10_000_000_000
)

// Target runs a design as VHDL.
type Target struct {
	Options vhdlgen.Options
	// KeepClock runs every cycle of every tick, however long that takes.
	KeepClock bool
	// Edit, if set, changes the VHDL before it is built.
	Edit func(*vhdlgen.RTL)
}

// Name is what reports call the target.
func (Target) Name() string { return "vhdl" }

// Build generates and analyses the design.
func (t Target) Build(ctx context.Context, d *ir.Design, dir string) (cosim.Program, error) {
	bench, err := t.NewBench(ctx, d, dir)
	if err != nil {
		return nil, err
	}
	p := &program{bench: bench}
	if brief := max(int64(d.Bound.Microsteps), 2); !t.KeepClock && brief < d.CyclesPerTick {
		p.brief = sync.OnceValues(func() (*Bench, error) {
			slower := *d
			slower.CyclesPerTick = brief
			return t.NewBench(ctx, &slower, filepath.Join(dir, "brief"))
		})
	}
	return p, nil
}

// Bench is a design in its harness, ready to run.
type Bench struct {
	*vectors.Layout
	design *ir.Design
	dir    string
}

// The mcode back end of GHDL would put large variables on a stack of 128 KiB.
var runFlags = []string{"--max-stack-alloc=0", "--ieee-asserts=disable-at-0"}

// NewBench writes the design and its harness into dir, and analyses them.
func (t Target) NewBench(ctx context.Context, d *ir.Design, dir string) (*Bench, error) {
	rtl, err := vhdlgen.Generate(d, t.Options)
	if err != nil {
		return nil, err
	}
	if t.Edit != nil {
		t.Edit(rtl)
	}
	b := &Bench{vectors.NewLayout(rtl.Top, true), d, dir}
	files, analyse := output.Files{}, []string{"-a", "--std=08"}
	for _, file := range rtl.Files {
		files["rtl/"+file.Name], analyse = file.Text, append(analyse, "rtl/"+file.Name)
	}
	if files["harness.vhd"], err = harness(b.Layout, vhdlgen.HalfPeriod(d, mostCycles)); err != nil {
		return nil, err
	}
	if err = output.Scratch(dir, files); err != nil {
		return nil, err
	}
	if _, _, err = tool.GHDL.Run(ctx, dir, append(analyse, "harness.vhd")...); err == nil {
		_, _, err = tool.GHDL.Run(ctx, dir, "-e", "--std=08", harnessName(b.Top))
	}
	return b, err
}

var faultPattern = regexp.MustCompile(vhdlgen.FaultPattern)

// Result is what a Bench did.
type Result struct {
	Samples []vectors.Sample
	Fault   *ir.Fault
	// Remarks has what else GHDL printed.
	Remarks []string
}

// Play runs the design through the cycle last. The flags go to GHDL's run time.
func (b *Bench) Play(ctx context.Context, inputs []vectors.Input, last int64, flags ...string) (*Result, error) {
	stimulus := b.Stimulus(inputs, last)
	cmd := tool.GHDL.Command(ctx, b.dir, nil, slices.Concat([]string{"-r", "--std=08", harnessName(b.Top)}, runFlags, flags)...)
	cmd.Stdin = strings.NewReader(stimulus.Text)
	stdout, stderr, err := tool.Capture(ctx, cmd)
	var r Result
	ended := false
	for line := range strings.Lines(stdout + stderr) {
		found := faultPattern.FindStringSubmatch(line)
		switch line = strings.TrimSpace(line); {
		case found != nil && r.Fault == nil:
			r.Fault = b.fault(found)
		case line == endMark:
			ended = true
		case !strings.HasPrefix(line, "@ ") && r.Fault == nil:
			r.Remarks = append(r.Remarks, line)
		}
	}
	if ctx.Err() != nil || r.Fault == nil && (err != nil || !ended) {
		return nil, cmp.Or(err, error(diag.New(diag.ToolFailed, diag.Span{}, "ghdl stopped before the end of the stimulus")))
	}
	r.Samples, err = b.Samples(stimulus, stdout)
	return &r, err
}

func (b *Bench) fault(found []string) *ir.Fault {
	// The pattern lets only digits through.
	tick, _ := strconv.ParseInt(found[1], 10, 64)
	microstep, _ := strconv.Atoi(found[2])
	site, _ := strconv.Atoi(found[3])
	if site >= len(b.design.Sites) {
		return nil
	}
	return &ir.Fault{Tick: tick, Microstep: microstep, Site: b.design.Sites[site]}
}

type program struct {
	bench *Bench
	// brief, if set, returns the design with a clock that has no more cycles than a tick can use.
	brief func() (*Bench, error)
}

func (b *Bench) cycles(s *ir.Scenario) float64 {
	return float64(s.Until+1) * float64(b.design.CyclesPerTick)
}

func (p *program) Run(ctx context.Context, s *ir.Scenario, dir string, record bool) (*cosim.Observation, error) {
	b, seen := p.bench, &cosim.Observation{}
	var err error
	if p.brief != nil && b.cycles(s) > patientCycles {
		if b, err = p.brief(); err != nil {
			return nil, err
		}
		seen.Notes = append(seen.Notes, fmt.Sprintf("ran at %d cycles a tick, not %d, to spare idle cycles; --clock runs them all",
			b.design.CyclesPerTick, p.bench.design.CyclesPerTick))
	}
	if b.cycles(s) > mostCycles {
		return nil, diag.New(diag.NoVerdict, s.Span, "%s takes %.3g clock cycles, which is too many for GHDL", s.Name, b.cycles(s)).
			Help("end the run earlier with --until, or shorten the timeouts with --param")
	}
	var flags []string
	if record {
		// Only GHDL's own format has records and states.
		flags = []string{"--wave=" + filepath.Join(dir, "waveform.ghw"), "--vcd=" + filepath.Join(dir, "waveform.vcd")}
	}
	cycles := b.design.CyclesPerTick
	r, err := b.Play(ctx, vectors.Inputs(s, cycles), (s.Until+1)*cycles, flags...)
	if err != nil {
		return nil, err
	}
	if problem := b.observe(s, r, seen); problem != nil {
		seen.Problem = diag.New(diag.Mismatch, s.Span, "%s, in vhdl: %v", s.Name, problem).
			Help("this is a fault of syndevs, unless the generated code was changed; please report it with the model and the kept files")
	}
	return seen, nil
}

// observe fills in the events and the fault, and returns what else is wrong.
func (b *Bench) observe(s *ir.Scenario, r *Result, seen *cosim.Observation) error {
	cycles := b.design.CyclesPerTick
	events, err := b.Events(r.Samples, cycles)
	seen.Events, seen.Fault = slices.DeleteFunc(events, func(e ir.Event) bool { return e.Tick > s.Until }), r.Fault
	last := (s.Until + 1) * cycles
	if r.Fault != nil && !slices.ContainsFunc(b.Top.Flags, func(w vhdlgen.Wire) bool { return w.Name == vhdlgen.Fault }) {
		last = r.Fault.Tick*cycles + int64(max(r.Fault.Microstep-1, 0)/b.Top.Unroll)
	}
	switch {
	case err != nil:
		return err
	case len(r.Remarks) > 0:
		return fmt.Errorf("ghdl printed %q", r.Remarks[0])
	case cycles > 1 && !slices.Equal(vectors.Changes(r.Samples, vhdlgen.Overrun, last), []vectors.Change{{Bits: "0"}}):
		return fmt.Errorf("%s is not 0 throughout", vhdlgen.Overrun)
	}
	return b.CheckPins(r.Samples, seen.Events, cycles, last)
}
