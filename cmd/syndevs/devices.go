package main

import (
	"strings"

	"github.com/spf13/cobra"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/output"
)

// noteDeviceNames tells of written files that could not be copied or checked out on Windows. An empty path is no file.
func noteDeviceNames(cmd *cobra.Command, fix string, paths ...string) {
	var unusable []string
	for _, path := range paths {
		if output.HasDeviceName(path) && !output.IsStream(path) {
			unusable = append(unusable, path)
		}
	}
	if len(unusable) > 0 {
		cmd.PrintErrf("note: Windows may take %s for a device; %s\n", diag.Printable(strings.Join(unusable, " or ")), fix)
	}
}

// noteDeviceName is for a path that the user gave.
func noteDeviceName(cmd *cobra.Command, path string) {
	noteDeviceNames(cmd, "choose another name to use it there", path)
}
