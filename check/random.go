package check

import (
	"fmt"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/front/ast"
	"syndevs/internal/front/syntax"
	"syndevs/internal/ir"
)

// This file lowers random() to what the targets have already: a variable, arithmetic on it, and one more store in
// the rule. The numbers are part of the language, and docs/language.md gives the formulas.

const (
	defaultSeed = 1
	// A draw takes so many bits more than its range has, up to a range of narrowBits. The rest take the whole state.
	spareBits  = 16
	narrowBits = 24
	boundPlace = "a bound of random()"
)

// stream is the bounds of one random().
type stream struct{ lo, hi *node }

func (c *checker) readSeed() {
	const help = "give a number from 0 to 2^64 - 1"
	c.seed = defaultSeed
	if n := (scope{checker: c, file: c.tree.Main}).at("the seed", 0).typed(c.tree.Main.Seed, intType); n != nil && !n.isBad() {
		k := constants{checker: c}
		seed := k.value(n)
		if c.seed = seed.Word(); !k.failed && !interval.OfWidth(ir.MaxBits, false).Has(seed) {
			c.diags.Errorf(diag.BadConstant, n.span, "the seed cannot be %v", seed).Help(help)
		}
	}
	if c.options.Seed == "" {
		return
	}
	source := syntax.Argument("--seed", c.options.Seed)
	if e, err := syntax.Expr(source); err == nil && e.Form == ast.Number && e.Value.BitLen() <= ir.MaxBits {
		c.seed, c.reseeded = e.Value.Word(), e.Value.Word() != c.seed
	} else {
		c.diags.Errorf(diag.Usage, source.Span(), "this is no seed").Help(help)
	}
}

// withStreams gives each random() of an assignment a stream, which the rule advances.
func (s scope) withStreams(r *rule, set ast.Assignment) scope {
	s.draws = nil
	for _, call := range slices.Concat(randomCalls(set.Index), randomCalls(set.Value)) {
		if len(call.Args) != 2 {
			continue
		}
		// The name decides the numbers, so it depends on as little else as can be.
		use := s.stateName + set.Name.Text
		if s.of.uses[use]++; s.of.uses[use] > 1 {
			use += fmt.Sprint(".", s.of.uses[use])
		}
		v := &decl{baseType: intType, width: s.number(ir.StreamBits, call), Syntax: &ast.Decl{
			Name: ast.Name{Text: "random(" + use + ")", Span: call.Span}, Type: &ast.Type{Name: "u"}, Description: "The xorshift64 state of " + call.Span.Text() + ".",
		}}
		bounds := s.at(boundPlace, 0)
		bounds.draws = nil
		v.stream = &stream{bounds.typed(call.Args[0], intType), bounds.typed(call.Args[1], intType)}

		state := s.build(node{op: ir.OpVar, baseType: intType, index: len(s.of.vars), name: v.Syntax.Name.Text, span: call.Span, traits: readsVar})
		s.of.vars = append(s.of.vars, v)
		r.sets = append(r.sets, store{target: state.index, value: s.xorshift(state, use, call)})
		s.draws = append(s.draws, draw{call, s.build(node{op: opDraw, baseType: intType, index: state.index, name: use + " drawn", args: []*node{state}, span: call.Span})})
	}
	return s
}

// draw is a call that has a stream.
type draw struct {
	call *ast.Expr
	node *node
}

// randomCalls returns those of an expression, from left to right.
func randomCalls(e *ast.Expr) []*ast.Expr {
	if e == nil {
		return nil
	} else if e.Form == ast.Call && e.Text == "random" {
		return []*ast.Expr{e}
	}
	var calls []*ast.Expr
	for _, arg := range e.Args {
		calls = append(calls, randomCalls(arg)...)
	}
	slices.SortStableFunc(calls, func(a, b *ast.Expr) int { return a.Span.Start - b.Span.Start })
	return calls
}

func (s scope) random(e *ast.Expr) *node {
	if len(e.Args) != 2 {
		return s.wrongArity(e, 2)
	} else if at := slices.IndexFunc(s.draws, func(d draw) bool { return d.call == e }); at >= 0 {
		return s.draws[at].node
	} else if s.place == boundPlace {
		return s.fail(diag.New(diag.Misplaced, e.Span, "%s cannot be random", boundPlace).Help("it must be constant; use numbers and params"))
	}
	return s.fail(diag.New(diag.Misplaced, e.Span, "random() can stand only in the set of a rule").
		Help(`draw into a variable there, as in set: {wait: "random(1, 9)"}, and use that`))
}

func (s scope) number(value int64, at *ast.Expr) *node {
	return s.constant(intType, num.Of(value), at.Span)
}

