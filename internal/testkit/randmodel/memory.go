package randmodel

import (
	"cmp"
	"slices"

	"syndevs/internal/base/interval"
)

// memory is an array that is used in the ways that block RAM can serve: at most
// one write in a rule, and most accesses through a pointer that seldom moves.
// Rules that chance alone writes would nearly always keep it in registers.
type memory struct {
	variable
	cells []operand // lets that read it
}

// declareMemory comes after the timeouts and invariants, so that those do not read it. MemoryUser has timeouts that do.
func (m *machine) declareMemory() {
	length, readOnly := oneOf(m.dice, 4, 8, 12, 16, 16, 32), m.chance(15)
	if readOnly {
		length *= 4
	}
	pointerType := rangeType(span(0, length-1))
	if length&(length-1) == 0 && m.chance(60) {
		pointerType = sizedType(pointerType.possible.Bits(), false)
	}
	size, pointer := number(length), m.addCounter("at", pointerType)
	cellType := m.orParamType(m.dataType())
	if m.Data && length <= 16 && m.chance(50) {
		cellType = m.aggregateType(2)
	}
	isRetained := m.start == nil && length%3 != 1 // the entries of a chart may use it
	m.memory = &memory{variable: m.declare(variable{typ: cellType, size: &size, pointer: &pointer, readOnly: readOnly, isRetained: isRetained})}
	for range oneOf(m.dice, 0, 1, 1, 1, 1, 1, 2) {
		cell := m.memory.element(m.scope.index(m.memory.variable))
		if m.chance(25) {
			cell = integerOperand(m.scope.within64(binary(m.scope.asInteger(cell), oneOf(m.dice, "+", "^"), number(m.between(1, 9)))))
		}
		m.memory.cells = append(m.memory.cells, m.addLet(cell))
	}
}

// pointerIndex returns an index that is known a cycle ahead, as long as the pointer stays.
func (s scope) pointerIndex(array variable) expr {
	switch roll := s.between(1, 100); {
	case roll <= 8:
		return number(s.between(0, toInt(array.size.values.Lo)-1))
	case roll <= 16:
		return nextPointer(array)
	}
	return *array.pointer
}

func nextPointer(array variable) expr { return binary(plus(*array.pointer, 1), "%", *array.size) }

// useMemory lets a rule show, write and step through the memory.
func (m *machine) useMemory(r *rule, s scope) {
	mem := m.memory
	cell := mem.element(s.index(mem.variable))
	if len(mem.cells) > 0 && m.chance(85) {
		cell = oneOf(m.dice, mem.cells...)
	}
	if last := len(r.emit) - 1; last >= 0 && r.emit[last].name == m.outputs[0].name && m.chance(70) {
		if m.chance(20) { // a read that only a held-back event can wait for
			cell = mem.element(s.fit(s.leaf(), interval.Range{Hi: mem.size.values.Lo.Plus(-1)}))
		}
		r.emit[last].value = s.asInteger(cell).text
	}
	if m.chance(70) {
		m.record(r, s.asInteger(cell))
	}
	if !mem.readOnly && m.chance(70) {
		value := s.valueFor(mem.typ)
		if mem.typ.kind == sizedKind && m.chance(60) {
			value = binary(plus(s.asInteger(cell), 1), oneOf(m.dice, "+", "^"), s.leaf())
		}
		r.assign(mem.element(s.index(mem.variable)).text, value)
	}
	if takesInput := len(s.inputs) > 0; takesInput && m.chance(25) || m.chance(6) {
		r.assign(mem.pointer.text, oneOf(m.dice, nextPointer(mem.variable), s.fit(s.leaf(), mem.pointer.values)))
	}
}

// separateWrites drops one of any two writes that could follow each other in a microstep.
func (m *machine) separateWrites() {
	isWrite := func(b binding) bool { return arrayOf(b.name) == m.memory.name }
	takesWrites := oneOf(m.dice, m.states[0], m.states[0], nil) // in this state the external rules keep theirs
	for _, s := range m.states {
		for _, first := range s.internal {
			between := cmp.Or(first.to, s)
			if between == takesWrites {
				first.set = slices.DeleteFunc(first.set, isWrite)
			}
			if !slices.ContainsFunc(first.set, isWrite) {
				continue
			}
			for _, second := range slices.Concat(between.external, m.external) {
				second.set = slices.DeleteFunc(second.set, isWrite)
			}
		}
	}
}
