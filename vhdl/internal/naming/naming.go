// Package naming turns the wishes in a design into VHDL identifiers, in place.
//
// All names of a module differ, whatever their letter case, so none hides another. Those that are
// Exact choose first, then the ports, and then the rest. A name also stays clear of what GHDL's netlist
// has, since GHDL does not look: Verilog's keywords, numbered nets, and LABEL_NAME for each output
// of an instance and each variable of a process.
package naming

import (
	"slices"
	"strings"

	"syndevs/internal/base/lazy"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir/wirename"
	"syndevs/vhdl/internal/support"
)

// Names has those that the RTL has no place for.
type Names struct {
	// Package has the support subprograms, and Probes the signals that a harness reaches.
	Package, Probes string
	// Types has the arrays and records that each module declares, or the package: each after those of its parts.
	Types map[*rtl.Module][]NamedType
	// Shared names those of the package.
	Shared map[rtl.Type]string
	// Pads has the port for the Wire of each pad, which is itself an inner signal with the level as 0 or 1.
	Pads map[*rtl.Signal]string
}

// NamedType is the declaration of an array or a record.
type NamedType struct {
	Name string
	rtl.Type
}

// Architecture is the name of each.
const Architecture = "rtl"

// IsReserved reports whether no name of the printer's own choice may be the given one, which is in lower case.
func IsReserved(name string) bool {
	if name == ports.Clock || name == (ports.Reset{}).Name() {
		return false // these are kept from the model's ports for the generator's sake
	}
	return wirename.IsReserved(name) || support.IsBorrowed(name) || isSystemVerilog(name)
}

// Apply names all of a design, and what its package shares. It claims the names of the design units in library.
func Apply(d *rtl.Design, shared *rtl.Module, library *hdl.Names) *Names {
	top := d.Top().Name
	library.Reserve(top)
	names := &Names{library.Claim(top + "_pkg"), library.Claim(top + "_probes"), map[*rtl.Module][]NamedType{}, map[rtl.Type]string{}, map[*rtl.Signal]string{}}
	newScope := func(taken ...string) scope {
		s := scope{hdl.NewNames(IsReserved)}
		s.Reserve(slices.Concat(taken, []string{names.Package, names.Probes, Architecture}, strings.Fields(support.LocalNames))...)
		return s
	}
	var fixed []string // what a name of the package must not meet anywhere
	for _, m := range d.Modules {
		if !m.Exact {
			m.Name = library.Claim(m.Name)
		}
		fixed = append(fixed, m.Name)
		for _, s := range m.Signals {
			if s.Exact {
				fixed = append(fixed, s.Name)
			}
		}
	}
	for _, name := range declaredNames(shared) {
		if name = wirename.Identifier(name); support.IsDeclaredInside(name) || support.IsInLibraries(strings.ToLower(name)) {
			fixed = append(fixed, name)
		}
	}
	names.Types[shared] = newScope(fixed...).module(shared, sharedTypes(d, shared))
	exported := declaredNames(shared)
	for _, t := range names.Types[shared] {
		names.Shared[t.Type], exported = t.Name, append(exported, t.Name)
	}
	for _, m := range d.Modules {
		own := slices.DeleteFunc(m.Aggregates(), func(t rtl.Type) bool { return names.Shared[t] != "" })
		inside := newScope(append(exported, m.Name)...)
		for _, pad := range m.Pads {
			inside.Reserve(pad.Wire.Name)
			names.Pads[pad.Wire] = pad.Wire.Name
			pad.Wire.Name, pad.Wire.Exact = pad.Wire.Name+"_read", false
		}
		names.Types[m] = inside.module(m, own)
	}
	return names
}

// sharedTypes returns those that the package must declare: its own, the records, and those of ports.
func sharedTypes(d *rtl.Design, shared *rtl.Module) []rtl.Type {
	types := shared.Aggregates()
	add := func(t rtl.Type) {
		if t.IsAggregate() && !slices.Contains(types, t) {
			types = append(types, t)
		}
	}
	for _, r := range d.Records() {
		r.Type().Walk(add)
	}
	for _, m := range d.Modules {
		for _, port := range m.Ports() {
			port.Type.Walk(add)
		}
	}
	return types
}

func declaredNames(shared *rtl.Module) []string {
	var names []string
	for _, c := range shared.Constants {
		names = append(names, c.Name)
	}
	for _, table := range shared.Signals {
		names = append(names, table.Name)
	}
	for _, f := range shared.Functions {
		names = append(names, f.Name)
	}
	return names
}

type scope struct{ *hdl.Names }

// netPrefix starts the names of GHDL's nets, such as n5, n5_o and n5_data.
var netPrefix = lazy.Regexp(`^[nN]\d+(_|$)`)

func (s scope) claim(wish string, suffixes ...string) string {
	name := wirename.Identifier(wish)
	if netPrefix().MatchString(name) {
		name = "x" + name
	}
	return s.Claim(name, suffixes...)
}

