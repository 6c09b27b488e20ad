package main

import (
	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/internal/engine"
	"syndevs/internal/stimulus"
	"syndevs/sim"
)

func newSimCommand() *cobra.Command {
	checking := check.Options{AllowUnbounded: true}
	var options sim.Options
	var choice stimulus.Choice
	var stats bool
	cmd := modelCommand(&cobra.Command{
		Use:   "sim MODEL",
		Short: "Simulate a model and print its outputs",
		Long: `Simulate a scenario or a stimulus file, and stream the trace to standard output.
With neither, run the model's first scenario. A scenario's expect is checked.`,
		Example: `  syndevs sim model.yaml
  syndevs sim model.yaml --input stimulus.csv --until "2 ms" --format csv
  syndevs sim model.yaml --scenario busy --format vcd > busy.vcd`,
	}, &checking)
	addStimulusFlags(cmd, &choice)
	addChoiceFlag(cmd, &options.Format, "format", "how to print the trace", "table", "csv", "jsonl", "vcd")
	cmd.Flags().BoolVar(&stats, "stats", false, "count transitions and events, on standard error")
	cmd.Flags().IntVar(&options.MicrostepLimit, "microstep-limit", engine.DefaultMicrostepLimit, "stop a design with no bound after `N` microsteps in one tick")
	cmd.RunE = running(func(cmd *cobra.Command, args []string) error {
		design, err := load(args[0], checking)
		if err != nil {
			return err
		}
		options.Scenario, options.Input, options.Until = choice.Scenario, choice.Input, choice.Until
		progress := newMeter(cmd.ErrOrStderr(), "tick")
		options.Progress = progress.show
		result, err := sim.Run(cmd.Context(), design, options, progress.above(cmd.OutOrStdout()))
		progress.clear()
		if result.ExpectSkipped {
			cmd.PrintErrln("note: the scenario's expect was not checked, since --param changes what it was written for")
		}
		if stats && (err == nil || result.Microsteps > 0) {
			cmd.PrintErrf("transitions: %d\ninternal: %d\nexternal: %d\nconfluent: %d\nevents: %d\nmicrosteps: %d\n",
				result.Internal+result.External+result.Confluent, result.Internal, result.External, result.Confluent, result.Events, result.Microsteps)
		}
		return err
	})
	return cmd
}
