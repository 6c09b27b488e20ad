package rtltests

import (
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/cc"
	"syndevs/internal/cosim/codesign"
	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
	"syndevs/model"
)

func splitAt(software ...string) codesign.Target {
	return codesign.Target{Hardware: inVHDL.target(hw.Options{}), Software: software, CPU: hostCPU(codesign.DefaultLatency, 1)}
}

func hostCPU(latency int, seed uint64) codesign.Host {
	compiler := cc.Target{
		Compiler: tool.Tool{Name: "gcc", Package: "gcc"},
		Flags:    strings.Fields("-std=c99 -Wall -Wextra -Wconversion -pedantic -Werror -fsanitize=undefined -fno-sanitize-recover"),
	}
	return codesign.Host{C: compiler, Latency: latency, Seed: seed}
}

// unmarked returns a model without its targets, so that a test can choose any.
func unmarked(t *testing.T, path string) *model.Model {
	m := corpus.Load(t, corpus.Path(path))
	for _, c := range sealed.Open(m).Main.Components {
		for _, instance := range c.Instances {
			instance.Target = ""
		}
	}
	return m
}

func instancePaths(d *ir.Design) []string {
	var paths []string
	for node := range d.Flat.Nodes[1:] {
		paths = append(paths, d.Flat.Path(int32(node+1)))
	}
	return paths
}

// legalSplits returns each set of instances that can be software.
func legalSplits(d *ir.Design) (legal [][]string) {
	paths := instancePaths(d)
	for set := 1; set < 1<<len(paths); set++ {
		var software []string
		for i, path := range paths {
			if set>>i&1 != 0 {
				software = append(software, path)
			}
		}
		if _, err := split.New(d, software); err == nil {
			legal = append(legal, software)
		}
	}
	return legal
}

func TestEveryLegalSplitGivesTheTrace(t *testing.T) {
	t.Parallel()
	for path, count := range map[string]int{"examples/console.yaml": 2, "examples/xtea.yaml": 1, splitModels + "/crossings.yaml": 13} {
		m := unmarked(t, path)
		splits := legalSplits(corpus.Check(t, m, check.Options{}))
		assert.Len(t, splits, count, path)
		for i, software := range splits {
			t.Run(fmt.Sprint(path, software), func(t *testing.T) {
				t.Parallel()
				d := corpus.Clocked(t, m, []int64{1, 2, 3, 8}[i%4])
				agree(t, splitAt(software...), d.Scenarios...)
			})
		}
	}
}

func TestNetsThatLoseTheirValueOrTheirListener(t *testing.T) {
	t.Parallel()
	for _, name := range []string{"dropped_value.yaml", "unheard.yaml"} {
		agree(t, splitAt(), loadDesign(t, splitModels, name).Scenarios...)
	}
}

func TestSoftwareThatFaultsBeforeItsFirstStep(t *testing.T) {
	t.Parallel()
	agree(t, splitAt(), loadDesign(t, splitModels, "start_fault.yaml").Scenarios...)
}

func TestAChartInSoftwareGathersFromHardware(t *testing.T) {
	t.Parallel()
	agree(t, splitAt(), loadDesign(t, splitModels, "chart.yaml").Scenarios...)
}

func TestTimeStampsMayWrap(t *testing.T) {
	t.Parallel()
	d := corpus.Check(t, unmarked(t, splitModels+"/crossings.yaml"), check.Options{})
	target, s := splitAt("back", "echo"), *d.Scenarios[0]
	// The count wraps five times, also while nothing crosses.
	target.Bridge.StampBits, s.Until = 12, 21_000
	s.Inputs = append(slices.Clone(s.Inputs), ir.Event{Tick: 4095, Value: 3}, ir.Event{Tick: 20_000, Value: 2})
	agree(t, target, &s)

	idle := corpus.Check(t, corpus.Load(t, corpus.Path(splitModels, "axi.yaml")), check.Options{})
	target = splitAt()
	target.Bridge.StampBits = 10
	agree(t, target, &ir.Scenario{Design: idle, Until: 9000, Inputs: []ir.Event{{Tick: 8200, Value: 1 << 63}}})
}

