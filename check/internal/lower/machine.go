package lower

import (
	"cmp"
	"slices"

	"syndevs/check/internal/ranges"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/interval"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// MachineBuilder lowers a state machine whose flow is known.
type MachineBuilder struct {
	*ranges.Flow
	Lower   *Lowerer
	Machine *ir.Machine
	// Effects has each rule that can be tried, and each entry and exit that can run.
	Effects map[*typed.Rule]*ir.Effect
	// Handshakes has those of the rules that use streams.
	Handshakes map[*typed.Rule]Handshake
	// Joined has for each of those what is known of it in all states together.
	Joined map[*typed.Rule]*ranges.Transition
	// Origins has the analysis behind each rule of the machine. In a statechart it is one of Joined.
	Origins map[*ir.Rule]*ranges.Transition
	// Timeouts has what starts the timer of each Timed state of a statechart.
	Timeouts map[*ir.State]ir.StartTimer
}

// BuildMachine lowers all of a flat machine but its firings. Of a statechart it lowers the parts, which package chart
// puts together. The result is of no use if its Lowerer has refusals.
func BuildMachine(f *ranges.Flow, sites *SiteTable) *MachineBuilder {
	anywhere := f.Anywhere()
	b := &MachineBuilder{
		Flow: f, Lower: New(f.Evaluator, sites, f.Layout.Sizes, &ranges.AbstractState{Vars: anywhere}),
		Machine: &ir.Machine{Expanded: f.Layout.Expanded, Levels: f.Layout.Levels}, Effects: map[*typed.Rule]*ir.Effect{},
		Handshakes: map[*typed.Rule]Handshake{}, Joined: f.JoinUses(), Origins: map[*ir.Rule]*ranges.Transition{},
	}
	for i, v := range f.Of.Vars {
		b.Machine.Vars = append(b.Machine.Vars, &ir.Var{
			Name: v.Syntax.Name.Text, Description: v.Syntax.Description, Type: f.Layout.Vars[i], Size: f.Layout.Sizes[i], Range: anywhere.At(i), Generator: f.Layout.Generators[i],
			Hex: v.StartsInHex(), Retained: v.Syntax.Retained, Hidden: v.Level != nil,
		})
		if f.Layout.Parts != nil {
			b.Machine.Vars[i].VarPart = f.Layout.Parts[i]
		}
	}
	for _, st := range f.Of.States {
		b.Machine.States = append(b.Machine.States, &ir.State{
			Index: st.Index, Name: st.Syntax.Name.Text, Description: st.Syntax.Description, Span: st.Syntax.Name.Span, Reachable: f.States[st.Index].Reached,
		})
	}
	b.Machine.Initial = b.Machine.States[f.Of.Initial.Index]
	b.lowerEffects()
	atRest := b.Lower.Anywhere
	if f.Chart != nil {
		b.lowerChart()
		atRest = &ranges.AbstractState{Vars: f.AtRest()}
	}
	for _, st := range f.Of.States {
		if f.Chart == nil && f.States[st.Index].Reached {
			b.lowerState(st)
		}
	}
	for _, invariant := range f.Of.Invariants {
		b.lowerInvariant(atRest, invariant)
	}
	return b
}

// lowerEffects lowers each rule once, for all the states that it can fire in.
func (b *MachineBuilder) lowerEffects() {
	for _, r := range b.Of.Rules {
		if all := b.Joined[r]; all != nil {
			b.Spent = ranges.Effort{}
			before := len(b.Lower.Warnings)
			b.Effects[r] = b.lowerEffect(r, all.Tried, cmp.Or(all.Exited, all.Matched))
			if r.UsesStreams() {
				b.Handshakes[r] = b.lowerHandshake(all)
			}
			for _, warning := range b.Lower.Warnings[before:] { // so that the rule's "allow" reaches into its lets
				warning.Origin = cmp.Or(warning.Origin, r.Syntax.Span)
			}
		}
	}
}

func (b *MachineBuilder) lowerEffect(r *typed.Rule, tried, matched *ranges.AbstractState) *ir.Effect {
	l := b.Lower
	l.Assume(tried, b.Leads)
	defer l.Assume(nil, nil)
	effect := &ir.Effect{GuardChecks: l.Checks(tried, r.Guard)}
	if matched == nil {
		effect.Guard = ir.Bool(false)
		return effect
	}
	if r.Guard != nil {
		if guard := l.Value(tried, r.Guard, 1); !guard.Range.Eq(interval.True) {
			effect.Guard = guard
		}
	}
	l.Assume(matched, b.Leads)
	body := l.Evaluate(matched)
	for _, n := range r.Evaluates {
		body.Add(n)
	}
	effect.Emits, effect.Sets = b.lowerEmits(body, r.Emits), b.lowerSets(body, r.Sets)
	effect.Checks = body.Found()
	return effect
}

func (b *MachineBuilder) lowerEmits(body *Evaluation, emits []typed.Store) (all []ir.Emit) {
	var when *ir.Expr
	for _, emit := range emits {
		port := b.Layout.Outputs[emit.Target]
		if port.Leads() {
			when = ir.Bool(true)
			if body.Add(emit.When); emit.When != nil {
				when = body.Value(body.env, emit.When, 1)
			}
		}
		lowered := ir.Emit{Port: emit.Target}
		if emit.Value != nil {
			lowered.Value = body.Stored(emit.Value, port.Name, port.Type)
		}
		if !when.Range.IsPoint() {
			lowered.When = when
		}
		if !when.Range.Eq(interval.False) {
			all = append(all, lowered)
		}
	}
	return all
}

func (b *MachineBuilder) lowerSets(body *Evaluation, sets []typed.Store) (all []ir.Set) {
	for _, set := range sets {
		lowered, v := ir.Set{Var: set.Target}, b.Machine.Vars[set.Target]
		if set.Index != nil {
			lowered.Index = body.subscripted(v, set.Index)
		}
		// In each state the value is known to be tighter than it looks from all of them at once.
		lowered.Value = checked(body.Stored(set.Value, v.Name, v.Type), v.Range)
		// A variable whose type has one value, as when a param turns a feature off, needs no storage.
		if !v.Type.Range.IsPoint() {
			all = append(all, lowered)
		}
	}
	return all
}

// AnyOf returns the sets of a rule without which it does not fault either.
func (b *MachineBuilder) AnyOf(r *ranges.Transition) (sets [][]int) {
	canFault := len(b.Effects[r.Rule].GuardChecks) > 0
	for _, set := range r.AnyOf {
		without := r.Tried
		for _, port := range set {
			without = without.Knowing(b.Of.Presences[port], false)
		}
		if !canFault || !b.Lower.mayFault(without, r.Guard) {
			sets = append(sets, set)
		}
	}
	return sets
}

func (b *MachineBuilder) lowerState(st *typed.State) {
	s, lowered := &b.States[st.Index], b.Machine.States[st.Index]
	lowered.External = b.lowerRules(st, s.External)
	if st.After == nil {
		return
	}
	lowered.After, lowered.AfterChecks = b.lowerTimeout(&ranges.AbstractState{Vars: s.Entered.Ranges}, st)
	lowered.Internal = b.lowerRules(st, s.Internal)
	if lowered.Confluent = b.lowerRules(st, s.Confluent); st.ConfluentIsExternal() {
		lowered.Confluent = lowered.External
	}
}

// lowerTimeout lowers the "after" of a state, and gives the state its range and its confluent policy.
func (b *MachineBuilder) lowerTimeout(entered *ranges.AbstractState, st *typed.State) (*ir.Expr, []ir.Check) {
	lowered := b.Machine.States[st.Index]
	lowered.Timeout, lowered.Eager = b.States[st.Index].Timeout, st.IsEager()
	lowered.DropsInput, lowered.ThenInternal = st.Policy == ast.InternalOnly, st.Policy == ast.ExternalFirst

	b.Spent = ranges.Effort{}
	valid := interval.OfWidth(ir.MaxBits, false)
	checks := slices.Concat(b.Lower.Checks(entered, st.After),
		b.Lower.rangeCheck(entered, st.After, valid, func() *ir.Site { return b.Lower.sites.At(ir.FaultTimeout, st.After) }))
	return checked(b.Lower.Value(entered, st.After, exact), lowered.Timeout), checks
}

func (b *MachineBuilder) lowerRules(st *typed.State, transitions []*ranges.Transition) []*ir.Rule {
	var rules []*ir.Rule
	for _, s := range transitions {
		effect := b.Effects[s.Rule]
		if s.Matched == nil {
			if len(effect.GuardChecks) == 0 {
				continue
			}
			effect = &ir.Effect{GuardChecks: effect.GuardChecks, Guard: ir.Bool(false)}
		}
		lowered := &ir.Rule{Span: s.Syntax.Span, On: s.On, AnyOf: b.AnyOf(s), Effect: effect}
		// A back end tries the Common rules last, so the component's "preempt" counts as each state's own.
		lowered.Common = s.Common && s.Kind != ir.PreemptRule && s.Matched != nil
		if result := s.Result(st); s.Matched != nil && result != nil {
			lowered.To = b.Machine.States[result.Index]
		} else if s.Restarts {
			lowered.To = b.Machine.States[st.Index]
		}
		b.Origins[lowered] = s
		rules = append(rules, lowered)
	}
	return rules
}

func (b *MachineBuilder) lowerInvariant(atRest *ranges.AbstractState, invariant *typed.Node) {
	b.Spent = ranges.Effort{}
	l, broken := b.Lower, b.Operation(ir.OpNot, typed.BoolType, invariant)
	b.Machine.Invariants = append(b.Machine.Invariants, l.Checks(atRest, invariant)...)
	mayBreak := !b.RangeOf(atRest, invariant).Eq(interval.True) && slices.ContainsFunc(b.States, func(s ranges.StateFlow) bool {
		return s.Waiting.Ranges != nil && !b.RangeOf(&ranges.AbstractState{Vars: s.Waiting.Ranges}, invariant).Eq(interval.True)
	})
	if mayBreak {
		b.Machine.Invariants = append(b.Machine.Invariants, l.failsIf(atRest, broken, l.sites.At(ir.FaultInvariant, invariant))...)
	}
}
