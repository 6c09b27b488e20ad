package engine

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// chart is a compiled ir.Program.
type chart struct {
	start, send, receive []step
	scratch              []bytecode.Operand
	// places has, for each state and each depth up to its own, the place among its siblings of the state there.
	places [][]int32
	leads  []bool // by output; whether it counts as an event
	// isHidden marks the chart of an instance that the model does not declare, which no count has.
	isHidden bool
}

// assembler turns statements into steps.
type assembler struct {
	store      *bytecode.Store
	frame      *bytecode.Frame
	of         *ir.Component
	machine    *ir.Machine
	chart      *chart
	outermost  int // how many states are
	procedures map[*ir.Procedure][]step
	steps      []step
}

func assemble(store *bytecode.Store, frame *bytecode.Frame, c *ir.Component) *chart {
	m := c.Machine
	a := &assembler{store: store, frame: frame, of: c, machine: m, chart: &chart{places: make([][]int32, len(m.States))}, procedures: map[*ir.Procedure][]step{}}
	outermost := m.Children(nil)
	a.outermost = len(outermost)
	a.place(nil, outermost)
	for i, v := range m.Vars {
		if v.Scratch {
			a.chart.scratch = append(a.chart.scratch, frame.Vars[i])
		}
	}
	for _, port := range c.Outputs {
		a.chart.leads = append(a.chart.leads, port.Leads() && !port.Hidden)
	}
	if frame.HasStreams {
		a.chart.scratch, a.chart.isHidden = append(a.chart.scratch, frame.HasEvent), len(c.Outputs) > 0 && c.Outputs[0].Hidden
	}
	for _, p := range m.Program.Procedures {
		a.steps = nil
		a.block(p.Body)
		a.procedures[p] = a.steps
	}
	a.chart.start, a.chart.send, a.chart.receive = a.procedures[m.Program.Start], a.procedures[m.Program.Send], a.procedures[m.Program.Receive]
	return a.chart
}

func (a *assembler) place(around []int32, siblings []*ir.State) {
	for i, s := range siblings {
		a.chart.places[s.Index] = append(slices.Clip(around), int32(i))
		a.place(a.chart.places[s.Index], s.Children)
	}
}

func (a *assembler) compiler() *bytecode.Compiler { return bytecode.NewCompiler(a.store, a.frame) }

// add appends a step, and returns it as a list of jumps for land.
func (a *assembler) add(s step) []int {
	a.steps = append(a.steps, s)
	return []int{len(a.steps) - 1}
}

// land makes jumps lead to the next step.
func (a *assembler) land(jumps []int) {
	for _, jump := range jumps {
		a.steps[jump].target = int32(len(a.steps))
	}
}

func (a *assembler) block(block []ir.Stmt) {
	for _, s := range block {
		a.statement(s)
	}
}

// noteStir adds a step that keeps a leaf with streams awake, if a statement does.
func (a *assembler) noteStir(s ir.Stmt) {
	if a.frame.HasStreams && a.machine.Stirs(s) {
		a.add(step{op: stepStore, word: a.frame.Stirred, value: 1})
	}
}

func (a *assembler) statement(s ir.Stmt) {
	if _, isIf := s.(*ir.If); !isIf { // jumpIf notes only the parts of a condition that are evaluated
		a.noteStir(s)
	}
	switch s := s.(type) {
	case *ir.If:
		past := a.jumpIf(false, s.Condition)
		a.block(s.Then)
		if len(s.Else) > 0 {
			toElse := past
			past = a.add(step{op: stepJump})
			a.land(toElse)
			a.block(s.Else)
		}
		a.land(past)
	case *ir.InState:
		a.inState(s)
	case *ir.Switch:
		compiler := a.compiler()
		word := compiler.Expr(s.On)
		a.cases(step{op: stepSwitchWord, word: word, code: compiler.Code()}, len(s.On.Enum.Members), s.Cases)
	case *ir.Do:
		a.action(s.Effect)
	case *ir.Go:
		a.add(step{op: stepGo, number: int32(s.To.Index)})
	case *ir.StartTimer:
		compiler, timeout := a.compiler(), s.Timeout
		if timeout == nil {
			timeout = ir.Int(num.OfWord(noTimeout, false))
		}
		compiler.Checks(s.Checks)
		word := compiler.Expr(timeout)
		a.add(step{op: stepStart, number: int32(s.State.Timer.Index), word: word, code: compiler.Code()})
	case *ir.StopTimer:
		a.add(step{op: stepStop, number: int32(s.Timer.Index)})
	case *ir.Take:
		a.add(step{op: stepTake, number: int32(s.Port)})
	case *ir.Retry:
		a.add(step{op: stepRetry, number: int32(s.State.Timer.Index)})
	case *ir.Run:
		a.add(step{op: stepCall, stepDetail: &stepDetail{callee: a.procedures[s.Procedure]}})
	case *ir.Fire:
		a.add(step{op: stepFire, stepDetail: &stepDetail{rule: s.Rule}})
	default:
		panic("engine: a statement has no step")
	}
}

