package assemble

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/build"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// buffer returns the module in which the inputs of a component wait for its GatherAt, or nil if none has to.
// It has an empty Channel for each input that goes straight to the component.
func (a *assembler) buffer(c *ir.Component) *build.Interface {
	if known, isKnown := a.buffers[c]; isKnown {
		return known
	}
	arrivals, slot := a.Plan.Activity[c].Arrivals, c.GatherAt%a.Plan.Unroll
	waits := func(arrival schedule.Arrival) bool {
		slots := arrival.List()
		return arrival.IsEarly || len(slots) > 0 && slots[0] < slot
	}
	if !slices.ContainsFunc(arrivals, waits) {
		a.buffers[c] = nil
		return nil
	}
	u := a.NewUnit(a.prefix+c.Name+"_gather", fmt.Sprintf("Keeps the inputs of %s at %s until microstep %d of the tick.", c.Name, c.Span.Where(), c.GatherAt))
	u.Inputs, u.Outputs = make([]build.Channel, len(c.Inputs)), make([]build.Channel, len(c.Inputs))
	for port, input := range c.Inputs {
		if input.Leads() && waits(arrivals[port]) {
			of := a.TypeOf(input.EventType())
			u.Inputs[port] = build.DeclareChannel(u.Module, rtl.Input, input.EventName(), of, arrivals[port].List())
			u.Outputs[port] = build.DeclareChannel(u.Module, rtl.Output, input.EventName()+"_gathered", of, []int{slot})
		}
	}
	var cycle rtl.Block
	handsOver := func() *rtl.Expr { return u.OnCycle(c.GatherAt / a.Plan.Unroll) }
	for port, from := range u.Inputs {
		switch {
		case len(from.Lanes) == 0:
		case arrivals[port].IsEarly && c.Inputs[port].Offers:
			cycle.Add(rtl.Blank(), passOffer(handsOver(), from.Lanes[0], u.Outputs[port].Lanes[0]))
		case arrivals[port].IsEarly:
			cycle.Add(rtl.Blank(), keepUntil(u, handsOver(), from, u.Outputs[port].Lanes[0]))
		default:
			u.Module.Add(mergeLanes(from, u.Outputs[port].Lanes[0]), rtl.Blank())
		}
	}
	a.buffers[c] = a.add(u.Finish(cycle))
	return a.buffers[c]
}

// mergeLanes passes on the one event of a tick from whichever lane has it, within the cycle.
func mergeLanes(from build.Channel, to build.Lane) rtl.Block {
	valid, data := from.Lanes[0].Valid, from.Lanes[0].Data
	for _, lane := range from.Lanes[1:] {
		if lane.Slot > to.Slot {
			break
		}
		if valid = valid.Or(lane.Valid); data != nil {
			data = rtl.Mux(lane.Valid, lane.Data, data)
		}
	}
	return drive(build.Channel{Lanes: []build.Lane{to}}, build.Channel{Lanes: []build.Lane{{Slot: to.Slot, Valid: valid, Data: data}}})
}

// passOffer needs no register, since an offer stands until it is taken.
func passOffer(handsOver *rtl.Expr, from, to build.Lane) rtl.Block {
	from.Slot, from.Valid = to.Slot, handsOver.And(from.Valid)
	return drive(build.Channel{Lanes: []build.Lane{to}}, build.Channel{Lanes: []build.Lane{from}})
}

// keepUntil returns the statements that keep an event from one cycle to a later one. A lane behind the slot that hands
// it over only reaches the registers, so the component's own events can come back without a logic loop.
func keepUntil(u *build.Unit, handsOver *rtl.Expr, from build.Channel, to build.Lane) rtl.Block {
	waiting := build.Lane{Valid: u.Cleared(from.Name+"_waiting", rtl.Bit, "")}
	if from.HasData() {
		waiting.Data = u.Register(from.Name+"_kept", from.Of, "")
	}
	var before, after rtl.Block
	for _, lane := range from.Lanes {
		keep, b := rtl.Do(waiting.Valid.Set(rtl.True)), &before
		if from.HasData() {
			keep.Add(waiting.Data.Set(lane.Data))
		}
		if lane.Slot > to.Slot {
			b = &after
		}
		b.Add(rtl.When(lane.Valid, keep))
	}
	before.Add(to.Valid.Set(handsOver.And(waiting.Valid)))
	if from.HasData() {
		before.Add(to.Data.Set(waiting.Data))
	}
	return rtl.Do(before, rtl.When(handsOver, waiting.Valid.Set(rtl.False)), after)
}
