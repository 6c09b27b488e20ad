package main

import (
	"io"

	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/internal/base/output"
	"syndevs/internal/base/sealed"
	"syndevs/internal/verify/uppaal"
)

func newExportCommand() *cobra.Command {
	var checking check.Options
	var format, time, file string
	cmd := modelCommand(&cobra.Command{
		Use:   "export MODEL",
		Short: "Write a model as timed automata for UPPAAL",
		Long: `Write a network of timed automata that has the model's timed traces, with a
query for each fault and invariant that check cannot rule out. With --time dense
inputs may also come between ticks. The queries keep their verdicts, and a model
checker no longer has to count through long timeouts.
A file that syndevs did not write, or that was edited since, is never replaced.`,
		Example: `  syndevs export model.yaml --format uppaal -o model.xml
  syndevs export model.yaml --time dense -o model.xml`,
	}, &checking)
	addChoiceFlag(cmd, &format, "format", "what to write", "uppaal")
	addChoiceFlag(cmd, &time, "time", "when inputs can come", "ticks", "dense")
	cmd.Flags().StringVarP(&file, "output", "o", "", "write to `FILE` instead of standard output")
	cmd.RunE = running(func(cmd *cobra.Command, args []string) error {
		design, err := load(args[0], checking)
		if err != nil {
			return err
		}
		text, err := uppaal.Export(sealed.Open(design), uppaal.Options{DenseTime: time == "dense"})
		if err != nil {
			return err
		}
		show(cmd.ErrOrStderr(), sealed.Open(design).Warnings...)
		if file != "" {
			noteDeviceName(cmd, file)
			return output.WriteFile(file, text, uppaal.Stamp.Holds)
		}
		_, err = io.WriteString(cmd.OutOrStdout(), text)
		return err
	})
	return cmd
}
