package symbolic

import (
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/verify/smt"
)

// draw is an event on one of ir.Design.Drivable that is no input.
type draw struct {
	event
	port int
}

// newDraws returns, by variable, any value for each generator that matters and that one of the effects draws from.
func (m *machine) newDraws(effects ...*ir.Effect) []value {
	draws := make([]value, len(m.Vars))
	for _, effect := range effects {
		for _, set := range effect.Sets {
			if generator := m.Vars[set.Var].Generator; m.drawPorts[set.Var] != 0 && draws[set.Var].Term == nil {
				possible, free := generator.Possible(), m.unknown(declaredType(generator.Type()))
				draws[set.Var] = m.choose(m.Not(m.within(free, possible)), m.integer(possible.Lo), free)
			}
		}
	}
	return draws
}

// noteDraw is called for each variable that an effect stores to.
func (a *actor) noteDraw(view *evaluator, variable int, happens *smt.Term) {
	drawn, made := view.draws[variable], &a.tick.draws
	if drawn.Term == nil {
		return
	}
	// The same rule may be tried in several states.
	if at := slices.IndexFunc(*made, func(d draw) bool { return d.data == drawn }); at >= 0 {
		(*made)[at].present = a.Or((*made)[at].present, happens)
	} else {
		*made = append(*made, draw{event{happens, drawn}, a.drawPorts[variable] - 1})
	}
}

// freeDraws takes the generators out of the design's state.
func (d *design) freeDraws() {
	for i, s := range d.Flat.Generators() {
		if d.relevance.Vars[s.Leaf][s.Var] {
			m := d.machines[d.place[s.Leaf]]
			m.kept = slices.Clone(m.kept)
			m.kept[s.Var], m.drawPorts[s.Var] = false, len(d.Top.Inputs)+i+1
		}
	}
}
