package stimulus

import (
	"syndevs/internal/diag"
	"syndevs/internal/ir"
	"syndevs/internal/syntax"
)

// Choice is how a user asks for a run. Any field may be empty.
type Choice struct{ Scenario, Input, Until string }

// NoEnd is the Until of a run whose end is not given.
const NoEnd = -1

// Choose returns the scenarios to run: the one asked for, or else all of the
// design's, or else one without inputs.
func Choose(d *ir.Design, choice Choice) ([]*ir.Scenario, error) {
	chosen := d.Scenarios
	switch {
	case choice.Scenario != "" && choice.Input != "":
		return nil, diag.New(diag.Usage, diag.Span{}, "a run takes a scenario or an input file, not both").Help("leave one out")
	case choice.Scenario != "":
		s, err := find(d, choice.Scenario)
		if err != nil {
			return nil, err
		}
		chosen = []*ir.Scenario{s}
	case choice.Input != "":
		inputs, err := Read(choice.Input, d)
		if err != nil {
			return nil, err
		}
		chosen = []*ir.Scenario{{Name: choice.Input, Design: d, Until: NoEnd, Inputs: inputs}}
	case len(chosen) == 0:
		chosen = []*ir.Scenario{{Name: "no input", Design: d, Until: NoEnd}}
	}
	if choice.Until == "" {
		return chosen, nil
	}
	until, err := Time(syntax.Argument("--until", choice.Until), d.Tick)
	if err != nil {
		err.Code = diag.Usage
		return nil, err
	}
	ended := make([]*ir.Scenario, len(chosen))
	for i, s := range chosen {
		ended[i] = new(*s)
		ended[i].Until = until
	}
	return ended, nil
}

func find(d *ir.Design, name string) (*ir.Scenario, error) {
	var names []string
	for _, s := range d.Scenarios {
		if s.Name == name {
			return s, nil
		}
		names = append(names, s.Name)
	}
	err := diag.New(diag.Usage, syntax.Argument("--scenario", name).Span(), "%s has no scenario %q", d.Top.Name, name)
	if len(names) == 0 {
		return nil, err.Help("a file's scenarios are for its own top; declare one, or give a stimulus with --input")
	}
	return nil, err.Suggest(name, "scenarios", names)
}
