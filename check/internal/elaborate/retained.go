package elaborate

import (
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// retainedAndSet returns the variables that a reset of the hardware may find with other values than their first.
func retainedAndSet(of *typed.Component) map[int]bool {
	found := map[int]bool{}
	for _, r := range of.Rules {
		for _, set := range r.Sets {
			if of.Vars[set.Target].Syntax.Retained {
				found[set.Target] = true
			}
		}
	}
	return found
}

// retainedAtStart refuses a start that uses such a variable. The checker works the start out once, from the first
// values, so after a second reset it would be wrong.
func retainedAtStart(of *typed.Component) (refusals []*diag.Diagnostic) {
	retained := retainedAndSet(of)
	if len(retained) == 0 {
		return nil
	}
	refuse := func(variable int, at diag.Span, use string) {
		name := of.Vars[variable].Syntax.Name
		if retained[variable] && refusals == nil {
			refusals = append(refusals, diag.New(diag.Misplaced, at, "the start cannot %s %s, since a reset leaves that alone", use, name.Text).
				Note(name.Span, `it has "reset: false"`).Help(`start in a state before this one, or remove "reset: false"`))
		}
	}
	for _, st := range of.Initial.Path() {
		evaluated := []*typed.Node{st.After}
		if st.Entry != nil {
			evaluated = append(evaluated, st.Entry.Exprs()...)
			for _, set := range st.Entry.Sets {
				refuse(set.Target, st.Entry.Syntax.Span, "set")
			}
		}
		typed.Walk(func(n *typed.Node) bool {
			if n.Op == ir.OpVar || n.Op == ir.OpElement {
				refuse(n.Index, st.Syntax.Name.Span, "read")
			}
			return true
		}, evaluated...)
	}
	return refusals
}
