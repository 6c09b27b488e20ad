package optimize

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/rtl"
)

// leastBorrowBits is the width below which a comparison is a few lookup tables, and no carry chain.
const leastBorrowBits = 4

// compareByBorrow puts "a >= b" and "a - b" on one carry chain, as in a divider. Each becomes a call that subtracts with one
// more bit, so the difference is exact: its sign is the comparison, and its low bits are the subtraction. That holds for
// any operands, so it does not matter when variables change. Where both see the same wires, synthesis keeps one subtractor.
func compareByBorrow(m *rtl.Module) {
	b := &borrows{functions: map[rtl.Type]*subtractor{}}
	for _, body := range m.Bodies() {
		b.pair(*body)
	}
	m.Functions = append(b.added, m.Functions...)
}

type borrows struct {
	functions map[rtl.Type]*subtractor
	added     []*rtl.Function
}

type subtractor struct{ difference, isLess *rtl.Function }

// less is the operands of a comparison, in the order of a < b.
type less struct {
	a, b         *rtl.Expr
	isSubtracted bool
}

// leaves has the first signal of each operand, which spares a large machine from comparing all pairs.
type leaves [2]*rtl.Signal

func leavesOf(a, b *rtl.Expr) leaves { return leaves{firstSignal(a), firstSignal(b)} }

func firstSignal(e *rtl.Expr) *rtl.Signal {
	for _, arg := range e.Args {
		if first := firstSignal(arg); first != nil {
			return first
		}
	}
	return e.Signal
}

func (b *borrows) pair(body rtl.Block) {
	compared := map[leaves][]*less{}
	find := func(x, y *rtl.Expr, matches func(operand, other *rtl.Expr) bool) *less {
		known := compared[leavesOf(x, y)]
		if at := slices.IndexFunc(known, func(l *less) bool { return matches(l.a, x) && matches(l.b, y) }); at >= 0 {
			return known[at]
		}
		return nil
	}
	rewriteSynthesized(body, func(e *rtl.Expr) *rtl.Expr {
		if x, y, _ := asLess(e); x != nil && find(x, y, rtl.Equal) == nil {
			compared[leavesOf(x, y)] = append(compared[leavesOf(x, y)], &less{a: x, b: y})
		}
		return e
	})
	if len(compared) == 0 {
		return
	}
	rewriteSynthesized(body, func(e *rtl.Expr) *rtl.Expr {
		if e.Op != rtl.OpSub || !e.Type.IsNumber() || e.Type == rtl.Integer {
			return e
		}
		l := find(e.Args[0], e.Args[1], convertsTo)
		if l == nil {
			return e
		}
		l.isSubtracted = true
		return b.subtractorOf(l.a.Type).difference.Call(l.a, l.b).Convert(e.Type)
	})
	rewriteSynthesized(body, func(e *rtl.Expr) *rtl.Expr {
		x, y, isNegated := asLess(e)
		if x == nil {
			return e
		}
		switch l := find(x, y, rtl.Equal); {
		case l == nil || !l.isSubtracted:
			return e
		case isNegated:
			return b.isLess(x, y).Not()
		}
		return b.isLess(x, y)
	})
}

// rewriteSynthesized is RewriteReads for the values that synthesis sees.
func rewriteSynthesized(body rtl.Block, change func(*rtl.Expr) *rtl.Expr) {
	for _, s := range body {
		if _, isHidden := s.(*rtl.SimulationOnly); isHidden {
			continue
		}
		values, _ := rtl.Operands(s)
		for _, value := range values {
			*value = (*value).Rewrite(change)
		}
		for _, inner := range rtl.Blocks(s) {
			rewriteSynthesized(*inner, change)
		}
	}
}

// asLess reads a comparison of two wide numbers as a < b or its opposite. It returns nil for anything else.
func asLess(e *rtl.Expr) (a, b *rtl.Expr, isNegated bool) {
	switch e.Op {
	case rtl.OpLt, rtl.OpGe:
		a, b = e.Args[0], e.Args[1]
	case rtl.OpGt, rtl.OpLe:
		a, b = e.Args[1], e.Args[0]
	default:
		return nil, nil, false
	}
	if a.IsConst() || b.IsConst() || a.Type == rtl.Integer || a.Type.Bits < leastBorrowBits {
		return nil, nil, false
	}
	return a, b, e.Op == rtl.OpGe || e.Op == rtl.OpLe
}

// convertsTo reports whether other is the value of an operand, cut or extended. It looks through what keeps that value.
func convertsTo(operand, other *rtl.Expr) bool {
	if rtl.Equal(operand.Convert(other.Type), other) {
		return true
	}
	if operand.Op == rtl.OpCast && isExtension(operand.Args[0]) && !operand.Args[0].Type.IsSigned() {
		operand = operand.Args[0]
	}
	return isExtension(operand) && convertsTo(operand.Args[0], other)
}

func isExtension(e *rtl.Expr) bool { return e.Op == rtl.OpResize && e.Type.Bits > e.Args[0].Type.Bits }

func (b *borrows) subtractorOf(t rtl.Type) *subtractor {
	if b.functions[t] == nil {
		wide := rtl.Signed(t.Bits + 1)
		f, x, y := b.newFunction("difference", "The exact a - b.", t, wide)
		f.Body.Add(f.Result.Ref().Set(x.Convert(wide).Sub(y.Convert(wide))))
		b.functions[t] = &subtractor{difference: f}
	}
	return b.functions[t]
}

func (b *borrows) isLess(left, right *rtl.Expr) *rtl.Expr {
	s := b.subtractorOf(left.Type)
	if s.isLess == nil {
		f, x, y := b.newFunction("is_less", "a < b, from the carry chain that works out a - b.", left.Type, rtl.Bit)
		exact := rtl.NewVariable("exact", s.difference.Result.Type)
		f.Variables, s.isLess = append(f.Variables, exact.Signal), f
		f.Body.Add(exact.Set(s.difference.Call(x, y)), f.Result.Ref().Set(exact.Top()))
	}
	return s.isLess.Call(left, right)
}

func (b *borrows) newFunction(name, comment string, of, result rtl.Type) (f *rtl.Function, x, y *rtl.Expr) {
	x, y = rtl.NewVariable("a", of), rtl.NewVariable("b", of)
	f = &rtl.Function{
		Name: fmt.Sprint(name, "_", of), Comment: comment,
		Params: []*rtl.Signal{x.Signal, y.Signal}, Result: rtl.NewVariable("result", result).Signal,
	}
	b.added = append(b.added, f)
	return f, x, y
}
