package rv32

import (
	"encoding/binary"
	"errors"
	"fmt"
)

var (
	errMisaligned  = errors.New("the address is misaligned")
	errPartialWord = errors.New("outside RAM there are only whole words")
	errIntoCode    = errors.New("the program may not change its code")
)

// accessBytes is the size of each load and store.
var accessBytes = [256]uint32{opLb: 1, opLbu: 1, opSb: 1, opLh: 2, opLhu: 2, opSh: 2, opLw: 4, opSw: 4}

// load reads memory. end is when the instruction would be over with RAM, and the second result when it is.
func (c *CPU) load(o op, address uint32, end int64) (uint32, int64, error) {
	offset := address - c.program.ram.Base
	switch {
	case address&(accessBytes[o]-1) != 0:
		return 0, 0, accessError(o, address, errMisaligned)
	case offset < uint32(len(c.ram)):
		return loadRAM(o, c.ram[offset:]), end, nil
	case o != opLw:
		return 0, 0, accessError(o, address, errPartialWord)
	}
	start := c.requestCycle(end)
	word, answered, err := c.device.Read(start, address)
	if err != nil {
		return 0, 0, accessError(o, address, err)
	}
	return word, c.endAfter(start, answered, end), nil
}

func loadRAM(o op, ram []byte) uint32 {
	switch o {
	case opLw:
		return binary.LittleEndian.Uint32(ram)
	case opLhu:
		return uint32(binary.LittleEndian.Uint16(ram))
	case opLh:
		return uint32(int16(binary.LittleEndian.Uint16(ram)))
	case opLbu:
		return uint32(ram[0])
	default:
		return uint32(int8(ram[0]))
	}
}

// store is the counterpart of load.
func (c *CPU) store(o op, address, value uint32, end int64) (int64, error) {
	offset := address - c.program.ram.Base
	switch {
	case address&(accessBytes[o]-1) != 0:
		return 0, accessError(o, address, errMisaligned)
	case (address-c.program.codeStart)/2 < uint32(len(c.program.code)):
		return 0, accessError(o, address, errIntoCode)
	case offset < uint32(len(c.ram)):
		storeRAM(o, c.ram[offset:], value)
		return end, nil
	case o != opSw:
		return 0, accessError(o, address, errPartialWord)
	}
	start := c.requestCycle(end)
	answered, err := c.device.Write(start, address, value)
	if err != nil {
		return 0, accessError(o, address, err)
	}
	return c.endAfter(start, answered, end), nil
}

func storeRAM(o op, ram []byte, value uint32) {
	switch o {
	case opSw:
		binary.LittleEndian.PutUint32(ram, value)
	case opSh:
		binary.LittleEndian.PutUint16(ram, uint16(value))
	default:
		ram[0] = byte(value)
	}
}

// requestCycle returns when a load or store that would be over by the cycle end puts its request on the bus.
func (c *CPU) requestCycle(end int64) int64 { return end - c.costs.requestLead }

// endAfter delays the end of a load or store by the cycles that its device took longer than RAM does.
func (c *CPU) endAfter(start, answered, end int64) int64 {
	return end + max(answered-start-c.costs.ramLatency, 0)
}

func accessError(o op, address uint32, reason error) error {
	verb := "load"
	if o.class() == classStore {
		verb = "store"
	}
	return fmt.Errorf("%s of %d bits at 0x%08x: %w", verb, 8*accessBytes[o], address, reason)
}
