package build

import (
	"fmt"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// machine builds the module of an atomic component. Its expressions are variables of the Unit's Step.
type machine struct {
	*Unit
	*allocate.Machine

	state    *rtl.Expr // nil if there is only one
	codes    map[*ir.State]*rtl.Expr
	storage  []storage // as Variables
	memories []*memory
	waiting
	retained rtl.Block // gives each variable that a reset leaves alone the value of its register
	held     []Lane    // by output: the event that is sent in the next cycle, if one can be
	timers   []*timer  // as Timing
	timer    *timer    // the only one of a flat machine
	regions  *regions  // in place of state and codes, in a statechart
	// taken has, by input, the flag that a Take raises, and outlets, by output, the queues. Only a stream has an entry.
	taken   []*rtl.Expr
	outlets []*outlet
	// nestsPreludes means that some lets are worked out inside a branch.
	nestsPreludes bool

	firings map[firingKey]int // indices of Firings
	entries map[*ir.State]*rtl.Procedure
	flags   map[string]*rtl.Expr
	// timeouts has the constants for those that the model gives no name, by their ticks, and timedStates their states.
	timeouts    map[uint64]*rtl.Constant
	timedStates map[uint64][]*ir.State
}

type firingKey struct {
	role  ir.Role
	state *ir.State
	rule  *ir.Rule
}

// The flags that the slots share.
const (
	flagDue    = "due"     // the state has timed out
	flagTaken  = "taken"   // the timeout's rule has used up the input
	flagForced = "forced"  // an internal rule follows the input at once
	flagWasDue = "was_due" // a timer of a statechart was marked as the microstep began
)

// Machine returns the module of an atomic component.
func (b *Builder) Machine(name string, c *ir.Component) *Interface {
	m := &machine{
		Unit: b.NewComponent(name, c), Machine: allocate.New(c, b.Plan, b.allocateOptions()),
		firings: map[firingKey]int{}, entries: map[*ir.State]*rtl.Procedure{}, flags: map[string]*rtl.Expr{},
		timeouts: map[uint64]*rtl.Constant{},
	}
	if m.Program != nil {
		m.nestsPreludes = true
		return m.buildChart()
	}
	for i, f := range m.Firings {
		m.firings[firingKey{f.Role, f.State, f.Rule}] = i
	}
	m.addState()
	m.addVariables()
	m.addTimers()
	m.timer = m.timers[0]

	// The slots come first, since the start of the cycle sets up only what they use.
	outputs := m.startOutputs()
	var slots rtl.Block
	for slot := range m.Unroll {
		slots.Add(m.headed(slot, m.buildSlot(slot)))
	}
	late, start, ahead := m.finishLate(), m.startCycle(), m.readAhead()
	return m.Finish(m.avoidLatches(), late, outputs, start, rtl.Blank(), slots, rtl.Blank(), m.timer.finish(), m.timer.countElapsed(), m.settleState(),
		m.holdRetained(), ahead)
}

// flag returns a variable of one bit, which it declares at its first use.
func (m *machine) flag(name string) *rtl.Expr {
	if m.flags[name] == nil {
		m.flags[name] = m.Step.Variable(name, rtl.Bit)
	}
	return m.flags[name]
}

// headed returns the statements of a slot under its heading.
func (m *machine) headed(slot int, body rtl.Block) rtl.Block {
	if len(body) == 0 || m.Unroll == 1 {
		return body
	}
	return rtl.Do(rtl.Note(fmt.Sprintf("---- Microstep %d of the cycle ----", slot)), body)
}

// anyInput returns whether one has an event in a slot. Offers and credits are none.
func (m *machine) anyInput(slot int) *rtl.Expr {
	var valids []*rtl.Expr
	for i, input := range m.Inputs {
		if lane := input.Lane(slot); lane != nil && m.IsEvent(i) {
			valids = append(valids, lane.Valid)
		}
	}
	return rtl.Any(valids...)
}

// startOutputs sends what the last cycle held back, and nothing else.
func (m *machine) startOutputs() rtl.Block {
	var b rtl.Block
	m.held = make([]Lane, len(m.Outputs))
	for port, output := range m.Outputs {
		lanes := output.Lanes
		if m.Holds[port] && len(lanes) > 0 {
			held := &m.held[port]
			held.Valid = m.Cleared(output.Name+"_held", rtl.Bit, "")
			b.Add(lanes[0].Valid.Set(held.Valid))
			if lanes[0].Data != nil {
				held.Data = m.Register(output.Name+"_held_data", lanes[0].Data.Type, "")
				b.Add(lanes[0].Data.Set(held.Data))
			}
			b.Add(held.Quiet())
			lanes = lanes[1:]
		}
		for _, lane := range lanes {
			b.Add(lane.Quiet())
		}
	}
	return b
}

// dueAtStart returns the test for a timeout in the cycle's first slot.
func (m *machine) dueAtStart() *rtl.Expr {
	expired := m.OnTickStart().And(m.timer.expired())
	if m.timer.Again == allocate.Register {
		return expired.Or(m.timer.again)
	}
	return expired
}

func (m *machine) startCycle() rtl.Block {
	var b rtl.Block
	if due := m.flags[flagDue]; due != nil {
		b.Add(due.Set(m.dueAtStart()))
	}
	b.Add(m.timer.start())
	if again := m.timer.again; again != nil {
		b.Add(again.Set(rtl.False))
	}
	return b
}

// avoidLatches gives a value to each variable that only some branches assign and read.
func (m *machine) avoidLatches() rtl.Block {
	var b rtl.Block
	for _, v := range m.Step.Variables {
		if v.IsSpeculative && m.nestsPreludes {
			b.Add(v.Ref().Set(rtl.DontCare(v.Type)))
		}
	}
	for _, s := range m.storage {
		if s.old != nil {
			// It must not get the variable's value: GHDL 2.0 then merges the multiplexer
			// of a later copy into the variable's own, and so loses a store.
			b.Add(s.old.Set(rtl.DontCare(s.old.Type)))
		}
	}
	return b
}
