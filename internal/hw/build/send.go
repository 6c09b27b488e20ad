package build

import (
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// sendAll returns the statements for some emits. It calls send with those on all scalars of each port.
func (s *stage) sendAll(emits []ir.Emit, send func([]ir.Emit) rtl.Block) rtl.Block {
	var b rtl.Block
	for len(emits) > 0 {
		scalars := s.Of.Outputs[emits[0].Port].Scalars()
		when := rtl.True
		if emits[0].When != nil {
			when = s.Condition(s.fold(emits[0].When))
		}
		if event := send(emits[:scalars]); event != nil {
			b.Add(rtl.When(when, event))
		}
		emits = emits[scalars:]
	}
	return b
}

// send puts an event of a flat machine on its lane.
func (s *stage) send(emits []ir.Emit, f *ir.Firing, late *allocate.Late) rtl.Block {
	slot, port := s.slot, emits[0].Port
	if f.Holds() {
		slot++
	}
	lane := s.Outputs[port].Lane(slot)
	if slot == s.Unroll && s.Holds[port] {
		lane = &s.held[port]
	}
	if lane == nil {
		return nil // it would come after the last microstep that max_microsteps allows
	}
	return s.sendOn(*lane, emits, late)
}

// sendOn gives a lane an event. The next cycle fills in the scalars of late, which may be nil.
func (s *stage) sendOn(lane Lane, emits []ir.Emit, late *allocate.Late) rtl.Block {
	b := rtl.Do(lane.Valid.Set(rtl.True))
	if lane.Data == nil {
		return b
	}
	scalar, missing := -1, 0
	data := rtl.Compose(lane.Data.Type, func(t rtl.Type) *rtl.Expr {
		scalar++
		if !late.Sends(emits[scalar].Port) {
			return s.Value(s.fold(emits[scalar].Value), t)
		}
		missing++
		return rtl.Zero(t)
	})
	if missing < len(emits) {
		b.Add(AssignParts(lane.Data, data))
	}
	return b
}
