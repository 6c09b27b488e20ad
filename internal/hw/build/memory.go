package build

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// memory is a machine's block RAM or ROM. Package allocate says which reads that can serve.
type memory struct {
	*allocate.Memory
	*allocate.Usage
	ram        *RAM      // nil for a ROM
	table      *rtl.Expr // of a ROM
	firstWrite schedule.Stage
	// firstPart has for each array the first of its elements among the Parts of the RAM's word.
	firstPart map[int]int
	steady    []*steadyRead
	late      map[*allocate.LatePort]*lateRead
}

// steadyRead is a port whose index each cycle works out for the next.
type steadyRead struct {
	ReadPort
	index *ir.Expr
	copy  *rtl.Expr // of the Value in a variable, if the entry of a flat machine's state reads it
}

func (b *Builder) allocateOptions() allocate.Options {
	return allocate.Options{EagerMemories: b.EagerMemories, AsyncReset: b.ResetKinds.Async != nil, HasSlowTick: b.Design.CyclesPerTick > 1}
}

// addMemory adds one when it is given the first of its arrays.
func (m *machine) addMemory(array int) {
	place := m.Variables[array]
	if place.Memory.Arrays[0] != array {
		return
	}
	mem := &memory{
		Memory: place.Memory, Usage: m.UsageOf(place.Memory), table: m.storage[array].place,
		firstPart: map[int]int{}, late: map[*allocate.LatePort]*lateRead{},
	}
	m.memories = append(m.memories, mem)
	for _, own := range mem.Arrays {
		m.storage[own].memory = mem
	}
	if place.Storage == allocate.ROM {
		return
	}
	var parts []WordPart
	for _, own := range mem.Arrays {
		mem.firstPart[own] = len(parts)
		for range m.Vars[own].Size / mem.Words {
			parts = append(parts, WordPart{m.Vars[own].Name, m.Variables[own].Type})
		}
	}
	name := m.Vars[array].Name
	if len(mem.Arrays) > 1 {
		name = m.Vars[array].DeclaredName()
	}
	mem.ram, mem.firstWrite = m.NewRAM(name, mem.Words, parts...), m.FirstWrite(array)
	if slices.ContainsFunc(mem.Arrays, func(own int) bool { return m.Variables[own].IsReset }) {
		mem.ram.first, mem.ram.isRetained = m.firstWords(mem), m.Vars[array].Retained
	}
	if mem.ram.isRetained && mem.WritesLate {
		mem.ram.owed = m.Step.Variable(name+"_write_is_owed", rtl.Bit)
	}
}

// firstWords packs the first values of the arrays of a RAM.
func (m *machine) firstWords(mem *memory) *Words {
	count := 1
	if slices.ContainsFunc(mem.Arrays, func(array int) bool { return len(m.Of.Start.Values[array]) > 1 }) {
		count = mem.Words
	}
	words := make([]num.Int, count)
	for i := range words {
		low := 0
		for _, array := range mem.Arrays {
			elements, bits := m.Variables[array].Size/mem.Words, m.Variables[array].Type.Bits
			for element := range elements {
				words[i] = words[i].Or(m.Of.Start.Value(array, i*elements+element).Wrap(bits, false).Lsh(low))
				low += bits
			}
		}
	}
	if !slices.ContainsFunc(words, func(word num.Int) bool { return !word.Eq(words[0]) }) {
		words = words[:1]
	}
	return &Words{words}
}

// part returns one element of a word that was read.
func (mem *memory) part(word *rtl.Expr, part int) *rtl.Expr {
	if mem.ram == nil {
		return word
	}
	return mem.ram.part(word, part)
}

// newSteadyPort adds a port that is asked a cycle ahead. An asynchronous reset has no such cycle, so the first
// answer of a ROM is then a constant. That fails if the first index is drawn at random, or outlasts the reset.
func (m *machine) newSteadyPort(mem *memory, index *ir.Expr) (port ReadPort, isServed bool) {
	switch {
	case mem.ram != nil && mem.HasSpareCycle && !mem.WritesLate:
		return mem.ram.NewPort(Anything), true // the cycle that asks writes nothing
	case mem.ram != nil:
		return mem.ram.NewPort(NewWord), true
	case m.ResetKinds.Async == nil || !mem.ReadsAtStart:
		return m.newROMPort(mem.table), true
	}
	first := ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
		switch {
		case e.Op != ir.OpVar && e.Op != ir.OpElement, m.Vars[e.Index].Generator != nil, m.Vars[e.Index].Retained:
			return num.Int{}, false
		case e.Op == ir.OpElement:
			return m.Of.Start.Value(e.Index, e.Args[0].Range.Lo.Clamp(0, m.Vars[e.Index].Size)), e.Args[0].IsConst()
		}
		return m.Of.Start.Value(e.Index, 0), true
	}).Fold(index)
	if !first.IsConst() {
		return ReadPort{}, false
	}
	port = m.newROMPort(mem.table)
	table := mem.table.Signal
	wasAsked := m.Module.Register(table.Name+"_was_asked", rtl.Bit).Describe("The ROM has had a clock edge since the reset.")
	m.Module.Add(m.Resets.Clocked("start_"+table.Name, m.Clk, rtl.Do(wasAsked.Set(rtl.True)), wasAsked.Set(rtl.False)))
	element := table.Values[table.Type.Index().Wrap(first.Range.Lo).Word()]
	port.Value = m.Module.Let(table.Name+"_element", rtl.Mux(wasAsked, port.Value, rtl.Const(port.Value.Type, element)))
	return port, true
}

