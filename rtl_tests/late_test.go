package rtltests

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
)

// farAhead is a count for WAKE that no script reaches.
const farAhead = 1 << 20

func TestALateEventIsFlaggedAtOnce(t *testing.T) {
	t.Parallel()
	eachRig(t, bridge.Options{}, hw.Options{}, func(t *testing.T, r *bridgeRig) {
		t.Run("running", func(t *testing.T) { sendInEachCycle(t, r) })
		t.Run("halted", func(t *testing.T) { sendWhileHalted(t, r) })
	})
}

// sendInEachCycle sends an event in each cycle from a tick before its own to two ticks after it.
func sendInEachCycle(t *testing.T, r *bridgeRig) {
	const alertCycles, ticksApart = 4, 20
	s, due := r.newScript(), int64(ticksApart)
	var releases, interrupts []int64
	s.write(2, "WAKE", farAhead)
	for slack := r.cycles + 1; slack >= -2*r.cycles-bridge.ReleaseCycles; slack-- {
		sent := r.start(due) - bridge.ReleaseCycles - slack
		s.write(sent, "SEND_0", due)
		if slack < 0 {
			// The event may still be waiting after this, and must not raise ALERT again.
			s.command(sent+alertCycles, "ACKNOWLEDGE")
			interrupts = append(interrupts, sent+alertCycles+1, sent+alertCycles+2)
		}
		releases = append(releases, r.start(max(due, (sent+bridge.ReleaseCycles+r.cycles-1)/r.cycles)))
		due += ticksApart
	}
	seen := s.run(t, r.start(due))
	assert.Equal(t, interrupts, seen.edges("irq", r.start(ticksApart/2)))
	assert.Equal(t, releases, seen.highs("y_valid"))
}

// sendWhileHalted sends one event for the tick after the last that has run, and one for that last.
func sendWhileHalted(t *testing.T, r *bridgeRig) {
	const last = 10
	for name, halt := range map[string]func(*script){
		"fault": func(s *script) { s.drive(r.start(last), "x", 201) },
		"stop":  func(s *script) { s.command(r.start(last+1)-1, "STOP") },
	} {
		s, later := r.newScript(), r.start(2*last)
		halt(s)
		s.write(later, "SEND_0", last+1)
		s.read(later+r.cycles+8, "LATE_0")
		later += r.cycles + 10
		s.write(later, "SEND_0", last)
		s.read(later+4, "LATE_0")
		assert.Equal(t, []uint32{0, 1}, s.run(t, later+6).answers(t), name)
	}
}
