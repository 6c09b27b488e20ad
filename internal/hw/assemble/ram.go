package assemble

import (
	"fmt"

	"syndevs/internal/hw/build"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
)

// blockRAM is the module of a build.RAMSpec, while it is being built.
type blockRAM struct {
	build.Interface
	spec                           build.RAMSpec
	writes, writeIndex, writeValue *rtl.Expr
	readIndex                      *rtl.Expr
}

// ram returns the module of a block RAM, which it adds to the design at its first use.
func (a *assembler) ram(spec build.RAMSpec) *build.Interface {
	if a.rams[spec] != nil {
		return a.rams[spec]
	}
	m := rtl.NewModule(a.prefix+"ram", fmt.Sprintf("A block RAM. Words: %d. Bits of each: %d.", 1<<spec.IndexBits, spec.ValueBits))
	index, value := rtl.Unsigned(spec.IndexBits), rtl.Unsigned(spec.ValueBits)
	r := &blockRAM{Interface: build.Interface{Module: m, Clk: m.Input(ports.Clock, rtl.Bit)}, spec: spec}
	var first *rtl.Expr
	if spec.Clears {
		r.Resets = a.ResetKinds.PassInto(m)
		first = m.Input("first_value", value).Describe("What each word holds after a reset.")
	}
	r.writes, r.writeIndex, r.writeValue = m.Input("writes", rtl.Bit), m.Input("write_index", index), m.Input("write_value", value)
	r.readIndex = m.Input("read_index", index)

	var found *rtl.Expr
	switch {
	case !spec.Clears:
		found = r.store(r.writes, r.writeIndex, r.writeValue)
	case r.Resets.Async != nil:
		found = r.clearedByFlags(first)
	default:
		found = r.clearedByTags(first)
	}
	output := m.Output("read_value", value).Describe("One cycle later.")
	output.Signal.Init, output.Signal.InitInSimulation = rtl.Zero(value), true
	m.Add(output.Set(found))
	a.rams[spec] = a.add(&r.Interface)
	return a.rams[spec]
}

// store adds the memory itself, and returns the word at the last cycle's read index.
func (r *blockRAM) store(stores, target, word *rtl.Expr) *rtl.Expr {
	m := r.Module
	words, found := m.Memory("words", word.Type, r.spec.IndexBits), m.Register("found", word.Type)
	found.Signal.InitInSimulation = true
	m.Clocked("store", r.Clk,
		rtl.When(stores, words.At(target).Set(word)),
		found.Set(words.At(r.readIndex)),
		rtl.When(r.forwards(stores, target), found.Set(word)))
	m.Add(rtl.Blank())
	return found
}

// forwards returns whether the read gets a write of the same cycle.
func (r *blockRAM) forwards(stores, target *rtl.Expr) *rtl.Expr {
	return rtl.All(rtl.Bool(r.spec.SeesWrite), stores, target.Eq(r.readIndex))
}

// clearedByTags costs next to no logic, but needs a clock during the reset.
func (r *blockRAM) clearedByTags(first *rtl.Expr) *rtl.Expr {
	m, scrubs := r.Module, r.Resets.Sync
	m.Description = "No RAM can be cleared in one cycle. So each word carries the count of reset cycles at its last write, " +
		"and one with another count reads as the first value. Each cycle of reset also rewrites one word, so that all are " +
		"rewritten before the count comes round. This needs the RAM and the count to be 0 at power-up, as in an FPGA; " +
		"elsewhere, hold the first reset for a cycle per word."
	resets := m.Register("resets", r.readIndex.Type)
	stores := m.Let("stores", scrubs.Or(r.writes))
	target := m.Let("target", rtl.Mux(scrubs, resets, r.writeIndex))
	word := m.Let("word", rtl.Concat(resets, rtl.Mux(scrubs, first, r.writeValue)))
	m.Add(rtl.Blank())
	m.Clocked("count", r.Clk, rtl.When(scrubs, resets.Set(resets.Plus(1))))
	m.Add(rtl.Blank())
	found := r.store(stores, target, word)
	return rtl.Mux(found.Slice(word.Type.Bits-1, r.spec.ValueBits).Eq(resets), found.Resize(r.spec.ValueBits), first)
}

// clearedByFlags costs a flip-flop a word. It needs no clock, and a write that the reset cuts short does no harm.
func (r *blockRAM) clearedByFlags(first *rtl.Expr) *rtl.Expr {
	m := r.Module
	m.Description = "No RAM has an asynchronous reset. So a flip-flop for each word tells whether it has been written " +
		"since the reset, and one that has not reads as the first value."
	written, isWritten := m.Register("written", rtl.Bit.Array(1<<r.spec.IndexBits)), m.Register("found_is_written", rtl.Bit)
	next, marking := m.Wire("written_next", written.Type), m.Combinational("mark")
	marks := marking.Variable("v_written", written.Type)
	marking.Body.Add(marks.Set(written), rtl.When(r.writes, marks.At(r.writeIndex).Set(rtl.True)), next.Set(marks))
	m.Add(rtl.Blank())
	m.Add(r.Resets.Clocked("note_writes", r.Clk, rtl.Do(
		isWritten.Set(written.At(r.readIndex).Or(r.forwards(r.writes, r.writeIndex))),
		written.Set(next),
	), written.SetInt(0), isWritten.SetInt(0)), rtl.Blank())
	return rtl.Mux(isWritten, r.store(r.writes, r.writeIndex, r.writeValue), first)
}
