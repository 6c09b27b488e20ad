package main

import (
	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/sealed"
	"syndevs/internal/ir/split"
)

// softwareFlag is the instances that --software names.
type softwareFlag []string

func (s *softwareFlag) addTo(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar((*[]string)(s), "software", nil, "make `INSTANCE,...` software, besides those that the model marks")
	if cmd.Flags().Lookup("target") != nil {
		cmd.MarkFlagsMutuallyExclusive("target", "software")
	}
}

// split returns nil if nothing is software, or if --target asks for the whole design.
func (s softwareFlag) split(cmd *cobra.Command, design *check.Design) (*split.Split, error) {
	if cmd.Flags().Changed("target") {
		return nil, checkWatchdogFlags(cmd, nil)
	}
	// An unset shell variable must not pass for a flag that was left out.
	if cmd.Flags().Changed("software") && len(s) == 0 {
		return nil, diag.New(diag.Usage, diag.Span{}, "the value of --software is empty").Help("name an instance, or leave the flag out")
	}
	parts, err := split.New(sealed.Open(design), s)
	if err != nil {
		return nil, err
	}
	return parts, checkWatchdogFlags(cmd, parts)
}
