package build

import (
	"cmp"
	"slices"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// waiting has the parts of a machine that wait for block RAM. The zero value has none.
type waiting struct {
	lateParts    map[*allocate.Late]*latePart
	lateCounters []*lateCounter
}

// lateRead is an allocate.LatePort.
type lateRead struct {
	index *rtl.Expr // a variable, which any rule or procedure may set
	word  *rtl.Expr // one cycle later
	// These registers hand a write of the same cycle to a read behind it. They are nil if the RAM does that itself.
	bypasses, written *rtl.Expr
}

// latePart has the registers of an allocate.Late, as variables of Step.
type latePart struct {
	isPending *rtl.Expr   // nil for a timeout, whose timer knows that
	kept      []*rtl.Expr // by operand; nil for an element
}

// lateRead returns the logic of a port, which it adds at its first use.
func (m *machine) lateRead(of *allocate.LatePort) *lateRead {
	array := of.Memory.Arrays[0]
	mem, name := m.storage[array].memory, m.ArrayName(array)
	if mem.late[of] != nil {
		return mem.late[of]
	}
	var port ReadPort
	switch {
	case mem.ram == nil:
		port = m.newROMPort(mem.table)
	case of.PrecedesWrite:
		port = mem.ram.NewPort(OldWord)
	case of.FollowsWrite:
		port = mem.ram.NewPort(NewWord)
	default:
		port = mem.ram.NewPort(Anything)
	}
	read := &lateRead{index: m.Temporary(name+"_read_index", rtl.DontCare(port.Index.Type)), word: port.Value}
	m.toMemories.Add(port.Index.Set(read.index))
	if of.PrecedesWrite && of.FollowsWrite {
		read.bypasses, read.written = m.forOneCycle(name+"_bypasses", rtl.Bit), m.forOneCycle(name+"_bypassed", port.Value.Type)
		read.word = rtl.Mux(m.Stored(read.bypasses), m.Stored(read.written), port.Value)
	}
	mem.late[of] = read
	return read
}

// forOneCycle adds a register whose value counts only in the cycle after the one that sets it, so that it needs no enable.
func (u *Unit) forOneCycle(name string, t rtl.Type) *rtl.Expr {
	variable := u.Register(name, t, "")
	u.firsts.Add(variable.Set(rtl.DontCare(t)))
	return variable
}

// pendingFlag adds a register that is high in the cycle after the one that sets it.
func (u *Unit) pendingFlag(name, comment string) *rtl.Expr {
	variable := u.Cleared(name, rtl.Bit, comment)
	u.firsts.Add(variable.Set(rtl.False))
	return variable
}

// latePart returns the registers of a Late, which it adds at their first use.
func (m *machine) latePart(late *allocate.Late) *latePart {
	if m.lateParts[late] != nil {
		return m.lateParts[late]
	}
	part := &latePart{kept: make([]*rtl.Expr, len(late.Operands))}
	if late.Timeout == nil {
		part.isPending = m.pendingFlag(m.lateName(late)+"_pending", "The rule at "+late.Where+" has yet to finish.")
	}
	for i, operand := range late.Operands {
		if operand.Port == nil {
			part.kept[i] = m.forOneCycle("last_"+m.nameOf(operand.Expr), allocate.TypeFor(operand.Kind, operand.Range))
		}
	}
	if m.lateParts == nil {
		m.lateParts = map[*allocate.Late]*latePart{}
	}
	m.lateParts[late] = part
	return part
}

// lateName names the rest of a rule after its first result.
func (m *machine) lateName(late *allocate.Late) string {
	if len(late.Sets) > 0 {
		return m.Vars[late.Sets[0].Var].DeclaredName() + "_store"
	}
	return m.Of.Outputs[late.Emits[0].Port].DeclaredName() + "_value"
}

// nameOf returns the first name that an expression has in the model.
func (m *machine) nameOf(e *ir.Expr) string {
	switch e.Op {
	case ir.OpInput:
		return m.Of.Inputs[e.Index].Name
	case ir.OpVar, ir.OpElement:
		return m.Vars[e.Index].Name
	case ir.OpConvert:
		return m.nameOf(e.Args[0])
	}
	return cmp.Or(e.Name, "operand")
}

// ask returns the start of a rule that has a Late: it gives the ports their indices, and keeps the operands. late may be nil.
func (s *stage) ask(late *allocate.Late) rtl.Block {
	if late == nil {
		return nil
	}
	var b rtl.Block
	for _, ask := range late.Asks {
		read, word := s.lateRead(ask.Port), s.fold(ask.Word)
		b.Add(read.index.Set(s.Value(word, read.index.Type)))
		if read.bypasses != nil {
			mem := s.storage[ask.Port.Memory.Arrays[0]].memory
			b.Add(read.bypasses.Set(s.hasWritten(mem, word)), read.written.Set(mem.ram.written().Convert(read.written.Type)))
		}
	}
	part := s.latePart(late)
	for i, kept := range part.kept {
		if kept != nil {
			b.Add(kept.Set(s.Value(s.fold(late.Operands[i].Expr), kept.Type)))
		}
	}
	if part.isPending != nil {
		b.Add(part.isPending.Set(rtl.True))
	}
	return b
}

// newLateStage returns one for the expressions of a Late.
func (m *machine) newLateStage(late *allocate.Late) *stage {
	fold, part := m.Folder(allocate.NoSlot).Fold, m.latePart(late)
	s := m.newStretch(allocate.NoSlot, m.lets, func() []*ir.Expr {
		exprs := append((&ir.Effect{Emits: late.Emits, Sets: late.Sets}).BodyExprs(), late.Timeout)
		for i, e := range exprs {
			exprs[i] = fold(e)
		}
		return slices.DeleteFunc(exprs, func(e *ir.Expr) bool { return e == nil })
	})
	s.fold, s.leaf = fold, func(e *ir.Expr) *rtl.Expr {
		if e.Op != ir.OpCarried {
			return s.locate(e)
		}
		if kept := part.kept[e.Index]; kept != nil {
			return m.Stored(kept)
		}
		return s.delivered(late.Operands[e.Index])
	}
	return s
}

// delivered returns the element that a port has for an operand.
func (s *stage) delivered(operand allocate.Operand) *rtl.Expr {
	array, _ := s.Source(operand.Expr)
	word := s.lateRead(operand.Port).word
	element := s.elementOf(array, s.fold(operand.Within), func(part int) *rtl.Expr { return s.storage[array].memory.part(word, part) })
	if operand.Op == ir.OpLookup {
		return entry(operand.Expr, element)
	}
	return element
}

// finishLateRules begins the cycle with what the rules of the last one have left.
func (m *machine) finishLateRules() rtl.Block {
	var b rtl.Block
	for _, late := range m.Lates() {
		part := m.lateParts[late]
		if part == nil || part.isPending == nil {
			continue
		}
		s := m.newLateStage(late)
		var body rtl.Block
		for _, emit := range late.Emits {
			if held := m.held[ir.Lead(m.Of.Outputs, emit.Port)]; held.Data != nil {
				scalar := held.Scalar(m.Of.Outputs[emit.Port].Scalar)
				body.Add(scalar.Set(s.Value(s.fold(emit.Value), scalar.Type)))
			}
		}
		body.Add(s.store(late.Sets))
		b.Add(section("The rest of the rule at "+late.Where+", which has waited for block RAM.", rtl.Do(s.Prelude, rtl.When(m.Stored(part.isPending), body))))
	}
	for _, mem := range m.memories {
		if mem.ram != nil && mem.ram.owed != nil {
			b.Add(mem.ram.owed.Set(mem.ram.variables.writes))
		}
	}
	return b
}
