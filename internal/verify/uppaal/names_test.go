package uppaal

import "syndevs/internal/ir"

// Names says what the parts of a design are called in its export. It is all that the tests take from inside the package.
type Names struct {
	Inputs, Outputs []PortNames
	Leaves          []LeafNames
	// Offers has, by input, the variable that counts its standing offer. Readies has one for each ir.Ready.
	Offers  map[int]string
	Readies []string
	// Fault is a variable. The other two are automata; Environment is empty if there are no inputs.
	Fault, Coordinator, Environment string
}

// PortNames has an empty Value for a port that carries none.
type PortNames struct{ Channel, Value string }

// LeafNames has the states and variables in the order of the machine. A state with others inside it is a variable.
type LeafNames struct {
	Automaton    string
	States, Vars []string
}

// ExportWithNames is Export for a test that drives the result. With inSteps, even short terms are computed ahead,
// unless that makes one too wide.
func ExportWithNames(d *ir.Design, options Options, inSteps bool) (string, Names, error) {
	n, err := translate(d, options)
	if err != nil {
		return "", Names{}, err
	}
	stepped := newNetwork(d, options)
	stepped.inPlace = 10
	if inSteps && stepped.build() == nil {
		n = stepped
	}
	names := Names{Inputs: portNames(n.inputs), Outputs: portNames(n.outputs), Fault: n.fault.name, Coordinator: n.coordinator.name}
	if n.environment != nil {
		names.Environment = n.environment.name
	}
	names.Offers = map[int]string{}
	for input := range n.inputs {
		if q := n.queueFrom[ir.NetID(input)]; q != nil {
			names.Offers[input] = q.count.name
		}
	}
	for _, ready := range d.Readies() {
		names.Readies = append(names.Readies, n.readies[ready.Output].name)
	}
	for _, m := range n.machines {
		leaf := LeafNames{Automaton: m.name}
		for i, l := range m.states {
			if l != nil {
				leaf.States = append(leaf.States, l.name)
			} else {
				leaf.States = append(leaf.States, m.outerStates[i].name)
			}
		}
		for _, v := range m.vars {
			leaf.Vars = append(leaf.Vars, v.name)
		}
		names.Leaves = append(names.Leaves, leaf)
	}
	return n.document(), names, nil
}

func portNames(ports []port) []PortNames {
	names := make([]PortNames, len(ports))
	for i, p := range ports {
		names[i].Channel = p.channel
		if p.value != nil {
			names[i].Value = p.value.name
		}
	}
	return names
}
