package ir

import (
	"slices"

	"syndevs/internal/base/interval"
)

// Queue holds the items of one stream output of an atomic component, whose machine then has a Program. (The streams of
// the language are queues and offers here.)
//
// A queue starts empty, with Depth places. An item has a value for each scalar of Port, and takes a place from when it
// is added. There are three kinds.
//
// A plain queue has no Credit and no Fill, and its Port Offers. In each tick:
//
//  1. In microstep 0, the oldest item that an earlier tick has added is offered on the port's net.
//  2. Each Emit on the port adds an item at once, in Send or in Receive, in any microstep. It is never held back or
//     replaced, and is no event: the tick does not go on for it. The program has made sure that there is a place.
//     timing.MostAdded says how many items one microstep can add.
//  3. As the tick ends, the offered item leaves if it was taken, and its place is free.
//
// A sender, the near end of a delay, has a Credit, and its Port is an ordinary one:
//
//  1. In microstep 0, before any Send, an event on Credit frees one place. It comes from a delay, and so at no other
//     time. It is no input to the machine: it does not run Receive, count for OpAnyInput, or wait for GatherAt.
//  2. In microstep 0, the oldest item that an earlier tick has added, and that has not left yet, leaves as an event on
//     Port. It keeps its place. So the queue has a count of places in use, beside its items.
//  3. Emits add items, as above.
//
// An inlet, the far end of a delay, has Fill and Taken. It is the only queue of a Hidden instance whose machine does
// nothing, and its Port Offers:
//
//  1. In microstep 0, Taken has an event if an item was taken in the tick before.
//  2. In microstep 0, an event on Fill is added as an item. It comes from a delay, and always finds a place. The oldest
//     item is then offered, even if it is that one.
//  3. As the tick ends, the offered item leaves if it was taken.
//
// So a stream with a delay of N ticks is a sender, a Credited delay of N to an inlet of the same Depth, and a Credited
// delay of N from Taken to Credit. All its maps lie after the inlet. For an input of the top, a Hidden instance with an
// ordinary Program stands in for the sender: it takes an offer and emits it, whenever it has one of 2N + 1 credits.
//
// # Offers
//
// The net of a port that Offers leads to one input that Offers, of a leaf or of the top's outputs, and may pass links
// on its way, which have maps and no delays. Flat.Handshakes lists these ways. Only an input of the top may lead nowhere.
// An offer travels like an event of microstep 0, so each map is evaluated, and can fault, in PhaseRoute. At a leaf it
// is input: it runs Receive, shows in OpPresent and OpInput, and waits for GatherAt. But it is no part of OpAnyInput,
// so Receive can run with that false and no timer marked. It is gone after that microstep, and comes again in the next
// tick, unless a Take has run.
//
// # The top
//
// The environment has a queue without a limit for each input that Offers. Each event of a scenario on such a port adds
// an item. There may be several in a tick, and the nth event on each scalar belongs to the nth item. In microstep 0
// the oldest item is offered, even in the tick that added it, and is tested for FaultInput in PhaseStart. If it is
// taken, it leaves as the tick ends.
//
// An offer to an output of the top is taken if the output is ready; see Design.Readies. It is then, and only then, an
// Event of microstep 0 in the trace. Its maps are evaluated whether or not the output is ready.
//
// # Sleep
//
// A back end may skip the ticks in which nothing would change. Say that in some tick a leaf gets no event but offers,
// and runs no statement that Machine.Stirs. Each timer that expired has then met a Retry. Every later tick would be the
// same, so the leaf may sleep: it gets no offers, and its retried timers stand. It wakes
//
//   - as a tick begins, if an input without an offer gets one, a full queue has got a place, or another timer expires;
//   - in the microstep in which any other event reaches it, or its buffer.
//
// If it wakes in microstep k, the timers whose Retry ran in microstep k or later are due now, and Send runs for them.
// The others expire in the next tick. It gets the standing offers if k is at most GatherAt. (Each microstep retries
// one timer at most. A back end that lets a leaf sleep only with a retry in microstep 0 need remember no more.)
// Likewise, an output of the top that is not ready needs no second offer until it is.
type Queue struct {
	Port  int // the output that leads
	Depth int // at least 1. Components that share a Machine have the same ports and queues, but for this
	// Credit and Fill are inputs, and Taken is an output; each is NoPort unless the kind has it. All are Hidden. Credit
	// and Taken carry no value, and come after the model's own ports. Fill leads as many scalars as Port.
	Credit, Fill, Taken int
}

// PlainQueue returns the queue of a stream output as the model declares it.
func PlainQueue(port, depth int) Queue {
	return Queue{Port: port, Depth: depth, Credit: NoPort, Fill: NoPort, Taken: NoPort}
}

// IsSender reports whether the queue is the near end of a delay.
func (q *Queue) IsSender() bool { return q.Credit != NoPort }

