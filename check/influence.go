package check

import (
	"slices"

	"syndevs/internal/ir"
)

// paramInfluence tells which expressions of a component could have other values with other params.
// It is coarse: once params decide any store or guard, they may decide every variable that a rule sets.
type paramInfluence struct {
	of       *component
	vars     []bool
	timeouts bool // and so elapsed and remaining
	known    map[*node]bool
}

func newParamInfluence(of *component) *paramInfluence {
	p := &paramInfluence{of: of, vars: make([]bool, len(of.vars)), known: map[*node]bool{}}
	for i, v := range of.vars {
		p.vars[i] = v.readsParams()
	}
	isInfluenced := func(st *state) bool { return p.reaches(st.after) }
	p.timeouts = slices.ContainsFunc(of.states, isInfluenced)
	if slices.ContainsFunc(of.rules, p.decides) {
		for _, r := range of.rules {
			for _, set := range r.sets {
				p.vars[set.target] = true
			}
		}
		clear(p.known)
		p.timeouts = slices.ContainsFunc(of.states, isInfluenced)
	}
	return p
}

func (p *paramInfluence) decides(r *rule) bool {
	return p.reaches(r.guard) || slices.ContainsFunc(r.sets, func(set store) bool { return p.reaches(set.value) })
}

// reaches reports whether params can change the value of n, which may be nil.
func (p *paramInfluence) reaches(n *node) bool {
	switch {
	case n == nil || len(p.of.params) == 0:
		return false
	case n.traits&readsParam != 0:
		return true
	case n.op == ir.OpElapsed || n.op == ir.OpRemaining:
		return p.timeouts
	case n.op == ir.OpInput:
		return p.of.inputs[n.index].readsParams()
	case n.op == opDraw || (n.op == ir.OpVar || n.op == ir.OpElement) && p.vars[n.index]:
		return true
	}
	influenced, done := p.known[n]
	if !done {
		influenced = slices.ContainsFunc(n.args, p.reaches)
		p.known[n] = influenced
	}
	return influenced
}

// readsParams reports whether the type or the first value depends on params.
func (d *decl) readsParams() bool {
	return slices.ContainsFunc(append([]*node{d.width, d.lo, d.hi}, d.init...), func(n *node) bool { return n != nil && n.traits&readsParam != 0 })
}