func (a *assembler) inState(s *ir.InState) {
	depth, children := 0, a.outermost
	if s.Parent != nil {
		depth, children = s.Parent.Depth+1, len(s.Parent.Children)
	}
	cases := make([]ir.Case, len(s.Cases))
	for i, c := range s.Cases {
		cases[i].Body = c.Body
		for _, state := range c.States {
			cases[i].Members = append(cases[i].Members, int(a.chart.places[state.Index][depth]))
		}
	}
	a.cases(step{op: stepSwitchState, number: int32(depth)}, children, cases)
}

// cases adds a switch over so many values.
func (a *assembler) cases(head step, values int, cases []ir.Case) {
	targets := make([]int32, values)
	head.stepDetail = &stepDetail{targets: targets}
	a.add(head)
	var past []int
	for i, c := range cases {
		if i > 0 {
			past = append(past, a.add(step{op: stepJump})...)
		}
		for _, member := range c.Members {
			targets[member] = int32(len(a.steps))
		}
		a.block(c.Body)
	}
	a.land(past)
	for i, target := range targets {
		if target == 0 {
			targets[i] = int32(len(a.steps))
		}
	}
}

func (a *assembler) action(effect *ir.Effect) {
	computes := slices.ContainsFunc(effect.Sets, func(set ir.Set) bool { return set.Index != nil || !set.Value.IsConst() })
	if !computes && len(effect.Checks)+len(effect.Emits) == 0 {
		for _, set := range effect.Sets {
			a.add(step{op: stepStore, word: a.frame.Vars[set.Var], value: set.Value.Range.Lo.Word()})
		}
		return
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
	a.add(step{op: stepAct, code: compiler.Code(), stepDetail: detail})
}

// jumpIf adds the tests of a condition, and returns the jumps that are taken if it has the given truth.
func (a *assembler) jumpIf(truth bool, condition *ir.Expr) []int {
	switch test, isDirect := a.directTest(condition); {
	case isDirect:
		test.jumpsIf = test.jumpsIf == truth
		return a.add(test)
	case condition.Op == ir.OpNot:
		return a.jumpIf(!truth, condition.Args[0])
	case condition.Op.IsLogical() && slices.ContainsFunc(condition.Args, a.isDirect):
		// Splitting any other would compute twice what its two sides share.
		decides := condition.Op == ir.OpOr
		decided, second := a.jumpIf(decides, condition.Args[0]), a.jumpIf(truth, condition.Args[1])
		if decides == truth {
			return append(decided, second...)
		}
		a.land(decided)
		return second
	}
	a.noteStir(&ir.If{Condition: condition})
	compiler := a.compiler()
	compiler.Guard(condition)
	if code := compiler.Code(); code != nil {
		return a.add(step{op: stepTestCode, code: code, jumpsIf: truth})
	} else if truth {
		return a.add(step{op: stepJump})
	}
	return nil
}

func (a *assembler) isDirect(condition *ir.Expr) bool {
	_, isDirect := a.directTest(condition)
	return isDirect
}

// directTest returns a step that jumps if a condition holds, where that needs no code.
func (a *assembler) directTest(e *ir.Expr) (test step, ok bool) {
	hasBits := func(word bytecode.Operand, mask uint64) (step, bool) {
		return step{op: stepTestBits, word: word, value: mask, jumpsIf: true}, true
	}
	switch {
	case e.Op == ir.OpPresent && e.Index < bytecode.MaskedInputs:
		return hasBits(bytecode.Present, inputBit(e.Index))
	case e.Op == ir.OpFull:
		return isBetween(a.frame.Fulls[e.Index], interval.True, true)
	case e.Op == ir.OpAnyInput && a.frame.HasStreams:
		return isBetween(a.frame.HasEvent, interval.True, true)
	case e.Op == ir.OpAnyInput:
		return hasBits(bytecode.Present, ^uint64(0))
	case e.Op == ir.OpDue:
		return hasBits(bytecode.Marked, 1<<e.Index)
	case e.Op == ir.OpActive:
		return isBetween(bytecode.State, interval.Between(int64(e.Index), int64(a.machine.States[e.Index].Last().Index)), true)
	case e.Op == ir.OpVar:
		return isBetween(a.frame.Vars[e.Index], interval.True, true)
	case !e.Op.IsComparison() || e.Args[0].Op != ir.OpVar || !e.Args[1].IsConst():
		return step{}, false
	}
	variable, values := e.Args[0].Index, e.Args[1].Range
	switch e.Op {
	case ir.OpLe, ir.OpGt:
		values = interval.AtMost(values.Hi)
	case ir.OpGe, ir.OpLt:
		values = interval.AtLeast(values.Lo)
	default:
	}
	return isBetween(a.frame.Vars[variable], values.Intersect(a.machine.Vars[variable].Type.Range), e.Op.Holds(0))
}

func isBetween(word bytecode.Operand, values interval.Range, jumpsIf bool) (test step, ok bool) {
	if values.IsEmpty() {
		return step{}, false
	}
	return step{op: stepTestBetween, word: word, value: values.Lo.Word(), span: values.Hi.Sub(values.Lo).Word(), jumpsIf: jumpsIf}, true
}
