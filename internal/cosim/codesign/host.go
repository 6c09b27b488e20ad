package codesign

import (
	"cmp"
	"context"
	"fmt"
	"hash/fnv"
	"io"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"strings"

	"syndevs/internal/backend"
	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/cc"
	"syndevs/internal/foreign"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

// DefaultLatency is about that of a small processor on the hardware's clock.
const DefaultLatency = 12

// Host is the CPU of this computer. Computing takes no time there, so it tests the
// firmware's logic and, by stalling at random, the bus. It tests no deadline.
type Host struct {
	C cc.Target
	// Latency is the most cycles from the interrupt to the firmware's first access. An eighth of it may lie between two.
	Latency int
	Seed    uint64
	// PostsLive is for tests. The main program posts each event once the hardware has reached its tick, for as soon as
	// can be. The trace is then that of Figures.Arrivals, and not of the scenario.
	PostsLive bool
}

// Tool returns the C compiler.
func (h Host) Tool() tool.Tool { return h.C.Compiler }

func (Host) isTimed() bool { return false }

func (h Host) compile(ctx context.Context, m *bridge.Map, dir string) (firmware, error) {
	const main, executable = "main_for_cosim.c", "firmware.exe"
	source, err := cgen.GenerateFirmware(m, backend.COptions{})
	if err != nil {
		return nil, err
	}
	source.Files[main] = source.Remote
	if err := output.Scratch(dir, source.Files); err != nil {
		return nil, err
	}
	_, _, err = h.C.Compiler.Run(ctx, dir, slices.Concat(h.C.Flags, []string{"-o", executable, main, cgen.FileStem(m.Whole) + ".c"}, foreign.CompilerArgs(source.Files))...)
	return hostFirmware{h, tool.Tool{Name: filepath.Join(dir, executable)}}, err
}

// hostFirmware is a program that asks for each access by a line of text.
type hostFirmware struct {
	Host
	program tool.Tool
}

func (f hostFirmware) serve(ctx context.Context, hardware *link, s *ir.Scenario, dir string) (*report, error) {
	process, err := tool.Talk(ctx, f.program.Command(ctx, dir, nil))
	if err != nil {
		return nil, err
	}
	name := fnv.New64a()
	_, _ = io.WriteString(name, s.Name) // a hash never fails
	run := &hostRun{Rand: rand.New(rand.NewPCG(f.Seed, name.Sum64())), hardware: hardware, process: process, latency: f.Latency}
	hardware.application.start(f.PostsLive)
	r, err := run.serve(s.Until)
	_, processErr := process.End()
	return r, cmp.Or(err, processErr)
}

// hostRun does the accesses of one run of a hostFirmware.
type hostRun struct {
	*rand.Rand
	hardware *link
	process  *tool.Dialogue
	latency  int
	pause    int // cycles before the next access
}

func (h *hostRun) serve(until int64) (*report, error) {
	cycles := h.hardware.registers.Whole.CyclesPerTick
	end := (until + 1) * cycles
	r, err := h.listen()
	for err == nil && !r.isFinal(until) {
		postAt := h.hardware.application.nextLiveTick(until+1) * cycles
		var woken int64
		if woken, err = h.hardware.Sleep(0, postAt); err != nil {
			break
		}
		if postAt < end && woken >= postAt {
			h.hardware.application.postLive(woken / cycles)
			h.process.Sayf("post")
		} else {
			h.pause = h.latency - h.IntN(h.latency/2+1)
			h.process.Sayf("serve")
		}
		r, err = h.listen()
	}
	return r, err
}

// listen does the firmware's accesses until it reports.
func (h *hostRun) listen() (*report, error) {
	for {
		line, err := h.process.Hear()
		if err != nil {
			return nil, err
		}
		var offset int
		var word uint32
		switch kind, rest, _ := strings.Cut(line, " "); kind {
		case "read":
			if _, err = fmt.Sscan(rest, &offset); err == nil {
				word, err = h.read(offset)
				h.process.Sayf("%d", word)
			}
		case "write":
			if _, err = fmt.Sscan(rest, &offset, &word); err == nil {
				err = h.write(offset, word)
			}
		default:
			return h.parseReport(line)
		}
		if err != nil {
			return nil, err
		}
	}
}

func (h *hostRun) read(offset int) (uint32, error) {
	if offset == wordRegister {
		return h.hardware.application.read(), nil
	}
	answer, err := h.hardware.Read(offset, h.stalls())
	return answer.Word, err
}

func (h *hostRun) write(offset int, word uint32) error {
	if offset >= wordRegister {
		return h.hardware.application.write(offset, word)
	}
	_, err := h.hardware.Write(offset, word, h.stalls())
	return err
}

func (h *hostRun) parseReport(line string) (*report, error) {
	var r report
	var fault ir.Fault
	var status string
	var flags uint32
	var site int
	sites := h.hardware.registers.Whole.Sites
	if _, err := fmt.Sscan(line, &status, &r.ended, &flags, &fault.Tick, &fault.Microstep, &site); err != nil || site >= len(sites) {
		return nil, fmt.Errorf("cannot read the firmware's line %q", line)
	}
	r.refused = status == "refused"
	if site >= 0 {
		fault.Site, r.fault = sites[site], &fault
	}
	return &r, nil
}

func (h *hostRun) stalls() bench.Stalls {
	stall := func() int { return max(h.IntN(12)-8, 0) }
	stalls := bench.Stalls{Pause: int64(h.pause), Address: stall(), Word: stall(), Answer: stall()}
	h.pause = h.IntN(h.latency/8 + 1)
	return stalls
}
