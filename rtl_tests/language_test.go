package rtltests

import (
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/hw/vhdlgen"
)

// language is an HDL, with what runs it.
type language struct {
	simulator bench.Simulator
}

var inVHDL = language{ghdl.GHDL{}}

func (l language) target(options vhdlgen.Options) bench.Target {
	return bench.Target{Simulator: l.simulator, Options: options}
}
