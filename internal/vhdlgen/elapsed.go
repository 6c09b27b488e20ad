package vhdlgen

import (
	"syndevs/internal/code"
	"syndevs/internal/ir"
)

// elapsedNeeds returns how many low bits of the elapsed time the machine reads,
// and whether it also asks if the time is past them. A state with no timeout
// would otherwise need a counter of 62 bits.
func elapsedNeeds(m *ir.Machine) (bits int, overflow bool) {
	roots := m.Exprs()
	for _, root := range roots {
		if root.Op == ir.OpElapsed {
			bits = max(bits, root.Bits())
		}
	}
	widestCompared := 0
	ir.Walk(func(e *ir.Expr) {
		for i, arg := range e.Args {
			switch {
			case arg.Op != ir.OpElapsed:
			case e.Op.IsComparison() || e.Op == ir.OpMin:
				bits = max(bits, min(arg.Bits(), e.Args[1-i].Range.Hi.BitLen()), 1)
				widestCompared = max(widestCompared, arg.Bits())
			case keepsLowBits(e.Op) && (e.Op != ir.OpShl || i == 0):
				bits = max(bits, min(arg.Bits(), e.Bits()))
			default:
				bits = max(bits, arg.Bits())
			}
		}
	}, roots...)
	return bits, widestCompared > bits
}

func (m *machine) addElapsed() {
	bits, overflow := elapsedNeeds(m.Machine)
	switch {
	case bits == 0:
		return
	case overflow:
		m.elapsed = m.register("elapsed", unsignedShape(bits+1), "The ticks in this state. The top bit stays set.")
	default:
		m.elapsed = m.register("elapsed", unsignedShape(bits), "The low bits of the ticks in this state.")
	}
	m.resets.Linef("%s := %s;", m.elapsed.text, m.elapsed.zero())
}

func (m *machine) countElapsed(w *code.Writer) {
	if m.elapsed.bits == 0 {
		return
	}
	name := m.elapsed.text
	if _, overflow := elapsedNeeds(m.Machine); !overflow {
		when(w, m.onTickEnd().text, name+" := "+name+" + 1;")
		return
	}
	top := signBit(m.elapsed)
	ifChain(w, branch{m.onTickEnd().text, func() {
		ifChain(w,
			branch{top + " = '1'", lines(w, name+" := "+name+" + 1;", top+" := '1';")},
			branch{"", lines(w, name+" := "+name+" + 1;")})
	}})
}
