package rtltests

import (
	"fmt"
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/backend"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
)

func hangModel(t *testing.T, top string) *ir.Design {
	t.Helper()
	return corpus.Check(t, corpus.Load(t, corpus.Path(splitModels, "hangs.yaml")), check.Options{Top: top, Clock: "4 MHz"})
}

// mortal is a split whose real driver runs on a CPU that can be stopped.
type mortal struct {
	bench    *bench.Bench
	firmware tool.Tool
	scenario *ir.Scenario
}

func newMortal(t *testing.T, s *ir.Scenario, options hw.Options) *mortal {
	t.Helper()
	parts, err := split.New(s.Design, nil)
	require.NoError(t, err)
	registers, dir := bridge.New(parts, bridge.Options{}), t.TempDir()
	rtl, err := hdl.GenerateSplit(inVHDL.printer, registers, options)
	require.NoError(t, err)
	firmware, err := cgen.GenerateFirmware(registers, backend.COptions{})
	require.NoError(t, err)
	firmware.Files["main.c"] = firmware.Remote
	require.NoError(t, output.Scratch(dir, firmware.Files))
	run(t, hostC, dir, slices.Concat(strictC, []string{"-o", "firmware", "main.c", cgen.FileStem(s.Design) + ".c"})...)
	compiled, err := bench.New(t.Context(), inVHDL.simulator, s.Design, rtl, dir)
	require.NoError(t, err)
	return &mortal{compiled, tool.Tool{Name: filepath.Join(dir, "firmware")}, s}
}

// live runs the scenario with a CPU that stops for good in the place of one of its writes, counted from 0.
// A stop elsewhere looks like one at the next write. It reports whether the CPU got so far.
func (m *mortal) live(t *testing.T, fatalWrite int) (seen waves, hasHung bool) {
	t.Helper()
	cycles := m.scenario.Design.CyclesPerTick
	end := (m.scenario.Until + 1) * cycles
	bus, err := m.bench.Start(t.Context(), vectors.Inputs(m.scenario, cycles), end, t.TempDir(), false)
	require.NoError(t, err)
	cpu, err := tool.Talk(t.Context(), m.firmware.Command(t.Context(), t.TempDir(), nil))
	require.NoError(t, err)
	for writes, cycle := 0, int64(0); !hasHung && cycle < end; {
		line, err := cpu.Hear()
		require.NoError(t, err)
		var kind string
		var offset int
		var word uint32
		_, _ = fmt.Sscan(line, &kind, &offset, &word) // a read has no word
		switch {
		case kind == "read":
			var answer bench.Answer
			answer, err = bus.Read(offset, bench.Stalls{})
			cpu.Sayf("%d", answer.Word)
		case kind == "write" && writes == fatalWrite:
			hasHung = true
		case kind == "write":
			_, err = bus.Write(offset, word, bench.Stalls{})
			writes++
		default:
			cycle, err = bus.Sleep(0, end)
			cpu.Sayf("serve")
		}
		require.NoError(t, err)
	}
	_, _ = cpu.End() // it fails, for want of an answer
	result, err := bus.Close()
	require.NoError(t, err)
	return waves{result.Samples, end}, hasHung
}

// Wherever the CPU stops, the watchdog bites for the first tick that it has not finished.
func TestTheWatchdogFindsADriverThatHangsAnywhere(t *testing.T) {
	t.Parallel()
	const ticks, input = 40, 100
	for top, c := range map[string]struct {
		work   []int64 // the ticks that have some
		answer int64   // the one of them that sends
	}{
		"at_once":           {[]int64{0, input}, input},
		"after_a_timeout":   {[]int64{0, input, input + 200}, input + 200},
		"after_two_records": {[]int64{0, input}, input},
		"with_a_heartbeat":  {[]int64{0, input, 200, 400}, input},
	} {
		t.Run(top, func(t *testing.T) {
			t.Parallel()
			d := hangModel(t, top)
			s := &ir.Scenario{Design: d, Until: 450, Inputs: []ir.Event{{Tick: input, Value: 1}}}
			m := newMortal(t, s, hw.Options{Watchdog: watchdogAfter(fmt.Sprint(ticks), nil)})
			var unfinished []int64
			for write := 0; ; write++ {
				seen, hasHung := m.live(t, write)
				bites := seen.edges(ports.Watchdog, 0)
				if !hasHung {
					assert.Empty(t, bites)
					break
				}
				require.Len(t, bites, 1, "at write %d", write)
				assert.Zero(t, bites[0]%d.CyclesPerTick)
				tick := bites[0]/d.CyclesPerTick - ticks
				unfinished = append(unfinished, tick)
				if tick > c.answer {
					assert.NotEmpty(t, seen.highs("y_valid"), "at write %d", write)
				}
			}
			assert.Equal(t, c.work, slices.Compact(unfinished))
		})
	}
}

// The driver has an alarm of its own, for the start and for the wrapping count. It must not leave that waiting while it is busy.
func TestAStreamOfRecordsDoesNotStarveTheWatchdog(t *testing.T) {
	t.Parallel()
	s, target := &ir.Scenario{Design: hangModel(t, "at_once"), Until: 1300}, splitAt()
	target.CPU, target.Hardware.Options.Watchdog = hostCPU(0, 1), watchdogAfter("100", nil)
	target.Bridge.StampBits = 10
	for tick := int64(0); tick < 1200; tick += 4 {
		if tick%256 < 200 {
			s.Inputs = append(s.Inputs, ir.Event{Tick: tick, Value: 1})
		}
	}
	agree(t, target, s)
}

func TestTheDriverReportsABite(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeSplit(t, dir, hangModel(t, "at_once"), hw.Options{Watchdog: watchdogAfter("40", nil)})
	main, err := filepath.Abs(corpus.Path(splitModels, "bitten.c"))
	require.NoError(t, err)
	run(t, hostC, dir, slices.Concat(strictC, []string{"-I.", "-o", "bitten", main, "at_once.c"})...)
	assert.Equal(t, "done\n", run(t, tool.Tool{Name: filepath.Join(dir, "bitten")}, dir))
}
