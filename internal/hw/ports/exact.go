package ports

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/ir/wirename"
)

// exactNames holds, for each port with a name that the model prescribes, that of each wire by the end of its usual
// name. A pin's wire has the empty one.
type exactNames map[*ir.Port]map[string]string

// takeExact reserves the prescribed names, before any other port chooses.
func (n names) takeExact(ports []*ir.Port, ending wirename.Ending) (exactNames, error) {
	exact := exactNames{}
	var errs diag.List
	for _, wire := range wirename.Prescribed(ports, ending, &errs) {
		if name := wire.Name; !n.take(name.Text, nil) {
			errs.Errorf(diag.BadName, name.Span, "%s is one of the top's own ports", name.Text).Help("choose another name")
		}
		exact.set(wire.Port, wire.Suffix, wire.Name.Text)
	}
	return exact, errs.Err()
}

func (e exactNames) set(port *ir.Port, suffix, name string) {
	if e[port] == nil {
		e[port] = map[string]string{}
	}
	e[port][suffix] = name
}

// rename gives the wires of a port the names that the model prescribes.
func (p *Port) rename(exact map[string]string) {
	set := func(wire *Wire, suffix string) {
		if name, isExact := exact[suffix]; isExact {
			wire.Name = name
		}
	}
	set(&p.Level, "")
	set(&p.Valid, wirename.Valid)
	set(&p.Ready, wirename.Ready)
	for i := range p.Data {
		set(&p.Data[i].Wire, p.Data[i].Suffix)
	}
}
