package symbolic

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/smt"
)

const (
	// termBytes is about what a term takes here. It takes more in z3, which has its own limit.
	termBytes = 250
	// termsPerPlace is about what a tick takes for one scalar in a queue.
	termsPerPlace = 5
	// UnboundedMicrosteps is how much of a tick is followed in a design that has no bound.
	UnboundedMicrosteps = 16
)

var errTooLarge = errors.New("the formula is too large")

// system is a question as formulas.
type system struct {
	formulas
	*question.Question
	designs   []*design
	waitBits  int
	mostTerms int
}

// state is all designs of a question between two ticks.
type state struct {
	networks []network
	// The levels of the first design's pins, by port. Of the outputs, only those that a property reads have one.
	inputs, outputs []value
}

// step is a wait, and the tick that ends it.
type step struct {
	wait   value
	inputs []event
	// readies has, by output of the first design, whether it takes an offer; nil unless it leads a stream.
	readies []*smt.Term
	draws   []draw
	takes   []*smt.Term // by queue of the first design
	after   state
	isTyped *smt.Term // the inputs are within their types
	// possible is whether a run can take the step, and something happens in it.
	possible *smt.Term
	// violates is whether the step is a violation, or a tick too long to follow.
	violates *smt.Term
	// goesOn is whether the run does.
	goesOn *smt.Term
}

func newSystem(q *question.Question, bytes int64) (*system, error) {
	s := &system{formulas: formulas{smt.NewTerms()}, Question: q, mostTerms: int(bytes / termBytes)}
	size := 0
	for i, source := range q.Designs {
		d := &design{formulas: s.formulas, Design: source, relevance: q.Relevance(i)}
		for index := range d.Flat.Links {
			size += 1 + d.places(index) + tableTerms(d.relevance.LinkExprs(index))
		}
		for _, queue := range d.relevance.Queues {
			size += termsPerPlace * queue.Depth * len(queue.Ports)
		}
		for index := 0; index < len(d.Flat.Leaves) && size < s.mostTerms; index++ {
			d.place = append(d.place, len(d.machines))
			if d.relevance.Leaves[index] {
				m := newMachine(s.formulas, source, index, d.relevance)
				d.machines, size = append(d.machines, m), size+m.size(d.relevance, s.mostTerms)
			}
		}
		s.designs, s.waitBits = append(s.designs, d), max(s.waitBits, d.clockBits())
	}
	if size >= s.mostTerms {
		return nil, errTooLarge
	}
	if !q.Seeded {
		s.designs[0].freeDraws()
	}
	return s, nil
}

// size estimates the terms of one microstep. Beyond most, it may give too few.
func (m *machine) size(relevance *question.Relevance, most int) int {
	const termsPerPart = 20
	parts := len(m.States) + len(m.Firings)
	for i, v := range m.Vars {
		if m.kept[i] {
			parts += v.Words()
		}
	}
	var exprs []*ir.Expr
	for _, s := range m.States {
		exprs = append(append(exprs, s.EntryExprs()...), relevance.RuleExprs(m.index, s)...)
	}
	return termsPerPart*parts + tableTerms(append(exprs, ir.CheckExprs(m.Invariants)...)) + inlinedSize(m.Program, termsPerPart, most)
}

// tableTerms estimates the terms that the lookups of expressions take.
func tableTerms(exprs []*ir.Expr) (terms int) {
	const termsPerEntry = 3
	ir.WalkInlined(func(e *ir.Expr) {
		if e.Op == ir.OpLookup {
			indices := e.Args[0].Range
			terms += termsPerEntry * indices.Hi.Sub(indices.Lo).Clamp(0, len(e.Table.Values))
		}
	}, exprs...)
	return terms
}

func (s *system) top() *ir.Component { return s.Designs[0].Top }

// withPins returns a state without networks, whose pins have the levels that level gives.
func (s *system) withPins(level func(*ir.Port) value) state {
	st := state{inputs: make([]value, len(s.top().Inputs)), outputs: make([]value, len(s.top().Outputs))}
	for i, port := range s.top().Inputs {
		if port.Pin {
			st.inputs[i] = level(port)
		}
	}
	for _, probe := range s.Probes() {
		if probe.Of == ir.ProbedOutputPin {
			st.outputs[probe.Index] = level(s.top().Outputs[probe.Index])
		}
	}
	return st
}

