package check

import (
	"slices"

	"syndevs/internal/ir"
)

// stateFirings is the firings of one state, and the causes that all those of a role share.
type stateFirings struct {
	internal map[internalFiring]*ir.Firing
	// timedOutInto lists the timeouts that lead here before the input of their microstep is taken.
	timedOutInto []int
	// leftDue lists the firings after which the state is due in the next microstep.
	leftDue []int
}

type internalFiring struct {
	rule *rule
	role ir.Role
}

// addFirings lists each way in which a rule can fire, and what can cause it within a tick.
func (b *machineBuilder) addFirings(startsDue bool) {
	m := b.machine
	byState := make([]stateFirings, len(m.States))
	add := func(role ir.Role, st *ir.State, rules []*ir.Rule) {
		byTimer := st.After != nil && (st.CanWait() || st == m.Initial && startsDue)
		for _, r := range rules {
			f := &ir.Firing{Role: role, State: st, Rule: r}
			f.Anytime, f.ByTimer = role == ir.OnInput && st.CanWait(), byTimer && (role == ir.OnTimeout || role == ir.OnConfluent)
			if m.Firings = append(m.Firings, f); !f.TakesInput() {
				byState[st.Index].internal[internalFiring{b.origins[r].rule, role}] = f
			}
		}
	}
	forced := make([]bool, len(m.States))
	for _, st := range m.States {
		byState[st.Index].internal = map[internalFiring]*ir.Firing{}
		add(ir.OnTimeout, st, st.Internal)
		add(ir.OnInput, st, st.External)
		add(ir.OnConfluent, st, st.Confluent)
	}
	for _, f := range slices.Clone(m.Firings) {
		if result := f.Result(); f.Forces() && !forced[result.Index] {
			forced[result.Index] = true
			add(ir.Forced, result, result.Internal)
		}
	}
	for i, cause := range m.Firings {
		if b.origins[cause.Rule].matched != nil {
			b.linkFirings(i, cause, &byState[cause.Result().Index])
		}
	}
	for _, f := range m.Firings {
		if shared := &byState[f.State.Index]; f.Role == ir.OnInput {
			f.With = slices.Clip(shared.timedOutInto)
		} else if f.Role == ir.OnConfluent {
			f.After = slices.Clip(shared.leftDue)
		}
	}
}

// linkFirings makes a firing the cause of those among next that can follow it in the same tick.
func (b *machineBuilder) linkFirings(index int, cause *ir.Firing, next *stateFirings) {
	b.spent = effort{}
	result, vars := b.of.states[cause.Result().Index], b.origins[cause.Rule].after
	takesInput := leavesInputToResult(cause)
	if takesInput {
		next.timedOutInto = append(next.timedOutInto, index)
	}
	var leavesDue bool
	switch {
	case result.after == nil || cause.Forces():
	case cause.Rule.To == nil:
		leavesDue = cause.Role == ir.OnConfluent || b.classic
	default:
		leavesDue = b.timeoutIn(result, vars).HasZero()
	}
	if leavesDue {
		next.leftDue = append(next.leftDue, index)
	} else if !cause.Forces() {
		return
	}
	for _, s := range b.try(&abstractState{vars: b.afterStaying(result, vars, takesInput)}, result.internal, false) {
		if f := next.internal[internalFiring{s.rule, ir.OnTimeout}]; f != nil && leavesDue {
			f.After = append(f.After, index)
		} else if f := next.internal[internalFiring{s.rule, ir.Forced}]; f != nil && !leavesDue {
			f.With = append(f.With, index)
		}
	}
}

// leavesInputToResult reports whether an external rule of the resulting state can follow f in the same microstep.
func leavesInputToResult(f *ir.Firing) bool {
	return f.Role == ir.OnTimeout && f.State.Eager && !f.State.DropsInput
}

// afterStaying adds to vars what an external rule that stays in st may assign.
func (b *machineBuilder) afterStaying(st *state, vars *varRanges, takesInput bool) *varRanges {
	if !takesInput {
		return vars
	}
	for _, s := range b.states[st.index].external {
		if s.matched != nil && s.to == nil {
			for _, set := range s.sets {
				vars = vars.with(set.target, vars.at(set.target).Union(s.after.at(set.target)))
			}
		}
	}
	return vars
}
