package ir

import (
	"slices"

	"syndevs/internal/base/interval"
)

// scope is what the expressions at one place may read.
type scope struct {
	*validator
	of                   *Component
	vars                 []*Var
	carried              []*Port           // the scalars of the source of a map
	locals               map[*Local]access // nil outside a function
	program              *Machine          // nil outside its statements
	hasInput, hasTimeout bool
	// exprs has those that were reached, and whether they are done.
	exprs map[*Expr]bool
	calls map[*Call]bool
}

func (v *validator) newScope(of *Component, vars []*Var) *scope {
	return &scope{validator: v, of: of, vars: vars, exprs: map[*Expr]bool{}, calls: map[*Call]bool{}}
}

// Validate is Design.Validate for a property over a valid design.
func (p *Property) Validate(d *Design) error {
	return validate(func(v *validator) {
		defer v.enter("property", p.Span.Text())()
		var vars []*Var
		for _, probe := range p.Probes {
			v.require(probe.Var != nil && probe.isIn(d), "a probe reads a part of the design")
			vars = append(vars, &Var{Type: probe.Type, Size: probe.Size, Range: probe.Type.Range})
		}
		v.newScope(&Component{}, vars).condition(p.Holds)
	})
}

func (p Probe) isIn(d *Design) bool {
	switch p.Of {
	case ProbedInputPin:
		return isIndex(p.Index, d.Top.Inputs) && d.Top.Inputs[p.Index].Pin
	case ProbedOutputPin:
		return isIndex(p.Index, d.Top.Outputs) && d.Top.Outputs[p.Index].Pin
	case ProbedLevel:
		return isIndex(p.Leaf, d.Flat.Leaves) && isIndex(p.Index, d.Flat.Component(p.Leaf).Inputs)
	default:
		return isIndex(p.Leaf, d.Flat.Leaves) && (p.Of == ProbedState || isIndex(p.Index, d.Flat.Component(p.Leaf).Machine.Vars))
	}
}

func (s *scope) checks(checks []Check, kinds ...FaultKind) {
	for _, c := range checks {
		s.site(c.Site, kinds...)
		s.condition(c.Failed)
		if c.Value != nil {
			s.expr(c.Value)
			s.require(!c.Allowed.IsEmpty(), "a check of a value allows some")
		}
	}
}

func (s *scope) condition(e *Expr) {
	s.expr(e)
	s.require(e.Kind == KindBool, "a condition is a bool")
}

func (s *scope) stored(e *Expr, t Type) {
	s.expr(e)
	s.require(t.HasValue() && t.takes(e.Kind, e.Enum, e.Range), "a value fits the place that it goes to")
}

// variableAt returns a variable that is read or set, whole or at an index.
func (s *scope) variableAt(variable int, index *Expr) *Var {
	s.require(isIndex(variable, s.vars), "a variable exists")
	v := s.vars[variable]
	s.require((v.Size > 0) == (index != nil), "arrays, and nothing else, have an index")
	if index != nil {
		s.index(index, v.Size)
	}
	return v
}

func (s *scope) index(e *Expr, length int) {
	s.expr(e)
	s.require(e.Kind == KindInt && e.Range.Within(interval.Between(0, int64(length-1))), "an index lies in its array")
}

func (s *scope) expr(e *Expr) {
	s.require(e != nil, "no expression is missing")
	if done, reached := s.exprs[e]; reached {
		s.require(done, "no expression contains itself")
		return
	}
	s.exprs[e] = false
	hasOperands := len(e.Args) == e.Op.Operands() || e.Op == OpCall || e.Op == OpSelect && len(e.Args) > 2
	s.require(e.Op.String() != "" && hasOperands, "an expression has an operator, and its count of operands")
	if e.Op == OpCall {
		s.call(e)
	} else {
		for _, arg := range e.Args {
			s.expr(arg)
		}
	}
	if e.Op == OpLet && e.Call != nil {
		s.result(e)
	}
	defer s.enter("operator", e.Op)()
	s.values(e.Kind, e.Enum, e.Range)
	s.require(!e.Op.IsTest() || e.Kind == KindBool, "a test gives a bool")
	s.require(!e.IsDraw || e.Op == OpLet && isIndex(e.Index, s.vars) && s.vars[e.Index].Generator != nil, "a draw is a let that names a generator")
	if e.Op.IsLeaf() || e.Op == OpElement || e.Op == OpLookup || e.Op == OpCall {
		s.require(!e.Wraps, "what is only read does not wrap")
		s.read(e)
	} else {
		s.operands(e)
		s.wrapping(e)
	}
	s.exprs[e] = true
}