// faultScenarios has the two instances of faults.yaml fault in each order.
func faultScenarios(d *ir.Design) []*ir.Scenario {
	var scenarios []*ir.Scenario
	plans := []uint64{0, 1, 2 << 2, 3 << 2} // no fault, or one in sending, in receiving, in an invariant
	for _, a := range plans {
		for _, b := range plans {
			scenarios = append(scenarios, &ir.Scenario{Name: fmt.Sprint(a, b), Design: d, Until: 300, Inputs: []ir.Event{{Value: a}, {Port: 1, Value: b}}})
		}
	}
	return append(scenarios,
		&ir.Scenario{Design: d, Until: 300, Inputs: []ir.Event{{Value: 1}, {Tick: 1, Port: 1, Value: 1}}},
		&ir.Scenario{Design: d, Until: 300, Inputs: []ir.Event{{Port: 1, Value: 1}, {Tick: 1, Value: 1}}})
}

func TestASplitReportsTheFirstFault(t *testing.T) {
	t.Parallel()
	d := corpus.Check(t, corpus.Load(t, corpus.Path(splitModels, "faults.yaml")), check.Options{})
	scenarios := faultScenarios(d)
	agree(t, splitAt("first", "second"), scenarios...)
	agree(t, splitAt("second"), scenarios...)
}

func TestRandomSplitsGiveTheTrace(t *testing.T) {
	t.Parallel()
	corpus.EachKind(t, 8, 4, func(t *testing.T, seed uint64, kind randmodel.Options) {
		const cycles = 500 // enough for a deadline of one tick
		kind.Split = true
		target, s := splitAt(), *corpus.Clocked(t, corpus.Random(t, seed, kind), cycles).Scenarios[0]
		target.CPU, target.Bridge.Depth, s.Until = hostCPU(4, seed), 64, min(s.Until, 40)
		agree(t, target, &s)
	})
}

// failure returns the report and the error of a run that must fail.
func failure(t *testing.T, target cosim.Target, s *ir.Scenario) string {
	t.Helper()
	var report strings.Builder
	session := cosim.Session{Targets: []cosim.Target{target}, Out: &report}
	_, err := session.Run(t.Context(), []cosim.Stimulus{{Make: func(context.Context) (*ir.Scenario, error) { return s, nil }}})
	require.Error(t, err)
	return report.String() + err.Error()
}

const echoWith = `
tick: 1 us
components:
  echo:
    inputs:  {x: u8}
    outputs: {y: u8}
    states:
      ready:
        external: {emit: {y: x}}
  top:
    inputs:  {x: u8}
    outputs: {y: u8}
    instances: {soft: {of: echo, target: software}}
    couplings:
      - {from: x, to: soft.x, %s}
      - {from: soft.y, to: y, %s}
`

func echoRun(t *testing.T, up, down string, events int, gap int64) *ir.Scenario {
	d := corpus.Check(t, corpus.Parse(t, fmt.Sprintf(echoWith, up, down)), check.Options{})
	s := &ir.Scenario{Name: "run", Design: d, Until: 6000}
	for i := range events {
		s.Inputs = append(s.Inputs, ir.Event{Tick: 100 + gap*int64(i), Value: uint64(i)})
	}
	return s
}

// advice returns the keys that a report would give a coupling.
func advice(t *testing.T, report string) string {
	found := regexp.MustCompile(`give the coupling "(.*?)"(?: and "(.*?)")?`).FindStringSubmatch(report)
	require.NotNil(t, found, report)
	return strings.Trim(found[1]+", "+found[2], ", ")
}

func TestFlagsAndTheirAdvice(t *testing.T) {
	t.Parallel()
	t.Run("a slow CPU", func(t *testing.T) {
		slow := splitAt()
		agree(t, slow, echoRun(t, "", "delay: 100", 8, 200))
		slow.CPU = hostCPU(150, 1)
		report := failure(t, slow, echoRun(t, "", "delay: 100", 8, 200))
		assert.Regexp(t, `model.yaml:16:9: error: run: the deadline flag is set: soft.y -> y was late by \d+ cycles`, report)
		assert.Regexp(t, `soft.y -> y: smallest slack -\d+ cycles`, report)
		agree(t, slow, echoRun(t, "", advice(t, report), 8, 200))
	})
	t.Run("a burst", func(t *testing.T) {
		const down = "delay: 3000, depth: 40"
		agree(t, splitAt(), echoRun(t, "", down, 16, 1))
		report := failure(t, splitAt(), echoRun(t, "", down, 40, 1))
		assert.Contains(t, report, "model.yaml:15:9: error: run: the overflow flag is set: x -> soft.x lost events in a queue of 16")
		assert.Contains(t, report, "x -> soft.x: peak queue fill 16 of 16")
		agree(t, splitAt(), echoRun(t, advice(t, report), down, 40, 1))
	})
	t.Run("a firmware that stays away", func(t *testing.T) {
		absent := splitAt()
		absent.Bridge.StampBits, absent.CPU = 10, hostCPU(1000, 1)
		assert.Contains(t, failure(t, absent, echoRun(t, "", "delay: 100", 0, 0)), "the stale flag is set")
	})
	t.Run("other hardware", func(t *testing.T) {
		other := splitAt()
		other.Hardware = bench.Target{Printer: inVHDL.printer, Simulator: inVHDL.simulator, Edit: func(rtl *hdl.Source) {
			for i, file := range rtl.Files {
				rtl.Files[i].Text = regexp.MustCompile(`(design_hash +: unsigned\(31 downto 0\) :=) `).ReplaceAllString(file.Text, "$1 not ")
			}
		}}
		assert.Contains(t, failure(t, other, echoRun(t, "", "delay: 100", 1, 0)), "the firmware has refused the hardware's design hash")
	})
}

