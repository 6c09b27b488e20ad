// Package arith gives arithmetic the shape in which synthesis makes the least of it.
//
// Yosys builds a product with a constant from a row of full adders for each set bit, merges sums into trees of
// full adders, which take two LUTs a bit where a carry chain takes one, and divides by a constant as by a variable.
// The passes here write out what an engineer would. Each such circuit is a function, as in times_47_s12(x), so an
// expression stays in its place and no pass needs to know when a variable changes. Where two calls have a part in
// common, synthesis finds equal cells on equal wires and keeps one.
//
// [Unroll] shows the constants in loops, and [Join] whole sums. [Divide] deals with constant divisors. [Sum] leaves only
// positive constant factors, of which [Multiply] turns the cheap ones into adders. [FitBlocks] shapes the remaining
// multipliers for DSP blocks.
package arith

import (
	"fmt"
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/hw/rtl"
)

// library has the functions that a pass adds to a module, each after those that it calls.
type library struct {
	byKey map[string]*rtl.Function
	added []*rtl.Function
}

// define returns the function for a key, which must determine it.
func (l *library) define(key string, build func() *rtl.Function) *rtl.Function {
	if l.byKey[key] == nil {
		f := build()
		l.byKey[key], l.added = f, append(l.added, f)
	}
	return l.byKey[key]
}

// rewrite replaces each whole expression that a module reads, where synthesis sees it.
func rewrite(m *rtl.Module, change func(*library, *rtl.Expr) *rtl.Expr) {
	l := &library{byKey: map[string]*rtl.Function{}}
	var visit func(b *rtl.Block)
	visit = func(b *rtl.Block) {
		for _, s := range *b {
			if _, isHidden := s.(*rtl.SimulationOnly); isHidden {
				continue
			}
			values, targets := rtl.Operands(s)
			for _, value := range values {
				*value = change(l, *value)
			}
			for _, target := range targets {
				*target = (*target).RewriteIndices(func(index *rtl.Expr) *rtl.Expr { return change(l, index) })
			}
			for _, inner := range rtl.Blocks(s) {
				visit(inner)
			}
		}
	}
	for _, body := range m.Bodies() {
		visit(body)
	}
	m.Functions = append(l.added, m.Functions...)
}

// rewriteNodes replaces each node of those, operands first.
func rewriteNodes(m *rtl.Module, change func(*library, *rtl.Expr) *rtl.Expr) {
	var visit func(l *library, e *rtl.Expr) *rtl.Expr
	visit = func(l *library, e *rtl.Expr) *rtl.Expr {
		return change(l, withOperands(e, func(arg *rtl.Expr) *rtl.Expr { return visit(l, arg) }))
	}
	rewrite(m, visit)
}

// withOperands returns e with each operand replaced, and folded if one has changed.
func withOperands(e *rtl.Expr, change func(*rtl.Expr) *rtl.Expr) *rtl.Expr {
	args := make([]*rtl.Expr, len(e.Args))
	for i, arg := range e.Args {
		args[i] = change(arg)
	}
	if slices.Equal(args, e.Args) {
		return e
	}
	changed := *e
	changed.Args = args
	return rtl.Fold(&changed)
}

// newFunction returns one with an empty body, which is named for what it does and for its first parameter's type.
func newFunction(name, comment string, result rtl.Type, params ...*rtl.Expr) *rtl.Function {
	f := &rtl.Function{Name: fmt.Sprint(name, "_", params[0].Type), Comment: comment, Result: rtl.NewVariable("result", result).Signal}
	for _, param := range params {
		f.Params = append(f.Params, param.Signal)
	}
	return f
}

// local adds a variable to a function, and gives it a value.
func local(f *rtl.Function, name string, value *rtl.Expr) *rtl.Expr {
	v := rtl.NewVariable(name, value.Type)
	f.Variables = append(f.Variables, v.Signal)
	f.Body.Add(v.Set(value))
	return v
}

// apartNote explains apart to the reader of the HDL.
const apartNote = "The double inversion costs nothing, and stops Yosys from merging adders into larger logic."

// apart returns the same value, hidden from the pass of Yosys that merges a sum into its user.
func apart(sum *rtl.Expr) *rtl.Expr {
	not := func(e *rtl.Expr) *rtl.Expr { return &rtl.Expr{Op: rtl.OpNot, Type: e.Type, Args: []*rtl.Expr{e}} }
	return not(not(sum))
}

func valuesOf(t rtl.Type) interval.Range { return interval.OfWidth(t.Bits, t.IsSigned()) }

// unextended returns the narrowest operand of a number's conversions that has the same value.
func unextended(e *rtl.Expr) *rtl.Expr {
	if e.Op != rtl.OpResize && e.Op != rtl.OpCast || !e.Args[0].Type.IsNumber() {
		return e
	}
	if inner := unextended(e.Args[0]); valuesOf(inner.Type).Within(valuesOf(e.Type)) {
		return inner
	}
	return e
}

// constant returns e as an OpConst, also if it reads a table at a fixed index. Otherwise it returns nil.
func constant(e *rtl.Expr) *rtl.Expr {
	switch {
	case e.IsConst():
		return e
	case (e.Op == rtl.OpResize || e.Op == rtl.OpCast) && e.Args[0].Type.IsNumber():
		if c := constant(e.Args[0]); c != nil {
			return c.Convert(e.Type)
		}
	case e.Op == rtl.OpSlice && e.Args[0].Type.IsNumber():
		if c := constant(e.Args[0]); c != nil {
			return rtl.Const(e.Type, c.Value.Rsh(e.Low))
		}
	}
	return e.FixedEntry()
}

// constantProduct returns the factors of a product of a number and a constant, or else nil.
func constantProduct(e *rtl.Expr) (operand, factor *rtl.Expr) {
	if e.Op != rtl.OpMul || !e.Type.IsNumber() {
		return nil, nil
	}
	for i, arg := range e.Args {
		if c := constant(arg); c != nil {
			return unextended(e.Args[1-i]), c
		}
	}
	return nil, nil
}

// multiplied returns the exact product of two numbers of any kinds.
func multiplied(a, b *rtl.Expr) *rtl.Expr {
	if a.Type.IsSigned() == b.Type.IsSigned() {
		return a.Mul(b)
	}
	withSign := func(e *rtl.Expr) *rtl.Expr {
		if e.Type.IsSigned() {
			return e
		}
		return e.Convert(rtl.Signed(e.Type.Bits + 1))
	}
	return withSign(a).Mul(withSign(b))
}

// count returns that of a shift.
func count(n int) *rtl.Expr { return rtl.Int(rtl.UpTo(int64(n)), int64(n)) }
