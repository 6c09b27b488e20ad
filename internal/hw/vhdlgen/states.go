package vhdlgen

import (
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

// findLasting returns the states in which a clock cycle can begin. The others have timed out before it ends.
func (m *machine) findLasting() []*ir.State {
	carried := map[*ir.State]bool{m.Initial: true}
	for i, f := range m.Firings {
		if (f.Role == ir.OnTimeout || f.Role == ir.OnConfluent) && m.carriesOver(m.activity[m.of].firings[i]) {
			carried[f.State] = true
		}
	}
	return slices.DeleteFunc(m.ReachableStates(), func(s *ir.State) bool { return !s.CanWait() && !carried[s] })
}

func (m *machine) addState() {
	m.lasting = m.findLasting()
	// The lasting states get the lowest codes, so the register needs no more bits than those.
	states := append(slices.Clone(m.lasting), slices.DeleteFunc(m.ReachableStates(), func(s *ir.State) bool { return slices.Contains(m.lasting, s) })...)
	if len(states) == 1 {
		return
	}
	wanted := make([]string, len(states))
	for i, s := range states {
		wanted[i] = "s_" + s.Name
	}
	literals := m.names.claimAll(wanted, noSuffixes)
	m.types.Block("type state_t is (", ");", func() {
		for i, s := range states {
			m.literals[s] = literals[i]
			describe(m.types, s.Description)
			m.types.Line(literals[i] + strings.Repeat(",", min(len(states)-1-i, 1)))
		}
	})
	m.types.Blank()
	if len(m.lasting) == 1 {
		m.state = m.temporary("state", "state_t", literals[0])
		return
	}
	m.state = m.addField(m.fieldNames.claim("state"), "state_t", literals[0], "")
	m.resets.Linef("%s := %s;", m.state, m.literals[m.Initial])
}

// settleState tells synthesis what it cannot see: that no cycle ends in a state that does not last.
func (m *machine) settleState(w *code.Writer) {
	if len(m.lasting) == 1 || bitsFor(int64(len(m.lasting)-1)) == bitsFor(int64(len(m.literals)-1)) {
		return
	}
	w.Line("-- Only these states outlast a cycle, so the register has no bits for the others.")
	branches := make([]branch, len(m.lasting))
	for i, s := range m.lasting {
		branches[i] = branch{m.state + " = " + m.literals[s], lines(w, m.state+" := "+m.literals[s]+";")}
	}
	branches[len(branches)-1].condition = ""
	ifChain(w, branches...)
}

// isIn returns the test for a set of states, which is empty if it always holds.
func (m *machine) isIn(states []*ir.State) term {
	if len(states) >= len(m.literals) {
		return term{}
	}
	tests := make([]term, len(states))
	for i, s := range states {
		tests[i] = term{m.state + " = " + m.literals[s], "="}
	}
	return joined("or", tests...)
}
