package main

import (
	"slices"

	"github.com/spf13/cobra"

	"syndevs/internal/base/diag"
	"syndevs/internal/hw/ports"
)

const asyncResetFlag, activeLowResetFlag = "async-reset", "active-low-reset"

func addResetFlags(cmd *cobra.Command, reset *ports.Reset) {
	cmd.Flags().BoolVar(&reset.Asynchronous, asyncResetFlag, false, "reset the hardware's registers at once, without waiting for the clock")
	cmd.Flags().BoolVar(&reset.ActiveLow, activeLowResetFlag, false, "reset the hardware while its port is low, and name that rst_n")
}

// checkResetFlags refuses them if no target is hardware.
func checkResetFlags(cmd *cobra.Command, targets ...string) error {
	if slices.ContainsFunc(targets, func(target string) bool { return target != "c" }) {
		return nil
	}
	for _, flag := range []string{asyncResetFlag, activeLowResetFlag} {
		if cmd.Flags().Changed(flag) {
			return diag.New(diag.Usage, diag.Span{}, "--%s is for hardware, and the C has no reset port", flag).Help("leave it out, or choose another target")
		}
	}
	return nil
}
