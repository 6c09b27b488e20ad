package check

import (
	"fmt"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/num"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// This file lowers random() to what the targets have already: a variable, arithmetic on it, and one more store in
// the rule. The numbers are part of the language, and docs/language.md gives the formulas.

const boundPlace = "a bound of random()"

// stream is the bounds of one random().
type stream struct{ lo, hi *node }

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
