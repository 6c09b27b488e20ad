// Package allocate decides what a scheduled machine keeps, and in what.
//
// It looks at what can outlast a clock cycle. A state that always times out
// within one needs no code in the state register, and a variable that is dead
// in every lasting state needs no flip-flops. An array goes into block RAM if
// each index is known a cycle ahead, or the answer can wait for a cycle. Of four kinds of timer it takes the
// cheapest that serves the machine's timeouts. The result is plain data, from
// which package build makes the logic.
package allocate

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/hw/specialize"
	"syndevs/internal/ir"
	"syndevs/internal/ir/liveness"
)

// Machine is the storage of an atomic component.
type Machine struct {
	*ir.Machine
	Of       *ir.Component
	Activity *schedule.Activity
	Unroll   int

	// Coded has the reachable states by their codes. Lasting is the start of it: those in which a clock cycle
	// can begin. So the register needs no more bits than they do. Of a statechart, both have the innermost states.
	Coded, Lasting []*ir.State
	Tables         []*ir.Table
	Variables      []Variable // of Vars, and then of Tables
	// Inlined has the functions whose calls are built from their inlined form.
	Inlined  map[*ir.Function]bool
	Liveness liveness.Table
	// Timing has an entry for each of Timers, or the one timer of a flat machine.
	Timing []*Timer
	// Cycle has the Program slot by slot. It is nil if the machine is flat.
	Cycle *specialize.Program
	// Preloads has those of each slot of the Cycle.
	Preloads [][]Preload
	// Holds says of each output whether it needs a register for an event that is sent in the next cycle.
	Holds []bool
	// Traffic has an entry for each of the component's Queues.
	Traffic []Traffic
	// Misses has the arrays that are large enough for block RAM, and are not there.
	Misses []*Miss

	needed       []bool // by variable
	tableNumbers map[*ir.Table]int
	accesses     *accesses
	plan         *plan // nil without a memory
	preloaded    map[storeOf]bool
}

// Options changes what New chooses.
type Options struct {
	// EagerMemories puts even the smallest array into block RAM if its use allows, for tests.
	EagerMemories bool
	// AsyncReset means that a reset may come without a clock edge, and HasSlowTick that a tick has several cycles.
	AsyncReset, HasSlowTick bool
}

// New allocates an atomic component.
func New(c *ir.Component, plan *schedule.Plan, options Options) *Machine {
	m := &Machine{Machine: c.Machine, Of: c, Activity: plan.Activity[c], Unroll: plan.Unroll}
	m.needed, m.Liveness = m.Needed(), liveness.Of(m.Machine)
	m.codeStates()
	m.findTables()
	m.placeVariables()
	if m.Program != nil {
		m.Cycle = specialize.New(m.Machine, m.Activity, m.Unroll, m.Folder)
	}
	m.placeInMemories(options)
	m.Inlined = m.findInlined()
	if m.Program != nil {
		m.findPreloads()
	}
	m.chooseTimers()
	m.findHolds()
	m.findTraffic()
	return m
}

// dueAsCycleBegins returns the states that can be the innermost due one as a later cycle of a tick begins.
func (m *Machine) dueAsCycleBegins() map[*ir.State]bool {
	due := map[*ir.State]bool{}
	for i, f := range m.Firings {
		if (f.Role == ir.OnTimeout || f.Role == ir.OnConfluent) && m.Activity.Firings[i].CarriesOver() {
			due[f.State] = true
		}
	}
	return due
}

// carriedStates returns those, and the states around them.
func (m *Machine) carriedStates() map[*ir.State]bool {
	carried := map[*ir.State]bool{}
	for s := range m.dueAsCycleBegins() {
		for ; s != nil; s = s.Parent {
			carried[s] = true
		}
	}
	return carried
}

// codeStates takes a state for lasting if it and all around it can wait, or if a cycle can begin with a timeout of one of them.
func (m *Machine) codeStates() {
	due := m.dueAsCycleBegins()
	waits, isCarried := map[*ir.State]bool{nil: true}, map[*ir.State]bool{}
	var passing []*ir.State
	for _, s := range m.ReachableStates() {
		waits[s], isCarried[s] = waits[s.Parent] && s.CanWait(), isCarried[s.Parent] || due[s]
		if !s.IsInnermost() {
			continue
		}
		if waits[s] || isCarried[s] || s == m.Initial {
			m.Lasting = append(m.Lasting, s)
		} else {
			passing = append(passing, s)
		}
	}
	m.Coded = slices.Concat(m.Lasting, passing)
}

func (m *Machine) findHolds() {
	m.Holds = make([]bool, len(m.Of.Outputs))
	for i, f := range m.Firings {
		if !f.Holds() || !m.Activity.Firings[i].Has(m.Unroll-1) {
			continue
		}
		for _, emit := range f.Rule.Emits {
			m.Holds[emit.Port] = m.Activity.Outputs[emit.Port].CarriesOver()
		}
	}
}

// NoSlot is the slot of code that reads no input.
const NoSlot = schedule.NoSlot

// Folder returns one that knows the parameters, the variables that never change, and the inputs that have no lane in a slot.
func (m *Machine) Folder(slot int) *ir.Folder {
	return ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
		switch e.Op {
		case ir.OpParam:
			return m.Of.Params[e.Index].Value, true
		case ir.OpPresent:
			return num.Int{}, !m.Activity.Inputs[e.Index].Has(slot)
		case ir.OpAnyInput:
			return num.Int{}, !m.hasEvent(slot)
		case ir.OpInput:
			return e.Range.NearestZero(), !m.Activity.Inputs[e.Index].Has(slot)
		case ir.OpVar, ir.OpElement:
			storage := m.Variables[e.Index].Storage
			if storage.IsTable() && e.Args[0].IsConst() {
				return m.Of.Start.Value(e.Index, e.Args[0].Range.Lo.Clamp(0, m.Vars[e.Index].Size)), true
			}
			return m.Of.Start.Value(e.Index, 0), storage == Unused
		}
		return num.Int{}, false
	})
}
