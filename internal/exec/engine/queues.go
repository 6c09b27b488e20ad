package engine

import "syndevs/internal/ir"

// flow is what a design with streams has beside its instances. ir.Queue says what it does.
type flow struct {
	queues []*queue
	byNet  []*queue // for each scalar of a queue's port
	// readies has the queue behind each of ir.Design.Readies, whose ports in ir.Design.Drivable start at firstReady.
	readies    []*queue
	firstReady int
	leaves     []*streamingLeaf // nil for a leaf without streams
	// changed has the queues whose oldest item may have to go out in the next tick, and taken those whose offer was
	// taken in this one.
	changed, taken []*queue
	filled         []*queue // the inlets that have got an item in this microstep
	toTop          []*queue // those that offer to the top in this tick
	awake, roused  []int32  // the leaves that are awake in this tick, and those that wake in the next microstep 0
	// retriesNext is set once a leaf has left a retried timer on the wheel. Only Rewind clears it.
	retriesNext bool
}

// queue is an ir.Queue, or that of the environment for an input of the top.
type queue struct {
	columns []column // by scalar
	net     ir.NetID // of the lead
	// owner is the leaf whose rules add the items, and receiver the one that gets the offers. Either may be noInstance.
	owner, receiver int32

	used, depth int   // places, if it has an owner
	full        int32 // the owner's word for ir.OpFull
	isSender    bool
	takenNet    ir.NetID // of an inlet, and else ir.NoNet
	owesTaken   bool
	takes       int64

	isReady   bool // its receiver is an output of the top that takes offers
	isOffered bool // the oldest item
	isTaken   bool
	isChanged bool   // it is listed in flow.changed
	passed    []Sent // the nets that the offer has passed; observers see them when it is taken
}

// column is one scalar of the items of a queue, as a ring that grows as needed.
type column struct {
	words       []uint64 // their count is 0 or a power of two
	head, count int
}

func (c *column) push(word uint64) {
	if c.count == len(c.words) {
		grown := make([]uint64, max(2*c.count, 2))
		copy(grown[copy(grown, c.words[c.head:]):], c.words[:c.head])
		c.words, c.head = grown, 0
	}
	c.words[(c.head+c.count)&(len(c.words)-1)] = word
	c.count++
}

func (c *column) pop() uint64 {
	word := c.words[c.head]
	c.head, c.count = (c.head+1)&(len(c.words)-1), c.count-1
	return word
}

func (q *queue) isEmpty() bool { return q.columns[0].count == 0 }

// addQueues sets up the streams of a design, if it has any.
func (e *Engine) addQueues() {
	flat := e.design.Flat
	if flat.FirstOffering() == nil {
		return
	}
	f := &flow{byNet: make([]*queue, len(flat.Nets)), leaves: make([]*streamingLeaf, len(flat.Leaves))}
	e.flow, e.pausesBetweenHalves = f, true
	for i, port := range e.design.Top.Inputs {
		if port.Offers && port.Leads() {
			f.addQueue(ir.NetID(i), port)
		}
	}
	for leaf := range flat.Leaves {
		c, inst := flat.Component(leaf), &e.instances[leaf]
		for _, source := range c.Queues {
			q := f.addQueue(inst.firstNet+ir.NetID(source.Port), c.Outputs[source.Port])
			if source.IsInlet() {
				q.takenNet = inst.firstNet + ir.NetID(source.Taken)
				continue
			}
			q.owner, q.depth, q.isSender = int32(leaf), source.Depth, source.IsSender()
			q.full = inst.state.program.frame.Fulls[source.Port].At(inst.frame)
		}
		if c.HasStreams() {
			f.leaves[leaf] = &streamingLeaf{
				inputs: make([]*queue, len(c.Inputs)), retriedIn: make([]int, len(c.Machine.Timers)),
				stirred: &e.words[inst.state.program.frame.Stirred.At(inst.frame)], gatherAt: c.GatherAt,
			}
		}
	}
	e.joinQueues()
}

