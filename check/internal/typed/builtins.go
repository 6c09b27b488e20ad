package typed

import (
	"strconv"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// builtinNames is what a message suggests for an unknown function.
var builtinNames = []string{
	"min", "max", "abs", "present", "level", "full", "random", "u8", "s16", "sum", "any", "all", "len", "clamp", "clog2", "table",
	"round", "floor", "ceil", "sqrt", "sin", "cos", "exp", "log",
}

// reductions has the operator that joins the values of each.
var reductions = map[string]ir.Op{"sum": ir.OpAdd, "min": ir.OpMin, "max": ir.OpMax, "any": ir.OpOr, "all": ir.OpAnd}

// builtin is a function with a fixed number of arguments.
type builtin struct {
	arity int
	usage string
	typed func(Scope, *ast.Expr) *Node
}

func findBuiltin(e *ast.Expr) (builtin, bool) {
	switch name := e.Text; name {
	case "min", "max":
		if len(e.Args) == 1 {
			return builtin{1, "", Scope.reduceArray}, true
		}
		return builtin{2, name + "(a, b), " + name + "(array) or " + name + "(a[i] for i in 0..7)", Scope.numeric}, true
	case "sum", "any", "all":
		return builtin{1, name + "(array) or " + name + "(a[i] for i in 0..7)", Scope.reduceArray}, true
	case "abs":
		return builtin{1, "abs(a)", Scope.numeric}, true
	case "clamp":
		return builtin{3, "clamp(x, LO, HI)", Scope.clamp}, true
	case "len":
		return builtin{1, "len(array)", Scope.length}, true
	case "present":
		return builtin{1, "present(port)", Scope.present}, true
	case "level":
		return builtin{1, "level(input)", Scope.level}, true
	case "full":
		return builtin{1, "full(output)", Scope.full}, true
	case "random":
		return builtin{2, "random(1, 6)", Scope.random}, true
	case "table":
		return builtin{len(e.Args), "", Scope.table}, true
	case "clog2", "round", "floor", "ceil", "sqrt", "sin", "cos", "exp", "log":
		return builtin{1, name + "(x)", Scope.math}, true
	}
	return builtin{1, e.Text + "(a)", Scope.cast}, sizedTypeName().MatchString(e.Text)
}

func (s Scope) call(e *ast.Expr) *Node {
	if f := s.findFunction(e.Text); f != nil {
		return s.invoke(f, e)
	}
	switch f, known := findBuiltin(e); {
	case !known:
		return s.Fail(s.unknownFunction(e))
	case len(e.Args) != f.arity:
		return s.Fail(diag.New(diag.TypeMismatch, e.Span, "%s takes %s, not %d", e.Text, diag.Count(f.arity, "argument"), len(e.Args)).
			Help("write it like %s", f.usage))
	default:
		return f.typed(s, e)
	}
}

func (s Scope) unknownFunction(e *ast.Expr) *diag.Diagnostic {
	err := diag.New(diag.UnknownName, e.Span, "there is no function %q", e.Text)
	switch named := s.Namespaces[s.File].types[e.Text]; {
	case named == nil:
		return err.Suggest(e.Text, "functions", s.functionNames())
	case named.syntax.Type.Fields != nil:
		return err.Help("a record names each field, as in %s(%s = VALUE, ...)", e.Text, named.syntax.Type.Fields[0].Name.Text)
	}
	return err.Help("a store converts to the type %s by itself, and a cast gives the width, as in u8(x)", e.Text)
}

// numeric types min, max and abs.
func (s Scope) numeric(e *ast.Expr) *Node {
	if e.Text == "abs" {
		return s.operator(ir.OpAbs, e)
	}
	return s.operator(reductions[e.Text], e)
}

// numbers types operands that are all integers, or else all real numbers.
func (s Scope) numbers(operands []*ast.Expr) ([]*Node, BaseType) {
	nodes := make([]*Node, len(operands))
	for i, e := range operands {
		if nodes[i] = s.expr(e); nodes[i].BaseType != RealType {
			nodes[i] = s.Expect(nodes[i], IntType)
		}
	}
	return nodes, s.unify(nodes)
}

func (s Scope) clamp(e *ast.Expr) *Node {
	args, of := s.numbers(e.Args)
	raised := s.Build(Node{Op: ir.OpMax, BaseType: of, Args: args[:2:2], Span: e.Span})
	return s.Build(Node{Op: ir.OpMin, BaseType: of, Args: []*Node{raised, args[2]}, Span: e.Span})
}

func (s Scope) in(e *ast.Expr) *Node {
	args, _ := s.numbers(e.Args)
	return s.Build(Node{Op: OpIn, BaseType: BoolType, Args: args, Span: e.Span})
}

func (s Scope) math(e *ast.Expr) *Node {
	takes, gives := RealType, RealType
	switch e.Text {
	case "clog2":
		takes, gives = IntType, IntType
	case "round", "floor", "ceil":
		s.realTime, gives = true, IntType
	}
	operand := s.expr(e.Args[0])
	if gives == IntType && takes == RealType && operand.BaseType == IntType && !operand.IsBad() {
		whole := *operand // an integer is whole already, and a double would lose its low bits
		whole.Span = e.Span
		return &whole
	}
	return s.Build(Node{Op: OpMath, BaseType: gives, Name: e.Text, Args: []*Node{s.Expect(operand, takes)}, Span: e.Span})
}

// reduceGenerator types NAME(EXPR for i in LO..HI).
func (s Scope) reduceGenerator(e *ast.Expr) *Node {
	_, known := reductions[e.Text]
	switch {
	case s.findFunction(e.Text) != nil:
		return s.Fail(diag.New(diag.TypeMismatch, e.Span, `%s is a function of the model, which takes no "for"`, e.Text).
			Help("pass it an array, as in %s([VALUE for i in LO..HI])", e.Text))
	case !known:
		return s.Fail(diag.New(diag.UnknownName, e.Span, `there is no function %q that takes a "for"`, e.Text).Suggest(e.Text, "functions", SortedKeys(reductions)))
	}
	values := s.comprehension(e, BaseType{})
	if values.IsBad() {
		return values
	}
	return s.reduce(e, values, values.Args[2])
}

func (s Scope) reduceArray(e *ast.Expr) *Node {
	values := s.expr(e.Args[0])
	switch {
	case values.IsBad():
		return values
	case !values.IsArray():
		usage, _ := findBuiltin(&ast.Expr{Text: e.Text})
		return s.Fail(diag.New(diag.TypeMismatch, e.Span, "%s of one argument takes an array, and this is %v", e.Text, values.BaseType).
			Help("write it like %s", usage.usage))
	}
	return s.reduce(e, values, &Node{Op: OpIndex, BaseType: values.ElementType(), Name: NameOf(values) + "[i]", Span: values.Span})
}

// reduce joins the values of an array. element stands for them in a message.
func (s Scope) reduce(e *ast.Expr, values, element *Node) *Node {
	op, of := reductions[e.Text], IntType
	if op.IsLogical() {
		of = BoolType
	} else if element.BaseType == RealType {
		of = RealType
	}
	if s.Expect(element, of).IsBad() {
		return s.Bad(e.Span)
	}
	return s.Build(Node{Op: OpReduce, BaseType: of, Name: e.Text, Args: []*Node{values}, Span: e.Span, Written: &Written{Op: op}})
}

func (s Scope) length(e *ast.Expr) *Node {
	inside := s
	inside.allows |= readsRunTime
	inside.measures = true
	array := inside.expr(e.Args[0])
	switch {
	case array.IsBad():
		return s.Bad(e.Span)
	case !array.IsArray():
		return s.Fail(diag.New(diag.TypeMismatch, array.Span, "len takes an array, and this is %v", array.BaseType).Help("give it an array, or an array of ports"))
	}
	n := s.Build(Node{Op: OpLength, BaseType: IntType, Args: []*Node{array}, Span: e.Span})
	n.Traits &^= readsRunTime | WrittenInHex
	if s.Of != nil && len(s.Of.Params) > 0 {
		WalkUses(func(part *Node) bool {
			n.Traits |= part.Traits & ReadsParam
			return n.Traits&ReadsParam == 0
		}, array)
	}
	return n
}

func (s Scope) cast(e *ast.Expr) *Node {
	bits, err := typeWidth(e.Text, e.Span)
	if err != nil {
		return s.Fail(err)
	}
	operand := s.expr(e.Args[0])
	if operand.BaseType != BoolType {
		operand = s.Expect(operand, IntType)
	}
	return s.Build(Node{Op: OpCast, BaseType: IntType, Index: bits, Signed: e.Text[0] == 's', Args: []*Node{operand}, Span: e.Span})
}

// typeWidth returns the 8 of "u8".
func typeWidth(name string, at diag.Span) (int, *diag.Diagnostic) {
	bits, err := strconv.Atoi(name[1:])
	if err != nil || bits < 1 || bits > ir.MaxBits {
		return 0, diag.New(diag.BadType, at, "there is no type %s", name).Help("widths run from 1 to %d", ir.MaxBits)
	}
	return bits, nil
}

// splitIndex takes x[i] apart. Any other expression has no index.
func splitIndex(e *ast.Expr) (name, index *ast.Expr) {
	if e.Form == ast.Index {
		return e.Args[0], e.Args[1]
	}
	return e, nil
}

func (s Scope) present(e *ast.Expr) *Node {
	if s.allows&ReadsInput == 0 || s.Of == nil {
		return s.At(s.place, s.allows&^ReadsInput).Permit(&Node{Span: e.Span, Traits: ReadsInput}, "present()")
	}
	name, index := splitIndex(e.Args[0])
	if name.Form != ast.Ident || s.IsLocal(name.Text) {
		return s.Fail(diag.New(diag.TypeMismatch, e.Args[0].Span, "present takes the name of an input").Help("ask for one at a time: present(a) or present(b)"))
	}
	port, element := s.FindPort(InputRole, ast.PortRef{Name: ast.Name{Text: name.Text, Span: name.Span}, Index: index})
	if port < 0 {
		return s.Bad(e.Span)
	}
	s.declareReads()
	d := s.Of.Inputs[port]
	if d.Count == nil {
		return s.Presence(port, e.Span)
	}
	all := s.Build(Node{Op: ir.OpPresent, BaseType: s.ArrayOf(BoolType), Index: port, Name: name.Text, Span: e.Span, Traits: ReadsInput, Written: &Written{Decl: d}})
	if element == nil {
		return s.Build(Node{Op: OpReduce, BaseType: BoolType, Args: []*Node{all}, Span: e.Span, Written: &Written{Op: ir.OpOr}})
	}
	return s.Subscript(all, element, e.Span)
}
