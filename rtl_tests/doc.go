// Package rtltests runs GHDL, Yosys and Icarus Verilog on generated code. It has tests only.
package rtltests
