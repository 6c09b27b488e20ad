package ir

import "syndevs/internal/base/diag"

// ByPriority returns the leaves in the order that descending the components' Priority gives.
func (f *Flat) ByPriority() []int32 {
	children, leafAt := f.Children(), make([]int32, len(f.Nodes))
	for leaf, l := range f.Leaves {
		leafAt[l.Node] = int32(leaf)
	}
	var leaves []int32
	var descend func(node int32)
	descend = func(node int32) {
		c := f.Nodes[node].Of
		if c.Machine != nil {
			leaves = append(leaves, leafAt[node])
		}
		for i, child := range children[node] {
			if c.Priority != nil {
				child = children[node][c.Priority[i]]
			}
			descend(child)
		}
	}
	descend(0)
	return leaves
}

// NeedParallel returns the refusal of a Classic design by something that cannot honour select, and else nil.
func (d *Design) NeedParallel(what string) error {
	if d.Classic == nil {
		return nil
	}
	return diag.New(diag.Classic, *d.Classic, "select makes this a Classic DEVS design, and %s follows Parallel DEVS, in which all due components act at once", what).
		Help(`sim runs it as it is; to go on here, remove select, and order the components with states that have "after: 0"`)
}

// NeedBound returns why no code can be generated for a design, or nil.
func (d *Design) NeedBound() error {
	if d.Classic == nil && d.Bound.Microsteps == 0 {
		return d.Bound.Cycle
	}
	return d.NeedParallel("generated code")
}
