package rtltests

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/output"
	"syndevs/internal/base/sealed"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	simulators "syndevs/internal/cosim/icarus"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/view/cost"
	"syndevs/model"
	"syndevs/verilog"
)

var (
	inVerilog = language{sealed.Open(verilog.NewPrinter()), simulators.Icarus{}}
	verilator = tool.Tool{Name: "verilator", Package: "verilator"}
)

func generateVerilog(t *testing.T, d *ir.Design, options hw.Options) *hdl.Source {
	t.Helper()
	source, err := hdl.Generate(inVerilog.printer, d, options)
	require.NoError(t, err)
	return source
}

// agreeInVerilog plays scenarios on the source, and those that are for d itself on its netlist too. It returns the first's trace.
func agreeInVerilog(t *testing.T, d *ir.Design, options hw.Options, flow string, scenarios ...*ir.Scenario) string {
	t.Helper()
	trace := agree(t, inVerilog.target(options), scenarios...)
	n := newNetlist(t, d, generateVerilog(t, d, options), flow)
	for _, s := range scenarios {
		if s.Design == d {
			n.agrees(t, briefly(s, d.CyclesPerTick))
		}
	}
	return trace
}

// lint allows no warning of Verilator.
func lint(t *testing.T, source *hdl.Source) {
	t.Helper()
	dir := t.TempDir()
	paths, err := source.Write(dir)
	require.NoError(t, err)
	assert.Empty(t, run(t, verilator, dir, slices.Concat([]string{"--lint-only", "-Wall"}, paths)...))
}

// constantSelect is what Icarus says of any bit select in an always_comb. It then only wakes the process more often.
var constantSelect = regexp.MustCompile(`.*sorry: constant selects in always_\* processes.*\n`)

// runTestbench compiles the RTL among some files with one testbench, and returns how the run ends.
func runTestbench(t *testing.T, files output.Files, testbench string) (string, error) {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, output.Scratch(dir, files))
	paths := slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(path string) bool { return path != testbench && !strings.HasPrefix(path, "rtl/") })
	top := strings.TrimSuffix(filepath.Base(testbench), ".sv")
	assert.Empty(t, constantSelect.ReplaceAllString(run(t, icarus, dir, append([]string{"-g2012", "-s", top}, paths...)...), ""))
	printed, _, err := icarusRun.Run(t.Context(), dir, "-n", "a.out")
	return printed, err
}

func testbenchesOf(files output.Files) []string {
	return slices.DeleteFunc(slices.Sorted(maps.Keys(files)), func(path string) bool { return !strings.HasPrefix(path, "tb/") })
}

// formOf varies the clock and the fault port from model to model, so that each is built only once.
func formOf(path string) (cycles int64, options hw.Options) {
	n := len(filepath.Base(path))
	return []int64{1, 2, 8}[n%3], hw.Options{FaultPort: n%2 == 0}
}

func TestModelsAgreeInVerilog(t *testing.T) {
	t.Parallel()
	eachUnrollable(t, func(t *testing.T, path string) {
		cycles, options := formOf(path)
		d := corpus.Clocked(t, corpus.Load(t, path), cycles)
		trace := agreeInVerilog(t, d, options, toWords, withRandom(t, d, 3, 300)...)
		if want, err := os.ReadFile(strings.TrimSuffix(path, ".yaml") + ".trace.csv"); err == nil {
			assert.Equal(t, string(want), trace)
		}
	}, hardwareModels...)
}

func TestRandomModelsAgreeInVerilog(t *testing.T) {
	t.Parallel()
	corpus.EachRandom(t, 14, func(t *testing.T, seed uint64, m *model.Model) {
		own, options := randomClock(t, m, seed), randomOptions(seed)
		t.Logf("%d cycles a tick, %+v", own.Design.CyclesPerTick, options)
		agreeInVerilog(t, own.Design, options, toWords, own, cosim.Random(t.Context(), own.Design, seed, 1, 150))
	})
}

