package build

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// candidate is a rule that is tried in a slot.
type candidate struct {
	*ir.Firing
	canFire bool // if not, only its guard's checks matter
	// isCertain means that it fires if none before it does.
	isCertain bool
}

func (s *slotBuilder) candidates(role ir.Role, state *ir.State, rules []*ir.Rule) []candidate {
	var all []candidate
	for _, r := range rules {
		if f := s.firing(role, state, r); f != nil {
			all = append(all, candidate{Firing: f, canFire: true})
		} else if len(r.GuardChecks) > 0 {
			all = append(all, candidate{Firing: &ir.Firing{Role: role, State: state, Rule: r}})
		}
	}
	if role == ir.OnInput || role == ir.OnConfluent {
		return all
	}
	if !slices.ContainsFunc(all, func(c candidate) bool { return c.canFire }) {
		return nil
	}
	// One internal rule always fires.
	last := &all[len(all)-1]
	last.isCertain = last.canFire
	return all
}

// arrived returns the test for the events that a rule needs, which is False if they cannot come in this slot.
func (s *slotBuilder) arrived(c candidate) *rtl.Expr {
	if !c.TakesInput() {
		return rtl.True
	}
	var valids []*rtl.Expr
	for port, input := range s.Inputs {
		if !s.Of.Inputs[port].Leads() || len(c.Rule.On) > 0 && !slices.Contains(c.Rule.On, port) {
			continue
		}
		valid := rtl.False
		if lane := input.Lane(s.slot); lane != nil {
			valid = lane.Valid
		}
		valids = append(valids, valid)
	}
	if len(c.Rule.On) == 0 {
		return rtl.Any(valids...)
	}
	return rtl.All(valids...)
}

func (s *slotBuilder) momentOf(c candidate) *rtl.Expr {
	if c.Role == ir.OnTimeout && c.State.Eager {
		return s.moment(s.slot, ir.PhaseSend)
	}
	return s.moment(s.slot, ir.PhaseReceive)
}

// chain returns rules of which the first that matches fires.
func (s *slotBuilder) chain(st *stage, candidates []candidate) rtl.Block {
	var checks rtl.Block
	var branches []rtl.Branch
	for i, c := range candidates {
		test := s.arrived(c)
		if test.IsFalse() {
			continue
		}
		if len(c.Rule.GuardChecks) > 0 && len(branches) > 0 {
			// Its checks apply only if no rule before it has fired.
			branches = append(branches, rtl.Else(s.chain(st, candidates[i:])))
			break
		}
		checks.Add(st.check(test, c.Rule.GuardChecks, s.momentOf(c)))
		if guard := st.guard(c); startsWith(guard, test) {
			test = guard // as that of "on" with an array of ports may
		} else {
			test = test.And(guard)
		}
		if test.IsFalse() {
			continue
		}
		branches = append(branches, rtl.Case(test, s.fire(st, c)))
		if test.IsTrue() {
			break
		}
	}
	return rtl.Do(checks, rtl.Chain(branches...))
}

// startsWith reports whether a test is all of a condition, or the first operand of its "and".
func startsWith(condition, test *rtl.Expr) bool {
	return rtl.Equal(condition, test) || condition.Op == rtl.OpAnd && startsWith(condition.Args[0], test)
}

func (s *stage) guard(c candidate) *rtl.Expr {
	guard := s.fold(c.Rule.Guard)
	switch {
	case !c.canFire:
		return rtl.False
	case guard == nil, c.isCertain && !guard.IsConst():
		return rtl.True
	}
	return s.Condition(guard)
}

var roleNames = map[ir.Role]string{ir.OnTimeout: "internal", ir.OnInput: "external", ir.OnConfluent: "confluent", ir.Forced: "internal"}

func (s *slotBuilder) fire(st *stage, c candidate) rtl.Block {
	r, moment := c.Rule, s.momentOf(c)
	b := rtl.Do(rtl.Note(fmt.Sprintf("%s rule at %s", roleNames[c.Role], r.Span.Where())), st.check(rtl.True, r.Checks, moment))
	late := s.LateOfFiring(c.Firing, s.slot)
	b.Add(st.ask(late), st.sendAll(r.Emits, func(emits []ir.Emit) rtl.Block { return st.send(emits, c.Firing, late) }))
	if c.Holds() && s.isLastPromised(s.slot) {
		b.Add(s.noteBusy())
	}
	b.Add(st.store(late.StoresNow(r.Sets)))
	if r.To != nil {
		b.Add(s.enter(r.To, moment))
	}
	switch {
	case c.Forces() && s.forces:
		b.Add(s.flag(flagForced).Set(rtl.True))
	case c.Role == ir.OnConfluent && r.To == nil && c.State.CanWait() && s.timer.again != nil:
		b.Add(s.timer.again.Set(rtl.True))
	case c.Role == ir.OnInput && r.To != nil:
		b.Add(s.timer.restart(r.To))
	}
	return b
}
