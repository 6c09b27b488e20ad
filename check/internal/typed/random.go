package typed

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

// generator is the bounds of one random().
type generator struct{ Lo, Hi *Node }

// withGenerators gives each random() of an assignment a generator, which the rule advances.
func (s Scope) withGenerators(r *Rule, set ast.Assignment) Scope {
	s.draws = nil
	if s.findFunction("random") != nil {
		return s
	}
	var calls []*ast.Expr
	for _, selector := range set.Path {
		calls = append(calls, randomCalls(selector.Index)...)
	}
	for _, call := range append(calls, randomCalls(set.Value)...) {
		if len(call.Args) != 2 {
			continue
		}
		// The name decides the numbers, so it depends on as little else as can be.
		use := s.stateName + set.Name.Text
		if s.Of.uses[use]++; s.Of.uses[use] > 1 {
			use += fmt.Sprint(".", s.Of.uses[use])
		}
		word := &Type{Syntax: &ast.Type{Name: "u"}, BaseType: IntType, Width: s.number(ir.GeneratorBits, call)}
		v := &Decl{BaseType: IntType, Type: word, Syntax: &ast.Decl{
			Name: ast.Name{Text: "random(" + use + ")", Span: call.Span}, Type: word.Syntax, Description: "The xorshift64 state of " + call.Span.Text() + ".",
		}}
		bounds := s.constantAt(boundPlace)
		v.Generator = &generator{bounds.Typed(call.Args[0], IntType), bounds.Typed(call.Args[1], IntType)}

		state := s.Build(Node{Op: ir.OpVar, BaseType: IntType, Index: len(s.Of.Vars), Name: v.Syntax.Name.Text, Span: call.Span, Traits: ReadsVar})
		s.Of.Vars = append(s.Of.Vars, v)
		r.Sets = append(r.Sets, Store{Target: state.Index, Value: s.xorshift(state, use, call)})
		s.draws = append(s.draws, draw{call, s.Build(Node{Op: OpDraw, BaseType: IntType, Index: state.Index, Name: use + " drawn", Args: []*Node{state}, Span: call.Span})})
	}
	return s
}

// draw is a call that has a generator.
type draw struct {
	call *ast.Expr
	node *Node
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
	if e.Form == ast.Conditional { // its operands are not in written order
		slices.SortStableFunc(calls, func(a, b *ast.Expr) int { return a.Span.Start - b.Span.Start })
	}
	return calls
}

func (s Scope) random(e *ast.Expr) *Node {
	switch at := slices.IndexFunc(s.draws, func(d draw) bool { return d.call == e }); {
	case at >= 0 && s.inRounds:
		return s.Fail(diag.New(diag.Misplaced, e.Span, `random() cannot stand inside a "for", since each call as written draws one number`).
			Help("write out the list, as in [random(0, 9), random(0, 9)], or take slices of one wide draw"))
	case at >= 0:
		return s.draws[at].node
	case s.function != nil:
		return s.Fail(diag.New(diag.Misplaced, e.Span, "a function cannot call random()").Help("draw in the set of a rule, and pass the number as an argument"))
	case s.place == boundPlace:
		return s.Fail(diag.New(diag.Misplaced, e.Span, "%s cannot be random", s.place).Help("it must be constant; use numbers and params"))
	}
	return s.Fail(diag.New(diag.Misplaced, e.Span, "random() can stand only in the set of a rule").
		Help(`draw into a variable there, as in set: {wait: "random(1, 9)"}, and use that`))
}

func (s Scope) number(value int64, at *ast.Expr) *Node {
	return s.Constant(IntType, num.Of(value), at.Span)
}

// xorshift returns the next state of Marsaglia's 64-bit generator (2003), before it is stored and so wraps.
func (s Scope) xorshift(x *Node, use string, at *ast.Expr) *Node {
	mix := func(x *Node, shift ir.Op, by int64) *Node {
		return s.Operation(ir.OpBitXor, IntType, x, s.Operation(shift, IntType, x, s.number(by, at)))
	}
	named := func(x *Node, round int) *Node {
		wrapped := s.Build(Node{Op: OpCast, BaseType: IntType, Index: ir.GeneratorBits, Args: []*Node{x}, Span: at.Span})
		return s.Build(Node{Op: ir.OpLet, BaseType: IntType, Name: fmt.Sprint(use, " mix ", round), Args: []*Node{wrapped}, Span: at.Span})
	}
	return mix(named(mix(named(mix(x, ir.OpShl, 13), 1), ir.OpShr, 7), 2), ir.OpShl, 17)
}
