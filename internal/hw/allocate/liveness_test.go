package allocate

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/hw/rtl"
)

func TestAStatechartStoresOnlyWhatOutlastsACycle(t *testing.T) {
	const chain = `
    vars: {passing: u8, pair: "u8[2]", total: u8}
    states:
      outer:
        states:
          idle: {external: {on: x, set: {passing: x, pair: "[x, ~x]"}, to: add}}
          add:  {after: 0, internal: {emit: {y: total}, set: {total: "total + passing + pair[total % 2]"}, to: idle}}
`
	u8 := rtl.Unsigned(8)
	within := allocated(t, 1, chain)
	assert.Len(t, within.Lasting, 1)
	assert.Equal(t, []Variable{
		{Storage: Temporary, Type: u8}, {Storage: Temporary, Type: u8, Size: 2}, {Storage: Register, Type: u8, IsReset: true},
	}, within.Variables)

	across := allocated(t, 2, chain)
	assert.Len(t, across.Lasting, 2)
	assert.Equal(t, []Variable{{Storage: Register, Type: u8}, {Storage: Register, Type: u8, Size: 2}}, across.Variables[:2])
}

func TestAStatechartPreloadsWhatIsDeadAndKnown(t *testing.T) {
	m := allocated(t, 1, `
    vars: {dead: u8, live: u8, late: u8, bumped: u8}
    states:
      idle:
        preempt: {on: go, set: {bumped: bumped + 1}, continue: true}
        external:
          - {on: x, set: {dead: x, live: x, late: bumped}, to: busy}
          - {on: go, emit: {y: live}}
      busy: {after: 3, internal: {emit: {y: dead + late}, to: idle}}
`)
	require.Len(t, m.Preloads[0], 1)
	preload := m.Preloads[0][0]
	assert.Equal(t, "idle", preload.In.Name)
	require.Len(t, preload.Sets, 1)
	assert.Equal(t, "dead", m.Vars[preload.Sets[0].Var].Name)
}

func TestElapsedIsResetOnlyIfTheFirstStateNeedsIt(t *testing.T) {
	const idle, timing = `idle: {external: {on: go, to: timing}}`, `timing: {external: {on: go, emit: {y: u8(elapsed)}, to: idle}}`
	for states, want := range map[string]bool{idle + ", " + timing: false, timing + ", " + idle: true} {
		for _, text := range []string{"{" + states + "}", "{outer: {states: {" + states + "}}}"} {
			m := allocated(t, 1, "    states: "+text)
			assert.Equal(t, want, m.ReadsFirstElapsed(m.Timing[0]), text)
		}
	}
}