func (f *flow) addQueue(net ir.NetID, port *ir.Port) *queue {
	q := &queue{columns: make([]column, port.Scalars()), net: net, owner: noInstance, receiver: noInstance, takenNet: ir.NoNet}
	for scalar := range q.columns {
		f.byNet[int(net)+scalar] = q
	}
	f.queues = append(f.queues, q)
	return q
}

// joinQueues gives each queue its receiver.
func (e *Engine) joinQueues() {
	f, byOutput := e.flow, map[int]*queue{}
	for _, h := range e.design.Flat.Handshakes() {
		if q := f.byNet[h.From]; h.To.At == ir.AtTop {
			byOutput[int(h.To.Port)] = q
		} else {
			leaf := f.leaves[h.To.Index]
			q.receiver, leaf.inputs[h.To.Port], leaf.offerers = h.To.Index, q, append(leaf.offerers, q)
		}
	}
	for _, ready := range e.design.Readies() {
		q := byOutput[ready.Output]
		if q == nil { // nothing drives the output, so this one stays empty
			q = &queue{columns: make([]column, 1)}
		}
		q.isReady, f.readies = true, append(f.readies, q)
	}
	f.firstReady = len(e.design.Drivable()) - len(f.readies)
}

// queueSink returns the sink of an input that serves a queue, and not the machine.
func (e *Engine) queueSink(to ir.Sink) (s sink, ok bool) {
	if e.flow == nil || to.At != ir.AtLeaf {
		return s, false
	}
	c, first := e.design.Flat.Component(int(to.Index)), int32(e.design.Flat.Leaves[to.Index].FirstNet)
	if !c.Inputs[to.Port].Hidden {
		return s, false
	}
	for _, q := range c.Queues {
		if q.IsInlet() {
			return sink{at: atInlet, data: first + int32(q.Port-q.Fill) + to.Port}, true
		} else if q.Credit == int(to.Port) {
			return sink{at: atCredit, data: first + int32(q.Port)}, true
		}
	}
	return s, false
}

// isBusy reports whether the streams have work in the next tick.
func (f *flow) isBusy() bool { return f != nil && len(f.changed)+len(f.roused) > 0 }

// isReady reports whether a port of ir.Design.Drivable is the ready of an output.
func (f *flow) isReady(port int) bool { return f != nil && port >= f.firstReady }

// ReadyLevel returns 1 if the output of the nth of ir.Design.Readies takes offers, and else 0.
func (e *Engine) ReadyLevel(nth int) uint64 {
	if e.flow.readies[nth].isReady {
		return 1
	}
	return 0
}

func (f *flow) noteChange(q *queue) {
	if !q.isChanged {
		q.isChanged, f.changed = true, append(f.changed, q)
	}
}

// push adds a scalar of an item to the queue of a net.
func (f *flow) push(net ir.NetID, word uint64) (q *queue, leads bool) {
	q = f.byNet[net]
	q.columns[net-q.net].push(word)
	return q, net == q.net
}

// addItem is the emit of one scalar on a port with a queue.
func (e *Engine) addItem(net ir.NetID, word uint64) {
	if q, leads := e.flow.push(net, word); leads {
		e.Stats.Events++
		if q.used++; q.used == q.depth {
			e.words[q.full] = 1
		}
		e.flow.noteChange(q)
	}
}

func (e *Engine) freePlace(q *queue) {
	if q.used == q.depth {
		e.words[q.full] = 0
		e.rouse(q.owner)
	}
	q.used--
}

// streamInput takes an event of the environment, if it is an item or a level of ready.
func (e *Engine) streamInput(event ir.Event) (isTaken bool) {
	f := e.flow
	if event.Port < len(e.levels) {
		if isTaken = f.byNet[event.Port] != nil; isTaken {
			q, _ := f.push(ir.NetID(event.Port), event.Value)
			f.noteChange(q)
		}
		return isTaken
	}
	if isTaken = f.isReady(event.Port); isTaken {
		q := f.readies[event.Port-f.firstReady]
		// An offer that stands is made anew.
		q.isReady, q.isOffered = event.Value != 0, false
		f.noteChange(q)
	}
	return isTaken
}

