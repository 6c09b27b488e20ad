package rtl

import (
	"errors"
	"fmt"
	"slices"

	"syndevs/internal/base/num"
)

// Validate returns the invariants that a design breaks, or nil. Each is a mistake of the code that built or changed it.
func (d *Design) Validate() error {
	var problems []error
	for i, m := range d.Modules {
		v := &validator{module: m, earlier: d.Modules[:i], visible: map[any]bool{}, drivers: map[*Signal][]driver{}, seen: map[Stmt]bool{}}
		v.checkModule()
		problems = append(problems, v.problems...)
	}
	return errors.Join(problems...)
}

// validator checks one module.
type validator struct {
	module   *Module
	earlier  []*Module
	problems []error
	visible  map[any]bool // the declarations in scope
	drivers  map[*Signal][]driver
	seen     map[Stmt]bool

	// Where it is.
	process    *Process
	subprogram string // the name of the function or procedure
	simulated  bool
}

// driver is a statement of the module's body, and the bits or elements that it assigns.
type driver struct {
	by    Stmt
	parts num.Int
}

func (v *validator) require(holds bool, format string, args ...any) bool {
	const mostReported = 10
	if !holds && len(v.problems) < mostReported {
		place := v.module.Name
		if v.process != nil {
			place += "." + v.process.Name
		}
		if v.subprogram != "" {
			place += "." + v.subprogram
		}
		v.problems = append(v.problems, fmt.Errorf("%s: %s", place, fmt.Sprintf(format, args...)))
	}
	return holds
}

func (v *validator) checkModule() {
	m := v.module
	for _, c := range m.Constants {
		v.visible[c] = true
	}
	for _, e := range m.Enums {
		v.visible[e] = true
		v.require(len(e.Members) >= 2, "the enum %s has fewer than two members", e.Name)
	}
	for _, s := range m.Signals {
		v.require(s.Class != Variable, "the variable %s is declared by the module", s.Name)
		v.declare(s)
	}
	for _, f := range m.Functions {
		v.checkSubprogram(f.Name, f.Params, append([]*Signal{f.Result}, f.Variables...), f.Body)
		v.visible[f] = true
	}
	v.checkBody(m.Body)
	if len(v.problems) > 0 {
		return // the rest relies on sound nodes
	}
	for _, f := range m.Functions {
		v.checkAssigned(f.Body, f.Params, []*Signal{f.Result})
	}
	v.checkDrivers()
}

func (v *validator) declare(s *Signal) {
	t := s.Type
	v.require(!v.visible[s], "%s is declared twice", s.Name)
	v.visible[s] = true
	if !v.checkType(t) {
		return
	}
	v.require((t == Integer) == (s.Class == Index), "%s is of class %v and of type %v", s.Name, s.Class, t)
	switch s.Class {
	case Input, Output:
		v.require(t.Kind != KindEnum, "the port %s is of type %v", s.Name, t)
	case Parameter:
		v.require(t == Unsigned(t.Bits) && t.Bits <= 32 && s.Init != nil, "the parameter %s is no unsigned of at most 32 bits with a default", s.Name)
	case Memory, Table:
		v.require(t.IsPlainArray() && t.Len&(t.Len-1) == 0, "the length of %s is no power of two", s.Name)
	}
	if s.Class == Table || s.Values != nil {
		v.require(len(s.Values) == t.Len && !slices.ContainsFunc(s.Values, func(n num.Int) bool { return !t.Holds(n) }), "the values of %s are not of type %v", s.Name, t)
	}
	if s.Init != nil && v.checkExpr(s.Init) {
		v.require(s.Init.IsConst() && s.Init.Type == t, "%s starts as %v, which is no constant of type %v", s.Name, s.Init, t)
	}
}

func (v *validator) declareVariables(variables []*Signal) (forget func()) {
	for _, s := range variables {
		v.require(s.Class == Variable, "%s is declared as a variable, but is of class %v", s.Name, s.Class)
		v.declare(s)
	}
	return func() {
		for _, s := range variables {
			delete(v.visible, s)
		}
	}
}

