// Package corpus gives tests their models: the conformance cases, the examples, the library and random ones.
package corpus

import (
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/base/units"
	"syndevs/internal/ir"
	"syndevs/internal/ondemand"
	"syndevs/internal/testkit/naive"
	"syndevs/model"
)

// root is found before any test changes its folder. The path of this source would not do, as -trimpath hides it.
var root = moduleRoot()

func moduleRoot() string {
	dir, _ := os.Getwd()
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil || dir == filepath.Dir(dir) {
			return dir
		}
		dir = filepath.Dir(dir)
	}
}

// Path returns a path below the root of the repository.
func Path(parts ...string) string { return filepath.Join(append([]string{root}, parts...)...) }

// The folders of models that check accepts.
const (
	Run      = "testdata/cases/run"
	Data     = "testdata/cases/data"
	Charts   = "testdata/cases/charts"
	Streams  = "testdata/cases/streams"
	Fault    = "testdata/cases/fault"
	Examples = "examples"
	Library  = "internal/front/std"
)

// Each runs test in parallel on each model file in the folders.
func Each(t *testing.T, test func(t *testing.T, path string), folders ...string) {
	t.Helper()
	for _, folder := range folders {
		paths, err := filepath.Glob(Path(folder, "*.yaml"))
		require.NoError(t, err)
		require.NotEmpty(t, paths, folder)
		for _, path := range paths {
			t.Run(filepath.Base(folder)+"/"+strings.TrimSuffix(filepath.Base(path), ".yaml"), func(t *testing.T) {
				t.Parallel()
				test(t, path)
			})
		}
	}
}

// Parse reads a model from its text, under the name model.yaml.
func Parse(t testing.TB, text string) *model.Model {
	t.Helper()
	m, err := model.Parse("model.yaml", []byte(text))
	require.NoError(t, err)
	return m
}

// Load reads a model file.
func Load(t testing.TB, path string) *model.Model {
	t.Helper()
	m, err := model.Load(path)
	require.NoError(t, err)
	return m
}

// Check returns the design of a model that check accepts.
func Check(t testing.TB, m *model.Model, options check.Options) *ir.Design {
	t.Helper()
	design, err := check.Model(m, options)
	require.NoError(t, err)
	return Open(t, design)
}

// passes has the ondemand.Passes of each design that a running test has opened.
var passes sync.Map

// Open returns the design in a handle, validated, and ready for every back end and for Property.
func Open(t testing.TB, design *check.Design) *ir.Design {
	t.Helper()
	d := ondemand.ScenariosForC(design)
	require.NoError(t, d.Validate())
	passes.Store(d, ondemand.Of(design))
	t.Cleanup(func() { passes.Delete(d) })
	return d
}

// Property checks the text of a condition over a design that Open or Check has returned.
func Property(t testing.TB, d *ir.Design, text string) *ir.Property {
	t.Helper()
	of, ok := passes.Load(d)
	require.True(t, ok, "the design was not opened by package corpus")
	property, err := of.(ondemand.Passes).Property(d, "--never", text)
	require.NoError(t, err)
	require.NoError(t, property.Validate(d))
	return property
}

// Gatherings returns the microstep that check has found for each instance that gathers, for the naive interpreter.
func Gatherings(d *ir.Design) []naive.Gathering {
	var all []naive.Gathering
	for _, leaf := range d.Flat.Leaves {
		if at := d.Flat.Nodes[leaf.Node].Of.GatherAt; at > 0 {
			all = append(all, naive.Gathering{Instance: d.Flat.Path(leaf.Node), Microstep: at})
		}
	}
	return all
}

// RunNaive plays a scenario in the naive interpreter. It fails the test if an instance has gathered too early.
func RunNaive(t testing.TB, m *model.Model, d *ir.Design, scenario string) naive.Result {
	t.Helper()
	for _, s := range d.Scenarios {
		if s.Name == scenario {
			d = s.Design
		}
	}
	result := naive.Run(sealed.Open(m), scenario, Gatherings(d)...)
	require.False(t, result.Late, "an input came after the microstep in which its instance gathers")
	return result
}

// Clocked returns the design with a clock of so many cycles a tick.
func Clocked(t testing.TB, m *model.Model, cycles int64) *ir.Design {
	t.Helper()
	return Check(t, m, check.Options{Clock: units.Period(units.Divide(sealed.Open(m).Main.Tick.Seconds, cycles))})
}
