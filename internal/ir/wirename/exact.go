package wirename

import (
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// Exact is a wire whose name the model prescribes.
type Exact struct {
	Port   *ir.Port
	Suffix string // of its usual name; empty for a pin
	Name   ir.ExactName
}

// Ending returns what follows a port's stem in the name of the wire with a suffix.
type Ending func(port *ir.Port, suffix string) string

// Usual is the Ending that keeps each suffix.
func Usual(_ *ir.Port, suffix string) string { return suffix }

// Prescribed returns the wires of the top's ports that have an hdl_name. It reports and leaves out those that no HDL can have.
func Prescribed(ports []*ir.Port, ending Ending, errs *diag.List) (valid []Exact) {
	places := map[string]diag.Span{} // in lower case
	for _, port := range ports {
		for _, wire := range prescribedBy(port, ending, errs) {
			name, lower := wire.Name, strings.ToLower(wire.Name.Text)
			switch first, isRepeated := places[lower]; {
			case name.Text != Identifier(name.Text):
				errs.Errorf(diag.BadName, name.Span, "%s is no name in both VHDL and Verilog", name.Text).
					Help("start with a letter, and use ASCII letters, digits and single inner underscores, as in %s", Identifier(name.Text))
			case IsReserved(lower):
				errs.Errorf(diag.BadName, name.Span, "%s is reserved in the HDL", name.Text).Help("choose another name")
			case isRepeated:
				errs.Errorf(diag.Duplicate, name.Span, "two wires would be named %s", name.Text).Note(first, "the other is named here").
					Help("rename one; VHDL does not tell upper from lower case")
			default:
				places[lower], valid = name.Span, append(valid, wire)
				continue
			}
			if port.Wiring.Stem.Text != "" {
				break // one mistake, in all its wires
			}
		}
	}
	return valid
}

func prescribedBy(port *ir.Port, ending Ending, errs *diag.List) (wires []Exact) {
	if port.Wiring == nil {
		return nil
	}
	suffixes := Suffixes(port)
	if stem := port.Wiring.Stem; stem.Text != "" {
		if port.Pin {
			return []Exact{{Port: port, Name: stem}}
		}
		for _, suffix := range suffixes {
			wires = append(wires, Exact{port, suffix, ir.ExactName{Text: stem.Text + ending(port, suffix), Span: stem.Span}})
		}
	}
	for _, wire := range port.Wiring.Wires {
		switch role := wire.Role; {
		case port.Pin:
			errs.Errorf(diag.WrongShape, role.Span, "the pin %s is one wire", port.Name).Help(`write "hdl_name: %s"`, wire.Name.Text)
		case !slices.Contains(suffixes, "_"+role.Text):
			roles := make([]string, len(suffixes))
			for i, suffix := range suffixes {
				roles[i] = suffix[1:]
			}
			errs.Errorf(diag.UnknownName, role.Span, "%s has no wire %q", port.EventName(), role.Text).Suggest(role.Text, "wires", roles)
		default:
			wires = append(wires, Exact{port, "_" + role.Text, wire.Name})
		}
	}
	return wires
}
