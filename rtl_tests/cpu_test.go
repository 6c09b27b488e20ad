package rtltests

import (
	"fmt"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/tool"
	"syndevs/internal/base/units"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/codesign"
	"syndevs/internal/cosim/rv32"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// coreAt returns the model of a core at so many MHz, or on the hardware's clock for 0.
func coreAt(t *testing.T, name string, megahertz int64) codesign.Core {
	t.Helper()
	costs, err := rv32.FindCosts(name)
	require.NoError(t, err)
	compiler, err := tool.FindCrossCompiler("the test")
	require.NoError(t, err)
	compiler.Flags = append(compiler.Flags, strictC...)
	core := codesign.Core{Costs: costs, Compiler: compiler}
	if megahertz > 0 {
		core.Period = big.NewRat(1, megahertz*1e6)
	}
	return core
}

// figuresOf plays a scenario once. It must agree with the simulator, or be flagged.
func figuresOf(t *testing.T, target codesign.Target, s *ir.Scenario) *codesign.Figures {
	t.Helper()
	program, err := target.Compile(t.Context(), s.Design, t.TempDir())
	require.NoError(t, err)
	got, figures, err := program.Measure(t.Context(), s, t.TempDir())
	require.NoError(t, err)
	require.Nil(t, got.Problem)
	if !figures.IsFlagged() {
		_, want, err := cosim.Simulate(t.Context(), s)
		require.NoError(t, err)
		require.Nil(t, cosim.Compare(s, target.Name(), want, got))
	}
	return figures
}

func TestRandomSplitsOnACPUAgreeOrAreFlagged(t *testing.T) {
	t.Parallel()
	const seeds = 8
	var agreed, flagged, late atomic.Int64
	t.Cleanup(func() {
		t.Logf("%d agree; %d are flagged, %d of them as late", agreed.Load(), flagged.Load(), late.Load())
		if agreed.Load()+flagged.Load() >= seeds {
			assert.Greater(t, agreed.Load(), flagged.Load())
			assert.Positive(t, late.Load())
		}
	})
	corpus.EachSeed(t, seeds, func(t *testing.T, seed uint64) {
		// The lengths of these lists have no common factor, so that all combinations come up.
		cores := rv32.Names()
		cycles := []int64{60, 200, 500}[seed%3]
		cpuCycles := []int64{40, 1_000_000, 20_000, 1_501, 100_000}[seed%5]
		s := *corpus.Clocked(t, corpus.RandomSplit(t, seed), cycles).Scenarios[0]
		s.Until = min(s.Until, 40)
		core := coreAt(t, cores[seed/2%uint64(len(cores))], 0)
		core.Period, core.Direct = units.Divide(s.Design.Tick, cpuCycles), seed%2 == 1
		figures := figuresOf(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: core}, &s)
		if !figures.IsFlagged() {
			agreed.Add(1)
			return
		}
		flagged.Add(1)
		if figures.Late {
			late.Add(1)
		}
	})
}

func TestTheFiguresOfACPU(t *testing.T) {
	t.Parallel()
	const deadline = 2500
	s := echoRun(t, "", fmt.Sprint("delay: ", deadline), 1, 0)
	own := figuresOf(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: coreAt(t, "picorv32", 0)}, s)
	require.False(t, own.IsFlagged())
	response := own.Deadlines[0].WorstResponse
	assert.Equal(t, 1, own.Deadlines[0].Events)
	assert.EqualValues(t, deadline, response+own.Deadlines[0].Slack)
	assert.Equal(t, own, figuresOf(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: coreAt(t, "picorv32", 1)}, s), "1 MHz is the hardware's clock")

	// With an event long after the start, the core answers from its sleep.
	s.Inputs[0].Tick = 3000
	slow := figuresOf(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: coreAt(t, "picorv32", 0)}, s)
	fast := figuresOf(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: coreAt(t, "picorv32", 2)}, s)
	response = slow.Deadlines[0].WorstResponse
	assert.InEpsilon(t, response, 2*fast.Deadlines[0].WorstResponse, 0.15)
	assert.InEpsilon(t, slow.Usage.Load, 2*fast.Usage.Load, 0.15)
	assert.Greater(t, slow.Usage.Load*float64(s.Until), float64(response))
	assert.Less(t, slow.Usage.Load, 0.5)
	direct := coreAt(t, "picorv32", 0)
	direct.Direct = true
	assert.Less(t, figuresOf(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: direct}, s).Deadlines[0].WorstResponse, response)
	assert.Equal(t, slow.Usage.Interrupts, fast.Usage.Interrupts)
	assert.InDelta(t, 1100, slow.Usage.CodeBytes, 900)
	assert.InDelta(t, 100, slow.Usage.StackBytes, 90)
}

func TestAFaultOnACPUIsThatOfTheSimulator(t *testing.T) {
	t.Parallel()
	d := corpus.Check(t, corpus.Load(t, corpus.Path(splitModels, "faults.yaml")), check.Options{})
	agree(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), Software: []string{"second"}, CPU: coreAt(t, "picorv32", 10_000)}, faultScenarios(d)...)
}

