package printer

import (
	"syndevs/internal/base/lazy"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir/wirename"
)

// The constants that stand for OpInSimulation and OpDontCare, and the index of a loop that copies an array.
const (
	inSimulation = "in_simulation"
	dontCare     = "dont_care"
	loopIndex    = "each"
)

// names has the spelling of each module, signal, constant, enum, member, function, procedure, process and instance.
type names map[any]string

// member is the key of an enum's member.
type member struct {
	of    *rtl.Enum
	index int
}

// padPort is the key of a pad's inout. The logic reads a copy of it, since Icarus 11 would take a variable that is
// assigned $signed of the wire for a further driver of that.
type padPort struct{ wire *rtl.Signal }

// fixed is the key of one of the printer's own names, such as dontCare, in a module.
type fixed struct {
	in   *rtl.Module
	name string
}

func newScope(taken ...string) *hdl.Names {
	scope := hdl.NewNames(IsReserved)
	scope.Reserve(taken...)
	return scope
}

// nameModule names all that a module declares. No name hides another, or that of a module, since linters object.
func (n names) nameModule(m, top *rtl.Module, scope *hdl.Names) {
	for _, s := range m.Signals {
		if s.Exact {
			scope.Reserve(s.Name)
			n[s] = escaped(s.Name)
		}
	}
	for _, name := range []string{inSimulation, dontCare, loopIndex} {
		n[fixed{m, name}] = scope.Claim(name)
	}
	n.nameSignals(scope, m.Signals)
	for _, pad := range m.Pads {
		n[padPort{pad.Wire}], n[pad.Wire] = n[pad.Wire], scope.Claim(pad.Wire.Name+"_read")
	}
	for _, c := range m.Constants {
		n[c] = scope.Claim(c.Name)
	}
	for _, e := range m.Enums {
		n[e] = scope.Claim(e.Name)
		for i, each := range e.Members {
			n[member{e, i}] = scope.Claim(each.Name)
		}
	}
	n.nameRecords(m, scope)
	var procedures []*rtl.Procedure
	var processes []*rtl.Process
	m.Body.Walk(func(s rtl.Stmt) {
		switch s := s.(type) {
		case *rtl.Instance:
			n[s] = scope.Claim(s.Name)
		case *rtl.Process:
			n[s] = scope.Claim(s.Name)
			n.nameSignals(scope, s.Variables)
			processes, procedures = append(processes, s), append(procedures, s.Procedures...)
		}
	})
	// To Verilator, the top's ports are in scope in every function and task.
	for _, port := range top.Ports() {
		scope.Reserve(port.Name)
	}
	for _, p := range procedures {
		n[p] = scope.Claim(p.Name)
	}
	for _, f := range m.Functions {
		n[f] = scope.Claim(f.Name)
		n[f.Result] = n[f]
	}
	for _, p := range processes {
		n.nameBody(scope, p.Body)
	}
	for _, p := range procedures {
		n.nameBody(scope.Inner(), p.Body, p.Params, p.Variables)
	}
	for _, f := range m.Functions {
		n.nameBody(scope.Inner(), f.Body, f.Params, f.Variables)
	}
}

// nameBody names some signals, and then the indices of the loops in a block. Those may share names unless they nest.
func (n names) nameBody(scope *hdl.Names, b rtl.Block, groups ...[]*rtl.Signal) {
	n.nameSignals(scope, groups...)
	for _, s := range b {
		if loop, isLoop := s.(*rtl.For); isLoop {
			n.nameBody(scope.Inner(), loop.Body, []*rtl.Signal{loop.Index})
			continue
		}
		for _, inner := range rtl.Blocks(s) {
			n.nameBody(scope, *inner)
		}
	}
}

func (n names) nameRecords(m *rtl.Module, scope *hdl.Names) {
	var records []*rtl.Record
	var typeNames []string
	for _, t := range m.Aggregates() {
		if !t.IsArray() {
			n[structType{m, t.Record}] = scope.Claim(t.Record.Name + "_t")
			records, typeNames = append(records, t.Record), append(typeNames, n[structType{m, t.Record}])
		}
	}
	for _, e := range m.Enums {
		typeNames = append(typeNames, n[e])
	}
	for _, r := range records {
		members := newScope(typeNames...)
		for i, each := range r.Fields {
			n[field{m, r, i}], n[offset{m, r, i}] = members.Claim(each.Name), scope.Claim(r.Name+"_"+each.Name+"_at")
		}
	}
}

func (n names) nameSignals(scope *hdl.Names, groups ...[]*rtl.Signal) {
	for _, signals := range groups {
		for _, s := range signals {
			if !s.Exact {
				n[s] = scope.Claim(s.Name)
			}
		}
	}
}

// escaped spells a name that is part of an interface. If it is a keyword, only its escaped form is legal.
func escaped(name string) string {
	if isKeyword(name) {
		return `\` + name + " "
	}
	return name
}

// IsReserved reports whether no inner name may be this one.
// It also knows VHDL's keywords, so that both languages give a design much the same names.
func IsReserved(name string) bool {
	return isKeyword(name) || isBuiltIn(name) || name != ports.Clock && name != (ports.Reset{}).Name() && wirename.IsReserved(name)
}

// isBuiltIn knows the classes that SystemVerilog declares itself.
var isBuiltIn = lazy.Words("mailbox process semaphore")

// isKeyword knows those that SystemVerilog adds to Verilog's, which no port has.
var isKeyword = lazy.Words(`
	accept_on alias always_comb always_ff always_latch assert assume before bind bins binsof bit break byte chandle
	checker class clocking const constraint context continue cover covergroup coverpoint cross dist do endchecker
	endclass endclocking endgroup endinterface endpackage endprogram endproperty endsequence enum eventually expect
	export extends extern final first_match foreach forkjoin global iff ignore_bins illegal_bins implements implies
	import inside int interconnect interface intersect join_any join_none let local longint matches modport nettype new
	nexttime null package packed priority program property protected pure rand randc randcase randsequence ref reject_on
	restrict return s_always s_eventually s_nexttime s_until s_until_with sequence shortint shortreal soft solve static
	string strong struct super sync_accept_on sync_reject_on tagged this throughout timeprecision timeunit type typedef
	union unique unique0 until until_with untyped var virtual void wait_order weak wildcard with within`)
