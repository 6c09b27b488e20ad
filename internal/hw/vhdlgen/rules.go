package vhdlgen

import (
	"slices"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

// candidate is a rule that is tried in a slot.
type candidate struct {
	ir.Firing
	canFire bool // if not, only its guard's checks matter
	// isCertain means that it fires if none before it does.
	isCertain bool
}

func (s *slotWriter) candidates(role ir.Role, state *ir.State, rules []*ir.Rule) []candidate {
	var all []candidate
	last := -1
	for _, r := range rules {
		c := candidate{Firing: ir.Firing{Role: role, State: state, Rule: r}, canFire: s.isActive(role, state, r)}
		if c.canFire {
			last = len(all)
		}
		if c.canFire || len(r.GuardChecks) > 0 {
			all = append(all, c)
		}
	}
	if role == ir.OnInput || role == ir.OnConfluent {
		return all
	}
	if last < 0 {
		return nil
	}
	// One internal rule always fires.
	all[last].isCertain = last == len(all)-1
	return all
}

// arrived returns the test for the events that a rule needs. It fails if they cannot come in this slot.
func (s *slotWriter) arrived(c *candidate) (term, bool) {
	var tests []term
	if !c.TakesInput() {
		return term{}, true
	}
	for port, input := range s.inputs {
		if input.has(s.slot) && (len(c.Rule.On) == 0 || slices.Contains(c.Rule.On, port)) {
			tests = append(tests, isHigh(input.valid(s.slot)))
		}
	}
	if len(c.Rule.On) == 0 {
		return joined("or", tests...), len(tests) > 0
	}
	return joined("and", tests...), !slices.ContainsFunc(c.Rule.On, func(port int) bool { return !s.inputs[port].has(s.slot) })
}

// original returns the machine's own firing, which knows its causes.
func (c *candidate) original(m *machine) *ir.Firing {
	return m.Firings[slices.IndexFunc(m.Firings, func(f *ir.Firing) bool { return f.Role == c.Role && f.State == c.State && f.Rule == c.Rule })]
}

func (c *candidate) phase() ir.Phase {
	if c.Role == ir.OnTimeout && c.State.Eager {
		return ir.PhaseSend
	}
	return ir.PhaseReceive
}

// chain writes rules of which the first that matches fires.
func (s *slotWriter) chain(st *stage, w *code.Writer, candidates []candidate) {
	var branches []branch
	for i := range candidates {
		c := &candidates[i]
		test, possible := s.arrived(c)
		if !possible {
			continue
		}
		if len(c.Rule.GuardChecks) > 0 && len(branches) > 0 {
			// Its checks apply only if no rule before it has fired.
			branches = append(branches, branch{"", func() { s.chain(st, w, candidates[i:]) }})
			break
		}
		st.check(w, test, c.Rule.GuardChecks, momentOf(s.slot, c.phase()))
		switch guard := st.Fold(c.Rule.Guard); {
		case !c.canFire, guard != nil && guard.IsConst() && guard.Range.Lo.Sign() == 0:
			continue
		case guard != nil && !guard.IsConst() && !c.isCertain:
			test = joined("and", test, st.condition(guard))
		}
		if branches = append(branches, branch{test.text, func() { s.fire(st, w, c) }}); test.text == "" {
			break
		}
	}
	ifChain(w, branches...)
}

var roleNames = map[ir.Role]string{ir.OnTimeout: "internal", ir.OnInput: "external", ir.OnConfluent: "confluent", ir.Forced: "internal"}

func (s *slotWriter) fire(st *stage, w *code.Writer, c *candidate) {
	r, at := c.Rule, momentOf(s.slot, c.phase())
	w.Linef("-- %s rule at %s", roleNames[c.Role], plain(r.Span.Where()))
	st.check(w, term{}, r.Checks, at)
	for _, emit := range r.Emits {
		s.send(st, w, emit, c)
	}
	if c.Holds() && s.isLastPromised() {
		w.Line(s.busy())
	}
	s.assign(st, w, r)

	if r.To != nil {
		s.enter(w, r.To, at)
	}
	_, reloads := s.timer.(*fixedTimer)
	switch {
	case c.Forces() && s.forces:
		w.Line("forced := true;")
	case c.Role == ir.OnConfluent && r.To == nil && c.State.CanWait() && s.again != "":
		w.Linef("%s := true;", s.again)
	case c.Role == ir.OnInput && r.To != nil && reloads && counts(c.State) && (counts(r.To) || s.unroll > 1):
		// In the other cases the timer is being loaded anyway.
		w.Line("reload := true;")
	}
}

func (s *slotWriter) send(st *stage, w *code.Writer, emit ir.Emit, c *candidate) {
	out, slot := s.outputs[emit.Port], s.slot
	if c.Holds() {
		slot++
	}
	target, assign := held{out.valid(slot), out.data(slot)}, "<="
	if slot == s.unroll {
		target, assign = s.held[emit.Port], ":="
	}
	if target.valid == "" || slot < s.unroll && !out.has(slot) {
		return // it would come after the last microstep that max_microsteps allows
	}
	if w.Linef("%s %s '1';", target.valid, assign); emit.Value == nil {
		return
	}
	value := st.Fold(emit.Value)
	if slot == s.unroll && value.Op == ir.OpElement {
		if mem := s.storage[value.Index].memory; mem != nil && !s.isSteady(value.Args[0], c.original(s.machine), s.slot) {
			mem.readLate(st, w, emit.Port, value.Args[0])
			return
		}
	}
	text := st.value(value, target.data.shape)
	if s.slot >= deepSlot && passesOn(value) {
		text = s.helper("copy_of", text).text
	}
	w.Linef("%s %s %s;", target.data.text, assign, text)
}

// deepSlot is the first slot in which a register's value has passed many multiplexers.
const deepSlot = 2

// passesOn reports whether e may be no more than a choice among registers.
func passesOn(e *ir.Expr) bool {
	switch e.Op {
	case ir.OpVar, ir.OpElement, ir.OpElapsed, ir.OpRemaining, ir.OpLet:
		return true
	case ir.OpConvert, ir.OpChoose, ir.OpMin, ir.OpMax, ir.OpAbs, ir.OpBit:
		return slices.ContainsFunc(e.Args, passesOn)
	}
	return false
}

func (s *slotWriter) assign(st *stage, w *code.Writer, r *ir.Rule) {
	sets := slices.DeleteFunc(slices.Clone(r.Sets), func(set ir.Set) bool {
		return s.storage[set.Var].name == "" || st.preloaded[set.Var] == st.Fold(set.Value)
	})
	if !orderSets(sets) {
		st.keepOldValues(w, sets)
	}
	st.storing = sets
	isReadOnEntry := readOnEntry(r)
	for _, set := range sets {
		target, value := s.storage[set.Var], st.Fold(set.Value)
		switch {
		case target.memory != nil:
			target.memory.write(w, st.value(st.Fold(set.Index), target.memory.index), st.value(value, target.shape))
		case set.Index != nil:
			s.write(w, target.array, target.name, st.as(st.Fold(set.Index), target.array.indexShape()), st.value(value, target.shape))
		default:
			w.Linef("%s := %s;", target.name, st.assigned(value, target.shape, isReadOnEntry[set.Var]))
		}
	}
	st.storing = nil
	clear(st.old)
}
