package bench

import (
	"context"
	"fmt"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/tool"
	"syndevs/internal/cosim/vectors"
)

// Bus is a running design, whose time passes only while its bus master has something to do.
type Bus struct {
	bench    *Bench
	stimulus vectors.Stimulus
	master   *tool.Dialogue
	printed  strings.Builder
	next     int64 // the first cycle that has not passed
}

// Stalls is how many cycles the master lets pass: before all else, and then before each of its signals.
type Stalls struct {
	Pause                 int64
	Address, Word, Answer int
}

// Answer is the end of a transfer.
type Answer struct {
	// Cycle is the first in which the slave had the answer. A write takes effect in the one before.
	Cycle int64
	Word  uint32
}

// Start is Play for a split design. The caller must Close the Bus.
func (b *Bench) Start(ctx context.Context, inputs []vectors.Input, last int64, dir string, record bool) (*Bus, error) {
	bus := &Bus{bench: b, stimulus: b.Stimulus(inputs, last)}
	var run Run
	// A stride takes the time of one cycle, so a waveform is better without, if there is time for that.
	if !record || last > PatientCycles {
		run.IdleStart, run.IdleEnd = b.idleCycles()
	}
	cmd, err := b.command(ctx, bus.stimulus, dir, record, run)
	if err == nil {
		bus.master, err = tool.Talk(ctx, cmd)
	}
	return bus, err
}

// Next returns the first cycle that has not passed.
func (b *Bus) Next() int64 { return b.next }

// Read reads a register.
func (b *Bus) Read(offset int, stalls Stalls) (Answer, error) { return b.do('R', offset, 0, stalls) }

// Write writes a register.
func (b *Bus) Write(offset int, word uint32, stalls Stalls) (Answer, error) {
	return b.do('W', offset, word, stalls)
}

// Sleep lets pause cycles pass, and then waits for the interrupt, at most until a cycle. It returns the one reached.
func (b *Bus) Sleep(pause, until int64) (int64, error) {
	for ; ; pause = 0 {
		most := min(max(until+1-b.next-pause, 1), LongestWait)
		answer, err := b.do('I', 0, 0, Stalls{Pause: pause, Address: int(most)})
		if err != nil || answer.Word != 0 || answer.Cycle >= until {
			return answer.Cycle, err
		}
	}
}

func (b *Bus) do(kind byte, offset int, word uint32, stalls Stalls) (Answer, error) {
	if cycle := float64(b.next + stalls.Pause); stalls.Pause > mostCycles || b.bench.simulated(cycle) > mostCycles {
		return Answer{}, diag.New(diag.NoVerdict, diag.Span{}, "the firmware needs at least %.3g clock cycles, which is too many for %s", cycle, b.bench.simulator.Name()).
			Help("give it a faster CPU, or end the run earlier with --until")
	}
	b.master.Sayf("%c %d %d %d %d %08X %08X", kind, stalls.Pause, stalls.Address, stalls.Word, stalls.Answer, offset, word)
	for {
		line, err := b.master.Hear()
		if err != nil {
			return Answer{}, err
		}
		if !strings.HasPrefix(line, "= ") {
			b.printed.WriteString(line + "\n")
			continue
		}
		var answer Answer
		var answered, ended, failed int64
		if _, err := fmt.Sscanf(line, "= %d %d %d %X", &answered, &ended, &failed, &answer.Word); err != nil || failed != 0 {
			return answer, fmt.Errorf("the slave answered %q to an access at 0x%03X", line, offset)
		}
		start := b.next + stalls.Pause
		answer.Cycle, b.next = start+answered-1, start+ended
		return answer, nil
	}
}

// Close plays the rest of the stimulus, and returns what the design did.
func (b *Bus) Close() (*Result, error) {
	b.master.Sayf("Q 0 0 0 0 00000000 00000000")
	rest, err := b.master.End()
	if err != nil {
		return nil, err
	}
	return b.bench.result(b.stimulus, b.printed.String()+rest, nil)
}
