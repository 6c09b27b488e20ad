package engine

import (
	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// fire runs one half of a microstep: the first for the timers that are due, or the second for the active leaves. Each
// fires the first of its rules that matches. The caller has counted them all as internal, or all as external.
//
// A flat design spends its time in this loop, so the usual way through it calls nothing but the bytecode.
func (e *Engine) fire(ids []int32, phase ir.Phase) {
	var idle uint64 // see idleUntil; 0 until it is needed
	for _, id := range ids {
		inst := &e.instances[uint32(id)]
		present := inst.present
		var r *rule
		switch s := inst.state; {
		case phase != ir.PhaseSend:
			r = s.external
			if present >= unmaskedBit || inst.eagerStamp >= e.stamp {
				r = e.receive(id, inst)
			}
			inst.present = 0
		case s != nil && s.eager:
			r, inst.bucketIndex, inst.eagerStamp = s.internal, offWheel, e.stamp+uint64(s.stampMark)
		default:
			e.expire(id, inst)
		}

		for r != nil {
			if r.on&^present != 0 {
				r = r.next
				continue
			}
			if r.readsFixedWords {
				words := e.words[:bytecode.Carried]
				words[bytecode.Present] = present
				words[bytecode.Elapsed], words[bytecode.Remaining] = uint64(e.current.Tick-inst.entered), inst.due-uint64(e.current.Tick)
			}
			if r.code != nil {
				if outcome := r.code.Run(e.words, inst.frame); outcome == bytecode.Refused {
					r = r.next
					continue
				} else if outcome != bytecode.Passed {
					e.fail(outcome, id, inst.frame, phase)
					break
				}
			}

			switch {
			case r.emitting == emitsAny || e.tracking:
				e.emitAll(id, inst, r, phase)
			case r.emitting == emitsOne:
				e.Stats.Events++
				to := &inst.firstSink
				if r.port != 0 {
					to = &e.nets[uint32(inst.firstNet+r.port)]
				}
				if phase != ir.PhaseSend || to.at != ir.AtLeaf {
					e.emit(inst.firstNet+r.port, e.words[r.value.at(inst.frame)], phase)
					break
				}
				if to.data != noData {
					e.words[uint32(to.data)] = e.words[r.value.at(inst.frame)]
				}
				e.activate(to.index, 1<<(to.bit&63))
			}

			if s := r.to; s != nil {
				if inst.bucketIndex != offWheel {
					e.wheel.remove(inst)
				}
				w := &e.wheel
				inst.state, inst.entered = s, int64(w.now)
				if s.timed {
					timeout := uint64(1) // known without a load, so the processor can run ahead into the next tick
					if !s.lastsOneTick {
						if s.entry != nil && !e.runChecked(s.entry, id, inst.frame, phase) {
							break
						}
						timeout = e.words[s.timeout.at(inst.frame)]
					}
					due := w.now + timeout
					inst.due = due
					if len(ids) == 1 && r.isQuiet { // see alone.go
						if idle == 0 {
							idle = e.idleUntil()
						}
						if w.now < due && due < idle {
							e.skipTo(due)
							r, inst.eagerStamp = s.internal, e.stamp+uint64(s.stampMark)
							continue
						}
					}
					if !w.isNear(timeout) || !w.near.hasRoom(due) {
						w.start(id, inst, timeout)
					} else {
						w.near.put(due, id, inst)
					}
				}
			}
			if !r.isConfluent {
				break
			}
			r = e.afterConfluent(id, inst, r)
		}
	}
}

// expire is the first half for any timer but that of an eager state.
func (e *Engine) expire(id int32, inst *instance) {
	e.Stats.Internal--
	switch {
	case inst.state != nil:
		inst.bucketIndex = offWheel
		e.activate(id, dueBit)
	case id < e.firstTimer:
		e.arrive(id)
	default:
		e.markDue(id)
	}
}

// receive returns the rules to try in the second half, for any leaf. If it has fired an eager internal rule in the
// first half, the two count as one confluent transition.
func (e *Engine) receive(leaf int32, inst *instance) *rule {
	if inst.present&unmaskedBit != 0 {
		e.unmasked, e.needsFinish = append(e.unmasked, leaf), true
	}
	e.Stats.External--
	switch {
	case inst.eagerStamp == neverEager:
		e.receiveChart(leaf, inst)
		return nil
	case inst.present == dueBit:
		e.Stats.Internal++
		return inst.state.internal
	case inst.present&dueBit != 0:
		e.Stats.Confluent++
		return inst.state.confluent
	case inst.eagerStamp < e.stamp:
		e.Stats.External++
		return inst.state.external
	}
	e.Stats.Internal--
	e.Stats.Confluent++
	if inst.eagerStamp == e.stamp+markDrops {
		return nil
	}
	return inst.state.external
}

// afterConfluent returns the rules that a leaf tries straight after a confluent rule, if any.
func (e *Engine) afterConfluent(leaf int32, inst *instance, fired *rule) *rule {
	if fired.thenInternal {
		return inst.state.internal
	}
	if fired.to == nil {
		e.wheel.add(leaf, inst) // still due, in the next microstep
	}
	return nil
}

// emitAll sends the events of a rule whose code has run, and lists its leaf for observers and invariants.
func (e *Engine) emitAll(id int32, inst *instance, r *rule, phase ir.Phase) {
	e.Stats.Events += int64(r.events)
	for _, emit := range r.emits {
		net, value := inst.firstNet+emit.port, e.words[emit.value.At(inst.frame)]
		if to := e.onlyLeaf(net); to != nil && phase == ir.PhaseSend {
			e.deliver(to, value)
		} else {
			e.emit(net, value, phase)
		}
	}
	for _, emit := range r.conditional {
		if e.words[emit.when.At(inst.frame)] == 0 {
			continue
		}
		if emit.leads {
			e.Stats.Events++
		}
		e.emit(inst.firstNet+emit.port, e.words[emit.value.At(inst.frame)], phase)
	}
	if e.tracking || inst.state.hasInvariants {
		e.noteFired(id)
	}
}

// emit sends an event of the first half at once, and holds any other back for the next microstep.
func (e *Engine) emit(net ir.NetID, value uint64, phase ir.Phase) {
	if phase == ir.PhaseSend {
		e.send(net, value)
	} else {
		e.held = append(e.held, Sent{net, value})
	}
}