// xorshift returns the next state of Marsaglia's 64-bit generator (2003), before it is stored and so wraps.
func (s scope) xorshift(x *node, use string, at *ast.Expr) *node {
	mix := func(x *node, shift ir.Op, by int64) *node {
		return s.operation(ir.OpBitXor, intType, x, s.operation(shift, intType, x, s.number(by, at)))
	}
	named := func(x *node, round int) *node {
		wrapped := s.build(node{op: opCast, baseType: intType, index: ir.StreamBits, args: []*node{x}, span: at.Span})
		return s.build(node{op: ir.OpLet, baseType: intType, name: fmt.Sprint(use, " mix ", round), args: []*node{wrapped}, span: at.Span})
	}
	return mix(named(mix(named(mix(x, ir.OpShl, 13), 1), ir.OpShr, 7), 2), ir.OpShl, 17)
}

// streamOf evaluates the bounds of a variable that is a stream, and returns nil for any other.
func (k *constants) streamOf(d *decl) *ir.Stream {
	if d.stream == nil {
		return nil
	}
	s := &ir.Stream{Span: d.Syntax.Name.Span, Values: interval.Range{Lo: k.value(d.stream.lo), Hi: k.value(d.stream.hi)}}
	switch {
	case k.failed:
	case s.Values.IsEmpty():
		k.fail(diag.New(diag.BadConstant, d.Syntax.Name.Span, "no value lies in %v..%v", s.Values.Lo, s.Values.Hi).Help("write the lower bound first"))
	case s.Values.Bits() > ir.MaxBits:
		k.fail(diag.New(diag.TooWide, d.Syntax.Name.Span, "the range %v needs more than %d bits", s.Values, ir.MaxBits).Help("narrow it"))
	}
	most := s.Values.Hi.Sub(s.Values.Lo)
	switch s.Bits = most.BitLen(); {
	case most.Plus(1).BitLen() > s.Bits: // a power of two needs no scaling
	case s.Bits <= narrowBits:
		s.Bits += spareBits
	default:
		s.Bits = ir.StreamBits
	}
	return s
}

// draw lowers a random() that has several values.
func (l *lowerer) draw(n *node) *ir.Expr {
	if l.drawn[n.index] != nil {
		return l.drawn[n.index]
	}
	s, state := l.streams[n.index], l.value(l.anywhere, n.args[0], exact)
	count := s.Values.Hi.Sub(s.Values.Lo).Plus(1)
	value := shifted(state, ir.StreamBits-s.Bits)
	switch {
	case count.BitLen() > s.Bits:
	case s.Bits < ir.StreamBits:
		value = shifted(arithmetic(ir.OpMul, value, ir.Int(count)), s.Bits)
	default:
		value = highProduct(state, count)
	}
	if s.Values.Lo.Sign() != 0 {
		value = (&ir.Expr{Op: ir.OpAdd, Kind: ir.KindInt, Range: s.Values, Args: []*ir.Expr{value, ir.Int(s.Values.Lo)}}).Settle()
	}
	l.drawn[n.index] = &ir.Expr{Op: ir.OpLet, Kind: ir.KindInt, Range: s.Values, Args: []*ir.Expr{value}, Name: n.name, Index: n.index, IsDraw: true}
	return l.drawn[n.index]
}

// highProduct returns x * count >> 64, by halves, since no expression is wider than 64 bits.
func highProduct(x *ir.Expr, count num.Int) *ir.Expr {
	const half = ir.MaxBits / 2
	low := func(e *ir.Expr) *ir.Expr { return arithmetic(ir.OpBitAnd, e, ir.Int(num.Pow2(half).Plus(-1))) }
	times := func(e *ir.Expr, by num.Int) *ir.Expr { return arithmetic(ir.OpMul, e, ir.Int(by)) }
	plus := func(a, b *ir.Expr) *ir.Expr { return arithmetic(ir.OpAdd, a, b) }
	xHigh, xLow, countHigh, countLow := shifted(x, half), low(x), count.Rsh(half), count.Wrap(half, false)
	middle := plus(times(xHigh, countLow), shifted(times(xLow, countLow), half))
	carry := plus(times(xLow, countHigh), low(middle))
	product := plus(plus(times(xHigh, countHigh), shifted(middle, half)), shifted(carry, half))
	return checked(product, interval.Range{Hi: count.Plus(-1)})
}

func shifted(e *ir.Expr, by int) *ir.Expr { return arithmetic(ir.OpShr, e, ir.Int(num.Of(int64(by)))) }

// arithmetic returns an operation whose result is known to fit 64 bits without a sign.
func arithmetic(op ir.Op, a, b *ir.Expr) *ir.Expr {
	r := op.Range(a.Range, b.Range).Intersect(interval.OfWidth(ir.MaxBits, false))
	switch {
	case r.IsPoint():
		return ir.Int(r.Lo)
	case b.Range.Eq(interval.False):
		return a
	}
	return (&ir.Expr{Op: op, Kind: ir.KindInt, Range: r, Args: []*ir.Expr{a, b}}).Settle()
}
