package typed

import (
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/base/real"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// Scope is the place at which an expression stands.
type Scope struct {
	*Checker
	File    *ast.File
	Of      *Component // nil outside any
	place   string     // as messages name it, such as "a timeout"
	allows  Traits     // beside constants
	indices []ast.Name
	carried *BaseType // of "value"; nil outside a map
	// defers holds back the error of a duration that is no whole count of
	// ticks. A default that every instance overrides is no mistake.
	defers bool
	// Override, if set, types the forms that mean something else here, and returns nil for all others.
	Override func(Scope, *ast.Expr) *Node
	// OverrideLevel, if set, types each call of level().
	OverrideLevel func(Scope, *ast.Expr) *Node
	stateName     string // with a dot, in the rules of a state
	draws         []draw // in an assignment

	function *Function // whose body or signature it is in
	locals   *localList
	inRounds bool // of a comprehension or generator
	realTime bool // inside round, floor or ceil, where a duration is a real number
	measures bool // inside len, which does not evaluate its operand
	plain    bool // a member may stand without its enum
}

// At returns the scope of a place that messages name so, and that may read what allows says.
func (s Scope) At(place string, allows Traits) Scope {
	s.place, s.allows = place, allows
	return s
}

// constantAt is At for a part of an expression or a statement that must be constant, whatever the whole may read.
func (s Scope) constantAt(place string) Scope {
	s.draws, s.measures = nil, false
	return s.At(place, 0)
}

// Bad returns a bad node for a mistake that has been reported.
func (s Scope) Bad(at diag.Span) *Node {
	if s.Of != nil {
		s.Of.Failed = true
	}
	return &Node{Op: OpBad, Span: at}
}

// Fail reports a mistake, and returns a bad node.
func (s Scope) Fail(err *diag.Diagnostic) *Node {
	s.Diags.Add(err)
	return s.Bad(err.Span)
}

// Permit returns n if the scope allows all that it reads.
func (s Scope) Permit(n *Node, name string) *Node {
	forbidden := n.Traits & readsRunTime &^ s.allows
	if forbidden == 0 {
		return n
	}
	err := diag.New(diag.Misplaced, n.Span, "%s cannot read %s", s.place, name)
	switch {
	case s.allows&readsLocal != 0:
		err.Help("it sees only its arguments and constants; pass the value as an argument")
	case forbidden&readsLocal != 0:
		err.Help(`it must be constant, and an argument or a local is not; use numbers, params, len() and the indices of "for"`)
	case s.allows&ReadsVar == 0:
		err.Help("it must be constant; use numbers and params")
	case forbidden&ReadsFull != 0:
		err.Help("a queue also changes while the machine does nothing; ask full() in a rule, and keep the answer in a variable")
	case s.allows&ReadsInput != 0:
		err.Message = "remaining has no value in a state without a timeout"
		err.Help("%s", s.remainingHelp())
	case n.Op == ir.OpInput:
		err.Help("only external and confluent rules can; %s gives its latest value anywhere", LevelName(n.Name))
	default:
		err.Help("only external and confluent rules can; store the value in a variable there")
	}
	return s.Fail(err)
}

func (s Scope) remainingHelp() string {
	switch {
	case len(s.Of.Outermost) == len(s.Of.States):
		return `use it only in the rules of states that have "after"`
	case s.stateName == "":
		return `in a rule of the component it is that of the innermost state; move the rule to a state that has "after"`
	}
	return `it is that of the rule's own state, not of one around it; move the rule to the state that has "after"`
}

func (s Scope) lookup(name string) (symbol, bool) {
	if s.Of == nil {
		return symbol{}, false
	}
	found, ok := s.Of.Symbols[name]
	return found, ok
}

func (s Scope) ident(e *ast.Expr) *Node {
	if local := s.findLocal(e.Text); local != nil {
		return s.readLocal(local, e.Span)
	}
	if at := slices.IndexFunc(s.indices, func(n ast.Name) bool { return n.Text == e.Text }); at >= 0 {
		return s.Build(Node{Op: ir.OpParam, BaseType: IntType, Index: len(s.Of.Params) + at, Name: e.Text, Span: e.Span, Traits: readsIndex})
	}
	if e.Text == "value" && s.carried != nil {
		if *s.carried == eventType {
			return s.Fail(diag.New(diag.TypeMismatch, e.Span, "the source is an event, which has no value").Help("map it to a constant"))
		}
		n := Node{Op: ir.OpCarried, BaseType: *s.carried, Span: e.Span, Traits: readsCarried}
		if !n.IsScalar() {
			n.Name = e.Text
		}
		return s.Permit(s.Build(n), e.Text)
	}
	if found, ok := s.lookup(e.Text); ok {
		return s.symbol(found, e)
	}
	switch e.Text {
	case "elapsed":
		return s.Permit(s.Build(Node{Op: ir.OpElapsed, BaseType: IntType, Span: e.Span, Traits: ReadsInput}), e.Text)
	case "remaining":
		return s.Permit(s.Build(Node{Op: ir.OpRemaining, BaseType: IntType, Span: e.Span, Traits: readsRemaining}), e.Text)
	case "forever":
		return s.Fail(diag.New(diag.Misplaced, e.Span, "forever is not a number").
			Help(`it stands alone, as "after: forever"; to wait only sometimes, go to a state without a timeout`))
	case "pi":
		return s.Constant(RealType, PackReal(real.Pi), e.Span)
	case "True", "TRUE", "False", "FALSE":
		return s.Constant(BoolType, num.OfBool(strings.EqualFold(e.Text, "true")), e.Span)
	}
	return s.Fail(s.unknown(e))
}

func (s Scope) unknown(e *ast.Expr) *diag.Diagnostic {
	err := diag.New(diag.UnknownName, e.Span, "%q is not defined", e.Text)
	if s.Diags.Full() {
		return err
	}
	enums := s.Namespaces[s.File].Enums
	for _, name := range SortedKeys(enums) {
		if slices.Contains(s.enums[enums[name]].Members, e.Text) {
			return err.Help("in an expression, write %s.%s", name, e.Text)
		}
	}
	if slices.Contains([]string{"inf", "infinity", "infinite", "never"}, strings.ToLower(e.Text)) {
		return err.Help(`for a state without a timeout, write "after: forever" or leave "after" out`)
	}
	if f := s.findFunction(e.Text); f != nil {
		return err.Help("it is a function; call it as %s", f.usage())
	}
	if s.Of != nil && s.Override == nil && len(s.Of.States) > 0 && (e.Text == "state" || s.Of.stateByName[e.Text] != nil) {
		return err.Help("an expression cannot ask which state is active; put the rule into that state, or set a variable in its entry and exit")
	}
	var names []string
	for l := s.locals; l != nil; l = l.outer {
		names = append(names, l.Name.Text)
	}
	for _, index := range s.indices {
		names = append(names, index.Text)
	}
	if s.Of != nil {
		names = append(names, SortedKeys(s.Of.Symbols)...)
	}
	if s.carried != nil {
		names = append(names, "value")
	}
	if word := diag.Closest(e.Text, []string{"true", "false", "elapsed", "remaining", "forever"}); word != "" {
		names = append(names, word)
	}
	return err.Suggest(e.Text, "names", names)
}

func (s Scope) symbol(found symbol, e *ast.Expr) *Node {
	if found.repeated {
		return s.Bad(e.Span)
	}
	n := Node{Index: found.Index, Name: e.Text, Span: e.Span}
	switch found.Role {
	case ParamRole:
		value := s.define(s.Of.Params[found.Index], e.Span)
		if value.IsBad() {
			return s.Bad(e.Span)
		}
		n.Op, n.BaseType, n.Traits = ir.OpParam, value.BaseType, ReadsParam|value.Traits&WrittenInHex
	case LetRole:
		value := s.define(s.Of.Lets[found.Index], e.Span)
		n.Op, n.BaseType, n.Args = ir.OpLet, value.BaseType, []*Node{value}
		return s.Permit(s.Build(n), e.Text+", which depends on "+s.forbiddenRead(value))
	case VarRole:
		return s.read(s.Of.Vars[found.Index], Node{Op: ir.OpVar, Traits: ReadsVar}, found, e)
	case InputRole:
		port := s.Of.Inputs[found.Index]
		if port.BaseType == eventType && !port.failed() && (!s.measures || port.Syntax.Size == nil) {
			element := ""
			if port.Syntax.Size != nil {
				element = "[i]"
			}
			return s.Fail(diag.New(diag.TypeMismatch, e.Span, "%s is an event, which has no value", e.Text).
				Help("write present(%s%s) to ask whether it came", e.Text, element))
		}
		s.declareReads()
		return s.read(port, Node{Op: ir.OpInput, Traits: ReadsInput}, found, e)
	case OutputRole:
		if s.measures {
			return s.read(s.Of.Outputs[found.Index], Node{Op: OpOutput, Traits: ReadsVar}, found, e)
		}
		return s.Fail(unreadableOutput(s.Of.Outputs[found.Index], e))
	case InstanceRole:
		return s.Fail(diag.New(diag.Misplaced, e.Span, "%s is an instance, not a value", e.Text).Help("use numbers and params"))
	}
	return s.Build(n)
}

func unreadableOutput(port *Decl, e *ast.Expr) *diag.Diagnostic {
	err := diag.New(diag.Misplaced, e.Span, "%s is an output, which cannot be read", e.Text)
	if !port.IsStream() {
		return err.Help("keep its value in a variable, which may have the same name")
	}
	element := ""
	if port.Syntax.Size != nil {
		element = "[i]"
	}
	return err.Help("in place of a ready, write not full(%s%s); to read an item again, keep it in a variable", e.Text, element)
}

// forbiddenRead names something that n reads and the scope may not.
func (s Scope) forbiddenRead(n *Node) string {
	switch forbidden := n.Traits &^ s.allows; {
	case forbidden&ReadsVar != 0:
		return "a variable"
	case forbidden&ReadsFull != 0:
		return "full()"
	case forbidden&ReadsInput != 0:
		return "an input or on elapsed"
	}
	return "remaining"
}

// read completes a node that reads a port or variable.
func (s Scope) read(d *Decl, n Node, found symbol, e *ast.Expr) *Node {
	if d.failed() {
		return s.Bad(e.Span)
	}
	n.BaseType, n.Index, n.Name, n.Span = d.BaseType, found.Index, d.Syntax.Name.Text, e.Span
	if found.Role != VarRole && d.Syntax.Size != nil {
		n.BaseType = s.ArrayOf(n.BaseType)
	}
	if !n.IsScalar() {
		n.Written = &Written{Decl: d}
	}
	if d.StartsInHex() {
		n.Traits |= WrittenInHex
	}
	read := s.Permit(s.Build(n), "the "+roleNames[found.Role]+" "+d.Syntax.Name.Text)
	if !read.IsBad() && !n.IsScalar() && !s.measure(d, found.Role, e.Span) {
		return s.Bad(e.Span)
	}
	return read
}

// define types a parameter's default or a let, when it is first needed.
func (s Scope) define(d *Definition, from diag.Span) *Node {
	switch {
	case d.Node != nil:
		return d.Node
	case d.open:
		return s.Fail(diag.New(diag.Circular, from, "%s is defined in terms of itself", d.Syntax.Name.Text).
			Note(d.Syntax.Name.Span, "it is defined here").Help("break the circle; only a variable can hold an earlier value"))
	case s.Of.nesting >= limit.LetDepth:
		return s.Fail(diag.New(diag.Limit, from, "definitions build on each other deeper than the limit of %d", limit.LetDepth).
			Help("keep some of the steps in variables"))
	}
	inner := Scope{Checker: s.Checker, File: s.Of.Syntax.File, Of: s.Of}.At("a let", ReadsVar|ReadsFull|ReadsInput|readsRemaining)
	if d.isParam {
		inner = inner.At("a parameter", 0)
		inner.defers = true
	}
	d.open = true
	s.Of.nesting++
	d.Node = inner.expr(d.Syntax.Value)
	s.Of.nesting--
	if d.isParam {
		s.Of.ParamOrder = append(s.Of.ParamOrder, slices.Index(s.Of.Params, d))
	}
	return d.Node
}

func hasMember(enum *ir.Enum, name string) bool { return slices.Contains(enum.Members, name) }

// MemberOf returns the constant of an enum's member.
func (s Scope) MemberOf(enum *ir.Enum, name string, at diag.Span) *Node {
	index := slices.Index(enum.Members, name)
	if index < 0 {
		return s.Fail(diag.New(diag.UnknownName, at, "%s has no member %q", enum.Name, name).Suggest(name, "members", enum.Members))
	}
	return s.Constant(BaseType{Kind: ir.KindEnum, Enum: enum}, num.Of(int64(index)), at)
}
