package rtltests

import (
	"testing"

	"syndevs/internal/base/output"
	"syndevs/internal/base/sealed"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/exec/trace"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
	"syndevs/vhdl"
)

// language is an HDL, with what runs it.
type language struct {
	printer   hdl.Printer
	simulator bench.Simulator
}

var inVHDL = language{sealed.Open(vhdl.NewPrinter()), ghdl.GHDL{}}

func (l language) target(options hw.Options) bench.Target {
	return bench.Target{Printer: l.printer, Simulator: l.simulator, Options: options}
}

// files returns what synth writes: the source and the testbenches.
func (l language) files(t *testing.T, d *ir.Design, options hw.Options) (output.Files, error) {
	return hdl.Files(l.printer, d, options, func(s *ir.Scenario) ([]ir.Event, error) { return trace.Wanted(t.Context(), s) })
}
