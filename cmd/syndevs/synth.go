package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/internal/output"
	"syndevs/internal/sealed"
	"syndevs/vhdl"
)

func newSynthCommand() *cobra.Command {
	var checking check.Options
	var hardware vhdl.Options
	var target, dir string
	cmd := modelCommand(&cobra.Command{
		Use:   "synth MODEL",
		Short: "Generate VHDL from a model",
		Long: `Write synthesizable VHDL to DIR/rtl, and a self-checking testbench for each
scenario to DIR/tb. Files that syndevs did not write are never replaced.`,
		Example: `  syndevs synth model.yaml
  syndevs synth model.yaml --clock "50 MHz" --fault-port -o hdl`,
	}, &checking)
	addChoiceFlag(cmd, &target, "target", "what to generate", "vhdl")
	addClockFlag(cmd, &checking)
	cmd.Flags().BoolVar(&hardware.FaultPort, "fault-port", false, "add a sticky fault output, and stop the design at a fault")
	cmd.Flags().StringVarP(&dir, "output", "o", "build", "the folder `DIR` to write to")
	cmd.RunE = running(func(cmd *cobra.Command, args []string) error {
		design, err := load(args[0], checking)
		if err != nil {
			return err
		}
		show(cmd.ErrOrStderr(), sealed.Open(design).Warnings...)
		files, err := vhdl.Generate(cmd.Context(), design, hardware)
		if err == nil {
			err = output.Write(dir, sealed.Open(design).Top.Name, files)
		}
		if err == nil {
			_, err = fmt.Fprint(cmd.OutOrStdout(), output.Listing(dir, files))
		}
		return err
	})
	return cmd
}
