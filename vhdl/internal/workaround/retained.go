package workaround

import (
	"fmt"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// splitRetained cuts each wide register whose value at power-up counts into narrow ones, and makes it a wire that joins
// those. GHDL would print that value as a string.
func splitRetained(m *rtl.Module) {
	for _, s := range slices.Clone(m.Signals) {
		if s.Class == rtl.Register && hasWideFirstValue(s) {
			splitRegister(m, s)
		}
	}
}

func hasWideFirstValue(s *rtl.Signal) bool {
	if s.Values == nil {
		return s.Init != nil && !s.InitInSimulation && s.Init.Value.Sign() != 0 && s.Type.Width() > safeBits
	}
	isZero := !slices.ContainsFunc(s.Values, func(v num.Int) bool { return v.Sign() != 0 })
	return s.Type.Width() > longestLiteral || s.Type.Width() > safeBits && !isZero
}

func splitRegister(m *rtl.Module, s *rtl.Signal) {
	var registers []*rtl.Expr
	var joins rtl.Block
	for i, element := range s.Ref().Scalars() {
		first := s.Init
		if first == nil {
			first = rtl.Const(element.Type, s.Values[i])
		}
		for n, piece := range piecesOf(element) {
			register := m.Register(fmt.Sprint(s.Name, "_piece_", len(registers)), piece.Type)
			register.Signal.Init = rtl.Const(piece.Type, piece.Type.Wrap(first.Value.Rsh(n*safeBits)))
			registers = append(registers, register)
			joins.Add(piece.Set(register))
		}
	}
	m.Body.Rewrite(func(statement rtl.Stmt) rtl.Stmt {
		whole, isAssign := statement.(*rtl.Assign)
		if !isAssign || whole.Target.Root() != s {
			return statement
		}
		var stores rtl.Block
		for _, element := range whole.Value.Scalars() {
			for _, piece := range piecesOf(element) {
				stores.Add(registers[len(stores)].Set(piece))
			}
		}
		return stores
	})
	s.Class, s.Values = rtl.Wire, nil
	s.Init, s.InitInSimulation = rtl.Zero(s.Type), true
	m.Add(rtl.Blank(), rtl.Note("In pieces, since GHDL 2.0 gets a first value of more than 32 bits wrong."), joins)
}

// piecesOf cuts a scalar into slices of at most safeBits, the lowest first.
func piecesOf(e *rtl.Expr) (pieces []*rtl.Expr) {
	if e.Type.Bits <= safeBits {
		return []*rtl.Expr{e}
	}
	for low := 0; low < e.Type.Bits; low += safeBits {
		pieces = append(pieces, e.Slice(min(low+safeBits, e.Type.Bits)-1, low))
	}
	return pieces
}