// beginTick takes the inputs, and lets the items of earlier ticks go out before any rule can add another.
func (e *Engine) beginTick(inputs []ir.Event) {
	f := e.flow
	for _, input := range inputs {
		if !e.streamInput(input) {
			e.input(input)
		}
	}
	// A sender with a further item lists itself again, at or before the place that was just read.
	changed := f.changed
	f.changed = f.changed[:0]
	for _, q := range changed {
		q.isChanged = false
		if q.owesTaken {
			q.owesTaken = false
			e.send(q.takenNet, 0)
		}
		if q.isSender {
			e.sendOldest(q)
		} else {
			e.raiseOffer(q)
		}
	}
}

func (e *Engine) sendOldest(q *queue) {
	for scalar := range q.columns {
		e.send(q.net+ir.NetID(scalar), q.columns[scalar].pop())
	}
	if !q.isEmpty() {
		e.flow.noteChange(q)
	}
}

// raiseOffer makes the oldest item an offer, in microstep 0, unless it is one already.
func (e *Engine) raiseOffer(q *queue) {
	if q.isOffered || q.isEmpty() || int(q.net) < len(e.levels) && !e.fitsInput(q) {
		return
	}
	if q.isOffered = true; q.receiver == noInstance {
		e.flow.toTop = append(e.flow.toTop, q)
	} else {
		e.flow.roused = append(e.flow.roused, q.receiver)
	}
}

// fitsInput reports whether the oldest item for an input of the top has a value of its type, and else faults.
func (e *Engine) fitsInput(q *queue) bool {
	fits := true
	for scalar, c := range q.columns {
		port := int(q.net) + scalar
		if t := e.design.Top.Inputs[port].Type; t.HasValue() && !t.Range.Has(t.Value(c.words[c.head])) {
			e.raise(ir.PhaseStart, e.design.InputSite(port), noInstance, t.Value(c.words[c.head]).String())
			fits = false
		}
	}
	return fits
}

// offer sends the oldest item to the receiver.
func (e *Engine) offer(q *queue) {
	seen := len(e.current.Sent)
	for scalar := range q.columns {
		c := &q.columns[scalar]
		net, value := q.net+ir.NetID(scalar), c.words[c.head]
		if to := e.onlyLeaf(net); to != nil {
			e.deliver(to, value)
		} else {
			e.send(net, value)
		}
	}
	if e.tracking {
		q.passed, e.current.Sent = append(q.passed[:0], e.current.Sent[seen:]...), e.current.Sent[:seen]
	}
}

func (e *Engine) offerToTop() {
	for _, q := range e.flow.toTop {
		before := len(e.outputs)
		if e.offer(q); q.isReady {
			e.take(q)
		} else {
			e.outputs = e.outputs[:before]
		}
	}
	e.flow.toTop = e.flow.toTop[:0]
}

func (e *Engine) take(q *queue) {
	if q.isTaken {
		return
	}
	q.isTaken, e.flow.taken = true, append(e.flow.taken, q)
	if e.tracking {
		e.current.Sent = append(e.current.Sent, q.passed...)
	}
}

// endTick removes the items that were taken, and puts the leaves to sleep.
func (e *Engine) endTick() {
	f := e.flow
	for _, q := range f.taken {
		q.isTaken, q.isOffered, q.owesTaken = false, false, q.takenNet != ir.NoNet
		q.takes++
		for scalar := range q.columns {
			q.columns[scalar].pop()
		}
		if q.owesTaken || !q.isEmpty() {
			f.noteChange(q)
		}
	}
	e.putToSleep()
	for _, q := range f.taken {
		if q.owner != noInstance {
			e.freePlace(q)
		}
	}
	f.taken = f.taken[:0]
}
