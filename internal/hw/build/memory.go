package build

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// memory is a machine's array in block RAM. Package allocate says which reads that can serve.
type memory struct {
	ram        *RAM      // nil for a ROM
	table      *rtl.Expr // of a ROM
	firstWrite schedule.Stage
	steady     []steadyRead
	late       []lateRead
}

// steadyRead is a port whose index each cycle works out for the next.
type steadyRead struct {
	ReadPort
	index *ir.Expr
}

// lateRead is a port whose element goes out as an event, in the cycle after the rule that asked for it.
type lateRead struct {
	ReadPort
	output int
	inUse  *rtl.Expr // a register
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
		if e.Op != ir.OpVar || m.Vars[e.Index].Stream != nil {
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

// readSteady returns the element at an index that the last cycle knew.
func (s *stage) readSteady(variable int, index *ir.Expr) *rtl.Expr {
	mem := s.storage[variable].memory
	at := slices.IndexFunc(mem.steady, func(r steadyRead) bool { return allocate.SameIndex(r.index, index) })
	if at < 0 {
		port, isServed := s.newSteadyPort(mem, index)
		if !isServed {
			return mem.table.At(s.Value(index, mem.table.Type.Index()))
		}
		at = len(mem.steady)
		mem.steady = append(mem.steady, steadyRead{port, index})
	}
	found := mem.steady[at].Value
	// A rule that writes is the only one to do so in its cycle, and must not see its own write.
	if mem.ram == nil || s.number <= mem.firstWrite || slices.ContainsFunc(s.storing, func(set ir.Set) bool { return set.Var == variable }) {
		return found
	}
	write := mem.ram.variables
	return rtl.Mux(write.writes.And(write.index.Eq(s.Value(index, write.index.Type))), write.value, found)
}

// readLate asks for an element that goes out on a port in the next cycle.
func (s *stage) readLate(element *ir.Expr, output int) rtl.Block {
	mem := s.storage[element.Index].memory
	at := slices.IndexFunc(mem.late, func(r lateRead) bool { return r.output == output })
	if at < 0 {
		at = len(mem.late)
		inUse := s.Register(s.Outputs[output].Name+"_from_"+s.Vars[element.Index].Name, rtl.Bit, "")
		mem.late = append(mem.late, lateRead{s.newReadPort(mem, false), output, inUse})
	}
	read := mem.late[at]
	return rtl.Do(read.Index.Set(s.Value(element.Args[0], read.Index.Type)), read.inUse.Set(rtl.True))
}

func (m *machine) memories() []*memory {
	var all []*memory
	for _, s := range m.storage {
		if s.memory != nil {
			all = append(all, s.memory)
		}
	}
	return all
}

// deliverLateReads gives the events that the last cycle held back the elements that it asked for.
func (m *machine) deliverLateReads() rtl.Block {
	var b rtl.Block
	for _, mem := range m.memories() {
		for _, read := range mem.late {
			data := m.Outputs[read.output].Lanes[0].Data
			b.Add(
				rtl.When(read.inUse, data.Set(read.Value.Convert(data.Type))),
				read.inUse.Set(rtl.False),
				read.Index.Set(rtl.DontCare(read.Index.Type)),
			)
		}
	}
	return b
}

// readAhead ends the cycle by asking for the elements at the steady indices.
func (m *machine) readAhead() {
	s := m.newStage(allocate.NoSlot, m.lets)
	var indices rtl.Block
	for _, mem := range m.memories() {
		for _, read := range mem.steady {
			indices.Add(read.Index.Set(s.Value(read.index, read.Index.Type)))
		}
	}
	if len(indices) > 0 {
		m.Ahead.Add(rtl.Note("What the next cycle will read."), s.prelude, indices)
	}
}
