// Package bridge is what joins the two parts of a split design: a register map,
// and the AXI4-Lite slave behind it.
//
// One queue leads into software. It gets a record for each clock cycle in
// which events cross, so the firmware finds them in order. Each coupling into
// hardware has a queue of its own, which releases an event in the tick that
// the firmware has stamped it with. Time stamps are the low bits of the tick;
// the firmware asks to be woken before they can become ambiguous. A record or
// an array crosses as one value, packed as in SystemVerilog: the first field has
// the highest bits, and element 0 the lowest.
package bridge

import (
	"fmt"
	"math/bits"
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
	"syndevs/internal/ir/timing"
)

const (
	wordBits = 32
	// StampBits leaves room in a word for the two flags that must be read with the time.
	StampBits = 30
	// ReleaseCycles is how many cycles after a write to a queue its event can be in the model.
	ReleaseCycles = 3
	leastDepth    = 16
	leastWindow   = 12 // address bits: the 4 KiB that interconnects give at least
)

// Options changes the bridge for tests and measurements. The zero value is the default.
type Options struct {
	StampBits int
	Depth     int // of the queue into software
}

// Map is the registers of a split design.
type Map struct {
	*split.Split
	// The generator of the hardware sets these three.
	Hash     uint32
	CanFault bool
	Watchdog *Watchdog // nil without one

	StampBits int
	Unroll    int
	// BusyCycles is how many cycles of a tick run microsteps.
	BusyCycles int
	Registers  []*Register

	Depth     int // of the queue into software
	Cycle     Field
	Lanes     []*Lane // by slot, then channel
	Words     []*Register
	EntryBits int
	Queues    []*Queue
	// Data has the words of the value for the next SEND, from the lowest up. From the third on they stand in a row.
	Data []*Register
}

// Register is a word on the bus.
type Register struct {
	Name, Meaning string
	Offset        int
	IsWritten     bool
	Fields        []Field // of a word of the head record, from the low bits up
}

// Field is some bits of the head record. It has none if Bits is 0.
type Field struct {
	Meaning     string
	Bits        int
	Word, Shift int // a field of over 32 bits starts a word, and goes on in the next ones
	Low         int // in the queue's entry
}

// Lane is an event of one channel into software, in one slot of a cycle.
type Lane struct {
	Channel     *split.Channel
	Index, Slot int
	Valid, Data Field
}

// Queue leads one channel into hardware.
type Queue struct {
	*split.Channel
	Index      int
	Capacity   int
	Send, Peak *Register
}

// Flag is a bit of a register.
type Flag struct{ Name, Meaning string }

// The bits that every STATUS and every COMMAND has, from bit 0 up, and those of NOW above the time.
var (
	StatusFlags = []Flag{
		{"LATE", "An event reached the hardware after its tick"},
		{"OVERFLOW", "A queue was full, and an event is lost"},
		{"STALE", "The firmware stayed away so long that time stamps may be ambiguous"},
		{"FAULT", "The hardware part has faulted, in the tick that NOW shows"},
		{"STOPPED", "The firmware has stopped the hardware part"},
	}
	Commands = []Flag{
		{"POP", "Drop the head record"},
		{"ACKNOWLEDGE", "Clear ALERT"},
		{"STOP", "Stop the hardware part and the interrupt"},
		{"RESTART", "Reset the hardware part, the queues and the flags; tick 0 follows"},
	}
	TimeFlags = []Flag{
		{"PENDING", "The queue into software has a record"},
		{"ALERT", "STATUS has news"},
	}
)

// CommandBits returns the bits of this design's COMMAND, from bit 0 up.
func (m *Map) CommandBits() []Flag {
	if !m.HasPosts() {
		return Commands
	}
	// A post does not move WAKE, since that would hide from the watchdog how long the firmware has been away.
	return append(slices.Clip(Commands), Flag{"NOTIFY", "Set ALERT, so that the firmware looks at what the application has posted"})
}

