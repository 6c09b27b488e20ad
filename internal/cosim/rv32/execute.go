package rv32

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// ErrStillRunning is what RunUntil returns at its limit.
var ErrStillRunning = errors.New("the program is still running")

// Run executes instructions, and returns nil at an ebreak. It returns the cause if ctx ends, and else an *Error.
func (c *CPU) Run(ctx context.Context) error { return c.RunUntil(ctx, math.MaxInt64) }

// RunUntil is Run that begins no instruction in or after the cycle limit. A later call goes on from there.
func (c *CPU) RunUntil(ctx context.Context, limit int64) error {
	const instructionsPerLook = 1 << 14
	for c.cycle < limit {
		if ctx.Err() != nil {
			return context.Cause(ctx)
		}
		if ended, err := c.execute(c.retired+instructionsPerLook, limit); ended {
			return err
		}
	}
	return c.errorf("%w", ErrStillRunning)
}

// execute runs until either count reaches its limit, or the program ends.
func (c *CPU) execute(retiredLimit, cycleLimit int64) (ended bool, err error) {
	code, codeStart, costs := c.program.code, c.program.codeStart, c.costs
	in := &code[(c.pc-codeStart)/2]
	for c.retired < retiredLimit && c.cycle < cycleLimit {
		a, b := c.x[in.rs1], c.x[in.rs2]
		class := in.class
		if class == classBranch && holds(in.op, a, b) {
			class = classTakenBranch
		}
		end := c.cycle + costs.cycles[class][in.following]
		// A pipeline needs the value to store no sooner than a load delivers it.
		if in.rs1 == c.loaded || in.rs2 == c.loaded && class != classStore {
			end += costs.loadUse
		}
		c.loaded = discard

		pc := c.pc + uint32(in.bytes)
		result, jumps := pc, false
		switch class {
		case classALU:
			result = compute(in.op, a, b+in.imm, c.pc)
		case classShift:
			amount := (b + in.imm) % 32
			result = compute(in.op, a, amount, c.pc)
			end += int64(amount) * costs.shiftPerBit
		case classMultiply, classMultiplyHigh, classDivide:
			result = multiplyOrDivide(in.op, a, b)
		case classBranch:
		case classTakenBranch, classJal:
			pc, jumps = c.pc+in.imm, true
		case classJalr:
			pc, jumps = (a+in.imm)&^1, true
		case classLoad:
			result, end, err = c.load(in.op, a+in.imm, end)
			c.loaded = in.rd
		case classStore:
			end, err = c.store(in.op, a+in.imm, b, end)
		case classWfi:
			end, err = c.sleep(end)
		case classEnd:
			return true, c.end(in)
		}
		// lui and auipc only begin an address.
		if in.rd == sp && err == nil && result < c.lowestSP && in.op != opLui && in.op != opAuipc {
			err = c.deepenStack(result)
		}
		if err != nil {
			return true, c.errorf("%w", err)
		}

		index := (pc - codeStart) / 2
		if index >= uint32(len(code)) {
			return true, c.errorf("the next instruction would be at 0x%08x, outside the code", pc)
		}
		next := &code[index]
		if jumps {
			end += costs.jumpTarget[next.alignment]
			if in.refetches {
				end += costs.refetch[next.alignment]
			}
		}
		c.x[in.rd] = result
		c.pc, c.cycle, in = pc, end, next
		c.retired++
	}
	return false, nil
}

// end returns the error of an instruction that ends the run, which ebreak does without one.
func (c *CPU) end(in *instruction) error {
	if in.op == opEbreak {
		return nil
	}
	return c.errorf("illegal instruction 0x%0*x: this CPU has RV32IMC and wfi, and no CSRs", 2*int(in.bytes), in.imm)
}

func (c *CPU) deepenStack(pointer uint32) error {
	if dataEnd := c.program.ram.Base + uint32(len(c.program.image)); pointer < dataEnd {
		return fmt.Errorf("the stack overflows the %d bytes that the program leaves free", c.program.ram.end()-dataEnd)
	}
	c.lowestSP = pointer
	return nil
}

// sleep waits for the interrupt, in a wfi that would be over by the cycle end if it had come already.
func (c *CPU) sleep(end int64) (int64, error) {
	woken, err := c.device.Sleep(c.cycle)
	if err != nil {
		return 0, err
	}
	slept := max(woken-c.cycle, 0)
	c.asleep += slept
	return end + slept, nil
}