// readSteady returns the element at an index whose word the last cycle knew.
func (s *stage) readSteady(array int, flat *ir.Expr) *rtl.Expr {
	mem := s.storage[array].memory
	index, within := s.Locate(mem.Memory, array, flat)
	at := slices.IndexFunc(mem.steady, func(r *steadyRead) bool { return allocate.SameIndex(r.index, index) })
	if at < 0 {
		port, isServed := s.newSteadyPort(mem, index)
		if !isServed {
			return mem.table.At(s.Value(index, mem.table.Type.Index()))
		}
		at = len(mem.steady)
		mem.steady = append(mem.steady, &steadyRead{ReadPort: port, index: index})
	}
	read := mem.steady[at]
	word := read.Value
	if s.isFlatEntry() { // a procedure sees no wire
		if read.copy == nil {
			read.copy = s.Temporary(s.ArrayName(array)+"_word", word)
		}
		word = read.copy
	}
	seesWrite := mem.ram != nil && s.followsWrite(array)
	return s.elementOf(array, within, func(part int) *rtl.Expr {
		if !seesWrite {
			return mem.part(word, part)
		}
		return rtl.Mux(s.hasWritten(mem, index), mem.ram.variables.values[part], mem.part(word, part))
	})
}

func (s *stage) isFlatEntry() bool { return s.Program == nil && s.slot == allocate.NoSlot }

// hasWritten returns whether the cycle has so far written a word.
func (s *stage) hasWritten(mem *memory, word *ir.Expr) *rtl.Expr {
	write := mem.ram.variables
	return write.writes.And(write.index.Eq(s.Value(word, write.index.Type)))
}

// elementOf chooses an element of an array among the parts of a word.
func (s *stage) elementOf(array int, within *ir.Expr, partAt func(part int) *rtl.Expr) *rtl.Expr {
	mem := s.storage[array].memory
	elements := s.Variables[array].Size / mem.Words
	elementAt := func(element int) *rtl.Expr { return partAt(mem.firstPart[array] + element) }
	if within.IsConst() {
		return elementAt(within.Range.Lo.Clamp(0, elements-1))
	}
	return chosenBy(s.Value(within, rtl.UpTo(int64(elements-1))), 0, elements, elementAt)
}

// followsWrite reports whether an array in block RAM may have been written earlier in the cycle.
func (s *stage) followsWrite(array int) bool {
	mem := s.storage[array].memory
	switch {
	case mem.OwesWrite():
		return true
	case slices.ContainsFunc(s.storing, func(set ir.Set) bool { return set.Var == array }):
		return false // a rule that writes is the only one to do so in its cycle, and must not see its own write
	case s.Program != nil:
		return s.SetBefore(array, s.OccasionOf(s.first))
	case s.isFlatEntry():
		return s.SetBeforeTimeout(array)
	}
	return s.number > mem.firstWrite
}

// chosenBy returns a tree of multiplexers for the choices from first up to end, which differ only in the low bits of their index.
func chosenBy(index *rtl.Expr, first, end int, choice func(int) *rtl.Expr) *rtl.Expr {
	if end-first == 1 {
		return choice(first)
	}
	bit := rtl.UpTo(int64(end-first-1)).Bits - 1
	middle := first + 1<<bit
	return rtl.Mux(index.Bit(bit), chosenBy(index, middle, end, choice), chosenBy(index, first, middle, choice))
}

// readAhead ends the cycle by asking for the words at the steady indices. Only where the first cycle can tell the words
// apart does an index have to follow the reset, which costs a gate for each of its bits.
func (m *machine) readAhead() (regardless rtl.Block) {
	ask := func(followsReset bool) rtl.Block {
		s := m.newStage(allocate.NoSlot, m.lets)
		var indices rtl.Block
		for _, mem := range m.memories {
			for _, read := range mem.steady {
				if (mem.ReadsAtStart && m.NeedsAsking(mem.Memory)) == followsReset {
					indices.Add(read.Index.Set(s.Value(read.index, read.Index.Type)))
				}
			}
		}
		if len(indices) == 0 {
			return nil
		}
		return rtl.Do(rtl.Blank(), rtl.Note("What the next cycle will read."), s.Prelude, indices)
	}
	regardless = ask(false)
	m.Ahead.Add(ask(true))
	return regardless
}
