package rtltests

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/cosim"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
)

const (
	patience   = 12 // the ticks of the scripts' watchdog
	shortStamp = 7  // bits, so that time stamps wrap within a script
)

func watchdogOf(ticks int64) hw.Options {
	safe := map[string]string{"drive": "true", "torque": "-0x7000000001", "gear": "neutral"}
	return hw.Options{Watchdog: watchdogAfter(fmt.Sprint(ticks), safe)}
}

func watchdogAfter(time string, safe map[string]string) bridge.WatchdogRequest {
	return bridge.WatchdogRequest{Time: time, Safe: safe, Reader: stimulus.Arguments{}}
}

var safeBits = map[string]string{"drive": "1", "torque": fmt.Sprintf("%040b", 1<<40-0x7000000001), "gear": "01"}

// wakeAfter writes WAKE as a driver does whose next timeout is in the tick.
func (s *script) wakeAfter(cycle, tick int64) { s.write(cycle, "WAKE", (tick+1)%(1<<shortStamp)) }

// idleUntil serves timeouts in good time, and leaves one in the tick.
func (s *script) idleUntil(tick int64) {
	const stride = 60
	for from := int64(0); from < tick; from += stride {
		s.wakeAfter(s.start(from)+2, min(from+stride, tick))
	}
}

// lastChance returns the last cycle in which a write still finishes the tick in time.
func (s *script) lastChance(tick int64) int64 {
	return s.start(tick+s.Watchdog.Ticks) - bridge.ReleaseCycles
}

// hang is a CPU that stops, and the tick that it leaves unfinished.
type hang struct {
	name       string
	unfinished int64
	play       func(*script)
}

func hangsAround(tick int64) []hang {
	later := tick + patience + 3
	withRecord := func(then func(*script)) func(*script) {
		return func(s *script) {
			s.idleUntil(later)
			s.drive(s.start(tick), "x", 5)
			then(s)
		}
	}
	withTimeout := func(delay int64) func(*script) {
		return func(s *script) {
			s.idleUntil(tick)
			s.wakeAfter(s.lastChance(tick)+delay, later)
		}
	}
	return []hang{
		{"before a record", tick, withRecord(func(*script) {})},
		{"between a record's read and its pop", tick, withRecord(func(s *script) {
			s.read(s.start(tick+3), "HEAD_TICK")
			s.read(s.start(tick+3)+2, "HEAD_0")
			s.write(s.start(tick+3)+4, "SEND_0", tick+patience)
		})},
		{"after a pop in the last cycle", later, withRecord(func(s *script) { s.command(s.lastChance(tick), "POP") })},
		{"with a pop one cycle late", tick, withRecord(func(s *script) { s.command(s.lastChance(tick)+1, "POP") })},
		{"before a second record", tick + 1, withRecord(func(s *script) {
			s.drive(s.start(tick+1), "x", 6)
			s.command(s.lastChance(tick), "POP")
		})},
		{"before a timeout", tick, func(s *script) { s.idleUntil(tick) }},
		{"after a new WAKE in the last cycle", later, withTimeout(0)},
		{"with a new WAKE one cycle late", tick, withTimeout(1)},
	}
}

func TestTheWatchdogBitesInItsTick(t *testing.T) {
	t.Parallel()
	hangs := slices.Concat(hangsAround(1<<shortStamp-patience/2), []hang{
		{"before it boots", 0, func(*script) {}},
		{"before a timeout in tick 0", 0, func(s *script) { s.wakeAfter(2, 0) }},
		// Such a WAKE never meets the limit, and has no low bit that shows its age.
		{"after a WAKE that is long past", 20 - patience, func(s *script) {
			s.idleUntil(50)
			s.wakeAfter(s.start(20)-bridge.ReleaseCycles, 1)
		}},
	})
	eachRig(t, bridge.Options{StampBits: shortStamp}, watchdogOf(patience), func(t *testing.T, r *bridgeRig) {
		for _, h := range hangs {
			t.Run(h.name, func(t *testing.T) { checkBite(t, r, h) })
		}
		t.Run("restart", func(t *testing.T) { checkRestart(t, r) })
		t.Run("halt", func(t *testing.T) { checkHalt(t, r) })
	})
}

