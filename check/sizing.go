package check

import (
	"slices"

	"syndevs/internal/ir"
)

// hasOneSize reports whether all elements of an array are as large as the first, which then tells the size of the whole.
func (inst *instance) hasOneSize() bool {
	return !slices.ContainsFunc(inst.arguments, func(a argument) bool { return readsAnIndex(a.value) && inst.of.sizingParams()[a.param] })
}

// sizingParams says for each parameter whether its value can change the size of the component.
func (comp *component) sizingParams() []bool {
	if comp.sizing != nil {
		return comp.sizing
	}
	comp.sizing = make([]bool, len(comp.params))
	var mark func(n *node) bool
	mark = func(n *node) bool {
		if n.op == ir.OpParam && n.index < len(comp.params) && !comp.sizing[n.index] {
			comp.sizing[n.index] = true
			walk(mark, comp.params[n.index].node)
		}
		return true
	}
	walk(mark, comp.sizingExprs()...)
	return comp.sizing
}

// sizingExprs returns the expressions that decide the size of the component; some are nil.
func (comp *component) sizingExprs() []*node {
	var all []*node
	var loops []loop
	for _, v := range comp.vars {
		all = append(all, v.size)
	}
	for _, inst := range comp.instances {
		loops = append(loops, inst.loops...)
		for _, a := range inst.arguments {
			if inst.of.sizingParams()[a.param] {
				all = append(all, a.value)
			}
		}
	}
	for _, c := range comp.couplings {
		all, loops = append(all, c.when, c.depth), append(loops, c.loops...)
	}
	for _, l := range loops {
		all = append(all, l.lo, l.hi)
	}
	return all
}
