package rtltests

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
	"syndevs/internal/view/cost"
)

var (
	icarus    = tool.Tool{Name: "iverilog", Package: "iverilog"}
	icarusRun = tool.Tool{Name: "vvp", Package: "iverilog"}
)

// run returns all that a tool prints, and fails the test if the tool fails or is missing.
func run(t *testing.T, program tool.Tool, dir string, args ...string) string {
	t.Helper()
	stdout, stderr, err := program.Run(t.Context(), dir, args...)
	require.NoError(t, err)
	return stdout + stderr
}

// A flow is the Yosys commands after elaboration. The netlist that they leave is simulated.
const (
	// toGates is the whole flow for an iCE40.
	toGates = "synth_ice40; check -assert; splitnets"
	// toWords stops before adders and dividers become gates, which is many times faster.
	toWords = "opt_expr -mux_undef; opt_clean; check -assert"
)

// netlist is a design as Yosys synthesizes it, in a harness for Icarus Verilog.
type netlist struct {
	*vectors.Layout
	design *ir.Design
	dir    string
}

func generate(t *testing.T, d *ir.Design, options hw.Options) *hdl.Source {
	t.Helper()
	rtl, err := hdl.Generate(inVHDL.printer, d, options)
	require.NoError(t, err)
	return rtl
}

// ignoredAttribute is what GHDL says of a hint that is meant for other tools.
var ignoredAttribute = regexp.MustCompile(`warning: unhandled attribute "async_reg"`)

var constantAsString = regexp.MustCompile(`.*"[01XZ]+".*`)

// toVerilog returns a folder with GHDL's netlist, as ghdl.v.
func toVerilog(t *testing.T, rtl *hdl.Source) string {
	t.Helper()
	dir, err := os.MkdirTemp(t.ArtifactDir(), "rtl") // "go test -artifacts" keeps it
	require.NoError(t, err)
	remarks, err := ghdl.GHDL{}.Synthesize(t.Context(), rtl, rtl.Top.Entity, dir)
	require.NoError(t, err)
	verilog, err := os.ReadFile(filepath.Join(dir, ghdl.Netlist))
	require.NoError(t, err)
	assert.NotContains(t, ignoredAttribute.ReplaceAllString(portHidesTop.ReplaceAllString(remarks, ""), ""), "warning")
	assert.Empty(t, constantAsString.FindString(string(verilog)), "GHDL has printed a constant as a string")
	return dir
}

// forYosys returns a folder with a design in either language, and the commands that read it there.
func forYosys(t *testing.T, rtl *hdl.Source) (dir, read string) {
	t.Helper()
	if filepath.Ext(rtl.Files[0].Name) == inVHDL.printer.Extension() {
		return toVerilog(t, rtl), "read_verilog " + ghdl.Netlist
	}
	dir, err := os.MkdirTemp(t.ArtifactDir(), "rtl")
	require.NoError(t, err)
	read, err = cost.SystemVerilog{}.ForYosys(t.Context(), rtl, rtl.Top.Entity, dir)
	require.NoError(t, err)
	return dir, read
}

// toNetlist returns a folder with Yosys's netlist, as netlist.v.
func toNetlist(t *testing.T, rtl *hdl.Source, flow string) string {
	t.Helper()
	dir, read := forYosys(t, rtl)
	run(t, tool.Yosys, dir, "-q", "-p", read+"; hierarchy -check -top "+rtl.Top.Entity+
		"; proc; select -assert-none t:$*latch*; flatten; tribuf; "+flow+"; chtype -map $_TBUF_ tristate$; opt_clean -purge; write_verilog -noattr netlist.v")
	return dir
}

func synthesize(t *testing.T, d *ir.Design, options hw.Options, flow string) *netlist {
	t.Helper()
	return newNetlist(t, d, generate(t, d, options), flow)
}

func newNetlist(t *testing.T, d *ir.Design, rtl *hdl.Source, flow string) *netlist {
	t.Helper()
	dir := toNetlist(t, rtl, flow)
	n := &netlist{vectors.NewLayout(rtl.Top, false), d, dir}
	require.NoError(t, output.Scratch(dir, output.Files{"harness.v": n.harness()}))
	sources := []string{"harness.v", "netlist.v"}
	if flow == toGates {
		sources = append(sources, cellModels(t))
	}
	run(t, icarus, dir, append([]string{"-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-s", "harness$", "-o", "netlist.vvp"}, sources...)...)
	return n
}

// cellModels returns the file in which Yosys describes the cells of an iCE40.
func cellModels(t *testing.T) string {
	t.Helper()
	yosys, err := exec.LookPath(tool.Yosys.Name)
	if err == nil {
		yosys, err = filepath.EvalSymlinks(yosys)
	}
	require.NoError(t, err)
	return filepath.Join(yosys, "..", "..", "share", "yosys", "ice40", "cells_sim.v")
}

