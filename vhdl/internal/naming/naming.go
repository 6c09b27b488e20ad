// Package naming turns the wishes in a design into VHDL identifiers, in place.
//
// All names of a module differ, whatever their letter case, so none hides another. Those that are
// Exact choose first, then the ports, and then the rest. A name also stays clear of what GHDL's netlist
// has, since GHDL does not look: Verilog's keywords, numbered nets, and LABEL_NAME for each output
// of an instance and each variable of a process.
package naming

import (
	"fmt"
	"strings"

	"syndevs/internal/base/lazy"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/support"
)

// Names has those that the RTL has no place for.
type Names struct {
	// Package has the support subprograms, and Probes the signals that a harness reaches.
	Package, Probes string
	// Arrays has the array types of each module, in the order of their first use.
	Arrays map[*rtl.Module][]ArrayType
}

// ArrayType is the declaration of one.
type ArrayType struct {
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
	return ports.IsReserved(name) || support.IsBorrowed(name) || isSystemVerilog(name)
}

// Apply names all of a design. It claims the names of the design units in library.
func Apply(d *rtl.Design, library *hdl.Names) *Names {
	top := d.Top().Name
	library.Reserve(top)
	names := &Names{library.Claim(top + "_pkg"), library.Claim(top + "_probes"), map[*rtl.Module][]ArrayType{}}
	for _, m := range d.Modules {
		if !m.Exact {
			m.Name = library.Claim(m.Name)
		}
		s := scope{hdl.NewNames(IsReserved)}
		s.Reserve(m.Name, names.Package, names.Probes, Architecture)
		s.Reserve(strings.Fields(support.LocalNames)...)
		names.Arrays[m] = s.module(m)
	}
	return names
}

type scope struct{ *hdl.Names }

// netPrefix starts the names of GHDL's nets, such as n5, n5_o and n5_data.
var netPrefix = lazy.Regexp(`^[nN]\d+(_|$)`)

func (s scope) claim(wish string, suffixes ...string) string {
	name := ports.Identifier(wish)
	if netPrefix().MatchString(name) {
		name = "x" + name
	}
	return s.Claim(name, suffixes...)
}

// claimAll lets the wishes that can be met as they stand choose first.
func (s scope) claimAll(wishes []*string) {
	var others []*string
	for _, wish := range wishes {
		if *wish == ports.Identifier(*wish) && s.IsFree(*wish) {
			*wish = s.claim(*wish)
		} else {
			others = append(others, wish)
		}
	}
	for _, wish := range others {
		*wish = s.claim(*wish)
	}
}

func (s scope) module(m *rtl.Module) []ArrayType {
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
	arrays := s.arrayTypes(m, processes)

	// Subprograms do not see into each other, so they may share names.
	for _, f := range m.Functions {
		scope{s.Inner()}.claimAll(wishesOf(f.Params, f.Variables, []*rtl.Signal{f.Result}))
	}
	for _, p := range processes {
		for _, procedure := range p.Procedures {
			scope{s.Inner()}.claimAll(wishesOf(procedure.Params, procedure.Variables))
		}
	}
	return arrays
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

// arrayTypes names each after its elements and their number, as in u8x4_t.
func (s scope) arrayTypes(m *rtl.Module, processes []*rtl.Process) []ArrayType {
	var arrays []ArrayType
	isNamed := map[rtl.Type]bool{}
	add := func(signals []*rtl.Signal) {
		for _, signal := range signals {
			if t := signal.Type; t.IsArray() && !isNamed[t] {
				arrays, isNamed[t] = append(arrays, ArrayType{s.claim(fmt.Sprintf("%vx%d_t", t.Element(), t.Len)), t}), true
			}
		}
	}
	add(m.Signals)
	for _, p := range processes {
		add(p.Variables)
	}
	return arrays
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
