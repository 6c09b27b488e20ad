package rtltests

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/codesign"
	"syndevs/internal/hw"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

func TestPortsInSoftwareGiveTheTrace(t *testing.T) {
	t.Parallel()
	d := loadDesign(t, splitModels, "posts.yaml")
	s := d.Scenarios[0]
	// The hardware divides by zero in tick 12. No callback may tell of the key that is pressed then.
	faulty := &ir.Scenario{Design: d, Until: 20, Inputs: []ir.Event{{Tick: 9, Port: 2}, {Tick: 11, Port: 3}, {Tick: 12, Port: 3}}}
	assert.Contains(t, agree(t, splitAt(), s, faulty), "38,0,carried.data,-4\n")

	core := coreAt(t, "picorv32", 8000)
	core.Direct = true
	assert.False(t, figuresOf(t, codesign.Target{Hardware: inVerilog.target(hw.Options{}), CPU: core}, s).IsFlagged())
}

func TestPostsForNoChosenTickReplayInTheSimulator(t *testing.T) {
	t.Parallel()
	d := loadDesign(t, splitModels, "posts.yaml")
	s, target, host := *d.Scenarios[0], splitAt(), hostCPU(codesign.DefaultLatency, 1)
	host.PostsLive = true
	target.CPU = host
	program, err := target.Compile(t.Context(), d, t.TempDir())
	require.NoError(t, err)
	got, figures, err := program.Measure(t.Context(), &s, t.TempDir())
	require.NoError(t, err)
	require.False(t, figures.IsFlagged())

	wired := slices.DeleteFunc(slices.Clone(s.Inputs), func(e ir.Event) bool { return d.Drivable()[e.Port].Name != "wired" })
	told := slices.SortedStableFunc(slices.Values(append(wired, figures.Arrivals...)), func(a, b ir.Event) int { return cmp.Compare(a.Tick, b.Tick) })
	require.Len(t, told, len(s.Inputs))
	_, planned, err := cosim.Simulate(t.Context(), &s)
	require.NoError(t, err)
	s.Inputs = told
	_, want, err := cosim.Simulate(t.Context(), &s)
	require.NoError(t, err)
	assert.NotEqual(t, planned.Events, want.Events, "some posts must have been for a tick that was past")
	assert.Nil(t, cosim.Compare(&s, target.Name(), want, got))
}

func TestPostsAtAnyMomentOnAMockBus(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeSplit(t, dir, loadDesign(t, splitModels, "postbox.yaml"), hw.Options{})
	flags := append([]string{"-O1", "-fno-inline", "-I."}, strictC...)
	run(t, hostC, dir, append(flags, "-fsanitize-coverage=trace-pc", "-c", "postbox.c")...)
	run(t, hostC, dir, append(flags, "-o", "driver", "postbox.o", corpus.Path(splitModels, "postbox.c"))...)
	assert.Empty(t, run(t, hostCPP, dir, append([]string{"-x", "c++", "-fsyntax-only", "postbox.c"}, cWarnings...)...))
	assert.Empty(t, run(t, avrC, dir, append([]string{"-mmcu=atmega1284p", "-Os", "-S", "postbox.c"}, strictC...)...))
	for name, want := range map[string]string{
		"ticks":         "ok|0 x|0.1 y 1|ok|ok|full|overrun 1|150 x|150.1 y 2|151 x|151.1 y 3|ok|1000 x|1000.1 y 5|",
		"from_callback": "10 x|10.1 y 2|11 x|11.1 y 1|12 x|12.1 y 0|",
		"wrap":          "5368709127 x|5368709127.1 y 1|8589934592 x|8589934592.1 y 2|",
		"back_pressure": "ok|ok|full|10.0 taken 1|ok|overrun 0, asleep|ok|1000000.0 taken 2|1000001.0 taken 3|",
		"refusals":      "ok|20 x|input|wrong hardware|0 writes|ok|",
		"interrupts":    "over 100 places, 0 wrong|over 10 places, 0 wrong|",
	} {
		assert.Equal(t, want, strings.ReplaceAll(run(t, tool.Tool{Name: filepath.Join(dir, "driver")}, dir, name), "\n", "|"), name)
	}
}

func TestTheDocumentedApplicationCompiles(t *testing.T) {
	t.Parallel()
	dir, blocks := writeListings(t, "application.md")
	writeSplit(t, dir, corpus.Check(t, corpus.Parse(t, blocks["dimmer.yaml"]), check.Options{}), hw.Options{})
	require.NoError(t, output.Scratch(dir, output.Files{"board.h": `extern const dimmer_bus board_bus;
void board_log(const char *what, dimmer_tick tick, uint8_t value), board_sleep_until_irq(void);
`}))
	assert.Empty(t, run(t, hostC, dir, slices.Concat(strictC, []string{"-Wno-unused-parameter", "-c", "application.c", "dimmer.c"})...))
}

func TestASplitMayHaveNoWiresOrNoInstanceInSoftware(t *testing.T) {
	t.Parallel()
	const model = `
tick: 1 us
top: top
components:
  echo:
    inputs:  {x: u8}
    outputs: {y: u8}
    states: {ready: {external: {emit: {y: x}}}}
  top:
    inputs:  {x: {type: u8, target: software}}
    outputs: {y: {type: u8, target: software}}
    instances: {hard: echo}
    couplings: [{from: x, to: hard.x, delay: 90, depth: 2}, hard.y -> y]
`
	d := corpus.Check(t, corpus.Parse(t, model), check.Options{})
	// The stamps wrap while a post waits.
	s, target := &ir.Scenario{Design: d, Until: 4400, Inputs: []ir.Event{{Value: 1}, {Tick: 1, Value: 2}, {Tick: 4200, Value: 3}}}, splitAt()
	target.Bridge.StampBits = 11
	assert.Contains(t, agree(t, target, s), "90,1,y,1\n91,1,y,2\n4290,1,y,3\n")
	agree(t, splitAt("hard"), s)
}
