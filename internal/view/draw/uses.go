package draw

import (
	"cmp"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// uses is what a design makes of the components as written.
type uses struct {
	components []*ir.Component // one for each that is used, the top first
	instances  map[declaration]*use
	isSplit    bool
}

// declaration is an entry of "instances".
type declaration struct {
	in   diag.Span // of the coupled component
	name string
}

// use sums up an entry of "instances" over all instances of the component that has it.
type use struct {
	of               *ir.Component // the last that was seen
	inputs, outputs  []pin
	dimensions       []ir.Dimension
	varies           bool // the dimensions depend on who uses the component
	leaves, software int
}

const bothSides ir.Side = "hardware and software"

func (u *use) side() ir.Side {
	switch u.software {
	case 0:
		return ir.Hardware
	case u.leaves:
		return ir.Software
	}
	return bothSides
}

// meet drops the types of ports that depend on who uses the component.
func (u *use) meet(c *ir.Component) {
	dropOthers := func(pins []pin, ports []*ir.Port) {
		for i, other := range pinsOf(ports) {
			if pins[i] != other {
				pins[i].typeText = ""
			}
		}
	}
	if c != u.of {
		u.of = c
		dropOthers(u.inputs, c.Inputs)
		dropOthers(u.outputs, c.Outputs)
	}
}

func declarationOf(flat *ir.Flat, n ir.Node) declaration {
	return declaration{flat.Nodes[n.Parent].Of.Span, n.Instance.Decl.Name}
}

func countUses(design, software *ir.Design) *uses {
	flat := design.Flat
	u := &uses{components: []*ir.Component{design.Top}, instances: map[declaration]*use{}}
	u.isSplit = slices.ContainsFunc(slices.Concat(design.Top.Inputs, design.Top.Outputs), func(p *ir.Port) bool { return p.InSoftware })
	seen, marks := map[diag.Span]bool{}, make([]ir.Side, len(flat.Nodes))
	for i, n := range flat.Nodes[1:] {
		marks[i+1] = cmp.Or(n.Instance.Decl.Side, marks[n.Parent])
		if n.Instance.Decl.Hidden {
			continue
		}
		if !seen[n.Of.Span] {
			seen[n.Of.Span], u.components = true, append(u.components, n.Of)
		}
		key, dimensions := declarationOf(flat, n), n.Instance.Decl.Dimensions
		if u.instances[key] == nil {
			u.instances[key] = &use{of: n.Of, inputs: pinsOf(n.Of.Inputs), outputs: pinsOf(n.Of.Outputs), dimensions: dimensions}
		}
		u.instances[key].meet(n.Of)
		for d, first := range u.instances[key].dimensions {
			u.instances[key].varies = u.instances[key].varies || first.Count != dimensions[d].Count
		}
	}
	u.addLeaves(flat, func(int32) bool { return true }, func(to *use, count int) { to.leaves += count })
	isSoftware := func(node int32) bool { return software != nil || marks[node] == ir.Software }
	u.addLeaves(cmp.Or(software, design).Flat, isSoftware, func(to *use, count int) {
		to.software += count
		u.isSplit = u.isSplit || count > 0
	})
	return u
}

// addLeaves tells the use of each instance how many chosen leaves are in it.
func (u *uses) addLeaves(flat *ir.Flat, isChosen func(node int32) bool, add func(to *use, count int)) {
	counts := make([]int, len(flat.Nodes))
	for node := int32(len(flat.Nodes) - 1); node > 0; node-- {
		n := flat.Nodes[node]
		if flat.IsHidden(node) {
			continue
		}
		if n.Of.Machine != nil && isChosen(node) {
			counts[node] = 1
		}
		counts[n.Parent] += counts[node]
		add(u.instances[declarationOf(flat, n)], counts[node])
	}
}
