package uppaal

import (
	"slices"

	"syndevs/internal/ir"
)

// addEdges gives each state an answer to each call of the coordinator's.
func (m *machine) addEdges() {
	source := m.of.Machine
	m.addLoading()
	m.timeouts = make([]term, len(source.States))
	if source.Program == nil {
		m.addHalves()
	} else {
		m.addChart()
	}
	m.answerAll(len(source.Invariants) > 0, "check", &m.check, m.addChecking)
}

// addHalves adds the two halves of a flat machine's microstep.
func (m *machine) addHalves() {
	source := m.of.Machine
	states := source.ReachableStates()
	listens := !m.anyInput().never()
	var timed, lazy bool
	for _, s := range states {
		if s.After != nil {
			timed, lazy = true, lazy || !s.Eager
			m.addTimeout(s)
		}
	}
	if lazy {
		m.expired = m.flag("expired", "The timer has run out, and the rule depends on whether input comes.")
	}
	if listens && slices.ContainsFunc(states, func(s *ir.State) bool { return s.After != nil && s.DropsInput }) {
		m.dropsInput = m.flag("deaf", "The input of this microstep is dropped.")
	}
	if listens && (source.Reads(ir.OpElapsed) || source.Reads(ir.OpRemaining)) {
		m.needClock() // every entry restarts it, also those before the first rule that reads it
	}
	m.answerAll(timed, "send", &m.send, m.addSending)
	m.answerAll(listens || lazy, "receive", &m.receive, m.addReceiving)
}

// answerAll declares the channel of a phase, if that is needed, and gives each state its answer.
func (m *machine) answerAll(needed bool, phase string, channel *string, answer func(*path, *ir.State)) {
	if needed {
		*channel = m.channel(phase)
		for _, s := range m.of.Machine.InnermostStates() {
			answer(m.answer(m.states[s.Index], *channel), s)
		}
	}
}

// addSending is the first half of a microstep, and the only place where the timer is tested.
func (m *machine) addSending(p *path, s *ir.State) {
	if s.After == nil {
		m.stay(p, s)
		return
	}
	due, early := expiry(m.needClock(), m.bound(s))
	m.stay(p.when(early), s)
	p = p.when(due)
	switch {
	case !s.Eager:
		m.stay(p.do(m.expired.set("true")), s)
		return
	case s.DropsInput && m.dropsInput != nil:
		p = p.finally(m.dropsInput.set("true"))
	}
	m.addInternal(p, s, ir.PhaseSend)
}

// addReceiving is the second half of a microstep.
func (m *machine) addReceiving(p *path, s *ir.State) {
	p = p.do(m.levelStores()...)
	if m.dropsInput != nil {
		var dropsInput *path
		dropsInput, p = p.split(m.dropsInput.isSet())
		m.stay(dropsInput.do(m.dropsInput.reset()), s)
	}
	if s.After != nil && !s.Eager {
		var expired *path
		expired, p = p.split(m.expired.isSet())
		m.addConfluent(expired.finally(m.expired.reset()), s)
	}
	for _, unmatched := range m.addInputRules(p, s, s.External, m.stayAfter(s)) {
		m.stay(unmatched, s)
	}
}

// addConfluent adds the edges of a due state that is not eager, and so looks at its input before it fires.
func (m *machine) addConfluent(p *path, s *ir.State) {
	unmatched := m.addInputRules(p, s, s.Confluent, func(p *path, r *ir.Rule) {
		switch result := resultOf(s, r); {
		case s.ThenInternal && result.After != nil:
			m.addInternal(m.join(m.states[result.Index].name+"_forced", "", p), result, ir.PhaseReceive)
		case r.To == nil:
			m.stay(p.do(m.dueFlag().set("true")), s)
		default:
			m.stay(p, result)
		}
	})
	if len(unmatched) > 1 {
		unmatched = []*path{m.join(m.states[s.Index].name+"_unmatched", "", unmatched...)}
	}
	m.addInternal(unmatched[0], s, ir.PhaseReceive)
}

// addInternal adds rules of which one is certain to match.
func (m *machine) addInternal(p *path, s *ir.State, phase ir.Phase) {
	m.addRules(p, s, s.Internal, phase, certain(true), m.stayAfter(s))
}

// addInputRules adds rules that need an event, and returns the paths on which none matches.
func (m *machine) addInputRules(p *path, s *ir.State, rules []*ir.Rule, then func(*path, *ir.Rule)) []*path {
	var exprs []*ir.Expr
	for _, r := range rules {
		exprs = append(append(exprs, r.GuardExprs()...), r.BodyExprs()...)
	}
	needed := m.readings(0, []*ir.State{s}, exprs, ir.OpElapsed, ir.OpRemaining)
	if len(needed) == 0 {
		return []*path{m.addRules(p, s, rules, ir.PhaseReceive, m.anyInput(), then)}
	}
	input, none := p.split(m.anyInput())
	forget := func(p *path) *path { return p.do(m.elapsed.reset()) }
	input = m.measure(input, &m.timer, []*ir.State{s}, needed)
	if input == nil {
		return []*path{none}
	}
	unmatched := m.addRules(input, s, rules, ir.PhaseReceive, certain(true), func(p *path, r *ir.Rule) { then(forget(p), r) })
	return []*path{none, forget(unmatched)}
}

func (m *machine) addChecking(p *path, s *ir.State) {
	m.stay(m.checked(m.translator(m.of.Span, s), p, ir.PhaseInvariant, certain(true), m.of.Machine.Invariants), s)
}

func (m *machine) stay(p *path, s *ir.State) { p.finish(m.states[s.Index]) }

// stayAfter returns what ends the path of a rule of a state.
func (m *machine) stayAfter(s *ir.State) func(*path, *ir.Rule) {
	return func(p *path, r *ir.Rule) { m.stay(p, resultOf(s, r)) }
}

func resultOf(s *ir.State, r *ir.Rule) *ir.State { return (&ir.Firing{State: s, Rule: r}).Result() }
