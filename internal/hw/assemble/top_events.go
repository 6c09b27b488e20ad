package assemble

import (
	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
)

// addInputs gives the core the events of the top's inputs, in the first cycle of a tick.
func (s *shell) addInputs() {
	overruns := rtl.False
	for i := range s.top.Inputs {
		port, event := &s.top.Inputs[i], build.Lane{}
		switch {
		case !port.Leads():
			continue
		case port.IsStream():
			s.addStreamInput(port, s.fed[i])
			continue
		case port.Pin:
			event, s.fed[i].Level = s.samplePin(port)
		default:
			event.Valid = s.wires[port.Valid.Name]
			if s.fed[i].HasData() {
				event.Data = s.gather(port, s.fed[i].Of)
			}
			if s.divider != nil {
				var overrun *rtl.Expr
				event, overrun = s.awaitTick(port, event, &s.fed[i])
				overruns = overruns.Or(overrun)
			}
		}
		event.Valid = s.firstCycle.And(event.Valid)
		s.Module.Add(drive(s.fed[i], build.Channel{Lanes: []build.Lane{event}}), rtl.Blank())
	}
	switch {
	case !overruns.IsFalse():
		s.stick(ports.Overrun, s.Module.Register("overran", rtl.Bit), overruns)
	case s.hasFlag(ports.Overrun):
		s.Module.Add(s.wires[ports.Overrun].Set(rtl.False), rtl.Blank())
	}
}

// gather returns the data of an input from the wires of its fields.
func (s *shell) gather(port *ports.Port, t rtl.Type) *rtl.Expr {
	next := -1
	var value func(t rtl.Type) *rtl.Expr
	value = func(t rtl.Type) *rtl.Expr {
		if t.IsArray() || !t.IsAggregate() {
			next++
			field := port.Data[next]
			wire := s.wires[field.Name]
			if field.Padding > 0 {
				wire = wire.Resize(field.DataBits())
			}
			return wire.Convert(t)
		}
		fields := make([]*rtl.Expr, t.PartCount())
		for i := range fields {
			fields[i] = value(t.Part(i))
		}
		return rtl.Aggregate(t, fields...)
	}
	return value(t)
}

// fieldsOf returns the parts of some data that have a wire each at the top.
func fieldsOf(data *rtl.Expr) []*rtl.Expr {
	if data.Type.IsArray() || !data.Type.IsAggregate() {
		return []*rtl.Expr{data}
	}
	var fields []*rtl.Expr
	for _, part := range data.Parts() {
		fields = append(fields, fieldsOf(part)...)
	}
	return fields
}

// awaitTick keeps an event until a tick starts. It returns the event that is there, and whether a second one has come.
func (s *shell) awaitTick(port *ports.Port, arriving build.Lane, to *build.Channel) (there build.Lane, overrun *rtl.Expr) {
	name := port.EventName()
	waiting := s.Module.Register(name+"_waiting", rtl.Bit)
	there.Valid = waiting.Or(arriving.Valid)
	body := rtl.Do(waiting.Set(there.Valid.And(s.firstCycle.Not())))
	if arriving.Data != nil {
		kept := s.Module.Register(name+"_kept", arriving.Data.Type)
		body.Add(rtl.When(waiting.Not(), kept.Set(arriving.Data)))
		there.Data = rtl.Mux(waiting, kept, arriving.Data)
		to.Awaited = &build.Awaited{Arriving: arriving.Data, Waiting: waiting}
	}
	s.Module.Add(rtl.Note("An event on " + name + " that misses a tick's first cycle waits for the next tick."))
	s.clocked("keep_"+name, body, waiting.Set(rtl.False))
	return there, waiting.And(arriving.Valid)
}

// passAwaited makes wires of what the core asks for to keep an input's data itself. The events of a bridge never wait.
func (s *shell) passAwaited(inputs []build.Channel) {
	for i, input := range inputs {
		switch fed := &s.fed[i]; {
		case input.Awaited == nil:
		case fed.Awaited == nil:
			fed.Awaited = &build.Awaited{Arriving: fed.Lanes[0].Data, Waiting: rtl.False}
		default:
			fed.Awaited.Arriving = s.Module.Let("core_"+input.Name+"_arriving", fed.Awaited.Arriving)
			s.Module.Add(rtl.Blank())
		}
	}
}

