package main

import (
	_ "embed"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"syndevs/internal/base/output"
)

//go:embed starter.yaml
var starter string

func newInitCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "init [FILE]",
		Short: "Write a small commented model to start from",
		Long:  `Write a model with a scenario to FILE, or to model.yaml. Nothing is ever replaced.`,
		Example: `  syndevs init
  syndevs init models/lamp.yaml`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 1 {
				return fmt.Errorf("init takes one file at most, and got %d", len(args))
			}
			// A bare name may be meant as a file or as a folder.
			if len(args) == 1 && !slices.Contains([]string{".yaml", ".yml"}, strings.ToLower(filepath.Ext(args[0]))) {
				return fmt.Errorf("init takes a file whose name ends in .yaml, and got %q", args[0])
			}
			return nil
		},
		ValidArgsFunction: cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs),
		RunE: running(func(cmd *cobra.Command, args []string) error {
			file := "model.yaml"
			if len(args) == 1 {
				file = args[0]
			}
			noteDeviceName(cmd, file)
			if err := output.Create(file, starter); err != nil {
				return err
			}
			if _, err := fmt.Fprintln(cmd.OutOrStdout(), file); err != nil {
				return err
			}
			cmd.PrintErrln(`note: try "syndevs sim" on it, and then synth and cosim`)
			return nil
		}),
	}
}
