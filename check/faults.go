package check

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

type placed struct {
	node *node
	in   *abstractState
}

// checks returns the tests for the faults that evaluating n may cause, in order. env and n may be nil.
func (l *lowerer) checks(env *abstractState, n *node) []ir.Check {
	if env == nil || n == nil || n.traits&needsCheck == 0 || l.tooManyChecks {
		return nil
	}
	n = n.body()
	all, done := l.guarded[placed{n, env}]
	if done {
		return all
	}
	if all, done = l.guarded[placed{n, env.outer}]; done && len(all) == 0 && env.inherits(n) {
		return nil
	}
	if all = distinct(l.checksOf(env, n)); len(all) > limit.RuleChecks {
		l.refusals = append(l.refusals, diag.New(diag.Limit, n.span, "this can fault in more ways than the limit of %d", limit.RuleChecks).
			Help("guard its divisions and indices, or keep some of the steps in variables"))
		all, l.tooManyChecks = nil, true
	}
	l.guarded[placed{n, env}] = all
	return all
}

func (l *lowerer) checksOf(env *abstractState, n *node) []ir.Check {
	all := slices.Clone(l.checks(env, n.args[0]))
	switch {
	case n.op == ir.OpAnd:
		return append(all, l.checksIf(env, n.args[0], true, n.args[1])...)
	case n.op == ir.OpOr:
		return append(all, l.checksIf(env, n.args[0], false, n.args[1])...)
	case n.op == ir.OpChoose:
		return slices.Concat(all, l.checksIf(env, n.args[0], true, n.args[1]), l.checksIf(env, n.args[0], false, n.args[2]))
	case n.op == ir.OpElement:
		return append(all, l.indexCheck(env, n.index, n.name, n.args[0])...)
	case len(n.args) == 1:
		return all
	}
	all = append(all, l.checks(env, n.args[1])...)
	if n.op.HasCount() && l.rangeOf(env, n.args[1]).Signed() {
		l.bitCount(env, n)
	}
	if n.op == ir.OpQuo || n.op == ir.OpRem {
		isZero := l.operation(ir.OpEq, boolType, n.args[1], l.constant(intType, num.Int{}, n.span))
		all = append(all, l.failsIf(env, isZero, l.sites.at(ir.FaultDivision, n))...)
	}
	return all
}

// checksIf returns the checks of a part that is evaluated only if condition has the given value.
func (l *lowerer) checksIf(env *abstractState, condition *node, truth bool, part *node) []ir.Check {
	taken, other := l.split(env, condition)
	taken.branchOf(env)
	other.branchOf(env)
	defer l.enterBranch()()
	if !truth {
		taken, other = other, taken
	}
	all := slices.Clone(l.checks(taken, part))
	if len(all) == 0 || other == nil {
		return all
	}
	test := l.value(env, condition, 1)
	if !truth {
		test = ir.Test(ir.OpNot, test)
	}
	for i := range all {
		all[i].Failed = ir.Logic(ir.OpAnd, test, all[i].Failed)
	}
	return all
}

// distinct drops the checks that an earlier one makes needless.
func distinct(checks []ir.Check) []ir.Check {
	seen := map[*ir.Expr]bool{}
	return slices.DeleteFunc(checks, func(check ir.Check) bool {
		repeated := seen[check.Failed]
		seen[check.Failed] = true
		return repeated
	})
}

func (l *lowerer) failsIf(env *abstractState, failed *node, site *ir.Site) []ir.Check {
	if possible, _ := l.split(env, failed); possible == nil {
		return nil
	}
	l.warn(site, "")
	return []ir.Check{{Failed: l.value(env, failed, 1), Site: site}}
}

func (l *lowerer) indexCheck(env *abstractState, array int, name string, index *node) []ir.Check {
	return l.rangeCheck(env, index, interval.Between(0, int64(l.sizes[array]-1)), func() *ir.Site { return l.sites.index(name, index) })
}

// rangeCheck tests that n lies in allowed, unless that is certain.
func (l *lowerer) rangeCheck(env *abstractState, n *node, allowed interval.Range, site func() *ir.Site) []ir.Check {
	r := l.rangeOf(env, n)
	if r.Within(allowed) {
		return nil
	}
	check := ir.Check{Failed: ir.Bool(true), Site: site(), Value: l.value(env, n, exact), Allowed: allowed}
	l.warn(check.Site, ": this is "+r.String()+", and must lie in "+allowed.String())
	if !r.Intersect(allowed).IsEmpty() {
		check.Failed = ir.Bool(false)
		if r.Lo.Less(allowed.Lo) {
			check.Failed = ir.Test(ir.OpLt, check.Value, ir.Int(allowed.Lo))
		}
		if allowed.Hi.Less(r.Hi) {
			check.Failed = ir.Logic(ir.OpOr, check.Failed, ir.Test(ir.OpGt, check.Value, ir.Int(allowed.Hi)))
		}
	}
	return []ir.Check{check}
}

func (l *lowerer) warn(site *ir.Site, detail string) {
	warning := diag.New(diag.PossibleFault, site.Span, "cannot rule out %s%s", site.Message, detail).Help("%s", site.Kind.Fix())
	warning.Warning = true
	l.warnings = append(l.warnings, warning)
}

// store lowers a value that goes into a port or variable.
func (l *lowerer) store(env *abstractState, n *node, name string, t ir.Type) (*ir.Expr, []ir.Check) {
	checks, r := slices.Clone(l.checks(env, n)), l.rangeOf(env, n)
	if t.Wraps {
		kept := t.Stored(r)
		if n.isConstant() && r.IsPoint() && !kept.Eq(r) {
			warning := diag.New(diag.ConstantWraps, n.span, "%v does not fit %s, which is %v, and becomes %v", r, name, t, kept).
				Help("widen the type, or write %v(...) if that is meant", t)
			warning.Warning = true
			l.warnings = append(l.warnings, warning)
		}
		return fit(l.value(env, n, t.Bits()), kept), checks
	}
	checks = append(checks, l.rangeCheck(env, n, t.Range, func() *ir.Site {
		return l.sites.get(ir.Site{Kind: ir.FaultRange, Span: n.span, Message: "a value outside the type of " + name})
	})...)
	return checked(l.value(env, n, exact), t.Range), checks
}
