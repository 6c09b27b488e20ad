package build

import (
	"maps"
	"slices"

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
	m.storage = make([]storage, len(m.Variables))
	var fields map[int]*rtl.Expr // of the register of a record
	for i, v := range m.Vars {
		var seed Seed
		if v.Generator != nil {
			seed = m.NewSeed() // also if it is not used, so that each generator has its place among the Seeds
		}
		if v.Column == 0 {
			fields = m.recordRegister(i)
		}
		s, place := &m.storage[i], m.Variables[i]
		switch {
		case place.Storage == allocate.AtPin:
			s.place = m.addPinLevel(i)
		case place.Storage == allocate.Temporary && v.Scratch:
			s.place = m.Temporary(v.Name, m.firstValue(v, num.Int{}, place.Type)).Describe(v.Description)
		case place.Storage == allocate.Temporary:
			s.place = m.Temporary(v.Name, rtl.DontCare(place.Type.Array(v.Size)))
		case fields[i] != nil:
			m.NeedClock()
			s.place = m.variableFor(v.Name, fields[i])
			// An asynchronous reset takes a register whole.
			place.IsReset = place.IsReset || m.ResetKinds.Async != nil &&
				slices.ContainsFunc(slices.Collect(maps.Keys(fields)), func(field int) bool { return m.Variables[field].IsReset })
		case place.Storage == allocate.Register:
			s.place = m.Register(v.Name, place.Type.Array(v.Size), v.Description)
		case place.Storage.IsTable():
			s.place = m.addTable(i)
		}
		if place.Memory != nil {
			m.addMemory(i)
		} else if place.IsReset {
			m.resetVariable(i, seed)
		}
	}
	for i, table := range m.Tables {
		if array := len(m.Vars) + i; m.Variables[array].Memory != nil {
			m.storage[array].place = m.table(table)
			m.addMemory(array)
		}
	}
}

func (m *machine) resetVariable(variable int, seed Seed) {
	v, place, values := m.Vars[variable], m.storage[variable].place, m.Of.Start.Values[variable]
	switch {
	case v.Retained:
		m.retain(variable)
	case v.Generator != nil:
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

// addTable declares an array that no rule writes.
func (m *machine) addTable(variable int) *rtl.Expr {
	v := m.Vars[variable]
	values := make([]num.Int, v.Size)
	for i := range values {
		values[i] = m.Of.Start.Value(variable, i)
	}
	return m.declareTable(v.Name, m.Variables[variable].Type, values, v.Hex).Describe(v.Description)
}
