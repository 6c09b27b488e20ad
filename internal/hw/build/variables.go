package build

import (
	"syndevs/internal/base/num"
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
)

// storage is where a variable of the model is kept. Both place and memory are nil if it is allocate.Unused.
type storage struct {
	place  *rtl.Expr // a variable of Step, or a table; nil for a RAM
	memory *memory   // set if the array is in block RAM
	old    *rtl.Expr // keeps the value from before a rule, if one needs it
}

func (m *machine) addVariables() {
	m.storage = make([]storage, len(m.Vars))
	for i, v := range m.Vars {
		var seed Seed
		if v.Stream != nil {
			seed = m.NewSeed() // also if it is not used, so that each stream has its place among the Seeds
		}
		s, t := &m.storage[i], m.Variables[i].Type
		switch m.Variables[i].Storage {
		case allocate.Temporary:
			s.place = m.Temporary(v.Name, rtl.DontCare(t))
		case allocate.Register:
			s.place = m.Register(v.Name, t.Array(v.Size), v.Description)
			m.resetVariable(i, seed)
		case allocate.RAM:
			ram := m.NewRAM(v.Name, v.Size, t, m.firstValue(v, m.Of.Start.Value(i, 0), t))
			s.memory = &memory{ram: ram, firstWrite: m.FirstWrite(i)}
		case allocate.Table:
			s.place = m.addTable(i)
		case allocate.ROM:
			s.place = m.addTable(i)
			s.memory = &memory{table: s.place}
		}
	}
}

func (m *machine) resetVariable(variable int, seed Seed) {
	v, place, values := m.Vars[variable], m.storage[variable].place, m.Of.Start.Values[variable]
	switch {
	case !m.Variables[variable].IsReset:
	case v.Stream != nil:
		first, half := m.Module.Wire(v.Name+"_seed", place.Type), seed.Low.Type.Bits
		m.Module.Add(first.Slice(2*half-1, half).Set(seed.High), first.Slice(half-1, 0).Set(seed.Low), rtl.Blank())
		m.ResetTo(place, first)
	case len(values) == 1:
		m.ResetTo(place, m.firstValue(v, values[0], place.Type))
	default:
		for i, value := range values {
			m.ResetTo(place.AtInt(i), m.firstValue(v, value, place.Type.Element()))
		}
	}
}

// addTable declares an array that no rule writes, filled up so that any index is inside it.
func (m *machine) addTable(variable int) *rtl.Expr {
	v, element := m.Vars[variable], m.Variables[variable].Type
	values := make([]num.Int, 1<<element.Array(v.Size).Index().Bits)
	for i := range values {
		values[i] = element.Wrap(m.Of.Start.Value(variable, i))
	}
	table := m.Module.Declare(rtl.Table, v.Name, element.Array(len(values))).Describe(v.Description)
	table.Signal.Values = values
	return table
}
