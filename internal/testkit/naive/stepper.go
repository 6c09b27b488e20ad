package naive

import (
	"fmt"
	"maps"
	"math/big"
	"slices"
	"strings"

	"syndevs/internal/front/ast"
)

// Stepper runs a model through every tick, idle or not, and can go back. A test tries all runs with it.
type Stepper struct {
	w          *simulation
	hasStarted bool
	followed   map[*machine][]*port // the inputs whose level is read
	// Levels has the last value on each pin of the top component. Of a pad, it is what the model has read.
	Levels map[string]int64
}

// Chooser gives the value of a draw from the named stream.
type Chooser func(stream string, lo, hi int64) int64

// NewStepper returns a model before tick 0. It calls watch at the end of each microstep.
// With a Chooser, the generators have no say.
//
// Draws of the initial entries belong to tick 0. A model with such draws enters its states only in the first Tick,
// which then calls watch for that too.
func NewStepper(tree *ast.Model, watch func(), choose Chooser, gatherings ...Gathering) *Stepper {
	w := newSimulation(tree.Main, &ast.Scenario{}, gatherings)
	s := &Stepper{w: w, followed: map[*machine][]*port{}, Levels: map[string]int64{}}
	for _, p := range slices.Concat(w.top.inputs.all, w.top.outputs.all) {
		if p.level != nil {
			s.Levels[p.name] = p.level.n.Int64()
		}
	}
	w.watch = func() {
		for _, output := range w.top.outputs.all {
			if output.level != nil && output.hasEvent() {
				s.Levels[output.name] = output.event.n.Int64()
			}
		}
		for _, p := range w.pads {
			if p.input.hasEvent() {
				s.Levels[p.input.name] = p.input.event.n.Int64()
			}
		}
		watch()
	}
	for _, m := range w.machines {
		m.choose, s.followed[m] = choose, m.followedInputs()
	}
	if s.hasStarted = !slices.ContainsFunc(w.machines, (*machine).drawsAtStart); s.hasStarted {
		w.start()
	}
	return s
}

// HasStarted reports that the machines are in their states, so that State and Value can be asked.
func (s *Stepper) HasStarted() bool { return s.hasStarted }

// Tick runs the next tick. The inputs have an entry for each scalar of each event, named as in a trace.
// An event for a stream joins its queue, and an entry "PORT.ready" of 0 or 1 holds from this tick on.
// Of the Result, only Microsteps includes the earlier ticks.
func (s *Stepper) Tick(inputs map[string]int64) Result {
	w := s.w
	if !s.hasStarted {
		s.hasStarted = true
		w.start()
		if len(w.faults) == 0 {
			w.watch()
		}
	}
	for _, input := range w.top.inputs.all {
		first, isGiven := inputs[input.rowNames()[0]]
		isPin := input.level != nil && !slices.ContainsFunc(w.pads, func(p *pad) bool { return p.input == input })
		if !isGiven || isPin && s.Levels[input.name] == first {
			continue
		}
		if isPin {
			s.Levels[input.name] = first
		}
		w.inputs = append(w.inputs, delivery{w.now, input, input.typ.fromRows(input.name, inputs)})
	}
	for _, output := range w.top.outputs.all {
		if ready, isGiven := inputs[output.name+".ready"]; isGiven {
			output.isStalled = ready == 0
		}
	}
	w.trace.Reset()
	if !w.stopsAt(0) {
		w.runTick()
	}
	w.now.Add(w.now, one)
	w.result.CSV = w.trace.String()
	return w.result
}

// State returns the innermost one of an atomic instance. They count in the order of declaration.
func (s *Stepper) State(instance int) string {
	m := s.w.machines[instance]
	if len(m.active) == 0 { // the start has faulted
		return m.firstState().Name.Text
	}
	return m.innermost().state.Name.Text
}

// Value returns a scalar of an atomic instance's variables, such as "n" or "q[3].data".
func (s *Stepper) Value(instance int, path string) int64 {
	for name, v := range s.w.machines[instance].variables {
		for _, r := range v.typ.rows(name, v.value) {
			if r.name == path {
				return r.n.Int64()
			}
		}
	}
	panic("naive: no variable " + path)
}

// Backlog is what a stream holds, from its first port to its last.
type Backlog struct {
	Input        string // the input of the top that it starts at, if it does
	HasReceiver  bool   // it ends at an atomic instance
	Items, Takes int    // that wait, and that were taken so far
}

// Streams returns the backlog of each, in an order that never changes.
func (s *Stepper) Streams() (all []Backlog) {
	for _, q := range s.w.queues {
		added := Backlog{Items: len(q.items), Takes: q.takes}
		added.HasReceiver = slices.ContainsFunc(s.w.machines, func(m *machine) bool { return slices.Contains(m.inputs.all, q.end) })
		if q.depth == nil {
			added.Input = q.source.name
		}
		all = append(all, added)
	}
	return all
}