func (v *validator) checkSubprogram(name string, params, variables []*Signal, body Block) {
	v.subprogram = name
	own := slices.Concat(params, variables)
	defer v.declareVariables(own)()
	if v.checkStatements(body) {
		for _, s := range body.Writes() {
			v.require(s.Class == Variable && !slices.Contains(params, s), "it assigns %s", s.Name)
		}
		for _, s := range body.Reads() {
			v.require(s.Class == Variable || s.Class == Index || s.Class == Table || s.Class == Parameter && v.process != nil, "it reads %s", s.Name)
		}
	}
	v.subprogram = ""
}

// checkBody checks statements that run side by side.
func (v *validator) checkBody(b Block) {
	for _, s := range b {
		v.requireUnshared(s)
		switch s := s.(type) {
		case *Comment:
		case *Assign:
			if v.checkAssign(s) {
				v.require(s.Target.IsFixedPlace(), "%v is assigned continuously", s.Target)
				v.drive(s.Target, s)
			}
		case *Process:
			v.checkProcess(s)
		case *Instance:
			v.checkInstance(s)
		case *SimulationOnly:
			v.inSimulation(func() { v.checkBody(s.Body) })
		default:
			v.require(false, "a %T stands outside a process", s)
		}
	}
}

func (v *validator) requireUnshared(s Stmt) {
	if _, isBlock := s.(Block); !isBlock {
		v.require(!v.seen[s], "a %T stands in two places", s)
		v.seen[s] = true
	}
}

func (v *validator) inSimulation(check func()) {
	v.require(!v.simulated && v.subprogram == "", "code for simulation stands inside other such code, or in a subprogram")
	v.simulated = true
	check()
	v.simulated = false
}

func (v *validator) checkProcess(p *Process) {
	v.process = p
	defer func() { v.process = nil }()
	defer v.declareVariables(p.Variables)()
	for _, procedure := range p.Procedures {
		v.checkSubprogram(procedure.Name, procedure.Params, procedure.Variables, procedure.Body)
		v.visible[procedure] = true
		defer delete(v.visible, procedure)
	}
	if p.Clock != nil {
		v.checkControl(p.Clock)
	}
	if !v.checkStatements(p.Body) {
		return
	}
	if p.Reset != nil {
		v.checkReset(p)
	}
	if split := p.SplitSignal(); split != nil {
		v.require(false, "it assigns the middle of %s after more of it, which needs a variable", split.Name)
	}
	var everywhere []*Signal
	if p.Clock == nil {
		own := map[*Signal]bool{}
		for _, s := range (Block{p}).Writes() {
			own[s] = true
			if v.visible[s] {
				everywhere = append(everywhere, s)
			}
		}
		for _, s := range p.Sensitivity() {
			v.require(!own[s], "it reads %s, which it assigns", s.Name)
		}
	}
	v.checkAssigned(p.Body, nil, everywhere)
}

func (v *validator) checkControl(e *Expr) {
	if v.checkValue(e) {
		v.require(e.Op == OpSignal && e.Type == Bit, "the clock or reset %v is no signal of one bit", e)
	}
}

func (v *validator) checkReset(p *Process) {
	v.require(p.Clock != nil, "it has a reset and no clock")
	v.checkControl(p.Reset.Signal)
	if !v.checkStatements(p.Reset.Body) {
		return
	}
	for _, s := range p.Reset.Body {
		a, isAssign := s.(*Assign)
		v.require(Block{s}.DoesNothing() || isAssign && a.Target.Root().Class == Register, "its reset does more than assign registers")
	}
	for _, s := range p.Reset.Body.Reads() {
		v.require(s.Class == Parameter || s.Class == Wire, "its reset reads %s", s.Name)
	}
	if reset := p.Reset.Body.Writes(); p.Reset.Async {
		for _, s := range p.Body.Writes() {
			v.require(s.Class == Variable || slices.Contains(reset, s), "its reset is asynchronous, but leaves out %s", s.Name)
		}
	}
}