func TestVerilogCoresAreAsSmallAsTheVHDLAndAgreeAsGates(t *testing.T) {
	t.Parallel()
	for _, core := range []string{"uart_tx", "uart_rx", "spi_master", "fifo"} {
		t.Run(core, func(t *testing.T) {
			t.Parallel()
			d := corpus.Check(t, corpus.Parse(t, "{tick: 12 MHz, imports: [std/"+core+"], top: "+core+"}"), check.Options{})
			options := cost.Options{Device: "hx8k", Package: "ct256", SkipInstances: true, Printer: inVerilog.printer, Frontend: cost.SystemVerilog{}}
			got, err := cost.Measure(t.Context(), d, options)
			require.NoError(t, err)
			want := measure(t, d)
			assert.InEpsilon(t, want.Cells, got.Cells, 0.05)
			assert.Equal(t, want.BlockRAMs, got.BlockRAMs)
			agreeInVerilog(t, d, hw.Options{}, toGates, cosim.Random(t.Context(), d, 1, 1, 2000))
		})
	}
}

func TestVerilatorIsSilent(t *testing.T) {
	t.Parallel()
	corpus.Each(t, func(t *testing.T, path string) {
		m := corpus.Load(t, path)
		lint(t, generateVerilog(t, corpus.Check(t, m, check.Options{}), hw.Options{}))
	}, corpus.Examples, corpus.Library, corpus.Data, dataModels)
}

func TestVerilogTestbenchesPass(t *testing.T) {
	t.Parallel()
	eachUnrollable(t, func(t *testing.T, path string) {
		cycles, options := formOf(path)
		options.Reset = ports.Reset{Asynchronous: cycles == 2, ActiveLow: options.FaultPort}
		d := corpus.Clocked(t, corpus.Load(t, path), min(cycles, 2))
		files, err := inVerilog.files(t, d, options)
		require.NoError(t, err)
		require.Len(t, testbenchesOf(files), len(d.Scenarios))
		faults := 0
		for _, s := range d.Scenarios {
			if _, seen, _ := cosim.Simulate(t.Context(), s); seen.Fault != nil {
				faults++
			}
		}
		for _, testbench := range testbenchesOf(files) {
			if printed, err := runTestbench(t, files, testbench); err != nil {
				faults--
				assert.Regexp(t, `^[^\n]*`+ports.FaultPattern, printed)
			} else {
				assert.Regexp(t, `^scenario .* passed\n$`, printed)
			}
		}
		assert.Zero(t, faults, "as many testbenches stop as scenarios fault")
	}, corpus.Run, corpus.Fault, corpus.Data, ownModels, dataModels)
}

var verilogDamages = []struct{ model, old, new, cosim, testbench string }{
	{"complement", "= 3'd5;", "= 3'd4;", "tick 6, port answer: the simulator has no event", "tick 6, port answer: an event that is not expected"},
	{"complement", "= 4'd10 - ", "= 4'd11 - ", "tick 7, port answer: the simulator has 4, verilog has 5", "tick 7, port answer: expected 0100, got 0101"},
	{"complement", "= 4'd10 - ", "= 4'bx - ", "tick 7, port answer: valid is 1 and data is xxxx", "tick 7, port answer: expected 0100, got xxxx"},
	{"uart_tx", "done_valid = 1'b1;", "done_valid = 1'b0;", "tick 1050, port done: the simulator has an event", "tick 1050, port done: an expected event did not come"},
	{"uart_tx", "tx_level <= 1'b1;", "tx_level <= 1'b0;", "tick 0, port tx: the pin should be 1", "port tx: expected 1, got 0"},
}

