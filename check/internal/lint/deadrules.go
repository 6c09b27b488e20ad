package lint

import (
	"cmp"
	"slices"

	"syndevs/check/internal/lower"
	"syndevs/check/internal/ranges"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/ir"
)

// The warning dead-rule is for a rule that types and guards allow, unlike a shadowed one, but that no run of
// the design fires. Every analysis behind it finds more firings than a run can have, never fewer, so the
// warning is never false. It is given once all designs of the file are built, for a rule that
//
//   - fires in no instance, with neither the top's params nor those of a scenario, and
//   - has a reason of its own: it is not switched off by a param, and not the result of another mistake.

// fate is what is known of a written rule, over all its instances and YAML aliases.
type fate struct {
	fires   bool
	warning *diag.Diagnostic // for the first instance that gives a reason
}

// suspectRule is a rule of a machine, while no instance is known in which it can fire.
type suspectRule struct {
	*typed.Rule
	*fate
	uses []ruleUse
}

// ruleUse is one firing of a rule.
type ruleUse struct {
	*ir.Firing
	index int
	needs []int // the inputs that "on" or the guard requires
}

// deadRuleFinder works out the fates of the rules in one design.
type deadRuleFinder struct {
	*designLinter
	silences  map[vertex]silence
	emitted   map[*typed.Component][]bool // see emitsOn
	explained int                         // rules that their machine leaves out, and that will be reported
}

func (l *Linter) fateOf(r *typed.Rule) *fate {
	if l.fates[r.Syntax.Span] == nil {
		l.fates[r.Syntax.Span] = &fate{}
	}
	return l.fates[r.Syntax.Span]
}

// suspects returns the rules that a machine has firings for, and explains why it has none for the others.
func (f *deadRuleFinder) suspects(b *lower.MachineBuilder) []*suspectRule {
	var all []*suspectRule
	byRule := map[*typed.Rule]*suspectRule{}
	needs := map[*ranges.Transition][]int{} // a rule of a statechart has one transition for all its firings
	for index, firing := range b.Machine.Firings {
		s := b.Origins[firing.Rule]
		if firing.Role == ir.OnStart || firing.Rule.IsBlocked() || s.Matched == nil {
			continue
		}
		if byRule[s.Rule] == nil && isAlwaysBlocked(b, s.Rule) {
			fate := f.fateOf(s.Rule)
			fate.warning = cmp.Or(fate.warning, alwaysBlocked(s.Rule))
			continue
		}
		if byRule[s.Rule] == nil {
			byRule[s.Rule] = &suspectRule{Rule: s.Rule, fate: f.fateOf(s.Rule)}
			all = append(all, byRule[s.Rule])
		}
		if _, known := needs[s]; !known {
			needs[s] = neededInputs(b, s)
		}
		byRule[s.Rule].uses = append(byRule[s.Rule].uses, ruleUse{firing, index, needs[s]})
	}
	if len(all) < len(b.Of.Rules) {
		f.explainUnmatched(b)
	}
	return all
}

// neededInputs returns the inputs that "on" or the guard requires.
func neededInputs(b *lower.MachineBuilder, s *ranges.Transition) []int {
	b.Spent = ranges.Effort{}
	asked := slices.DeleteFunc(presentIn(b, s.Matched, askedAbout(s.Guard)), func(port int) bool { return slices.Contains(s.On, port) })
	return slices.Concat(s.On, asked)
}

// explainUnmatched gives a reason to each rule that matches in no state of a machine.
func (f *deadRuleFinder) explainUnmatched(b *lower.MachineBuilder) {
	for _, unused := range unusedRules(b) {
		switch fate := f.fateOf(unused.Rule); {
		case fate.fires || fate.warning != nil || f.explained > limit.Diagnostics:
		case f.Diags.Allowed.Covers(diag.DeadRule, unused.Syntax.Span):
			fate.warning = deadRule(unused.Syntax.Span, "it never matches") // nobody sees the reason
		default:
			fate.warning = explainUnused(b, unused)
			f.explained++
		}
	}
}

// judge returns the suspects that cannot fire in this instance either.
func (f *deadRuleFinder) judge(leaf wiredLeaf, suspects []*suspectRule) []*suspectRule {
	t := firingTimes{wiredLeaf: leaf, finder: f}
	return slices.DeleteFunc(suspects, func(r *suspectRule) bool {
		r.fires = r.fires || slices.ContainsFunc(r.uses, t.canFire)
		for _, use := range r.uses {
			if r.fires || r.warning != nil {
				break
			}
			r.warning = t.explain(use)
		}
		return r.fires
	})
}

// warnOfDeadRules waits for the errors to be mended, since a design that has one is not built.
func (l *Linter) warnOfDeadRules(comp *typed.Component) {
	for _, r := range comp.Rules {
		if fate := l.fates[r.Syntax.Span]; fate != nil && !fate.fires && fate.warning != nil && l.Diags.Errors() == 0 {
			l.Diags.Add(fate.warning)
		}
	}
}

func deadRule(at diag.Span, reason string, args ...any) *diag.Diagnostic {
	warning := diag.New(diag.DeadRule, at, "this rule can never fire: "+reason, args...)
	warning.Warning = true
	return warning
}
