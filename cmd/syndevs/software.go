package main

import (
	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/internal/sealed"
	"syndevs/internal/split"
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
		return nil, nil
	}
	return split.New(sealed.Open(design), s)
}