// Mask returns the bit of the flag with the name, which must be one of them.
func Mask(flags []Flag, name string) uint32 {
	return 1 << slices.IndexFunc(flags, func(f Flag) bool { return f.Name == name })
}

// New lays out the registers.
func New(s *split.Split, options Options) *Map {
	m := &Map{Split: s, StampBits: StampBits, Unroll: timing.Unroll(s.Whole)}
	if options.StampBits > 0 {
		m.StampBits = options.StampBits
	}
	m.BusyCycles = (s.Whole.Bound.Microsteps-1)/m.Unroll + 1
	m.add("HASH", false, "Identifies the hardware and this map")
	m.add("NOW", false, "The count of ticks that have ended, which wraps; PENDING; ALERT")
	m.add("STATUS", false, "Sticky flags")
	m.add("WAKE", true, "Interrupt once the count in NOW has reached this one")
	m.add("COMMAND", true, "Each bit that is set is a command")
	m.add("FAULT_CYCLE", false, "The cycle of its tick in which the hardware part faulted")
	m.add("FAULT_PLACE", false, "The microstep in that cycle and the site of the fault, as the driver decodes them")
	m.addData("DATA_LOW")
	m.addData("DATA_HIGH")
	m.add("SERVED", false, "1 once any register has been written since the hardware part was reset")
	m.add("PEAK", false, "The most records that the queue into software has held")
	m.add("HEAD_TICK", false, "The tick of the oldest record in the queue into software; PENDING")
	m.layOutRecord()
	m.Depth = capacity(max(m.wantedDepth(), options.Depth))
	for i, channel := range s.Down {
		m.Queues = append(m.Queues, &Queue{
			Channel: channel, Index: i, Capacity: capacity(channel.Depth),
			Send: m.add(fmt.Sprint("SEND_", i), true, "Queues an event of "+channel.Name+" for the tick that is written"),
			Peak: m.add(fmt.Sprint("PEAK_", i), false, "The most events of "+channel.Name+" that have waited at once"),
		})
	}
	m.addBitSets("LATE", len(s.Down), "the couplings into hardware that were late")
	m.addBitSets("LOST", len(s.Up)+len(s.Down), "the couplings that lost an event")
	for _, channel := range s.Down {
		for bits := channel.Type().Bits(); len(m.Data)*wordBits < bits; {
			m.addData(fmt.Sprint("DATA_", len(m.Data)))
		}
	}
	return m
}

func capacity(depth int) int { return 1 << bits.Len(uint(depth-1)) }

func (m *Map) add(name string, isWritten bool, meaning string) *Register {
	r := &Register{Name: name, Meaning: meaning, Offset: len(m.Registers) * wordBits / 8, IsWritten: isWritten}
	m.Registers = append(m.Registers, r)
	return r
}

func (m *Map) addData(name string) {
	low := len(m.Data) * wordBits
	m.Data = append(m.Data, m.add(name, true, fmt.Sprintf("Bits %d to %d of the value for the next SEND", low+wordBits-1, low)))
}

// addBitSets adds registers with a bit for each coupling, by its number.
func (m *Map) addBitSets(name string, count int, meaning string) {
	for first := 0; first < count; first += wordBits {
		m.add(fmt.Sprint(name, "_", first/wordBits), false, fmt.Sprintf("Sticky: %s, from number %d up", meaning, first))
	}
}

// Register returns the one with the name, or nil.
func (m *Map) Register(name string) *Register {
	for _, r := range m.Registers {
		if r.Name == name {
			return r
		}
	}
	return nil
}

// Couplings returns all channels by their numbers: those into hardware, then those into software.
func (m *Map) Couplings() []*split.Channel { return append(m.Down[:len(m.Down):len(m.Down)], m.Up...) }

// AddressBits returns the width of an address.
func (m *Map) AddressBits() int {
	return max(bits.Len(uint(m.Registers[len(m.Registers)-1].Offset)), leastWindow)
}

