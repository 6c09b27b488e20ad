package rtltests

import (
	"context"
	"io"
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
	"syndevs/internal/base/limit"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/cc"
	"syndevs/internal/hw"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/model"
)

// agree plays scenarios on a target, and returns its trace of the first.
func agree(t *testing.T, target cosim.Target, scenarios ...*ir.Scenario) string {
	t.Helper()
	var stimuli []cosim.Stimulus
	for _, s := range scenarios {
		stimuli = append(stimuli, cosim.Stimulus{MayFault: true, Make: func(context.Context) (*ir.Scenario, error) { return s, nil }})
	}
	trace, err := (&cosim.Session{Targets: []cosim.Target{target}, Out: io.Discard}).Run(t.Context(), stimuli)
	require.NoError(t, err)
	return trace
}

// withRandom returns the design's scenarios and one random stimulus.
func withRandom(t *testing.T, d *ir.Design, seed uint64, until int64) []*ir.Scenario {
	return append(slices.Clone(d.Scenarios), cosim.Random(t.Context(), d, seed, 1, until))
}

// portHidesTop is the one warning that cannot be helped, since both names are the user's.
var portHidesTop = regexp.MustCompile(`(?m)^.*warning: declaration of "\w+" hides entity .*\n.* : (in |out) std_logic.*\n.*\n`)

// analyseFiles writes a design's files into a new folder, and allows no warning under either standard.
func analyseFiles(t *testing.T, d *ir.Design, files output.Files) string {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, output.Write(dir, d.Top.Name, files))
	for _, standard := range []string{"--std=93", "--std=08"} {
		flags := []string{"-a", standard, "-Wbinding", "-Wreserved", "-Wlibrary", "-Wbody", "-Wspecs", "-Whide", "-Wothers", "-Wstatic", "-Wparenthesis"}
		printed := run(t, tool.GHDL, dir, append(flags, slices.Sorted(maps.Keys(files))...)...)
		assert.Empty(t, portHidesTop.ReplaceAllString(printed, ""), standard)
	}
	return dir
}

// analyse does that with all VHDL of a design, and returns the testbenches.
func analyse(t *testing.T, d *ir.Design, options hw.Options) (dir string, testbenches []string) {
	t.Helper()
	files, err := inVHDL.files(t, d, options)
	require.NoError(t, err)
	dir = analyseFiles(t, d, files)
	for _, name := range slices.Sorted(maps.Keys(files)) {
		if rest, ok := strings.CutPrefix(name, "tb/"); ok {
			testbenches = append(testbenches, strings.TrimSuffix(rest, ".vhd"))
		}
	}
	return dir, testbenches
}

func TestCasesGiveTheirTraces(t *testing.T) {
	t.Parallel()
	corpus.Each(t, func(t *testing.T, path string) {
		want, err := os.ReadFile(strings.TrimSuffix(path, ".yaml") + ".trace.csv")
		require.NoError(t, err)
		for _, cycles := range append(byName[int64](path, 2, 8), 1) {
			d := corpus.Clocked(t, corpus.Load(t, path), cycles)
			assert.Equal(t, string(want), agree(t, inVHDL.target(hw.Options{}), withRandom(t, d, 1, 300)...), "%d cycles a tick", cycles)
		}
	}, corpus.Run, corpus.Fault, corpus.Data)
}

// ownModels has models written to reach corners of the generators.
const ownModels = "rtl_tests/testdata"

var allModels = []string{corpus.Run, corpus.Fault, corpus.Examples, corpus.Library, ownModels}

// dataModels has those that reach corners of records, arrays and functions in hardware.
const dataModels = ownModels + "/data"

var hardwareModels = append([]string{corpus.Data, dataModels}, allModels...)

// eachUnrollable is corpus.Each without the Game of Life, whose microsteps fit no single cycle.
func eachUnrollable(t *testing.T, test func(t *testing.T, path string), folders ...string) {
	corpus.Each(t, func(t *testing.T, path string) {
		if filepath.Base(path) != "life.yaml" {
			test(t, path)
		}
	}, folders...)
}

func TestAGliderComesBack(t *testing.T) {
	t.Parallel()
	d := loadDesign(t, corpus.Examples, "life.yaml")
	const glider = "4620939508286750720"
	for _, target := range []cosim.Target{inVHDL.target(hw.Options{}), cc.FromEnvironment()} {
		assert.Regexp(t, `\n0,64,picture,`+glider+`\n4,64,picture,\d+\n32,64,picture,`+glider+`\n$`, agree(t, target, d.Scenarios...))
	}
}

func TestModelsAgreeAtSeveralClocks(t *testing.T) {
	t.Parallel()
	eachUnrollable(t, func(t *testing.T, path string) {
		for _, cycles := range byName[int64](path, 3, 1) {
			agree(t, inVHDL.target(hw.Options{}), withRandom(t, corpus.Clocked(t, corpus.Load(t, path), cycles), 1, 2000)...)
		}
	}, corpus.Examples, corpus.Library, ownModels, dataModels)
}

