package engine

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// chart is a compiled ir.Program. Each innermost state has its own ways into Send and Receive.
type chart struct {
	start   *step
	scratch []address
	clocks  []address // by timer
	leads   []bool    // by output; whether it counts as an event
	// isHidden marks the chart of an instance that the model does not declare, which no count has.
	isHidden bool
}

// assembler turns statements into steps. It works backwards: each of its methods takes the step that follows, or nil
// at the end of a procedure, and returns its own first one. So no step is a mere jump.
type assembler struct {
	*program
	store      *bytecode.Store
	of         *ir.Component
	machine    *ir.Machine
	outermost  int // how many states are
	procedures map[*ir.Procedure]*step
	// hasStirred means that every way to the current statement has set Frame.Stirred, or that there is none.
	hasStirred bool
}

// assemble gives a program its chart.
func assemble(store *bytecode.Store, p *program, c *ir.Component) {
	m, frame := c.Machine, p.frame
	p.chart = &chart{}
	a := &assembler{program: p, store: store, of: c, machine: m, procedures: map[*ir.Procedure]*step{}, hasStirred: !frame.HasStreams}
	outermost := m.Children(nil)
	a.outermost = len(outermost)
	a.place(nil, outermost)
	for i, v := range m.Vars {
		if v.Scratch {
			a.chart.scratch = append(a.chart.scratch, addressOf(frame.Vars[i]))
		}
	}
	for _, clock := range frame.Clocks {
		a.chart.clocks = append(a.chart.clocks, addressOf(clock))
	}
	for _, port := range c.Outputs {
		a.chart.leads = append(a.chart.leads, port.Leads() && !port.Hidden)
	}
	if frame.HasStreams {
		a.chart.scratch, a.chart.isHidden = append(a.chart.scratch, addressOf(frame.HasEvent)), len(c.Outputs) > 0 && c.Outputs[0].Hidden
	}
	for _, procedure := range m.Program.Procedures {
		a.procedures[procedure] = a.block(procedure.Body, nil)
	}
	a.chart.start = a.procedures[m.Program.Start]
	for i := range p.states {
		if s := &p.states[i]; len(s.source.Children) == 0 {
			s.findShortcuts(a.procedures[m.Program.Send], a.procedures[m.Program.Receive])
		}
	}
}

func (a *assembler) place(around []int32, siblings []*ir.State) {
	for i, s := range siblings {
		a.states[s.Index].places = append(slices.Clip(around), int32(i))
		a.place(a.states[s.Index].places, s.Children)
	}
}

func (a *assembler) compiler() *bytecode.Compiler { return bytecode.NewCompiler(a.store, a.frame) }

func (a *assembler) block(block []ir.Stmt, next *step) *step {
	if a.hasStirred {
		return a.statements(block, next)
	}
	first := slices.IndexFunc(block, func(s ir.Stmt) bool {
		_, isIf := s.(*ir.If) // test notes only the parts of a condition that are evaluated
		return !isIf && a.machine.Stirs(s)
	})
	if first < 0 {
		return a.statements(block, next)
	}
	a.hasStirred = true
	next = a.statements(block[first:], next)
	a.hasStirred = false
	return a.statements(block[:first], a.stir(next))
}

// stir keeps a leaf with streams awake.
func (a *assembler) stir(next *step) *step {
	return &step{op: stepStore, word: addressOf(a.frame.Stirred), value: 1, next: next}
}

func (a *assembler) statements(block []ir.Stmt, next *step) *step {
	for _, s := range slices.Backward(block) {
		next = a.statement(s, next)
	}
	return next
}

