package assemble

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/foreign"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// placeCalledCores gives each call of a function with an existing core an instance of its own. The process passes the
// arguments out on wires, and reads the result from one; no bit depends on itself, so this settles like any logic.
func (a *assembler) placeCalledCores(built *build.Interface) {
	m := built.Module
	if !slices.ContainsFunc(m.Functions, func(f *rtl.Function) bool { return a.coreOf(f) != nil }) {
		return
	}
	u := &build.Unit{Builder: a.Builder, Interface: *built}
	var around rtl.Block
	for _, s := range m.Body {
		if p, isProcess := s.(*rtl.Process); isProcess && p.Clock == nil {
			around.Add(a.liftCalls(u, p))
		}
	}
	a.refuseInnerCalls(m)
	m.Add(around)
	*built = u.Interface
}

func (a *assembler) coreOf(f *rtl.Function) *ir.Foreign {
	if source, isOfModel := f.Origin.(*ir.Function); isOfModel {
		return source.ForeignIn(a.cores.Language)
	}
	return nil
}

// calledCore returns a statement if it keeps the result of a function with a core, and else nil.
func (a *assembler) calledCore(s rtl.Stmt) *rtl.Assign {
	if assign, isAssign := s.(*rtl.Assign); isAssign && assign.Value.Op == rtl.OpCall && a.coreOf(assign.Value.Function) != nil {
		return assign
	}
	return nil
}

// liftCalls takes the calls out of a process, and returns what must stand beside it.
func (a *assembler) liftCalls(u *build.Unit, p *rtl.Process) (around rtl.Block) {
	var last rtl.Block
	first := a.inlineCallers(p)
	p.Body.Rewrite(func(s rtl.Stmt) rtl.Stmt {
		assign := a.calledCore(s)
		if assign == nil {
			return s
		}
		f := assign.Value.Function
		var call rtl.Block
		var wires []*rtl.Expr
		for i, arg := range assign.Value.Args {
			// By way of a variable, so that a wire changes only once in a run of the process.
			name, t := f.Name+"_"+f.Params[i].Name, f.Params[i].Type
			variable, wire := p.Variable("v_"+name, t), u.Module.Wire(name, t)
			first.Add(variable.Set(rtl.Zero(t)))
			call.Add(build.AssignParts(variable, arg))
			last.Add(wire.Set(variable))
			wires = append(wires, wire)
		}
		result, statements := a.placeCalledCore(u, f, wires)
		around.Add(statements)
		return rtl.Do(call, assign.Target.Set(result))
	})
	p.Body = rtl.Do(first, p.Body, last)
	return around
}

// placeCalledCore returns the result of one instance, and the statements that make it.
func (a *assembler) placeCalledCore(u *build.Unit, f *rtl.Function, args []*rtl.Expr) (*rtl.Expr, rtl.Block) {
	m, source, code := u.Module, f.Origin.(*ir.Function), a.coreOf(f)
	bound, err := a.bind(code)
	if err != nil {
		a.cores.fail(err)
		return rtl.Zero(f.Result.Type), nil
	}
	own := m.Body
	m.Body = nil // for what is added here, which the caller puts back
	defer func() { m.Body = own }()
	shell := a.opaque(a.prefix + f.Name + "_shell")
	d := &adapter{netlist: &netlist{Unit: u, assembler: a}, code: code, core: bound, shell: &rtl.Instance{Name: "core_" + code.Unit.Text, Of: shell}}
	for _, joined := range code.Ports {
		at := slices.IndexFunc(source.Params, func(param *ir.Local) bool { return param.Name == joined.Name.Text })
		d.give(joined.Data[0].Port, args[at], joined.Name.Text)
	}
	result := d.take(code.Result, f.Result.Type, "the result")
	m.Add(d.shell)
	if err := bound.Close(); err != nil {
		a.cores.fail(err)
		return result, m.Body
	}
	a.cores.Texts[shell.Name] = bound.Shell(shell.Name)
	if a.cores.Compare {
		// The arguments go before each result, so that the comparator prints them.
		withArgs := func(result *rtl.Expr) build.Lane {
			var parts []*rtl.Expr
			for _, part := range append(slices.Clip(args), result) {
				parts = append(parts, asVector(part))
			}
			return build.Lane{Valid: rtl.True, Data: rtl.Concat(parts...)}
		}
		// Not in a process: in Icarus, those that call one function wake each other through its variables for ever.
		wanted := m.Let(f.Name+"_specified", f.Call(args...))
		d.watch(withArgs(wanted), withArgs(result), Compared{Unit: code.Unit, Call: source})
	}
	return result, m.Body
}

// refuseInnerCalls finds the calls that are left: a function whose own core is in the other language stays a function, and
// cannot hold an instance.
func (a *assembler) refuseInnerCalls(m *rtl.Module) {
	refuse := func(s rtl.Stmt) {
		rtl.WalkReads(s, func(e *rtl.Expr) {
			if e.Op == rtl.OpCall && a.coreOf(e.Function) != nil {
				unit := a.coreOf(e.Function).Unit
				a.cores.fail(diag.New(diag.Foreign, unit.Span, "%s is called from a function that has a core only in the other language, where %s cannot be placed", e.Function.Name, unit.Text).
					Help("give that function a core in both languages, or in none"))
			}
		})
	}
	m.Body.Walk(refuse)
	for _, f := range m.Functions {
		if a.coreOf(f) == nil {
			f.Body.Walk(refuse)
		}
	}
}

func (a *assembler) bind(code *ir.Foreign) (*foreign.Core, error) {
	bound, err := foreign.Bind(&a.cores.Sources, code)
	if err != nil {
		return nil, err
	}
	for _, name := range bound.Units {
		unit := code.Unit
		unit.Text = name
		a.cores.Units = append(a.cores.Units, unit)
	}
	return bound, nil
}
