package assemble

import (
	"syndevs/internal/base/extern"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/rtl"
)

// A core meets a stream as the outside meets one of the top. It may take an offer in any cycle of a tick, and its own
// counts from a tick's first cycle. What it gives leaves it as the tick ends, as an item leaves a queue of its model.

// joinStreamInput passes the offers on. With an enable, only a tick's last cycle can take one.
func (d *adapter) joinStreamInput(joined extern.Port, port int) {
	from := d.Inputs[port]
	offer := build.Lane{Valid: rtl.False}
	if len(from.Lanes) > 0 {
		offer = from.Lanes[0]
	} else if from.HasData() {
		offer.Data = rtl.Zero(from.Of)
	}
	d.give(joined.Valid, offer.Valid, "a valid")
	if from.HasData() {
		d.giveData(joined, port, offer.Data)
	}
	takes := offer.Valid.And(d.take(joined.Ready, rtl.Bit, "a ready"))
	if d.isStepped() {
		takes = takes.And(d.OnTickEnd())
	}
	if from.Ready != nil {
		d.takes[port] = d.plain(from.Name+"_passes", takes)
		d.Module.Add(from.Ready.Set(d.takes[port]))
	}
}

// joinStreamOutput returns the offer that the adapter makes for the core.
func (d *adapter) joinStreamOutput(joined extern.Port, port int) build.Lane {
	to := d.Outputs[port]
	given := build.Lane{Valid: d.take(joined.Valid, rtl.Bit, "a valid"), Data: d.takeData(joined, port)}
	oldest, isKept := given, rtl.False
	if joined.HasSkid {
		isKept = d.cleared(to.Name + "_kept")
		oldest.Valid = d.plain(to.Name+"_has_item", isKept.Or(given.Valid))
		if to.HasData() {
			kept := d.Module.Register(to.Name+"_kept_data", plainType(to.Of.Width()))
			item := d.plain(to.Name+"_oldest", rtl.Mux(isKept, kept, packed(given.Data)))
			oldest.Data = d.plain(to.Name+"_item", unpacked(item, to.Of))
			d.stores.Add(kept.Set(item))
		}
	}
	offer, leaves := d.offer(to, oldest)
	if !joined.HasSkid {
		d.give(joined.Ready, leaves, "a ready")
		return offer
	}
	d.give(joined.Ready, d.OnTickEnd().And(isKept.Not()), "a ready")
	d.stores.Add(rtl.When(d.OnTickEnd(), isKept.Set(oldest.Valid.And(leaves.Not()))))
	return offer
}

// offer is queue.offer without a process.
func (d *adapter) offer(to build.Channel, oldest build.Lane) (offer build.Lane, leaves *rtl.Expr) {
	offer, leaves = oldest, to.Ready
	if leaves == nil { // the model never has an item
		leaves = rtl.False
	}
	if d.Design.CyclesPerTick > 1 {
		waiting, taken := d.cleared(to.Name+"_waiting"), d.cleared(to.Name+"_taken")
		offer.Valid = d.plain(to.Name+"_offers", waiting.Or(d.OnTickStart().And(oldest.Valid)))
		isTaken := d.plain(to.Name+"_taken_now", taken.Or(offer.Valid.And(leaves)))
		d.stores.Add(waiting.Set(offer.Valid.And(leaves.Not())), taken.Set(isTaken.And(d.OnTickEnd().Not())))
		leaves = isTaken.And(d.OnTickEnd())
	}
	d.drive(to, offer)
	return offer, leaves
}

// compareTakes returns a stream input as the model gets it, and tests as each tick ends that both or neither have taken the item.
// The model's offer ends with its own take, which may come before the core's.
func (d *adapter) compareTakes(port int) build.Channel {
	input := d.Inputs[port]
	name, offer := "model_"+input.Name, input.Lanes[0]
	hasTaken := d.earlierInTick(name + "_took")
	offer.Valid = d.plain(name+"_offered", offer.Valid.And(hasTaken.Not()))
	input.Lanes, input.Ready = []build.Lane{offer}, d.Module.Wire(name+"_ready", rtl.Bit)
	want, got := d.asTickEnds(hasTaken, offer.Valid.And(input.Ready)), d.asTickEnds(d.earlierInTick(input.Name+"_took"), d.takes[port])
	d.watch(want, got, Compared{Unit: d.code.Unit, Of: d.of, Port: port, IsInput: true})
	return input
}

// earlierInTick returns a flag for asTickEnds to keep.
func (d *adapter) earlierInTick(name string) *rtl.Expr {
	if d.Design.CyclesPerTick == 1 {
		return rtl.False
	}
	return d.cleared(name)
}

// asTickEnds returns an event in a tick's last cycle if a condition has held in any of its cycles.
func (d *adapter) asTickEnds(earlier, condition *rtl.Expr) build.Lane {
	held := earlier.Or(condition)
	if !earlier.IsConst() {
		d.stores.Add(earlier.Set(held.And(d.OnTickEnd().Not())))
	}
	return build.Lane{Valid: held.And(d.OnTickEnd())}
}
