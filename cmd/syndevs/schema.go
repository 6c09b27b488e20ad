package main

import (
	"fmt"

	"github.com/spf13/cobra"

	"syndevs/internal/front/schema"
)

func newSchemaCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "schema",
		Short: "Print the JSON Schema of a model, for editors",
		Long: `Print a JSON Schema that lets an editor complete, explain and check a model's keys.
An editor with the YAML language server uses it if the model starts with:

  # yaml-language-server: $schema=syndevs.schema.json`,
		Example: `  syndevs schema > syndevs.schema.json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) > 0 {
				return fmt.Errorf("schema takes no file; save its output with >")
			}
			return nil
		},
		RunE: running(func(cmd *cobra.Command, _ []string) error { return schema.Write(cmd.OutOrStdout()) }),
	}
}
