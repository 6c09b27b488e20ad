package rtltests

import (
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

var damages = []struct{ name, model, old, new, cosim, testbench string }{
	{
		"timeout off by one", "complement", "calc_ticks : integer := 5;", "calc_ticks : integer := 4;",
		"tick 6, port answer: the simulator has no event, vhdl has 4", "tick 6, port answer: an event that is not expected",
	},
	{
		"wrong value", "complement", "<= 10 - n;", "<= 11 - n;",
		"tick 7, port answer: the simulator has 4, vhdl has 5", "tick 7, port answer: expected 0100, got 0101",
	},
	{
		"extra event", "uart_tx", "v_state := s_stop;", "v_state := s_stop; done_valid <= '1';",
		"tick 946, port done: the simulator has no event, vhdl has an event", "tick 946, port done: an event that is not expected",
	},
	{
		"lost event", "uart_tx", "done_valid <= '1';", "",
		"tick 1050, port done: the simulator has an event, vhdl has no event", "tick 1050, port done: an expected event did not come",
	},
	{
		"pin reset wrongly", "uart_tx", "tx_level <= '1';", "tx_level <= '0';",
		"tick 0, port tx: the pin should be 1 in cycle 0, and is 0", "port tx: expected '1', got '0'",
	},
}

func TestCosimCatchesDamage(t *testing.T) {
	t.Parallel()
	for _, damage := range damages {
		t.Run(damage.name, func(t *testing.T) {
			d := corpus.Check(t, corpus.Load(t, corpus.Path(corpus.Run, damage.model+".yaml")), check.Options{})
			var report strings.Builder
			session := cosim.Session{Out: &report, Targets: []cosim.Target{bench.Target{Printer: inVHDL.printer, Simulator: inVHDL.simulator, Edit: func(rtl *hdl.Source) {
				for i := range rtl.Files {
					rtl.Files[i].Text = strings.ReplaceAll(rtl.Files[i].Text, damage.old, damage.new)
				}
			}}}}
			_, err := session.Run(t.Context(), []cosim.Stimulus{{Make: func(context.Context) (*ir.Scenario, error) { return d.Scenarios[0], nil }}})
			require.ErrorContains(t, err, damage.cosim)

			kept := regexp.MustCompile(`kept in (\S+),`).FindStringSubmatch(report.String())
			require.NotNil(t, kept, report.String())
			for _, name := range []string{"stimulus.csv", "simulator.csv", "target.csv", "waveform.vcd", "waveform.ghw"} {
				assert.FileExists(t, filepath.Join(kept[1], name))
			}
		})
	}
}

func TestTestbenchesCatchDamage(t *testing.T) {
	t.Parallel()
	for _, damage := range damages {
		t.Run(damage.name, func(t *testing.T) {
			d := corpus.Check(t, corpus.Load(t, corpus.Path(corpus.Run, damage.model+".yaml")), check.Options{})
			dir, testbenches := analyse(t, d, hw.Options{})
			paths, err := filepath.Glob(filepath.Join(dir, "*", "*.vhd"))
			require.NoError(t, err)
			for _, path := range paths {
				text, err := os.ReadFile(path)
				require.NoError(t, err)
				require.NoError(t, os.WriteFile(path, []byte(strings.ReplaceAll(string(text), damage.old, damage.new)), 0o666))
			}
			run(t, tool.GHDL, dir, append([]string{"-a", "--std=08"}, paths...)...)
			printed, _, err := tool.GHDL.Run(t.Context(), dir, "--elab-run", "--std=08", testbenches[0])
			require.Error(t, err)
			assert.Contains(t, printed, damage.testbench)
		})
	}
}
