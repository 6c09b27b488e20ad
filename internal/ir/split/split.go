// Package split cuts a design into a hardware part and a software part.
//
// Each part is a design of its own, with the hierarchy of the whole, less what
// belongs to the other side. A net that crosses becomes a channel: an extra
// output of one part's top, and an extra input of the other's. The back ends
// therefore print a part as they print any design. Of a stream, only the
// ordinary events of its two delays cross; see ir.Queue.
package split

import (
	"cmp"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
)

// Split is a design in two parts.
type Split struct {
	// The top of each part starts with the ports of Whole that are on its side, then those of the channels. The
	// channels into Software can have events in any microstep. Further outputs of either lead nowhere: they end the
	// links that matter only for their faults.
	Whole, Hardware, Software *ir.Design
	// InHardware has the ports of Whole that are wires, and InSoftware those that the application uses by C calls.
	InHardware, InSoftware Ports
	// Up leads into software and Down into hardware.
	Up, Down []*Channel
}

// Channel is the events of a net that cross between the parts. One of a record or an array crosses whole.
type Channel struct {
	// Port is the one that leads Ports, which has one for each scalar.
	Port  *ir.Port
	Ports []*ir.Port
	// First is how many ports the channels before it in Up or Down have.
	First int
	// Name is "a.y -> b.x", with the first of the destinations.
	Name string
	Span diag.Span
	// Delay is how many ticks after the firmware's tick the hardware releases an event. It is 0 on the way up.
	Delay int64
	// Depth is how many events can wait in a queue, or 0 if the model does not say.
	Depth int
	// Route has the delay as the model writes it, on the way down.
	Route *ir.Route
}

// Type returns that of its events.
func (c *Channel) Type() *ir.DataType { return c.Port.EventType() }

// LongestDelay is the most ticks that an event waits in hardware, whose time
// stamps are short. It waits in software for the rest of a longer delay.
const LongestDelay = 1 << 27

// New splits a design at the instances and ports that it marks as software, and at the
// instances that paths names. It returns nil if all of it is hardware.
func New(d *ir.Design, paths []string) (*Split, error) {
	c := newCutter(d)
	if err := c.assignNodes(paths); err != nil {
		return nil, err
	}
	s := &Split{Whole: d, InHardware: portsOn(ir.Hardware, d.Top), InSoftware: portsOn(ir.Software, d.Top)}
	if !slices.Contains(c.nodeSides, ir.Software) && s.InSoftware.IsEmpty() {
		return nil, nil
	}
	if err := cmp.Or(c.refuseSoftwarePortOfMachine(), d.NeedBound()); err != nil {
		return nil, err
	}
	if err := c.placeInlets(); err != nil {
		return nil, err
	}
	if err := c.assignLinks(); err != nil {
		return nil, err
	}
	c.findChannels(s)
	s.Hardware, s.Software = c.part(ir.Hardware, s.InHardware, s.Down, s.Up), c.part(ir.Software, s.InSoftware, s.Up, s.Down)
	s.Hardware.Bound.Early = timing.Early(s.Hardware.Flat)
	s.Software.Bound.Early = timing.EarlyWithLateInputs(s.Software.Flat)
	return s, nil
}
