// Package printer spells RTL as VHDL that is valid as VHDL-93 and VHDL-2008.
//
// It decides nothing: the names are final, and the workarounds have run. A Bit is a std_logic, or a
// boolean where a condition is needed. The printer notes which constants and subprograms it has
// spelled, and so writes the statements of an architecture before its declarations, and the package last.
package printer

import (
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/rtl"
	"syndevs/vhdl/internal/naming"
	"syndevs/vhdl/internal/support"
)

// printer writes one module.
type printer struct {
	module        *rtl.Module
	names         *naming.Names
	usedSupport   map[string]bool // by all modules
	usedConstants map[*rtl.Constant]bool
	booleans      map[*rtl.Signal]bool // of the current process
	locals        []local
}

// Design returns the package, and then each module. A file is named by its unit.
func Design(d *rtl.Design, names *naming.Names) []hdl.File {
	var files []hdl.File
	var probes []row
	usedSupport := map[string]bool{}
	for _, m := range d.Modules {
		p, w := &printer{module: m, names: names, usedSupport: usedSupport, usedConstants: map[*rtl.Constant]bool{}}, newWriter()
		header(w, d.Source, m.Summary)
		p.entity(w)
		p.architecture(w)
		files = append(files, hdl.File{Name: m.Name, Text: wrapped(w.String())})
		probes = append(probes, p.rows("signal ", m.SignalsOf(rtl.Probe))...)
	}
	w := newWriter()
	header(w, d.Source, "Subprograms that the entities of "+d.Top().Name+" share.")
	supportPackage(w, names.Package, support.Bodies(usedSupport))
	probePackage(w, names.Probes, probes)
	return slices.Insert(files, 0, hdl.File{Name: names.Package, Text: w.String()})
}

func supportPackage(w *code.Writer, name string, bodies []string) {
	w.Line(libraries + "\n")
	w.Block("package "+name+" is", "end package;\n", func() {
		w.Line("constant in_simulation : boolean := false" + hiddenTail("or true") + ";")
		if len(bodies) > 0 {
			w.Blank()
		}
		for _, declaration := range support.Declarations(bodies) {
			w.Line(declaration)
		}
	})
	if len(bodies) > 0 {
		w.Block("package body "+name+" is", "end package body;\n", func() { w.Line(strings.Join(bodies, "\n\n")) })
	}
}

// probePackage declares the probes, since VHDL-93 cannot reach into an entity.
func probePackage(w *code.Writer, name string, probes []row) {
	if len(probes) == 0 {
		return
	}
	simulationOnly(w, func() {
		w.Line("-- What the ports cannot show, for co-simulation.\n" + libraries + "\n")
		w.Block("package "+name+" is", "end package;", func() { table(w, probes, ":", ";", ";") })
	})
}

func (p *printer) entity(w *code.Writer) {
	m := p.module
	w.Linef("%s\nuse work.%s.all;\n", libraries, p.names.Package)
	describe(w, m.Description)
	w.Block("entity "+m.Name+" is", "end entity;\n", func() {
		list(w, "generic (", ");", p.rows("", m.SignalsOf(rtl.Parameter)), ":", ";")
		list(w, "port (", ");", p.rows("", m.Ports()), ":", ";")
	})
}

func (p *printer) architecture(w *code.Writer) {
	m, functions, body := p.module, newWriter(), newWriter()
	for _, f := range m.Functions {
		p.function(functions, f)
	}
	p.block(body, m.Body, true)

	w.Linef("architecture %s of %s is\n", naming.Architecture, m.Name)
	w.Indented(func() {
		p.declareConstants(w)
		p.declareTypes(w)
		for _, table := range m.SignalsOf(rtl.Table) {
			p.declareTable(w, table)
		}
		p.declareSignals(w)
		w.Add(functions)
	})
	w.Line("begin\n")
	w.Indented(func() { w.Add(body) })
	w.Blank()
	w.Line("end architecture;")
}
