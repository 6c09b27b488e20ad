package rtltests

import (
	"fmt"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/cosim"
	"syndevs/internal/hw"
	"syndevs/internal/hw/ports"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
)

func TestRandomUsersOfMemoryAgree(t *testing.T) {
	t.Parallel()
	corpus.EachSeed(t, 6, func(t *testing.T, seed uint64) {
		text, options := randmodel.MemoryUser(seed), randomOptions(seed)
		options.EagerMemories = true
		d := corpus.Clocked(t, corpus.Parse(t, text), []int64{1, 3, 2, 4, 3}[seed%5])
		t.Logf("%d cycles a tick, %+v\n%s", d.CyclesPerTick, options, text)
		s := cosim.Random(t.Context(), d, seed, 1, 400)
		if seed%2 == 0 {
			agreeInVerilog(t, d, options, toWords, s)
			return
		}
		agree(t, inVHDL.target(options), s)
		synthesize(t, d, options, toWords).agrees(t, s)
	})
}

func TestAResetLeavesRetainedVariablesAlone(t *testing.T) {
	t.Parallel()
	d := corpus.Clocked(t, corpus.Load(t, corpus.Path(ownModels, "retained.yaml")), 2)
	testbench, err := filepath.Abs(corpus.Path(ownModels, "retained_tb.v"))
	require.NoError(t, err)
	for _, isAsync := range []bool{false, true} {
		options := hw.Options{Reset: ports.Reset{Asynchronous: isAsync}}
		for language, dir := range map[string]string{
			"VHDL":    toNetlist(t, generate(t, d, options), toWords),
			"Verilog": toNetlist(t, generateVerilog(t, d, options), toWords),
		} {
			run(t, icarus, dir, "-s", "retained_tb", "-o", "retained.vvp", testbench, "netlist.v")
			assert.Equal(t, "done\n", run(t, icarusRun, dir, "-n", "retained.vvp"), fmt.Sprint(language, options.Reset))
		}
	}
}
