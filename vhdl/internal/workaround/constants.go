package workaround

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/support"
)

// hider puts constants into wires. GHDL does not look through a signal, and Yosys folds them correctly later.
type hider struct {
	module  *rtl.Module
	wires   map[hidden]*rtl.Expr
	drivers rtl.Block
}

type hidden struct {
	value string
	of    rtl.Type
	named *rtl.Constant
}

// hiding runs a pass that hides constants, and then drives their wires.
func hiding(m *rtl.Module, reason string, pass func(*hider)) {
	h := &hider{module: m, wires: map[hidden]*rtl.Expr{}}
	pass(h)
	if len(h.drivers) > 0 {
		m.Body = rtl.Do(rtl.Note(reason), h.drivers, rtl.Blank(), m.Body)
	}
}

// hide returns what stands for a constant.
func (h *hider) hide(c *rtl.Expr) *rtl.Expr {
	if c.Type.IsAggregate() {
		return hiddenParts(c, h.hide)
	}
	key := hidden{c.Value.String(), c.Type, c.Named}
	if h.wires[key] != nil {
		return h.wires[key]
	}
	wire := h.module.Wire(constantName(c), c.Type)
	h.wires[key] = wire
	wire.Signal.Init, wire.Signal.InitInSimulation = c, true
	if c.Named != nil {
		wire.Describe(c.Named.Comment)
	}
	if c.Type.Bits <= safeBits {
		h.drivers.Add(wire.Set(c))
		return wire
	}
	for low := 0; low < c.Type.Bits; low += safeBits {
		part := wire.Slice(min(low+safeBits, c.Type.Bits)-1, low)
		h.drivers.Add(part.Set(rtl.Hex(part.Type, c.Value.Rsh(low).Wrap(safeBits, false).Word())))
	}
	return wire
}

func constantName(c *rtl.Expr) string {
	name := c.Value.String()
	switch {
	case c.Named != nil && c.Offset().Sign() > 0:
		name = fmt.Sprint(c.Named.Name, "_plus_", c.Offset())
	case c.Named != nil && c.Offset().Sign() < 0:
		name = fmt.Sprint(c.Named.Name, "_minus_", c.Offset().Neg())
	case c.Named != nil:
		name = c.Named.Name
	case c.Type.Kind == rtl.KindEnum:
		name = c.Type.Enum.Members[c.Value.Word()].Name
	case c.Hex:
		name = fmt.Sprintf("x%X", c.Value.Wrap(c.Type.Bits, false).Big())
	case c.Value.Sign() < 0:
		name = "minus_" + strings.TrimPrefix(name, "-")
	}
	return "c_" + name
}

// inlineFixedEntries replaces a table's entry at a constant index by its value. To GHDL it is a constant like any other,
// and the later passes must see it as one.
func inlineFixedEntries(m *rtl.Module) {
	inlined := map[*rtl.Expr]bool{}
	m.Body.RewriteReads(func(e *rtl.Expr) *rtl.Expr {
		switch {
		case e.FixedEntry() != nil:
			e = e.FixedEntry()
		case slices.ContainsFunc(e.Args, func(arg *rtl.Expr) bool { return inlined[arg] }):
			e = rtl.Fold(e)
		default:
			return e
		}
		inlined[e] = e.IsConst()
		return e
	})
}

// hideWideConstants hides those of more than 32 bits, which GHDL prints as strings,
// and the negative factors of such products, which it extends with zeros.
func hideWideConstants(m *rtl.Module) {
	hiding(m, "Constants as signals, since GHDL 2.0 gets one of more than 32 bits wrong.", func(h *hider) {
		m.Body.RewriteReads(func(e *rtl.Expr) *rtl.Expr {
			changed := *e
			changed.Args = slices.Clone(e.Args)
			for i, arg := range e.Args {
				if arg.IsConst() && isWideOperand(e, i) {
					changed.Args[i] = h.hide(arg)
				}
			}
			return &changed
		})
		m.Body.Walk(func(s rtl.Stmt) {
			values, _ := rtl.Operands(s)
			for _, value := range values {
				if c := *value; c.IsConst() && isWideValue(c) {
					*value = h.hide(c)
				}
			}
		})
	})
}

// isWideValue tests a constant that is the whole value of a statement. GHDL prints a 0 of any width correctly.
func isWideValue(c *rtl.Expr) bool {
	if c.Value.Sign() == 0 {
		return c.Type.Width() > longestLiteral
	}
	return c.Type.Width() > safeBits
}

func isWideOperand(e *rtl.Expr, i int) bool {
	switch c := e.Args[i]; {
	case c.Type.Width() > safeBits:
		return !support.StandsAsInteger(e, i)
	case e.Op == rtl.OpAggregate:
		return i == 0 && !slices.ContainsFunc(e.Args, func(part *rtl.Expr) bool { return !part.IsConst() })
	case e.Op == rtl.OpConcat && i == 0 && c.Type == rtl.Bit && e.Args[1].Type == rtl.Bit:
		return e.Args[1].IsConst() // GHDL cannot join them
	case e.Type.Bits <= safeBits:
		return false
	case e.Op == rtl.OpConcat:
		return i == 0 && e.Args[1].IsConst() // GHDL would join them
	default:
		return e.Op == rtl.OpMul && c.Value.Sign() < 0
	}
}

// hideParameters passes each parameter that logic reads through a wire, as GHDL would join two into a wide constant.
func hideParameters(m *rtl.Module) {
	hiding(m, "Generics as signals, since GHDL 2.0 gets a constant of more than 32 bits wrong.", func(h *hider) {
		wires := map[*rtl.Signal]*rtl.Expr{}
		for _, s := range m.Body {
			if _, passesOn := s.(*rtl.Instance); passesOn {
				continue
			}
			rtl.Block{s}.RewriteReads(func(e *rtl.Expr) *rtl.Expr {
				if e.Op != rtl.OpSignal || e.Signal.Class != rtl.Parameter {
					return e
				}
				if wires[e.Signal] == nil {
					wires[e.Signal] = m.Wire("c_"+e.Signal.Name, e.Type)
					h.drivers.Add(wires[e.Signal].Set(e))
				}
				return wires[e.Signal]
			})
		}
	})
}

// hideLargeInits keeps synthesis from seeing the first value of a large array of registers, unless that counts.
func hideLargeInits(m *rtl.Module) {
	splitRetained(m)
	for _, s := range m.Signals {
		if s.Init != nil && s.Class != rtl.Memory && s.Type.Width() > longestLiteral {
			s.InitInSimulation = true
		}
	}
}
