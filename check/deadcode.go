package check

import (
	"slices"

	"syndevs/internal/base/diag"
)

// markLiveRules records which rules can fire, and what hides the others.
func (f *flow) markLiveRules() {
	for _, st := range f.of.states {
		s := &f.states[st.index]
		markLive(st.internal, s.internal)
		markLive(st.external, s.external)
		if st.after != nil {
			markLive(st.confluent, s.confluent)
		} else {
			for _, r := range st.confluent {
				r.everFires = true // the state has its own warning
			}
		}
	}
}

func markLive(rules []*rule, transitions []*transition) {
	var live []*rule
	steered := false
	for _, r := range rules {
		matches := false
		if len(transitions) > 0 && transitions[0].rule == r { // the transitions are some of the rules, in their order
			matches, transitions = transitions[0].matched != nil, transitions[1:]
		}
		// Other parameter values may bring a rule to life, so it is no mistake.
		steered = steered || r.guard != nil && r.guard.traits&readsParam != 0
		if steered || matches {
			r.everFires, live = true, append(live, r)
		} else if len(live) > 0 {
			r.behind = live
		}
	}
}

// hiddenBy returns the last of the earlier rules that waits for no other inputs than r does, or nil.
func (r *rule) hiddenBy(earlier []*rule) *rule {
	for _, other := range slices.Backward(earlier) {
		if len(r.on) == 0 || !slices.ContainsFunc(other.on, func(port int) bool { return !slices.Contains(r.on, port) }) {
			return other
		}
	}
	return nil
}

func (l *linter) warnOfShadowedRules(comp *component) {
	for _, r := range comp.rules {
		if r.everFires || l.diags.FullOfWarnings() {
			continue
		}
		warning := l.diags.Warnf(diag.ShadowedRule, r.Syntax.Span, "this rule can never fire")
		switch hider := r.hiddenBy(r.behind); {
		case len(comp.inputs) == 0 && !r.restarts:
			warning.Help("%s has no inputs; declare one, or remove the rule", comp.Syntax.Name.Text)
		case r.common && r.restarts && !slices.ContainsFunc(comp.states, func(st *state) bool { return st.Syntax.Confluent == nil }):
			warning.Help(`every state has a "confluent" of its own, which replaces the component's; remove one or the other`)
		case hider != nil:
			warning.Note(hider.Syntax.Span, "the rules up to this one leave nothing for it").
				Help("only the first rule that matches fires; move it up, correct its guard, or remove it")
		default:
			warning.Help("correct its guard, or remove it")
		}
	}
}

func (l *linter) warnOfDeadStates(comp *component) {
	// What lies behind a guard on a parameter is reached with other values.
	excused := map[*state]bool{}
	var excuse func(st *state)
	excuse = func(st *state) {
		if st != nil && !st.everReached && !excused[st] {
			excused[st] = true
			for _, r := range slices.Concat(st.internal, st.external, st.confluent) {
				excuse(r.to)
			}
		}
	}
	for _, st := range comp.states {
		for _, rules := range [][]*rule{st.internal, st.external, st.confluent} {
			steered := false
			for _, r := range rules {
				if steered = steered || r.guard != nil && r.guard.traits&readsParam != 0; steered && st.everReached {
					excuse(r.to)
				}
			}
		}
	}
	for _, st := range comp.states {
		if !st.everReached && !excused[st] {
			l.diags.Warnf(diag.UnreachableState, st.Syntax.Name.Span, "%s never reaches the state %s", comp.Syntax.Name.Text, st.Syntax.Name.Text).
				Help(`add a rule with "to: %s" that can fire, or remove the state`, st.Syntax.Name.Text)
		}
	}
}
