package assemble

import (
	"fmt"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/digest"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// linkKey is equal for the links that one line of the model makes, if they can share a module.
type linkKey struct {
	where string
	slots string // the logic of a single lane does not show its slot
	logic digest.Sum
}

// delivery returns the statements that pass on the event of a slot. Its data is nil if it has none.
type delivery func(slot int, data *rtl.Expr) rtl.Block

// link returns the module of a coupling with a map or a delay.
func (a *assembler) link(route *ir.Route, from build.Channel) *build.Interface {
	kind, arrivals := "map", from.Slots()
	if route.Delay > 0 {
		kind, arrivals = "delay", []int{0}
	}
	u := a.NewUnit(a.prefix+kind, fmt.Sprintf("The %s of the coupling at %s.", kind, route.Span.Where()))
	source := build.DeclareChannel(u.Module, rtl.Input, "source", from.Of, from.Slots())
	destination := build.DeclareChannel(u.Module, rtl.Output, "destination", route.Type, arrivals)
	u.Inputs, u.Outputs = []build.Channel{source}, []build.Channel{destination}

	var cycle rtl.Block
	var deliver delivery
	if route.Delay > 0 {
		cycle, deliver = delayed(u, route, destination.Lanes[0])
	} else {
		cycle, deliver = atOnce(destination)
	}
	for _, lane := range source.Lanes {
		cycle.Add(rtl.Blank(), rtl.When(lane.Valid, mapEvent(u, route, lane, deliver)))
		cycle.Add(u.EndSlot(lane.Slot))
	}
	built := u.Finish(cycle)

	key := linkKey{route.Span.Where(), fmt.Sprint(from.Slots()), digest.Of(built.Module)}
	if a.links[key] == nil {
		a.links[key] = a.add(built)
	}
	return a.links[key]
}

// atOnce returns what starts the cycle of a link without a delay, and how it passes an event on.
func atOnce(to build.Channel) (rtl.Block, delivery) {
	var start rtl.Block
	for _, lane := range to.Lanes {
		start.Add(lane.Quiet())
	}
	return start, func(slot int, data *rtl.Expr) rtl.Block {
		lane := to.Lane(slot)
		if data == nil {
			return rtl.Do(lane.Valid.Set(rtl.True))
		}
		return rtl.Do(lane.Valid.Set(rtl.True), lane.Data.Set(data))
	}
}

// mapEvent delivers the event of one lane, unless its map faults.
func mapEvent(u *build.Unit, route *ir.Route, lane build.Lane, deliver delivery) rtl.Block {
	lower := u.Lowering(func(*ir.Expr) *rtl.Expr { return lane.Data })
	folder := ir.NewFolder(func(*ir.Expr) (num.Int, bool) { return num.Int{}, false })
	var branches []rtl.Branch
	for _, check := range route.Checks {
		branches = append(branches, rtl.Case(lower.Condition(folder.Fold(check.Failed)), u.Raise(lane.Slot, ir.PhaseRoute, check.Site)))
	}
	var data *rtl.Expr
	switch {
	case route.Map != nil:
		data = lower.Value(folder.Fold(route.Map), allocate.TypeOf(route.Type))
	case route.Type.HasValue():
		data = lane.Data.Convert(allocate.TypeOf(route.Type))
	}
	return rtl.Chain(append(branches, rtl.Else(deliver(lane.Slot, data)))...)
}
