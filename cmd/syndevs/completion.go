package main

import (
	"errors"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
	"syndevs/model"
)

// addCompletion adds the command that prints the scripts, and says how to complete each flag that has no choices.
func addCompletion(root *cobra.Command) {
	root.CompletionOptions.SetDefaultShellCompDirective(cobra.ShellCompDirectiveNoFileComp)
	for _, cmd := range root.Commands() {
		cmd.Flags().VisitAll(func(flag *pflag.Flag) {
			if _, known := cmd.GetFlagCompletionFunc(flag.Name); !known {
				if complete := completionOf(flag); complete != nil {
					cobra.CheckErr(cmd.RegisterFlagCompletionFunc(flag.Name, complete))
				}
			}
		})
	}

	root.InitDefaultCompletionCmd()
	scripts := subcommand(root, "completion")
	scripts.Short = "Print a script for tab completion"
	// The output is fed to a shell, which must not get the help instead.
	scripts.Args = cobra.ArbitraryArgs
	scripts.RunE = func(*cobra.Command, []string) error {
		return errors.New("name a shell: bash, fish, powershell or zsh")
	}
	var examples []string
	for _, shell := range []struct{ name, example string }{
		{"bash", "  source <(syndevs completion bash)"},
		{"fish", "  syndevs completion fish | source"},
		{"powershell", "  syndevs completion powershell | Out-String | Invoke-Expression"},
		{"zsh", "  source <(syndevs completion zsh)"},
	} {
		subcommand(scripts, shell.name).Example, examples = shell.example, append(examples, shell.example)
	}
	scripts.Example = strings.Join(examples, "\n")
}

// completionOf goes by the flag's name, or by what its help calls the value: DIR, FILE or FILE.EXTENSION.
func completionOf(flag *pflag.Flag) cobra.CompletionFunc {
	value, _ := pflag.UnquoteUsage(flag)
	switch extension, hasExtension := strings.CutPrefix(value, "FILE."); {
	case hasExtension:
		return cobra.FixedCompletions([]string{extension}, cobra.ShellCompDirectiveFilterFileExt)
	case value == "FILE":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveDefault)
	case value == "DIR":
		return cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs)
	case flag.Name == "scenario":
		return fromModel(scenarioNames)
	case flag.Name == "top":
		return fromModel(componentNames)
	}
	return nil
}

// fromModel completes with names from the model that the command line has given so far.
func fromModel(names func(*ast.Model) []string) cobra.CompletionFunc {
	return func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			m, _ := model.Load(args[0]) // a model with mistakes still has names
			if tree := sealed.Open(m); tree.Main != nil {
				return names(tree), cobra.ShellCompDirectiveNoFileComp
			}
		}
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
}

func scenarioNames(tree *ast.Model) (names []string) {
	for _, scenario := range tree.Main.Scenarios {
		names = append(names, scenario.Name.Text)
	}
	return names
}

func componentNames(tree *ast.Model) (names []string) {
	for _, file := range slices.Backward(tree.Files) {
		for _, component := range file.Components {
			names = append(names, component.Name.Text)
		}
	}
	return names
}
