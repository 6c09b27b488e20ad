// Package codesign is the co-simulation target of a split design. The hardware runs in
// its simulator and the firmware on a CPU, and each access of the one is a transfer on the
// bus of the other. The CPU is this computer's (Host), or a model that counts
// cycles (Core). After a missed deadline or a lost event, further runs find the
// delays and depths that would have done.
package codesign

import (
	"cmp"
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/cc"
	"syndevs/internal/foreign"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
)

// Target runs a design as a split.
type Target struct {
	// Software names instances, besides those that the model marks.
	Software []string
	Hardware bench.Target
	Bridge   bridge.Options
	CPU      CPU
}

// Name is what reports call the target.
func (Target) Name() string { return "the split" }

// Program is a split whose two parts are built.
type Program struct {
	Target
	registers *bridge.Map
	bench     *bench.Bench
	firmware  firmware
	// compared is the whole design as C, which tests each result of the existing C. It is nil if the firmware calls none.
	compared cosim.Program
}

// Build is Compile for a cosim.Session.
func (t Target) Build(ctx context.Context, d *ir.Design, dir string) (cosim.Program, error) {
	return t.Compile(ctx, d, dir)
}

// Compile generates and compiles both parts in dir, which is empty.
func (t Target) Compile(ctx context.Context, d *ir.Design, dir string) (*Program, error) {
	parts, err := split.New(d, t.Software)
	if err != nil {
		return nil, err
	}
	if parts == nil {
		return nil, diag.New(diag.Usage, d.Top.Span, "with the params of a scenario, nothing is software").Help("choose another scenario with --scenario")
	}
	p := &Program{Target: t, registers: bridge.New(parts, t.Bridge)}
	options := t.Hardware.Options
	// A core may count cycles, so it gets them all.
	hasCores := foreign.HasCores(parts.Hardware, hdl.LanguageOf(t.Hardware.Printer))
	options.Strides, options.CompareCores = !hasCores, true
	p.Hardware.KeepClock = p.Hardware.KeepClock || hasCores
	source, err := hdl.GenerateSplit(t.Hardware.Printer, p.registers, options)
	if err != nil {
		return nil, err
	}
	if p.firmware, err = t.CPU.compile(ctx, p.registers, dir); err != nil {
		return nil, err
	}
	if len(foreign.InC(parts.Software)) > 0 {
		if p.compared, err = cc.FromEnvironment().Build(ctx, d, filepath.Join(dir, "compared")); err != nil {
			return nil, err
		}
	}
	p.bench, err = t.Hardware.Compile(ctx, parts.Whole, source, dir)
	return p, err
}

// variant builds the design again, for one run.
func (t Target) variant(ctx context.Context, d *ir.Design, dir string) (*Program, error) {
	dir, err := os.MkdirTemp(dir, "variant")
	if err != nil {
		return nil, err
	}
	return t.Compile(ctx, d, dir)
}

// Measure plays a scenario once, on the model's clock. A flag shows in the Figures only,
// so the Observation has a Problem only if the generated code is at fault.
func (p *Program) Measure(ctx context.Context, s *ir.Scenario, dir string) (*cosim.Observation, *Figures, error) {
	seen, o, err := p.play(ctx, s, dir, false)
	if err != nil {
		return nil, nil, err
	}
	return seen, &o.Figures, nil
}

// Run plays a scenario, and turns the flags into its problems.
func (p *Program) Run(ctx context.Context, s *ir.Scenario, dir string, record bool) (*cosim.Observation, error) {
	if p.compared != nil {
		if seen, err := p.compared.Run(ctx, s, dir, record); err != nil || seen.Problem != nil {
			return seen, err
		}
	}
	if seen, err := p.playBriefly(ctx, s, dir, record); seen != nil || err != nil {
		return seen, err
	}
	seen, o, err := p.play(ctx, s, dir, record)
	if err != nil || record || seen.Problem != nil {
		return seen, err
	}
	problems, err := p.explain(ctx, s, dir, o)
	for i, problem := range problems {
		if i == 0 {
			seen.Problem = problem
		} else {
			seen.More = errors.Join(seen.More, problem)
		}
	}
	return seen, err
}

// playBriefly plays a long scenario with fewer cycles to a tick. That leaves the firmware
// less time, so a run without a flag holds for the real clock. It returns nil if there is none.
func (p *Program) playBriefly(ctx context.Context, s *ir.Scenario, dir string, record bool) (*cosim.Observation, error) {
	if p.CPU.isTimed() || p.Hardware.KeepClock || p.bench.Cycles(s) <= bench.PatientCycles {
		return nil, nil
	}
	whole, slower := p.registers.Whole, *p.registers.Whole
	slower.CyclesPerTick = max(bench.PatientCycles/2/(s.Until+1), int64(whole.Bound.Microsteps), 2)
	if p.registers.Watchdog != nil {
		// With fewer, a watchdog of one tick would be refused.
		slower.CyclesPerTick = max(slower.CyclesPerTick, int64(whole.Bound.Microsteps+1+bridge.ReleaseCycles))
	}
	for ; slower.CyclesPerTick < whole.CyclesPerTick; slower.CyclesPerTick *= 8 {
		brief, err := p.variant(ctx, new(slower), dir)
		if err != nil {
			return nil, err
		}
		seen, o, err := brief.play(ctx, s, dir, record)
		if err != nil {
			return nil, err
		}
		if !o.Late && !o.Overflow && !o.Bitten {
			seen.Notes = append(seen.Notes, bench.BriefNote(&slower, whole))
			return seen, nil
		}
	}
	return nil, nil
}

func (p *Program) play(ctx context.Context, s *ir.Scenario, dir string, record bool) (*cosim.Observation, *outcome, error) {
	if err := p.bench.CheckLength(s); err != nil {
		return nil, nil, err
	}
	cycles := p.registers.Whole.CyclesPerTick
	bus, err := p.bench.Start(ctx, p.bench.InputsOf(s), (s.Until+1)*cycles, dir, record)
	if err != nil {
		return nil, nil, err
	}
	hardware := newLink(bus, p.registers, s)
	var o *outcome
	r, err := p.firmware.serve(ctx, hardware, s, dir)
	stopCycle := hardware.Next() // measure begins by stopping the hardware
	if err == nil {
		o, err = hardware.measure(r, s.Until)
	}
	result, hardwareErr := bus.Close()
	if err := cmp.Or(err, hardwareErr); err != nil {
		return nil, nil, err
	}

	// The hardware may have run on past a fault of the software, and even have met one of its own.
	result.Fault, result.StopCycle = r.fault, stopCycle
	seen := p.bench.Observe(s, result)
	seen.Events = hardware.application.addOutputs(seen.Events, s.Until)
	if f := r.fault; f != nil {
		// The application must not have been told of anything from the fault on, so that is left to show.
		seen.Events = slices.DeleteFunc(seen.Events, func(e ir.Event) bool {
			return !s.Design.Top.Outputs[e.Port].InSoftware && cmp.Or(cmp.Compare(e.Tick, f.Tick), e.Microstep-f.Microstep) >= 0
		})
	}
	o.noteBite(result.Samples, (s.Until+1)*cycles)
	if err := cmp.Or(o.contradiction(), hardware.application.broken); err != nil {
		seen.Problem = cosim.Defect(s, p.Name(), err)
	} else if o.IsFlagged() {
		seen.Problem = nil // after a flag, the outputs need not be those of any model
	}
	seen.Notes = o.notes()
	return seen, o, nil
}
