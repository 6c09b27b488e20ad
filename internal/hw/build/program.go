package build

import (
	"slices"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// chart builds the cycle of a machine that has a Program. Its slots follow the protocol of ir.Program step by step.
//
// An emit goes into variables of its output, not onto a lane, so that one procedure serves every slot and both halves.
// Each slot moves those onto its lanes between the halves.
type chart struct {
	*machine
	procedures map[*ir.Procedure]*procedure
}

func (m *machine) buildChart() *Interface {
	c := &chart{m, map[*ir.Procedure]*procedure{}}
	m.addRegions()
	m.addVariables()
	m.addTimers()
	c.addPendingEvents()
	m.addStreams()

	var slots rtl.Block
	for slot := range m.Unroll {
		slots.Add(m.headed(slot, c.buildSlot(slot)))
	}
	late, ahead := m.finishLate(), m.readAhead()
	var end rtl.Block
	for _, t := range m.timers {
		if t.Again == allocate.Register && t.StaysDue {
			end.Add(t.again.Set(t.again.Or(t.due)))
		}
		end.Add(t.finish(), t.countElapsed())
	}
	return m.Finish(m.avoidLatches(), late, rtl.Blank(), slots, rtl.Blank(), m.shakeHands(), end, m.regions.settling, m.holdRetained(), ahead)
}

// addPendingEvents gives each output the variables for an event that has yet to leave.
func (c *chart) addPendingEvents() {
	c.held = make([]Lane, len(c.Outputs))
	for port, output := range c.Outputs {
		pending, name := &c.held[port], output.Name+"_pending"
		switch {
		case !c.Of.Outputs[port].Leads(), c.IsOfQueue(port):
		case c.Holds[port] && len(output.Lanes) > 0:
			pending.Valid = c.Cleared(name, rtl.Bit, "")
			if output.HasData() {
				pending.Data = c.Register(name+"_data", output.Of, "")
			}
		default:
			pending.Valid = c.Temporary(name, rtl.False)
			if output.HasData() {
				pending.Data = c.Temporary(name+"_data", rtl.DontCare(output.Of))
			}
		}
	}
}

func (c *chart) buildSlot(slot int) rtl.Block {
	own := c.Cycle.Slots[slot]
	var b rtl.Block
	if slot == 0 {
		b.Add(c.startTimers(), rtl.Blank(), c.enterInitialStates())
	} else {
		b.Add(c.markDue(slot, (*timer).stillDue))
	}
	for i, v := range c.Vars {
		if place := c.storage[i].place; v.Scratch && place != nil {
			b.Add(place.Set(c.firstValue(v, c.Of.Start.Value(i, 0), place.Type)))
		}
	}
	isDue, receives := c.anyDue(slot), rtl.True
	if own.Unguarded {
		receives = c.anyInput(slot).Or(c.anyOffer(slot))
	}
	if own.Unguarded && own.Waits {
		b.Add(c.flag(flagWasDue).Set(isDue))
		receives = receives.Or(c.flag(flagWasDue))
	}
	b.Add(section("Timeouts", c.runIf(isDue, own.Send, slot, ir.PhaseSend)), section("The events leave.", c.sendPending(slot)))

	levels := c.storeLevels(slot)
	heading := "Inputs"
	if own.Waits {
		heading = "Inputs, and the timeouts that wait for them"
	}
	b.Add(levels, c.preload(slot), section(heading, c.runIf(receives, own.Receive, slot, ir.PhaseReceive)))
	if len(own.Send)+len(own.Receive)+len(levels) > 0 || slot == 0 && len(c.Cycle.Start) > 0 {
		b.Add(c.checkInvariants(slot), c.EndSlot(slot))
	}
	if c.isLastPromised(slot) {
		b.Add(c.noteIfGoingOn())
	}
	return b
}

// section returns statements under a heading, if there are any.
func section(heading string, body rtl.Block) rtl.Block {
	if len(body) == 0 {
		return nil
	}
	return rtl.Do(rtl.Note(heading), body, rtl.Blank())
}

func (c *chart) runIf(condition *rtl.Expr, body []ir.Stmt, slot int, phase ir.Phase) rtl.Block {
	if len(body) == 0 || condition.IsFalse() {
		return nil
	}
	t := &translator{chart: c, slot: slot, pool: c.lets, now: c.moment(slot, phase)}
	s := t.stageAt(body)
	statements, _ := t.block(body, s)
	return rtl.Do(s.Prelude, rtl.Chain(joined(rtl.Case(condition, statements))))
}

// startTimers marks those that are due in the cycle's first slot, and counts the tick.
func (c *chart) startTimers() rtl.Block {
	var b rtl.Block
	for _, t := range c.timers {
		if t.Again == allocate.Temporary {
			b.Add(t.again.Set(rtl.False))
		}
	}
	b.Add(c.markDue(0, func(t *timer) *rtl.Expr {
		return c.OnTickStart().And(t.expired(), c.isIn(t.ownersAmong(c.Cycle.Slots[0].Due, true)...))
	}))
	for _, t := range c.timers {
		b.Add(t.start())
	}
	return b
}

// enterInitialStates runs Program.Start in the first cycle after a reset.
func (c *chart) enterInitialStates() rtl.Block {
	body := c.runIf(rtl.True, c.Cycle.Start, 0, ir.PhaseStart)
	if len(body) == 0 {
		return nil
	}
	startsTimer := false
	c.Program.Start.Walk(func(s ir.Stmt) {
		_, isStart := s.(*ir.StartTimer)
		startsTimer = startsTimer || isStart
	})
	if startsTimer {
		body.Add(c.markDue(0, func(t *timer) *rtl.Expr { return t.due }))
	}
	started := c.Cleared("started", rtl.Bit, "The initial states have been entered.")
	return section("The first cycle enters the initial states.", rtl.Do(rtl.When(started.Not(), body), started.Set(rtl.True)))
}

// markDue returns step 1 of a microstep. counted says whether a timeout that was not 0 has expired.
func (c *chart) markDue(slot int, counted func(*timer) *rtl.Expr) rtl.Block {
	var b rtl.Block
	due := c.Cycle.Slots[slot].Due
	for _, t := range c.timers {
		atOnce := t.ownersAmong(due, false)
		if slot > 0 && len(atOnce)+len(t.ownersAmong(due, true)) == 0 {
			continue
		}
		b.Add(t.due.Set(counted(t).Or(t.isAgain(), c.isIn(atOnce...))))
		if t.again != nil {
			b.Add(t.again.Set(rtl.False))
		}
	}
	return b
}

// anyDue returns whether a timer is marked in a slot.
func (c *chart) anyDue(slot int) *rtl.Expr {
	found := rtl.False
	for i, t := range c.timers {
		if slices.ContainsFunc(c.Cycle.Slots[slot].Due, func(s *ir.State) bool { return s.Timer.Index == i }) {
			found = found.Or(t.due)
		}
	}
	return found
}

// sendPending puts the events that have been emitted since the last slot's on the lanes of this one.
func (c *chart) sendPending(slot int) rtl.Block {
	var lanes, cleared rtl.Block
	for port, pending := range c.held {
		if pending.Valid == nil {
			continue
		}
		if lane := c.Outputs[port].Lane(slot); lane != nil {
			lanes.Add(lane.Valid.Set(pending.Valid))
			if lane.Data != nil {
				lanes.Add(lane.Data.Set(pending.Data))
			}
		}
		cleared.Add(pending.Quiet())
	}
	return rtl.Do(lanes, cleared)
}

// noteIfGoingOn tells the top if the tick needs another microstep after the last promised one.
func (c *chart) noteIfGoingOn() rtl.Block {
	goesOn := c.isIn(slices.DeleteFunc(c.ReachableStates(), (*ir.State).CanWait)...)
	for _, t := range c.timers {
		goesOn = goesOn.Or(t.stillDue(), t.isAgain())
	}
	for _, pending := range c.held {
		if pending.Valid != nil {
			goesOn = goesOn.Or(pending.Valid)
		}
	}
	if goesOn.IsFalse() {
		return nil
	}
	return rtl.Do(rtl.When(goesOn, c.noteBusy()), rtl.Blank())
}
