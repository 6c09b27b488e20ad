package ir

import (
	"fmt"
	"slices"
	"strings"
)

// machineOnce writes a machine, after the one that it shares, unless it is written already.
func (p *printer) machineOnce(m *Machine) {
	if _, done := p.machines[m]; done {
		return
	}
	if m.Shared != nil {
		p.machineOnce(m.Shared)
	}
	p.functionsOf(m.Exprs())
	p.machine, p.machines[m] = m, len(p.machines)
	p.restart()
	p.line()
	p.line(fmt.Sprint("machine", p.machines[m]), "of", p.of.Name, when(m.Shared != nil, "shares machine%d", p.machines[m.Shared]))
	p.indented(func() {
		for _, v := range m.Vars {
			p.variable(v)
		}
		for _, level := range m.Levels {
			p.line("level", symbol(m.Vars[level.Var].Name), "of", p.of.Inputs[level.Input].Name)
		}
		p.checks(m.Invariants)
		if m.Program != nil {
			p.program(m)
		} else {
			for _, s := range m.States {
				p.line("state", s.Name, p.stateTraits(s))
				p.indented(func() { p.state(s) })
			}
		}
		for i, f := range m.Firings {
			p.line(fmt.Sprint("firing", i), f.Role.String(), p.firingName(f),
				when(f.ByTimer, "by-timer"), when(f.Anytime, "anytime"), when(len(f.After) > 0, "after %v", f.After), when(len(f.With) > 0, "with %v", f.With))
		}
	})
}

func (p *printer) stateTraits(s *State) string {
	return joinWords(when(s == p.machine.Initial, "initial"), when(!s.Reachable, "unreachable"),
		when(s.Eager, "eager"), when(s.DropsInput, "drops-input"), when(s.ThenInternal, "then-internal"))
}

func (p *printer) firingName(f *Firing) string {
	if p.machine.Program != nil {
		return joinWords(stateName(f.State), p.ruleName(f.Rule))
	}
	list, rules := f.list()
	return fmt.Sprintf("%s.%s%d", f.State.Name, list, slices.Index(rules, f.Rule))
}

func (r Role) String() string {
	return [...]string{OnTimeout: "on-timeout", OnInput: "on-input", OnConfluent: "on-confluent", Forced: "forced", OnStart: "on-start"}[r]
}

// list returns the rules of the state that fire in the role of f.
func (f *Firing) list() (name string, rules []*Rule) {
	switch f.Role {
	case OnInput:
		return "external", f.State.External
	case OnConfluent:
		return "confluent", f.State.Confluent
	default:
		return "internal", f.State.Internal
	}
}

func (p *printer) variable(v *Var) {
	draws := ""
	if v.Generator != nil {
		draws = fmt.Sprintf("draws %v from %d bits", v.Generator.Values, v.Generator.Bits)
	}
	if v.Group != nil && v.Column == 0 {
		p.line("group", v.Group.Name, ":", v.Group.Type.String())
	}
	p.line("var", symbol(v.Name), ":", v.Type.String(), when(v.Size > 0, "size %d", v.Size), fmt.Sprint("holds ", v.Range), draws,
		when(v.Retained, "retained"), when(v.Hidden, "hidden"), when(v.Scratch, "scratch"))
}

func (p *printer) state(s *State) {
	if s.After != nil {
		p.checks(s.AfterChecks)
		p.line("after", p.expr(s.After), ":", s.Timeout.String())
	}
	p.rules("internal", s.Internal)
	p.rules("external", s.External)
	p.rules("confluent", s.Confluent)
}

func (p *printer) rules(list string, rules []*Rule) {
	for i, r := range rules {
		p.line(fmt.Sprint(list, i), when(r.Common, "common"), p.trigger(r), "at", r.Span.Where())
		p.indented(func() { p.effect(r.Effect) })
	}
}

