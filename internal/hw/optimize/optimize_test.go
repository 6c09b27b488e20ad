package optimize

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/hw/assemble"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/model"
)

// TestPasses runs each pass on its file in testdata, which is a design with marks in the first column:
// "-" on a line that is there only before the pass, and "+" on one that is there only after it.
func TestPasses(t *testing.T) {
	for _, p := range append(order, roll) {
		t.Run(p.name, func(t *testing.T) {
			text, err := os.ReadFile("testdata/" + p.name + ".rtl")
			require.NoError(t, err)
			before, after := version(t, string(text), '+'), version(t, string(text), '-')
			require.NotEqual(t, after.String(), before.String())
			p.run(before)
			assert.Equal(t, after.String(), before.String(), "the pass %s", p.purpose)
			assert.NoError(t, before.Validate())
		})
	}
}

// version returns the design without the lines that have a mark.
func version(t *testing.T, text string, without byte) *rtl.Design {
	t.Helper()
	var kept strings.Builder
	for line := range strings.Lines(text) {
		if line[0] != without {
			kept.WriteString(strings.TrimLeft(line, "+-"))
		}
	}
	d, err := rtl.Parse(kept.String())
	require.NoError(t, err)
	require.NoError(t, d.Validate())
	return d
}

func TestEachPassKeepsDesignsValid(t *testing.T) {
	try := func(t *testing.T, m *model.Model) {
		for _, cycles := range []int64{1, 3} {
			optimizeStepwise(t, corpus.Clocked(t, m, cycles), cycles > 1)
		}
	}
	corpus.Each(t, func(t *testing.T, path string) { try(t, corpus.Load(t, path)) }, corpus.Run, corpus.Fault, corpus.Data, "rtl_tests/testdata/data")
	try(t, corpus.Load(t, corpus.Path("rtl_tests/testdata/time.yaml")))
	corpus.EachRandom(t, 20, func(t *testing.T, _ uint64, m *model.Model) { try(t, m) })
}

func optimizeStepwise(t *testing.T, source *ir.Design, eagerMemories bool) {
	source = assemble.WithRealPads(source)
	plan, err := schedule.New(source)
	if err != nil {
		return // it has no hardware at this clock
	}
	top, err := ports.New(source, ports.Request{
		FaultPort: eagerMemories, Unroll: plan.Unroll,
		OutputSlots: func(port int) []int { return plan.Activity[source.Top].Outputs[port].List() },
	})
	require.NoError(t, err)
	d, _ := assemble.Design(source, plan, assemble.Options{Top: top, EagerMemories: eagerMemories})
	require.NoError(t, d.Validate(), "as built")
	runPasses(d, func(p pass) { require.NoError(t, d.Validate(), "after %s", p.name) })
	Arithmetic(d)
	require.NoError(t, d.Validate(), "after the arithmetic")
	for _, m := range d.Modules {
		m.Body.Walk(func(s rtl.Stmt) {
			if p, isProcess := s.(*rtl.Process); isProcess {
				assert.NotEmpty(t, p.Sensitivity(), "nothing wakes %s in %s", p.Name, m.Name)
			}
		})
	}
	read, err := rtl.Parse(d.String())
	require.NoError(t, err)
	assert.Equal(t, d.String(), read.String())
}
