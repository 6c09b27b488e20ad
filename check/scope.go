package check

import (
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// scope is the place at which an expression stands.
type scope struct {
	*checker
	file    *ast.File
	of      *component // nil outside any
	place   string     // as messages name it, such as "a timeout"
	allows  traits     // beside constants
	indices []ast.Name
	carried baseType // of "value", if readsCarried is allowed
	// defers holds back the error of a duration that is no whole count of
	// ticks. A default that every instance overrides is no mistake.
	defers bool
	// override, if set, types the forms that mean something else here, and returns nil for all others.
	override  func(*ast.Expr) *node
	stateName string // with a dot, in the rules of a state
	draws     []draw // in an assignment
}

func (s scope) at(place string, allows traits) scope {
	s.place, s.allows = place, allows
	return s
}

func (s scope) bad(at diag.Span) *node {
	if s.of != nil {
		s.of.failed = true
	}
	return &node{op: opBad, span: at}
}

func (s scope) fail(err *diag.Diagnostic) *node {
	s.diags.Add(err)
	return s.bad(err.Span)
}

// permit returns n if the scope allows all that it reads.
func (s scope) permit(n *node, name string) *node {
	forbidden := n.traits & readsRunTime &^ s.allows
	if forbidden == 0 {
		return n
	}
	err := diag.New(diag.Misplaced, n.span, "%s cannot read %s", s.place, name)
	switch {
	case s.allows&readsVar == 0:
		err.Help("it must be constant; use numbers and params")
	case s.allows&readsInput != 0:
		err.Message = "remaining has no value in a state without a timeout"
		err.Help(`use it only in the rules of states that have "after"`)
	default:
		err.Help("only external and confluent rules can; store the value in a variable there")
	}
	return s.fail(err)
}

func (s scope) lookup(name string) (symbol, bool) {
	if s.of == nil {
		return symbol{}, false
	}
	found, ok := s.of.symbols[name]
	return found, ok
}

func (s scope) ident(e *ast.Expr) *node {
	if at := slices.IndexFunc(s.indices, func(n ast.Name) bool { return n.Text == e.Text }); at >= 0 {
		return s.build(node{op: ir.OpParam, baseType: intType, index: len(s.of.params) + at, name: e.Text, span: e.Span, traits: readsIndex})
	}
	if e.Text == "value" && s.allows&readsCarried != 0 {
		if s.carried == eventType {
			return s.fail(diag.New(diag.TypeMismatch, e.Span, "the source is an event, which has no value").Help("map it to a constant"))
		}
		return s.build(node{op: ir.OpCarried, baseType: s.carried, span: e.Span, traits: readsCarried})
	}
	if found, ok := s.lookup(e.Text); ok {
		return s.symbol(found, e)
	}
	switch e.Text {
	case "elapsed":
		return s.permit(s.build(node{op: ir.OpElapsed, baseType: intType, span: e.Span, traits: readsInput}), e.Text)
	case "remaining":
		return s.permit(s.build(node{op: ir.OpRemaining, baseType: intType, span: e.Span, traits: readsRemaining}), e.Text)
	case "forever":
		return s.fail(diag.New(diag.Misplaced, e.Span, "forever is not a number").
			Help(`it stands alone, as "after: forever"; to wait only sometimes, go to a state without a timeout`))
	case "True", "TRUE", "False", "FALSE":
		return s.constant(boolType, num.OfBool(strings.EqualFold(e.Text, "true")), e.Span)
	}
	return s.fail(s.unknown(e))
}

func (s scope) unknown(e *ast.Expr) *diag.Diagnostic {
	err := diag.New(diag.UnknownName, e.Span, "%q is not defined", e.Text)
	if s.diags.Full() {
		return err
	}
	enums := s.namespaces[s.file].enums
	for _, name := range sortedKeys(enums) {
		if slices.Contains(s.enums[enums[name]].Members, e.Text) {
			return err.Help("in an expression, write %s.%s", name, e.Text)
		}
	}
	if slices.Contains([]string{"inf", "infinity", "infinite", "never"}, strings.ToLower(e.Text)) {
		return err.Help(`for a state without a timeout, write "after: forever" or leave "after" out`)
	}
	var names []string
	for _, index := range s.indices {
		names = append(names, index.Text)
	}
	if s.of != nil {
		names = append(names, sortedKeys(s.of.symbols)...)
	}
	if s.allows&readsCarried != 0 {
		names = append(names, "value")
	}
	if word := diag.Closest(e.Text, []string{"true", "false", "elapsed", "remaining", "forever"}); word != "" {
		names = append(names, word)
	}
	return err.Suggest(e.Text, "names", names)
}

func (s scope) symbol(found symbol, e *ast.Expr) *node {
	if found.repeated {
		return s.bad(e.Span)
	}
	n := node{index: found.index, name: e.Text, span: e.Span}
	switch found.role {
	case paramRole:
		value := s.define(s.of.params[found.index], e.Span)
		if value.isBad() {
			return s.bad(e.Span)
		}
		n.op, n.baseType, n.traits = ir.OpParam, value.baseType, readsParam
	case letRole:
		value := s.define(s.of.lets[found.index], e.Span)
		n.op, n.baseType, n.args = ir.OpLet, value.baseType, []*node{value}
		return s.permit(s.build(n), e.Text+", which depends on a variable")
	case varRole:
		v := s.of.vars[found.index]
		if v.Syntax.Size != nil {
			return s.fail(diag.New(diag.TypeMismatch, e.Span, "%s is an array", e.Text).Help("choose an element, as in %s[0]", e.Text))
		}
		return s.read(v, node{op: ir.OpVar, traits: readsVar}, found, e)
	case inputRole:
		port := s.of.inputs[found.index]
		if port.baseType == eventType && !port.failed {
			return s.fail(diag.New(diag.TypeMismatch, e.Span, "%s is an event, which has no value", e.Text).
				Help("write present(%s) to ask whether it came", e.Text))
		}
		return s.read(port, node{op: ir.OpInput, traits: readsInput}, found, e)
	case outputRole:
		return s.fail(diag.New(diag.Misplaced, e.Span, "%s is an output, which cannot be read", e.Text).
			Help("keep its value in a variable, which may have the same name"))
	case instanceRole:
		return s.fail(diag.New(diag.Misplaced, e.Span, "%s is an instance, not a value", e.Text).Help("use numbers and params"))
	}
	return s.build(n)
}

// read completes a node that reads a port or variable.
func (s scope) read(d *decl, n node, found symbol, e *ast.Expr) *node {
	if d.failed || d.baseType == eventType { // a variable of that type has its own error
		return s.bad(e.Span)
	}
	n.baseType, n.index, n.name, n.span = d.baseType, found.index, d.Syntax.Name.Text, e.Span
	return s.permit(s.build(n), "the "+roleNames[found.role]+" "+d.Syntax.Name.Text)
}

// define types a parameter's default or a let, when it is first needed.
func (s scope) define(d *definition, from diag.Span) *node {
	switch {
	case d.node != nil:
		return d.node
	case d.open:
		return s.fail(diag.New(diag.Circular, from, "%s is defined in terms of itself", d.Syntax.Name.Text).
			Note(d.Syntax.Name.Span, "it is defined here").Help("break the circle; only a variable can hold an earlier value"))
	case s.of.nesting >= limit.LetDepth:
		return s.fail(diag.New(diag.Limit, from, "definitions build on each other deeper than the limit of %d", limit.LetDepth).
			Help("keep some of the steps in variables"))
	}
	inner := scope{checker: s.checker, file: s.of.Syntax.File, of: s.of}.at("a let", readsVar)
	if d.isParam {
		inner = inner.at("a parameter", 0)
		inner.defers = true
	}
	d.open = true
	s.of.nesting++
	d.node = inner.expr(d.Syntax.Value)
	s.of.nesting--
	if d.isParam {
		s.of.paramOrder = append(s.of.paramOrder, slices.Index(s.of.params, d))
	}
	return d.node
}

func (s scope) member(e *ast.Expr) *node {
	enums := s.namespaces[s.file].enums
	enum := s.enums[enums[e.Text]]
	if enum == nil {
		return s.fail(diag.New(diag.UnknownName, e.Span, "there is no enum %q", e.Text).Suggest(e.Text, "enums", candidates(s.diags, enums)))
	}
	return s.memberOf(enum, e.Member, e.Span)
}

func (s scope) memberOf(enum *ir.Enum, name string, at diag.Span) *node {
	index := slices.Index(enum.Members, name)
	if index < 0 {
		return s.fail(diag.New(diag.UnknownName, at, "%s has no member %q", enum.Name, name).Suggest(name, "members", enum.Members))
	}
	return s.constant(baseType{ir.KindEnum, enum}, num.Of(int64(index)), at)
}

// plain types a value of a scenario or flag, where a member stands without its enum.
func (s scope) plain(e *ast.Expr, want baseType) *node {
	if want.enum != nil && e.Form == ast.Ident {
		if _, isName := s.lookup(e.Text); !isName || slices.Contains(want.enum.Members, e.Text) {
			return s.memberOf(want.enum, e.Text, e.Span)
		}
	}
	return s.typed(e, want)
}
