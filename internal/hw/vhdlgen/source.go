package vhdlgen

import (
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
)

// Source returns the result of Generate or GenerateSplit in the form that all printers share.
func Source(r *RTL, err error) (*hdl.Source, error) {
	if err != nil {
		return nil, err
	}
	t := r.Top
	top := &ports.Top{Entity: t.Entity, Unroll: t.Unroll}
	wire := func(w Wire, isOutput bool) ports.Wire {
		return ports.Wire{Name: w.Name, Bits: w.Bits, IsScalar: w.IsScalar, IsOutput: isOutput && w.Name != ""}
	}
	port := func(p Port, out bool) ports.Port {
		return ports.Port{Port: p.Port, Slots: p.Slots, Valid: wire(p.Valid, out), Data: wire(p.Data, out), Level: wire(p.Level, out), Safe: p.Safe}
	}
	for _, p := range t.Inputs {
		top.Inputs = append(top.Inputs, port(p, false))
	}
	for _, p := range t.Outputs {
		top.Outputs = append(top.Outputs, port(p, true))
	}
	for _, w := range t.Flags {
		top.Flags = append(top.Flags, wire(w, true))
	}
	for _, s := range t.Bus {
		top.Bus = append(top.Bus, ports.Wire{Name: s.Name, Bits: max(s.Bits, 1), IsScalar: s.Bits == 0, IsOutput: s.IsOutput})
	}
	top.ForcesSafe, top.Stride.Name = wire(t.ForcesSafe, true), t.Stride
	source := &hdl.Source{Top: top, Modules: r.Entities, ProbeScope: t.Probes}
	for _, f := range r.Files {
		source.Files = append(source.Files, hdl.File(f))
	}
	return source, nil
}
