package sim_test

import (
	"bytes"
	"errors"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/naive"
	"syndevs/internal/testkit/randmodel"
	"syndevs/model"
	"syndevs/sim"
)

func TestRandomModelsAgreeWithTheNaiveInterpreter(t *testing.T) {
	corpus.EachKind(t, 400, 200, func(t *testing.T, seed uint64, options randmodel.Options) {
		agreeWithNaive(t, corpus.Random(t, seed, options), randmodel.Scenario)
	})
}

func TestRandomClassicModelsAgreeWithTheNaiveInterpreter(t *testing.T) {
	corpus.EachKind(t, 80, 20, func(t *testing.T, seed uint64, options randmodel.Options) {
		options.Classic = true
		agreeWithNaive(t, corpus.Random(t, seed, options), randmodel.Scenario)
	})
}

func TestScenariosAgreeWithTheNaiveInterpreter(t *testing.T) {
	corpus.Each(t, func(t *testing.T, path string) {
		m := corpus.Load(t, path)
		for _, s := range corpus.Check(t, m, check.Options{}).Scenarios {
			agreeWithNaive(t, m, s.Name)
		}
	}, corpus.Run, corpus.Charts, corpus.Streams, corpus.Fault, corpus.Examples, corpus.Library)
}

func agreeWithNaive(t *testing.T, m *model.Model, scenario string) {
	t.Helper()
	design, err := check.Model(m, check.Options{})
	require.NoError(t, err)
	want := corpus.RunNaive(t, m, sealed.Open(design), scenario)
	for _, s := range sealed.Open(design).Scenarios {
		s.OtherSide = nil // a random one drives against the model, and the judge goes on
	}
	var got bytes.Buffer
	_, err = sim.Run(t.Context(), design, sim.Options{Scenario: scenario, Format: "csv"}, &got)

	require.False(t, want.Clash, "check accepted two events on one port")
	assert.Equal(t, want.CSV, got.String())
	if want.Fault == nil {
		require.NoError(t, err)
	} else {
		fault, ok := errors.AsType[*ir.Fault](err)
		require.True(t, ok, "want %v, got %v", want.Fault, err)
		assert.Equal(t, [2]int64{want.Fault.Tick, int64(want.Fault.Microstep)}, [2]int64{fault.Tick, int64(fault.Microstep)})
		assert.True(t, slices.Contains(want.Fault.Causes, naive.Cause{Kind: string(fault.Site.Kind), Site: fault.Site.Span}), "want %v, got %v", want.Fault, err)
	}

	d := sealed.Open(design)
	for _, s := range d.Scenarios {
		if s.Name == scenario {
			d = s.Design
		}
	}
	if d.Classic != nil {
		return // the bounds below are those of Parallel DEVS
	}
	if d.Bound.Promise == nil {
		assert.LessOrEqual(t, want.Microsteps, d.Bound.Microsteps)
	}
	counter := timing.NewCounter(d)
	for i, port := range d.Top.Outputs {
		assert.LessOrEqual(t, want.PerTick[port.Name], counter.Events(d.Flat.OutputNets(0)[i]), port.Name)
	}
}
