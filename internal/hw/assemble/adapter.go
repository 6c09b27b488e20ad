package assemble

import (
	"slices"

	"syndevs/internal/base/extern"
	"syndevs/internal/foreign"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// adapter is the module that turns a component's events into the strobes and levels of an existing core, and back.
// A strobe needs no logic, unless the core has an enable and a tick has several cycles: the core then acts in the
// tick's last cycle, so inputs wait for that, and its outputs count in the first.
type adapter struct {
	*netlist
	code  *ir.Foreign
	core  *foreign.Core
	shell *rtl.Instance
	// stores is what the registers take at each edge, and firsts at a reset.
	stores rtl.Block
	firsts []*rtl.Assign
	// takes has the handshake of each stream input.
	takes map[int]*rtl.Expr
}

// join places the core, and returns the event that it gives on each output, by the port's lead.
func (d *adapter) join() map[int]build.Lane {
	if d.code.Clock.Text != "" {
		d.NeedClock()
		d.give(d.code.Clock, d.Clk, "a clock")
	}
	if d.code.Reset.Text != "" {
		d.NeedClock()
		active := d.Resets.Active()
		if d.code.ResetIsLow {
			active = active.Not()
		}
		d.give(d.code.Reset, active, "a reset")
	}
	if d.code.Enable.Text != "" {
		d.give(d.code.Enable, d.OnTickEnd(), "an enable")
	}
	events := map[int]build.Lane{}
	for _, joined := range d.code.Ports {
		switch port, isOutput := findPort(d.of, joined); {
		case joined.Ready.Text != "" && isOutput:
			events[port] = d.joinStreamOutput(joined, port)
		case joined.Ready.Text != "":
			d.joinStreamInput(joined, port)
		case isOutput:
			events[port] = d.joinOutput(joined, port)
		default:
			d.joinInput(joined, port)
		}
	}
	d.Module.Add(d.shell)
	return events
}

func (d *adapter) finish() *build.Interface {
	if len(d.stores) > 0 {
		d.NeedClock()
		d.Module.Add(d.Resets.Clocked("store", d.Clk, d.stores, d.firsts...))
	}
	return d.Finish()
}

// cleared adds a register of one bit, which a reset sets to 0.
func (d *adapter) cleared(name string) *rtl.Expr {
	flag := d.Module.Register(name, rtl.Bit)
	d.firsts = append(d.firsts, flag.SetInt(0))
	return flag
}

func (d *adapter) isStepped() bool { return d.code.Enable.Text != "" && d.Design.CyclesPerTick > 1 }

func (d *adapter) joinInput(joined extern.Port, port int) {
	from, isLevel := d.Inputs[port], joined.Valid.Text == ""
	if !isLevel {
		valid := rtl.False
		if len(from.Lanes) > 0 {
			valid = from.Lanes[0].Valid
		}
		if d.isStepped() {
			waits := d.cleared(from.Name + "_waits")
			valid = d.plain(from.Name+"_in_tick", valid.Or(waits))
			d.stores.Add(waits.Set(valid.And(d.OnTickEnd().Not())))
		}
		d.give(joined.Valid, valid, "a strobe")
	}
	if !from.HasData() {
		return
	}
	var data *rtl.Expr
	switch first := rtl.Const(plainType(from.Of.Width()), d.of.Inputs[port].Init); {
	case len(from.Lanes) == 0:
		data = first
	case isLevel || d.isStepped():
		last := d.Module.Register(from.Name+"_last", first.Type)
		data = last
		for _, lane := range from.Lanes {
			data = rtl.Mux(lane.Valid, packed(lane.Data), data)
		}
		data = d.plain(from.Name+"_level", data)
		d.stores.Add(last.Set(data))
		if isLevel {
			d.firsts = append(d.firsts, last.Set(first))
		}
	default:
		data = packed(from.Lanes[0].Data)
	}
	d.giveData(joined, port, unpacked(data, from.Of))
}

func (d *adapter) giveData(joined extern.Port, port int, data *rtl.Expr) {
	if joined.Data[0].Field.Text == "" {
		d.give(joined.Data[0].Port, data, joined.Name.Text)
		return
	}
	whole := d.plain(d.Inputs[port].Name+"_fields", data)
	for i, wire := range fieldWires(joined, d.of.Inputs[port]) {
		d.give(wire.Port, whole.Part(i), joined.Name.Text+"."+wire.Field.Text)
	}
}

// takeData returns nil for a port without a value.
func (d *adapter) takeData(joined extern.Port, port int) *rtl.Expr {
	to := d.Outputs[port]
	switch {
	case !to.HasData():
		return nil
	case joined.Data[0].Field.Text == "":
		return d.take(joined.Data[0].Port, to.Of, joined.Name.Text)
	}
	var fields []*rtl.Expr
	for i, wire := range fieldWires(joined, d.of.Outputs[port]) {
		fields = append(fields, d.take(wire.Port, to.Of.Part(i), joined.Name.Text+"."+wire.Field.Text))
	}
	return d.Module.Let(to.Name+"_fields", rtl.Aggregate(to.Of, fields...))
}

func (d *adapter) joinOutput(joined extern.Port, port int) build.Lane {
	to, counts := d.Outputs[port], rtl.True
	if d.isStepped() {
		counts = d.OnTickStart()
	}
	event := build.Lane{Data: d.takeData(joined, port)}
	if joined.Valid.Text != "" {
		event.Valid = counts.And(d.take(joined.Valid, rtl.Bit, "a strobe"))
	} else {
		level := d.plain(to.Name+"_level", packed(event.Data))
		last := d.Module.Register(to.Name+"_last", level.Type)
		event.Valid = counts.And(level.Ne(last))
		d.stores.Add(rtl.When(counts, last.Set(level)))
		d.firsts = append(d.firsts, last.Set(rtl.Const(level.Type, d.of.Outputs[port].Init)))
	}
	d.drive(to, event)
	return event
}

func (d *adapter) drive(to build.Channel, event build.Lane) {
	for _, lane := range to.Lanes {
		d.Module.Add(lane.Valid.Set(event.Valid))
		if to.HasData() {
			d.Module.Add(lane.Data.Set(event.Data))
		}
	}
}

// fieldWires returns those of a record in the order of its fields.
func fieldWires(joined extern.Port, port *ir.Port) (wires []extern.Wire) {
	for _, field := range port.EventType().Fields {
		wires = append(wires, joined.Data[slices.IndexFunc(joined.Data, func(w extern.Wire) bool { return w.Field.Text == field.Name })])
	}
	return wires
}

// give drives an input of the core.
func (d *adapter) give(name extern.Name, value *rtl.Expr, what string) {
	pin := d.core.Join(name, foreign.Wire{IsSigned: isSigned(value.Type), Bits: value.Type.Width(), Carries: what})
	value = packed(value)
	d.shell.Connect(exactPort(d.shell.Of, rtl.Input, pin.Name, value.Type), d.plain("to_"+name.Text, value))
}

// take returns an output of the core, as a value of a type.
func (d *adapter) take(name extern.Name, t rtl.Type, what string) *rtl.Expr {
	pin := d.core.Join(name, foreign.Wire{IsOutput: true, IsSigned: isSigned(t), Bits: t.Width(), Carries: what})
	wire := d.Module.Wire("from_"+name.Text, plainType(t.Width()))
	d.shell.Connect(exactPort(d.shell.Of, rtl.Output, pin.Name, wire.Type), wire)
	return d.plain(name.Text+"_value", unpacked(wire, t))
}

// plain returns a value as a signal or a constant, which an instance can take. A clock stays itself, and so has no delay.
func (d *adapter) plain(name string, value *rtl.Expr) *rtl.Expr {
	if value.Op == rtl.OpSignal || value.IsConst() && !value.Type.IsAggregate() {
		return value
	}
	return d.Module.Let(name, value)
}

// plainType is that of a shell's port.
func plainType(bits int) rtl.Type {
	if bits == 1 {
		return rtl.Bit
	}
	return rtl.Vector(bits)
}

func isSigned(t rtl.Type) bool { return t.IsSigned() && !t.IsAggregate() }

func asVector(e *rtl.Expr) *rtl.Expr { return e.Convert(rtl.Vector(e.Type.Width())) }

func packed(e *rtl.Expr) *rtl.Expr {
	if e.Type == rtl.Bit {
		return e
	}
	return asVector(e).Convert(plainType(e.Type.Width()))
}

func unpacked(e *rtl.Expr, t rtl.Type) *rtl.Expr {
	if t == rtl.Bit {
		return e
	}
	return asVector(e).Convert(t)
}
