package build

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// QueueSpec describes the module of an ir.Queue.
type QueueSpec struct {
	Of    rtl.Type // of an item; the zero Type if it has no value
	Depth int
	allocate.Traffic
	IsSender, IsInlet bool
}

// Queue is the module of a QueueSpec. No output follows its Ready within a cycle.
type Queue struct {
	// Inputs has the items that a cycle adds, with the newest on lane 0 and no gaps, and then a sender's credit.
	// Outputs has the oldest item, and then an inlet's Taken.
	*Interface
	// Room has an output for each number up to Lookahead, which is high if just so many places are free as the cycle
	// begins. So the first says that the queue is full. None is there for all places, and an inlet has none.
	Room []*rtl.Expr
}

// outlet is a queue as its machine sees it.
type outlet struct {
	added []Lane      // the variables for the items of this cycle, the newest first
	wires []Lane      // take them to the queue
	room  []*rtl.Expr // the wires on Queue.Room
	full  *rtl.Expr   // a variable if lookahead is not 0
	// lookahead is that of allocate.Traffic.
	lookahead int
}

// addStreams gives each stream input its flag for a take, and each stream output its queue.
func (m *machine) addStreams() {
	m.taken, m.outlets = make([]*rtl.Expr, len(m.Inputs)), make([]*outlet, len(m.Outputs))
	for port, input := range m.Inputs {
		if input.Ready != nil {
			m.taken[port] = m.Temporary(input.Name+"_taken", rtl.False)
		}
	}
	for i, q := range m.Of.Queues {
		m.outlets[q.Port] = m.addQueue(q, m.Traffic[i])
	}
}

func (m *machine) addQueue(q ir.Queue, traffic allocate.Traffic) *outlet {
	output := m.Outputs[q.Port]
	if len(output.Lanes) == 0 || traffic.Adds == 0 {
		for _, lane := range output.Lanes {
			m.Module.Add(lane.Quiet())
		}
		return &outlet{full: rtl.False}
	}
	queue := m.Queue(QueueSpec{Of: output.Of, Depth: q.Depth, Traffic: traffic, IsSender: q.IsSender(), IsInlet: q.IsInlet()})
	instance, o := m.Module.Instantiate("u_"+output.Name+"_queue", queue.Module), &outlet{}
	m.Module.Add(rtl.Blank())
	m.connectControls(instance, queue.Interface)
	if q.IsInlet() {
		Feed(instance, queue.Inputs[0], m.Inputs[q.Fill])
		Drain(instance, queue.Outputs[1], m.Outputs[q.Taken])
	} else {
		o = m.newOutlet(output, queue, traffic)
		Feed(instance, queue.Inputs[0], Channel{Lanes: o.wires})
	}
	if q.IsSender() {
		Feed(instance, queue.Inputs[1], m.Inputs[q.Credit])
	}
	Drain(instance, queue.Outputs[0], output)
	for i, room := range queue.Room {
		instance.Connect(room, o.room[i])
	}
	return o
}

func (m *machine) connectControls(instance *rtl.Instance, of *Interface) {
	m.NeedClock()
	instance.Connect(of.Clk, m.Clk)
	m.Resets.Connect(instance, of.Resets)
	if of.TickStart != nil {
		instance.Connect(of.TickStart, m.OnTickStart())
	}
	if of.TickEnd != nil {
		instance.Connect(of.TickEnd, m.OnTickEnd())
	}
}

func (m *machine) newOutlet(output Channel, queue *Queue, traffic allocate.Traffic) *outlet {
	name := output.Name + "_added"
	o := &outlet{wires: DeclareChannel(m.Module, rtl.Wire, name, output.Of, queue.Inputs[0].Slots()).Lanes, lookahead: traffic.Lookahead}
	for i := range o.wires {
		numbered := name
		if len(o.wires) > 1 {
			numbered = fmt.Sprint(name, "_", i)
		}
		lane := Lane{Valid: m.Temporary(numbered, rtl.False)}
		if output.HasData() {
			lane.Data = m.Temporary(numbered+"_data", rtl.DontCare(output.Of))
		}
		o.added = append(o.added, lane)
	}
	for _, room := range queue.Room {
		o.room = append(o.room, m.Module.Wire(output.Name+"_"+room.Signal.Name, rtl.Bit))
	}
	if o.full = o.room[0]; traffic.Lookahead > 0 {
		o.full = m.Temporary(output.Name+"_full", o.full)
	}
	return o
}

// arrives returns whether an input has an event or an offer in a slot. An offer stands until it is taken, but counts only
// in the tick's first cycle, unless a buffer hands it over in a later one.
func (m *machine) arrives(input, slot int) *rtl.Expr {
	lane := m.Inputs[input].Lane(slot)
	switch {
	case lane == nil:
		return rtl.False
	case m.Of.Inputs[input].Offers && m.Of.GatherAt < m.Unroll:
		return m.OnTickStart().And(lane.Valid)
	}
	return lane.Valid
}

// anyOffer returns whether an input has one in a slot.
func (m *machine) anyOffer(slot int) *rtl.Expr {
	found := rtl.False
	for i, input := range m.Of.Inputs {
		if input.Offers {
			found = found.Or(m.arrives(i, slot))
		}
	}
	return found
}

// add returns the statements for an emit on a stream.
func (o *outlet) add(s *stage, emits []ir.Emit) rtl.Block {
	if len(o.added) == 0 {
		return nil
	}
	var b rtl.Block
	for i, older := range slices.Backward(o.added[1:]) {
		b.Add(older.copyOf(o.added[i]))
	}
	return rtl.Do(b, s.sendOn(o.added[0], emits, nil))
}

func (l Lane) copyOf(from Lane) rtl.Block {
	if l.Data == nil {
		return rtl.Do(l.Valid.Set(from.Valid))
	}
	return rtl.Do(l.Valid.Set(from.Valid), l.Data.Set(from.Data))
}

// watchedOutlets returns those that some emits add to, and of which the cycle may ask later on whether they are full.
func (m *machine) watchedOutlets(emits []ir.Emit) (watched []*outlet) {
	for _, emit := range emits {
		if o := m.outlets[emit.Port]; o != nil && o.lookahead > 0 {
			watched = append(watched, o)
		}
	}
	return watched
}

// recount brings full up to date. It ends an action, all of which reads full as it was before.
func (o *outlet) recount() rtl.Stmt {
	full := o.full
	for i, lane := range o.added[:o.lookahead] {
		if count := i + 1; count == len(o.room) {
			full = full.Or(lane.Valid)
		} else {
			full = full.Or(lane.Valid.And(o.room[count]))
		}
	}
	return o.full.Set(full)
}

// shakeHands ends the cycle: it tells the senders what was taken, and the queues what was added.
func (m *machine) shakeHands() rtl.Block {
	var b rtl.Block
	for port, taken := range m.taken {
		if taken != nil {
			b.Add(m.Inputs[port].Ready.Set(taken))
		}
	}
	for _, q := range m.Of.Queues {
		o := m.outlets[q.Port]
		for i, wire := range o.wires {
			b.Add(wire.copyOf(o.added[i]))
		}
	}
	return section("Streams", b)
}
