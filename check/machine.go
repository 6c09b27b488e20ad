package check

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// machineBuilder lowers a state machine whose flow is known.
type machineBuilder struct {
	*flow
	lower   *lowerer
	machine *ir.Machine
	effects map[*rule]*ir.Effect
	origins map[*ir.Rule]*transition
}

func buildMachine(f *flow, sites *siteTable) *machineBuilder {
	anywhere := f.anywhere()
	b := &machineBuilder{
		flow: f, lower: newLowerer(f.evaluator, sites, f.layout.sizes, &abstractState{vars: anywhere}),
		machine: &ir.Machine{}, effects: map[*rule]*ir.Effect{}, origins: map[*ir.Rule]*transition{},
	}
	for i, v := range f.of.vars {
		b.machine.Vars = append(b.machine.Vars, &ir.Var{
			Name: v.Syntax.Name.Text, Description: v.Syntax.Description, Type: f.layout.vars[i], Size: f.layout.sizes[i], Range: anywhere.at(i), Stream: f.layout.streams[i],
		})
	}
	for _, st := range f.of.states {
		b.machine.States = append(b.machine.States, &ir.State{
			Index: st.index, Name: st.Syntax.Name.Text, Description: st.Syntax.Description, Span: st.Syntax.Name.Span, Reachable: f.states[st.index].reached,
		})
	}
	b.machine.Initial = b.machine.States[f.of.initial.index]
	b.lowerEffects()
	for _, st := range f.of.states {
		if f.states[st.index].reached {
			b.lowerState(st)
		}
	}
	for _, invariant := range f.of.invariants {
		b.lowerInvariant(invariant)
	}
	return b
}

// lowerEffects lowers each rule once, for all the states that it can fire in.
func (b *machineBuilder) lowerEffects() {
	tried, matched := map[*rule]*abstractState{}, map[*rule]*abstractState{}
	for _, s := range b.states {
		for _, use := range s.transitions() {
			tried[use.rule], matched[use.rule] = b.join(tried[use.rule], use.tried), b.join(matched[use.rule], use.matched)
		}
	}
	for _, r := range b.of.rules {
		if tried[r] != nil {
			b.spent = effort{}
			b.effects[r] = b.lowerEffect(r, tried[r], matched[r])
		}
	}
}

func (b *machineBuilder) lowerEffect(r *rule, tried, matched *abstractState) *ir.Effect {
	l := b.lower
	effect := &ir.Effect{GuardChecks: l.checks(tried, r.guard)}
	if matched == nil {
		effect.Guard = ir.Bool(false)
		return effect
	}
	if r.guard != nil {
		if guard := l.value(tried, r.guard, 1); !guard.Range.Eq(interval.True) {
			effect.Guard = guard
		}
	}
	for _, emit := range r.emits {
		lowered := ir.Emit{Port: emit.target}
		if port := b.layout.outputs[emit.target]; emit.value != nil {
			var checks []ir.Check
			lowered.Value, checks = l.store(matched, emit.value, port.Name, port.Type)
			effect.Checks = append(effect.Checks, checks...)
		}
		effect.Emits = append(effect.Emits, lowered)
	}
	for _, set := range r.sets {
		lowered, v := ir.Set{Var: set.target}, b.machine.Vars[set.target]
		if set.index != nil {
			effect.Checks = append(effect.Checks, l.checks(matched, set.index)...)
			effect.Checks = append(effect.Checks, l.indexCheck(matched, set.target, v.Name, set.index)...)
			lowered.Index = l.subscriptOf(matched, set.target, set.index)
		}
		value, checks := l.store(matched, set.value, v.Name, v.Type)
		// In each state the value is known to be tighter than it looks from all of them at once.
		lowered.Value = checked(value, v.Range)
		effect.Checks = append(effect.Checks, checks...)
		// A variable whose type has one value, as when a param turns a feature off, needs no storage.
		if !v.Type.Range.IsPoint() {
			effect.Sets = append(effect.Sets, lowered)
		}
	}
	effect.Checks = distinct(effect.Checks)
	return effect
}

func (b *machineBuilder) lowerState(st *state) {
	s, lowered := &b.states[st.index], b.machine.States[st.index]
	lowered.External = b.lowerRules(st, s.external)
	if st.after == nil {
		return
	}
	b.spent = effort{}
	entered, valid := &abstractState{vars: s.entered.ranges}, interval.OfWidth(ir.MaxBits, false)
	lowered.AfterChecks = slices.Concat(b.lower.checks(entered, st.after),
		b.lower.rangeCheck(entered, st.after, valid, func() *ir.Site { return b.lower.sites.at(ir.FaultTimeout, st.after) }))
	lowered.After, lowered.Timeout = checked(b.lower.value(entered, st.after, exact), s.timeout), s.timeout
	lowered.Internal = b.lowerRules(st, s.internal)

	lowered.Eager, lowered.DropsInput = st.isEager(), st.policy == ast.InternalOnly
	lowered.ThenInternal = st.policy == ast.ExternalFirst
	if lowered.Confluent = b.lowerRules(st, s.confluent); st.confluentIsExternal() {
		lowered.Confluent = lowered.External
	}
}

func (b *machineBuilder) lowerRules(st *state, transitions []*transition) []*ir.Rule {
	var rules []*ir.Rule
	for _, s := range transitions {
		effect := b.effects[s.rule]
		if s.matched == nil {
			if len(effect.GuardChecks) == 0 {
				continue
			}
			effect = &ir.Effect{GuardChecks: effect.GuardChecks, Guard: ir.Bool(false)}
		}
		lowered := &ir.Rule{Span: s.Syntax.Span, On: s.on, Common: s.common && s.matched != nil, Effect: effect}
		if result := s.result(st); s.matched != nil && result != nil {
			lowered.To = b.machine.States[result.index]
		} else if s.restarts {
			lowered.To = b.machine.States[st.index]
		}
		b.origins[lowered] = s
		rules = append(rules, lowered)
	}
	return rules
}

func (b *machineBuilder) lowerInvariant(invariant *node) {
	b.spent = effort{}
	l, broken := b.lower, b.operation(ir.OpNot, boolType, invariant)
	b.machine.Invariants = append(b.machine.Invariants, l.checks(l.anywhere, invariant)...)
	mayBreak := !b.rangeOf(l.anywhere, invariant).Eq(interval.True) && slices.ContainsFunc(b.states, func(s stateFlow) bool {
		return s.reached && !b.rangeOf(&abstractState{vars: s.waiting.ranges}, invariant).Eq(interval.True)
	})
	if mayBreak {
		b.machine.Invariants = append(b.machine.Invariants, l.failsIf(l.anywhere, broken, l.sites.at(ir.FaultInvariant, invariant))...)
	}
}
