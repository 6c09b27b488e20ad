// Package codesign is the co-simulation target of a split design. The firmware
// runs on this computer and the VHDL in GHDL, and each access of the one is a
// transfer on the bus of the other.
package codesign

import (
	"cmp"
	"context"
	"errors"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"

	"syndevs/internal/bridge"
	"syndevs/internal/cgen"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/cc"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/diag"
	"syndevs/internal/ir"
	"syndevs/internal/output"
	"syndevs/internal/split"
	"syndevs/internal/tool"
	"syndevs/internal/vhdlgen"
)

// DefaultLatency is about that of a small processor on the hardware's clock.
const DefaultLatency = 12

// Target runs a design as a split.
type Target struct {
	// Software names instances, besides those that the model marks.
	Software []string
	Hardware ghdl.Target
	Firmware cc.Target
	Bridge   bridge.Options
	// Latency is the most cycles from the interrupt to the firmware's first access. An eighth of it may lie between two.
	Latency int
	Seed    uint64
}

// Name is what reports call the target.
func (Target) Name() string { return "the split" }

type program struct {
	Target
	registers *bridge.Map
	bench     *ghdl.Bench
	firmware  tool.Tool
}

// Build generates and compiles both parts.
func (t Target) Build(ctx context.Context, d *ir.Design, dir string) (cosim.Program, error) {
	return t.build(ctx, d, dir)
}

func (t Target) build(ctx context.Context, d *ir.Design, dir string) (*program, error) {
	parts, err := split.New(d, t.Software)
	if err != nil {
		return nil, err
	}
	if parts == nil {
		return nil, diag.New(diag.Usage, d.Top.Span, "with the params of a scenario, no instance is software").Help("choose another scenario with --scenario")
	}
	p := &program{Target: t, registers: bridge.New(parts, t.Bridge), firmware: tool.Tool{Name: filepath.Join(dir, "firmware.exe")}}
	rtl, err := vhdlgen.GenerateSplit(p.registers, t.Hardware.Options)
	if err != nil {
		return nil, err
	}
	firmware := cgen.GenerateFirmware(p.registers)
	firmware.Files["main_for_cosim.c"] = firmware.Remote
	if err := output.Scratch(dir, firmware.Files); err != nil {
		return nil, err
	}
	args := slices.Concat(t.Firmware.Flags, []string{"-o", filepath.Base(p.firmware.Name), "main_for_cosim.c", cgen.FileStem(d) + ".c"})
	if _, _, err := t.Firmware.Compiler.Run(ctx, dir, args...); err != nil {
		return nil, err
	}
	if t.Hardware.Edit != nil {
		t.Hardware.Edit(rtl)
	}
	p.bench, err = ghdl.NewBench(ctx, parts.Whole, rtl, dir)
	return p, err
}

// variant builds the design again, for one run.
func (t Target) variant(ctx context.Context, d *ir.Design, dir string) (*program, error) {
	dir, err := os.MkdirTemp(dir, "variant")
	if err != nil {
		return nil, err
	}
	return t.build(ctx, d, dir)
}

func (p *program) Run(ctx context.Context, s *ir.Scenario, dir string, record bool) (*cosim.Observation, error) {
	// A slower clock leaves the firmware less time, so a run that passes with it holds for the real one.
	whole, slower := p.registers.Whole, *p.registers.Whole
	slower.CyclesPerTick = max(ghdl.PatientCycles/2/(s.Until+1), int64(whole.Bound.Microsteps), 2)
	for ; !p.Hardware.KeepClock && p.bench.Cycles(s) > ghdl.PatientCycles && slower.CyclesPerTick < whole.CyclesPerTick; slower.CyclesPerTick *= 8 {
		brief, err := p.variant(ctx, new(slower), dir)
		if err != nil {
			return nil, err
		}
		seen, o, err := brief.play(ctx, s, dir, record)
		if err != nil {
			return nil, err
		}
		if !o.has("LATE") && !o.has("OVERFLOW") {
			seen.Notes = append(seen.Notes, ghdl.BriefNote(&slower, whole))
			return seen, nil
		}
	}
	seen, o, err := p.play(ctx, s, dir, record)
	if err == nil && !record {
		err = p.explain(ctx, s, dir, seen, o)
	}
	return seen, err
}

// explain turns the flags into the run's problem.
func (p *program) explain(ctx context.Context, s *ir.Scenario, dir string, seen *cosim.Observation, o *outcome) error {
	// Only a run that loses nothing shows how deep the queue must be.
	const growth, deepest = 64, 1 << 20
	for roomy, last := p.Target, o; last.lostOnTheWayUp() != nil && last.Depth < deepest; o.roomyPeak = last.peak {
		roomy.Bridge.Depth = min(last.Depth*growth, deepest)
		variant, err := roomy.variant(ctx, p.registers.Whole, dir)
		if err == nil {
			_, last, err = variant.play(ctx, s, dir, false)
		}
		if err != nil {
			return err
		}
	}
	for i, problem := range o.problems(s) {
		if i == 0 {
			seen.Problem = problem
		} else {
			seen.More = errors.Join(seen.More, problem)
		}
	}
	return nil
}

func (p *program) play(ctx context.Context, s *ir.Scenario, dir string, record bool) (*cosim.Observation, *outcome, error) {
	if err := p.bench.CheckLength(s); err != nil {
		return nil, nil, err
	}
	cycles, name := p.registers.Whole.CyclesPerTick, fnv.New64a()
	_, _ = io.WriteString(name, s.Name) // a hash never fails
	c := &cpu{Rand: rand.New(rand.NewPCG(p.Seed, name.Sum64())), registers: p.registers, latency: p.Latency}
	var err error
	if c.firmware, err = tool.Talk(ctx, p.firmware.Command(ctx, dir, nil)); err != nil {
		return nil, nil, err
	}
	if c.bus, err = p.bench.Start(ctx, vectors.Inputs(s, cycles), (s.Until+1)*cycles, dir, record); err != nil {
		_, _ = c.firmware.End() // it has had nothing to do
		return nil, nil, err
	}
	var o *outcome
	r, err := c.run(s.Until)
	if err == nil {
		o, err = c.measure(r)
	}
	_, firmwareErr := c.firmware.End()
	result, hardwareErr := c.bus.Close()
	if err := cmp.Or(err, firmwareErr, hardwareErr); err != nil {
		return nil, nil, err
	}

	// The hardware may have run on past a fault of the software, and even have met one of its own.
	result.Fault = r.fault
	seen := p.bench.Observe(s, result)
	if f := r.fault; f != nil {
		seen.Events = slices.DeleteFunc(seen.Events, func(e ir.Event) bool { return cmp.Or(cmp.Compare(e.Tick, f.Tick), e.Microstep-f.Microstep) >= 0 })
	}
	if r.status == wrongHardware {
		seen.Problem = cosim.Defect(s, p.Name(), errors.New("the firmware has refused the hardware's design hash"))
	} else if err := o.contradiction(); err != nil {
		seen.Problem = cosim.Defect(s, p.Name(), err)
	}
	seen.Notes = o.notes()
	return seen, o, nil
}
