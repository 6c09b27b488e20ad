package vhdlgen

import (
	"fmt"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// storage is where a variable is kept. It has no name if its value never changes or never shows.
type storage struct {
	name    string
	shape   shape
	array   *array
	isTable bool
	memory  *memory // set if the array is in block RAM
	copy    string  // the variable that keeps the value from before a rule, if one needs it
}

func (m *machine) addVariables(names []string) {
	written := m.Written()
	m.needed, m.live, m.storage = m.Needed(), m.Live(), make([]storage, len(m.Vars))
	for i, v := range m.Vars {
		s := &m.storage[i]
		if s.shape = typeShape(v.Type); v.Type.Kind == ir.KindInt {
			s.shape = rangeShape(v.Range)
		}
		switch {
		case !m.needed[i], v.Range.IsPoint(), !written[i] && len(m.of.Start.Values[i]) == 1:
		case v.Stream != nil:
			s.name = m.addField(names[i], s.shape.String(), s.shape.zero(), v.Description)
			m.resets.Linef("%s := %s;", s.name, m.seedSignal(names[i]))
		case !written[i]:
			s.isTable = true
			s.array, s.name = m.declareTable(v, s.shape, func(element int) num.Int { return m.of.Start.Value(i, element) })
			s.memory = m.newMemory(i)
		case v.Size > 0:
			m.addArray(i, names[i])
		case !slices.ContainsFunc(m.lasting, func(state *ir.State) bool { return m.live.At(state, i) }):
			// It only carries a value along a chain of zero timeouts.
			s.name = m.temporary(names[i], s.shape.String(), s.shape.filled(m.helper("dont_care").text))
		default:
			if s.name = m.addField(names[i], s.shape.String(), s.shape.zero(), v.Description); m.live.At(m.Initial, i) {
				m.resetVariable(v, s, m.of.Start.Values[i])
			}
		}
		if v.Stream != nil {
			m.seeds++
		}
	}
}

func (m *machine) addArray(variable int, name string) {
	v, s := m.Vars[variable], &m.storage[variable]
	if s.memory = m.newMemory(variable); s.memory != nil {
		s.name = name
		return
	}
	s.array, s.name = m.arrayRegister(name, v.Size, s.shape, v.Description)
	m.resetVariable(v, s, m.of.Start.Values[variable])
}

func constantOf(t ir.Type, value num.Int) *ir.Expr {
	e := ir.Int(value)
	e.Kind, e.Enum = t.Kind, t.Enum
	return e
}

// resetVariable goes element by element, since GHDL 2.0 gets a wide aggregate wrong.
func (m *machine) resetVariable(v *ir.Var, s *storage, values []num.Int) {
	text := func(value num.Int) string { return m.stored(constantOf(v.Type, value), s.shape) }
	switch {
	case s.array == nil:
		m.resets.Linef("%s := %s;", s.name, text(values[0]))
	case len(values) == 1:
		m.resets.Block(fmt.Sprintf("for i in 0 to %d loop", v.Size-1), "end loop;", lines(m.resets, s.name+"(i) := "+text(values[0])+";"))
	default:
		for i, value := range values {
			m.resets.Linef("%s(%d) := %s;", s.name, i, text(value))
		}
	}
}
