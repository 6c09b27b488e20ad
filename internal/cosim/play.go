package cosim

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"syndevs/internal/diag"
	"syndevs/internal/engine"
	"syndevs/internal/ir"
	"syndevs/internal/output"
	"syndevs/internal/stimulus"
	"syndevs/internal/trace"
)

// result is the outcome of one stimulus on all targets.
type result struct {
	report, trace string
	modelError    error // a fault, or an expect that does not hold
	err           error // ends the session
	differs       bool
	evidence      []string // the folders that the report names
}

func (s *Session) play(ctx context.Context, stimulus Stimulus, dir string) (r result) {
	if err := ctx.Err(); err != nil {
		return result{err: err}
	}
	scenario, err := stimulus.Make(ctx)
	if err != nil {
		return result{err: err}
	}
	scenario, want, err := Simulate(ctx, scenario)
	if err == nil {
		err = os.Mkdir(dir, 0o777)
	}
	if err != nil {
		return result{err: err}
	}
	r.modelError = modelError(scenario, want, stimulus.MayFault)
	for i, target := range s.Targets {
		var got *Observation
		build := s.buildOf(ctx, scenario.Design, i)
		program, err := build.program()
		if err == nil {
			got, err = program.Run(ctx, scenario, dir, false)
		}
		if r.err = err; err != nil {
			if slices.ContainsFunc(diag.Of(err), func(d *diag.Diagnostic) bool { return d.Code == diag.ToolFailed }) {
				r.evidence = []string{dir, build.dir}
				r.report += "the files on which the tool failed are kept in " + dir + ", and the generated code in " + build.dir + "\n"
			}
			return r
		}
		mismatch := Compare(scenario, target.Name(), want, got)
		if r.report += describe(scenario, target.Name(), got, mismatch == nil); i == 0 || mismatch != nil {
			r.trace = trace.CSV(scenario.Design, got.Events)
		}
		if mismatch != nil {
			r.differs, r.err = true, errors.Join(mismatch, got.More, keepEvidence(ctx, program, scenario, dir, want, got))
			r.report += "the stimulus, both traces and any waveform are kept in " + dir + ", and the generated code in " + build.dir + "\n"
			r.evidence = []string{dir, build.dir}
			return r
		}
	}
	r.err = os.RemoveAll(dir)
	return r
}

// Simulate returns what the simulator does, and the scenario with its end filled in.
func Simulate(ctx context.Context, s *ir.Scenario) (*ir.Scenario, *Observation, error) {
	var seen Observation
	var err error
	e := engine.New(s.Design)
	e.Output = func(event ir.Event) { seen.Events = append(seen.Events, event) }
	if s.Until == stimulus.NoEnd {
		s = new(*s)
		s.Until, err = e.RunOut(ctx, s.Inputs, nil)
	} else {
		err = e.Run(ctx, s.Inputs, s.Until, nil)
	}
	if errors.As(err, &seen.Fault) {
		err = nil
	}
	return s, &seen, err
}

func modelError(s *ir.Scenario, seen *Observation, mayFault bool) error {
	checker, last := trace.NewChecker(s), s.Until
	for _, event := range seen.Events {
		checker.Event(event)
	}
	var errs []error
	if seen.Fault != nil {
		if last = seen.Fault.Tick - 1; !mayFault {
			errs = append(errs, seen.Fault)
		}
	}
	if mismatch := checker.Verdict(last); mismatch != nil {
		errs = append(errs, mismatch)
	}
	return errors.Join(errs...)
}

func describe(s *ir.Scenario, target string, seen *Observation, agrees bool) string {
	text := fmt.Sprintf("FAIL  %s: %s differs from the simulator", s.Name, target)
	if agrees {
		text = fmt.Sprintf("ok    %s: %s agrees on %s", s.Name, target, diag.Count(len(seen.Events), "event"))
		if seen.Fault != nil {
			text += " and on " + faultText(seen.Fault)
		} else {
			text += fmt.Sprintf(" through tick %d", s.Until)
		}
	}
	text = diag.Printable(text) + "\n"
	for _, note := range seen.Notes {
		text += "      " + note + "\n"
	}
	return text
}

func keepEvidence(ctx context.Context, program Program, s *ir.Scenario, dir string, want, got *Observation) error {
	var inputs strings.Builder
	if err := stimulus.Write(&inputs, s.Design, s.Inputs); err != nil {
		return err
	}
	_, err := program.Run(ctx, s, dir, true)
	return errors.Join(err, output.Scratch(dir, output.Files{
		"stimulus.csv": inputs.String(), "simulator.csv": trace.CSV(s.Design, want.Events), "target.csv": trace.CSV(s.Design, got.Events),
	}))
}
