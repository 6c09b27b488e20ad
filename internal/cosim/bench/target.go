// Package bench is the co-simulation target that runs generated hardware, in any language.
//
// A Simulator compiles the design once, inside a harness that reads the inputs of each cycle from a
// file and prints the outputs. A Bench turns scenarios into such files, and the printed lines into events.
package bench

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"

	"syndevs/internal/cosim"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
)

// PatientCycles is the length of a run past which idle cycles of a tick are left out.
const PatientCycles = 2_000_000

// Target runs a design as hardware.
type Target struct {
	Printer   hdl.Printer
	Simulator Simulator
	Options   hw.Options
	// KeepClock runs every cycle of every tick, however long that takes.
	KeepClock bool
	// Edit, if set, changes the source before it is built.
	Edit func(*hdl.Source)
}

// Name is what reports call the target.
func (t Target) Name() string { return t.Simulator.Language() }

// Build generates and compiles the design.
func (t Target) Build(ctx context.Context, d *ir.Design, dir string) (cosim.Program, error) {
	bench, err := t.NewBench(ctx, d, dir)
	if err != nil {
		return nil, err
	}
	p := &program{bench: bench}
	if brief := max(int64(d.Bound.Microsteps), 2); !t.KeepClock && !bench.hasCores && brief < d.CyclesPerTick {
		p.brief = sync.OnceValues(func() (*Bench, error) {
			slower := *d
			slower.CyclesPerTick = brief
			return t.NewBench(ctx, &slower, filepath.Join(dir, "brief"))
		})
	}
	return p, nil
}

// NewBench generates a design, and builds it in dir.
func (t Target) NewBench(ctx context.Context, d *ir.Design, dir string) (*Bench, error) {
	t.Options.CompareCores = true
	source, err := hdl.Generate(t.Printer, d, t.Options)
	if err != nil {
		return nil, err
	}
	return t.Compile(ctx, d, source, dir)
}

// Compile builds the source of a design in dir.
func (t Target) Compile(ctx context.Context, d *ir.Design, source *hdl.Source, dir string) (*Bench, error) {
	if t.Edit != nil {
		t.Edit(source)
	}
	return New(ctx, t.Simulator, d, source, dir)
}

type program struct {
	bench *Bench
	// brief, if set, returns the design with a clock that has no more cycles than a tick can use.
	brief func() (*Bench, error)
}

func (p *program) Run(ctx context.Context, s *ir.Scenario, dir string, record bool) (*cosim.Observation, error) {
	b, notes := p.bench, []string(nil)
	if p.brief != nil && b.Cycles(s) > PatientCycles {
		var err error
		if b, err = p.brief(); err != nil {
			return nil, err
		}
		notes = []string{BriefNote(b.design, p.bench.design)}
	}
	if err := b.CheckLength(s); err != nil {
		return nil, err
	}
	cycles := b.design.CyclesPerTick
	r, err := b.Play(ctx, b.InputsOf(s), (s.Until+1)*cycles, dir, record)
	if err != nil {
		return nil, err
	}
	seen := b.Observe(s, r)
	seen.Notes = notes
	return seen, nil
}

// BriefNote tells the user that a run had a slower clock than the model's.
func BriefNote(ran, asked *ir.Design) string {
	return fmt.Sprintf("ran at %d cycles a tick, not %d, to spare idle cycles; --clock runs them all", ran.CyclesPerTick, asked.CyclesPerTick)
}
