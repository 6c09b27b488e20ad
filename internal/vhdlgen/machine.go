package vhdlgen

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/code"
	"syndevs/internal/ir"
	"syndevs/internal/num"
)

// machine writes the entity of an atomic component.
type machine struct {
	*unit
	*ir.Machine
	of *ir.Component

	state      string // the register; empty if there is only one state
	literals   map[*ir.State]string
	storage    []storage // by variable
	held       []held    // by output
	again      string    // says that the state is due in the next microstep; empty if only zero timeouts can be
	againInReg bool
	timer      timer
	elapsed    vector
	entries    map[*ir.State]*entry
	firings    map[firingKey]slotSet
	lets       map[string]string // by name and shape
}

// storage is where a variable is kept. It has no name if its value never changes.
type storage struct {
	name    string
	shape   shape
	array   *array
	isTable bool
	copy    string // the variable that keeps the value from before a rule, if one needs it
}

// held keeps an event that is sent in the next clock cycle.
type held struct {
	valid string
	data  vector
}

type firingKey struct {
	role  ir.Role
	state *ir.State
	rule  *ir.Rule
}

func (u *unit) writeMachine(c *ir.Component) {
	m := &machine{
		unit: u, Machine: c.Machine, of: c, literals: map[*ir.State]string{},
		entries: map[*ir.State]*entry{}, firings: map[firingKey]slotSet{}, lets: map[string]string{},
	}
	for i, f := range m.Firings {
		m.firings[firingKey{f.Role, f.State, f.Rule}] = u.activity[c].firings[i]
	}
	names := make([]string, len(m.Vars))
	for i, v := range m.Vars {
		names[i] = v.Name
	}
	names = m.fieldNames.claimAll(names, noSuffixes)
	m.addState()
	m.addVariables(names)
	m.addTimer()
	m.addElapsed()
	m.addAgain()

	w := newWriter()
	m.startOutputs(w)
	slots := newWriter()
	for slot := range m.unroll {
		m.writeSlot(slots, slot)
	}
	m.startCycle(w)
	w.Blank()
	w.Add(slots)
	w.Blank()
	m.timer.finish(m, w)
	m.countElapsed(w)
	m.addProcesses(w)
}

func (m *machine) reachable() []*ir.State {
	return slices.DeleteFunc(slices.Clone(m.States), func(s *ir.State) bool { return !s.Reachable })
}

func (m *machine) addState() {
	states := m.reachable()
	if len(states) == 1 {
		return
	}
	wanted := make([]string, len(states))
	for i, s := range states {
		wanted[i] = "s_" + s.Name
	}
	literals := m.names.claimAll(wanted, noSuffixes)
	m.types.Block("type state_t is (", ");", func() {
		for i, s := range states {
			m.literals[s] = literals[i]
			describe(m.types, s.Description)
			m.types.Line(literals[i] + strings.Repeat(",", min(len(states)-1-i, 1)))
		}
	})
	m.types.Blank()
	m.state = m.addField(m.fieldNames.claim("state"), "state_t", literals[0], "")
	m.resets.Linef("%s := %s;", m.state, m.literals[m.Initial])
}

// isIn returns the test for a set of states, which is empty if it always holds.
func (m *machine) isIn(register string, states []*ir.State) term {
	if len(states) >= len(m.literals) {
		return term{}
	}
	tests := make([]term, len(states))
	for i, s := range states {
		tests[i] = term{register + " = " + m.literals[s], "="}
	}
	return joined("or", tests...)
}

func (m *machine) addVariables(names []string) {
	written, live := m.Written(), m.LiveAtStart()
	m.storage = make([]storage, len(m.Vars))
	for i, v := range m.Vars {
		s := &m.storage[i]
		if s.shape = typeShape(v.Type); v.Type.Kind == ir.KindInt {
			s.shape = rangeShape(v.Range)
		}
		switch {
		case v.Range.IsPoint(), !written[i] && len(m.of.Start.Values[i]) == 1:
			continue
		case !written[i]:
			s.isTable = true
			s.array, s.name = m.declareTable(v, s.shape, func(element int) num.Int { return m.of.Start.Value(i, element) })
			continue
		case v.Size > 0:
			s.array, s.name = m.arrayRegister(names[i], v.Size, s.shape, v.Description)
		default:
			s.name = m.addField(names[i], s.shape.String(), s.shape.zero(), v.Description)
		}
		if live[i] {
			m.resetVariable(v, s, m.of.Start.Values[i])
		}
	}
}

