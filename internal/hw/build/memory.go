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
	ram        *RAM      // nil for a ROM
	table      *rtl.Expr // of a ROM
	firstWrite schedule.Stage
	// firstPart has for each array the first of its elements among the Parts of the RAM's word.
	firstPart map[int]int
	steady    []steadyRead
	late      []*lateRead
}

// steadyRead is a port whose index each cycle works out for the next.
type steadyRead struct {
	ReadPort
	index *ir.Expr
}

// lateRead is a port whose word goes out in an event, in the cycle after the rule that asked for it.
type lateRead struct {
	ReadPort
	output int // the lead
	uses   []lateUse
}

// lateUse is a part of that word as a scalar of the event.
type lateUse struct {
	scalar, part int
	inUse        *rtl.Expr // a register
}

// addMemory adds one when it is given the first of its arrays.
func (m *machine) addMemory(array int) {
	place := m.Variables[array]
	if place.Memory.Arrays[0] != array {
		return
	}
	mem := &memory{Memory: place.Memory, table: m.storage[array].place, firstPart: map[int]int{}}
	m.memories = append(m.memories, mem)
	for _, own := range mem.Arrays {
		m.storage[own].memory = mem
	}
	if place.Storage == allocate.ROM {
		return
	}
	var parts []WordPart
	for _, own := range mem.Arrays {
		v := m.Vars[own]
		mem.firstPart[own] = len(parts)
		for range v.Size / mem.Words {
			parts = append(parts, WordPart{v.Name, m.Variables[own].Type, m.firstValue(v, m.Of.Start.Value(own, 0), m.Variables[own].Type)})
		}
	}
	name := m.Vars[array].Name
	if len(mem.Arrays) > 1 {
		name = m.Vars[array].DeclaredName()
	}
	mem.ram, mem.firstWrite = m.NewRAM(name, mem.Words, parts...), m.FirstWrite(array)
}

// part returns one element of a word that was read.
func (mem *memory) part(word *rtl.Expr, part int) *rtl.Expr {
	if mem.ram == nil {
		return word
	}
	return mem.ram.part(word, part)
}

func (m *machine) newReadPort(mem *memory, seesWrite bool) ReadPort {
	if mem.ram == nil {
		return m.newROMPort(mem.table)
	}
	return mem.ram.NewPort(seesWrite)
}

// newSteadyPort adds a port that is asked a cycle ahead. An asynchronous reset has no such cycle, so the first
// answer of a ROM is then a constant. That fails if the first index is drawn at random.
func (m *machine) newSteadyPort(mem *memory, index *ir.Expr) (port ReadPort, isServed bool) {
	if mem.ram != nil || m.ResetKinds.Async == nil {
		return m.newReadPort(mem, true), true
	}
	first := ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
		if e.Op != ir.OpVar || m.Vars[e.Index].Generator != nil {
			return num.Int{}, false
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
	at := slices.IndexFunc(mem.steady, func(r steadyRead) bool { return allocate.SameIndex(r.index, index) })
	if at < 0 {
		port, isServed := s.newSteadyPort(mem, index)
		if !isServed {
			return mem.table.At(s.Value(index, mem.table.Type.Index()))
		}
		at = len(mem.steady)
		mem.steady = append(mem.steady, steadyRead{port, index})
	}
	// A rule that writes is the only one to do so in its cycle, and must not see its own write.
	seesWrite := mem.ram != nil && s.followsWrite(array) && !slices.ContainsFunc(s.storing, func(set ir.Set) bool { return set.Var == array })
	elementAt := func(element int) *rtl.Expr {
		part := mem.firstPart[array] + element
		found := mem.part(mem.steady[at].Value, part)
		if !seesWrite {
			return found
		}
		write := mem.ram.variables
		return rtl.Mux(write.writes.And(write.index.Eq(s.Value(index, write.index.Type))), write.values[part], found)
	}
	elements := s.Variables[array].Size / mem.Words
	if within.IsConst() {
		return elementAt(within.Range.Lo.Clamp(0, elements-1))
	}
	return chosenBy(s.Value(within, rtl.UpTo(int64(elements-1))), 0, elements, elementAt)
}

// followsWrite reports whether an array in block RAM may have been written earlier in the cycle.
func (s *stage) followsWrite(array int) bool {
	if s.Program != nil {
		return s.SetBefore(array, s.OccasionOf(s.first))
	}
	return s.number > s.storage[array].memory.firstWrite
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

// readLate asks for an element that goes out on a port in the next cycle.
func (s *stage) readLate(element *ir.Expr, output int) rtl.Block {
	array, _ := s.Source(element)
	mem, port := s.storage[array].memory, s.Of.Outputs[output]
	at := slices.IndexFunc(mem.late, func(r *lateRead) bool { return r.output == output-port.Scalar })
	if at < 0 {
		at, mem.late = len(mem.late), append(mem.late, &lateRead{output: output - port.Scalar})
	}
	read := mem.late[at]
	index, within := s.Locate(mem.Memory, array, element.Args[0])
	use := lateUse{scalar: port.Scalar, part: mem.firstPart[array] + int(within.Range.Lo.Word())}
	if known := slices.IndexFunc(read.uses, func(u lateUse) bool { return u.scalar == use.scalar && u.part == use.part }); known >= 0 {
		use = read.uses[known]
	} else {
		use.inUse = s.Register(port.Name+"_from_"+s.arrayName(array), rtl.Bit, "")
		read.uses = append(read.uses, use)
	}
	if read.Index == nil {
		read.ReadPort = s.newReadPort(mem, false)
	}
	return rtl.Do(read.Index.Set(s.Value(index, read.Index.Type)), use.inUse.Set(rtl.True))
}

func (m *machine) arrayName(array int) string {
	if array < len(m.Vars) {
		return m.Vars[array].Name
	}
	return m.storage[array].place.Signal.Name
}

// deliverLateReads gives the events that the last cycle held back the elements that it asked for.
func (m *machine) deliverLateReads() (beforeSending, afterSending rtl.Block) {
	for _, mem := range m.memories {
		for _, read := range mem.late {
			// Only a variable may be assigned in the middle.
			data, b := m.Outputs[read.output].Lanes[0].Data, &afterSending
			if data.Type.IsAggregate() || m.Program != nil {
				data, b = m.held[read.output].Data, &beforeSending
			}
			scalars := data.Scalars()
			for _, use := range read.uses {
				scalar := scalars[use.scalar]
				b.Add(rtl.When(use.inUse, scalar.Set(mem.part(read.Value, use.part).Convert(scalar.Type))), use.inUse.Set(rtl.False))
			}
			b.Add(read.Index.Set(rtl.DontCare(read.Index.Type)))
		}
	}
	return beforeSending, afterSending
}

// readAhead ends the cycle by asking for the words at the steady indices.
func (m *machine) readAhead() {
	s := m.newStage(allocate.NoSlot, m.lets)
	var indices rtl.Block
	for _, mem := range m.memories {
		for _, read := range mem.steady {
			indices.Add(read.Index.Set(s.Value(read.index, read.Index.Type)))
		}
	}
	if len(indices) > 0 {
		m.Ahead.Add(rtl.Note("What the next cycle will read."), s.Prelude, indices)
	}
}
