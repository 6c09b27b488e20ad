// Package ghdl simulates VHDL, and turns it into a netlist for Yosys, with GHDL.
//
// It builds a design once, inside a harness. Each run then differs only in the arguments of the
// simulation. Package bench prepares the stimulus and reads the result.
package ghdl

import (
	"context"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"sync"

	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/foreign"
	"syndevs/internal/hw/hdl"
)

// GHDL is a bench.Simulator, and the front end of Yosys for VHDL.
type GHDL struct{}

// Language is the name of the target.
func (GHDL) Language() string { return "vhdl" }

// Name is what messages call the program.
func (GHDL) Name() string { return "GHDL" }

// Tools returns the programs that must be installed.
func (GHDL) Tools() []tool.Tool { return []tool.Tool{tool.GHDL} }

// Build writes a design and its harness into dir, and analyses them.
func (GHDL) Build(ctx context.Context, h *bench.Harness, dir string) (bench.Executable, error) {
	text, err := harness(h)
	if err != nil {
		return nil, err
	}
	standard := standardOf(h.Source)
	paths, err := h.Source.Write(dir)
	if err == nil {
		err = output.Scratch(dir, output.Files{"harness.vhd": text})
	}
	if err == nil {
		_, _, err = tool.GHDL.Run(ctx, dir, slices.Concat([]string{"-a"}, standard, paths, []string{"harness.vhd"})...)
	}
	// Only elaboration finds some mistakes in a user's core, and they are to show before any run.
	if err == nil && (len(h.Source.Existing) > 0 || !compilesAtEachRun()) {
		_, _, err = tool.GHDL.Run(ctx, dir, slices.Concat([]string{"-e"}, standard, []string{harnessName(h.Top)})...)
	}
	return func(ctx context.Context, run bench.Run) *exec.Cmd {
		return tool.GHDL.Command(ctx, dir, nil, slices.Concat([]string{"-r"}, standard, runArguments(harnessName(h.Top), run))...)
	}, foreign.Explain(err)
}

// compilesAtEachRun reports whether GHDL has the mcode back end, whose "ghdl -e" does all the work and keeps none of it.
var compilesAtEachRun = sync.OnceValue(func() bool {
	version, _, err := tool.GHDL.Run(context.Background(), "", "--version")
	return err == nil && strings.Contains(version, "mcode")
})

func standardOf(source *hdl.Source) []string {
	if len(source.Existing) > 0 {
		return append([]string{"--std=08"}, hdl.LenientGHDL...)
	}
	return []string{"--std=08"}
}

func runArguments(entity string, run bench.Run) []string {
	// Without the first flag, GHDL refuses a variable of over 128 KiB.
	args := []string{
		entity, "--max-stack-alloc=0", "--ieee-asserts=disable-at-0",
		"-gstimulus=" + run.Stimulus, fmt.Sprint("-gidle_start=", run.IdleStart), fmt.Sprint("-gidle_end=", run.IdleEnd),
	}
	if run.Waveform != "" {
		// Only GHDL's own format has records and states.
		args = append(args, "--wave="+run.Waveform+".ghw", "--vcd="+run.Waveform+".vcd")
	}
	return args
}

// Netlist is the file in which ForYosys leaves GHDL's netlist, as Verilog.
const Netlist = "ghdl.v"

// ForYosys synthesizes one entity of a design in dir. It returns the Yosys command that reads the result there.
func (g GHDL) ForYosys(ctx context.Context, source *hdl.Source, entity, dir string) (string, error) {
	_, err := g.Synthesize(ctx, source, entity, dir)
	return "read_verilog " + Netlist, err
}

// Synthesize writes the Netlist of one entity into dir, and returns GHDL's remarks.
func (GHDL) Synthesize(ctx context.Context, source *hdl.Source, entity, dir string) (string, error) {
	paths, err := source.Write(dir)
	if err != nil {
		return "", err
	}
	args := slices.Concat([]string{"--synth"}, standardOf(source), []string{"--no-formal", "--out=verilog"}, paths)
	verilog, remarks, err := tool.GHDL.Run(ctx, dir, append(args, "-e", entity)...)
	if err != nil {
		return "", err
	}
	return remarks, output.Scratch(dir, output.Files{Netlist: verilog})
}
