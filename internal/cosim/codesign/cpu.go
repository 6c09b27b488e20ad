package codesign

import (
	"fmt"
	"math/rand/v2"
	"strings"

	"syndevs/internal/bridge"
	"syndevs/internal/cosim/ghdl"
	"syndevs/internal/ir"
	"syndevs/internal/tool"
)

// cpu lets the firmware, which takes no time on the host, meet the hardware as a real processor would.
type cpu struct {
	*rand.Rand
	registers *bridge.Map
	bus       *ghdl.Bus
	firmware  *tool.Dialogue
	latency   int

	pause int // cycles before the next access
	sent  [][]sending
}

// sending is an event that the firmware has handed to the hardware.
type sending struct {
	due   int64 // the tick
	slack int64 // the cycles by which it could have come later
}

// report is what the firmware knows after a call of its service routine.
type report struct {
	status string
	ended  int64 // ticks
	flags  uint32
	fault  *ir.Fault
}

// run serves the hardware's interrupts until the firmware has run the tick until, or has stopped.
func (c *cpu) run(until int64) (*report, error) {
	cycles := c.registers.Whole.CyclesPerTick
	c.sent = make([][]sending, len(c.registers.Queues))
	r, err := c.listen()
	for err == nil && r.ended <= until && r.fault == nil && r.status != wrongHardware {
		if _, err = c.bus.Sleep(0, (until+1)*cycles); err == nil {
			c.pause = c.latency - c.IntN(c.latency/2+1)
			r, err = c.serve()
		}
	}
	if err != nil || r.status == wrongHardware {
		return r, err
	}
	if r.fault != nil && r.fault.Tick > until {
		r.fault = nil
	}
	r.flags, err = c.stop()
	return r, err
}

// stop halts the hardware, so that what follows the run is not measured, and returns its flags.
func (c *cpu) stop() (uint32, error) {
	// An event that has just been sent late is flagged only once its tick has ended.
	c.pause = c.registers.BusyCycles + bridge.ReleaseCycles
	if err := c.write(c.registers.Register("COMMAND").Offset, bridge.Mask(bridge.Commands, "STOP")); err != nil {
		return 0, err
	}
	c.pause = bridge.ReleaseCycles
	return c.read(c.registers.Register("STATUS").Offset)
}

func (c *cpu) serve() (*report, error) {
	c.firmware.Sayf("serve")
	return c.listen()
}

// listen does the firmware's accesses until it reports.
func (c *cpu) listen() (*report, error) {
	for {
		line, err := c.firmware.Hear()
		if err != nil {
			return nil, err
		}
		var offset int
		var word uint32
		switch kind, rest, _ := strings.Cut(line, " "); kind {
		case "read":
			if _, err = fmt.Sscan(rest, &offset); err == nil {
				word, err = c.read(offset)
				c.firmware.Sayf("%d", word)
			}
		case "write":
			if _, err = fmt.Sscan(rest, &offset, &word); err == nil {
				err = c.write(offset, word)
			}
		default:
			return c.parseReport(line)
		}
		if err != nil {
			return nil, err
		}
	}
}

// wrongHardware is the status of a firmware that has refused the design hash.
const wrongHardware = "refused"

func (c *cpu) parseReport(line string) (*report, error) {
	var r report
	var fault ir.Fault
	var site int
	sites := c.registers.Whole.Sites
	if _, err := fmt.Sscan(line, &r.status, &r.ended, &r.flags, &fault.Tick, &fault.Microstep, &site); err != nil || site >= len(sites) {
		return nil, fmt.Errorf("cannot read the firmware's line %q", line)
	}
	if site >= 0 {
		fault.Site, r.fault = sites[site], &fault
	}
	return &r, nil
}

func (c *cpu) stalls() ghdl.Stalls {
	stall := func() int { return max(c.IntN(12)-8, 0) }
	stalls := ghdl.Stalls{Pause: c.pause, Address: stall(), Word: stall(), Answer: stall()}
	c.pause = c.IntN(c.latency/8 + 1)
	return stalls
}

func (c *cpu) read(offset int) (uint32, error) {
	answer, err := c.bus.Read(offset, c.stalls())
	return answer.Word, err
}

func (c *cpu) write(offset int, word uint32) error {
	answer, err := c.bus.Write(offset, word, c.stalls())
	cycles, unused := c.registers.Whole.CyclesPerTick, 64-c.registers.StampBits
	for i, queue := range c.registers.Queues {
		if now := answer.Cycle / cycles; queue.Send.Offset == offset {
			due := now + (int64(word)-now)<<unused>>unused
			c.sent[i] = append(c.sent[i], sending{due, due*cycles - (answer.Cycle - 1 + bridge.ReleaseCycles)})
		}
	}
	return err
}
