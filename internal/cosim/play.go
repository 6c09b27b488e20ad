package cosim

import (
	"context"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/output"
	"syndevs/internal/exec/engine"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/exec/trace"
	"syndevs/internal/ir"
)

// result is what came of one stimulus.
type result struct {
	err        error     // the stimulus could not be made or simulated, which ends the session
	modelError error     // a fault, or an expect that does not hold
	outcomes   []outcome // by target
}

// outcome is what came of one stimulus on one target.
type outcome struct {
	report, trace string
	err           error
	differs       bool
	evidence      []string // the folders that the report names
}

// play runs a stimulus on each target that has not stopped, in folders whose names start with dir.
func (s *Session) play(ctx context.Context, stimulus Stimulus, targets []*standing, dir string) result {
	if err := ctx.Err(); err != nil {
		return result{err: err}
	}
	scenario, err := stimulus.Make(ctx)
	if err != nil {
		return result{err: err}
	}
	scenario, want, err := Simulate(ctx, scenario)
	if err != nil {
		return result{err: err}
	}
	r := result{modelError: modelError(scenario, want, stimulus.MayFault), outcomes: make([]outcome, len(targets))}
	for i, target := range targets {
		own := dir
		if len(targets) > 1 {
			own += "-" + s.Targets[i].Name()
		}
		if target.isRunning() {
			r.outcomes[i] = s.playOn(target.ctx, i, scenario, want, own)
		}
	}
	return r
}

func (s *Session) playOn(ctx context.Context, target int, scenario *ir.Scenario, want *Observation, dir string) outcome {
	name, build := s.Targets[target].Name(), s.buildOf(ctx, scenario.Design, target)
	keep := func(o outcome, what string) outcome {
		o.report += what + " are kept in " + dir + ", and the generated code in " + build.dir + "\n"
		o.evidence = []string{dir, build.dir}
		return o
	}
	if err := os.Mkdir(dir, 0o777); err != nil {
		return outcome{err: err}
	}
	var got *Observation
	program, err := build.program()
	if err == nil {
		got, err = program.Run(ctx, scenario, dir, false)
	}
	if err != nil {
		o := outcome{err: err, report: diag.Printable(fmt.Sprintf("none  %s: %s has no verdict", scenario.Name, name)) + "\n"}
		if hasCode(err, diag.ToolFailed) {
			return keep(o, "the files on which the tool failed")
		}
		return o
	}
	mismatch := Compare(scenario, name, want, got)
	o := outcome{report: describe(scenario, name, got, mismatch == nil), trace: trace.CSV(scenario.Design, got.Events)}
	if mismatch == nil {
		o.err = os.RemoveAll(dir)
		return o
	}
	o.differs, o.err = true, errors.Join(mismatch, got.More, keepEvidence(ctx, program, scenario, dir, want, got))
	return keep(o, "the stimulus, both traces and any waveform")
}

func hasCode(err error, code diag.Code) bool {
	return slices.ContainsFunc(diag.Of(err), func(d *diag.Diagnostic) bool { return d.Code == code })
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