func TestTestbenchesPass(t *testing.T) {
	t.Parallel()
	eachUnrollable(t, func(t *testing.T, path string) {
		for _, cycles := range byName[int64](path, 1, 2) {
			d := corpus.Clocked(t, corpus.Load(t, path), cycles)
			dir, testbenches := analyse(t, d, hw.Options{})
			require.Len(t, testbenches, len(d.Scenarios))
			faults := 0
			for _, s := range d.Scenarios {
				if _, seen, _ := cosim.Simulate(t.Context(), s); seen.Fault != nil {
					faults++
				}
			}
			for _, name := range testbenches {
				printed, _, err := tool.GHDL.Run(t.Context(), dir, "--elab-run", "--std=93", name)
				if err != nil {
					faults--
					assert.Regexp(t, `^[^\n]*`+ports.FaultPattern, printed)
				} else {
					assert.Regexp(t, `^[^\n]*: scenario .* passed\n$`, printed)
				}
			}
			assert.Zero(t, faults, "as many testbenches stop as scenarios fault")
		}
	}, hardwareModels...)
}

func TestATestbenchFailsOnTheFaultPort(t *testing.T) {
	t.Parallel()
	dir, testbenches := analyse(t, corpus.Clocked(t, corpus.Parse(t, `
tick: 1 us
components:
  counter:
    vars: {n: 0..1}
    states:
      counting: {after: 1, internal: {set: {n: n + 1}}}
scenarios:
  in_time:  {until: 1}
  too_long: {until: 2}
`), 1), hw.Options{FaultPort: true})
	assert.Contains(t, run(t, tool.GHDL, dir, "--elab-run", "--std=93", testbenches[0]), "passed")
	printed, _, err := tool.GHDL.Run(t.Context(), dir, "--elab-run", "--std=93", testbenches[1])
	require.Error(t, err)
	assert.Regexp(t, ports.FaultPattern, printed)
	assert.NotContains(t, printed, "passed")
}

func TestYosysReadsALargeArray(t *testing.T) {
	t.Parallel()
	d := corpus.Clocked(t, corpus.Parse(t, `
tick: 1 us
components:
  memory:
    inputs:  {at: u10, value: u64}
    outputs: {old: u64}
    vars: {words: {type: u64, size: 1024}}
    states:
      ready: {external: {emit: {old: "words[at]"}, set: {"words[at]": value}}}
scenarios:
  twice: {until: 3, inputs: {1: {at: 1000, value: 7}, 2: {at: 1000}}}
`), 1)
	analyse(t, d, hw.Options{})
	agree(t, inVHDL.target(hw.Options{}), d.Scenarios...)
	dir := toVerilog(t, generate(t, d, hw.Options{}))
	run(t, tool.Yosys, dir, "-q", "-p", "read_verilog -defer ghdl.v")
}

// briefly keeps a run of gates within what Icarus Verilog does in a second or two.
func briefly(s *ir.Scenario, cycles int64) *ir.Scenario {
	s = new(*s)
	s.Until = min(s.Until, 12_000/cycles)
	return s
}

func TestNetlistsAgree(t *testing.T) {
	t.Parallel()
	eachUnrollable(t, func(t *testing.T, path string) {
		if slices.Contains([]string{"aes.yaml", "instrument.yaml"}, filepath.Base(path)) {
			return // these are slow to synthesize; TestModelsAgreeInVerilog runs one netlist of each
		}
		flow := toGates
		if strings.Contains(filepath.ToSlash(path), ownModels) || slices.Contains([]string{"arithmetic.yaml", "fir.yaml", "sha256.yaml"}, filepath.Base(path)) {
			flow = toWords // wide multipliers and dividers take minutes as gates
		}
		type form struct {
			cycles  int64
			options hw.Options
			flow    string
		}
		for _, f := range byName(path, form{1, hw.Options{}, flow}, form{2, hw.Options{FaultPort: true}, toWords}) {
			d := corpus.Clocked(t, corpus.Load(t, path), f.cycles)
			n := synthesize(t, d, f.options, f.flow)
			for _, s := range withRandom(t, d, 2, 500) {
				if s.Design == d {
					n.agrees(t, briefly(s, d.CyclesPerTick))
				}
			}
		}
	}, hardwareModels...)
}

// randomClock returns the scenario of a random model. The cycles per tick vary with the seed, within what can be unrolled.
func randomClock(t *testing.T, m *model.Model, seed uint64) *ir.Scenario {
	d := corpus.Check(t, m, check.Options{})
	microsteps := int64(max(d.Bound.Microsteps, d.Scenarios[0].Design.Bound.Microsteps))
	return corpus.Clocked(t, m, max([]int64{1, 2, 1, 3, 8}[seed%5], (microsteps-1)/limit.Unroll+1)).Scenarios[0]
}

// randomOptions varies the form of the hardware with the seed.
func randomOptions(seed uint64) hw.Options {
	reset := ports.Reset{Asynchronous: seed%7 >= 5, ActiveLow: seed%7 == 4 || seed%7 == 6}
	return hw.Options{FaultPort: seed%3 == 0, EagerMemories: seed%4 != 0, Reset: reset}
}

// The simulator is held against the naive interpreter on the same seeds, in package sim.
func TestRandomModelsAgreeInVHDL(t *testing.T) {
	t.Parallel()
	corpus.EachRandom(t, 25, func(t *testing.T, seed uint64, m *model.Model) {
		own, options := randomClock(t, m, seed), randomOptions(seed)
		d := own.Design // with the scenario's params
		scenarios := []*ir.Scenario{own, cosim.Random(t.Context(), d, seed, 1, 150)}
		t.Logf("%d cycles a tick, %+v", d.CyclesPerTick, options)
		analyse(t, d, options)
		agree(t, inVHDL.target(options), scenarios...)
		n := synthesize(t, d, options, toWords)
		for _, s := range scenarios {
			n.agrees(t, s)
		}
	})
}
