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
			r.trace = csv(scenario.Design, got.Events)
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

const fix = "this is a fault of syndevs, unless the generated code was changed; please report it with the model and the kept files"

// Defect is the Problem of generated code that does what it never should.
func Defect(s *ir.Scenario, target string, what error) *diag.Diagnostic {
	return diag.New(diag.Mismatch, s.Span, "%s, in %s: %v", s.Name, target, what).Help(fix)
}

// Compare returns the first thing in which a target differs from the simulator, or nil.
func Compare(s *ir.Scenario, target string, want, got *Observation) *diag.Diagnostic {
	if got.Problem != nil {
		return got.Problem
	}
	difference := trace.Compare(want.Events, got.Events, true)
	faultsAgree := faultText(want.Fault) == faultText(got.Fault)
	if difference != nil && (faultsAgree || uint64(difference.Tick) < min(faultTick(want.Fault), faultTick(got.Fault))) {
		port := s.Design.Top.Outputs[difference.Port]
		simulated, seen := difference.Sides(s.Design)
		return diag.New(diag.Mismatch, port.Span, "%s, tick %d, port %s: the simulator has %s, %s has %s",
			s.Name, difference.Tick, port.Name, simulated, target, seen).Help(fix)
	}
	if !faultsAgree {
		return diag.New(diag.Mismatch, s.Span, "%s: the simulator has %s, %s has %s", s.Name, faultText(want.Fault), target, faultText(got.Fault)).Help(fix)
	}
	return nil
}

func faultTick(f *ir.Fault) uint64 {
	if f == nil {
		return ^uint64(0)
	}
	return uint64(f.Tick)
}

func faultText(f *ir.Fault) string {
	if f == nil {
		return "no fault"
	}
	return fmt.Sprintf("a fault at tick %d, microstep %d (%v: %s)", f.Tick, f.Microstep, f.Site.Span, f.Site.Message)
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
		"stimulus.csv": inputs.String(), "simulator.csv": csv(s.Design, want.Events), "target.csv": csv(s.Design, got.Events),
	}))
}

func csv(d *ir.Design, events []ir.Event) string {
	var text strings.Builder
	w := trace.NewCSV(&text, d)
	for _, event := range events {
		w.Event(event)
	}
	_ = w.Flush() // a strings.Builder never fails
	return text.String()
}
