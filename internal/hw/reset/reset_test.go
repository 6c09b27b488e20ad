package reset

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
)

// latch keeps a value and whether it has one. Only the second has a first value.
type latch struct{ clk, takes, drops, value, kept, isFull *rtl.Expr }

func newLatch(m *rtl.Module) latch {
	return latch{
		clk: m.Input("clk", rtl.Bit), takes: m.Input("takes", rtl.Bit), drops: m.Input("drops", rtl.Bit), value: m.Input("value", rtl.Unsigned(8)),
		kept: m.Register("kept", rtl.Unsigned(8)), isFull: m.Register("is_full", rtl.Bit),
	}
}

func (l latch) body() rtl.Block {
	return rtl.Chain(rtl.Case(l.drops, l.isFull.SetInt(0)), rtl.Case(l.takes, l.isFull.SetInt(1), l.kept.Set(l.value)))
}

func TestASynchronousResetSharesItsLineWithAClear(t *testing.T) {
	m := rtl.NewModule("top", "")
	l, halts := newLatch(m), m.Input("halts", rtl.Bit)
	lines := AtTop(m, ports.Reset{ActiveLow: true}).Or(m, "clears", halts)
	processes := lines.Clocked("store", l.clk, l.body(), l.isFull.SetInt(0))

	require.Len(t, processes, 1)
	assert.Equal(t, &rtl.Reset{Signal: lines.Sync, Body: rtl.Do(l.isFull.SetInt(0))}, processes[0].(*rtl.Process).Reset)
	var sources []string
	for _, s := range m.Body.Reads() {
		sources = append(sources, s.Name)
	}
	assert.Equal(t, []string{"rst_n", "in_reset", "halts"}, sources)
}

func TestAnAsynchronousResetHasAProcessAndALineOfItsOwn(t *testing.T) {
	m := rtl.NewModule("top", "")
	l, halts := newLatch(m), m.Input("halts", rtl.Bit)
	lines := AtTop(m, ports.Reset{Asynchronous: true, ActiveLow: true}).Or(m, "clears", halts)
	processes := lines.Clocked("store", l.clk, l.body(), l.isFull.SetInt(0))

	require.Len(t, processes, 2)
	withReset, without := processes[0].(*rtl.Process), processes[1].(*rtl.Process)
	assert.Equal(t, "rst_n", withReset.Reset.Signal.Signal.Name)
	assert.True(t, withReset.Reset.Async && withReset.Reset.ActiveLow)
	assert.True(t, rtl.EqualBlocks(withReset.Body, rtl.Do(
		rtl.Chain(rtl.Case(l.drops, l.isFull.SetInt(0)), rtl.Case(l.takes, l.isFull.SetInt(1))),
		rtl.When(halts, l.isFull.SetInt(0)))))
	assert.Nil(t, without.Reset)
	assert.True(t, rtl.EqualBlocks(without.Body, rtl.Chain(rtl.Case(l.drops), rtl.Case(l.takes, l.kept.Set(l.value)))))
}