// Each run on a core holds the result of each call against the bus, and has a Problem if one hides a miss.
func TestAMissIsReturnedByTheCallThatMissed(t *testing.T) {
	t.Parallel()
	// The hardest case is the fastest firmware, which is back before the tick ends.
	run := func(t *testing.T) *ir.Scenario {
		d := corpus.Clocked(t, corpus.Parse(t, fmt.Sprintf(echoWith, "", "delay: 1")), 8)
		return &ir.Scenario{Design: d, Until: 600, Inputs: []ir.Event{{Tick: 500, Value: 1}}}
	}
	instant := coreAt(t, "picorv32", 100_000)
	instant.Direct = true
	for name, core := range map[string]codesign.Core{"slow": coreAt(t, "picorv32", 0), "instant": instant} {
		t.Run(name, func(t *testing.T) {
			assert.True(t, figuresOf(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: core}, run(t)).Late)
		})
	}
	t.Run("a bridge that raises no alert", func(t *testing.T) {
		target, s := codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: instant}, run(t)
		target.Hardware.Edit = func(rtl *hdl.Source) {
			for i, file := range rtl.Files {
				rtl.Files[i].Text = strings.Replace(file.Text, "news <= to_logic(new_late /= 0 or ", "news <= to_logic(", 1)
			}
		}
		program, err := target.Compile(t.Context(), s.Design, t.TempDir())
		require.NoError(t, err)
		seen, _, err := program.Measure(t.Context(), s, t.TempDir())
		require.NoError(t, err)
		require.NotNil(t, seen.Problem)
		assert.ErrorContains(t, seen.Problem, "not returned by the call that missed it")
	})
}

func TestTheAdviceOnACPUIsTrue(t *testing.T) {
	t.Parallel()
	target := codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: coreAt(t, "picorv32", 30)}
	t.Run("a miss", func(t *testing.T) {
		report := failure(t, target, echoRun(t, "", "delay: 2", 6, 2))
		found := regexp.MustCompile(`this run needs a delay of (\d+) ticks, not 2, with a depth of (\d+)`).FindStringSubmatch(report)
		require.NotNil(t, found, report)
		assert.NotContains(t, report, "overloaded")
		for _, fix := range []string{fmt.Sprintf("delay: %s, depth: %s", found[1], found[2]), advice(t, report)} {
			s := echoRun(t, "", fix, 6, 2)
			assert.False(t, figuresOf(t, target, s).IsFlagged(), fix)
			_, seen, err := cosim.Simulate(t.Context(), s)
			require.NoError(t, err)
			assert.Len(t, seen.Events, 6, fix)
		}
		needed, err := strconv.Atoi(found[1])
		require.NoError(t, err)
		assert.True(t, figuresOf(t, target, echoRun(t, "", fmt.Sprintf("delay: %d, depth: 6", needed/2), 6, 2)).Late)
	})
	t.Run("one line for two couplings", func(t *testing.T) {
		run := func(delay string) *ir.Scenario {
			text := strings.NewReplacer("to: y,", "to: [y, z],", "{y: u8}\n    instances", "{y: u8, z: u8}\n    instances").Replace(echoWith)
			d := corpus.Check(t, corpus.Parse(t, fmt.Sprintf(text, "", "delay: "+delay)), check.Options{})
			return &ir.Scenario{Design: d, Until: 400, Inputs: []ir.Event{{Tick: 100, Value: 1}}}
		}
		found := regexp.MustCompile(`needs a delay of (\d+)`).FindAllStringSubmatch(failure(t, target, run("1")), -1)
		require.Len(t, found, 2)
		assert.Equal(t, found[0], found[1])
		assert.False(t, figuresOf(t, target, run(found[0][1])).IsFlagged())
	})
	t.Run("a burst", func(t *testing.T) {
		const down = "delay: 5000, depth: 40"
		report := failure(t, target, echoRun(t, "", down, 40, 1))
		assert.Contains(t, report, "x -> soft.x lost events in a queue of 16")
		assert.False(t, figuresOf(t, target, echoRun(t, advice(t, report), down, 40, 1)).IsFlagged())
	})
	t.Run("overload", func(t *testing.T) {
		s := echoRun(t, "depth: 128", "delay: 50, depth: 50", 100, 3)
		s.Until = 400
		report := failure(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: coreAt(t, "picorv32", 10)}, s)
		assert.Contains(t, report, "the CPU is overloaded: it never slept after tick")
		assert.NotContains(t, report, "give the coupling")
	})
}

// A run that leaves a waveform simulates each cycle, and any other passes over the idle ones.
func TestPassingOverIdleCyclesChangesNothing(t *testing.T) {
	t.Parallel()
	corpus.EachSeed(t, 3, func(t *testing.T, seed uint64) {
		s := *corpus.Clocked(t, corpus.RandomSplit(t, seed), []int64{100, 250, 40}[seed%3]).Scenarios[0]
		s.Until = min(s.Until, 30)
		core := coreAt(t, "picorv32", 0)
		core.Period = units.Divide(s.Design.Tick, []int64{5000, 1300}[seed%2])
		program, err := codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: core}.Compile(t.Context(), s.Design, t.TempDir())
		require.NoError(t, err)
		want, err := program.Run(t.Context(), &s, t.TempDir(), true)
		require.NoError(t, err)
		got, _, err := program.Measure(t.Context(), &s, t.TempDir())
		require.NoError(t, err)
		assert.Equal(t, want, got)
	})
}

// Cycle by cycle, GHDL would need days for this.
func TestALongRunOnACPUKeepsItsClock(t *testing.T) {
	t.Parallel()
	const cycles = 100_000_000
	d := corpus.Clocked(t, corpus.Parse(t, strings.Replace(fmt.Sprintf(echoWith, "", "delay: 1"), "1 us", "1 s", 1)), cycles)
	s := &ir.Scenario{Design: d, Until: 600, Inputs: []ir.Event{{Tick: 3, Value: 1}, {Tick: 500, Value: 2}}}
	figures := figuresOf(t, codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: coreAt(t, "picorv32", 0)}, s)
	assert.False(t, figures.IsFlagged())
	assert.Equal(t, 2, figures.Deadlines[0].Events)
	assert.InDelta(t, cycles-2000, figures.Deadlines[0].Slack, 1950)
}
