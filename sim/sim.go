// Package sim is the reference simulator. It jumps from one event to the next
// on integer time, and streams the trace as it goes.
package sim

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"

	"syndevs/check"
	"syndevs/internal/diag"
	"syndevs/internal/engine"
	"syndevs/internal/ir"
	"syndevs/internal/limit"
	"syndevs/internal/sealed"
	"syndevs/internal/stimulus"
	"syndevs/internal/syntax"
	"syndevs/internal/trace"
)

// Options says what to run and how to write it. The zero value runs the
// design's first scenario, if it has one, and writes a table.
type Options struct {
	// Scenario names a scenario of the model.
	Scenario string
	// Input is the path of a stimulus file, to run instead of a scenario.
	Input string
	// Until is the last tick, or a duration such as "5 ms". It overrides the
	// scenario's. With neither, the run ends when nothing more is due.
	Until string
	// Format is "table", "csv", "jsonl" or "vcd".
	Format string
	// MicrostepLimit stops a tick of a design that has no bound. The default is 100,000.
	MicrostepLimit int
	// Progress, if set, is called now and then with the tick reached and the
	// last one, which is negative if it is not known.
	Progress func(tick, until int64)
}

// Result says what a run did.
type Result struct {
	// Internal, External and Confluent count transitions; each is of one kind.
	// Input that matches no rule counts too.
	Internal, External, Confluent int64
	// Events counts what atomic components emitted.
	Events int64
	// Microsteps counts those of all ticks.
	Microsteps int64
	// ExpectSkipped means that the scenario's expect was not checked, because
	// the caller changed parameters that it was written for.
	ExpectSkipped bool
}

// Run simulates a design and writes its trace to out.
//
// It returns an error if the model faults, if the outputs differ from the
// scenario's expect, or if ctx is cancelled. The trace up to there is written
// and well formed.
func Run(ctx context.Context, design *check.Design, options Options, out io.Writer) (Result, error) {
	if options.MicrostepLimit < 0 || options.MicrostepLimit > limit.PromisedMicrosteps {
		return Result{}, diag.New(diag.Usage, diag.Span{}, "the limit of %d microsteps is out of range", options.MicrostepLimit).
			Help("give a count from 1 to %d, or 0 for the default", limit.PromisedMicrosteps)
	}
	scenarios, err := stimulus.Choose(sealed.Open(design), stimulus.Choice{Scenario: options.Scenario, Input: options.Input, Until: options.Until})
	if err != nil {
		return Result{}, err
	}
	r := &run{scenario: scenarios[0], options: options, engine: engine.New(scenarios[0].Design), checker: trace.NewChecker(scenarios[0])}
	if options.MicrostepLimit > 0 {
		r.engine.MicrostepLimit = options.MicrostepLimit
	}
	if err := r.attach(out); err != nil {
		return Result{}, err
	}
	err = r.play(ctx)
	stats := r.engine.Stats
	return Result{stats.Internal, stats.External, stats.Confluent, stats.Events, stats.Microsteps, r.scenario.Overridden}, err
}

type run struct {
	scenario *ir.Scenario
	options  Options
	engine   *engine.Engine
	checker  *trace.Checker
	flush    func() error
	end      func(lastTick int64)
}

var formats = []string{"table", "csv", "jsonl", "vcd"}

// attach connects the writer of the chosen format.
func (r *run) attach(out io.Writer) error {
	d := r.scenario.Design
	var text *trace.Writer
	switch format := cmp.Or(r.options.Format, "table"); format {
	case "table":
		text = trace.NewTable(out, d, r.scenario.Until&limit.MaxTick)
	case "csv":
		text = trace.NewCSV(out, d)
	case "jsonl":
		text = trace.NewJSONLines(out, d)
	case "vcd":
		dump := trace.NewVCD(out, d, r.engine)
		r.engine.Output, r.engine.Watch, r.flush, r.end = r.checker.Event, dump.Microstep, dump.Flush, dump.End
		return nil
	default:
		return diag.New(diag.Usage, syntax.Argument("--format", format).Span(), "there is no format %q", format).Suggest(format, "formats", formats)
	}
	r.flush, r.end = text.Flush, func(int64) {}
	r.engine.Output = func(event ir.Event) {
		text.Event(event)
		r.checker.Event(event)
	}
	return nil
}

func (r *run) play(ctx context.Context) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	s := r.scenario
	pause := func(tick int64) {
		if err := r.flush(); err != nil {
			stop(err)
		}
		if r.options.Progress != nil {
			r.options.Progress(tick, s.Until)
		}
	}
	var err error
	last := s.Until
	if last == stimulus.NoEnd {
		last, err = r.engine.RunOut(ctx, s.Inputs, pause)
	} else {
		err = r.engine.Run(ctx, s.Inputs, last, pause)
	}
	fault, isFault := errors.AsType[*ir.Fault](err)
	switch {
	case isFault:
		r.end(fault.Tick)
		last = fault.Tick - 1
	case err != nil:
		r.end(0)
	default:
		r.end(last)
	}
	if err := r.flush(); err != nil {
		return fmt.Errorf("cannot write the trace: %w", err)
	}
	if err != nil && !isFault {
		return err
	}
	if mismatch := r.checker.Verdict(last); mismatch != nil {
		return errors.Join(mismatch, err)
	}
	return err
}
