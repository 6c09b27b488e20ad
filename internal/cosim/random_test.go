package cosim_test

import (
	"bytes"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/cosim"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/model"
)

// lock reports what blind stimuli would hardly ever do.
const lock = `
tick: 1 us
components:
  lock:
    inputs:  {key: u32, knock: event}
    outputs: {just_before: event, at_timeout: event, just_after: event, expired: event, together: event, guessed: event, highest: event}
    states:
      wait:
        after: 700
        internal: {emit: expired, to: late}
        confluent: {emit: at_timeout}
        external: {when: remaining == 1, emit: just_before}
      late:
        after: 300
        internal: {to: wait}
        external: {when: elapsed == 1, emit: just_after}
    external:
      - {on: key, when: key == 0xC0FFEE, emit: guessed}
      - {on: key, when: key + 1 > 0xFFFF_FFFF, emit: highest}
      - {on: [key, knock], emit: together}
`

func TestRandomStimuliHitTimeoutsAndEdgeValues(t *testing.T) {
	d := design(t, lock)
	for seed := range uint64(5) {
		hits := map[string]int{}
		for number := range 10 {
			_, seen, err := cosim.Simulate(t.Context(), cosim.Random(t.Context(), d, seed, number, stimulus.NoEnd))
			require.NoError(t, err)
			for _, event := range seen.Events {
				hits[d.Top.Outputs[event.Port].Name]++
			}
		}
		for _, port := range d.Top.Outputs {
			assert.GreaterOrEqual(t, hits[port.Name], 3, "%s with seed %d", port.Name, seed)
		}
	}
}

func TestRandomStimuliDependOnlyOnSeedAndNumber(t *testing.T) {
	inputs := func(seed uint64, number int) []ir.Event {
		return cosim.Random(t.Context(), design(t, lock), seed, number, stimulus.NoEnd).Inputs
	}
	assert.Equal(t, inputs(1, 2), inputs(1, 2))
	assert.NotEqual(t, inputs(1, 2), inputs(1, 3))
	assert.NotEqual(t, inputs(1, 2), inputs(2, 2))
}

// A kept stimulus has to replay with --input, which refuses values outside a type and two events in a tick.
func TestRandomStimuliAreValidFiles(t *testing.T) {
	corpus.EachRandom(t, 40, func(t *testing.T, seed uint64, m *model.Model) {
		d := corpus.Check(t, m, check.Options{})
		for _, until := range []int64{stimulus.NoEnd, 0, 50} {
			s := cosim.Random(t.Context(), d, seed, 1, until)
			if until != stimulus.NoEnd {
				assert.Equal(t, until, s.Until)
			}
			var file bytes.Buffer
			require.NoError(t, stimulus.Write(&file, d, s.Inputs))
			again, err := stimulus.Parse("stimulus.csv", file.Bytes(), d)
			require.NoError(t, err)
			require.Len(t, again, len(s.Inputs))
			for i, event := range s.Inputs {
				assert.Equal(t, event, again[i])
				assert.LessOrEqual(t, event.Tick, s.Until)
			}
		}
	})
}
