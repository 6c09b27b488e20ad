// Package cc is the co-simulation target for the generated C. It compiles the model with its host runner for this
// computer, gives that the scenario as a stimulus, and reads the trace that it prints.
package cc

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/backend"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/lazy"
	"syndevs/internal/base/num"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/exec/trace"
	"syndevs/internal/foreign"
	"syndevs/internal/ir"
)

// Target runs a design as C.
type Target struct {
	Options  backend.COptions
	Compiler tool.Tool
	Flags    []string
	// Runner, if set, has the objects of cgen.RunnerSources, which are then not compiled again.
	Runner []string
	// Environment has variables to add for each run.
	Environment []string
}

// FromEnvironment returns a Target with the compiler of CC and the flags of CFLAGS, as make would take them.
func FromEnvironment() Target {
	t := Target{Compiler: tool.Tool{Name: "cc", Package: "gcc libc6-dev"}, Flags: []string{"-std=c99", "-O1"}}
	if flags, isSet := os.LookupEnv("CFLAGS"); isSet {
		t.Flags = strings.Fields(flags)
	}
	if words := strings.Fields(os.Getenv("CC")); len(words) > 0 {
		t.Compiler.Name, t.Flags = words[0], append(words[1:], t.Flags...)
	}
	// The compiler runs in another folder.
	if whole, err := filepath.Abs(t.Compiler.Name); err == nil && filepath.Base(t.Compiler.Name) != t.Compiler.Name {
		t.Compiler.Name = whole
	}
	return t
}

// Name is what reports call the target.
func (Target) Name() string { return "c" }

// Build generates and compiles the design.
func (t Target) Build(ctx context.Context, d *ir.Design, dir string) (cosim.Program, error) {
	alone := *d
	alone.Scenarios = nil // each run brings its own stimulus
	var compared []backend.Comparison
	t.Options.Compared = &compared
	files, err := cgen.Generate(&alone, t.Options)
	if err != nil {
		return nil, err
	}
	// One run of the compiler takes all that depends on the design.
	files["cosim-all.c"] = fmt.Sprintf("#include \"%s.c\"\n#include \"host/ports.c\"\n#include \"host/scenario.c\"\n", cgen.FileStem(d))
	if err = output.Scratch(dir, files); err != nil {
		return nil, err
	}
	runner := t.Runner
	if runner == nil {
		runner = cgen.RunnerSources
	}
	const name = "runner.exe" // which every system takes for a program
	_, _, err = t.Compiler.Run(ctx, dir, slices.Concat(t.Flags, []string{"-o", name, "cosim-all.c"}, runner, foreign.CompilerArgs(files))...)
	return program{tool.Tool{Name: filepath.Join(dir, name)}, t.Environment, compared, len(foreign.InC(d)) > 0}, foreign.Explain(err)
}

type program struct {
	runner      tool.Tool
	environment []string
	compared    []backend.Comparison
	// callsUsers means that existing C runs, which may print to standard error.
	callsUsers bool
}

var faultPattern = lazy.Regexp(`(?m)^.*: error: fault at tick (\d+), microstep (\d+): .* \(site (\d+)\)\n\z`)

func (p program) Run(ctx context.Context, s *ir.Scenario, dir string, _ bool) (*cosim.Observation, error) {
	const inputFile = "c_input.csv"
	var inputs strings.Builder
	if err := errors.Join(stimulus.Write(&inputs, s.Design, s.Inputs), output.Scratch(dir, output.Files{inputFile: inputs.String()})); err != nil {
		return nil, err
	}
	cmd := p.runner.Command(ctx, dir, p.environment, "--input", inputFile, "--until", strconv.FormatInt(s.Until, 10))
	stdout, stderr, err := tool.Capture(ctx, cmd)
	suspect := p.difference(s, stderr, backend.PossibleDifference)
	seen := &cosim.Observation{Fault: reportedFault(s.Design, cmd, stderr), Suspect: suspect}
	if seen.Problem = p.difference(s, stderr, backend.SureDifference); seen.Problem != nil {
		seen.Events, _ = events(s.Design, stdout) // the difference has cut the trace short
		return seen, nil
	}
	if ctx.Err() != nil || err != nil && seen.Fault == nil {
		return nil, err
	}
	if suspect != nil {
		seen.Notes = []string{"existing C differed in a call that the model may not make: " + diag.Printable(suspect.Message)}
	}
	seen.Events, err = events(s.Design, stdout)
	if err == nil && seen.Fault == nil && stderr != "" && !p.callsUsers {
		err = fmt.Errorf("the runner printed %q", stderr)
	}
	if err != nil {
		seen.Problem = cosim.Defect(s, Target{}.Name(), err)
	}
	return seen, nil
}

func reportedFault(d *ir.Design, cmd *exec.Cmd, stderr string) *ir.Fault {
	found := faultPattern().FindStringSubmatch(stderr)
	if found == nil || cmd.ProcessState.ExitCode() != 1 {
		return nil
	}
	return cosim.ParseFault(d, found[1], found[2], found[3])
}

// events reads a trace, and insists that it is to the byte what the simulator prints for those events.
func events(d *ir.Design, text string) ([]ir.Event, error) {
	ports := map[string]int{}
	for i, port := range d.Top.Outputs {
		ports[port.Name] = i
	}
	var all []ir.Event
	for line := range strings.Lines(text) {
		cells := strings.Split(strings.TrimRight(line, "\r\n"), ",")
		if len(cells) != 4 || cells[0] == "tick" {
			continue
		}
		if port, known := ports[cells[2]]; known {
			event := ir.Event{Port: port, Value: word(d.Top.Outputs[port].Type, cells[3])}
			// What cannot be read shows in the comparison below.
			event.Tick, _ = strconv.ParseInt(cells[0], 10, 64)
			event.Microstep, _ = strconv.Atoi(cells[1])
			all = append(all, event)
		}
	}
	if trace.CSV(d, all) != strings.ReplaceAll(text, "\r\n", "\n") {
		return all, errors.New("the runner's output is not a trace")
	}
	return all, nil
}

func word(t ir.Type, text string) uint64 {
	switch {
	case t.Kind == ir.KindBool:
		return num.OfBool(text == "true").Word()
	case t.Kind == ir.KindEnum:
		return uint64(slices.Index(t.Enum.Members, text))
	case t.Range.Signed():
		value, _ := strconv.ParseInt(text, 10, 64)
		return uint64(value)
	}
	value, _ := strconv.ParseUint(text, 10, 64)
	return value
}
