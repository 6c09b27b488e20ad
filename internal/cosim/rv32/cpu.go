// Package rv32 runs RV32IMC programs, and counts the cycles that a given core would take.
//
// The code is decoded once, at every half word, so a program may not write to it. Each instruction
// then costs what a table says for its class, and for the way in which the instruction after it lies in
// memory, since a core that fetches words needs two of them for an instruction that straddles both.
// An address outside RAM belongs to a Device, which says when each access ends.
//
// There are no CSRs and no traps. A program waits for its interrupt with wfi, and ends with ebreak.
package rv32

import (
	"encoding/binary"
	"errors"
	"fmt"
)

// Device is the hardware around a CPU. Cycles are the CPU's, counted from 0 at its first instruction,
// and never decrease from call to call. An error ends the run, and Run wraps it.
type Device interface {
	// Read is a load of a word whose request is first on the bus in the cycle start.
	// end is the cycle in which the answer is, which is start+1 with one wait state.
	Read(start int64, address uint32) (word uint32, end int64, err error)
	// Write is the same for a store.
	Write(start int64, address, word uint32) (end int64, err error)
	// Sleep returns the first cycle, from start on, in which the interrupt line is high.
	Sleep(start int64) (end int64, err error)
}

// ErrUnmapped is what a Device returns for an address that is not its own.
var ErrUnmapped = errors.New("nothing is at that address")

// CPU is a core with its RAM, in the middle of a program.
type CPU struct {
	program *Program
	costs   *Costs
	device  Device
	ram     []byte

	pc uint32
	x  [256]uint32 // so many that a uint8 needs no bounds check; see discard
	// loaded is the register that the last instruction loaded from memory, or else discard.
	loaded uint8

	cycle, asleep, retired int64
	lowestSP               uint32
}

// New returns a CPU at the program's entry, with sp at the end of RAM.
func New(program *Program, costs *Costs, device Device) *CPU {
	c := &CPU{program: program, costs: costs, device: device, pc: program.entry, loaded: discard}
	c.ram = make([]byte, program.ram.Bytes)
	copy(c.ram, program.image)
	c.x[sp] = program.ram.end()
	c.lowestSP = c.x[sp]
	return c
}

// Cycle returns the cycle in which the current instruction began.
// Like the other counts, it is up to date in a call of the Device, and after Run.
func (c *CPU) Cycle() int64 { return c.cycle }

// Awake returns the cycles so far, less those spent waiting for the interrupt.
func (c *CPU) Awake() int64 { return c.cycle - c.asleep }

// Instructions returns how many instructions have been completed.
func (c *CPU) Instructions() int64 { return c.retired }

// DeepestStack returns the most bytes by which sp has been below the end of RAM.
func (c *CPU) DeepestStack() int { return int(c.program.ram.end() - c.lowestSP) }

// Result returns a0, in which a function leaves its result.
func (c *CPU) Result() uint32 { return c.x[a0] }

// Word returns the word of RAM at an address, if there is one.
func (c *CPU) Word(address uint32) (uint32, bool) {
	offset := uint64(address - c.program.ram.Base)
	if offset+4 > uint64(len(c.ram)) {
		return 0, false
	}
	return binary.LittleEndian.Uint32(c.ram[offset:]), true
}

// Error is the reason why a program could not go on, with the instruction at which it stopped.
type Error struct {
	PC uint32
	// Symbol is the place in the program's own terms, such as "main+0x1c", or "".
	Symbol string
	Err    error
}

func (e *Error) Error() string {
	if e.Symbol == "" {
		return fmt.Sprintf("at pc 0x%08x: %v", e.PC, e.Err)
	}
	return fmt.Sprintf("at pc 0x%08x (%s): %v", e.PC, e.Symbol, e.Err)
}

func (e *Error) Unwrap() error { return e.Err }

// errorf returns an Error at the current instruction.
func (c *CPU) errorf(format string, args ...any) error {
	return &Error{PC: c.pc, Symbol: c.program.describe(c.pc), Err: fmt.Errorf(format, args...)}
}
