package verilog

import (
	"syndevs/internal/base/output"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
)

// printDesign gives each module a file of its name, as linters expect. It takes the names from a library.
func printDesign(d *hw.Design, library *hdl.Names) *hdl.Source {
	n, top := names{}, d.RTL.Top()
	library.Reserve(d.Top.Entity)
	n[top] = escaped(d.Top.Entity)
	for _, m := range d.RTL.Modules {
		if m != top {
			n[m] = library.Claim(m.Name)
		}
	}
	source := &hdl.Source{Top: d.Top, Modules: map[*ir.Component]string{}}
	stems := hdl.NewNames(func(string) bool { return false })
	topStem := stems.Claim(output.UsableStem(shortened(d.Top.Entity)))
	for _, m := range d.RTL.Modules {
		lower(m)
		n.nameModule(m, newScope(d.Top.Entity, n[m]))
		stem := topStem
		if m != top {
			stem = stems.Claim(shortened(n[m]))
		}
		source.Files = append(source.Files, hdl.File{Name: stem + ".sv", Text: printModule(m, d.RTL.Source, n)})
	}
	for c, m := range d.Modules {
		source.Modules[c] = n[m]
	}
	return source
}

// shortened keeps a name within what file systems allow.
func shortened(name string) string {
	const longest = 100
	return name[:min(len(name), longest)]
}
