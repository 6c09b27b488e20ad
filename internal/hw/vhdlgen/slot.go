package vhdlgen

import (
	"slices"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

// slotWriter writes one microstep. It has only the rules that can fire in it.
type slotWriter struct {
	*machine
	slot int
	// marksTaken is set if a timeout can use up an input that the external rules would otherwise see.
	marksTaken bool
	forces     bool
}

func (m *machine) writeSlot(w *code.Writer, slot int) {
	s := &slotWriter{machine: m, slot: slot}
	// The later stages come first, since the earlier one sets their flags only if they exist.
	inputs, forced := s.byState(ir.OnInput, s.inputRules), s.byState(ir.Forced, s.forcedRules)
	s.marksTaken, s.forces = !inputs.isEmpty() && s.timeoutTakesInput(), !forced.isEmpty()
	timeouts := s.byState(ir.OnTimeout, s.timeoutRules)

	body := newWriter()
	if slot > 0 && timeouts.testsDue {
		body.Linef("due := %s;\n%[1]s := false;", m.again)
	}
	afterTimeouts := term{}
	if s.marksTaken {
		afterTimeouts = term{"not taken", "prefix"}
		body.Linef("%s := false;", m.variable("taken", "boolean"))
	}
	if s.forces {
		body.Linef("%s := false;", m.variable("forced", "boolean"))
	}
	timeouts.write(body, "Timeouts", term{})
	inputs.write(body, "Inputs", afterTimeouts)
	forced.write(body, "Internal rules that follow an input at once", term{text: "forced"})
	if !body.IsEmpty() {
		s.checkInvariants(body)
		s.reportSlot(body, slot)
	}
	s.noteBusy(body)
	if !body.IsEmpty() && m.unroll > 1 {
		w.Linef("---- Microstep %d of the cycle ----", slot)
	}
	w.Add(body)
}

func (s *slotWriter) isActive(role ir.Role, state *ir.State, r *ir.Rule) bool {
	return slices.Contains(s.slots(s.firings[firingKey{role, state, r}]), s.slot)
}

func (s *slotWriter) anyActive(role ir.Role, state *ir.State, rules []*ir.Rule) bool {
	return slices.ContainsFunc(rules, func(r *ir.Rule) bool { return s.isActive(role, state, r) })
}

func (s *slotWriter) canBeDue(state *ir.State) bool {
	return s.anyActive(ir.OnTimeout, state, state.Internal) || s.anyActive(ir.OnConfluent, state, state.Confluent)
}

func takesInput(state *ir.State) bool { return !state.Eager || state.DropsInput }

func (s *slotWriter) timeoutTakesInput() bool {
	return slices.ContainsFunc(s.States, func(state *ir.State) bool { return takesInput(state) && s.canBeDue(state) })
}

// timeoutRules writes what a state does when it is due. It reports whether the state can also not be due.
func (s *slotWriter) timeoutRules(st *stage, w *code.Writer, state *ir.State) (testsDue bool) {
	if !s.canBeDue(state) {
		return false
	}
	if s.marksTaken && takesInput(state) {
		w.Line("taken := true;")
	}
	s.chain(st, w, slices.Concat(s.candidates(ir.OnConfluent, state, state.Confluent), s.candidates(ir.OnTimeout, state, state.Internal)))
	return state.CanWait() && (s.slot > 0 || s.dueAtStart().text != "")
}

func (s *slotWriter) inputRules(st *stage, w *code.Writer, state *ir.State) bool {
	candidates := s.candidates(ir.OnInput, state, state.External)
	s.preload(st, w, state, candidates)
	s.chain(st, w, candidates)
	clear(st.preloaded)
	return false
}

func (s *slotWriter) forcedRules(st *stage, w *code.Writer, state *ir.State) bool {
	s.chain(st, w, s.candidates(ir.Forced, state, state.Internal))
	return false
}

// stageRank counts the stages of a cycle.
func stageRank(slot int, role ir.Role) int {
	return 3*slot + map[ir.Role]int{ir.OnInput: 1, ir.Forced: 2}[role]
}

// tree is a stage's rules, state by state. States that do the same share a branch.
type tree struct {
	*stage
	groups   []*group
	testsDue bool
}

type group struct {
	states   []*ir.State
	body     *code.Writer
	testsDue bool
}

func (s *slotWriter) byState(role ir.Role, rules func(*stage, *code.Writer, *ir.State) bool) *tree {
	type key struct {
		text     string
		testsDue bool
	}
	t, groups := &tree{stage: s.newStage(s.slot)}, map[key]*group{}
	t.rank = stageRank(s.slot, role)
	for _, state := range s.ReachableStates() {
		g := &group{body: newWriter()}
		if g.testsDue = rules(t.stage, g.body, state); g.body.IsEmpty() {
			continue
		}
		k := key{g.body.String(), g.testsDue}
		if groups[k] == nil {
			groups[k], t.groups = g, append(t.groups, g)
		}
		if groups[k].states = append(groups[k].states, state); g.testsDue {
			t.testsDue = true
			s.variable("due", "boolean")
		}
	}
	return t
}

func (t *tree) isEmpty() bool { return len(t.groups) == 0 }

func (t *tree) write(w *code.Writer, heading string, condition term) {
	if t.isEmpty() {
		return
	}
	due := term{text: "due"}
	if !slices.ContainsFunc(t.groups, func(g *group) bool { return !g.testsDue }) {
		condition, due = due, term{}
	}
	branches, covered := make([]branch, len(t.groups)), 0
	for i, g := range t.groups {
		test := t.isIn(g.states)
		if g.testsDue && due.text != "" {
			test = joined("and", test, due)
		} else {
			covered += len(g.states)
		}
		branches[i] = branch{test.text, func() { w.Add(g.body) }}
	}
	if last := &branches[len(branches)-1]; covered == len(t.literals) && len(branches) > 1 {
		body, comment := last.body, "-- "+last.condition
		*last = branch{"", func() { w.Line(comment); body() }}
	}
	w.Line("-- " + heading)
	w.Add(t.lets)
	ifChain(w, branch{condition.text, func() { ifChain(w, branches...) }})
	w.Blank()
}

func (s *slotWriter) checkInvariants(w *code.Writer) {
	st, checks := s.newStage(s.slot), newWriter()
	if st.check(checks, term{}, s.Invariants, momentOf(s.slot, ir.PhaseInvariant)); !checks.IsEmpty() {
		w.Line("-- Invariants")
		w.Add(st.lets)
		w.Add(checks)
		w.Blank()
	}
}

// isLastPromised reports whether the slot is the one that runs the last microstep that max_microsteps allows.
func (s *slotWriter) isLastPromised() bool {
	return s.design.Bound.Promise != nil && s.slot == (s.design.Bound.Microsteps-1)%s.unroll
}

func (s *slotWriter) busy() string {
	s.faultVariable()
	return "fault.busy <= '1';"
}

// noteBusy tells the top entity if the state is due in the microstep after the last promised one.
func (s *slotWriter) noteBusy(w *code.Writer) {
	if !s.isLastPromised() {
		return
	}
	due := term{text: s.again}
	if hasty := slices.DeleteFunc(s.ReachableStates(), (*ir.State).CanWait); len(hasty) > 0 {
		due = joined("or", due, term{s.isIn(hasty).orTrue(), "or"})
	}
	if due.text != "" {
		when(w, due.text, s.busy())
		w.Blank()
	}
}
