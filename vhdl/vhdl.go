// Package vhdl synthesizes a design as VHDL. docs/hardware.md describes the top entity.
package vhdl

import (
	"context"

	"syndevs/check"
	"syndevs/internal/base/sealed"
	"syndevs/internal/exec/trace"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
)

// Options chooses among the forms of the top entity. The zero value is the default.
type Options struct {
	// FaultPort adds a sticky fault output, and stops the design at a fault.
	FaultPort bool
	// AsyncReset makes the reset act without waiting for the clock.
	AsyncReset bool
	// ActiveLowReset makes the reset act while its port is low, and names that rst_n.
	ActiveLowReset bool
	// AXIStream names the wires of the top's streams P_tvalid, P_tready, P_tdata, P_tlast and so on, and fills the data up to whole bytes.
	AXIStream bool
}

// Generate returns the text of each file by its path: the synthesizable ones
// under "rtl/", and a self-checking testbench for each scenario under "tb/".
// Sorted by path, the files are in an order in which they can be analysed.
// Instances that the model marks as software become hardware too.
//
// It simulates the scenarios that have no expect, which ctx can stop. It refuses
// a design that has a select, or no bound on its microsteps, or too slow a clock.
func Generate(ctx context.Context, design *check.Design, options Options) (map[string]string, error) {
	expected := func(s *ir.Scenario) ([]ir.Event, error) { return trace.Wanted(ctx, s) }
	reset := ports.Reset{Asynchronous: options.AsyncReset, ActiveLow: options.ActiveLowReset}
	hardware := hw.Options{FaultPort: options.FaultPort, Reset: reset, AXIStream: options.AXIStream}
	return hdl.Files(backEnd{}, sealed.Open(design), hardware, expected)
}
