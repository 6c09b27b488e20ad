package vhdlgen

import (
	"syndevs/internal/base/code"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// elapsedNeeds returns how many low bits of the elapsed time the machine reads,
// and whether it also asks if the time is past them. A state with no timeout
// would otherwise need a counter of 62 bits.
func elapsedNeeds(m *ir.Machine, least int) (bits int, overflow bool) {
	bits = least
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
	switch bits := m.elapsedBits; {
	case bits == 0:
		return
	case m.elapsedSticks:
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
	if !m.elapsedSticks {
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

// elapsedTimer is no second counter: a state is due when the elapsed time equals its constant timeout.
type elapsedTimer struct {
	*machine
	folder *ir.Folder
}

// byTimeout groups the states that count. It fails unless each has one constant timeout.
func (m *machine) byTimeout(folder *ir.Folder) (timeouts []*ir.Expr, states map[string][]*ir.State, ok bool) {
	states = map[string][]*ir.State{}
	for _, s := range m.ReachableStates() {
		if after := folder.Fold(s.After); counts(s) {
			if !after.IsConst() {
				return nil, nil, false
			}
			key := after.Range.String()
			if states[key] == nil {
				timeouts = append(timeouts, after)
			}
			states[key] = append(states[key], s)
		}
	}
	return timeouts, states, true
}

// elapsedServes reports whether comparators cost less than a timer beside the elapsed time.
func (m *machine) elapsedServes(folder *ir.Folder, longest num.Int) bool {
	const bitsPerLookup = 3
	timeouts, _, ok := m.byTimeout(folder)
	width := longest.BitLen()
	return ok && m.elapsedBits > 0 && len(timeouts)*(width/bitsPerLookup+1)+max(width, m.elapsedBits) <= m.elapsedBits+width+2
}

func (t elapsedTimer) expired() term {
	timeouts, states, _ := t.byTimeout(t.folder)
	var tests []term
	for _, timeout := range timeouts {
		test := infix(t.elapsed.term, "=", printer{unit: t.unit}.beside(timeout, t.elapsed.shape))
		if len(timeouts) > 1 {
			test = joined("and", t.isIn(states[timeout.Range.String()]), test)
		}
		tests = append(tests, test)
	}
	return joined("or", tests...)
}

func (elapsedTimer) start(*machine, *code.Writer)        {}
func (elapsedTimer) finish(*machine, *code.Writer)       {}
func (elapsedTimer) load(*stage, *code.Writer, *ir.Expr) {}