// A deadline is met exactly if the slack that cosim reports is not negative.
func TestSlackIsExact(t *testing.T) {
	t.Parallel()
	var report strings.Builder
	s := echoRun(t, "", "delay: 100", 1, 0)
	_, err := (&cosim.Session{Targets: []cosim.Target{splitAt()}, Out: &report}).Run(t.Context(),
		[]cosim.Stimulus{{Make: func(context.Context) (*ir.Scenario, error) { return s, nil }}})
	require.NoError(t, err)
	var slack int
	_, rest, _ := strings.Cut(report.String(), "smallest slack ")
	_, err = fmt.Sscan(rest, &slack)
	require.NoError(t, err)
	agree(t, splitAt(), echoRun(t, "", fmt.Sprint("delay: ", 100-slack), 1, 0))
	assert.Contains(t, failure(t, splitAt(), echoRun(t, "", fmt.Sprint("delay: ", 99-slack), 1, 0)), "was late by 1 cycle (")
}

func TestTheHashFollowsTheHardware(t *testing.T) {
	t.Parallel()
	hash := func(text string) uint32 {
		parts, err := split.New(corpus.Check(t, corpus.Parse(t, text), check.Options{}), nil)
		require.NoError(t, err)
		registers := bridge.New(parts, bridge.Options{})
		_, err = hdl.GenerateSplit(inVHDL.printer, registers, hw.Options{})
		require.NoError(t, err)
		return registers.Hash
	}
	text := fmt.Sprintf(echoWith, "", "delay: 9")
	assert.Equal(t, hash(text), hash("description: other words\n"+strings.Replace(text, "{y: x}", "{y: x + 1}", 1)))
	for _, change := range [][2]string{{"delay: 9", "delay: 8"}, {"u8", "s8"}, {"1 us", "2 us"}, {"soft.x, ", "soft.x, map: value + 1"}} {
		assert.NotEqual(t, hash(text), hash(strings.ReplaceAll(text, change[0], change[1])), change)
	}
}

// seenOf returns the events of a scenario's split run.
func seenOf(t *testing.T, s *ir.Scenario) []ir.Event {
	t.Helper()
	program, err := splitAt().Build(t.Context(), s.Design, t.TempDir())
	require.NoError(t, err)
	seen, err := program.Run(t.Context(), s, t.TempDir(), false)
	require.NoError(t, err)
	require.Nil(t, seen.Problem)
	return seen.Events
}

func TestTheConsoleAnswers(t *testing.T) {
	t.Parallel()
	const bit, frame = 104, 1200
	d := corpus.Check(t, corpus.Load(t, corpus.Path("examples/console.yaml")), check.Options{Params: map[string]string{"blink": "1 ms"}})
	s, tick := &ir.Scenario{Design: d}, int64(0)
	for _, c := range []byte("blink\rx\r") {
		for i := range int64(10) {
			s.Inputs = append(s.Inputs, ir.Event{Tick: tick + i*bit, Value: (uint64(c) | 0x100) << 1 >> i & 1})
		}
		if tick += frame; c == '\r' {
			tick += 7 * frame
		}
	}
	s.Until = tick

	var shown []byte
	var line, led []uint64 // the transmitter has an event for each bit
	for _, event := range seenOf(t, s) {
		if event.Port == 1 {
			led = append(led, event.Value)
		} else if line = append(line, event.Value); len(line) == 10 {
			var c uint64
			for i, level := range line[1:9] {
				c |= level << i
			}
			shown, line = append(shown, byte(c)), nil
		}
	}
	assert.Equal(t, "blink\r\nok\r\nx\r\n?\r\n", string(shown))
	assert.Equal(t, []uint64{1, 0}, led)
}