// arbitraryState returns the state after any tick of any run without a violation, and what is known of it.
func (s *system) arbitraryState() (state, *smt.Term) {
	known := smt.True
	st := s.withPins(func(port *ir.Port) value {
		level := s.unknown(declaredType(port.Type))
		known = s.And(known, s.within(level, port.Type.Range))
		return level
	})
	for _, d := range s.designs {
		n, fits := d.arbitraryState()
		st.networks, known = append(st.networks, n), s.And(known, fits)
	}
	return st, s.And(known, s.Not(s.forbidden(st, st.networks[0].leaves)))
}

// first returns tick 0.
func (s *system) first(ctx context.Context) (*step, error) {
	st := s.withPins(func(port *ir.Port) value { return s.constant(port.Init, declaredType(port.Type)) })
	for _, d := range s.designs {
		st.networks = append(st.networks, d.start())
	}
	return s.take(ctx, st, true, nil)
}

// next returns the step that follows a tick.
func (s *system) next(ctx context.Context, from state) (*step, error) {
	return s.take(ctx, from, false, nil)
}

// take returns a step with any wait and any inputs, or else with those of a helper.
func (s *system) take(ctx context.Context, from state, isFirst bool, h *helper) (*step, error) {
	st := &step{wait: s.integer(num.Int{}), isTyped: smt.True, possible: smt.True, violates: smt.False}
	if h != nil {
		st.wait = s.untilDue(from.networks[0])
	} else if !isFirst {
		st.wait = s.unknown(bitType{bits: s.waitBits})
		st.possible = s.Not(s.isZero(st.wait))
	}
	st.after.outputs = slices.Clone(from.outputs)
	busy := s.Or(smt.Bool(isFirst), s.offerInputs(st, from, h))
	s.chooseReadies(st, h)
	var faulted []*smt.Term
	var outputs [][][]event
	for i, n := range from.networks {
		inputs := make([]event, len(st.inputs))
		for port, e := range st.inputs {
			inputs[s.Inputs[i][port]] = e
		}
		readies := make([]*smt.Term, len(st.readies))
		for port, ready := range st.readies {
			readies[s.Outputs[i][port]] = ready
		}
		t, possible := n.begin(st.wait, inputs, readies, isFirst)
		if isFirst {
			st.violates = s.Or(st.violates, s.forbidden(from, t.leaves))
		}
		queues, err := s.run(ctx, t, st)
		if err != nil {
			return nil, err
		}
		st.possible, st.after.networks = s.And(st.possible, possible), append(st.after.networks, t.end())
		st.draws = append(st.draws, t.draws...)
		if i == 0 {
			st.takes = t.takes
		}
		busy, faulted, outputs = s.Or(busy, t.busy, t.faulted), append(faulted, t.faulted), append(outputs, queues)
	}
	if len(faulted) == 1 {
		st.violates = s.Or(st.violates, faulted[0])
	} else {
		st.violates = s.Or(st.violates, s.Not(s.Equal(faulted[0], faulted[1])))
		for port, other := range s.Outputs[1] {
			st.violates = s.Or(st.violates, s.differ(outputs[0][port], outputs[1][other]))
		}
		st.violates = s.Or(st.violates, s.And(s.Not(faulted[0]), s.differInTakes(st.after)))
	}
	// A deadlock can come of waiting alone, and a run must be able to stay in one.
	st.possible = s.And(st.possible, st.isTyped, s.Or(busy, st.violates, smt.Bool(s.OnlyDeadlock)))
	st.goesOn = s.And(st.possible, s.Not(st.violates), s.Not(faulted[0]))
	return st, nil
}

// offerInputs gives a step any inputs, and returns whether a pin changes.
func (s *system) offerInputs(st *step, from state, h *helper) *smt.Term {
	changes := smt.False
	st.after.inputs = slices.Clone(from.inputs)
	for i, port := range s.top().Inputs {
		var e event
		if port.Leads() {
			e.present = s.Unknown(0)
		} else {
			e.present = st.inputs[i-port.Scalar].present
		}
		if port.Type.HasValue() {
			e.data = s.unknown(declaredType(port.Type))
			st.isTyped = s.And(st.isTyped, s.within(e.data, port.Type.Range))
		}
		if h != nil {
			e = h.drive(port, e)
		}
		if q := from.networks[0].queueAt(ir.Lead(s.top().Inputs, i)); q != nil {
			e.present = s.And(e.present, s.Not(q.holds(0)))
		}
		if port.Pin {
			e.present, st.after.inputs[i] = s.Not(s.equal(e.data, from.inputs[i])), e.data
			changes = s.Or(changes, e.present)
		}
		st.inputs = append(st.inputs, e)
	}
	return changes
}

