package main

import (
	"slices"

	"syndevs/internal/base/sealed"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/cosim/icarus"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/view/cost"
	"syndevs/verilog"
	"syndevs/vhdl"
)

// hardwareTargets are the values of --target that name an HDL. The first is the default.
var hardwareTargets = []string{"vhdl", "verilog"}

// allTargets has C too.
var allTargets = append(slices.Clone(hardwareTargets), "c")

// toolchain is what writes an HDL, what simulates it, and what hands it to Yosys.
type toolchain struct {
	printer   hdl.Printer
	simulator bench.Simulator
	frontend  cost.Frontend
}

// toolchainOf returns that of one of the hardwareTargets.
func toolchainOf(target string) toolchain {
	if target == "verilog" {
		return toolchain{sealed.Open(verilog.NewPrinter()), icarus.Icarus{}, cost.SystemVerilog{}}
	}
	return toolchain{sealed.Open(vhdl.NewPrinter()), ghdl.GHDL{}, ghdl.GHDL{}}
}

// target returns hardware as this toolchain runs it.
func (t toolchain) target(hardware bench.Target) bench.Target {
	hardware.Printer, hardware.Simulator = t.printer, t.simulator
	return hardware
}
