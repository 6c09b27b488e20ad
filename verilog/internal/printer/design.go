// Package printer spells RTL, and testbenches, as SystemVerilog. The modules must have been through package lower.
//
// It keeps to what Yosys 0.23, Icarus Verilog 11 and Verilator 5.006 all read: no packages, structs, casts
// to a type, or return statements. Each module stands alone, so the files may be compiled in any order.
package printer

import (
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/rtl"
)

// Waiver switches off one of Verilator's warnings, for a reason.
type Waiver struct{ Warning, Reason string }

// Design returns a file for each module, under the module's name, which it claims in library.
func Design(d *rtl.Design, library *hdl.Names, waivers map[*rtl.Module][]Waiver) []hdl.File {
	n, top := names{}, d.Top()
	library.Reserve(top.Name)
	var files []hdl.File
	for _, m := range d.Modules {
		name := m.Name
		if !m.Exact {
			name = library.Claim(name)
		}
		n[m] = escaped(name)
		n.nameModule(m, newScope(top.Name, name))
		files = append(files, hdl.File{Name: name, Text: printModule(m, d.Source, n, waivers[m])})
	}
	return files
}
