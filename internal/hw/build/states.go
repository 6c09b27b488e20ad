package build

import (
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

func (m *machine) addState() {
	if len(m.Coded) == 1 {
		return
	}
	enum := m.stateEnum("state", m.Coded)
	m.codes = map[*ir.State]*rtl.Expr{}
	for i, s := range m.Coded {
		m.codes[s] = enum.Member(i)
	}
	if len(m.Lasting) == 1 {
		m.state = m.Temporary("state", enum.Member(0))
		return
	}
	m.state = m.Register("state", enum.Type(), "")
	m.ResetTo(m.state, m.codes[m.Initial])
}

// stateEnum declares the type of a register that names one of some states.
func (m *machine) stateEnum(register string, states []*ir.State) *rtl.Enum {
	enum := &rtl.Enum{Name: register + "_t"}
	for _, s := range states {
		enum.Members = append(enum.Members, rtl.Member{Name: "s_" + s.Name, Comment: s.Description})
	}
	m.Module.Enums = append(m.Module.Enums, enum)
	return enum
}

func (m *machine) settleState() rtl.Block { return settle(m.state, len(m.Lasting)) }

// settle tells synthesis what it cannot see: that a cycle ends in one of the first so many states of a register.
func settle(state *rtl.Expr, lasting int) rtl.Block {
	if lasting == 1 || rtl.UpTo(int64(lasting-1)).Bits == state.Type.Bits {
		return nil
	}
	branches := make([]rtl.Branch, lasting)
	for i := range branches {
		code := state.Type.Enum.Member(i)
		branches[i] = rtl.Case(state.Eq(code), &rtl.Assign{Target: state, Value: code, Kept: true})
	}
	branches[lasting-1].Cond = nil
	return rtl.Do(rtl.Note("Only these states outlast a cycle, so the register has no bits for the others."), rtl.Chain(branches...))
}

// isIn returns the test for some states, which are all different. Those of a statechart are in the order of their Index.
func (m *machine) isIn(states ...*ir.State) *rtl.Expr {
	if m.regions != nil {
		return m.regions.leadTo(nil, states...)
	}
	if len(states) == len(m.Coded) {
		return rtl.True
	}
	tests := make([]*rtl.Expr, len(states))
	for i, s := range states {
		tests[i] = m.state.Eq(m.codes[s])
	}
	return rtl.Any(tests...)
}
