package uppaal_test

import (
	"path/filepath"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/cosim"
	"syndevs/internal/diag"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
	"syndevs/internal/uppaal"
)

// Without dense time the interpreter runs every tick, so it stops sooner.
const (
	mostTicks       = 300
	mostActiveTicks = 600
)

// agree compares the export with the simulator in both kinds of time. It returns the export's refusal, if any.
func agree(t *testing.T, scenarios ...*ir.Scenario) error {
	t.Helper()
	for _, dense := range []bool{false, true} {
		var p *player
		for _, s := range scenarios {
			if p == nil || p.design != s.Design {
				var err error
				if p, err = newPlayer(t, s.Design, uppaal.Options{DenseTime: dense}); err != nil {
					return err
				}
			}
			short := *s
			if short.Until = min(s.Until, mostTicks); dense {
				short.Until = lastActiveTick(t, s, mostActiveTicks)
			}
			p.check(&short)
		}
	}
	return nil
}

func randomStimuli(t *testing.T, d *ir.Design, seed uint64, count int, until int64) (all []*ir.Scenario) {
	for number := range count {
		all = append(all, cosim.Random(t.Context(), d, seed, number, until))
	}
	return all
}

func TestTheCorpusRunsAsInTheSimulator(t *testing.T) {
	tooWide := []string{"arithmetic.yaml", "longer_interval.yaml", "console.yaml", "xtea.yaml"}
	corpus.Each(t, func(t *testing.T, path string) {
		d := corpus.Check(t, corpus.Load(t, path), check.Options{})
		err := agree(t, slices.Concat(d.Scenarios, randomStimuli(t, d, 1, 1, -1))...)
		if slices.Contains(tooWide, filepath.Base(path)) {
			require.ErrorContains(t, err, "UPPAAL's integers have 32 bits")
		} else {
			require.NoError(t, err)
		}
	}, corpus.Run, corpus.Fault, corpus.Examples, corpus.Library)
}

func TestRandomModelsRunAsInTheSimulator(t *testing.T) {
	corpus.EachSeed(t, 30, func(t *testing.T, seed uint64) {
		// Some models need more than 32 bits even so. Narrower ones take their place.
		var err error
		for _, bits := range []int{15, 12, 8}[seed%3:] {
			d := corpus.Check(t, corpus.Parse(t, randmodel.GenerateNarrow(seed, bits)), check.Options{})
			if err = agree(t, append(randomStimuli(t, d.Scenarios[0].Design, seed, 1, 100), d.Scenarios[0])...); err == nil {
				return
			}
			require.Equal(t, diag.NotExportable, diag.Of(err)[0].Code)
		}
		t.Skip(err)
	})
}
