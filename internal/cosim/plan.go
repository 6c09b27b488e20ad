package cosim

import (
	"context"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/ir"
)

// mostRandomRuns keeps a slip of the finger from filling the memory.
const mostRandomRuns = 1_000_000

// Plan is how a user asks for stimuli.
type Plan struct {
	stimulus.Choice
	Random int // how many random runs, instead of the Choice's scenarios
	Seed   uint64
	Shard  Shard
}

// Stimuli returns the runs of the plan's shard.
func (p Plan) Stimuli(ctx context.Context, d *ir.Design) ([]Stimulus, error) {
	switch {
	case p.Random < 0 || p.Random > mostRandomRuns:
		return nil, diag.New(diag.Usage, diag.Span{}, "--random takes 1 to %d runs, not %d", mostRandomRuns, p.Random).Help("give a count in that range")
	case p.Random > 0 && (p.Scenario != "" || p.Input != ""):
		return nil, diag.New(diag.Usage, diag.Span{}, "--random goes with neither --scenario nor --input").Help("leave one out")
	}
	if err := d.NeedParallel("generated code"); err != nil {
		return nil, err
	}
	scenarios, err := stimulus.Choose(ctx, d, p.Choice)
	if err != nil {
		return nil, err
	}
	// In ir.Design.Drivable, the draws lie between the inputs and the readies.
	firstDraw, draws := len(d.Top.Inputs), len(d.Flat.Generators())
	if slices.ContainsFunc(scenarios[0].Inputs, func(e ir.Event) bool { return firstDraw <= e.Port && e.Port < firstDraw+draws }) {
		return nil, diag.New(diag.BadStimulus, diag.Span{}, "%s chooses values for random(), and generated code draws its own", diag.Printable(p.Input)).
			Help("replay it with sim, or remove those rows")
	}
	var stimuli []Stimulus
	if p.Random == 0 {
		for i, s := range scenarios {
			if p.Shard.has(i) {
				stimuli = append(stimuli, Stimulus{Make: func(context.Context) (*ir.Scenario, error) { return s.Unpacked(), nil }})
			}
		}
		return stimuli, nil
	}
	until := int64(stimulus.NoEnd)
	if p.Until != "" {
		until = scenarios[0].Until
	}
	for i := range p.Random {
		if p.Shard.has(i) {
			stimuli = append(stimuli, Stimulus{MayFault: true, Make: func(ctx context.Context) (*ir.Scenario, error) {
				return Random(ctx, d, p.Seed, i+1, until), ctx.Err()
			}})
		}
	}
	return stimuli, nil
}

// Shard is one of several equal parts of a plan. The zero Shard is all of it. It is a flag's value.
type Shard struct{ index, count int }

func (s *Shard) has(run int) bool { return s.count == 0 || run%s.count == s.index-1 }

// Type names the flag's value in help.
func (*Shard) Type() string { return "I/N" }

func (s *Shard) String() string {
	if s.count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.index, s.count)
}

// Set reads "I/N".
func (s *Shard) Set(text string) error {
	before, after, _ := strings.Cut(text, "/")
	index, indexErr := strconv.Atoi(before)
	count, countErr := strconv.Atoi(after)
	if indexErr != nil || countErr != nil || index < 1 || index > count {
		return fmt.Errorf("write I/N with I from 1 to N, such as 2/4")
	}
	s.index, s.count = index, count
	return nil
}
