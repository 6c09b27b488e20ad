package codesign

import (
	"syndevs/internal/bridge"
	"syndevs/internal/cosim/ghdl"
)

// link is the bus between a CPU and the running hardware. It notes when each event goes down it.
type link struct {
	*ghdl.Bus
	registers *bridge.Map
	sent      [][]sending // by queue
}

// sending is an event that the firmware has handed to the hardware.
type sending struct {
	due   int64 // the tick
	slack int64 // the cycles by which it could have come later
}

func newLink(bus *ghdl.Bus, m *bridge.Map) *link {
	return &link{Bus: bus, registers: m, sent: make([][]sending, len(m.Queues))}
}

// Write writes a register, and notes the slack of an event that this sends.
func (l *link) Write(offset int, word uint32, stalls ghdl.Stalls) (ghdl.Answer, error) {
	answer, err := l.Bus.Write(offset, word, stalls)
	cycles, unused := l.registers.Whole.CyclesPerTick, 64-l.registers.StampBits
	for i, queue := range l.registers.Queues {
		if queue.Send.Offset == offset {
			now := answer.Cycle / cycles
			due := now + (int64(word)-now)<<unused>>unused
			l.sent[i] = append(l.sent[i], sending{due, due*cycles - (answer.Cycle - 1 + bridge.ReleaseCycles)})
		}
	}
	return answer, err
}

// stop halts the hardware, so that what follows the run is not measured, and returns its flags.
func (l *link) stop() (uint32, error) {
	m := l.registers
	// An event that has just been sent late needs time to be flagged.
	settle := ghdl.Stalls{Pause: int64(m.BusyCycles + bridge.ReleaseCycles)}
	if _, err := l.Write(m.Register("COMMAND").Offset, bridge.Mask(bridge.Commands, "STOP"), settle); err != nil {
		return 0, err
	}
	status, err := l.Read(m.Register("STATUS").Offset, ghdl.Stalls{Pause: bridge.ReleaseCycles})
	return status.Word, err
}
