package rtltests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/backend"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/codesign"
	"syndevs/internal/hw"
	"syndevs/internal/testkit/corpus"
)

func TestStreamsGiveTheirTracesInC(t *testing.T) {
	t.Parallel()
	corpus.Each(t, func(t *testing.T, path string) {
		d := corpus.Check(t, corpus.Load(t, path), check.Options{})
		want, err := os.ReadFile(strings.TrimSuffix(path, ".yaml") + ".trace.csv")
		require.NoError(t, err)
		// With one place in each ring, the runner has to feed the items one by one.
		assert.Equal(t, string(want), agree(t, sanitized(t, backend.COptions{QueueDepth: 1}), withRandom(t, d, 1, 500)...))
	}, corpus.Streams)
}

func TestCopiesOfAChartShareItsEnumsInC(t *testing.T) {
	t.Parallel()
	d := loadDesign(t, cModels, "shared_chart.yaml")
	assert.Contains(t, agree(t, sanitized(t, backend.COptions{}), d.Scenarios...), ",far,")
}

func TestAnItemThatWaitsCostsTheCNothing(t *testing.T) {
	t.Parallel()
	for scheduler, options := range map[string]backend.COptions{"scan": {}, "wheel": smallWheel} {
		t.Run(scheduler, func(t *testing.T) {
			t.Parallel()
			dir := writeC(t, loadDesign(t, cModels, "conveyor.yaml"), options)
			flags := append([]string{"-I."}, strictC...)
			run(t, hostC, dir, append(flags, "-fsanitize-coverage=trace-pc", "-c", "conveyor.c")...)
			run(t, hostC, dir, append(flags, "-o", "driver", "conveyor.o", corpus.Path(cModels, "conveyor_driver.c"))...)
			driver := tool.Tool{Name: filepath.Join(dir, "driver")}
			short := run(t, driver, dir, "10")
			assert.Regexp(t, `^5 parcels, overrun 0, asleep\n\+0 out 255\n\+20 out 254\n\+40 out 253\n[1-9]\d+ blocks\n$`, short)
			// The waits are equal modulo 32, so the wheel takes the same turns.
			assert.Equal(t, short, run(t, driver, dir, "1000010"))
		})
	}
}

func TestStreamsCrossASplitBothWays(t *testing.T) {
	t.Parallel()
	target, d := splitAt(), corpus.Clocked(t, corpus.Load(t, corpus.Path(splitModels, "streams.yaml")), 200)
	target.CPU = hostCPU(4, 1)
	got := agree(t, target, d.Scenarios...)
	assert.Contains(t, got, "20,0,out.data,10\n20,0,out.last,false\n26,0,out.data,21\n26,0,out.last,false\n32,0,out.data,32\n")
	assert.NotContains(t, got, "out.data,43")
}

// The scenario ends with items that wait in the hardware, in both delays and in the firmware.
func TestAnItemThatWaitsCostsTheFirmwareNothing(t *testing.T) {
	t.Parallel()
	d := corpus.Clocked(t, corpus.Load(t, corpus.Path(splitModels, "streams.yaml")), 200)
	program, err := codesign.Target{Hardware: inVHDL.target(hw.Options{}), CPU: coreAt(t, "picorv32", 20_000)}.Compile(t.Context(), d, t.TempDir())
	require.NoError(t, err)
	interrupts := func(wait int64) int {
		s := *d.Scenarios[0]
		s.Until += wait
		seen, figures, err := program.Measure(t.Context(), &s, t.TempDir())
		require.NoError(t, err)
		require.False(t, seen.Problem != nil || figures.IsFlagged())
		return figures.Usage.Interrupts
	}
	few := interrupts(10)
	assert.Positive(t, few)
	assert.Equal(t, few, interrupts(1000))
}

func TestStreamsAgreeWhereIntHas16Bits(t *testing.T) {
	t.Parallel()
	assert.Equal(t, 6, agreesOnAVR(t, loadDesign(t, splitModels, "streams.yaml").Scenarios[0], backend.COptions{}))
}
