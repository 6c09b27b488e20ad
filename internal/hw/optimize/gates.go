package optimize

import (
	"fmt"

	"syndevs/internal/hw/rtl"
)

// Synthesis builds a sum of three bits or more on the FPGA's carry chain. That takes a cell to enter, and keeps the
// logic around the sum out of its lookup tables. Up to four bits, each bit of a count fits into one table anyway.
const leastChainedBits, mostGatedBits = 3, 4

// step is a way to count by one.
type step struct {
	op   rtl.Op
	of   rtl.Type
	isIf bool // a Bit says whether to count
}

// countInGates replaces each narrow x + 1 and x - 1, or x plus or minus a Bit, by a function of the same value.
func countInGates(m *rtl.Module) {
	functions := map[step]*rtl.Function{}
	var added []*rtl.Function
	change := func(e *rtl.Expr) *rtl.Expr {
		isNarrow := e.Type.IsNumber() && e.Type.Bits >= leastChainedBits && e.Type.Bits <= mostGatedBits
		if e.Op != rtl.OpAdd && e.Op != rtl.OpSub || !isNarrow {
			return e
		}
		amount := asBit(e.Args[1])
		if amount == nil {
			return e
		}
		s := step{e.Op, e.Type, !amount.IsTrue()}
		if functions[s] == nil {
			functions[s] = s.function()
			added = append(added, functions[s])
		}
		if s.isIf {
			return functions[s].Call(e.Args[0], amount)
		}
		return functions[s].Call(e.Args[0])
	}
	for _, body := range m.Bodies() {
		body.RewriteReads(change)
	}
	m.Functions = append(added, m.Functions...)
}

// asBit returns the Bit that a number is an extension of, or nil.
func asBit(e *rtl.Expr) *rtl.Expr {
	switch {
	case e.Type == rtl.Bit:
		return e
	case e.IsConst() && e.Named == nil && e.Is(1).IsTrue():
		return rtl.True
	case e.Op == rtl.OpCast && e.Type.IsNumber(), e.Op == rtl.OpResize && !e.Type.IsSigned():
		return asBit(e.Args[0])
	}
	return nil
}

// function flips each bit that a carry reaches: where all below it are 1, or for a borrow 0.
func (s step) function() *rtl.Function {
	name, sign := "plus", "+"
	if s.op == rtl.OpSub {
		name, sign = "minus", "-"
	}
	x, result := rtl.NewVariable("x", s.of), rtl.NewVariable("result", s.of)
	f := &rtl.Function{Params: []*rtl.Signal{x.Signal}, Result: result.Signal}
	amount, amountText, carry := "one", "1", rtl.True
	if s.isIf {
		amount, amountText, carry = "bit", "carry", rtl.NewVariable("carry", rtl.Bit)
		f.Params = append(f.Params, carry.Signal)
	}
	f.Name = fmt.Sprintf("%s_%s_%s", name, amount, s.of.Identifier())
	f.Comment = fmt.Sprintf("x %s %s in plain gates, which at this width are smaller than a carry chain.", sign, amountText)

	flips := make([]*rtl.Expr, s.of.Bits)
	for i := range flips {
		flips[len(flips)-1-i] = carry
		if s.op == rtl.OpSub {
			carry = carry.And(x.Bit(i).Not())
		} else {
			carry = carry.And(x.Bit(i))
		}
	}
	f.Body = rtl.Do(result.Set(x.Xor(rtl.Concat(flips...).Convert(s.of))))
	return f
}