// harness speaks the protocol of package vectors.
func (n *netlist) harness() string {
	// The clock's edge finds an asynchronous reset lifted, so that only the pulses before and after it can act.
	reset := fmt.Sprintf(".%s(inputs[1])", n.Top.Reset.Name())
	if n.Top.Reset.Asynchronous && !n.Top.Retains { // at such an edge a rule would store
		reset = fmt.Sprintf(".%s(nears_edge ? 1'b%d : inputs[1])", n.Top.Reset.Name(), n.Top.Reset.Level(false))
	}
	ports, sampled, at := []string{".clk(clk)", reset}, []string{"1'b0"}, 2
	pads := ""
	for _, wire := range n.Inputs[1:] {
		actual := fmt.Sprintf("inputs[%d:%d]", at, at+wire.Bits-1)
		if wire.IsPad {
			pads += fmt.Sprintf("wire [1:%d] pad_%s; assign (weak0, weak1) pad_%[2]s = %s; ", wire.Bits, wire.Name, actual)
			actual = "pad_" + wire.Name
		}
		ports = append(ports, fmt.Sprintf(".%s(%s)", wire.Name, actual))
		at += wire.Bits
	}
	for _, wire := range n.Outputs() {
		sampled = append(sampled, "dut."+wire.Name)
	}
	pulses, watched := vectors.Width(n.Pulses), vectors.Width(n.Pulses)+vectors.Width(n.Levels)
	return fmt.Sprintf(`module \tristate$ (input A, input E, output Y);
  assign Y = E ? A : 1'bz;
endmodule

module \harness$ ;
  reg clk = 0, nears_edge = 0;
  reg [1:%d] inputs;
  reg [0:%d] outputs;
  reg [0:%[3]d] shown;
  integer file, cycles, row, offset;
  %[9]s%[5]s dut(%[6]s);
  initial begin
    // A block RAM's output is unknown until its first edge. Outside a reset that would spread, as it cannot in a chip.
    inputs = 0;
    inputs[1] = %[8]d;
    #1 clk = 1;
    #1 clk = 0;
    file = $fopen("stimulus.txt", "r");
    for (row = 0; $fscanf(file, "%%d %%b", cycles, inputs) == 2; row = row + 1)
      for (offset = 0; offset < cycles; offset = offset + 1) begin
        #1 outputs = {%[7]s};
        if (offset == 0 || outputs[0:%[4]d] !== 0 || outputs[0:%[3]d] !== shown) $display("@ %%0d %%0d %%b", row, offset, outputs);
        shown = outputs[0:%[3]d];
        nears_edge = 1;
        #1 clk = 1;
        #1 clk = 0;
        nears_edge = 0;
        #1;
      end
  end
endmodule
`, vectors.Width(n.Inputs), vectors.Width(n.Outputs()), watched, pulses, n.Top.Entity, strings.Join(ports, ", "), strings.Join(sampled, ", "), n.Top.Reset.Level(true), pads)
}

func (n *netlist) play(t *testing.T, inputs []vectors.Input, last int64) []vectors.Sample {
	t.Helper()
	stimulus := n.Stimulus(inputs, last)
	require.NoError(t, os.WriteFile(filepath.Join(n.dir, "stimulus.txt"), []byte(stimulus.Text), 0o666))
	var printed strings.Builder
	for line := range strings.Lines(run(t, icarusRun, n.dir, "-n", "netlist.vvp")) {
		// The harness prints a spare bit first, so that its vector is never empty.
		if fields := strings.Fields(line); len(fields) == 4 && len(fields[3]) > 1 {
			fmt.Fprintln(&printed, fields[0], fields[1], fields[2], fields[3][1:])
		}
	}
	samples, err := n.Samples(stimulus, printed.String())
	require.NoError(t, err)
	return samples
}

// agrees holds the netlist against the simulator, as far as its behaviour is defined.
func (n *netlist) agrees(t *testing.T, s *ir.Scenario) {
	t.Helper()
	s, want, err := cosim.Simulate(t.Context(), s)
	require.NoError(t, err)
	cycles, stops := n.design.CyclesPerTick, slices.ContainsFunc(n.Top.Flags, func(w ports.Wire) bool { return w.Name == ports.Fault })
	last, flag := (s.Until+1)*cycles, []vectors.Change{{Bits: "0"}}
	if f := want.Fault; f != nil {
		found := f.Microstep
		if f.Site.Kind == ir.FaultMicrosteps {
			found-- // in the last microstep that is allowed
		}
		cycle := f.Tick*cycles + int64(found/n.Top.Unroll)
		if flag = append(flag, vectors.Change{Cycle: cycle + 1, Bits: "1"}); !stops {
			last = cycle
		}
	}
	samples := n.play(t, vectors.Inputs(s, cycles), last)
	if stops {
		assert.Equal(t, flag, vectors.Changes(samples, ports.Fault, last), s.Name)
	}
	require.NoError(t, n.CheckPins(samples, want.Events, cycles, last), s.Name)
	require.NoError(t, n.CheckPads(samples, vectors.Inputs(s, cycles), want.Events, cycles, last), s.Name)
	faultless := last
	if want.Fault != nil {
		faultless = want.Fault.Tick * cycles
	}
	require.NoError(t, n.CheckStreams(samples, vectors.Inputs(s, cycles), cycles, faultless), s.Name)

	got, err := n.Events(slices.DeleteFunc(samples, func(sample vectors.Sample) bool { return sample.Cycle == last }), cycles)
	require.NoError(t, err, s.Name)
	visible := slices.DeleteFunc(want.Events, func(e ir.Event) bool {
		return n.Top.Outputs[e.Port].Pin || e.Tick*cycles+int64(e.Microstep/n.Top.Unroll) >= last
	})
	if mismatch := cosim.Compare(s, "the netlist", &cosim.Observation{Events: visible}, &cosim.Observation{Events: got}); mismatch != nil {
		t.Fatal(mismatch)
	}
}
