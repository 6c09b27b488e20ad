package randmodel_test

import (
	"fmt"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/naive"
	"syndevs/internal/testkit/randmodel"
	"syndevs/model"
)

const seeds = 500

// sample is one model and its run.
type sample struct {
	file *ast.File
	naive.Result
}

var loadSamples = sync.OnceValues(func() ([]sample, error) {
	var all []sample
	for seed := range uint64(seeds) {
		m, err := model.Parse(fmt.Sprintf("seed%d.yaml", seed), []byte(randmodel.Generate(seed)))
		if err != nil {
			return nil, err
		}
		tree := sealed.Open(m)
		all = append(all, sample{tree.Main, naive.Run(tree, randmodel.Scenario)})
	}
	return all, nil
})

func samples(t *testing.T) []sample {
	t.Helper()
	all, err := loadSamples()
	require.NoError(t, err)
	return all
}

// loadOnce returns a function that gives the models of the first count seeds, which all tests share.
func loadOnce(count uint64, optionsOf func(seed uint64) randmodel.Options) func(*testing.T) []*model.Model {
	var once sync.Once
	var all []*model.Model
	return func(t *testing.T) []*model.Model {
		t.Helper()
		once.Do(func() {
			folder := t.TempDir()
			for seed := range count {
				path, err := randmodel.New(seed, optionsOf(seed)).Save(folder)
				require.NoError(t, err)
				all = append(all, corpus.Load(t, path))
			}
		})
		return all
	}
}

// percent returns the share of the samples for which holds is true.
func percent(t *testing.T, holds func(sample) bool) int {
	t.Helper()
	n := 0
	for _, s := range samples(t) {
		if holds(s) {
			n++
		}
	}
	return 100 * n / seeds
}

func (s sample) events() []string { return strings.Fields(s.CSV)[1:] }

func TestASeedAlwaysGivesTheSameModel(t *testing.T) {
	for seed := range uint64(50) {
		text := randmodel.Generate(seed)
		assert.Equal(t, text, randmodel.Generate(seed))
		assert.NotEqual(t, text, randmodel.Generate(seed+1))
	}
}

func TestModelsRunWithinTheirBounds(t *testing.T) {
	for seed, s := range samples(t) {
		assert.False(t, s.Clash, "seed %d", seed)
		assert.LessOrEqual(t, s.Microsteps, 12, "seed %d", seed)
	}
}

func TestModelsAreLively(t *testing.T) {
	assert.GreaterOrEqual(t, percent(t, func(s sample) bool { return len(s.events()) >= 15 }), 80)
	assert.GreaterOrEqual(t, percent(t, func(s sample) bool {
		distinct := map[string]bool{}
		for _, event := range s.events() {
			distinct[strings.SplitN(event, ",", 3)[2]] = true // port and value
		}
		return len(distinct) >= 8
	}), 60)
}

func TestSomeModelsEndInAFault(t *testing.T) {
	all := percent(t, func(s sample) bool { return s.Fault != nil })
	afterOutputs := percent(t, func(s sample) bool { return s.Fault != nil && len(s.events()) >= 3 })
	assert.InDelta(t, 15, all, 5)
	assert.GreaterOrEqual(t, afterOutputs, all*2/3)

	kinds := map[string]bool{}
	for _, s := range samples(t) {
		if s.Fault != nil {
			kinds[s.Fault.Causes[0].Kind] = true
		}
	}
	for _, kind := range []string{
		naive.Range, naive.Index, naive.Division, naive.Timeout, naive.Invariant, naive.Delay, naive.Microsteps,
	} {
		assert.Contains(t, kinds, kind)
	}
}

func TestEveryFeatureAppears(t *testing.T) {
	seen := survey{}
	for _, s := range samples(t) {
		seen.file(s.file)
	}
	for feature, found := range seen {
		assert.True(t, found, feature)
	}
	want := strings.Fields(`
		+ - * / % & | ^ << >> == != < <= > >= and or unary- unary~ unarynot
		min() max() abs() present() u1() s1() u8() s8() u32() s32() u64() s64() elapsed remaining
		type:event type:bool type:u() type:s()
		name:clk name:rst name:state name:n5_o name:signal name:wire name:int name:NULL name:señal name:_x name:x_ name:a__b`)
	for bits := 1; bits <= 64; bits++ {
		want = append(want, fmt.Sprint("type:u", bits), fmt.Sprint("type:s", bits))
	}
	for policy := range ast.ByRules + 1 {
		want = append(want, fmt.Sprint("state confluent ", policy), fmt.Sprint("component confluent ", policy))
	}
	for _, feature := range want {
		assert.True(t, seen[feature], feature)
	}
}
