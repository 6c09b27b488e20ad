package vhdlgen

import (
	"slices"

	"syndevs/internal/base/code"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/lazy"
	"syndevs/internal/ir"
)

// GHDL numbers the nets of its netlist, and does not look whether the design has such a name already.
var (
	// netName is a net of GHDL up to 5.0. Not even a port of the top may look like one.
	netName = lazy.Regexp(`^n\d+_[oq]$`)
	// bareNetName is a net of GHDL 5.1 and later. A pin keeps such a name, as it is part of the interface.
	bareNetName = lazy.Regexp(`^[nN]\d+$`)
	// netPrefix starts those, and others such as n5_data. No inner name has it.
	netPrefix = lazy.Regexp(`^[nN]\d+(_|$)`)
)

// hasPinNamedLikeNet reports whether the top entity must be a mere wrapper, which has no nets to clash with.
func (t *Top) hasPinNamedLikeNet() bool {
	return slices.ContainsFunc(t.Wires(), func(w Wire) bool { return bareNetName().MatchString(w.Name) })
}

// NameWarnings tells of the pins whose names are safe in the generated VHDL, but not in the user's VHDL around it.
func NameWarnings(d *ir.Design) []*diag.Diagnostic {
	var warnings diag.List
	for _, port := range slices.Concat(d.Top.Inputs, d.Top.Outputs) {
		if name := code.Identifier(port.Name); port.Pin && bareNetName().MatchString(name) {
			warnings.Warnf(diag.NetName, port.Span, "the pin %s is named like the nets in the netlists of GHDL 5.1 and later", name).
				Help("rename the pin, or give this name to no port or signal in your own VHDL: GHDL may join it to another net")
		}
	}
	return warnings.Sorted()
}
