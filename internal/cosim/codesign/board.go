package codesign

import (
	"context"
	"errors"
	"fmt"
	"math/big"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/tool"
	"syndevs/internal/base/units"
	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/rv32"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

const (
	// restartCycle is the cycle of the hardware in which a write of RESTART begins, if tick 0 is to begin in cycle 0.
	restartCycle = -3
	// irqCycles is the most that the interrupt line lags behind its cause.
	irqCycles = 3
)

// errRunOver ends the program, which would serve for ever.
var errRunOver = errors.New("the run is over")

// board wires a core to the running hardware, for one run. It is the core's rv32.Device.
//
// The hardware is simulated only as far as the core has asked about it, so the two take turns.
// Until the firmware restarts it there is nothing to simulate: the harness's reset stands for that write.
type board struct {
	hardware  *link
	cpu       *rv32.CPU
	until     int64
	inspect   func() (*inspection, error)
	clocks    clockCrossing
	restarted bool

	// All cycles here are the hardware's.
	end       int64 // the first after the run
	asleep    int64 // within the run
	busySince int64 // when the core last woke from a real sleep, or end if the run ended in one

	interrupts int
	accesses   int64
	progress   progress
	report     report
}

// inspection is the variable of that name in board/main.c.
type inspection struct {
	now, faultTick            int64
	faultMicrostep, faultSite uint32
	hasFault, tellsOfFlag     bool
}

func (f *coreFirmware) serve(ctx context.Context, hardware *link, s *ir.Scenario, _ string) (*report, error) {
	d := hardware.registers.Whole
	hardwarePeriod := units.Divide(d.Tick, d.CyclesPerTick)
	period := f.Period
	if period == nil {
		period = hardwarePeriod
	}
	b := &board{hardware: hardware, until: s.Until, end: (s.Until + 1) * d.CyclesPerTick}
	b.clocks = clockCrossing{ratio: new(big.Rat).Quo(period, hardwarePeriod), hardwareOrigin: restartCycle}
	b.cpu, b.progress = rv32.New(f.program, f.Costs, b), newProgress(hardware.registers, f.codeBytes, f.staticBytes)
	b.inspect = func() (*inspection, error) { return f.inspect(ctx, b.cpu) }

	hardware.application.start(false)
	err := b.run(ctx)
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	if cause, is := errors.AsType[*diag.Diagnostic](err); is {
		return nil, cause // of the hardware's simulation, so the instruction is of no interest
	}
	if !errors.Is(err, errRunOver) {
		what := "has stopped"
		if _, is := errors.AsType[stall](err); is {
			what = "makes no progress"
		}
		return nil, diag.New(diag.ToolFailed, diag.Span{}, "the firmware %s on %s: %v", what, f.Costs.Name, err).
			Help("if %s adds flags, try without them", tool.CrossVariable)
	}
	b.report.usage = &Usage{
		Name: f.Costs.Name, Period: period, Load: 1 - float64(b.asleep)/float64(b.end), BusySince: b.busySince / d.CyclesPerTick,
		Interrupts: b.interrupts, CodeBytes: f.codeBytes, StackBytes: b.cpu.DeepestStack(),
	}
	return &b.report, nil
}

// run runs the core, and looks at its progress now and then, since a loop need not touch the bus.
func (b *board) run(ctx context.Context) error {
	const cyclesPerLook = 1 << 20
	for {
		err := b.cpu.RunUntil(ctx, b.cpu.Cycle()+cyclesPerLook)
		place, is := errors.AsType[*rv32.Error](err)
		if !is || !errors.Is(err, rv32.ErrStillRunning) {
			return err
		}
		if place.Err = b.checkProgress(); place.Err != nil {
			return place
		}
	}
}

func (b *board) checkProgress() error {
	h := b.hardware
	return b.progress.check(position{h.backlog.head, h.backlog.wake, b.report.ended},
		effort{b.cpu.Instructions(), b.accesses, h.Next() / h.registers.Whole.CyclesPerTick})
}

// countAccess notes a read, a write or a wait for the interrupt.
func (b *board) countAccess() error {
	b.accesses++
	return b.checkProgress()
}

// inspect asks the sleeping firmware how it is.
func (f *coreFirmware) inspect(ctx context.Context, cpu *rv32.CPU) (*inspection, error) {
	function, hasFunction := f.program.Symbol("inspect")
	address, hasVariable := f.program.Symbol("inspection")
	if !hasFunction || !hasVariable {
		return nil, errors.New("the program has lost its symbols")
	}
	if err := cpu.Detour(ctx, function); err != nil {
		return nil, err
	}
	word := func() uint32 {
		value, _ := cpu.Word(address) // the linker has put it in RAM
		address += 4
		return value
	}
	long := func() int64 { return int64(word()) | int64(word())<<32 }
	return &inspection{long(), long(), word(), word(), word() != 0, word() != 0}, nil
}

// pauseUntil returns how long the bus is idle before a cycle of the core.
func (b *board) pauseUntil(start int64) int64 {
	return max(b.clocks.toHardware(start)-b.hardware.Next(), 0)
}

// access begins a read or a write, and returns the offset of its register.
func (b *board) access(address uint32) (int, error) {
	if offset := address - bridgeBase; offset < 1<<b.hardware.registers.AddressBits() {
		return int(offset), b.countAccess()
	}
	return 0, rv32.ErrUnmapped
}

func (b *board) Read(start int64, address uint32) (uint32, int64, error) {
	if address == bridgeBase+wordRegister {
		return b.hardware.application.read(), start, nil
	}
	offset, err := b.access(address)
	m := b.hardware.registers
	switch {
	case err != nil:
		return 0, 0, err
	case b.restarted:
		answer, err := b.hardware.Read(offset, bench.Stalls{Pause: b.pauseUntil(start)})
		return answer.Word, b.clocks.toCPU(answer.Cycle), err
	case offset == m.Register("HASH").Offset:
		return m.Hash, start + 1, nil
	}
	return 0, 0, errors.New("the hardware has not been restarted")
}

func (b *board) Write(start int64, address, word uint32) (int64, error) {
	if offset := address - bridgeBase; wordRegister <= offset && offset <= refusedRegister {
		return start, b.hardware.application.write(int(offset), word)
	}
	offset, err := b.access(address)
	switch {
	case err != nil:
		return 0, err
	case b.restarted:
		answer, err := b.hardware.Write(offset, word, bench.Stalls{Pause: b.pauseUntil(start)})
		return b.clocks.toCPU(answer.Cycle), err
	case offset == b.hardware.registers.Register("COMMAND").Offset && word == bridge.Mask(bridge.Commands, "RESTART"):
		b.restarted, b.clocks.cpuOrigin = true, start
		return b.clocks.toCPU(-1), nil
	}
	return 0, errors.New("the hardware has not been restarted")
}

// Sleep comes between any two calls of the service routine, so the run ends here.
func (b *board) Sleep(start int64) (int64, error) {
	if err := b.takeReport(); err != nil {
		return 0, err
	}
	pause := b.pauseUntil(start)
	from := b.hardware.Next() + pause
	// If the line is still low by then, the ticks of the run have left no work.
	limit := max(b.end, from) + irqCycles
	woken := limit
	if !b.report.isFinal(b.until) {
		var err error
		if woken, err = b.hardware.Sleep(pause, limit); err != nil {
			return 0, err
		}
	}
	if slept := min(woken, b.end) - from; slept > 0 {
		b.asleep += slept
		b.busySince = min(woken, b.end)
	}
	if woken >= limit {
		return 0, errRunOver
	}
	b.interrupts++
	return b.clocks.toCPU(woken), b.countAccess()
}

func (b *board) takeReport() error {
	found, err := b.inspect()
	if err != nil {
		return err
	}
	b.report.ended = found.now
	if b.hardware.hasSentLate && !found.tellsOfFlag {
		b.report.hidMiss = true
	}
	if found.hasFault {
		sites := b.hardware.registers.Whole.Sites
		if int(found.faultSite) >= len(sites) {
			return fmt.Errorf("the design has no fault %d", found.faultSite)
		}
		b.report.fault = &ir.Fault{Tick: found.faultTick, Microstep: int(found.faultMicrostep), Site: sites[found.faultSite]}
	}
	return nil
}