func (a *assembler) statement(s ir.Stmt, next *step) *step {
	switch s := s.(type) {
	case *ir.If:
		return a.test(s.Condition, a.block(s.Then, next), a.block(s.Else, next))
	case *ir.InState:
		return a.inState(s, next)
	case *ir.Switch:
		compiler := a.compiler()
		word := compiler.Expr(s.On)
		return &step{op: stepSwitchWord, code: compiler.Code(), word: addressOf(word), stepDetail: a.cases(len(s.On.Enum.Members), s.Cases, next)}
	case *ir.Do:
		return a.action(s.Effect, next)
	case *ir.Go:
		to := &a.states[s.To.Index]
		return &step{op: stepGo, number: int32(s.To.Index), stepDetail: &stepDetail{to: to}, next: knowledge{state: to}.skip(next)}
	case *ir.StartTimer:
		compiler, timeout := a.compiler(), s.Timeout
		if timeout == nil {
			timeout = ir.Int(num.OfWord(noTimeout, false))
		}
		compiler.Checks(s.Checks)
		word := compiler.Expr(timeout)
		return &step{op: stepStart, number: int32(s.State.Timer.Index), code: compiler.Code(), word: addressOf(word), next: next}
	case *ir.StopTimer:
		return &step{op: stepStop, number: int32(s.Timer.Index), next: next}
	case *ir.Take:
		return &step{op: stepTake, number: int32(s.Port), next: next}
	case *ir.Retry:
		return &step{op: stepRetry, number: int32(s.State.Timer.Index), next: next}
	case *ir.Run:
		if next == nil {
			return a.procedures[s.Procedure]
		}
		return &step{op: stepCall, other: a.procedures[s.Procedure], next: next}
	case *ir.Fire:
		if next == nil || next.fired != nil {
			return &step{op: stepNothing, fired: s.Rule, next: next}
		}
		noted := *next // a copy, since other ways may lead to next
		noted.fired = s.Rule
		return &noted
	default:
		panic("engine: a statement has no step")
	}
}

func (a *assembler) inState(s *ir.InState, next *step) *step {
	depth, children := 0, a.outermost
	if s.Parent != nil {
		depth, children = s.Parent.Depth+1, len(s.Parent.Children)
	}
	cases := make([]ir.Case, len(s.Cases))
	for i, c := range s.Cases {
		cases[i].Body = c.Body
		for _, state := range c.States {
			cases[i].Members = append(cases[i].Members, int(a.states[state.Index].places[depth]))
		}
	}
	detail := a.cases(children, cases, next)
	detail.parent = s.Parent
	return &step{op: stepSwitchState, number: int32(depth), stepDetail: detail}
}

// cases returns the targets of a switch over so many values.
func (a *assembler) cases(values int, cases []ir.Case, next *step) *stepDetail {
	targets := slices.Repeat([]*step{next}, values)
	for _, c := range cases {
		first := a.block(c.Body, next)
		for _, member := range c.Members {
			targets[member] = first
		}
	}
	return &stepDetail{targets: targets}
}

func (a *assembler) action(effect *ir.Effect, next *step) *step {
	computes := slices.ContainsFunc(effect.Sets, func(set ir.Set) bool { return set.Index != nil || !set.Value.IsConst() })
	if !computes && len(effect.Checks)+len(effect.Emits) == 0 {
		for _, set := range slices.Backward(effect.Sets) {
			next = &step{op: stepStore, word: addressOf(a.frame.Vars[set.Var]), value: set.Value.Range.Lo.Word(), next: next}
		}
		return next
	}
	compiler, detail := a.compiler(), &stepDetail{}
	compiler.Checks(effect.Checks)
	var kept []*ir.Expr
	for _, e := range effect.Emits {
		when := e.When
		if when == nil {
			when = ir.Bool(true)
		}
		kept = append(kept, e.Value, when)
	}
	words := compiler.Assign(kept, effect.Sets)
	for i, e := range effect.Emits {
		list := &detail.emits
		if a.of.QueueOf(e.Port) >= 0 {
			list = &detail.adds
		}
		*list = append(*list, conditionalEmit{emit: emit{ir.NetID(e.Port), words[2*i]}, when: words[2*i+1]})
	}
	for _, set := range effect.Sets {
		if a.machine.Vars[set.Var].Generator != nil {
			detail.generators = append(detail.generators, set.Var)
		}
	}
	if len(detail.emits)+len(detail.adds)+len(detail.generators) == 0 {
		return &step{op: stepRun, code: compiler.Code(), next: next}
	}
	return &step{op: stepAct, code: compiler.Code(), stepDetail: detail, next: next}
}

