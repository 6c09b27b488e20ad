package rtltests

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/backend"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
)

// writeSplit generates a split, and writes its firmware into dir.
func writeSplit(t *testing.T, dir string, d *ir.Design, options hw.Options, software ...string) *hdl.Source {
	t.Helper()
	parts, err := split.New(d, software)
	require.NoError(t, err)
	registers := bridge.New(parts, bridge.Options{})
	rtl, err := hdl.GenerateSplit(inVHDL.printer, registers, options)
	require.NoError(t, err)
	firmware, err := cgen.GenerateFirmware(registers, backend.COptions{})
	require.NoError(t, err)
	require.NoError(t, output.Scratch(dir, firmware.Files))
	return rtl
}

func shape(t *testing.T, top string) *ir.Design {
	t.Helper()
	return corpus.Check(t, corpus.Load(t, corpus.Path(splitModels, "shapes.yaml")), check.Options{Top: top})
}

func TestTheFilesOfASplitAreClean(t *testing.T) {
	t.Parallel()
	for _, c := range []struct {
		design    *ir.Design
		software  []string
		faultPort bool
		watchdog  bridge.WatchdogRequest
	}{
		{design: loadDesign(t, splitModels, "crossings.yaml"), software: []string{"back"}},
		{design: loadDesign(t, splitModels, "faults.yaml"), software: []string{"first", "second"}, faultPort: true},
		{design: shape(t, "down_only"), faultPort: true, watchdog: watchdogAfter("134217728", nil)},
		{design: shape(t, "up_only")},
		{design: shape(t, "no_crossing")},
		{design: shape(t, "names"), watchdog: watchdogAfter("9", map[string]string{"s_axi_rdata": "fault"})},
	} {
		t.Run(c.design.Top.Name, func(t *testing.T) {
			t.Parallel()
			dir, source := t.TempDir(), cgen.FileStem(c.design)+".c"
			rtl, files := writeSplit(t, dir, c.design, hw.Options{FaultPort: c.faultPort, Watchdog: c.watchdog}, c.software...), output.Files{}
			for _, file := range rtl.Files {
				files[file.Name] = file.Text
			}
			analyseFiles(t, c.design, files)
			toNetlist(t, rtl, toWords)
			assert.Empty(t, run(t, hostC, dir, append([]string{"-S", source}, strictC...)...))
			assert.Empty(t, run(t, hostCPP, dir, append([]string{"-x", "c++", "-O2", "-S", source}, cWarnings...)...))
			direct := "-D" + strings.ToUpper(cgen.Prefix(c.design)) + "_DIRECT_BASE=0x4000u"
			assert.Empty(t, run(t, hostCPP, dir, append([]string{"-x", "c++", "-std=c++20", direct, "-fsyntax-only", source}, cWarnings...)...))
			assert.Empty(t, run(t, avrC, dir, append([]string{"-mmcu=atmega1284p", "-Os", "-S", source}, strictC...)...))
		})
	}
}

func TestSplitsOfEachShapeAgree(t *testing.T) {
	t.Parallel()
	for top, until := range map[string]int64{"up_only": 30, "no_crossing": 210, "names": 30} {
		t.Run(top, func(t *testing.T) {
			t.Parallel()
			agree(t, splitAt(), cosim.Random(t.Context(), shape(t, top), 1, 1, until))
		})
	}
}

// The firmware has an event in each tick and few cycles to spare, also as the run ends.
func TestTheEndOfARunCostsNoSlack(t *testing.T) {
	t.Parallel()
	s := &ir.Scenario{Design: shape(t, "down_only"), Until: 20}
	program, err := splitAt().Build(t.Context(), s.Design, t.TempDir())
	require.NoError(t, err)
	seen, err := program.Run(t.Context(), s, t.TempDir(), false)
	require.NoError(t, err)
	assert.Nil(t, seen.Problem)
	assert.Len(t, seen.Events, 19)
	require.NotEmpty(t, seen.Notes)
	assert.Regexp(t, `smallest slack \d`, seen.Notes[0])
}

func TestTwoDriversInOneProgramOnAMockBus(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeSplit(t, dir, loadDesign(t, splitModels, "axi.yaml"), hw.Options{})
	writeSplit(t, dir, loadDesign(t, splitModels, "crossings.yaml"), hw.Options{}, "back")
	writeSplit(t, dir, loadDesign(t, splitModels, "ticker.yaml"), hw.Options{})
	main, err := os.ReadFile(corpus.Path(splitModels, "mock_bus.c"))
	require.NoError(t, err)
	require.NoError(t, output.Scratch(dir, output.Files{"main.c": string(main)}))
	run(t, hostC, dir, slices.Concat(strictC, []string{"-o", "mock", "main.c", "axi.c", "crossings.c", "ticker.c"})...)
	assert.Equal(t, "done\n", run(t, tool.Tool{Name: filepath.Join(dir, "mock")}, dir))
}

// writeListings saves those blocks of a page of the docs that have a file's name, in a new folder.
func writeListings(t *testing.T, name string) (string, output.Files) {
	t.Helper()
	page, err := os.ReadFile(corpus.Path("docs", name))
	require.NoError(t, err)
	dir, blocks := t.TempDir(), output.Files{}
	for _, block := range regexp.MustCompile("(?ms)^```\\w+ (\\S+)\n(.*?)^```$").FindAllStringSubmatch(string(page), -1) {
		blocks[block[1]] = block[2]
	}
	require.NoError(t, output.Scratch(dir, blocks))
	return dir, blocks
}

func TestTheTutorialsFirmwareLinks(t *testing.T) {
	t.Parallel()
	dir, blocks := writeListings(t, "codesign.md")
	writeSplit(t, dir, corpus.Check(t, corpus.Parse(t, blocks["thermostat.yaml"]), check.Options{}), hw.Options{}, "decide", "smooth")
	assert.Empty(t, run(t, hostC, dir, slices.Concat(strictC, []string{"main.c", "thermostat.c"})...))

	require.NoError(t, output.Scratch(dir, output.Files{"board.h": `void board_mask_bridge(void), board_unmask_bridge(void), board_do_other_work(void);
void rtos_wake_bridge_task(void), rtos_wait_for_wake(void);
`}))
	assert.Empty(t, run(t, hostC, dir, slices.Concat(strictC, []string{"-DTHERMOSTAT_DIRECT_BASE=0x40000000u", "-c", "handler.c", "task.c", "thermostat.c"})...))
}
