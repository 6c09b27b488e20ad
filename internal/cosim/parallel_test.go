package cosim_test

import (
	"runtime"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/cosim"
	"syndevs/internal/ir"
)

// Each run waits for all the others, so the test ends only if they overlap.
func TestRandomRunsUseAllCoresAndReportProgress(t *testing.T) {
	const cores = 3
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
	var started sync.WaitGroup
	started.Add(cores)
	target := &fake{meddle: func(*ir.Scenario, *cosim.Observation) error {
		started.Done()
		started.Wait()
		return nil
	}}
	plan := cosim.Plan{Random: cores, Seed: 5}
	stimuli, err := plan.Stimuli(t.Context(), design(t, divider))
	require.NoError(t, err)
	var progress [][2]int
	session := cosim.Session{Targets: []cosim.Target{target}, Out: new(strings.Builder), Progress: func(done, all int) {
		progress = append(progress, [2]int{done, all})
	}}
	_, err = session.Run(t.Context(), stimuli)
	require.NoError(t, err)
	assert.Equal(t, [][2]int{{1, cores}, {2, cores}, {3, cores}}, progress)
}
