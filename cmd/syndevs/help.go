package main

import (
	"fmt"

	"github.com/spf13/cobra"
)

// version is set by the Makefile.
var version = "(devel)"

// addHelp adds what explains the other commands: --version, help and completion.
func addHelp(root *cobra.Command) {
	root.Version = version
	root.InitDefaultHelpCmd()
	help := subcommand(root, "help")
	help.Example = "  syndevs help sim"
	help.Args = func(_ *cobra.Command, args []string) error {
		if _, _, err := root.Find(args); err != nil {
			return fmt.Errorf("there is no command %q", args[0])
		}
		return nil
	}
	addCompletion(root)
}

func subcommand(parent *cobra.Command, name string) *cobra.Command {
	cmd, _, err := parent.Find([]string{name})
	cobra.CheckErr(err)
	return cmd
}