func (s *scope) read(e *Expr) {
	s.require(s.hasInput || !e.Op.IsTransient() || e.Op == OpCarried, "only a rule that takes input reads it, or the time")
	source := Type{Kind: KindInt, Range: interval.OfWidth(MaxBits, false)}
	switch e.Op {
	case OpConst:
		s.require(e.Range.IsPoint(), "a constant has one value")
		return
	case OpParam:
		s.require(isIndex(e.Index, s.of.Params), "a parameter exists")
		p := s.of.Params[e.Index]
		source = Type{Kind: p.Kind, Enum: p.Enum, Range: e.Range}
	case OpVar, OpElement:
		var index *Expr
		if e.Op == OpElement {
			index = e.Args[0]
		}
		source = s.variableAt(e.Index, index).Type
	case OpInput, OpPresent:
		s.require(isIndex(e.Index, s.of.Inputs), "an input exists")
		if e.Op == OpPresent {
			s.presence(e)
			return
		}
		source = s.of.Inputs[e.Index].Type
	case OpElapsed, OpRemaining:
		s.require(s.hasTimeout || e.Op == OpElapsed, "only a state with a timeout has ticks remaining")
		s.partOfProgram(e)
	case OpDue, OpActive, OpAnyInput, OpFull:
		s.require(s.program != nil, "only a program asks for a timer, a state or any input")
		s.partOfProgram(e)
		return
	case OpCarried:
		source = Type{}
		if isIndex(e.Index, s.carried) {
			source = s.carried[e.Index].Type
			source.Range = interval.All // a split may narrow the source
		}
	case OpLookup:
		s.lookup(e)
		return
	case OpLocal:
		s.path(e.Place)
		source = e.Place.Type().Scalar
	case OpCall:
		source = e.Call.Function.Result.Scalar
	default:
	}
	s.require(source.HasValue() && source.takes(e.Kind, e.Enum, e.Range), "what is read has the values of its source")
}

func (s *scope) operands(e *Expr) {
	all := func(args []*Expr, kind Kind, enum *Enum) bool {
		return !slices.ContainsFunc(args, func(arg *Expr) bool { return arg.Kind != kind || arg.Enum != enum })
	}
	var agree bool
	switch first := e.Args[0]; {
	case e.Op == OpChoose:
		agree = first.Kind == KindBool && all(e.Args[1:], e.Kind, e.Enum)
	case e.Op == OpSelect:
		s.index(first, len(e.Args)-1)
		agree = all(e.Args[1:], e.Kind, e.Enum)
	case e.Op == OpConvert && first.Kind == KindBool && e.Kind == KindInt:
		agree = true
	case e.Op == OpLet || e.Op == OpConvert:
		agree = all(e.Args, e.Kind, e.Enum)
	case e.Op == OpEq || e.Op == OpNe:
		agree = all(e.Args, first.Kind, first.Enum)
	case e.Op.IsLogical():
		agree = all(e.Args, KindBool, nil)
	default:
		agree = all(e.Args, KindInt, nil) && (e.Op.IsTest() || e.Kind == KindInt)
	}
	s.require(agree, "operands are of the kinds that the operator takes")
	s.require(!e.Op.HasCount() || !e.Args[1].Signed(), "a count of bits is not negative")
}

func (s *scope) wrapping(e *Expr) {
	switch {
	case e.Kind != KindInt || e.Op == OpLet:
		s.require(!e.Wraps, "only an integer operation wraps")
		s.require(e.Op != OpLet || e.Name != "" && e.Args[0].Range.Within(e.Range), "a let has a name, and the values of its operand")
	case e.Wraps:
	case e.Op == OpConvert:
		s.require(e.ExactRange().Within(e.Range) || e.Range.Within(e.ExactRange()), "a conversion that does not wrap keeps its values, or narrows them")
	default:
		s.require(e.ExactRange().Within(e.Range), "an operation wraps unless its operands keep it within its range")
	}
}
