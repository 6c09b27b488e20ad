package engine

import (
	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// sink is an ir.Sink with its addresses worked out.
type sink struct {
	index int32 // of the instance, link, joint or output
	data  int32 // the word of the input or its level, the scalar of a joint, or the net behind a buffer
	at    ir.Terminal
	bit   uint8 // of the input in instance.present
}

// The engine's own Terminals.
const (
	atFlag    = ir.AtLink + 1 + iota // sets a word to 1
	atJoint                          // takes a scalar into a joint
	atLevel                          // stores into a level, between the halves of the microstep
	atBuffer                         // keeps the event until its leaf gathers
	atInlet                          // adds a scalar to the queue of the net in data
	atCredit                         // frees a place of that queue
	atSeveral                        // stands for Engine.sinks[index:data]
)

// noData is the word of an input whose events have no value. Nothing reads what is stored there for it.
const noData = int32(bytecode.Carried)

// levelStore is an event on its way into a level.
type levelStore struct {
	leaf, word int32
	value      uint64
}

// indexSinks lists the sinks by net. An input that waits in a buffer goes on by a net of the engine's own.
func (e *Engine) indexSinks() {
	flat := e.design.Flat
	several := 0
	for net := range flat.Nets {
		if count := len(flat.Sinks(ir.NetID(net))); count > 1 {
			several += count
		}
	}
	e.nets, e.sinks = make([]sink, 0, len(flat.Nets)), make([]sink, 0, several+1)
	joints := e.jointSinks()
	var buffered []ir.Sink
	for net := range flat.Nets {
		first := len(e.sinks)
		e.sinks = append(e.sinks, joints[ir.NetID(net)]...)
		for _, to := range flat.Sinks(ir.NetID(net)) {
			switch own, servesQueue := e.queueSink(to); {
			case servesQueue:
				e.sinks = append(e.sinks, own)
			case to.At == ir.AtTop:
				e.sinks = append(e.sinks, sink{at: to.At, index: to.Port})
			case to.At == ir.AtLink:
				if !isJoint(flat, &flat.Links[to.Index]) {
					e.sinks = append(e.sinks, sink{at: to.At, index: to.Index})
				}
			case flat.Component(int(to.Index)).GatherAt > 0:
				e.sinks = append(e.sinks, sink{at: atBuffer, index: to.Index, data: int32(len(flat.Nets) + len(buffered))})
				buffered = append(buffered, to)
			default:
				e.addInputSinks(to)
			}
		}
		e.addNet(first)
	}
	for _, to := range buffered {
		first := len(e.sinks)
		e.addInputSinks(to)
		e.addNet(first)
		if missing := flat.Component(int(to.Index)).GatherAt + 1 - len(e.buffers); missing > 0 {
			e.buffers = append(e.buffers, make([][]Sent, missing)...)
		}
	}
	e.copyFirstSinks()
}

func (e *Engine) copyFirstSinks() {
	for leaf := range e.design.Flat.Leaves {
		if inst := &e.instances[leaf]; len(e.design.Flat.Component(leaf).Outputs) > 0 {
			inst.firstSink = e.nets[inst.firstNet]
		}
	}
}

// addNet adds the net whose sinks are those from first on.
func (e *Engine) addNet(first int) {
	if len(e.sinks) == first+1 {
		e.nets, e.sinks = append(e.nets, e.sinks[first]), e.sinks[:first]
	} else {
		e.nets = append(e.nets, sink{at: atSeveral, index: int32(first), data: int32(len(e.sinks))})
	}
}

// sinksOf returns the sinks of a net.
func (e *Engine) sinksOf(net ir.NetID) []sink {
	if to := &e.nets[net]; to.at == atSeveral {
		return e.sinks[to.index:to.data]
	}
	return e.nets[net : net+1]
}

func (e *Engine) addInputSinks(to ir.Sink) {
	inst := &e.instances[to.Index]
	p := inst.state.program
	if to.Port >= bytecode.MaskedInputs {
		e.sinks = append(e.sinks, sink{at: atFlag, data: p.frame.Presences[to.Port-bytecode.MaskedInputs].At(inst.frame)})
	}
	if p.frame.HasStreams && !e.design.Flat.Component(int(to.Index)).Inputs[to.Port].Offers {
		e.sinks = append(e.sinks, sink{at: atFlag, data: p.frame.HasEvent.At(inst.frame)}, sink{at: atFlag, data: p.frame.Stirred.At(inst.frame)})
	}
	if level, hasLevel := p.levels[to.Port]; hasLevel {
		e.sinks, e.pausesBetweenHalves = append(e.sinks, sink{at: atLevel, index: to.Index, data: level.At(inst.frame)}), true
	}
	e.sinks = append(e.sinks, sink{at: ir.AtLeaf, index: to.Index, data: p.frame.Inputs[to.Port].At(inst.frame), bit: uint8(min(to.Port, bytecode.MaskedInputs))})
}

// send delivers an event to all sinks of its net.
func (e *Engine) send(net ir.NetID, value uint64) {
	if e.tracking {
		e.current.Sent = append(e.current.Sent, Sent{net, value})
	}
	sinks := e.sinksOf(net)
	for i := range sinks {
		switch to := &sinks[i]; to.at {
		case ir.AtLeaf:
			e.deliver(to, value)
		case atFlag:
			e.words[to.data] = 1
		default:
			e.pass(to, value)
		}
	}
}

// onlyLeaf returns the sink of a net if deliver to it is all that send would do, and else nil. Both are inlined, which
// saves the hottest loops a call.
func (e *Engine) onlyLeaf(net ir.NetID) *sink {
	if to := &e.nets[uint32(net)]; to.at == ir.AtLeaf && !e.tracking {
		return to
	}
	return nil
}

// deliver gives an event to the input of a leaf.
func (e *Engine) deliver(to *sink, value uint64) {
	e.words[uint32(to.data)] = value
	e.activate(to.index, 1<<(to.bit&63))
}

// activate sets a bit of instance.present, and lists the leaf for the second half of the microstep.
func (e *Engine) activate(leaf int32, bit uint64) {
	inst := &e.instances[uint32(leaf)]
	if inst.present == 0 {
		count := len(e.active)
		e.active = e.active[:count+1] // there is room for all leaves, and append would need a call
		e.active[count] = leaf
	}
	inst.present |= bit
}

// pass gives an event to a sink of any kind that send leaves to it.
func (e *Engine) pass(to *sink, value uint64) {
	switch to.at {
	case ir.AtTop:
		e.output(int(to.index), value)
	case ir.AtLink:
		e.enterLink(to.index, value)
	case atJoint:
		e.enterJoint(&e.joints[to.index], to.data, value)
	case atLevel:
		e.levelStores = append(e.levelStores, levelStore{to.index, to.data, value})
	case atBuffer:
		event := Sent{ir.NetID(to.data), value}
		if at := e.design.Flat.Component(int(to.index)).GatherAt; at > e.current.Index {
			e.buffers[at] = append(e.buffers[at], event)
			e.buffered++
		} else {
			e.handOver(event)
		}
	case atInlet:
		if q, leads := e.flow.push(ir.NetID(to.data), value); leads {
			e.flow.filled = append(e.flow.filled, q)
		}
	default: // atCredit
		e.freePlace(e.flow.byNet[to.data])
	}
}

// gather hands over the events that have waited for the microstep that begins.
func (e *Engine) gather() {
	buffer := &e.buffers[e.current.Index]
	for _, event := range *buffer {
		e.handOver(event)
	}
	e.buffered, *buffer = e.buffered-len(*buffer), (*buffer)[:0]
}

// handOver sends an event on a net of the engine's own, which observers do not know.
func (e *Engine) handOver(event Sent) {
	seen := len(e.current.Sent)
	e.send(event.Net, event.Value)
	e.current.Sent = e.current.Sent[:seen]
}

func (e *Engine) storeLevels() {
	for _, store := range e.levelStores {
		e.words[store.word] = store.value
		if e.instances[store.leaf].state.hasInvariants {
			e.noteFired(store.leaf)
		}
	}
	e.levelStores = e.levelStores[:0]
}
