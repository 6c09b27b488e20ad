package uppaal_test

import (
	"testing"

	"syndevs/check"
	"syndevs/internal/cosim"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/uppaal"
	"syndevs/model"
)

func TestRandom(t *testing.T) {
	corpus.EachRandom(t, 200, func(t *testing.T, seed uint64, m *model.Model) {
		d := corpus.Check(t, m, check.Options{})
		s := d.Scenarios[0]
		for _, dense := range []bool{false, true} {
			p, err := newPlayer(t, s.Design, uppaal.Options{DenseTime: dense})
			if err != nil {
				t.Skip(err)
			}
			for _, s := range []*ir.Scenario{s, cosim.Random(t.Context(), s.Design, seed, 0, 100)} {
				p.check(s)
			}
		}
	})
}