// Mark returns a function that comes back to the present, which must have no fault.
func (s *Stepper) Mark() (back func()) {
	w, now, levels := s.w, new(big.Int).Set(s.w.now), maps.Clone(s.Levels)
	hasStarted := s.hasStarted
	var undo []func()
	for _, m := range w.machines {
		saved := *m
		saved.active, saved.history = slices.Clone(m.active), maps.Clone(m.history)
		undo = append(undo, func() {
			*m = saved
			m.active, m.history, m.held = slices.Clone(saved.active), maps.Clone(saved.history), slices.Clone(saved.held)
		})
		for _, input := range m.inputs.all {
			old := input.latest
			undo = append(undo, func() { input.latest = old })
		}
		for _, v := range m.variables {
			old := v.value
			undo = append(undo, func() { v.value = old })
		}
	}
	for _, l := range w.links {
		inFlight := slices.Clip(l.inFlight)
		undo = append(undo, func() { l.inFlight = inFlight })
	}
	for _, q := range w.queues {
		saved := *q
		undo = append(undo, func() { *q = saved })
	}
	for _, p := range w.pads {
		levels, wire, readings := maps.Clone(p.levels), p.wire, slices.Clip(p.readings)
		undo = append(undo, func() { p.levels, p.wire, p.readings = maps.Clone(levels), wire, readings })
	}
	for _, output := range w.top.outputs.all {
		wasStalled := output.isStalled
		undo = append(undo, func() { output.isStalled = wasStalled })
	}
	return func() {
		for _, restore := range undo {
			restore()
		}
		w.now.Set(now)
		s.hasStarted = hasStarted
		w.inputs, w.faults, w.result.Fault, s.Levels = nil, nil, nil, maps.Clone(levels)
	}
}

// Key is the same for two presents that have the same futures, if the model
// treats all values of elapsed from horizon on alike.
func (s *Stepper) Key(horizon int64) string {
	var key strings.Builder
	fromNow := func(tick *big.Int) int64 { return tick.Int64() - s.w.now.Int64() }
	for _, m := range s.w.machines {
		for _, a := range m.active {
			fmt.Fprint(&key, "/", a.state.Name.Text, " ", min(-fromNow(a.started), horizon))
			if a.deadline != nil {
				fmt.Fprint(&key, "+", fromNow(a.deadline))
			}
		}
		for _, state := range m.component.AllStates() {
			if last := m.history[state]; last != nil {
				fmt.Fprint(&key, " ", state.Name.Text, ":", last.Name.Text)
			}
		}
		for _, input := range s.followed[m] {
			input.latest.write(&key)
		}
		fmt.Fprint(&key, "!", len(m.held)) // only the start leaves any
		for _, decl := range m.component.Vars {
			m.variables[decl.Name.Text].value.write(&key)
		}
	}
	for _, l := range s.w.links {
		key.WriteByte(';')
		for _, d := range l.inFlight {
			fmt.Fprint(&key, fromNow(d.tick))
			d.value.write(&key)
		}
	}
	for _, p := range s.w.pads {
		key.WriteByte('=')
		p.levels[p.input].write(&key)
		p.wire.write(&key)
		for _, d := range p.readings {
			fmt.Fprint(&key, fromNow(d.tick))
			d.value.write(&key)
		}
	}
	for _, q := range s.w.queues {
		key.WriteByte('|')
		for _, waiting := range q.items {
			fmt.Fprint(&key, "@", max(fromNow(waiting.offeredFrom), 0))
			waiting.value.write(&key)
		}
		for _, tick := range q.freeFrom {
			if fromNow(tick) > 0 {
				fmt.Fprint(&key, "~", fromNow(tick))
			}
		}
	}
	for _, output := range s.w.top.outputs.all {
		if output.isStalled {
			key.WriteString("#" + output.name)
		}
	}
	return key.String() + fmt.Sprint(s.Levels)
}

// followedInputs returns those that stand in a call of level.
func (m *machine) followedInputs() []*port {
	open := slices.Clone(m.component.Invariants)
	for _, let := range m.component.Lets {
		open = append(open, let.Value)
	}
	rules := actionsOf(m.component, nil)
	for _, state := range m.component.AllStates() {
		open, rules = append(open, state.After), append(rules, actionsOf(m.component, state)...)
	}
	for _, rule := range rules {
		open = append(open, ExpressionsOf(rule)...)
	}
	var followed []*port
	for ; len(open) > 0; open = open[1:] {
		e := open[0]
		if e == nil {
			continue
		}
		open = append(open, e.Args...)
		if m.scope.hasFunction("level") || e.Form != ast.Call || e.Text != "level" {
			continue
		}
		name := e.Args[0]
		if name.Form == ast.Index {
			name = name.Args[0]
		}
		followed = append(followed, m.inputs.named[name.Text].ports...)
	}
	return followed
}

// ExpressionsOf returns the guard of a rule, its indices and its values.
func ExpressionsOf(rule *ast.Rule) []*ast.Expr {
	all := []*ast.Expr{rule.When}
	for _, ref := range rule.On {
		all = append(all, ref.Index)
	}
	for _, emit := range rule.Emit {
		all = append(all, emit.Index, emit.Value)
	}
	for _, set := range rule.Set {
		all = append(all, set.Value)
		for _, step := range set.Path {
			all = append(all, step.Index)
		}
	}
	return slices.DeleteFunc(all, func(e *ast.Expr) bool { return e == nil })
}

// write spells the scalars of v for a key.
func (v value) write(key *strings.Builder) {
	if v.n != nil {
		key.WriteString(" " + v.n.String() + ",")
	}
	for _, element := range v.elements {
		element.write(key)
	}
	for _, name := range slices.Sorted(maps.Keys(v.fields)) {
		v.fields[name].write(key)
	}
}
