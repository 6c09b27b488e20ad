package stream

import (
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
)

// future is what may still happen to a design that is between two ticks. Its flags are only ever set.
type future struct {
	flat     *ir.Flat
	engine   *engine.Engine
	machines []*machine // by leaf; nil for one that does not run
	from     map[ir.NetID]*Queue
	to       map[ir.Sink]*Queue
	sends    []bool // by net: it may get an event, or its queue a new item
	takes    []bool // by the net of a queue
	hasGrown bool
}

// newFuture computes the fixed point. The leaves that run include all that feed them.
func newFuture(flat *ir.Flat, e *engine.Engine, runs []bool, queues []*Queue) *future {
	f := &future{
		flat: flat, engine: e, machines: make([]*machine, len(flat.Leaves)), from: map[ir.NetID]*Queue{}, to: map[ir.Sink]*Queue{},
		sends: make([]bool, len(flat.Nets)), takes: make([]bool, len(flat.Nets)), hasGrown: true,
	}
	for input := range flat.Nodes[0].Of.Inputs {
		f.sends[input] = true
	}
	for i, link := range flat.Links {
		f.sends[link.To] = len(e.InFlight(nil, i)) > 0
	}
	for _, q := range queues {
		if f.from[q.Net] = q; q.Receiver != nil {
			f.to[*q.Receiver] = q
		}
	}
	for leaf := range flat.Leaves {
		if runs[leaf] {
			f.machines[leaf] = f.newMachine(leaf)
		}
	}
	for f.hasGrown {
		f.hasGrown = false
		for _, q := range queues {
			f.moveQueue(q)
		}
		for _, link := range flat.Links {
			f.allow(&f.sends[link.To], f.mayCarry(link.From))
		}
		for _, m := range f.machines {
			if m != nil {
				m.run()
			}
		}
	}
	return f
}

// allow gives up an assumption, if a condition holds.
func (f *future) allow(flag *bool, condition bool) {
	if condition && !*flag {
		*flag, f.hasGrown = true, true
	}
}

// mayCarry reports whether a net may have an event or an offer again.
func (f *future) mayCarry(net ir.NetID) bool {
	if net == ir.NoNet {
		return false
	}
	net = f.flat.Lead(net)
	return f.sends[net] || f.from[net] != nil && f.engine.Queue(net).Count() > 0
}

func (f *future) moveQueue(q *Queue) {
	if q.Receiver != nil && q.Receiver.At == ir.AtTop {
		f.allow(&f.takes[q.Net], f.mayCarry(q.Net))
	}
	if q.IsInlet() {
		f.allow(&f.sends[q.Net], f.mayCarry(q.Input(f.flat, q.Fill)))
		f.allow(&f.sends[q.Net+ir.NetID(q.Taken-q.Port)], f.takes[q.Net] || f.engine.Queue(q.Net).OwesTaken())
	}
}

// stands reports whether a queue offers its oldest item in every tick to come. q may be nil.
func (f *future) stands(q *Queue) bool {
	return q != nil && !f.takes[q.Net] && f.engine.Queue(q.Net).Count() > 0
}

// isFull returns the value of ir.OpFull for a queue, and whether that stays so.
func (f *future) isFull(q *Queue) (isFull, stays bool) {
	switch {
	case f.engine.Queue(q.Net).Used() < q.Depth:
		return false, !f.sends[q.Net]
	case q.IsSender():
		return true, !f.mayCarry(q.Input(f.flat, q.Credit))
	}
	return true, !f.takes[q.Net]
}

// offered returns a scalar of an offer that stands, after the maps on its way.
func (f *future) offered(net ir.NetID) (num.Int, bool) {
	if f.flat.Nets[net].At != ir.AtLink {
		q := f.from[f.flat.Lead(net)]
		return q.Ports[net-q.Net].Type.Value(f.engine.Queue(q.Net).Word(0, int(net-q.Net))), true
	}
	link := &f.flat.Links[f.flat.Nets[net].Index]
	carried := f.flat.Carried(link)
	if link.Coupling.Map == nil {
		return f.offered(carried[link.Scalar])
	}
	mapped := ir.NewFolder(func(e *ir.Expr) (num.Int, bool) {
		if e.Op != ir.OpCarried {
			return num.Int{}, false
		}
		return f.offered(carried[e.Index])
	}).Fold(link.Coupling.Map)
	return mapped.Range.Lo, mapped.IsConst()
}

// machine is what may still happen to a leaf.
type machine struct {
	*future
	of      *ir.Component
	leaf    int
	inputs  []ir.NetID
	enters  []bool // by innermost state; the present one too
	changes []bool // by variable

	// Of the last run. Offers come in one microstep of a tick, so a run either has all that stand, or none.
	hasOffers        bool
	starved, blocked []bool // by port: an input that gets nothing, or an output that stays full, was asked about
}

func (f *future) newMachine(leaf int) *machine {
	c := f.flat.Component(leaf)
	m := &machine{
		future: f, of: c, leaf: leaf, inputs: f.flat.InputNets(f.flat.Leaves[leaf].Node),
		enters: make([]bool, len(c.Machine.States)), changes: make([]bool, len(c.Machine.Vars)),
		starved: make([]bool, len(c.Inputs)), blocked: make([]bool, len(c.Outputs)),
	}
	m.enters[f.engine.State(leaf).Index] = true
	for i, v := range c.Machine.Vars {
		m.changes[i] = v.Generator != nil
	}
	return m
}

func (m *machine) output(port int) ir.NetID { return m.flat.Leaves[m.leaf].FirstNet + ir.NetID(port) }

// offerer returns the queue behind an input, or nil.
func (m *machine) offerer(input int) *Queue {
	return m.to[ir.Sink{At: ir.AtLeaf, Index: int32(m.leaf), Port: int32(ir.Lead(m.of.Inputs, input))}]
}

// mayBeIn reports whether a state may be active, and whether it may not.
func (m *machine) mayBeIn(s *ir.State) (inside, outside bool) {
	end := s.Last().Index + 1
	return slices.Contains(m.enters[s.Index:end], true), slices.Contains(m.enters[:s.Index], true) || slices.Contains(m.enters[end:], true)
}

// mayGetEvent is whether ir.OpAnyInput may hold.
func (m *machine) mayGetEvent() bool {
	for i, port := range m.of.Inputs {
		isCredit := slices.ContainsFunc(m.of.Queues, func(q ir.Queue) bool { return q.Credit == i })
		if !port.Offers && !isCredit && m.mayCarry(m.inputs[i]) {
			return true
		}
	}
	return false
}
