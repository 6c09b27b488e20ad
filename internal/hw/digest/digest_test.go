package digest

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/hw/rtl"
)

// counter is a small design, with handles on the parts that a test changes.
type counter struct {
	top, inner   *rtl.Module
	count, other *rtl.Expr
	store        *rtl.Process
	step         *rtl.Assign
}

func newCounter() *counter {
	c := &counter{top: rtl.NewModule("top", ""), inner: rtl.NewModule("inner", "")}
	clk, rst := c.inner.Input("clk", rtl.Bit), c.inner.Input("rst", rtl.Bit)
	c.count, c.other = c.inner.Register("count", rtl.Unsigned(4)), c.inner.Register("other", rtl.Unsigned(4))
	c.step = c.count.Set(c.count.Plus(1))
	c.store = c.inner.Clocked("store", clk, c.other.Set(c.count), c.step).ResetBy(rst, c.count.SetInt(0))
	c.top.Instantiate("u", c.inner).Connect(clk, c.top.Input("clk", rtl.Bit)).Connect(rst, c.top.Input("rst", rtl.Bit))
	c.top.Ports()[1].Exact = true
	return c
}

func changed(change func(*counter)) Sum {
	c := newCounter()
	change(c)
	return Of(c.top)
}

func TestWhatSynthesisIgnoresDoesNotCount(t *testing.T) {
	for name, change := range map[string]func(*counter){
		"comments":   func(c *counter) { c.store.Body.Add(rtl.Note("Counts.")) },
		"names":      func(c *counter) { c.inner.Name, c.count.Signal.Name = "a", "b" },
		"simulation": func(c *counter) { c.store.Body.Add(rtl.Simulated(c.count.SetInt(3))) },
		"spelling":   func(c *counter) { c.step.Value = c.count.Add(rtl.Hex(c.count.Type, 1)) },
	} {
		assert.Equal(t, Of(newCounter().top), changed(change), name)
	}
}

func TestEachChangeOfTheLogicCounts(t *testing.T) {
	seen := map[Sum]string{Of(newCounter().top): "no change"}
	for name, change := range map[string]func(*counter){
		"a constant":     func(c *counter) { c.step.Value = c.count.Plus(2) },
		"an operator":    func(c *counter) { c.step.Value = c.count.Plus(-1) },
		"an operand":     func(c *counter) { c.step.Value = c.other.Plus(1) },
		"a condition":    func(c *counter) { c.store.Body[1] = rtl.When(c.other.Top(), c.step)[0] },
		"a first value":  func(c *counter) { c.count.Signal.Init = rtl.Ones(c.count.Type) },
		"the reset":      func(c *counter) { c.store.Reset.ActiveLow = true },
		"an exact name":  func(c *counter) { c.top.Ports()[1].Name = "reset" },
		"the connection": func(c *counter) { c.top.Body[0].(*rtl.Instance).Connections[1].Actual = rtl.False },
	} {
		sum := changed(change)
		assert.Empty(t, seen[sum], name)
		seen[sum] = name
	}
}
