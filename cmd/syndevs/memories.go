package main

import (
	"github.com/spf13/cobra"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/hw"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
)

// noteMissedMemories tells why the large arrays of the hardware that are not in block RAM are not. parts may be nil.
func noteMissedMemories(cmd *cobra.Command, d *ir.Design, parts *split.Split, target string, options hw.Options) {
	if parts != nil {
		d = parts.Hardware
	}
	options.Language = extern.VHDL
	if target != "" {
		options.Language = extern.Language(target)
	}
	for _, note := range hw.MissedMemories(d, options) {
		cmd.PrintErrln("note: " + diag.Printable(note))
	}
}
