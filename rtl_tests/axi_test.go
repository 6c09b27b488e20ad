package rtltests

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
)

const splitModels = "rtl_tests/testdata/split"

func TestTheSlaveKeepsTheRulesOfAXI(t *testing.T) {
	t.Parallel()
	parts, err := split.New(corpus.Check(t, corpus.Load(t, corpus.Path(splitModels, "axi.yaml")), check.Options{}), nil)
	require.NoError(t, err)
	registers := bridge.New(parts, bridge.Options{})
	rtl, err := hdl.GenerateSplit(inVHDL.printer, registers, hw.Options{})
	require.NoError(t, err)
	dir := toNetlist(t, rtl, toGates)

	args := []string{
		"-DNO_ICE40_DEFAULT_ASSIGNMENTS", fmt.Sprintf("-DDESIGN_HASH=32'd%d", registers.Hash), fmt.Sprint("-DUNMAPPED=", 4*len(registers.Registers)),
	}
	for _, register := range registers.Registers {
		args = append(args, fmt.Sprintf("-D%s=12'd%d", register.Name, register.Offset))
	}
	testbench, err := filepath.Abs(corpus.Path(splitModels, "axi_tb.v"))
	require.NoError(t, err)
	run(t, icarus, dir, append(args, "-s", "axi_tb", "-o", "axi.vvp", testbench, "netlist.v", cellModels(t))...)
	assert.Equal(t, "all rules hold\n", run(t, icarusRun, dir, "-n", "axi.vvp"))
}
