package naive

import (
	"slices"

	"syndevs/internal/front/ast"
)

// fireInternal fires the first rule that matches for the timeout of a state. It returns the events.
func (m *machine) fireInternal(state *ast.State) []event { return m.fireFirst(state.Internal, state) }

// fireFirst fires the first match among internal or confluent rules, as a rule of state. It returns the events.
func (m *machine) fireFirst(rules []*ast.Rule, state *ast.State) []event {
	for _, rule := range rules {
		if !m.matches(rule, state) {
			continue
		}
		if m.isBlocked(rule) {
			if slices.Contains(state.Internal, rule) {
				m.retry(state)
				return nil
			}
			m.passOver(rule)
			continue
		}
		events := m.fire(rule, state)
		if rule.To.Text == "" {
			m.startTimer(state)
		}
		return events
	}
	return nil
}

// candidate is an external or preempt rule, with its state; that is nil for a rule of the component.
type candidate struct {
	rule  *ast.Rule
	state *ast.State
}

func (m *machine) candidates() []candidate {
	var all []candidate
	add := func(rules []*ast.Rule, state *ast.State) {
		for _, rule := range rules {
			all = append(all, candidate{rule, state})
		}
	}
	add(m.component.Preempt, nil)
	for _, a := range m.active {
		add(a.state.Preempt, a.state)
	}
	for _, a := range slices.Backward(m.active) {
		add(a.state.External, a.state)
	}
	add(m.component.External, nil)
	return all
}

// search tries the input against the rules of all active states, and holds back what they emit.
func (m *machine) search() (hasMatched bool) {
	for _, c := range m.candidates() {
		if !m.matches(c.rule, c.state) {
			continue
		}
		if m.isBlocked(c.rule) {
			m.passOver(c.rule)
			continue
		}
		m.meet(Continued, hasMatched)
		m.hold(m.fire(c.rule, c.state))
		hasMatched = true
		if !c.rule.Continue {
			break
		}
	}
	return hasMatched
}

// matches also settles what elapsed and remaining mean, for the guard and for the action.
func (m *machine) matches(rule *ast.Rule, state *ast.State) bool {
	m.current, m.clock = rule, m.activationOf(state)
	if !m.hasInputFor(rule, state) || !m.scope.allows(rule.When) {
		return false
	}
	m.fired[rule], m.usage.Fired[rule.Span] = true, true
	return true
}

// hasInputFor tests the computed ports last, since an index can fault. It notes the streams that the rule names.
func (m *machine) hasInputFor(rule *ast.Rule, state *ast.State) bool {
	m.named = nil
	if len(rule.On) == 0 {
		isInternal := state != nil && slices.Contains(state.Internal, rule)
		return isInternal || slices.ContainsFunc(m.inputs.all, func(p *port) bool { return p.hasEvent() && !p.isStream })
	}
	for _, computed := range []bool{false, true} {
		for _, ref := range rule.On {
			if m.scope.varies(ref.Index) == computed && !m.hasEventOn(ref) {
				return false
			}
		}
	}
	return true
}

func (m *machine) hasEventOn(ref ast.PortRef) bool {
	input := m.inputs.named[ref.Text]
	ports := input.ports
	if ref.Index != nil {
		ports = []*port{input.at(m.scope, ref.Index)}
	}
	if !ports[0].isStream {
		return slices.ContainsFunc(ports, (*port).hasEvent)
	}
	m.named = append(m.named, ports[0])
	isSettled := slices.Contains(m.settled, ports[0])
	m.meet(Skipped, isSettled)
	return ports[0].hasEvent() && !isSettled
}

// fire runs a rule that has matched, with its exits and entries. It returns the events of them all.
func (m *machine) fire(rule *ast.Rule, state *ast.State) []event {
	m.emitted, m.usage.Unblocked[rule.Span] = nil, true
	m.takeOffers()
	if rule.To.Text == "" {
		m.act(rule)
	} else {
		m.move(rule, state)
	}
	return m.emitted
}

// act makes the emits and the stores of a rule, an entry or an exit, which may be nil.
func (m *machine) act(action *ast.Rule) {
	if action == nil {
		return
	}
	events := slices.Clone(m.emitted)
	var items []event // put off like the stores, because every expression reads full as it was
	for i, emit := range action.Emit {
		if m.isOnStream(emit) {
			m.meet(Replaced, slices.Contains(m.destinations[:i], m.destinations[i]))
			items = m.withEvent(items, m.destinations[i], emit.Value)
		} else {
			events = m.withEvent(events, m.outputs.named[emit.Name.Text].at(m.scope, emit.Index), emit.Value)
		}
	}
	m.emitted = events

	m.draw(action)
	stored := map[*variable]value{} // put off, because every expression reads the old values
	for _, set := range action.Set {
		target := m.variables[set.Name.Text]
		if _, ok := stored[target]; !ok {
			stored[target] = target.value
		}
		stored[target] = m.scope.assign(target.typ, stored[target], set.Path, set.Value)
	}
	for target, v := range stored {
		target.value = v
	}
	for _, e := range items {
		m.addItem(e.port.queue, e.value)
	}
}

// withEvent keeps the later of two on one port.
func (m *machine) withEvent(events []event, output *port, e *ast.Expr) []event {
	events = slices.DeleteFunc(events, func(earlier event) bool { return earlier.port == output })
	return append(events, event{output, m.scope.store(output.typ, e)})
}
