package codesign

import (
	"syndevs/internal/cosim/bench"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

// link is the bus between a CPU and the running hardware. It notes when each event goes down it.
type link struct {
	*bench.Bus
	registers *bridge.Map
	sent      [][]sending // by queue
	backlog   backlog
	// application is at the other end of the registers that the program has beside the bridge's.
	application *application
	// hasSentLate means that some sending has a negative slack.
	hasSentLate bool
}

// sending is an event that the firmware has handed to the hardware.
type sending struct {
	due   int64 // the tick
	slack int64 // the cycles by which it could have come later
}

func newLink(bus *bench.Bus, m *bridge.Map, s *ir.Scenario) *link {
	return &link{Bus: bus, registers: m, sent: make([][]sending, len(m.Queues)), application: newApplication(s)}
}

// Read reads a register, and notes the tick of the oldest record.
func (l *link) Read(offset int, stalls bench.Stalls) (bench.Answer, error) {
	answer, err := l.Bus.Read(offset, stalls)
	if offset == l.registers.Register("HEAD_TICK").Offset {
		l.backlog.head = l.extend(answer.Word, answer.Cycle)
	}
	return answer, err
}

// Write writes a register, and notes the slack of an event that this sends.
func (l *link) Write(offset int, word uint32, stalls bench.Stalls) (bench.Answer, error) {
	answer, err := l.Bus.Write(offset, word, stalls)
	for i, queue := range l.registers.Queues {
		if queue.Send.Offset == offset {
			due := l.extend(word, answer.Cycle)
			slack := l.slack(due, answer.Cycle)
			l.sent[i] = append(l.sent[i], sending{due, slack})
			l.hasSentLate = l.hasSentLate || slack < 0
		}
	}
	l.followWrite(offset, word, answer.Cycle)
	return answer, err
}

// extend returns the tick nearest to a cycle whose low bits are those of a time stamp.
func (l *link) extend(stamp uint32, cycle int64) int64 {
	now, unused := cycle/l.registers.Whole.CyclesPerTick, 64-l.registers.StampBits
	return now + (int64(stamp)-now)<<unused>>unused
}

// slack returns by how many cycles a write could have been answered later, and still have counted as a tick starts.
func (l *link) slack(tick, answered int64) int64 {
	return tick*l.registers.Whole.CyclesPerTick - (answered - 1 + bridge.ReleaseCycles)
}

// stop halts the hardware, so that what follows the run is not measured, and returns its flags.
func (l *link) stop() (uint32, error) {
	m := l.registers
	if _, err := l.Write(m.Register("COMMAND").Offset, bridge.Mask(bridge.Commands, "STOP"), bench.Stalls{}); err != nil {
		return 0, err
	}
	status, err := l.Read(m.Register("STATUS").Offset, bench.Stalls{Pause: bridge.ReleaseCycles})
	return status.Word, err
}