// test goes on with one of two steps, by a condition.
func (a *assembler) test(condition *ir.Expr, ifTrue, ifFalse *step) *step {
	switch test, isNegated := a.directTest(condition); {
	case test != nil && isNegated:
		test.next, test.other = ifFalse, ifTrue
		return test
	case test != nil:
		test.next, test.other = ifTrue, ifFalse
		return test
	case condition.Op == ir.OpNot:
		return a.test(condition.Args[0], ifFalse, ifTrue)
	case !condition.Op.IsLogical() || !slices.ContainsFunc(condition.Args, a.isDirect):
		// Splitting it would compute twice what its two sides share.
	case condition.Op == ir.OpOr:
		return a.test(condition.Args[0], ifTrue, a.test(condition.Args[1], ifTrue, ifFalse))
	default:
		return a.test(condition.Args[0], a.test(condition.Args[1], ifTrue, ifFalse), ifFalse)
	}
	compiler, first := a.compiler(), ifTrue
	compiler.Guard(condition)
	if code := compiler.Code(); code != nil {
		first = &step{op: stepTestCode, code: code, next: ifTrue, other: ifFalse}
	}
	if !a.hasStirred && a.machine.Stirs(&ir.If{Condition: condition}) {
		return a.stir(first)
	}
	return first
}

func (a *assembler) isDirect(condition *ir.Expr) bool {
	test, _ := a.directTest(condition)
	return test != nil
}

// directTest returns the test of a condition or of its negation, or nil if that needs code.
func (a *assembler) directTest(e *ir.Expr) (test *step, isNegated bool) {
	hasBits := func(word bytecode.Operand, mask uint64) (*step, bool) {
		return &step{op: stepTestBits, word: addressOf(word), value: mask}, false
	}
	switch {
	case e.Op == ir.OpPresent && e.Index < bytecode.MaskedInputs:
		return hasBits(bytecode.Present, inputBit(e.Index))
	case e.Op == ir.OpFull:
		return isBetween(a.frame.Fulls[e.Index], interval.True, false)
	case e.Op == ir.OpAnyInput && a.frame.HasStreams:
		return isBetween(a.frame.HasEvent, interval.True, false)
	case e.Op == ir.OpAnyInput:
		return hasBits(bytecode.Present, ^uint64(0))
	case e.Op == ir.OpDue:
		return hasBits(bytecode.Marked, 1<<e.Index)
	case e.Op == ir.OpActive:
		return isBetween(bytecode.State, interval.Between(int64(e.Index), int64(a.machine.States[e.Index].Last().Index)), false)
	case e.Op == ir.OpVar:
		return isBetween(a.frame.Vars[e.Index], interval.True, false)
	case !e.Op.IsComparison() || e.Args[0].Op != ir.OpVar || !e.Args[1].IsConst():
		return nil, false
	}
	variable, values := e.Args[0].Index, e.Args[1].Range
	switch e.Op {
	case ir.OpLe, ir.OpGt:
		values = interval.AtMost(values.Hi)
	case ir.OpGe, ir.OpLt:
		values = interval.AtLeast(values.Lo)
	default:
	}
	return isBetween(a.frame.Vars[variable], values.Intersect(a.machine.Vars[variable].Type.Range), !e.Op.Holds(0))
}

func isBetween(word bytecode.Operand, values interval.Range, isNegated bool) (*step, bool) {
	if values.IsEmpty() {
		return nil, false
	}
	return &step{op: stepTestBetween, word: addressOf(word), value: values.Lo.Word(), span: values.Hi.Sub(values.Lo).Word()}, isNegated
}
