package check

import (
	"strconv"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/units"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

var (
	unaryOps  = map[string]ir.Op{"-": ir.OpNeg, "~": ir.OpInvert, "not": ir.OpNot}
	binaryOps = map[string]ir.Op{
		"+": ir.OpAdd, "-": ir.OpSub, "*": ir.OpMul, "/": ir.OpQuo, "%": ir.OpRem,
		"&": ir.OpBitAnd, "|": ir.OpBitOr, "^": ir.OpBitXor, "<<": ir.OpShl, ">>": ir.OpShr,
		"==": ir.OpEq, "!=": ir.OpNe, "<": ir.OpLt, "<=": ir.OpLe, ">": ir.OpGt, ">=": ir.OpGe,
		"and": ir.OpAnd, "or": ir.OpOr,
	}
	// logicalTwins is what people mean when they apply a bit operator to a bool.
	logicalTwins = map[string]string{"&": "and", "|": "or", "^": "!=", "~": "not"}
	functions    = map[string]struct {
		op    ir.Op
		arity int
	}{"min": {ir.OpMin, 2}, "max": {ir.OpMax, 2}, "abs": {ir.OpAbs, 1}}
)

// typed types an expression that must have a certain base type. It returns nil for an absent one.
func (s scope) typed(e *ast.Expr, want baseType) *node {
	if e == nil {
		return nil
	}
	return s.expect(s.expr(e), want)
}

func (s scope) expect(n *node, want baseType) *node {
	if n.isBad() || n.baseType == want {
		return n
	}
	err := diag.New(diag.TypeMismatch, n.span, "expected %v, found %v", want, n.baseType)
	switch {
	case want == boolType && n.baseType == intType:
		err.Help(`write true or false, or compare it, as in "x != 0"`)
	case want == intType && n.baseType == boolType:
		err.Help("a cast such as u1(x) turns a bool into 0 or 1")
	case want.enum != nil:
		err.Help("write a member, such as %s.%s", want.enum.Name, want.enum.Members[0])
	default:
		err.Help(`an enum can only be compared, as in "x == %s.%s"`, n.enum.Name, n.enum.Members[0])
	}
	return s.fail(err)
}

func (s scope) expr(e *ast.Expr) *node {
	if s.override != nil {
		if n := s.override(e); n != nil {
			return n
		}
	}
	switch e.Form {
	case ast.Number:
		return s.constant(intType, e.Value, e.Span)
	case ast.Truth:
		return s.constant(boolType, e.Value, e.Span)
	case ast.Duration:
		return s.duration(e)
	case ast.Ident:
		return s.ident(e)
	case ast.Member:
		return s.member(e)
	case ast.Unary:
		return s.operator(unaryOps[e.Text], e)
	case ast.Binary:
		return s.operator(binaryOps[e.Text], e)
	case ast.Conditional:
		condition := s.typed(e.Args[0], boolType)
		a, b := s.alike(e.Args[1], e.Args[2])
		return s.build(node{op: ir.OpChoose, baseType: a.baseType, args: []*node{condition, a, b}, span: e.Span})
	case ast.Index:
		return s.subscript(e)
	case ast.Call:
		return s.call(e)
	case ast.Field:
		return s.fail(diag.New(diag.Misplaced, e.Span, "%s has no part %q that an expression can read", e.Args[0].Span.Text(), e.Member).
			Help("a component learns of others through its ports; only syndevs verify --never reads across instances"))
	default:
		return s.bad(e.Span)
	}
}

func (s scope) duration(e *ast.Expr) *node {
	ticks, err := units.Ticks(e.Seconds, s.tick, e.Span)
	if err != nil && !s.defers {
		return s.fail(err)
	}
	return s.build(node{op: ir.OpConst, baseType: intType, value: ticks, span: e.Span, isDuration: true, deferred: err})
}

// alike types two expressions that must have the same base type.
func (s scope) alike(first, second *ast.Expr) (a, b *node) {
	if a = s.expr(first); a.isBad() {
		return a, s.expr(second)
	}
	return a, s.typed(second, a.baseType)
}

func (s scope) operator(op ir.Op, e *ast.Expr) *node {
	n := node{op: op, baseType: intType, span: e.Span}
	operands := intType
	switch op {
	case ir.OpEq, ir.OpNe:
		a, b := s.alike(e.Args[0], e.Args[1])
		n.baseType, n.args = boolType, []*node{a, b}
		return s.build(n)
	case ir.OpLt, ir.OpLe, ir.OpGt, ir.OpGe:
		n.baseType = boolType
	case ir.OpNot, ir.OpAnd, ir.OpOr:
		n.baseType, operands = boolType, boolType
	case ir.OpQuo, ir.OpRem, ir.OpShl, ir.OpShr:
		n.traits = needsCheck
	default:
	}
	var previous baseType
	for _, arg := range e.Args {
		operand := s.expr(arg)
		if twin := logicalTwins[e.Text]; twin != "" && operand.baseType == boolType && !operand.isBad() {
			return s.fail(diag.New(diag.TypeMismatch, e.Span, "%q takes integers, not a bool", e.Text).Help("write %q", twin))
		}
		// Operands that are wrong in the same way, as in "c < colour.red", are one mistake.
		if operand.baseType != operands && operand.baseType == previous {
			operand = s.bad(operand.span)
		}
		previous, n.args = operand.baseType, append(n.args, s.expect(operand, operands))
	}
	return s.build(n)
}

func (s scope) subscript(e *ast.Expr) *node {
	base, index := e.Args[0], s.typed(e.Args[1], intType)
	if found, ok := s.lookup(base.Text); ok && base.Form == ast.Ident && found.role == varRole && s.of.vars[found.index].Syntax.Size != nil {
		return s.read(s.of.vars[found.index], node{op: ir.OpElement, args: []*node{index}, traits: readsVar | needsCheck}, found, e)
	}
	return s.build(node{op: ir.OpBit, baseType: boolType, args: []*node{s.typed(base, intType), index}, span: e.Span, traits: needsCheck})
}

func (s scope) call(e *ast.Expr) *node {
	function, isFunction := functions[e.Text]
	switch {
	case e.Text == "random":
		return s.random(e)
	case isFunction && len(e.Args) != function.arity:
		return s.wrongArity(e, function.arity)
	case isFunction:
		return s.operator(function.op, e)
	case e.Text != "present" && !sizedTypeName().MatchString(e.Text):
		return s.fail(diag.New(diag.UnknownName, e.Span, "there is no function %q", e.Text).
			Suggest(e.Text, "functions", []string{"min", "max", "abs", "present", "random", "u8", "s16"}))
	case len(e.Args) != 1:
		return s.wrongArity(e, 1)
	case e.Text == "present":
		return s.present(e)
	}
	bits, err := typeWidth(e.Text, e.Span)
	if err != nil {
		return s.fail(err)
	}
	operand := s.expr(e.Args[0])
	if operand.baseType != boolType {
		operand = s.expect(operand, intType)
	}
	return s.build(node{op: opCast, baseType: intType, index: bits, signed: e.Text[0] == 's', args: []*node{operand}, span: e.Span})
}

func (s scope) wrongArity(e *ast.Expr, arity int) *node {
	return s.fail(diag.New(diag.TypeMismatch, e.Span, "%s takes %s, not %d", e.Text, diag.Count(arity, "argument"), len(e.Args)).
		Help("write it like min(a, b), abs(a), u8(a), random(1, 6) or present(port)"))
}

func (s scope) present(e *ast.Expr) *node {
	if s.allows&readsInput == 0 {
		return s.permit(&node{span: e.Span, traits: readsInput}, "present()")
	}
	name := e.Args[0]
	if name.Form != ast.Ident {
		return s.fail(diag.New(diag.TypeMismatch, name.Span, "present takes the name of an input").Help("ask for one at a time: present(a) or present(b)"))
	}
	port := s.of.find(s.diags, inputRole, ast.Name{Text: name.Text, Span: name.Span})
	if port < 0 {
		return s.bad(e.Span)
	}
	return s.presence(port, e.Span)
}

// typeWidth returns the 8 of "u8".
func typeWidth(name string, at diag.Span) (int, *diag.Diagnostic) {
	bits, err := strconv.Atoi(name[1:])
	if err != nil || bits < 1 || bits > ir.MaxBits {
		return 0, diag.New(diag.BadType, at, "there is no type %s", name).Help("widths run from 1 to %d", ir.MaxBits)
	}
	return bits, nil
}
