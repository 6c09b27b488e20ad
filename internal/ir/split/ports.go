package split

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// Ports lists those of the whole design's top that are on one side, by their indices there. The top of that side's part
// starts with them, in this order.
type Ports struct{ Inputs, Outputs []int }

// IsEmpty reports whether the side has none.
func (p Ports) IsEmpty() bool { return len(p.Inputs)+len(p.Outputs) == 0 }

// HasPosts reports whether the application can post anything: an event, an item, or the readiness of an output.
func (s *Split) HasPosts() bool {
	return len(s.InSoftware.Inputs) > 0 || slices.ContainsFunc(s.InSoftware.Outputs, func(i int) bool { return s.Whole.Top.Outputs[i].Offers })
}

func portSide(port *ir.Port) ir.Side {
	if port.InSoftware {
		return ir.Software
	}
	return ir.Hardware
}

func portsOn(side ir.Side, top *ir.Component) Ports {
	indices := func(ports []*ir.Port) (found []int) {
		for i, port := range ports {
			if portSide(port) == side {
				found = append(found, i)
			}
		}
		return found
	}
	return Ports{indices(top.Inputs), indices(top.Outputs)}
}

// placeOf returns where an index of the whole design's top stands in one list of Ports, or ir.NoPort.
func placeOf(port int, among []int) int {
	if place, found := slices.BinarySearch(among, port); found {
		return place
	}
	return ir.NoPort
}

// choose returns the ports themselves. A pad names its drivers by their indices, so it is copied if those change.
func (p Ports) choose(top *ir.Component) (inputs, outputs []*ir.Port) {
	for _, i := range p.Inputs {
		port := top.Inputs[i]
		if pad := port.Pad(); pad != nil && len(p.Outputs) < len(top.Outputs) {
			port = new(*port)
			port.Wiring = new(*port.Wiring)
			port.Wiring.Pad = &ir.Pad{Drive: placeOf(pad.Drive, p.Outputs), Enable: placeOf(pad.Enable, p.Outputs)}
		}
		inputs = append(inputs, port)
	}
	for _, i := range p.Outputs {
		outputs = append(outputs, top.Outputs[i])
	}
	return inputs, outputs
}

// sites returns those of a part, which tests only its own inputs of the top. They keep their numbers, so that both parts
// rank faults alike.
func (p Ports) sites(whole []*ir.Site) []*ir.Site {
	sites := slices.Clone(whole)
	for i, site := range whole {
		if site.Kind == ir.FaultInput && placeOf(site.Port, p.Inputs) != site.Port {
			sites[i] = new(*site)
			sites[i].Port = placeOf(site.Port, p.Inputs)
		}
	}
	return sites
}

// refuseSoftwarePortOfMachine returns an error if the top is a state machine, which is hardware, and has such a port.
func (c *cutter) refuseSoftwarePortOfMachine() error {
	top := c.design.Top
	ports := slices.Concat(top.Inputs, top.Outputs)
	first := slices.IndexFunc(ports, func(p *ir.Port) bool { return p.InSoftware })
	if first < 0 || c.Nodes[c.Root()].Of.Machine == nil {
		return nil
	}
	return diag.New(diag.Misplaced, ports[first].Span, "%s is software, but %s is one state machine, which cannot be split", ports[first].DeclaredName(), top.Name).
		Help("make the top a network that has %s as an instance, and mark the ports of that; or use --target c for a design that is all software", top.Name)
}
