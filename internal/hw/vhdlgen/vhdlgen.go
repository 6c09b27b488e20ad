// Package vhdlgen prints a checked design as VHDL.
//
// With R clock cycles a tick and at most K microsteps, a cycle runs
// U = ceil(K / R) of them. The logic of each is a slot, and a port has a lane
// for each slot in which it can carry an event.
//
// An atomic component becomes one process that runs its slots in a row, on a
// variable that starts as the registers. A slot has up to three stages: the
// rules of a state that is due, the external rules, and the internal rules
// that external-first makes follow. What a slot sends at once depends on no
// input of that slot, and what it holds back goes to the next one, so back
// couplings make no logic loop. A coupled component becomes a netlist, and a
// shell around the top one has the clock divider, the pins and the assertions.
package vhdlgen

import (
	"fmt"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/output"
	"syndevs/internal/base/units"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

// Options chooses among the forms of the top entity.
type Options struct {
	// FaultPort adds a sticky fault output, and stops the design at a fault.
	FaultPort bool
	// Watchdog is for GenerateSplit alone.
	Watchdog bridge.WatchdogRequest
	// EagerMemories puts even the smallest array into block RAM if its use allows, for tests.
	EagerMemories bool
	// Strides adds Top.Stride, for co-simulation.
	Strides bool

	bridge *bridge.Map // set for the hardware of a split design
}

// RTL is the synthesizable VHDL of a design.
type RTL struct {
	Top *Top
	// Files come in the order in which they are analysed, which is also that of their names.
	Files []File
	// Entities names that of each component.
	Entities map[*ir.Component]string
}

// File is a text and its name.
type File struct{ Name, Text string }

type generator struct {
	*plan
	design      *ir.Design
	options     Options
	top         *Top
	units       *scope // the library's name space
	prefix      string
	packageName string
	helpers     map[string]bool
	entities    map[*ir.Component]*entity
	links       map[string]*entity // by text
	ramName     string
	files       []File
}

// Generate returns the RTL of a design.
func Generate(d *ir.Design, options Options) (*RTL, error) {
	library := newLibrary()
	return generate(d, options, library, library.claim(d.Top.Name))
}

func newLibrary() *scope {
	library := newScope()
	library.public = true
	return library
}

func generate(d *ir.Design, options Options, library *scope, name string) (*RTL, error) {
	p, err := newPlan(d)
	if err != nil {
		return nil, err
	}
	g := &generator{
		plan: p, design: d, options: options, units: library, prefix: name + "_",
		helpers: map[string]bool{}, entities: map[*ir.Component]*entity{}, links: map[string]*entity{},
	}
	library.public = false
	library.reserve(ownNames...)
	g.top = g.newTop(name, newLibrary())
	for _, wire := range g.top.Wires() {
		library.reserve(wire.Name)
	}
	g.packageName, g.top.Probes = library.claim(g.prefix+"pkg"), library.claim(g.prefix+"probes")
	g.nameProbes()

	core, shellPorts := g.component(d.Top), g.top
	if g.top.hidesLibrary() || g.top.hasPinNamedLikeNet() {
		shellPorts = g.newTop(library.claim(g.prefix+"shell"), newScope())
	}
	top, err := g.shell(shellPorts, core)
	if err != nil {
		return nil, err
	}
	if shellPorts != g.top {
		g.addFile(shellPorts.Entity, top)
		top = g.wrapper(shellPorts)
	}

	files := append([]File{{g.packageName, g.supportPackage()}}, g.files...)
	digits := max(len(fmt.Sprint(len(files)-1)), 2)
	for i := range files {
		files[i].Name = fmt.Sprintf("%0*d_%s.vhd", digits, i, fileName(files[i].Name))
	}
	rtl := &RTL{g.top, append(files, File{output.UsableStem(fileName(name)) + ".vhd", top}), map[*ir.Component]string{}}
	for c, e := range g.entities {
		rtl.Entities[c] = e.name
	}
	return rtl, nil
}

// fileName keeps a name within what file systems allow.
func fileName(unit string) string {
	const longest = 100
	return unit[:min(len(unit), longest)]
}

func (g *generator) nameProbes() {
	names := newScope(g.top.Probes)
	for i := range g.top.Outputs {
		if port := &g.top.Outputs[i]; port.Pin {
			base := names.claim(port.Name, "_valid", "_data")
			port.Valid.Name, port.Data.Name = base+"_valid", base+"_data"
		}
	}
	if watchdog := g.watchdog(); watchdog != nil && len(watchdog.Safe) > 0 {
		g.top.ForcesSafe = Wire{names.claim("forces_safe"), 1, true}
	}
	// A shorter tick has no idle cycles to speak of.
	const leastToStride = 16
	if g.options.Strides && g.design.CyclesPerTick >= leastToStride {
		g.top.Stride = names.claim("stride")
	}
}

func (g *generator) addFile(unit, text string) { g.files = append(g.files, File{unit, text}) }

// component returns the entity of a component, after writing it and all below it.
func (g *generator) component(c *ir.Component) *entity {
	if g.entities[c] != nil {
		return g.entities[c]
	}
	name := c.Name
	if c == g.design.Top {
		name = "core"
	}
	u := g.newUnit(g.units.claim(g.prefix + name))
	if u.addPorts(c); c.Machine != nil {
		u.writeMachine(c)
	} else {
		u.writeNetwork(c)
	}
	summary := fmt.Sprintf("The component %s at %s", plain(c.Name), plain(c.Span.Where()))
	if len(c.Params) > 0 {
		summary += ", with " + plain(c.ParamText())
	}
	g.addFile(u.name, u.text(summary+".", c.Description, u.innerPorts()))
	g.entities[c] = &u.entity
	return &u.entity
}

func (g *generator) header(w *code.Writer, summary string) { header(w, g.design, summary) }

func header(w *code.Writer, d *ir.Design, summary string) {
	w.Linef("-- Generated by syndevs from %s. Change the model, not this file.", plain(d.Source.Name))
	for line := range strings.SplitSeq(summary, "\n") {
		w.Line("-- " + line)
	}
	w.Blank()
}

func (g *generator) topSummary() string {
	d := g.design
	summary := "The top entity of " + plain(d.Top.Name)
	if len(d.Top.Params) > 0 {
		summary += ", with " + plain(d.Top.ParamText())
	}
	return summary + fmt.Sprintf(".\nClock: %s. Cycles a tick: %d. Microsteps a cycle: %d.\n", plain(units.Frequency(units.Divide(d.Tick, d.CyclesPerTick))), d.CyclesPerTick, g.unroll) +
		"Reset is synchronous and active high. The first cycle with rst low starts tick 0."
}

func (g *generator) topDescription() string {
	return strings.TrimSpace(g.design.Description + "\n" + g.design.Top.Description)
}
