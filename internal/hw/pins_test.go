package hw

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/hw/rtl"
	"syndevs/internal/testkit/corpus"
)

func TestAPinThatShowsTheFirstOfTwoStatesIsItsFlipFlop(t *testing.T) {
	d := corpus.Clocked(t, corpus.Load(t, corpus.Path("bench/hardware/designs/crc32_axis.yaml")), 1)
	hardware := generated(t, d, Options{})
	assert.Empty(t, hardware.RTL.Top().SignalsOf(rtl.Register))
	core := hardware.Modules[d.Top]
	assert.Equal(t, "s_taking", core.Enums[0].Members[1].Name)
	assert.Contains(t, hardware.RTL.String(), "s_ready_level = state == state_t(s_taking)")
}
