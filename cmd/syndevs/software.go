package main

import (
	"github.com/spf13/cobra"

	"syndevs/check"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/sealed"
	"syndevs/internal/ir/split"
)

// softwareFlag chooses between a split and the whole design.
type softwareFlag struct {
	software []string
	whole    bool
}

func (s *softwareFlag) addTo(cmd *cobra.Command) {
	cmd.Flags().StringSliceVar(&s.software, "software", nil, "make `INSTANCE,...` software, besides those that the model marks")
	if cmd.Flags().Lookup("target") != nil {
		cmd.Flags().BoolVar(&s.whole, "whole", false, "ignore the marks of software, as --target vhdl and --target c do")
	}
}

// howToSplit ends the help of a flag that needs a split.
const howToSplit = "leave it out, or make an instance software, with --target verilog or no --target"

// split returns nil if nothing is software, or if the flags ask for the whole design.
func (s *softwareFlag) split(cmd *cobra.Command, design *check.Design) (*split.Split, error) {
	if flag := s.flagForWhole(cmd); flag != "" {
		if cmd.Flags().Changed("software") {
			return nil, diag.New(diag.Usage, diag.Span{}, "--software does not go with %s, which means the whole design", flag).
				Help("a split is in VHDL with no --target, and in SystemVerilog with --target verilog")
		}
		return nil, checkWatchdogFlags(cmd, nil)
	}
	// An unset shell variable must not pass for a flag that was left out.
	if cmd.Flags().Changed("software") && len(s.software) == 0 {
		return nil, diag.New(diag.Usage, diag.Span{}, "the value of --software is empty").Help("name an instance, or leave the flag out")
	}
	parts, err := split.New(sealed.Open(design), s.software)
	if err != nil {
		return nil, err
	}
	return parts, checkWatchdogFlags(cmd, parts)
}

// flagForWhole returns the one that asks for the whole design, if any. --target verilog changes only the language.
func (s *softwareFlag) flagForWhole(cmd *cobra.Command) string {
	switch target := cmd.Flags().Lookup("target"); {
	case s.whole:
		return "--whole"
	case cmd.Flags().Changed("target") && target.Value.String() != "verilog":
		return "--target " + target.Value.String()
	}
	return ""
}
