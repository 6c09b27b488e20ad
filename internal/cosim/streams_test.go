package cosim_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/cosim"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

func TestScenariosAndRandomStimuliStallAnOutputStream(t *testing.T) {
	d := corpus.Clocked(t, corpus.Load(t, corpus.Path(corpus.Streams, "counter.yaml")), 1)
	stalls := func(e ir.Event) bool { return e.Port == d.Readies()[0].Drivable && e.Value == 0 }

	stimuli, err := cosim.Plan{}.Stimuli(t.Context(), d)
	require.NoError(t, err)
	require.Len(t, stimuli, 1)
	written, err := stimuli[0].Make(t.Context())
	require.NoError(t, err)
	assert.True(t, slices.ContainsFunc(written.Inputs, stalls))
	assert.True(t, slices.ContainsFunc(cosim.Random(t.Context(), d, 1, 1, 100).Inputs, stalls))
}