// IsInlet reports whether the queue is the far end of a delay.
func (q *Queue) IsInlet() bool { return q.Fill != NoPort }

// QueueOf returns the index in Queues of the one that an output, or any scalar of it, has. It is -1 if there is none.
func (c *Component) QueueOf(output int) int {
	at, found := slices.BinarySearchFunc(c.Queues, Lead(c.Outputs, output), func(q Queue, port int) int { return q.Port - port })
	if !found {
		return -1
	}
	return at
}

// HasStreams reports whether an atomic component has a queue, or an input that Offers.
func (c *Component) HasStreams() bool {
	return len(c.Queues) > 0 || slices.ContainsFunc(c.Inputs, func(p *Port) bool { return p.Offers })
}

// Take takes the offer on an input that leads and Offers. It runs only in Receive, where that input is present. The
// offer stays readable until the microstep ends. A second Take of it changes nothing.
type Take struct{ Port int }

// Retry puts off the timeout of an active, Timed state whose internal rule is blocked. The timer loses its mark as due,
// if it has one, and expires in the next tick. So its remaining reads 1 from here on, and its elapsed runs on.
// The state's Timeout holds 1, so that what follows from that range is true of a retry too.
type Retry struct{ State *State }

func (*Take) isStmt()  {}
func (*Retry) isStmt() {}

// Full returns whether the queue of an output that leads has no place.
func Full(output int) *Expr {
	return &Expr{Op: OpFull, Kind: KindBool, Range: interval.Bool, Index: output}
}

// Stirs reports whether running a statement of the Program, without those inside it, keeps the leaf from sleeping: it
// changes something that outlasts the microstep, or reads the time.
func (m *Machine) Stirs(s Stmt) bool {
	switch s := s.(type) {
	case *Fire, *Take, *Go, *StartTimer, *StopTimer:
		return true
	case *Do:
		if len(s.Emits) > 0 || slices.ContainsFunc(s.Sets, func(set Set) bool { return !m.Vars[set.Var].Scratch }) {
			return true
		}
	}
	readsTime := false
	WalkInlined(func(e *Expr) { readsTime = readsTime || e.Op == OpElapsed || e.Op == OpRemaining }, StmtExprs(s)...)
	return readsTime
}

// Handshake is the way of the offers of one stream.
type Handshake struct {
	From NetID // of the port that leads: the output of a queue, or an input of the top
	To   Sink  // the port that leads: an input of a leaf, or an output of the top
}

// Handshakes lists those of the design, by the leaf and the port that they lead to, and then those to the top.
func (f *Flat) Handshakes() []Handshake {
	var all []Handshake
	add := func(at Terminal, leaf int, ports []*Port, nets []NetID) {
		for i, net := range nets {
			if net == NoNet || !ports[i].Offers || !ports[i].Leads() {
				continue
			}
			for f.Nets[net].At == AtLink {
				net = f.Links[f.Nets[net].Index].From
			}
			all = append(all, Handshake{f.Lead(net), Sink{at, int32(leaf), int32(i)}})
		}
	}
	for i, leaf := range f.Leaves {
		add(AtLeaf, i, f.Component(i).Inputs, f.InputNets(leaf.Node))
	}
	add(AtTop, 0, f.Nodes[0].Of.Outputs, f.OutputNets(0))
	return all
}

// FirstOffering returns the first port of any instance that Offers or has a Queue, or nil if the design has no streams.
func (f *Flat) FirstOffering() *Port {
	seen := map[*Component]bool{}
	for _, node := range f.Nodes {
		if seen[node.Of] {
			continue
		}
		seen[node.Of] = true
		for _, ports := range [][]*Port{node.Of.Inputs, node.Of.Outputs} {
			if at := slices.IndexFunc(ports, func(p *Port) bool { return p.Offers }); at >= 0 {
				return ports[at]
			}
		}
		if len(node.Of.Queues) > 0 {
			return node.Of.Outputs[node.Of.Queues[0].Port]
		}
	}
	return nil
}

// IsHidden reports whether a node is an instance that the model does not declare.
func (f *Flat) IsHidden(node int32) bool { return node != 0 && f.Nodes[node].Instance.Decl.Hidden }

// Ready is the level by which the environment takes the offers of an output of the top.
type Ready struct {
	Output   int // the one that leads
	Drivable int // its port in Design.Drivable, a bool pin "NAME.ready" that starts true
}

// Readies has one for each output of the top that leads and Offers. An event on its port sets the level from that tick
// on, so already for the offer of that tick. A port has at most one in a tick.
func (d *Design) Readies() []Ready {
	var all []Ready
	first := len(d.Top.Inputs) + len(d.Flat.Generators())
	for i, port := range d.Top.Outputs {
		if port.Offers && port.Leads() {
			all = append(all, Ready{i, first + len(all)})
		}
	}
	return all
}
