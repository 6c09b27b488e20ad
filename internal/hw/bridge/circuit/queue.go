package circuit

import (
	"fmt"

	"syndevs/internal/hw/reset"
	"syndevs/internal/hw/rtl"
)

// count is the type of the numbers from 0 to the capacity, which is a power of two.
func (s size) count() rtl.Type { return rtl.UpTo(int64(s.capacity)) }

// queue returns the module of a first-in first-out queue.
func (b *builder) queue(s size, resets reset.Lines) *part {
	if b.queues[s] != nil {
		return b.queues[s]
	}
	p := b.newPart("queue", fmt.Sprintf("A queue of the bridge to software. Entries: %d. Bits of each: %d.", s.capacity, s.width), resets)
	p.Description = "An entry shows at the head two cycles after its push, which lets the entries be in block RAM."
	push, entry, pop := p.Input("push", rtl.Bit), p.Input("entry", rtl.Unsigned(s.width)), p.Input("pop", rtl.Bit)

	pushed, popped, most := p.Register("pushed", s.count()), p.Register("popped", s.count()), p.Register("most", s.count())
	readable := p.Register("readable", s.count()).Describe("pushed, one cycle later.")
	oldest := p.Register("oldest", entry.Type)

	fill := p.Let("fill", pushed.Sub(popped))
	isFull := fill.Top()
	takes := p.Let("takes", push.And(isFull.Not()))
	shows := p.Let("shows", readable.Ne(popped))
	nextPopped := p.Let("next_popped", rtl.Mux(pop.And(shows), popped.Plus(1), popped))

	p.Add(rtl.Blank())
	p.drive("refuses", push.And(isFull)).Describe("A push, being full.")
	p.drive("is_empty", pushed.Eq(popped))
	p.drive("peak", most)
	p.drive("has_head", shows)
	p.drive("head", oldest)

	p.store("count", rtl.Do(
		rtl.When(takes, pushed.Set(pushed.Plus(1))),
		readable.Set(pushed),
		popped.Set(nextPopped),
		rtl.When(fill.Gt(most), most.Set(fill)),
	), pushed, readable, popped, most)

	if indexBits := s.count().Bits - 1; indexBits == 0 {
		p.store("keep", rtl.When(takes, oldest.Set(entry)))
	} else {
		memory, tail, head := p.Memory("memory", entry.Type, indexBits), pushed.Resize(indexBits), nextPopped.Resize(indexBits)
		p.store("keep", rtl.Do(
			rtl.When(takes, memory.At(tail).Set(entry)),
			oldest.Set(memory.At(head)),
			rtl.Note("An entry that is being written is not readable yet, so the RAM needs no bypass."),
			rtl.When(takes.And(tail.Eq(head)), oldest.Set(rtl.DontCare(entry.Type))),
		))
	}
	b.queues[s] = b.done(p)
	return p
}

// release returns the module at the hardware's end of a coupling from software. The size's width is that of a value.
func (b *builder) release(s size, resets reset.Lines) *part {
	if b.releases[s] != nil {
		return b.releases[s]
	}
	p := b.newPart("release", "The hardware's end of a coupling from software.", resets)
	p.Description = "Holds the firmware's events, and releases each in the first cycle of its tick. " +
		"One that is late is flagged as soon as it is the oldest, and goes out in the next tick."
	tickEnd, nextTick := p.Input("tick_end", rtl.Bit), p.Input("next_tick", b.stamp)
	isAhead := p.Input("is_ahead", rtl.Bit).Describe("Low while next_tick still names the tick that is running.")
	push, entry := p.Input("push", rtl.Bit), p.Input("due", b.stamp)
	if s.width > 0 {
		entry = p.Let("entry", rtl.Concat(p.Input("value", rtl.Unsigned(s.width)), entry))
	}

	hasHead, head, goes := p.Wire("has_head", rtl.Bit), p.Wire("head", entry.Type), p.Wire("goes", rtl.Bit)
	p.Add(rtl.Blank())
	p.place("u_events", b.queue(size{entry.Type.Bits, s.capacity}, p.resets), p.resets).ConnectByName(map[string]*rtl.Expr{
		"push": push, "entry": entry, "pop": goes, "has_head": hasHead, "head": head,
		"refuses": p.Output("refuses", rtl.Bit), "peak": p.Output("peak", s.count()),
	})

	p.Add(rtl.Blank(), rtl.Note("The difference wraps with the stamps, and is negative before the event's tick."))
	due := head.Resize(b.StampBits)
	overdue := p.Let("overdue", nextTick.Sub(due))
	isDue := p.Let("is_due", hasHead.And(overdue.Top().Not()))
	p.Add(goes.Set(isDue.And(tickEnd)))
	missed := p.Let("missed", isDue.And(isAhead.And(nextTick.Eq(due)).Not()))

	released, wasLate := p.Register("released", rtl.Bit), p.Register("was_late", rtl.Bit)
	flagged := p.Register("flagged", rtl.Bit).Describe("The oldest event has been reported as late.")
	body := rtl.Do(released.Set(goes), wasLate.Set(missed.And(flagged.Not())), flagged.Set(missed.And(tickEnd.Not())))
	p.Add(rtl.Blank())
	p.drive("is_late", wasLate).Describe("For one cycle an event.")
	p.drive("valid", released)
	if s.width > 0 {
		kept := p.Register("kept", rtl.Unsigned(s.width))
		body.Add(kept.Set(head.Slice(head.Type.Bits-1, b.StampBits)))
		p.drive("data", kept)
	}
	p.store("store", body, released, wasLate)
	b.releases[s] = b.done(p)
	return p
}
