package rtltests

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/hw"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/view/cost"
)

func measure(t *testing.T, d *ir.Design) *cost.Report {
	t.Helper()
	options := cost.Options{Device: "hx8k", Package: "ct256", SkipInstances: true, Printer: inVHDL.printer, Frontend: ghdl.GHDL{}}
	report, err := cost.Measure(t.Context(), d, options)
	require.NoError(t, err)
	return report
}

// Fmax comes from a timing model with fixed seeds, so it does not depend on this computer.
func TestCoresAreNoLargerThanHandWrittenOnes(t *testing.T) {
	t.Parallel()
	for _, core := range []struct {
		path  string
		cells int
		mhz   float64
	}{
		{corpus.Path(corpus.Run, "uart_tx.yaml"), 40, 200},
		{"std/uart_tx", 40, 200},
		{"std/uart_rx", 50, 180},
		{"std/debouncer", 28, 160},
		{"std/spi_master", 52, 180},
	} {
		t.Run(filepath.Base(core.path), func(t *testing.T) {
			t.Parallel()
			text := fmt.Sprintf("{tick: 12 MHz, imports: [%q], top: %s}", core.path, strings.TrimSuffix(filepath.Base(core.path), ".yaml"))
			report := measure(t, corpus.Check(t, corpus.Parse(t, text), check.Options{}))
			assert.LessOrEqual(t, report.Cells, core.cells)
			assert.GreaterOrEqual(t, *report.Fmax, core.mhz)
		})
	}
}

// The limits are the sizes of the twins in bench/hardware, which also measures the large cases.
func TestDataCostsNoMoreThanWritingItOut(t *testing.T) {
	t.Parallel()
	for name, twin := range map[string]cost.Area{"arbiter": {Cells: 55}, "crc32": {Cells: 98}, "nco": {Cells: 70, BlockRAMs: 1}} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			d := loadDesign(t, corpus.Data, name+".yaml")
			options := cost.Options{Device: "hx8k", Package: "ct256", SkipInstances: true, Printer: inVerilog.printer, Frontend: cost.SystemVerilog{}}
			asVerilog, err := cost.Measure(t.Context(), d, options)
			require.NoError(t, err)
			for _, report := range []*cost.Report{measure(t, d), asVerilog} {
				assert.LessOrEqual(t, report.Cells, twin.Cells)
				assert.Equal(t, twin.BlockRAMs, report.BlockRAMs)
			}
		})
	}
}

// flipFlops counts those that Yosys leaves of a model with one component.
func flipFlops(t *testing.T, body string) int {
	t.Helper()
	d := corpus.Check(t, corpus.Parse(t, "tick: 1 us\ncomponents:\n  top:\n"+body), check.Options{})
	dir := toNetlist(t, generate(t, d, hw.Options{}), toGates)
	netlist, err := os.ReadFile(filepath.Join(dir, "netlist.v"))
	require.NoError(t, err)
	return strings.Count(string(netlist), "\n  SB_DFF")
}

func TestAZeroTimeoutChainCostsNoRegister(t *testing.T) {
	t.Parallel()
	assert.Zero(t, flipFlops(t, `
    inputs:  {x: u8}
    outputs: {y: u8}
    vars:    {n: u8, unread: u8}
    states:
      idle:   {external: {set: {n: x, unread: unread + x}, to: first}}
      first:  {after: 0, internal: {emit: {y: n}, set: {n: n + 1}, to: second}}
      second: {after: 0, internal: {emit: {y: n}, to: idle}}
`))
}

func TestOneCounterServesTheTimeoutAndTheElapsedTime(t *testing.T) {
	t.Parallel()
	assert.Equal(t, 10, flipFlops(t, `
    inputs:  {ask: event}
    outputs: {y: u10, late: event}
    states:
      waiting: {after: 1000, internal: {emit: late}, external: {emit: {y: elapsed}}}
`))
}

func TestArraysBecomeBlockRAM(t *testing.T) {
	t.Parallel()
	table := strings.Repeat("1, 200, 73, 18, 255, 9, 130, ", 73) + "4"
	report := measure(t, corpus.Check(t, corpus.Parse(t, `
tick: 1 us
components:
  top:
    inputs:  {push: u8, pop: event}
    outputs: {item: u8, entry: u8}
    vars:    {items: {type: u8, size: 256}, head: u8, tail: u8, at: u9, table: {type: u8, size: 512, init: [`+table+`]}}
    states:
      ready:
        external:
          - {on: push, set: {"items[tail]": push, tail: tail + 1}}
          - {on: pop, emit: {item: "items[head]", entry: "table[at]"}, set: {head: head + 1, at: at + 5}}
`), check.Options{}))
	assert.Equal(t, 2, report.BlockRAMs)
	assert.Less(t, report.Cells, 200)
}
