// Package playback runs a scenario on the engine, streams it in some format, and checks its expect.
//
// Run chooses the stimulus, feeds it to the engine in batches of whole ticks, and passes each output both to the
// format's Recorder and to a trace.Checker. Package sim and the sim command share it; the command adds the HTML
// format.
package playback

import (
	"context"
	"errors"
	"fmt"
	"io"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/exec/contention"
	"syndevs/internal/exec/engine"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/exec/trace"
	"syndevs/internal/ir"
)

// Options says what to run. The fields are those of sim.Options.
type Options struct {
	stimulus.Choice
	MicrostepLimit int
	Progress       func(tick, until int64)
}

// Result says what a run did.
type Result struct {
	engine.Stats
	ExpectSkipped bool
}

// Run plays the chosen scenario. Whatever ends the run, what it wrote to out is well formed.
func Run(ctx context.Context, design *ir.Design, options Options, format Format, out io.Writer) (Result, error) {
	if options.MicrostepLimit < 0 || options.MicrostepLimit > limit.PromisedMicrosteps {
		return Result{}, diag.New(diag.Usage, diag.Span{}, "the limit of %d microsteps is out of range", options.MicrostepLimit).
			Help("give a count from 1 to %d, or 0 for the default", limit.PromisedMicrosteps)
	}
	runs, err := stimulus.Choose(ctx, design, options.Choice)
	if err != nil {
		return Result{}, err
	}
	s := runs[0].Scenario
	e := engine.New(s.Design)
	if options.MicrostepLimit > 0 {
		e.MicrostepLimit = options.MicrostepLimit
	}
	recorder, err := format(ctx, out, s, e)
	if err != nil {
		return Result{}, err
	}
	err = play(ctx, runs[0], e, recorder, options.Progress)
	if err == nil && runs[0].EndsWithCapture {
		if _, isBusy := e.Next(); isBusy {
			options.Notef("the run ends with the capture, at tick %d, while a timeout is pending; --until runs on", s.Until)
		}
	}
	return Result{e.Stats, s.Overridden}, err
}

func play(ctx context.Context, s stimulus.Run, e *engine.Engine, r Recorder, progress func(tick, until int64)) error {
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	checker := trace.NewChecker(s.Scenario)
	e.Output, e.Watch = checker.Event, r.Microstep
	if r.Event != nil {
		e.Output = func(event ir.Event) {
			r.Event(event)
			checker.Event(event)
		}
	}
	pads := contention.NewMonitor(s.Scenario)
	if pads != nil {
		record := e.Output
		e.AfterTick, e.Output = pads.AfterTick, func(event ir.Event) {
			record(event)
			pads.Output(event)
		}
	}
	pause := func(tick int64) {
		if err := r.Flush(); err != nil {
			stop(err)
		}
		if progress != nil {
			progress(tick, s.Until)
		}
	}
	last, err := feed(ctx, s, e, pause)
	switch fault, isFault := errors.AsType[*ir.Fault](err); {
	case isFault:
		last, err = fault.Tick, withMismatch(checker.Verdict(fault.Tick-1), err)
	case pads != nil && pads.Found >= 0:
		last, err = pads.Found, withMismatch(checker.Verdict(pads.Found), err)
	case err == nil:
		err = withMismatch(checker.Verdict(last), nil)
	default:
		last = 0
	}
	if r.End != nil {
		r.End(last, err)
	}
	if err := r.Flush(); err != nil {
		return fmt.Errorf("cannot write the trace: %w", err)
	}
	return err
}

// feed plays the inputs, and then runs to the end. It returns the last tick.
func feed(ctx context.Context, s stimulus.Run, e *engine.Engine, pause func(tick int64)) (int64, error) {
	var last int64
	for batch := range s.Batches() {
		last = batch[len(batch)-1].Tick
		if s.Until != stimulus.NoEnd {
			last = min(last, s.Until)
		}
		if err := e.Run(ctx, batch, last, pause); err != nil {
			return last, err
		}
	}
	if s.Until != stimulus.NoEnd {
		return s.Until, e.Run(ctx, nil, s.Until, pause)
	}
	end, err := e.RunOut(ctx, nil, pause)
	return max(last, end), err
}

func withMismatch(mismatch *diag.Diagnostic, err error) error {
	if mismatch == nil {
		return err
	}
	return errors.Join(mismatch, err)
}
