package check

import (
	"slices"

	"syndevs/internal/diag"
	"syndevs/internal/ir"
	"syndevs/internal/limit"
)

// size counts what is in a component at all depths.
type size struct{ instances, couplings, values int64 }

// plus returns s with so many copies of part added.
func (s size) plus(copies int, part size) size {
	n := int64(copies)
	return size{s.instances + n*part.instances, s.couplings + n*part.couplings, s.values + n*part.values}
}

// withinLimits reports only the first excess of a design, since all that is added later exceeds too.
func (e *elaboration) withinLimits(s size, at diag.Span) bool {
	for _, bound := range []struct {
		what       string
		have, most int64
	}{
		{"instances", s.instances, limit.Instances},
		{"couplings", s.couplings, limit.Couplings},
		{"ports, variables and array elements", s.values, limit.Values},
	} {
		if bound.have > bound.most && !e.oversized {
			e.diags.Errorf(diag.Limit, at, "the design has more %s than the limit of %d", bound.what, bound.most).Help("make it smaller")
			e.oversized = true
		}
	}
	return !e.oversized
}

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
