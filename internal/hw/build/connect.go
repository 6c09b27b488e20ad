package build

import (
	"cmp"

	"syndevs/internal/hw/rtl"
)

// Carried returns what a lane gets from a channel. The data is nil if the lane has none.
func Carried(lane Lane, from Channel) (valid, data *rtl.Expr) {
	source := from.Lane(lane.Slot)
	switch {
	case source == nil && lane.Data == nil:
		return rtl.False, nil
	case source == nil:
		return rtl.False, rtl.Zero(lane.Data.Type)
	case lane.Data == nil:
		return source.Valid, nil
	}
	return source.Valid, source.Data.Convert(lane.Data.Type)
}

// Feed joins an input of an instance with a channel of the same type. A lane that the channel lacks has no event.
func Feed(instance *rtl.Instance, input, from Channel) {
	for _, lane := range input.Lanes {
		valid, data := Carried(lane, from)
		instance.Connect(lane.Valid, valid)
		if data != nil {
			instance.Connect(lane.Data, data)
		}
	}
	if input.Ready != nil && from.Ready != nil {
		instance.Connect(input.Ready, from.Ready)
	}
	if input.Level != nil {
		instance.Connect(input.Level, from.Level)
	}
	if input.Awaited != nil {
		instance.Connect(input.Awaited.Arriving, from.Awaited.Arriving).Connect(input.Awaited.Waiting, from.Awaited.Waiting)
	}
}

// Drain joins an output of an instance with wires like it. The zero Channel leaves it open.
func Drain(instance *rtl.Instance, output, to Channel) {
	for i, lane := range to.Lanes {
		instance.Connect(output.Lanes[i].Valid, lane.Valid)
		if lane.Data != nil {
			instance.Connect(output.Lanes[i].Data, lane.Data)
		}
	}
	if output.Ready != nil {
		instance.Connect(output.Ready, cmp.Or(to.Ready, rtl.False))
	}
	if output.Shown != nil && to.Shown != nil {
		instance.Connect(output.Shown.Value, to.Shown.Value)
	}
}

// DeclareShown adds the port or wire for the value of the channel's last event.
func (c *Channel) DeclareShown(m *rtl.Module, class rtl.Class, first *rtl.Expr) {
	c.Shown = &Shown{Value: m.Declare(class, c.Name+"_level", c.Of), First: first.Convert(c.Of)}
}

// DeclareReady adds the port or wire that answers the offers of a channel, if it can have any.
func (c *Channel) DeclareReady(m *rtl.Module, class rtl.Class) {
	if len(c.Lanes) > 0 {
		c.Ready = m.Declare(class, c.Name+"_ready", rtl.Bit)
	}
}