// upNets returns the net that leads each channel into software.
func (m *Map) upNets() []ir.NetID {
	nets := make([]ir.NetID, len(m.Up))
	for i, channel := range m.Up {
		nets[i] = m.Hardware.Flat.OutputNets(0)[len(m.InHardware.Outputs)+channel.First]
	}
	return nets
}

// RecordCycle returns the cycle of a tick in which events cross into software, if there is only one.
func (m *Map) RecordCycle() (cycle int, isOnly bool) {
	var microsteps uint64
	for _, net := range m.upNets() {
		microsteps |= timing.OnNet(m.Hardware.Bound.Early.Nets, net)
	}
	first, last := timing.Extent(microsteps, m.Whole.Bound.Microsteps)
	return first / m.Unroll, first/m.Unroll == min(last/m.Unroll, m.BusyCycles-1)
}

// wantedDepth is what the model asks for, and at least room for two ticks' records.
func (m *Map) wantedDepth() int {
	counter, events, depth := timing.NewCounter(m.Hardware), 0, leastDepth
	for i, net := range m.upNets() {
		events, depth = min(events+counter.Events(net), m.BusyCycles), max(depth, m.Up[i].Depth)
	}
	const mostByDefault = 1024
	return max(depth, min(2*events, mostByDefault))
}

func (m *Map) layOutRecord() {
	nets := timing.PerCycle(m.Hardware, m.Unroll).Nets
	bySlot := make([][]*Lane, m.Unroll)
	for i, net := range m.upNets() {
		for _, slot := range timing.Slots(timing.OnNet(nets, net), m.Unroll) {
			bySlot[slot] = append(bySlot[slot], &Lane{Channel: m.Up[i], Index: i, Slot: slot})
		}
	}
	for _, lanes := range bySlot {
		m.Lanes = append(m.Lanes, lanes...)
	}
	if len(m.Lanes) == 0 {
		return
	}
	m.EntryBits = m.StampBits
	m.Cycle = m.place(bits.Len(uint(m.BusyCycles-1)), "The cycle of the tick")
	for _, lane := range m.Lanes {
		lane.Valid = m.place(1, fmt.Sprintf("%s has an event in microstep %d of the cycle", lane.Channel.Name, lane.Slot))
	}
	for _, lane := range m.Lanes {
		lane.Data = m.place(lane.Channel.Type().Bits(), fmt.Sprintf("The value of %s in microstep %d", lane.Channel.Name, lane.Slot))
	}
}

// place adds a field to the record. It starts a word unless it fits the last one.
func (m *Map) place(width int, meaning string) Field {
	whole := Field{Meaning: meaning, Bits: width, Low: m.EntryBits}
	for done := 0; done < width; done += wordBits {
		part := Field{Meaning: meaning, Bits: min(width-done, wordBits), Word: len(m.Words) - 1, Low: m.EntryBits}
		if part.Word >= 0 {
			last := m.Words[part.Word].Fields[len(m.Words[part.Word].Fields)-1]
			part.Shift = last.Shift + last.Bits
		}
		if part.Word < 0 || part.Shift+part.Bits > wordBits {
			part.Word, part.Shift = len(m.Words), 0
			m.Words = append(m.Words, m.add(fmt.Sprint("HEAD_", part.Word), false, "More of that record"))
		}
		if done == 0 {
			whole.Word, whole.Shift = part.Word, part.Shift
		} else {
			part.Meaning += fmt.Sprintf(", from bit %d up", done)
		}
		m.Words[part.Word].Fields = append(m.Words[part.Word].Fields, part)
		m.EntryBits += part.Bits
	}
	return whole
}

// MostUrgent is what FAULT_PLACE would hold for a fault in slot 0 with rank 0. It falls by 1 with each rank, through all slots.
func (m *Map) MostUrgent() int { return (m.Unroll + 1) * int(ir.Phases) * len(m.Whole.Sites) }