// checkStatements checks those that run in order, and reports whether all is well so far.
func (v *validator) checkStatements(b Block) bool {
	for _, s := range b {
		v.requireUnshared(s)
		switch s := s.(type) {
		case *Comment:
		case *Assign:
			if v.checkAssign(s) && v.process != nil {
				v.drive(s.Target, v.process)
			}
		case *If:
			v.checkIf(s)
		case *For:
			v.require(s.Index.Class == Index && !s.Index.Rounds.IsEmpty(), "%s is no index, or has no rounds", s.Index.Name)
			v.declare(s.Index)
			v.checkStatements(s.Body)
			delete(v.visible, s.Index)
		case *Call:
			if v.require(v.visible[s.Procedure], "the procedure %s is not declared before this call", s.Procedure.Name) {
				v.checkArguments(s.Procedure.Name, s.Procedure.Params, s.Args)
			}
		case *Report:
			v.checkReport(s)
		case *SimulationOnly:
			v.inSimulation(func() { v.checkStatements(s.Body) })
		default:
			v.require(false, "a %T stands inside a process", s)
		}
	}
	return len(v.problems) == 0
}

func (v *validator) checkIf(s *If) {
	v.require(len(s.Branches) > 0, "an if has no branch")
	for i, b := range s.Branches {
		if b.Cond == nil {
			v.require(i > 0 && i == len(s.Branches)-1, "an else is the first branch, or not the last")
		} else if v.checkValue(b.Cond) {
			v.require(b.Cond.Type == Bit, "the condition %v is of type %v", b.Cond, b.Cond.Type)
		}
		v.checkStatements(b.Body)
	}
}

func (v *validator) checkReport(r *Report) {
	v.require(v.simulated && v.process != nil && v.process.Clock != nil, "a report is not in a clocked process for simulation only")
	for _, part := range r.Parts {
		if e := part.Value; e != nil && v.checkValue(e) {
			v.require(e.Type == Unsigned(e.Type.Bits) && e.Type.Bits <= 64, "a report prints %v, which is of type %v", e, e.Type)
		}
	}
}

func (v *validator) checkAssign(a *Assign) bool {
	isDontCare := a.Value != nil && a.Value.Op == OpDontCare
	if !v.checkTarget(a.Target) || !isDontCare && !v.checkValue(a.Value) {
		return false
	}
	return v.require(!isDontCare || a.Value.Type.Kind != KindEnum, "the enum %v gets a don't-care", a.Target) &&
		v.require(a.Target.Type == a.Value.Type, "%v of type %v gets %v of type %v", a.Target, a.Target.Type, a.Value, a.Value.Type)
}

func (v *validator) checkTarget(e *Expr) bool {
	if !v.checkExpr(e) || !v.require(e.Root() != nil, "%v is no target", e) {
		return false
	}
	s, isClocked := e.Root(), v.process != nil && v.process.Clock != nil
	allowed := map[Class]bool{
		Output: !isClocked, Wire: !isClocked, Probe: !isClocked, Register: isClocked, Memory: isClocked && e.Op == OpElement, Variable: true,
	}
	isBitOfPart := e.Op == OpSlice && e.Args[0].Op != OpSignal || e.Op == OpElement && !e.Args[0].Type.IsArray()
	return v.require(!isBitOfPart, "%v is no target", e) && v.require(allowed[s.Class], "the %v %s is assigned in the wrong place", s.Class, s.Name) &&
		!slices.ContainsFunc(e.Indices(), func(index *Expr) bool { return !v.checkValue(index) })
}

func (v *validator) checkInstance(i *Instance) {
	if !v.require(slices.Contains(v.earlier, i.Of), "the module of %s does not come before this one", i.Name) {
		return
	}
	open := map[*Signal]bool{}
	for _, s := range i.Of.Signals {
		open[s] = s.isFormal()
	}
	for _, c := range i.Connections {
		formal, actual := c.Formal, c.Actual
		v.require(open[formal], "%s has no port %s, or joins it twice", i.Name, formal.Name)
		open[formal] = false
		if formal.Class == Output && !v.checkTarget(actual) || formal.Class != Output && !v.checkValue(actual) {
			continue
		}
		isName := actual.Op == OpSignal || actual.Op == OpSlice
		fits := map[Class]bool{
			Input: isName || actual.IsConst(), Output: isName, Parameter: actual.IsConst() || actual.Op == OpSignal && actual.Signal.Class == Parameter,
		}
		v.require(fits[formal.Class] && actual.Type == formal.Type, "%s joins %s of type %v with %v of type %v", i.Name, formal.Name, formal.Type, actual, actual.Type)
		if formal.Class == Output {
			v.drive(actual, i)
		}
	}
	for _, s := range i.Of.SignalsOf(Input) {
		v.require(!open[s], "%s leaves its input %s open", i.Name, s.Name)
	}
}
