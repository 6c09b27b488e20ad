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
	// marking is the one process for all flags. In Icarus 11, two that call the same function wake each other for ever.
	marking *rtl.Process
}

// mostFlaggedIndexBits is the size up to which a flag for each word is cheaper than tags.
const mostFlaggedIndexBits = 3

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
		first = m.Input("first_value", value).Describe("What a word holds after a reset.")
	}
	r.writes, r.writeIndex, r.writeValue = m.Input("writes", rtl.Bit), m.Input("write_index", index), m.Input("write_value", value)
	r.readIndex = m.Input("read_index", index)

	var found *rtl.Expr
	switch {
	case !spec.Clears:
		found = r.store(r.writes, r.writeIndex, r.writeValue, spec.Collision)
	case r.Resets.Async != nil, spec.IndexBits <= mostFlaggedIndexBits:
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
func (r *blockRAM) store(stores, target, word *rtl.Expr, collision build.Collision) *rtl.Expr {
	m, source := r.Module, r.readIndex
	if collision == build.OldWord && r.alternates() {
		target, source = r.alternate(stores, target)
		collision = build.Anything
	}
	words, found := m.Memory("words", word.Type, target.Type.Bits), m.Register("found", word.Type)
	found.Signal.InitInSimulation = true
	if r.spec.PowerUp != nil {
		words.Signal.PowersUpAs(r.spec.PowerUp.Values)
	}
	body, collides := rtl.Do(rtl.When(stores, words.At(target).Set(word)), found.Set(words.At(source))), stores.And(target.Eq(source))
	switch collision {
	case build.NewWord:
		body.Add(rtl.When(collides, found.Set(word)))
	case build.Anything:
		body.Add(rtl.When(collides, found.Set(rtl.DontCare(word.Type))))
	}
	m.Clocked("store", r.Clk, body)
	m.Add(rtl.Blank())
	return found
}

// alternates reports whether two places for each word are the cheaper way to read what a write is just replacing. They
// take about three cells a word. The other way delays the write and bypasses it, with three cells for each bit of a word.
func (r *blockRAM) alternates() bool {
	const mostIndexBits = 7 // twice as many words fit into the same block RAMs
	return r.spec.IndexBits <= mostIndexBits && 1<<r.spec.IndexBits <= r.spec.ValueBits
}

// alternate returns the addresses for the write and the read of a memory that has two places for each word.
func (r *blockRAM) alternate(stores, index *rtl.Expr) (target, source *rtl.Expr) {
	m := r.Module
	halves := m.Register("halves", rtl.Bit.Array(1<<r.spec.IndexBits)).
		Describe("Each word has a place in either half of the RAM. A write goes to the one that is not in use, and so never meets a read.")
	free := m.Let("free_half", halves.At(index).Not())
	m.Clocked("note_half", r.Clk, halves.Set(r.withElement(halves, stores, index, free)))
	m.Add(rtl.Blank())
	return m.Let("write_address", rtl.Concat(free, index)), m.Let("read_address", rtl.Concat(halves.At(r.readIndex), r.readIndex))
}

// withElement returns a wire that has an array of flags, with one of them set to a value if a condition holds.
func (r *blockRAM) withElement(flags, condition, index, value *rtl.Expr) *rtl.Expr {
	if r.marking == nil {
		r.marking = r.Module.Combinational("mark")
		r.Module.Add(rtl.Blank())
	}
	next, marks := r.Module.Wire(flags.Signal.Name+"_next", flags.Type), r.marking.Variable("v_"+flags.Signal.Name, flags.Type)
	r.marking.Body.Add(marks.Set(flags), rtl.When(condition, marks.At(index).Set(value)), next.Set(marks))
	return next
}

// forwards returns whether the read gets a write of the same cycle.
func (r *blockRAM) forwards() *rtl.Expr {
	return rtl.All(rtl.Bool(r.spec.Collision == build.NewWord), r.writes, r.writeIndex.Eq(r.readIndex))
}

// hasSpareBit reports whether one more bit of a word takes no more block RAMs of the iCE40, which have 4,096 bits and at most 16 a word.
func (r *blockRAM) hasSpareBit() bool {
	const blockBits, widest, narrowest = 4096, 16, 2
	return (r.spec.ValueBits+r.spec.IndexBits)%min(max(blockBits>>r.spec.IndexBits, narrowest), widest) != 0
}

// clearedByTags costs next to no logic, but needs a clock during the reset.
func (r *blockRAM) clearedByTags(first *rtl.Expr) *rtl.Expr {
	m, scrubs := r.Module, r.Resets.Sync
	m.Description = "No RAM can be cleared in one cycle. So each word carries the count of reset cycles at its last write, " +
		"and one with another count reads as the first value. Each cycle of reset also rewrites one word, so that all are " +
		"rewritten before the count comes round. This needs the RAM and the count to be 0 at power-up, as in an FPGA; " +
		"elsewhere, hold the first reset for a cycle per word."
	resets, wasReset := m.Register("resets", r.readIndex.Type), m.Register("was_reset", rtl.Bit)
	stores := m.Let("stores", scrubs.Or(r.writes))
	target := m.Let("target", rtl.Mux(scrubs, resets, r.writeIndex))
	// A bit that marks a rewritten word as void saves the multiplexer for its first value.
	tag, current, value := resets, resets, rtl.Mux(scrubs, first, r.writeValue)
	if r.spec.FirstVaries || r.hasSpareBit() {
		tag, current, value = rtl.Concat(scrubs.Not(), resets), rtl.Concat(rtl.True, resets), r.writeValue
	}
	word := m.Let("word", rtl.Concat(tag, value))
	m.Add(rtl.Blank())
	m.Clocked("count", r.Clk, wasReset.Set(scrubs), rtl.When(scrubs, resets.Set(resets.Plus(1))))
	m.Add(rtl.Blank())

	collision := r.spec.Collision
	if collision == build.NewWord {
		collision = build.Anything // the bypass below needs no tag
	}
	found := r.store(stores, target, word, collision)
	isCurrent := wasReset.Not().And(found.Slice(word.Type.Bits-1, r.spec.ValueBits).Eq(current))
	answer := rtl.Mux(isCurrent, found.Resize(r.spec.ValueBits), first)
	if r.spec.Collision != build.NewWord {
		return answer
	}
	bypasses, written := m.Register("bypasses", rtl.Bit), m.Register("last_written", r.writeValue.Type)
	m.Clocked("bypass", r.Clk, bypasses.Set(r.forwards().And(scrubs.Not())), written.Set(r.writeValue))
	m.Add(rtl.Blank())
	return rtl.Mux(bypasses, written, answer)
}

// clearedByFlags costs a flip-flop a word. It needs no clock, and a write that the reset cuts short does no harm.
func (r *blockRAM) clearedByFlags(first *rtl.Expr) *rtl.Expr {
	m := r.Module
	m.Description = "No RAM can be cleared at once. So a flip-flop for each word tells whether it has been written " +
		"since the reset, and one that has not reads as the first value."
	written, isWritten := m.Register("written", rtl.Bit.Array(1<<r.spec.IndexBits)), m.Register("found_is_written", rtl.Bit)
	next := r.withElement(written, r.writes, r.writeIndex, rtl.True)
	m.Add(r.Resets.Clocked("note_writes", r.Clk, rtl.Do(
		isWritten.Set(written.At(r.readIndex).Or(r.forwards())),
		written.Set(next),
	), written.SetInt(0), isWritten.SetInt(0)), rtl.Blank())
	return rtl.Mux(isWritten, r.store(r.writes, r.writeIndex, r.writeValue, r.spec.Collision), first)
}
