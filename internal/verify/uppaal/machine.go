package uppaal

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// machine is the automaton of an atomic instance.
type machine struct {
	*automaton
	of        *ir.Component
	leaf      int
	inputs    []*net // nil for one that never has an event
	outputs   []ir.NetID
	gatherers []gatherer
	// By state: an innermost one has a location, and any other a flag that says whether it is active.
	states      []*location
	outerStates []*variable
	vars        []*variable
	timeouts    []term // by state: what its After gives

	// The channels on which the coordinator calls it. One that is not needed is empty.
	load, start, send, receive, check string

	// The rest is declared at its first use.
	timer                // of a flat machine
	due        *variable // the state's timer will have run out in the next microstep
	expired    *variable // the timer has run out, and the state waits to see if there is input
	dropsInput *variable // this microstep's input is dropped
	spares     map[temporary]*variable
	faulted    *location

	someInput, someEvent *condition // what anyInput and anyEvent have returned
}

// timer is a clock, and the integers that go with it.
type timer struct {
	clock   string
	timeout *variable // of the state, where that is no constant
	elapsed *variable // see elapsed.go
	// isEndless is set for a clock that no timeout bounds.
	isEndless bool
}

func (n *network) newMachine(leaf int, name string) *machine {
	flat := n.design.Flat
	node, c := flat.Leaves[leaf].Node, flat.Component(leaf)
	m := &machine{
		automaton: n.newAutomaton(name, flat.Path(node)+", a "+c.Name+" ("+c.Span.Where()+")", c.Description, c.ParamText()),
		of:        c, leaf: leaf, outputs: flat.OutputNets(node), spares: map[temporary]*variable{},
	}
	var wanted []string
	for _, s := range c.Machine.States {
		wanted = append(wanted, s.Name)
	}
	for _, v := range c.Machine.Vars {
		wanted = append(wanted, v.Name)
	}
	names := m.claim(wanted)
	m.states, m.outerStates = make([]*location, len(c.Machine.States)), make([]*variable, len(c.Machine.States))
	for i, s := range c.Machine.States {
		if s.IsInnermost() {
			m.states[i] = m.place(names[i], s.Description)
			continue
		}
		m.outerStates[i] = m.named(names[i], ir.KindBool, interval.Bool, "Whether this state is active. "+s.Description)
		m.outerStates[i].initial[0], names[i] = num.OfBool(s.Contains(c.Machine.Initial)), m.outerStates[i].name
	}
	m.initial = m.states[c.Machine.Initial.Index]
	for i, v := range c.Machine.Vars {
		m.vars = append(m.vars, m.named(names[len(m.states)+i], v.Type.Kind, v.Range, v.Description))
	}
	for i, s := range c.Machine.States {
		m.noteRenaming("state", s.Name, names[i])
	}
	for i, v := range c.Machine.Vars {
		m.noteRenaming("variable", v.Name, m.vars[i].name)
	}
	return m
}

func (m *machine) noteRenaming(what, written, name string) {
	if name != written {
		m.notes = append(m.notes, "The "+what+" "+written+" is "+name+" here.")
	}
}

// sizeVars gives the variables their ranges and first values.
func (m *machine) sizeVars() {
	n := m.network
	for i, source := range m.of.Machine.Vars {
		v, at := m.vars[i], m.firstStore(i)
		if source.Size > mostElements {
			n.refuse(at, "%s has %d elements, and an export has at most %d in an array", source.Name, source.Size, mostElements).
				Help("make it smaller, in the model or with --param")
		}
		v.values = n.storable(source.Name, at, source.Type, source.Range)
		v.size, v.initial = source.Size, m.of.Start.Values[i]
	}
}

// firstStore returns a place to show for a variable: the first rule, action or input that sets it, or else its component.
func (m *machine) firstStore(variable int) diag.Span {
	source, places := m.of.Machine, []diag.Span(nil)
	sets := func(e *ir.Effect) bool {
		return slices.ContainsFunc(e.Sets, func(set ir.Set) bool { return set.Var == variable })
	}
	for _, f := range source.Firings {
		if sets(f.Rule.Effect) {
			return f.Rule.Span
		}
	}
	source.Program.Walk(func(s ir.Stmt) {
		if do, ok := s.(*ir.Do); ok && do.Span.File != nil && sets(do.Effect) {
			places = append(places, do.Span)
		}
	})
	for _, level := range source.Levels {
		if level.Var == variable {
			places = append(places, m.of.Inputs[level.Input].Span)
		}
	}
	return append(places, m.of.Span)[0]
}

// mostLoaded bounds the update that fills an array.
const mostLoaded = 1024