func TestTheShortestWatchdog(t *testing.T) {
	t.Parallel()
	const tick = 8
	microsteps := int64(supervised(t, 1).Bound.Microsteps)
	for cycles, shortest := range map[int64]int64{1: 5, microsteps + 3: 2, microsteps + 4: 1} {
		r := newBridgeRig(t, cycles, bridge.Options{}, watchdogOf(shortest))
		withRecord := func(delay int64) func(*script) {
			return func(s *script) {
				s.idleUntil(2 * tick)
				s.drive(s.start(tick), "x", 5)
				s.command(s.lastChance(tick)+delay, "POP")
			}
		}
		checkBite(t, r, hang{unfinished: 2 * tick, play: withRecord(0)})
		checkBite(t, r, hang{unfinished: tick, play: withRecord(1)})
		assert.ErrorContains(t, r.SetWatchdog(watchdogOf(shortest-1).Watchdog), "no firmware can finish a tick")
	}
}

// cosim also holds each bite, and each run without one, against the cycles of the bus.
func TestAWatchdogLeavesAHealthyRunAlone(t *testing.T) {
	t.Parallel()
	for _, cycles := range []int64{1, 7} {
		d, target := supervised(t, cycles), splitAt()
		healthy := &ir.Scenario{Design: d, Until: 1100, Inputs: []ir.Event{{Tick: 90, Value: 1}, {Tick: 91, Value: 2}, {Tick: 500, Value: 3}}}
		faulty := &ir.Scenario{Design: d, Until: 400, Inputs: []ir.Event{{Tick: 300, Value: 201}}}
		target.Bridge.StampBits, target.Hardware.Options = 10, watchdogOf(110)
		target.Hardware.Options.FaultPort = true
		agree(t, target, healthy, faulty)
	}
}

func TestTheWatchdogsSlackIsExact(t *testing.T) {
	t.Parallel()
	s := echoRun(t, "", "delay: 100", 1, 0)
	s.Until = 300
	watched := func(ticks int) cosim.Target {
		target := splitAt()
		target.Hardware.Options.Watchdog = watchdogAfter(fmt.Sprint(ticks), nil)
		return target
	}
	program, err := watched(100).Build(t.Context(), s.Design, t.TempDir())
	require.NoError(t, err)
	seen, err := program.Run(t.Context(), s, t.TempDir(), false)
	require.NoError(t, err)
	var slack int
	_, rest, _ := strings.Cut(strings.Join(seen.Notes, "\n"), "the watchdog: smallest slack ")
	_, err = fmt.Sscan(rest, &slack)
	require.NoError(t, err)
	agree(t, watched(100-slack), s)
	assert.Contains(t, failure(t, watched(99-slack), s), "the watchdog has bitten: the firmware took")
}

func TestTheHashFollowsTheWatchdog(t *testing.T) {
	t.Parallel()
	parts, err := split.New(supervised(t, 1), nil)
	require.NoError(t, err)
	hashes, requests := map[uint32]bool{}, []bridge.WatchdogRequest{
		{}, watchdogAfter("20", nil), watchdogAfter("21", nil),
		watchdogAfter("20", map[string]string{"drive": "0"}),
		watchdogAfter("20", map[string]string{"drive": "1"}),
		watchdogAfter("20", map[string]string{"lamp": "1"}),
	}
	for _, request := range requests {
		registers := bridge.New(parts, bridge.Options{})
		_, err := hdl.GenerateSplit(inVHDL.printer, registers, hw.Options{Watchdog: request})
		require.NoError(t, err)
		hashes[registers.Hash] = true
	}
	assert.Len(t, hashes, len(requests))
}

