package engine

import (
	"slices"

	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// program is a compiled machine, which all its instances share.
type program struct {
	frame      *bytecode.Frame
	states     []state
	invariants *bytecode.Code
	levels     map[int32]bytecode.Operand // by input
	chart      *chart                     // nil if the machine is flat
}

// state is a compiled ir.State.
type state struct {
	timed, eager, hasInvariants bool
	lastsOneTick                bool  // its timeout is the constant 1
	stampMark                   uint8 // markDrops if it drops input
	timeout                     address
	entry                       *bytecode.Code // computes the timeout
	// These are the first of each list of rules. The confluent ones go on with the internal ones.
	internal, external, confluent *rule
	program                       *program
	source                        *ir.State
	// places has, for each depth up to that of a chart's state, the place among its siblings of the state there.
	places []int32
	shortcuts
}

// rule is a compiled ir.Rule. What most rules need lies in its first cache line.
type rule struct {
	on   uint64 // the inputs that it needs, as bits
	next *rule  // to try if it does not match
	to   *state // nil: stay, and keep the timer running
	// thenInternal means that the internal rules of the resulting state follow a confluent one.
	isConfluent, thenInternal bool
	// isQuiet marks an internal rule from one eager state to another, which emits nothing and has no invariant to test.
	isQuiet bool
	effect
}

type effect struct {
	// readsFixedWords is true if the engine must fill in Present, Elapsed and Remaining first.
	readsFixedWords bool
	emitting        emitting
	port            ir.NetID       // of emitsOne
	value           address        // of emitsOne
	code            *bytecode.Code // the guard, then the stores
	events          int32          // that emits sends, however many scalars each has
	emits           []emit
	conditional     []conditionalEmit
}

// emitting says how much work the events of a rule are.
type emitting uint8

const (
	emitsNone emitting = iota
	emitsOne           // one scalar, always
	emitsAny           // also for each rule of a machine with invariants, which emitAll lists
)

// address is a bytecode.Operand in the form that is fastest to resolve.
type address struct{ offset, frameMask uint32 }

func addressOf(o bytecode.Operand) address {
	return address{uint32(o.At(0)), uint32(o.At(0) - o.At(1))}
}

// at returns the index of the word for a frame.
func (a address) at(frame int32) uint32 { return a.offset + uint32(frame)&a.frameMask }

type emit struct {
	port  ir.NetID // counted from the instance's first net
	value bytecode.Operand
}

// conditionalEmit is an emit that is sent only if the word when is not 0.
type conditionalEmit struct {
	emit
	when  bytecode.Operand
	leads bool
}

type programBuilder struct {
	*program
	store   *bytecode.Store
	effects map[*ir.Effect]effect
	outputs []*ir.Port
}

func compile(store *bytecode.Store, c *ir.Component) *program {
	m := c.Machine
	b := programBuilder{&program{frame: bytecode.NewFrame(c), states: make([]state, len(m.States))}, store, map[*ir.Effect]effect{}, c.Outputs}
	compiler := bytecode.NewCompiler(store, b.frame)
	compiler.Checks(m.Invariants)
	b.invariants = compiler.Code()
	for i, source := range m.States {
		s := &b.states[i]
		*s = state{
			timed: source.After != nil, eager: source.Eager, hasInvariants: b.invariants != nil, program: b.program, source: source,
			internal: b.rules(source.Internal, nil), external: b.rules(source.External, nil),
		}
		s.confluent = b.rules(source.Confluent, s.internal)
		for r := s.confluent; r != s.internal; r = r.next {
			r.isConfluent, r.thenInternal = true, source.ThenInternal
		}
		for r, i := s.internal, 0; r != nil; r, i = r.next, i+1 {
			r.isQuiet = source.Eager && source.Internal[i].To.Eager && r.emitting == emitsNone
		}
		if source.DropsInput {
			s.stampMark = markDrops
		}
		if s.timed {
			compiler := bytecode.NewCompiler(store, b.frame)
			compiler.Checks(source.AfterChecks)
			s.timeout = addressOf(compiler.Expr(source.After))
			s.entry = compiler.Code()
			s.lastsOneTick = s.entry == nil && source.After.IsConst() && source.After.Range.Lo.Word() == 1
		}
	}
	if len(m.Levels) > 0 {
		b.levels = map[int32]bytecode.Operand{}
	}
	for _, level := range m.Levels {
		b.levels[int32(level.Input)] = b.frame.Vars[level.Var]
	}
	if m.Program != nil {
		assemble(store, b.program, c)
	}
	return b.program
}

// rules returns the first of a list of rules that goes on with rest.
func (b *programBuilder) rules(sources []*ir.Rule, rest *rule) *rule {
	rules := make([]rule, len(sources))
	for i, source := range sources {
		if _, done := b.effects[source.Effect]; !done {
			b.effects[source.Effect] = b.effect(source)
		}
		rules[i].effect = b.effects[source.Effect]
		if source.To != nil {
			rules[i].to = &b.states[source.To.Index]
		}
		for _, port := range source.On {
			rules[i].on |= inputBit(port)
		}
	}
	for i := range slices.Backward(rules) {
		rules[i].next, rest = rest, &rules[i]
	}
	return rest
}

func (b *programBuilder) effect(source *ir.Rule) effect {
	// The inputs that share one bit of the mask are told apart by the guard.
	arrived, checks := ir.Bool(true), slices.Clone(source.GuardChecks)
	for _, port := range source.On {
		if port >= bytecode.MaskedInputs {
			arrived = ir.Logic(ir.OpAnd, arrived, ir.Presence(port))
		}
	}
	for i := range checks {
		checks[i].Failed = ir.Logic(ir.OpAnd, arrived, checks[i].Failed)
	}
	guard := arrived
	if source.Guard != nil {
		guard = ir.Logic(ir.OpAnd, arrived, source.Guard)
	}

	compiler := bytecode.NewCompiler(b.store, b.frame)
	compiler.Checks(checks)
	compiler.Guard(guard)
	compiler.Checks(source.Checks)
	var kept []*ir.Expr
	for _, e := range source.Emits {
		kept = append(kept, e.Value, e.When)
	}
	words := compiler.Assign(kept, source.Sets)
	compiled := effect{code: compiler.Code(), readsFixedWords: readsFixedWords(source.Effect)}
	for i, e := range source.Emits {
		sent, leads := emit{ir.NetID(e.Port), words[2*i]}, b.outputs[e.Port].Leads()
		if e.When != nil {
			compiled.conditional = append(compiled.conditional, conditionalEmit{sent, words[2*i+1], leads})
			continue
		}
		if compiled.emits = append(compiled.emits, sent); leads {
			compiled.events++
		}
	}
	switch {
	case len(compiled.emits) > 1 || int(compiled.events) != len(compiled.emits) || compiled.conditional != nil || b.invariants != nil:
		compiled.emitting = emitsAny
	case len(compiled.emits) == 1:
		compiled.emitting, compiled.port, compiled.value = emitsOne, compiled.emits[0].port, addressOf(compiled.emits[0].value)
	}
	return compiled
}

func readsFixedWords(effect *ir.Effect) bool {
	exprs := append(effect.GuardExprs(), effect.BodyExprs()...)
	for _, check := range slices.Concat(effect.GuardChecks, effect.Checks) {
		if check.Value != nil {
			exprs = append(exprs, check.Value)
		}
	}
	reads := false
	ir.WalkInlined(func(e *ir.Expr) {
		reads = reads || e.Op == ir.OpPresent || e.Op == ir.OpAnyInput || e.Op == ir.OpElapsed || e.Op == ir.OpRemaining
	}, exprs...)
	return reads
}

// The last bits of instance.present.
const (
	unmaskedBit = 1 << bytecode.MaskedInputs // an input without a bit of its own has an event
	dueBit      = unmaskedBit << 1           // the state is due and not eager, or a timer of a chart is due
)

func inputBit(port int) uint64 { return 1 << min(port, bytecode.MaskedInputs) }
