package bytecode

import "syndevs/internal/ir"

// The words that a frame has for each timer of a chart.
const (
	Started  = iota // the tick
	Deadline        // the tick of its timeout, which wraps if that is too long ever to expire
	ClockWords
)

// Frame lays out the words of one instance of a machine. It grows until all its code is compiled.
type Frame struct {
	Size   int32
	Inputs []Operand // the data of each
	// Presences is whether each input past MaskedInputs has an event.
	Presences []Operand
	Vars      []Operand
	Params    map[int]Operand // those that code reads
	Clocks    []Operand       // the first word for each timer of a chart
	// A component that HasStreams has the next three. HasEvent is whether any input has an event and not an offer,
	// Stirred whether it has done anything in this tick but wait, and Fulls whether the queue of an output has no place.
	HasStreams        bool
	HasEvent, Stirred Operand
	Fulls             map[int]Operand

	machine       *ir.Machine
	scratch       []Operand // for the results and temporaries of whichever code runs
	constants     []frameConstant
	constantAt    map[uint64]Operand
	mostConstants int
	// store is set in the frame of a map, which has no instances: its words are the shared ones, and its base is 0.
	store *Store
}

type frameConstant struct {
	offset uint32
	value  uint64
}

// spareConstants is how many more constants than other words a frame may have. Each instance has a copy of them, so
// without a limit memory would grow with the product of rules and instances.
const spareConstants = 32

// NewFrame lays out an atomic component.
func NewFrame(c *ir.Component) *Frame {
	f := &Frame{Params: map[int]Operand{}, machine: c.Machine, constantAt: map[uint64]Operand{}}
	for i, port := range c.Inputs {
		data := Carried // an event's meaningless value needs no place of its own
		if port.Type.HasValue() {
			data = f.reserve(1)
		}
		f.Inputs = append(f.Inputs, data)
		if i >= MaskedInputs {
			f.Presences = append(f.Presences, f.reserve(1))
		}
	}
	for _, v := range c.Machine.Vars {
		f.Vars = append(f.Vars, f.reserve(v.Words()))
	}
	for range c.Machine.Timers {
		f.Clocks = append(f.Clocks, f.reserve(ClockWords))
	}
	if f.HasStreams = c.HasStreams(); f.HasStreams {
		f.HasEvent, f.Stirred, f.Fulls = f.reserve(1), f.reserve(1), map[int]Operand{}
	}
	for _, q := range c.Queues {
		f.Fulls[q.Port] = f.reserve(1)
	}
	f.mostConstants = int(f.Size) + spareConstants
	return f
}

// Init stores the constants that code expects in the frame that starts at base.
func (f *Frame) Init(words []uint64, base int32) {
	for _, c := range f.constants {
		words[uint32(base)+c.offset] = c.value
	}
}

func (f *Frame) reserve(words int) Operand {
	f.Size += int32(words)
	return inFrame | Operand(f.Size-int32(words))
}

func (f *Frame) param(index int) Operand {
	if _, known := f.Params[index]; !known {
		f.Params[index] = f.reserve(1)
	}
	return f.Params[index]
}

// variable returns the words of a variable.
func (f *Frame) variable(index int) span {
	first := f.Vars[index].offset()
	return span{first, uint32(f.machine.Vars[index].Words())}
}

func (f *Frame) scratchWord(index int) Operand {
	for len(f.scratch) <= index {
		if f.store != nil {
			f.scratch = append(f.scratch, f.store.newWord(0))
		} else {
			f.scratch = append(f.scratch, f.reserve(1))
		}
	}
	return f.scratch[index]
}

// constant returns the word of a constant, unless the frame has too many.
func (f *Frame) constant(value uint64) (at Operand, ok bool) {
	if f.store != nil {
		return f.store.constant(value), true
	}
	if at, ok = f.constantAt[value]; ok || len(f.constants) == f.mostConstants {
		return at, ok
	}
	at = f.reserve(1)
	f.constantAt[value], f.constants = at, append(f.constants, frameConstant{at.offset(), value})
	return at, true
}
