package naive

import (
	"cmp"
	"math/big"
	"slices"
	"strings"

	"syndevs/internal/front/ast"
)

// machine is a running instance of an atomic component.
type machine struct {
	*instance
	component *ast.Component
	variables map[string]*variable
	now       *big.Int // the simulation's clock

	active  []activation              // outermost first
	history map[*ast.State]*ast.State // the innermost state that was active when a state was last left
	held    []event
	waits   bool // in a Classic design, for its turn

	gatherAt int
	waiting  []event // the inputs that wait for that microstep

	generators map[*ast.Expr]*generator
	choose     Chooser

	named        []*port // the streams in "on" of the current rule
	destinations []*port // for each of its emits that is on a stream
	settled      []*port // the streams whose offer a rule has taken or was blocked on, in this microstep
	isRetrying   bool    // an internal rule was blocked in this microstep
	wasBlocked   bool    // another rule was

	due        *ast.State // the innermost that was due at the start of this microstep
	hasStopped bool       // by a fault in stage 1

	usage   *Usage     // the run's
	current *ast.Rule  // the rule that is being tried or fired
	clock   activation // whose elapsed and remaining it reads
	emitted []event    // by it, with its exits and entries, so far
	fired   map[*ast.Rule]bool
}

type event struct {
	port  *port
	value value
}

func newMachine(component *ast.Component, self *instance, now *big.Int) *machine {
	m := &machine{instance: self, component: component, variables: map[string]*variable{}, now: now, generators: map[*ast.Expr]*generator{}}
	m.fired, m.history = map[*ast.Rule]bool{}, map[*ast.State]*ast.State{}
	s := m.scope
	s.readInput, s.drawn, s.outputs = m.readInput, map[*ast.Expr]*big.Int{}, m.outputs
	for _, decl := range component.Vars {
		m.variables[decl.Name.Text] = s.declare(decl.Name.Text, s.typeOf(decl), s.initialValue(decl))
	}
	for name, input := range m.inputs.named {
		s.names[name] = &meaning{input: input, read: func() value {
			if input.isArray {
				return arrayOf(len(input.ports), func(i int) value { return m.readInput(input.ports[i]) })
			}
			return m.readInput(input.ports[0])
		}}
	}
	// Only peeking finds no timer.
	s.define("elapsed", func() value { return scalar(new(big.Int).Sub(m.now, cmp.Or(m.clock.started, m.now))) })
	s.define("remaining", func() value { return scalar(new(big.Int).Sub(cmp.Or(m.clock.deadline, m.now), m.now)) })
	return m
}

func (m *machine) readInput(input *port) value {
	if input.hasEvent() {
		return *input.event
	}
	if m.fired[m.current] && !m.scope.isPeeking {
		name, _, _ := strings.Cut(input.name, "[")
		m.usage.AbsentReads[Read{m.current, name}] = true
	}
	return input.typ.defaultValue()
}

// start holds back the events of the initial entries, for microstep 0.
func (m *machine) start() {
	m.enterDownTo(m.firstState())
	m.hold(m.emitted)
	m.checkInvariants()
}

func (m *machine) checkInvariants() {
	for _, invariant := range m.component.Invariants {
		if !m.scope.isTrue(invariant) {
			panic(causeAt(Invariant, invariant))
		}
	}
}

func (m *machine) hold(events []event) { m.held = append(m.held, events...) }

func (m *machine) hasTimedOut() bool { return slices.ContainsFunc(m.active, m.hasExpired) }

// confluent returns the policy of the due state.
func (m *machine) confluent() *ast.Confluent {
	for state := m.due; state != nil; state = state.Parent {
		if state.Confluent != nil {
			return state.Confluent
		}
	}
	return cmp.Or(m.component.Confluent, &ast.Confluent{Policy: ast.InternalFirst})
}

// send is stage 1 of a microstep. It fires the internal rule if that comes before any input.
func (m *machine) send(f *faults) []event {
	events := m.held
	m.held, m.due, m.emitted = nil, nil, nil
	m.settled, m.isRetrying, m.wasBlocked = nil, false, false
	for i := range m.active {
		m.active[i].isNew = false
	}
	if !m.waits {
		m.due = m.innermostWith(m.hasExpired)
	}
	if m.due == nil {
		return events
	}
	m.meet(ExpiredTogether, slices.ContainsFunc(m.active, func(a activation) bool { return a.state != m.due && m.hasExpired(a) }))
	if policy := m.confluent().Policy; policy == ast.InternalFirst || policy == ast.InternalOnly {
		m.hasStopped = !f.try(func() { m.fireInternal(m.due) })
	}
	return append(events, m.emitted...) // also those before a fault, which may cause others
}

// receive is stage 3 of a microstep.
func (m *machine) receive() {
	if m.hasStopped {
		return
	}
	hasInput := false
	for _, input := range m.inputs.all {
		if input.hasEvent() {
			input.latest, hasInput = *input.event, true
		}
	}
	switch {
	case m.due != nil:
		m.finishTimeout(hasInput)
	case hasInput:
		m.search()
	}
	m.meet(RetryMetInput, m.isRetrying && hasInput)
	m.checkInvariants()
}

// finishTimeout does what the policy of the due state has left for stage 3.
func (m *machine) finishTimeout(hasInput bool) {
	m.meet(InputMetOuterTimeout, hasInput && len(m.due.States) > 0)
	switch confluent := m.confluent(); {
	case confluent.Policy == ast.InternalOnly:
		m.meet(OfferHidden, slices.ContainsFunc(m.inputs.all, func(p *port) bool { return p.isStream && p.hasEvent() }))
	case confluent.Policy == ast.InternalFirst:
		if hasInput {
			m.search()
		}
	case !hasInput:
		m.hold(m.fireInternal(m.due))
	case confluent.Policy == ast.ExternalFirst:
		m.search()
		if next := m.innermostWith(func(a activation) bool { return m.hasExpired(a) || a.isNew && a.deadline != nil }); next != nil {
			m.hold(m.fireInternal(next))
		}
	case confluent.Policy == ast.ExternalOnly:
		if !m.search() {
			m.hold(m.fireInternal(m.due))
		}
	default:
		m.hold(m.fireFirst(slices.Concat(confluent.Rules, m.due.Internal), m.due))
	}
}

// meet notes a situation if it holds.
func (m *machine) meet(s Situation, holds bool) {
	if holds {
		m.usage.Met[s] = true
	}
}
