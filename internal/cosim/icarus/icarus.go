// Package icarus simulates SystemVerilog with Icarus Verilog.
//
// iverilog compiles a design once, inside a harness. Each run is then a call of vvp with its own plusargs. Package bench
// prepares the stimulus and reads the result.
package icarus

import (
	"context"
	"embed"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"text/template"

	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/foreign"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
)

// Compiler turns source into a file that Runtime runs.
var (
	Compiler = tool.Tool{Name: "iverilog", Package: "iverilog"}
	Runtime  = tool.Tool{Name: "vvp", Package: "iverilog"}
)

// Icarus is a bench.Simulator.
type Icarus struct{}

// Language is the name of the target.
func (Icarus) Language() string { return "verilog" }

// Name is what messages call the program.
func (Icarus) Name() string { return "Icarus Verilog" }

// Tools returns the programs that must be installed. Runtime comes with the Compiler.
func (Icarus) Tools() []tool.Tool { return []tool.Tool{Compiler} }

// Build writes a design and its harness into dir, and compiles them.
func (Icarus) Build(ctx context.Context, h *bench.Harness, dir string) (bench.Executable, error) {
	text, err := harness(h)
	if err != nil {
		return nil, err
	}
	paths, err := h.Source.Write(dir)
	if err == nil {
		err = output.Scratch(dir, output.Files{"harness.sv": text})
	}
	if err == nil {
		_, _, err = Compiler.Run(ctx, dir, append([]string{"-g2012", "-I", hdl.IncludeFolder, "-o", "harness.vvp", "harness.sv"}, paths...)...)
	}
	return func(ctx context.Context, run bench.Run) *exec.Cmd {
		return command(ctx, filepath.Join(dir, "harness.vvp"), run)
	}, foreign.Explain(err)
}

// command runs in the folder of the stimulus, since Icarus refuses a file's name that is not plain ASCII.
func command(ctx context.Context, compiled string, run bench.Run) *exec.Cmd {
	args := []string{
		"-n", compiled, "+stimulus=" + filepath.Base(run.Stimulus),
		fmt.Sprint("+idle_start=", run.IdleStart), fmt.Sprint("+idle_end=", run.IdleEnd),
	}
	if run.Waveform != "" {
		args = append(args, "+waveform="+filepath.Base(run.Waveform)+".vcd")
	}
	return Runtime.Command(ctx, filepath.Dir(run.Stimulus), nil, args...)
}

//go:embed *.sv
var sources embed.FS

// escaped spells any name, also one that is a keyword.
func escaped(name string) string { return `\` + name + " " }

func harness(h *bench.Harness) (string, error) {
	var connections, probes, pads []string
	connect := func(vector string, wires []ports.Wire) {
		at := 1
		for _, wire := range wires {
			part := fmt.Sprintf("%s[%d:%d]", vector, at, at+wire.Bits-1)
			at += wire.Bits
			switch pad := "pad_" + wire.Name; {
			case wire.IsPad && vector == "inputs":
				pads, probes = append(pads, fmt.Sprintf("[1:%d] %s", wire.Bits, pad)), append(probes, "(weak0, weak1) "+pad+" = "+part)
				connections = append(connections, "."+escaped(wire.Name)+"("+pad+")")
			case wire.IsPad:
				probes = append(probes, part+" = "+pad)
			case slices.Contains(h.Top.Probes(), wire):
				probes = append(probes, part+" = dut."+escaped(wire.Name))
			default:
				connections = append(connections, "."+escaped(wire.Name)+"("+part+")")
			}
		}
	}
	connect("inputs", h.Inputs)
	connect("outputs", h.Outputs())
	var text strings.Builder
	err := template.Must(template.ParseFS(sources, "*.sv")).ExecuteTemplate(&text, "harness.sv", map[string]any{
		"Module": escaped(h.Top.Entity), "Ports": connections, "Probes": probes, "Pads": pads, "Bus": h.Top.Bus,
		"Stride": h.Top.Stride.Name, "InReset": h.Top.Reset.Level(true),
		"ResetAtPowerUp": h.Top.Reset.Level(h.Top.Retains), "ResetEdges": h.ResetEdges(),
		"HalfPeriod": h.HalfPeriod.Picoseconds(), "CyclesPerTick": h.CyclesPerTick,
		"Settling": bench.SettlingCycles, "LongestWait": bench.LongestWait, "End": bench.EndMark,
		"Inputs": vectors.Width(h.Inputs), "Outputs": vectors.Width(h.Outputs()), "Pulses": vectors.Width(h.Pulses), "Levels": vectors.Width(h.Levels),
	})
	return text.String(), err
}
