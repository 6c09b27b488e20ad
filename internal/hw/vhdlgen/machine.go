package vhdlgen

import (
	"slices"
	"sync"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

// machine writes the entity of an atomic component.
type machine struct {
	*unit
	*ir.Machine
	of *ir.Component

	state      string // the register; empty if there is only one state
	lasting    []*ir.State
	needed     []bool // by variable
	live       ir.Liveness
	literals   map[*ir.State]string
	storage    []storage // by variable
	held       []held    // by output
	again      string    // says that the state is due in the next microstep; empty if only zero timeouts can be
	againInReg bool
	timer      timer
	elapsed    vector
	// The register has so many exact bits of the elapsed time, and may have a sticky one above them.
	elapsedBits   int
	elapsedSticks bool
	entries       map[*ir.State]*entry
	firings       map[firingKey]slotSet
	lets          map[string]string // by name and shape
	accesses      func() *accesses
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
	m.accesses = sync.OnceValue(m.findAccesses)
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
	m.addTimers()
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
	m.settleState(w)
	m.connectMemories()
	m.addProcesses(w)
}

// followsAtOnce reports whether a state that can rest can also be due later in the tick that entered or postponed it.
func (m *machine) followsAtOnce(s *ir.State) bool {
	return s.CanWait() && slices.ContainsFunc(m.Firings, func(f *ir.Firing) bool { return f.State == s && len(f.After) > 0 })
}

func (m *machine) addAgain() {
	needed := false
	for i, f := range m.Firings {
		if len(f.After) > 0 && f.State.CanWait() {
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
	m.startMemories(w)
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
