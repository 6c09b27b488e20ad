package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/stretchr/testify/assert"
)

func withSubcommands(cmd *cobra.Command) []*cobra.Command {
	all := []*cobra.Command{cmd}
	for _, sub := range cmd.Commands() {
		all = append(all, withSubcommands(sub)...)
	}
	return all
}

func TestEveryHelpHasExamplesWithRealFlags(t *testing.T) {
	root := newRootCommand()
	for _, cmd := range withSubcommands(root) {
		t.Run(cmd.CommandPath(), func(t *testing.T) {
			help := syndevs(t, append(strings.Fields(cmd.CommandPath())[1:], "--help")...)
			assert.Zero(t, help.status)
			assert.Contains(t, cmd.Example, cmd.CommandPath())
			assert.Contains(t, help.stdout, "Examples:\n"+cmd.Example)
			for line := range strings.Lines(cmd.Example) {
				words := strings.Fields(line)
				if len(words) == 0 || words[0] != "syndevs" {
					continue
				}
				if end := slices.IndexFunc(words, func(word string) bool { return word == "|" || word == "#" }); end >= 0 {
					words = words[:end]
				}
				shown, args, err := root.Find(words[1:])
				if assert.NoError(t, err, line) {
					for _, arg := range args {
						if name, isFlag := strings.CutPrefix(arg, "--"); isFlag {
							name, _, _ = strings.Cut(name, "=")
							assert.NotNil(t, shown.Flag(name), line)
						}
					}
				}
			}
		})
	}
}
