package uppaal

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/ir"
)

// addRules fires the first rule that matches, and hands its path to then. It
// returns the path on which none does. A rule without "on" needs otherwise.
func (m *machine) addRules(p *path, s *ir.State, rules []*ir.Rule, phase ir.Phase, otherwise condition, then func(*path, *ir.Rule)) *path {
	for _, r := range rules {
		arrived := otherwise
		if len(r.On) > 0 {
			arrived = m.allPresent(r.On)
		}
		if arrived.never() {
			continue
		}
		t := m.translator(r.Span, s)
		p = m.checked(t, p, phase, arrived, r.GuardChecks)
		if p == nil {
			break
		}
		var matched *path
		matches := arrived.and(t.test(r.Guard))
		matched, p = p.do(t.ahead()...).split(matches)
		matched = m.checked(t, matched, phase, certain(true), r.Checks)
		if matched == nil {
			continue
		}
		updates := append(m.emits(t, r.Effect, phase), m.stores(t, r.Effect)...)
		matched = matched.explain(r.Span.Where()).do(t.ahead()...).do(updates...)
		if r.To != nil {
			matched = m.enter(matched, s, r.To, phase)
		}
		if matched != nil {
			then(matched, r)
		}
	}
	return p
}

// checked stops the automaton at the first check that fails, and returns the path on which none does.
func (m *machine) checked(t *translator, p *path, phase ir.Phase, applies condition, checks []ir.Check) *path {
	p, faulted := t.checked(p, phase, applies, checks)
	for _, failed := range faulted {
		if m.faulted == nil {
			m.faulted = m.waiting("faulted", "")
		}
		failed.finish(m.faulted)
	}
	return p
}

func (m *machine) emits(t *translator, effect *ir.Effect, phase ir.Phase) (updates []string) {
	for _, emit := range effect.Emits {
		on := m.network.netAt(m.outputs[emit.Port])
		place := on.event
		if added, hasQueue := m.addedTo(emit.Port); hasQueue {
			place = added
		} else if phase == ir.PhaseReceive { // those of the start leave in microstep 0, which is next
			place = m.network.heldOn(on)
		}
		updates = append(updates, place.putIf(t.test(emit.When), func() string { return t.text(emit.Value) })...)
	}
	return updates
}

// temporary names a variable that keeps a value or an index until it can be stored.
type temporary struct {
	of, nth int
	isIndex bool
}

// stores returns the assignments of an effect. UPPAAL makes them one after the
// other, so what reads the target of an earlier one is worked out beforehand.
func (m *machine) stores(t *translator, effect *ir.Effect) []string {
	var before, stores, after []string
	written := map[int]int{}
	for _, set := range lasting(effect.Sets) {
		read := func(e *ir.Expr, isIndex bool) string {
			for v := range ir.VarsRead(e) {
				if written[v] > 0 {
					kept := m.temporary(temporary{set.Var, written[set.Var], isIndex})
					before, after = append(before, kept.set(t.text(e))), append(after, kept.reset())
					return kept.name
				}
			}
			return t.text(e)
		}
		target := m.vars[set.Var].name
		if set.Index != nil {
			target += "[" + read(set.Index, true) + "]"
		}
		stores = append(stores, target+" = "+read(set.Value, false))
		written[set.Var]++
	}
	return slices.Concat(before, stores, after)
}

// lasting leaves out the stores that later ones replace. Such a value may lie outside the variable's range,
// which UPPAAL would not let pass.
func lasting(sets []ir.Set) (kept []ir.Set) {
	type element struct{ variable, index int }
	replaced := map[element]bool{}
	for _, set := range slices.Backward(sets) {
		first, last := 0, 0
		if set.Index != nil {
			first, last = set.Index.Range.Lo.Clamp(0, mostElements), set.Index.Range.Hi.Clamp(0, mostElements)
		}
		open := first
		for open <= last && replaced[element{set.Var, open}] {
			open++
		}
		if open <= last {
			kept = append(kept, set)
		}
		if first == last {
			replaced[element{set.Var, first}] = true
		}
	}
	slices.Reverse(kept)
	return kept
}

func (m *machine) temporary(key temporary) *variable {
	switch v := m.vars[key.of]; {
	case m.spares[key] != nil:
	case key.isIndex:
		m.spares[key] = m.variable(v.name+"_index", ir.KindInt, interval.Between(0, int64(v.size-1)), "")
	default:
		m.spares[key] = m.like(v.name+"_next", v)
	}
	return m.spares[key]
}

// enter starts the timer of the next state.
func (m *machine) enter(p *path, from, to *ir.State, phase ir.Phase) *path {
	t, instant := m.translator(to.Span, to), certain(false)
	p = m.checked(t, p, phase, certain(true), to.AfterChecks)
	if p == nil {
		return nil
	}
	if m.clock != "" {
		p = p.do(m.clock + " = 0")
	}
	if m.varies(to) {
		p = p.do(m.timeout.set(t.fitting(m.timeouts[to.Index]).text))
	} else if m.varies(from) {
		p = p.do(m.timeout.set("0"))
	}
	if to.After != nil {
		instant = t.compare(m.bound(to), ir.OpEq, integer(0))
	}
	// The coordinator clears the flag, so it can only be set if this microstep has entered from.
	if !instant.never() || phase != ir.PhaseSend && from.After != nil && m.bound(from).values.HasZero() {
		p = p.do(m.dueFlag().set(instant.value().text))
	}
	return p
}

// varies reports whether the timeout of a state is kept in a variable.
func (m *machine) varies(s *ir.State) bool {
	return s.HasTimeout() && !m.timeouts[s.Index].values.IsPoint()
}

func (m *machine) dueFlag() *variable {
	if m.due == nil {
		m.due = m.network.globals.flag(m.name+"_due", "It needs another microstep in this tick.")
	}
	return m.due
}
