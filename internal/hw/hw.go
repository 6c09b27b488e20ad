// Package hw turns a checked design into RTL, for a printer to spell as VHDL or SystemVerilog.
//
//	ir.Design -> schedule -> assemble -> rtl.Design -> optimize
//
// Package schedule places the microsteps in clock cycles. Package assemble makes a module of each
// component, coupling and block RAM, and the top module around them. For a machine it calls build,
// which follows the choices of allocate, and for the bridge of a split it calls bridge/circuit.
package hw

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"

	"syndevs/internal/base/extern"
	"syndevs/internal/hw/assemble"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/digest"
	"syndevs/internal/hw/optimize"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// Options chooses among the forms of the hardware. The zero value is the default.
type Options struct {
	// FaultPort adds a sticky fault output, and stops the design at a fault.
	FaultPort bool
	Reset     ports.Reset
	// AXIStream names the wires of the top's streams P_tvalid, P_tready, P_tdata, P_tlast and so on, and fills the data up to whole bytes.
	AXIStream bool
	// Watchdog is for GenerateSplit alone.
	Watchdog bridge.WatchdogRequest
	// Name is wanted for the top module, in place of the top component's.
	Name string
	// EagerMemories puts even the smallest array into block RAM if its use allows, for tests.
	EagerMemories bool
	// Strides asks for Top.Stride, for co-simulation.
	Strides bool
	// Language is that of the existing cores to use, and CompareCores puts their models beside them, for co-simulation.
	Language     extern.Language
	CompareCores bool
}

// Design is the hardware of a checked design.
type Design struct {
	RTL *rtl.Design
	Top *ports.Top
	// Modules has that of each component.
	Modules map[*ir.Component]*rtl.Module
	Source  *ir.Design
	Cores   *assemble.Cores
}

// Generate returns the hardware of a whole design.
func Generate(d *ir.Design, options Options) (*Design, error) { return generate(d, nil, options) }

// GenerateSplit returns the hardware part of a split design with its bridge. It sets the map's Hash, CanFault and Watchdog.
func GenerateSplit(m *bridge.Map, options Options) (*Design, error) {
	if err := m.SetWatchdog(options.Watchdog); err != nil {
		return nil, err
	}
	// The hardware holds its own hash, which is therefore taken of a first version with 0 in its place.
	m.Hash = 0
	unhashed, err := generate(m.Hardware, m, options)
	if err != nil {
		return nil, err
	}
	m.Hash = designHash(m, unhashed.RTL)
	return generate(m.Hardware, m, options)
}

func generate(d *ir.Design, m *bridge.Map, options Options) (*Design, error) {
	source := d
	d = assemble.WithRealPads(d)
	plan, err := schedule.New(d)
	if err != nil {
		return nil, err
	}
	top, err := ports.New(d, ports.Request{
		Name: options.Name, Reset: options.Reset, FaultPort: options.FaultPort, Strides: options.Strides, Bridge: m,
		Unroll: plan.Unroll, AXIStream: options.AXIStream,
		OutputSlots: func(port int) []int { return plan.Activity[d.Top].Outputs[port].List() },
	})
	if err != nil {
		return nil, err
	}
	cores := &assemble.Cores{Language: options.Language, Compare: options.CompareCores, FaultPort: options.FaultPort}
	design, modules := assemble.Design(d, plan, assemble.Options{Top: top, Bridge: m, EagerMemories: options.EagerMemories, Cores: cores})
	if cores.Err != nil {
		return nil, cores.Err
	}
	optimize.Design(design)
	optimize.Arithmetic(design)
	modules[source.Top] = modules[d.Top]
	return &Design{RTL: design, Top: top, Modules: modules, Source: d, Cores: cores}, nil
}

// designHash covers the logic and what the firmware takes for granted. It is the same for every language.
func designHash(m *bridge.Map, d *rtl.Design) uint32 {
	text := fmt.Appendln(nil, digest.Of(d.Top()), m.Whole.Tick, m.Whole.Bound.Microsteps)
	for _, c := range m.Couplings() {
		text = fmt.Appendln(text, c.Name, c.Port.Type, c.Port.Type.Enum, c.Delay)
		if t := c.Type(); !t.IsScalar() {
			text = fmt.Appendln(text, t)
			for _, column := range t.Columns() {
				text = fmt.Appendln(text, column.Path, column.Size, column.Type, column.Type.Enum)
			}
		}
	}
	sum := sha256.Sum256(text)
	return binary.BigEndian.Uint32(sum[:])
}
