package check

import (
	"slices"

	"syndevs/internal/interval"
	"syndevs/internal/ir"
)

// addFirings lists each way in which a rule can fire, and what can cause it within a tick.
func (b *machineBuilder) addFirings(startsDue bool) {
	m := b.machine
	byState := make([][]*ir.Firing, len(m.States))
	add := func(role ir.Role, st *ir.State, rules []*ir.Rule) {
		byTimer := st.After != nil && (st.Rests() || st == m.Initial && startsDue)
		for _, r := range rules {
			f := &ir.Firing{Role: role, State: st, Rule: r}
			f.Anytime, f.ByTimer = role == ir.OnInput && st.Rests(), byTimer && (role == ir.OnTimeout || role == ir.OnMeeting)
			m.Firings, byState[st.Index] = append(m.Firings, f), append(byState[st.Index], f)
		}
	}
	forced := make([]bool, len(m.States))
	for _, st := range m.States {
		add(ir.OnTimeout, st, st.Internal)
		add(ir.OnInput, st, st.External)
		add(ir.OnMeeting, st, st.Meeting)
	}
	for _, f := range slices.Clone(m.Firings) {
		if result := f.Result(); f.Forces() && !forced[result.Index] {
			forced[result.Index] = true
			add(ir.Forced, result, result.Internal)
		}
	}
	for i, cause := range m.Firings {
		if b.origins[cause.Rule].matched != nil {
			b.linkFirings(i, cause, byState[cause.Result().Index])
		}
	}
}

// linkFirings makes a firing the cause of those among next that can follow it in the same tick.
func (b *machineBuilder) linkFirings(index int, cause *ir.Firing, next []*ir.Firing) {
	b.spent = effort{}
	result, vars := b.of.states[cause.Result().Index], b.origins[cause.Rule].after
	takesInput := cause.Role == ir.OnTimeout && cause.State.Eager && !cause.State.DropsInput
	var leavesDue bool
	switch {
	case result.after == nil || cause.Forces():
	case cause.Rule.To == nil:
		leavesDue = cause.Role == ir.OnMeeting || b.classic
	default:
		leavesDue = b.timeoutIn(result, vars).HasZero()
	}
	var internal []*step
	if leavesDue || cause.Forces() {
		internal = b.try(&world{vars: b.afterStaying(result, vars, takesInput)}, result.internal, false)
	}
	for _, f := range next {
		follows := slices.ContainsFunc(internal, func(s *step) bool { return s.rule == b.origins[f.Rule].rule })
		switch {
		case f.Role == ir.OnInput && takesInput, f.Role == ir.Forced && cause.Forces() && follows:
			f.With = append(f.With, index)
		case leavesDue && (f.Role == ir.OnMeeting || f.Role == ir.OnTimeout && follows):
			f.After = append(f.After, index)
		}
	}
}

// afterStaying adds to vars what an external rule that stays in st may assign.
func (b *machineBuilder) afterStaying(st *state, vars []interval.Range, takesInput bool) []interval.Range {
	if !takesInput {
		return vars
	}
	vars = slices.Clone(vars)
	for _, s := range b.states[st.index].external {
		if s.matched != nil && s.to == nil {
			for _, set := range s.sets {
				vars[set.target] = vars[set.target].Union(s.after[set.target])
			}
		}
	}
	return vars
}
