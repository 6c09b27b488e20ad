package hw

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

const chartModels = "rtl_tests/testdata/charts"

// registers returns the names of those in the module of a component.
func registers(t *testing.T, d *ir.Design, component string) (names []string) {
	t.Helper()
	for c, m := range generated(t, d, Options{}).Modules {
		for _, s := range m.SignalsOf(rtl.Register) {
			if c.Name == component {
				names = append(names, s.Name)
			}
		}
	}
	return names
}

func washer(t *testing.T) *ir.Design {
	return corpus.Clocked(t, corpus.Load(t, corpus.Path(corpus.Charts, "washer.yaml")), 1)
}

func TestStatesShareTimersAndAHistoryCostsNoRegister(t *testing.T) {
	assert.Equal(t, []string{"state", "running_state", "washing_state", "timer0", "washing_timer"}, registers(t, washer(t), "washer"))
}

func TestASlotHasOnlyWhatCanFireAndAnActionStandsOnce(t *testing.T) {
	text := generated(t, washer(t), Options{}).RTL.String()
	for _, action := range []string{"entry of running", "exit of running", "exit of washing", "entry of left", "entry of draining"} {
		assert.Equal(t, 1, strings.Count(text, action), action)
	}
	_, second, found := strings.Cut(text, "Microstep 1 of the cycle")
	require.True(t, found, text)
	assert.Contains(t, second, "internal rule of washing")
	assert.Equal(t, 1, strings.Count(second, " rule of "), second)
}

func TestTheCodeGrowsWithTheChart(t *testing.T) {
	lines := func(n int) int {
		var rules, states strings.Builder
		for i := range n {
			fmt.Fprintf(&rules, "      - {when: x == %d, to: s%[1]d}\n", i)
			fmt.Fprintf(&states, "          s%d: {entry: {emit: {y: v}}, exit: {set: {v: v + %[1]d}}, after: 5, internal: {to: s%d}}\n", i, (i+1)%n)
		}
		d := corpus.Check(t, corpus.Parse(t, "tick: 1 us\ncomponents:\n  m:\n    inputs: {x: u8}\n    outputs: {y: u8}\n    vars: {v: u8}\n"+
			"    external:\n"+rules.String()+"    states:\n      outer:\n        states:\n"+states.String()), check.Options{})
		return strings.Count(generated(t, d, Options{}).RTL.String(), "\n")
	}
	assert.Less(t, lines(40), 4*lines(10))
}

func TestALevelOfAPinHasNoRegisterOfItsOwn(t *testing.T) {
	d := corpus.Clocked(t, corpus.Load(t, corpus.Path(chartModels, "levels.yaml")), 1)
	names := registers(t, d, "meter")
	assert.NotContains(t, names, "level(gain)")
	assert.Contains(t, names, "level(enable)", "its first value is not that of the pin")
}

func TestOnlyAnEventOfAnEarlierCycleWaitsInARegister(t *testing.T) {
	m := corpus.Load(t, corpus.Path(corpus.Charts, "gather.yaml"))
	for cycles, want := range map[int64][]string{1: nil, 8: {"a_waiting", "a_kept"}} {
		var names []string
		for _, module := range generated(t, corpus.Clocked(t, m, cycles), Options{}).RTL.Modules {
			for _, s := range module.SignalsOf(rtl.Register) {
				if strings.HasSuffix(module.Name, "_gather") {
					names = append(names, s.Name)
				}
			}
		}
		assert.Equal(t, want, names, "%d cycles a tick", cycles)
	}
}

func TestTheArraysOfAChartBecomeBlockRAM(t *testing.T) {
	m := corpus.Load(t, corpus.Path(chartModels, "memories.yaml"))
	names := registers(t, corpus.Clocked(t, m, 3), "log")
	assert.NotContains(t, names, "items")
	assert.NotContains(t, names, "notes")
	assert.Contains(t, names, "peeked_value_pending", "it is read for the next cycle")
}

func TestChartsAreValidInEachForm(t *testing.T) {
	corpus.Each(t, func(t *testing.T, path string) {
		for _, cycles := range []int64{1, 2, 8} {
			d := corpus.Clocked(t, corpus.Load(t, path), cycles)
			assert.NoError(t, generated(t, d, Options{FaultPort: cycles == 2, EagerMemories: true}).RTL.Validate(), "%d cycles a tick", cycles)
		}
	}, corpus.Charts, chartModels)
}
