package allocate

import (
	"slices"

	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
	"syndevs/internal/ir/liveness"
)

// Storage is where a value is kept.
type Storage uint8

// The kinds of storage.
const (
	Unused    Storage = iota // nowhere: the value never changes, or never shows
	Temporary                // on wires: it only passes along a chain of zero timeouts within a cycle
	Register                 // in flip-flops, also if it is an array
	RAM                      // in block RAM
	Table                    // in logic: an array that no rule writes
	ROM                      // such an array in block RAM
	AtPin                    // a level that the synchronizer of a pin holds already
	InRegions                // a history, which the state registers of a statechart hold already
)

// IsTable reports whether it is an array that no rule writes.
func (s Storage) IsTable() bool { return s == Table || s == ROM }

// Variable is the place of one of the model's, or of a table.
type Variable struct {
	Storage Storage
	Type    rtl.Type // of the value, or of each element
	Size    int      // 0 unless it is an array
	Memory  *Memory  // of a RAM or ROM
	// IsReset is false for a register whose first value never shows.
	IsReset bool
}

// placeVariables leaves all arrays in registers or logic.
func (m *Machine) placeVariables() {
	written, isFirstRead := m.Written(), liveness.FirstValuesRead(m.Of, m.Liveness)
	m.Variables = make([]Variable, len(m.Vars))
	for i, v := range m.Vars {
		place := &m.Variables[i]
		place.Type, place.Size = TypeOf(v.Type), v.Size
		if v.Type.Kind == ir.KindInt {
			place.Type = rtl.Holding(v.Range)
		}
		switch {
		case !m.needed[i], v.Range.IsPoint(), !written[i] && len(m.Of.Start.Values[i]) == 1:
		case v.History != nil:
			place.Storage = InRegions
		case v.Generator != nil:
			place.Storage, place.IsReset = Register, true
		case !written[i]:
			place.Storage = Table
		case slices.ContainsFunc(m.Lasting, func(s *ir.State) bool { return m.Liveness.At(s, i) }):
			place.Storage, place.IsReset = Register, isFirstRead[i]
		default:
			place.Storage = Temporary
		}
	}
	for _, level := range m.Levels {
		place := &m.Variables[level.Var]
		if init, isPin := m.Activity.Pins[level.Input]; isPin && place.Storage == Register && init.Eq(m.Of.Start.Value(level.Var, 0)) {
			place.Storage, place.IsReset = AtPin, false
		}
	}
	for _, table := range m.Tables {
		m.Variables = append(m.Variables, Variable{Storage: Table, Type: EntryType(table), Size: len(table.Values)})
	}
}

// ReadsFirstElapsed reports whether the time on a timer matters before a state is entered, which makes it 0.
func (m *Machine) ReadsFirstElapsed(t *Timer) bool {
	if m.Program != nil {
		return slices.ContainsFunc(t.Owners, func(s *ir.State) bool { return s.Contains(m.Initial) })
	}
	exprs := ir.CheckExprs(m.Invariants)
	for _, r := range m.Initial.Rules() {
		if exprs = append(append(exprs, r.GuardExprs()...), r.BodyExprs()...); r.To != nil {
			exprs = append(exprs, r.To.EntryExprs()...)
		}
	}
	reads := t.Kind == ElapsedTimer && m.Initial.HasTimeout()
	ir.Walk(func(e *ir.Expr) { reads = reads || e.Op == ir.OpElapsed }, exprs...)
	return reads
}