// resetVariable goes element by element, since GHDL 2.0 gets a wide aggregate wrong.
func (m *machine) resetVariable(v *ir.Var, s *storage, values []num.Int) {
	text := func(value num.Int) string {
		e := ir.Int(value)
		e.Kind, e.Enum = v.Type.Kind, v.Type.Enum
		return m.stored(e, s.shape)
	}
	switch {
	case s.array == nil:
		m.resets.Linef("%s := %s;", s.name, text(values[0]))
	case len(values) == 1:
		m.resets.Block(fmt.Sprintf("for i in 0 to %d loop", v.Size-1), "end loop;", lines(m.resets, s.name+"(i) := "+text(values[0])+";"))
	default:
		for i, value := range values {
			m.resets.Linef("%s(%d) := %s;", s.name, i, text(value))
		}
	}
}

// followsAtOnce reports whether a state that can rest can also be due later in the tick that entered or postponed it.
func (m *machine) followsAtOnce(s *ir.State) bool {
	return s.Rests() && slices.ContainsFunc(m.Firings, func(f *ir.Firing) bool { return f.State == s && len(f.After) > 0 })
}

func (m *machine) addAgain() {
	needed := false
	for i, f := range m.Firings {
		if len(f.After) > 0 && f.State.Rests() {
			needed, m.againInReg = true, m.againInReg || m.carriesOver(m.activity[m.of].firings[i])
		}
	}
	switch {
	case m.againInReg:
		m.again = m.addField(m.fieldNames.claim("again"), "boolean", "false", "The state is due in the next microstep.")
		m.resets.Linef("%s := false;", m.again)
	case needed:
		m.again = m.variable("again", "boolean")
	}
}

// startOutputs sends what the last cycle held back, and nothing else.
func (m *machine) startOutputs(w *code.Writer) {
	m.held = make([]held, len(m.outputs))
	for port, c := range m.outputs {
		if !m.holdsAcrossCycles(port) {
			m.quietLanes(w, c, c.slots...)
			continue
		}
		h := &m.held[port]
		h.valid = m.flag(c.base+"_held", "")
		w.Linef("%s <= %s;\n%[2]s := '0';", c.valid(0), h.valid)
		if c.of.HasValue() {
			h.data = m.register(c.base+"_held_data", typeShape(c.of), "")
			w.Linef("%s <= %s;\n%[2]s := %s;", c.data(0).text, h.data.text, h.data.filled(m.helper("dont_care").text))
		}
		m.quietLanes(w, c, c.slots[1:]...)
	}
}

func (m *machine) holdsAcrossCycles(port int) bool {
	a := m.activity[m.of]
	for i, f := range m.Firings {
		if m.carriesOver(a.outputs[port]) && f.Holds() && f.Rule.Sends(port) && slices.Contains(m.slots(a.firings[i]), m.unroll-1) {
			return true
		}
	}
	return false
}

// dueAtStart returns the test for a timeout in the cycle's first slot, which is empty if it always holds.
func (m *machine) dueAtStart() term {
	expired := joined("and", m.onTickStart(), m.timer.expired())
	if m.againInReg && expired.text != "" {
		return joined("or", expired, term{text: m.again})
	}
	return expired
}

func (m *machine) startCycle(w *code.Writer) {
	if m.hasVariable("due") {
		w.Linef("due := %s;", m.dueAtStart().orTrue())
	}
	if m.again != "" {
		w.Linef("%s := false;", m.again)
	}
	m.timer.start(m, w)
	// A variable that is set only in a branch makes GHDL 2.0 search every path through the slots for a latch.
	for _, s := range m.storage {
		if s.copy != "" {
			w.Linef("%s := %s;", s.copy, s.name)
		}
	}
}

func (t term) orTrue() string {
	if t.text == "" {
		return "true"
	}
	return t.text
}