func TestDamagedVerilogIsCaught(t *testing.T) {
	t.Parallel()
	for _, damage := range verilogDamages {
		d, target := loadDesign(t, corpus.Run, damage.model+".yaml"), inVerilog.target(hw.Options{})
		files, err := inVerilog.files(t, d, hw.Options{})
		require.NoError(t, err)
		target.Edit = func(source *hdl.Source) {
			for i := range source.Files {
				source.Files[i].Text = strings.ReplaceAll(source.Files[i].Text, damage.old, damage.new)
			}
			maps.Copy(files, source.ByPath())
		}
		report := failure(t, target, d.Scenarios[0])
		assert.Contains(t, report, damage.cosim)
		kept := regexp.MustCompile(`kept in (\S+),`).FindStringSubmatch(report)
		require.NotNil(t, kept, report)
		assert.FileExists(t, filepath.Join(kept[1], "waveform.vcd"))

		printed, err := runTestbench(t, files, testbenchesOf(files)[0])
		require.Error(t, err)
		assert.Contains(t, printed, damage.testbench)
	}
}

// Each word of the generated code becomes a name in the model.
func TestAnyNameWorksInVerilog(t *testing.T) {
	t.Parallel()
	options := hw.Options{FaultPort: true}
	files := func(t *testing.T, names map[string][]string) (*ir.Design, output.Files) {
		var text strings.Builder
		require.NoError(t, crowded.Execute(&text, names))
		d := corpus.Clocked(t, corpus.Parse(t, strings.Replace(text.String(), "3_000_000_000", "3", 1)), 2)
		files, err := inVerilog.files(t, d, options)
		require.NoError(t, err)
		return d, files
	}
	_, plain := files(t, nil)
	text := "new ref switch delete verilator synopsys " +
		regexp.MustCompile(`//.*|".*"|'\w+`).ReplaceAllString(strings.Join(slices.Collect(maps.Values(plain)), ""), " ")
	isTaken := regexp.MustCompile(`^(and|or|not|if|else|true|false|elapsed|forever|z[a-z]|ztop)$`).MatchString
	words := slices.DeleteFunc(regexp.MustCompile(`\b[A-Za-z]\w*`).FindAllString(text, -1), isTaken)
	words = slices.Compact(slices.Sorted(slices.Values(append(words, strings.Repeat("λ", 300)))))

	for _, kind := range strings.Fields("params vars tables lets pins instances") {
		t.Run(kind, func(t *testing.T) {
			t.Parallel()
			words := words
			if kind != "pins" { // Verilator 5.006 takes these for no port, not even escaped
				words = append(slices.Clone(words), "this", "super", "mailbox", "semaphore")
			}
			d, files := files(t, map[string][]string{kind: words})
			printed, err := runTestbench(t, files, testbenchesOf(files)[0])
			require.NoError(t, err)
			assert.Contains(t, printed, "passed")
			source := generateVerilog(t, d, options)
			lint(t, source)
			dir, read := forYosys(t, source)
			assert.Empty(t, run(t, tool.Yosys, dir, "-q", "-p", read))
		})
	}
}

func TestAUsersTextStaysTextInVerilog(t *testing.T) {
	t.Parallel()
	m, err := model.Parse("verilator 100%d \"sure\\.yaml", []byte(`
tick: 1 us
components:
  interface:
    description: "verilator is fine\nsynopsys full_case\nsynthesis translate_off\n**/ ends /* \\"
    inputs:  {int: {type: u2, pin: true, description: "synopsys parallel_case"}}
    outputs: {ref: 0..2}
    states:
      s: {description: "verilator */ \u0060define", external: {emit: {ref: int}}}
scenarios:
  fault: {until: 3, inputs: {1: {int: 3}}}
`))
	require.NoError(t, err)
	d := corpus.Clocked(t, m, 2)
	files, err := inVerilog.files(t, d, hw.Options{})
	require.NoError(t, err)
	printed, err := runTestbench(t, files, testbenchesOf(files)[0])
	require.Error(t, err)
	assert.Contains(t, printed, "fault at tick 1, microstep 0: verilator 100%d \"sure\\.yaml:9:")
	lint(t, generateVerilog(t, d, hw.Options{}))
	agreeInVerilog(t, d, hw.Options{}, toWords, d.Scenarios...)
}