func checkBite(t *testing.T, r *bridgeRig, h hang) {
	s, bite := r.newScript(), r.start(h.unfinished+r.Watchdog.Ticks)
	h.play(s)
	s.read(bite-2, "NOW")
	s.read(bite, "NOW")
	s.read(bite+2, "STATUS")
	s.command(bite+3, "ACKNOWLEDGE")
	s.read(bite+2*r.cycles+4, "NOW")
	seen := s.run(t, bite+2*r.cycles+6)

	assert.Equal(t, []int64{bite}, seen.edges(ports.Watchdog, 0))
	answers := seen.answers(t)
	before, at, status, acknowledged := answers[len(answers)-4], answers[len(answers)-3], answers[len(answers)-2], answers[len(answers)-1]
	const alert = 31
	assert.Equal(t, []uint32{0, 1, 0}, []uint32{before >> alert, at >> alert, acknowledged >> alert}, "ALERT")
	assert.Equal(t, bridge.Mask(r.Status(), "WATCHDOG"), status)
	assert.Equal(t, "1", seen.level("irq", bite+1))
	checkSafeFrom(t, seen, bite+1)
	assert.NotEmpty(t, seen.edges("lamp", bite+2), "a pin without a safe level goes on")
}

// checkSafeFrom wants the pins to follow the model until a cycle, and to be safe from then on.
func checkSafeFrom(t *testing.T, seen waves, cycle int64) {
	t.Helper()
	assert.Equal(t, vectors.Changes(seen.samples, "lamp", cycle-1), vectors.Changes(seen.samples, "drive", cycle-1))
	assert.Equal(t, []int64{cycle}, seen.edges("gear", 0)[1:], "after the model's first event")
	for _, pin := range slices.Sorted(maps.Keys(safeBits)) {
		assert.Equal(t, safeBits[pin], seen.level(pin, cycle), pin)
		assert.Empty(t, seen.edges(pin, cycle+1), pin)
	}
}

// checkRestart is a CPU that boots too slowly, restarts the hardware, and hangs at once.
func checkRestart(t *testing.T, r *bridgeRig) {
	s, restart := r.newScript(), r.start(patience+3)+1
	tickZero := restart + 2
	s.command(restart, "RESTART")
	s.read(tickZero, "STATUS")
	seen := s.run(t, tickZero+r.start(patience+1))
	assert.Equal(t, []int64{r.start(patience), tickZero, tickZero + r.start(patience)}, seen.edges(ports.Watchdog, 0))
	assert.Equal(t, []uint32{0}, seen.answers(t))
	gears := []vectors.Change{
		{Cycle: 0, Bits: "00"}, {Cycle: r.start(1) + 1, Bits: "10"}, {Cycle: r.start(patience) + 1, Bits: "01"},
	}
	for _, again := range gears {
		gears = append(gears, vectors.Change{Cycle: tickZero + again.Cycle, Bits: again.Bits})
	}
	assert.Equal(t, gears, vectors.Changes(seen.samples, "gear", seen.last))
}

// checkHalt halts the hardware just before the watchdog would bite.
func checkHalt(t *testing.T, r *bridgeRig) {
	halt := r.start(patience - 2)
	for flag, cause := range map[string]func(*script){
		"FAULT":   func(s *script) { s.drive(halt, "x", 201) },
		"STOPPED": func(s *script) { s.command(halt, "STOP") },
	} {
		s := r.newScript()
		cause(s)
		s.read(r.start(3*patience), "STATUS")
		seen := s.run(t, r.start(3*patience)+2)
		assert.Equal(t, []uint32{bridge.Mask(r.Status(), flag)}, seen.answers(t))
		assert.Empty(t, seen.edges(ports.Watchdog, 0), flag)
		checkSafeFrom(t, seen, halt+2)
	}
}