// claimAll lets the wishes that can be met as they stand choose first.
func (s scope) claimAll(wishes []*string) {
	var others []*string
	for _, wish := range wishes {
		if *wish == wirename.Identifier(*wish) && s.IsFree(*wish) {
			*wish = s.claim(*wish)
		} else {
			others = append(others, wish)
		}
	}
	for _, wish := range others {
		*wish = s.claim(*wish)
	}
}

func (s scope) module(m *rtl.Module, types []rtl.Type) []NamedType {
	s.signals(m)
	var wishes []*string
	for _, c := range m.Constants {
		wishes = append(wishes, &c.Name)
	}
	for _, e := range m.Enums {
		wishes = append(wishes, &e.Name)
		for i := range e.Members {
			wishes = append(wishes, &e.Members[i].Name)
		}
	}
	for _, f := range m.Functions {
		wishes = append(wishes, &f.Name)
	}
	s.claimAll(wishes)

	var processes []*rtl.Process
	m.Body.Walk(func(statement rtl.Stmt) {
		switch statement := statement.(type) {
		case *rtl.Process:
			processes = append(processes, statement)
		case *rtl.Instance:
			statement.Name = s.label(statement.Name, statement.Of.Ports())
		}
	})
	for _, p := range processes {
		s.process(p)
	}
	named := s.types(types)

	// Subprograms do not see into each other, so they may share names.
	for _, f := range m.Functions {
		scope{s.Inner()}.body(f.Body, f.Params, f.Variables, []*rtl.Signal{f.Result})
	}
	for _, p := range processes {
		s.body(p.Body)
		for _, procedure := range p.Procedures {
			scope{s.Inner()}.body(procedure.Body, procedure.Params, procedure.Variables)
		}
	}
	return named
}

// body names some signals, and then the indices of the loops in a block. Those may share names unless they nest.
func (s scope) body(b rtl.Block, signals ...[]*rtl.Signal) {
	s.claimAll(wishesOf(signals...))
	for _, statement := range b {
		if loop, isLoop := statement.(*rtl.For); isLoop {
			scope{s.Inner()}.body(loop.Body, []*rtl.Signal{loop.Index})
			continue
		}
		for _, inner := range rtl.Blocks(statement) {
			s.body(*inner)
		}
	}
}

func (s scope) signals(m *rtl.Module) {
	var formals, inner []*string
	for _, signal := range m.Signals {
		for _, attribute := range signal.Attributes {
			s.Reserve(attribute.Name)
		}
		switch {
		case signal.Exact:
			s.Reserve(signal.Name)
		case signal.IsPort():
			formals = append(formals, &signal.Name)
		default:
			inner = append(inner, &signal.Name)
		}
	}
	s.claimAll(formals)
	s.claimAll(inner)
}

func (s scope) process(p *rtl.Process) {
	wishes := wishesOf(p.Variables)
	for _, procedure := range p.Procedures {
		wishes = append(wishes, &procedure.Name)
	}
	s.claimAll(wishes)
	p.Name = s.label(p.Name, p.Variables)
}

// label claims one, with the names that GHDL makes of it and the signals inside.
func (s scope) label(wish string, inside []*rtl.Signal) string {
	suffixes := []string{""}
	for _, signal := range inside {
		suffixes = append(suffixes, "_"+signal.Name)
	}
	return s.claim(wish, suffixes...)
}

func wishesOf(lists ...[]*rtl.Signal) []*string {
	var wishes []*string
	for _, signals := range lists {
		for _, signal := range signals {
			wishes = append(wishes, &signal.Name)
		}
	}
	return wishes
}

// types names a record as the model does, and an array after its elements and their number, as in u8x4_t.
func (s scope) types(types []rtl.Type) []NamedType {
	named := make([]NamedType, len(types))
	for i, t := range types {
		named[i] = NamedType{s.claim(t.Identifier() + "_t"), t}
	}
	for _, t := range types {
		if !t.IsArray() {
			fields := make([]*string, len(t.Record.Fields))
			for i := range fields {
				fields[i] = &t.Record.Fields[i].Name
			}
			inside := scope{hdl.NewNames(IsReserved)}
			for _, other := range named {
				inside.Reserve(other.Name)
			}
			inside.claimAll(fields)
		}
	}
	return named
}

// isSystemVerilog knows the keywords that a port of the top may be named after, but nothing else.
var isSystemVerilog = lazy.Words(`
	accept_on always_comb always_ff always_latch before bind bins binsof bit break byte chandle checker class clocking
	const constraint continue covergroup coverpoint cross dist do endchecker endclass endclocking endgroup endinterface
	endpackage endprogram endproperty endsequence enum eventually expect export extends extern final first_match foreach
	forkjoin global iff ignore_bins illegal_bins implements implies import inside int interconnect interface intersect
	join_any join_none let local longint matches modport nettype nexttime packed priority program rand randc randcase
	randsequence ref reject_on s_always s_eventually s_nexttime s_until s_until_with shortint shortreal soft solve static
	struct super sync_accept_on sync_reject_on tagged this throughout timeprecision timeunit typedef union unique unique0
	until_with untyped var virtual void wait_order weak wildcard within`)
