package build

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// enter returns the call of the procedure that enters a state. For moment, see Unit.moment.
func (m *machine) enter(state *ir.State, moment *rtl.Expr) rtl.Stmt {
	if m.entries[state] == nil {
		m.entries[state] = m.newEntry(state)
	}
	call := &rtl.Call{Procedure: m.entries[state]}
	if len(call.Procedure.Params) > 0 {
		call.Args = []*rtl.Expr{moment}
	}
	return call
}

// newEntry returns a procedure that sets the state and starts its time. If its timeout can fault, it takes the moment.
func (m *machine) newEntry(state *ir.State) *rtl.Procedure {
	p := &rtl.Procedure{Name: "enter_" + state.Name, Comment: "The state at " + state.Span.Where() + "."}
	s, moment := m.newStage(allocate.NoSlot, newLetPool(&p.Variables)), rtl.NewVariable("moment", m.UrgencyType())
	var body rtl.Block
	if m.state != nil {
		body.Add(m.state.Set(m.codes[state]))
	}
	if checks := s.check(rtl.True, state.AfterChecks, moment); len(checks) > 0 {
		body.Add(checks)
		p.Params = []*rtl.Signal{moment.Signal}
	}
	after := s.fold(state.After)
	if m.timer.Loads(state) {
		body.Add(m.timer.load(s, state, after))
	}
	if m.timer.again != nil && state.CanWait() {
		atOnce := ir.Bool(false)
		if allocate.Counts(state) && state.Timeout.HasZero() && m.followsAtOnce(state) && m.LateOfTimeout(state) == nil {
			atOnce = s.fold(ir.Test(ir.OpEq, after, ir.Int(num.Int{})))
		}
		body.Add(m.timer.again.Set(s.Condition(atOnce)))
	}
	if m.timer.elapsed != nil {
		body.Add(m.timer.elapsed.SetInt(0))
	}
	p.Body = rtl.Do(s.Prelude, body)
	m.Step.Procedures = append(m.Step.Procedures, p)
	return p
}

// followsAtOnce reports whether a state can be due later in the tick that entered or postponed it.
func (m *machine) followsAtOnce(s *ir.State) bool {
	return slices.ContainsFunc(m.Firings, func(f *ir.Firing) bool { return f.State == s && len(f.After) > 0 })
}