// counts returns whether the core sends an event that is part of the trace.
func (s *shell) counts(lane build.Lane) *rtl.Expr {
	switch {
	case s.void != nil:
		return lane.Valid.And(s.void.Bit(lane.Slot).Not())
	case s.halted != nil:
		return lane.Valid.And(s.halted.Not())
	}
	return lane.Valid
}

func (s *shell) addOutput(port *ports.Port, from build.Channel) {
	m := s.Module
	if from.Ready != nil {
		m.Add(from.Ready.Set(s.wires[port.Ready.Name]))
	}
	if !port.Pin {
		m.Add(s.driveLanes(port, from), rtl.Blank())
		return
	}
	if s.isShown(port, from.Shown) {
		pin := s.wires[port.Level.Name]
		m.Add(rtl.Note("The pin " + port.Name + " comes from a register of the core, which has the value of its last event."))
		m.Add(pin.Set(from.Shown.Value.Convert(pin.Type)), rtl.Simulated(s.driveLanes(port, from)), rtl.Blank())
		return
	}
	level := m.Register(port.Name+"_level", allocate.TypeOf(port.Type))
	var body rtl.Block
	for _, lane := range from.Lanes {
		body.Add(rtl.When(s.counts(lane), level.Set(lane.Data)))
	}
	// The safe level goes into the register. The pin has no logic after that, so it cannot glitch.
	if port.Safe != nil {
		body.Add(rtl.When(s.forcesSafe, level.Set(s.Literal(port.Type, *port.Safe, level.Type))))
	}
	m.Add(rtl.Note("The pin " + port.Name + " keeps the value of its last event."))
	first := s.Literal(port.Type, port.Init, level.Type)
	if port.LetsGo {
		m.Add(rtl.Note("Halted hardware lets go of the wire, which others share."))
		body.Add(rtl.When(s.halted, level.Set(first)))
	}
	s.clocked("hold_"+port.Name, body, level.Set(first))
	pin := s.wires[port.Level.Name]
	if port.DrivesPad {
		// The wire is released from power-up, before any reset.
		level.Signal.Init, s.pinLevels[port.Port] = rtl.Const(level.Type, port.Init), level
		m.Add(rtl.Simulated(pin.Set(level.Convert(pin.Type)), s.driveLanes(port, from)), rtl.Blank())
		return
	}
	m.Add(pin.Set(level.Convert(pin.Type)), rtl.Simulated(s.driveLanes(port, from)), rtl.Blank())
}

// isShown reports whether a register of the core can be that of a pin. It cannot where the pin may part from the
// model: a pin keeps its level at a fault or a halt, a watchdog makes it safe, and a pad is released before any reset.
func (s *shell) isShown(port *ports.Port, shown *build.Shown) bool {
	followsModel := s.void == nil && s.halted == nil && port.Safe == nil && !port.DrivesPad
	return followsModel && shown != nil && shown.First.Value.Eq(port.Init)
}

// driveLanes puts the events of a channel side by side on the Valid and Data of a port.
func (s *shell) driveLanes(port *ports.Port, from build.Channel) rtl.Block {
	var block rtl.Block
	for i, slot := range port.Slots {
		lane, valid := from.Lane(slot), rtl.False
		if lane != nil {
			valid = s.counts(*lane).And(s.model.Active().Not())
		}
		block.Add(s.wires[port.Valid.Name].Bit(i).Set(valid))
		if !from.HasData() {
			continue
		}
		sent := rtl.Zero(from.Of)
		if lane != nil {
			sent = lane.Data
		}
		for field, value := range fieldsOf(sent) {
			data, bits := s.wires[port.Data[field].Name], value.Type.Width()
			switch {
			case port.Data[field].Padding > 0: // a stream has one lane, and Convert extends a number by its sign
			case value.Type == rtl.Bit:
				data = data.Bit(i)
			default:
				data = data.Slice((i+1)*bits-1, i*bits)
			}
			block.Add(data.Set(value.Convert(data.Type)))
		}
	}
	return block
}