func (s *system) chooseReadies(st *step, h *helper) {
	st.readies = make([]*smt.Term, len(s.top().Outputs))
	for output, port := range s.top().Outputs {
		switch {
		case !port.Offers || !port.Leads():
		case h != nil:
			st.readies[output] = smt.True
		default:
			st.readies[output] = s.Unknown(0)
		}
	}
}

// differInTakes is whether an item at an input waits for one of two designs only.
func (s *system) differInTakes(st state) *smt.Term {
	differ := smt.False
	for input, other := range s.Inputs[1] {
		if q := st.networks[0].queueAt(input); q != nil {
			differ = s.Or(differ, s.Not(s.equal(q.count, st.networks[1].queueAt(other).count)))
		}
	}
	return differ
}

// run takes a tick through its microsteps. If designs are compared, it returns the events on each output.
func (s *system) run(ctx context.Context, t *tick, st *step) ([][]event, error) {
	queues, more := make([][]event, len(t.Top.Outputs)), smt.True
	for m := 0; more != smt.False && m < cmp.Or(t.Bound.Microsteps, UnboundedMicrosteps); m++ {
		if s.Count() > s.mostTerms {
			return nil, errTooLarge
		} else if ctx.Err() != nil {
			return nil, context.Cause(ctx)
		}
		for port, e := range t.microstep(m) {
			if !t.Top.Outputs[port].Type.HasValue() {
				e.data = value{}
			}
			if len(s.designs) > 1 && e.present != smt.False {
				queues[port] = s.enqueue(append(queues[port], noEvent), event{s.And(e.present, s.Not(t.faulted)), e.data})
			} else if len(s.designs) == 1 && st.after.outputs[port].Term != nil {
				st.after.outputs[port], t.busy = s.storeIf(e.present, e.data, st.after.outputs[port]), s.Or(t.busy, e.present)
			}
		}
		st.violates, more = s.Or(st.violates, s.forbidden(st.after, t.leaves)), t.goesOn()
	}
	if t.Bound.Promise != nil {
		t.faulted = s.Or(t.faulted, more)
	} else if t.Bound.Microsteps == 0 {
		st.violates = s.Or(st.violates, s.And(more, s.Not(t.faulted)))
	}
	return queues, nil
}

// forbidden is whether a property holds of these pins and leaves.
func (s *system) forbidden(pins state, leaves []leaf) *smt.Term {
	holds := smt.False
	for _, property := range s.Never {
		holds = s.Or(holds, s.watch(property, pins, leaves).holds(property.Holds))
	}
	return holds
}

func (s *system) watch(property *ir.Property, pins state, leaves []leaf) *evaluator {
	probed := make([][]value, len(property.Probes))
	for i, probe := range property.Probes {
		switch probe.Of {
		case ir.ProbedState:
			index := s.constant(num.Int{}, declaredType(probe.Type))
			for at, in := range leaves[s.designs[0].place[probe.Leaf]].in {
				index = s.choose(in, s.integer(num.Of(int64(at))), index)
			}
			probed[i] = []value{index}
		case ir.ProbedVar:
			probed[i] = leaves[s.designs[0].place[probe.Leaf]].vars[probe.Index]
		case ir.ProbedInputPin:
			probed[i] = pins.inputs[probe.Index:]
		default:
			probed[i] = pins.outputs[probe.Index:]
		}
	}
	return s.evaluator(probed, nil)
}

// values lists all that the future of a state depends on.
func (st state) values() []value {
	all := slices.Concat(st.inputs, st.outputs)
	for _, n := range st.networks {
		for _, l := range n.leaves {
			all = append(all, l.values()...)
		}
		for i := range n.delays {
			all = append(all, n.delays[i].values()...)
		}
		for i := range n.queues {
			all = append(all, n.queues[i].values()...)
		}
		all = append(all, value{Term: n.mustTick})
	}
	return slices.DeleteFunc(all, func(v value) bool { return v.Term == nil })
}