// trigger returns the inputs and the target of a rule.
func (p *printer) trigger(r *Rule) string {
	on := p.inputNames(r.On)
	for _, set := range r.AnyOf {
		on = append(on, strings.Join(p.inputNames(set), " or "))
	}
	return joinWords(when(on != nil, "on %s", strings.Join(on, ", ")), when(r.To != nil, "to %s", stateName(r.To)))
}

func (p *printer) inputNames(ports []int) (names []string) {
	for _, port := range ports {
		names = append(names, p.of.Inputs[port].EventName())
	}
	return names
}

func (p *printer) effect(e *Effect) {
	p.checks(e.GuardChecks)
	if e.Guard != nil {
		p.line("when", p.expr(e.Guard))
	}
	p.checks(e.Checks)
	for _, emit := range e.Emits {
		p.line("emit", p.of.Outputs[emit.Port].Name, when(emit.Value != nil, "="), p.expr(emit.Value), when(emit.When != nil, "if"), p.expr(emit.When))
	}
	for _, set := range e.Sets {
		p.line("set", symbol(p.machine.Vars[set.Var].Name)+when(set.Index != nil, "[%s]", p.expr(set.Index)), "=", p.expr(set.Value))
	}
}

func (p *printer) checks(checks []Check) {
	for _, c := range checks {
		p.line(siteText("fault", c.Site), "if", p.expr(c.Failed), when(c.Value != nil, "(%s not in %v)", p.expr(c.Value), c.Allowed))
	}
}

// expr returns how an expression is referred to, and first writes its line if it has none. e may be nil.
func (p *printer) expr(e *Expr) string {
	switch {
	case e == nil:
		return ""
	case e.IsConst():
		return when(e.Name != "", "%s=", symbol(e.Name)) + Type{Kind: e.Kind, Enum: e.Enum}.Text(e.Range.Lo)
	case e.Op == OpLocal:
		return p.place(e.Place)
	}
	if _, done := p.exprs[e]; !done {
		args, result := p.list(e.Args), p.result(e)
		p.exprs[e] = len(p.exprs)
		p.line(fmt.Sprint("%", p.exprs[e]), "=", e.Op.String(), symbol(p.nameOf(e)), args, ":", e.typeText(), when(e.Wraps, "wraps"), when(e.IsDraw, "draw"), result)
	}
	return fmt.Sprint("%", p.exprs[e])
}

func (p *printer) list(exprs []*Expr) string {
	texts := make([]string, len(exprs))
	for i, e := range exprs {
		texts[i] = p.expr(e)
	}
	return strings.Join(texts, ", ")
}

// nameOf returns the name of what e reads, or of the let that it is.
func (p *printer) nameOf(e *Expr) string {
	switch e.Op {
	case OpParam:
		return p.of.Params[e.Index].Name
	case OpVar, OpElement:
		return p.machine.Vars[e.Index].Name
	case OpInput, OpPresent:
		return p.of.Inputs[e.Index].Name
	case OpElapsed, OpRemaining, OpDue:
		return when(p.machine.Program != nil, "timer%d", e.Index)
	case OpFull:
		return p.of.Outputs[e.Index].EventName()
	case OpActive:
		return p.machine.States[e.Index].Name
	case OpLet:
		return e.Name
	case OpCarried:
		return when(e.Index > 0, "%d", e.Index)
	case OpLookup:
		return p.table(e.Table)
	case OpCall:
		return p.functionName(e.Call.Function)
	default:
		return ""
	}
}

// typeText returns the format or the enum, and the range unless that says no more.
func (e *Expr) typeText() string {
	if e.Whole() != nil {
		return e.Whole().String()
	}
	name, all := e.Format().String(), e.Format().Range()
	if e.Kind != KindInt {
		name, all = Type{Kind: e.Kind, Enum: e.Enum}.String(), valuesOf(e.Kind, e.Enum)
	}
	return name + when(!e.Range.Eq(all), " %v", e.Range)
}