// addLoading fills tables by an edge, because uppaal-to-tchecker cannot index an array whose first values differ.
func (m *machine) addLoading() {
	var updates []string
	for _, v := range m.vars {
		if len(updates)+len(v.initial) > mostLoaded {
			continue
		}
		for i, value := range v.initial {
			if !value.Eq(v.initial[0]) {
				updates = append(updates, v.name+"["+integer(i).text+"] = "+v.spell(value))
			}
		}
		v.initial = v.initial[:1]
	}
	if len(updates) > 0 {
		m.load = m.channel("load")
		m.answer(m.initial, m.load).explain("The first values of arrays.").do(updates...).finish(m.initial)
	}
}

func (m *machine) channel(phase string) string {
	return m.network.globals.add("chan", phase+"_"+m.name, "")
}

func (m *machine) needClock() string {
	if m.clock == "" {
		m.clock = m.add("clock", "timer", "The ticks since the state was entered.")
	}
	return m.clock
}

// timeoutTerm translates the timeout of a state.
func (m *machine) timeoutTerm(s *ir.State, timeout *ir.Expr) term {
	whole := m.translator(s.Span, s)
	whole.isAhead = false // the term is used on other edges
	t := whole.term(timeout)
	if t.values.Intersect(s.Timeout).IsEmpty() {
		t = integer(0) // entering it is a fault
	}
	t = t.within(s.Timeout)
	m.network.limitTicks(s.Span, "the timeout of "+s.Name, t.values)
	return t
}

// addTimeout bounds the clock in a state of a flat machine.
func (m *machine) addTimeout(s *ir.State) {
	t := m.timeoutTerm(s, s.After)
	m.timeouts[s.Index] = t
	if !t.values.IsPoint() {
		if m.timeout == nil {
			m.timeout = m.variable("timeout", ir.KindInt, interval.False, "Of the state, where that is no constant.")
		}
		m.timeout.values = m.timeout.values.Union(t.values)
		if s == m.of.Machine.Initial {
			m.timeout.initial[0] = num.OfWord(m.of.Start.Timeout, false)
		}
	}
	m.states[s.Index].invariant = m.needClock() + " <= " + m.bound(s).text
}

func (n *network) limitTicks(at diag.Span, what string, ticks interval.Range) {
	if num.Of(mostTicks).Less(ticks.Hi) {
		n.refuse(at, "%s is %v ticks, and UPPAAL's clocks count to %d", what, ticks, mostTicks).
			Help("choose a longer tick, or a narrower type for what it is computed from")
	}
}

// bound returns the timeout of the current state, which is a timed one.
func (m *machine) bound(s *ir.State) term {
	t := m.timeouts[s.Index]
	if t.values.IsPoint() {
		return t
	}
	return term{text: m.timeout.name, values: t.values}
}

// translator returns one for expressions in a state.
func (m *machine) translator(at diag.Span, s *ir.State) *translator {
	var t *translator
	t = m.network.translator(at, func(e *ir.Expr) term {
		switch e.Op {
		case ir.OpParam:
			return literal(m.of.Params[e.Index].Value)
		case ir.OpPresent:
			return m.present(e.Index).value()
		case ir.OpFull:
			return m.network.queueFrom[m.outputs[e.Index]].isFull().value()
		case ir.OpInput:
			if on := m.inputs[e.Index]; on != nil {
				return on.value.term()
			}
			return literal(e.Range.NearestZero())
		case ir.OpElapsed:
			return m.elapsed.term()
		case ir.OpRemaining:
			return t.apply(m.bound(s), ir.OpSub, m.elapsed.term())
		default:
			return m.vars[e.Index].term()
		}
	})
	t.size = func(variable int) int { return m.vars[variable].size }
	return t
}

func (m *machine) present(input int) condition {
	if on := m.inputs[input]; on != nil {
		return on.present.isSet()
	}
	return certain(false)
}

// anyInput tests for an event or an offer.
func (m *machine) anyInput() condition {
	if m.someInput == nil {
		m.someInput = new(m.anyPresent(true))
	}
	return *m.someInput
}

// anyEvent is anyInput without the offers.
func (m *machine) anyEvent() condition {
	if m.someEvent == nil {
		m.someEvent = new(m.anyPresent(false))
	}
	return *m.someEvent
}

func (m *machine) anyPresent(withOffers bool) condition {
	var flags []*variable
	seen := map[*net]bool{}
	for i, on := range m.inputs {
		if on != nil && on.present != nil && !seen[on] && (withOffers || !m.of.Inputs[i].Offers) {
			flags, seen[on] = append(flags, on.present), true
		}
	}
	return anySet(flags)
}

// allPresent halves the list, which is not empty, since each "and" spells out both its sides.
func (m *machine) allPresent(inputs []int) condition {
	if len(inputs) == 1 {
		return m.present(inputs[0])
	}
	half := len(inputs) / 2
	return m.allPresent(inputs[:half]).and(m.allPresent(inputs[half:]))
}
