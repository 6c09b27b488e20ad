package rtltests

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/hw"
	"syndevs/internal/testkit/corpus"
	"syndevs/model"
)

// The testbenches are written from the protocols, and know nothing of the simulator.
const (
	protocols = "rtl_tests/testdata/protocols"
	allBytes  = "256 bytes\n"
)

func fromLibrary(t *testing.T, name string) *model.Model {
	return corpus.Parse(t, fmt.Sprintf("tick: 12 MHz\nimports: [std/%s]\ntop: %[1]s\n", name))
}

// onTestbench makes a model into iCE40 cells. It returns a function that gives the verdict of the top's testbench.
func onTestbench(t *testing.T, m *model.Model, params map[string]string) func(defines ...string) string {
	t.Helper()
	d := corpus.Check(t, m, check.Options{Params: params})
	dir, top := toNetlist(t, generate(t, d, hw.Options{}), toGates), d.Top.Name+"_tb"
	testbench, err := filepath.Abs(corpus.Path(protocols, top+".v"))
	require.NoError(t, err)
	return func(defines ...string) string {
		run(t, icarus, dir, append(defines, "-DNO_ICE40_DEFAULT_ASSIGNMENTS", "-s", top, "-o", "tb.vvp", testbench, "netlist.v", cellModels(t))...)
		return run(t, icarusRun, dir, "-n", "tb.vvp")
	}
}

func TestProtocolOfTheTransmitters(t *testing.T) {
	t.Parallel()
	assert.Equal(t, allBytes, onTestbench(t, fromLibrary(t, "uart_tx"), nil)())
	assert.Equal(t, allBytes, onTestbench(t, corpus.Load(t, corpus.Path(corpus.Run, "uart_tx.yaml")), nil)())
	assert.Contains(t, onTestbench(t, fromLibrary(t, "uart_tx"), map[string]string{"baud": "112500"})(), "an edge inside a bit")
}

func TestProtocolOfTheReceiver(t *testing.T) {
	t.Parallel()
	verdict := onTestbench(t, fromLibrary(t, "uart_rx"), nil)
	for _, percent := range []string{"-2", "0", "2"} {
		assert.Equal(t, allBytes, verdict("-DPERCENT="+percent), "%s%%", percent)
	}
	assert.Contains(t, verdict("-DPERCENT=8"), "a wrong value")
}

func TestProtocolOfTheSPIMaster(t *testing.T) {
	t.Parallel()
	for mode := range 4 {
		verdict := onTestbench(t, fromLibrary(t, "spi_master"), map[string]string{"mode": fmt.Sprint(mode)})
		assert.Equal(t, allBytes, verdict(fmt.Sprint("-DMODE=", mode)), "mode %d", mode)
		assert.Regexp(t, `^byte [01]: (mosi is not|a wrong value)`, verdict(fmt.Sprint("-DMODE=", mode^1)), "mode %d with the other phase", mode)
	}
}
