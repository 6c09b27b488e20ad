package stream

import (
	"slices"

	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
)

// Deadlock is a state from which some items are never taken, whatever the environment does.
type Deadlock struct {
	Stuck []*Queue // that hold such an item. Each MayJam
	Waits []Wait   // of their receivers, and then of the instances that those wait for
}

// Wait is the part of one instance in a deadlock. Its lists have ports that lead.
type Wait struct {
	Leaf  int
	State *ir.State
	// Refused has the inputs whose item it never takes, and Starved those that it waits for in vain.
	Refused, Starved []int
	// Blocked has the outputs that stay full, and Silent those on which another instance waits in vain.
	Blocked, Silent []int
}

// FindDeadlock returns the deadlock that an engine is in between two ticks, or nil if it cannot show one.
// runs has the leaves that the engine keeps, and queues has theirs.
func FindDeadlock(flat *ir.Flat, e *engine.Engine, runs []bool, queues []*Queue) *Deadlock {
	holdsItem := func(q *Queue) bool { return q.MayJam() && e.Queue(q.Net).Count() > 0 }
	if !slices.ContainsFunc(queues, holdsItem) {
		return nil
	}
	f, d := newFuture(flat, e, runs, queues), &Deadlock{}
	for _, q := range queues {
		if q.MayJam() && f.stands(q) {
			d.refuse(e, q)
		}
	}
	if d.Stuck == nil {
		return nil
	}
	for i := 0; i < len(d.Waits); i++ {
		d.explain(i, f.machines[d.Waits[i].Leaf])
	}
	return d
}

// Refusal returns the deadlock of one queue that something else has shown, or nil if the queue has no item.
func Refusal(e *engine.Engine, q *Queue) *Deadlock {
	if e.Queue(q.Net).Count() == 0 {
		return nil
	}
	d := &Deadlock{}
	d.refuse(e, q)
	return d
}

func (d *Deadlock) refuse(e *engine.Engine, q *Queue) {
	receiver := d.waitOf(e, int(q.Receiver.Index))
	d.Stuck, receiver.Refused = append(d.Stuck, q), append(receiver.Refused, int(q.Receiver.Port))
}

func (d *Deadlock) waitOf(e *engine.Engine, leaf int) *Wait {
	at := slices.IndexFunc(d.Waits, func(w Wait) bool { return w.Leaf == leaf })
	if at < 0 {
		at, d.Waits = len(d.Waits), append(d.Waits, Wait{Leaf: leaf, State: e.State(leaf)})
	}
	return &d.Waits[at]
}

// explain says what an instance waits for, and adds the senders that it waits for.
func (d *Deadlock) explain(nth int, m *machine) {
	for output, isBlocked := range m.blocked {
		if isBlocked {
			d.Waits[nth].Blocked = append(d.Waits[nth].Blocked, output)
		}
	}
	for input, isStarved := range m.starved {
		if !isStarved {
			continue
		}
		d.Waits[nth].Starved = append(d.Waits[nth].Starved, input)
		if q := m.offerer(input); q != nil && q.Origin.Leaf != Environment {
			sender := d.waitOf(m.engine, q.Origin.Leaf)
			sender.Silent = append(sender.Silent, q.Origin.Port)
		}
	}
}
