package rtltests

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/hw"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// chartModels has those that reach corners of statecharts, levels and gathering in hardware.
const chartModels = ownModels + "/charts"

var withFaultPort = hw.Options{FaultPort: true}

// agreeInBothLanguages plays a model's scenarios, and random inputs until some tick, on its source and its netlists.
// Each language gets a clock of its own, of one cycle a tick or three. The SystemVerilog is withFaultPort.
func agreeInBothLanguages(t *testing.T, path string, until int64) (forVHDL, forVerilog *ir.Design) {
	t.Helper()
	m, clocks := corpus.Load(t, path), []int64{1, 3}
	if len(filepath.Base(path))%2 == 0 {
		clocks = []int64{3, 1}
	}
	forVHDL, forVerilog = corpus.Clocked(t, m, clocks[0]), corpus.Clocked(t, m, clocks[1])

	scenarios := withRandom(t, forVHDL, 1, until)
	traces := []string{agree(t, inVHDL.target(hw.Options{}), scenarios...)}
	n := synthesize(t, forVHDL, hw.Options{}, toWords)
	for _, s := range scenarios {
		n.agrees(t, s)
	}

	traces = append(traces, agreeInVerilog(t, forVerilog, withFaultPort, toWords, withRandom(t, forVerilog, 2, until)...))
	lint(t, generateVerilog(t, forVerilog, withFaultPort))
	if want, err := os.ReadFile(strings.TrimSuffix(path, ".yaml") + ".trace.csv"); err == nil {
		assert.Equal(t, []string{string(want), string(want)}, traces)
	}
	return forVHDL, forVerilog
}

func TestChartsAgreeAsSourceAndAsNetlists(t *testing.T) {
	t.Parallel()
	corpus.Each(t, func(t *testing.T, path string) { agreeInBothLanguages(t, path, 300) }, corpus.Charts, chartModels)
}
