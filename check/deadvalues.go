package check

import (
	"fmt"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// mostValues is how many variables the reason for a dead rule lists.
const mostValues = 4

// unusedRule is a rule that a machine leaves out whatever its inputs do, with the first state that has it.
type unusedRule struct {
	*rule
	in      *state // nil if no state can try it
	earlier []*rule
	hider   *rule // an earlier rule with no guard that matches whenever this one would, or nil
}

// unusedRules returns those of the rules without firings that other params would not bring to life.
// The rules of a state that is never reached are left to the warning of that state.
func (b *machineBuilder) unusedRules(isUnused func(*rule) bool) []unusedRule {
	first, excused := map[*rule]unusedRule{}, map[*rule]bool{}
	params := newParamInfluence(b.of)
	for _, st := range b.of.states {
		lists := [][]*rule{st.internal, st.external, st.confluent}
		if st.after == nil {
			lists = lists[:2]
		}
		for _, rules := range lists {
			steered, unguarded := false, unguardedRules{}
			for at, r := range rules {
				steered = steered || params.reaches(r.guard)
				if isUnused(r) {
					hider := unguarded.hiderOf(r)
					excused[r] = excused[r] || !b.states[st.index].reached || steered && hider == nil
					if first[r].rule == nil {
						first[r] = unusedRule{r, st, rules[:at], hider}
					}
				}
				unguarded.add(r, len(b.of.inputs))
			}
		}
	}
	var all []unusedRule
	for _, r := range b.of.rules {
		if first[r].rule != nil && !excused[r] {
			all = append(all, first[r])
		} else if first[r].rule == nil && r.common && r.restarts && isUnused(r) {
			all = append(all, unusedRule{rule: r})
		}
	}
	return all
}

// anyPort is the key in unguardedRules of a rule that takes all input.
const anyPort = -1

// unguardedRules has the rules of a list that have no guard, by the first input that they wait for.
type unguardedRules map[int][]*rule

func (u unguardedRules) add(r *rule, inputs int) {
	switch {
	case r.guard != nil:
	case len(r.on) == 0 || inputs == 1:
		u[anyPort] = append(u[anyPort], r)
	default:
		u[r.on[0]] = append(u[r.on[0]], r)
	}
}

func (u unguardedRules) hiderOf(r *rule) *rule {
	if all := u[anyPort]; all != nil {
		return all[0]
	}
	for _, port := range r.on {
		if hider := r.hiddenBy(u[port]); hider != nil {
			return hider
		}
	}
	return nil
}

func (b *machineBuilder) explainUnused(u unusedRule) *diag.Diagnostic {
	const reorder = "only the first rule that matches fires; move it up, correct the guards, or remove it"
	if u.in == nil {
		return deadRule(u.Syntax.Span, "no state that has a timeout uses these confluent rules").
			Help(`a rule for input at other times goes under "external"`)
	} else if u.hider != nil {
		return deadRule(u.Syntax.Span, "an earlier rule always matches first").Note(u.hider.Syntax.Span, "this one").Help(reorder)
	}
	b.spent = effort{}
	env, hider := &abstractState{vars: b.states[u.in.index].waiting.ranges}, u.hiddenBy(u.earlier)
	alone := b.try(env, []*rule{u.rule}, false)
	if hider == nil || len(alone) == 0 || alone[0].matched == nil {
		return deadRule(u.Syntax.Span, "its guard is never true%s", b.valuesText(env, u.in, u.guard)).
			Help("correct the guard or the rules that set what it reads, or remove it")
	}
	return deadRule(u.Syntax.Span, "an earlier rule always matches first%s", b.valuesText(env, u.in, hider.guard, u.guard)).
		Note(hider.Syntax.Span, "the rules up to this one leave nothing for it").Help(reorder)
}

// valuesText returns ", since in s armed is always false", for the variables that the guards read and that do not fill their types.
func (b *machineBuilder) valuesText(env *abstractState, st *state, guards ...*node) string {
	var facts []string
	walk(func(n *node) bool {
		if n.op != ir.OpVar && n.op != ir.OpElement || len(facts) == mostValues {
			return true
		}
		v, values := b.machine.Vars[n.index], b.rangeOf(env, n)
		fact := fmt.Sprintf("%s stays within %s..%s", v.Name, v.Type.Text(values.Lo), v.Type.Text(values.Hi))
		if values.IsPoint() {
			fact = v.Name + " is always " + v.Type.Text(values.Lo)
		}
		if !values.Eq(v.Type.Range) && !slices.Contains(facts, fact) {
			facts = append(facts, fact)
		}
		return true
	}, guards...)
	if facts == nil {
		return ""
	}
	return fmt.Sprintf(", since in the state %s, %s", st.Syntax.Name.Text, diag.Join(facts))
}
