package build

import (
	"cmp"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/rtl"
)

// RAMSpec describes the module of a block RAM with one write port and one read port. Its ports have these names:
//
//	clk, writes                 Bit inputs
//	write_index, read_index     unsigned inputs of IndexBits
//	write_value                 an unsigned input of ValueBits
//	read_value                  an unsigned output of ValueBits, one cycle after read_index
//	first_value                 an unsigned input of ValueBits, which it has only if it Clears, as it has its Resets
type RAMSpec struct {
	IndexBits, ValueBits int
	// Clears means that after a reset each word reads as first_value until it is written.
	Clears bool
	// FirstVaries means that first_value is no constant, but that of the word on read_value.
	FirstVaries bool
	// PowerUp has the words at power-up of a RAM that does not clear. It is nil if all are 0.
	PowerUp   *Words
	Collision Collision
}

// Words is the contents of a RAM: one value for all words, or one for each.
type Words struct{ Values []num.Int }

// Collision says what a read gets of the word that is written in the same cycle. Each choice but the first costs
// registers and multiplexers where the device leaves that open, as the iCE40 does.
type Collision uint8

// The choices.
const (
	Anything Collision = iota
	NewWord
	OldWord
)

// RAM is an array of a Unit in block RAM. Step writes it at most once a cycle.
type RAM struct {
	unit  *Unit
	name  string
	Index rtl.Type
	Parts []WordPart // from the low bits up
	// first is nil unless the words have first values. A reset brings those back, unless the RAM is retained.
	first      *Words
	isRetained bool
	firstTable *rtl.Expr // has them, if they differ and the RAM is not retained
	// owed says that the cycle's write is that of the cycle before. It is nil if none can be.
	owed *rtl.Expr
	// The variables of the cycle's write, with a value for each part, and the wires that take them to the RAM.
	variables, wires writePort
}

// WordPart is an element in each word of a RAM.
type WordPart struct {
	Name string
	Type rtl.Type
}

type writePort struct {
	writes, index *rtl.Expr
	values        []*rtl.Expr
}

// ReadPort is a wire for Step to drive with an index, and the word at that index one cycle later.
type ReadPort struct{ Index, Value *rtl.Expr }

// NewRAM adds a RAM of so many words.
func (u *Unit) NewRAM(name string, words int, parts ...WordPart) *RAM {
	r := &RAM{unit: u, name: name, Index: rtl.UpTo(int64(words - 1)), Parts: parts}
	r.variables = writePort{writes: u.Temporary(name+"_writes", rtl.False), index: u.Temporary(name+"_index", rtl.DontCare(r.Index))}
	for _, part := range parts {
		r.variables.values = append(r.variables.values, u.Temporary(part.Name+"_value", rtl.DontCare(part.Type)))
	}
	return r
}

// Write returns the statements of Step that store a word, with the value of its first part.
func (r *RAM) Write(index, value *rtl.Expr) rtl.Block {
	return rtl.Do(r.variables.writes.Set(rtl.True), r.variables.index.Set(index), r.variables.values[0].Set(value))
}

// word joins the values of the parts.
func word(values []*rtl.Expr) *rtl.Expr {
	highestFirst := slices.Clone(values)
	slices.Reverse(highestFirst)
	return rtl.Concat(highestFirst...)
}

// part returns one of the Parts of the Value of a ReadPort.
func (r *RAM) part(value *rtl.Expr, part int) *rtl.Expr {
	if len(r.Parts) == 1 {
		return value
	}
	low, t := 0, r.Parts[part].Type
	for _, lower := range r.Parts[:part] {
		low += lower.Type.Bits
	}
	if t == rtl.Bit {
		return value.Bit(low)
	}
	return value.Slice(low+t.Bits-1, low).Convert(t)
}

// NewPort adds a read port, which costs a copy of the RAM.
func (r *RAM) NewPort(collision Collision) ReadPort {
	u := r.unit
	u.NeedClock()
	if r.wires.writes == nil {
		r.addWritePort()
	}
	index, value := u.Module.Wire(r.name+"_read_index", r.Index), u.Module.Wire(r.name+"_read_value", r.wires.values[0].Type)
	value.Signal.Init, value.Signal.InitInSimulation = rtl.Zero(value.Type), true
	actuals := map[string]*rtl.Expr{
		"clk": u.Clk, "writes": r.wires.writes, "write_index": r.wires.index, "write_value": r.wires.values[0],
		"read_index": index, "read_value": value,
	}
	spec := RAMSpec{IndexBits: r.Index.Bits, ValueBits: value.Type.Bits, Collision: collision}
	switch {
	case r.first == nil:
	case !r.isRetained:
		spec.Clears, spec.FirstVaries, actuals["first_value"] = true, len(r.first.Values) > 1, r.firstValueAt(index)
	case len(r.first.Values) > 1 || r.first.Values[0].Sign() != 0:
		spec.PowerUp = r.first
	}
	ram := u.RAM(spec)
	instance := u.Module.Instantiate("u_"+r.name, ram.Module)
	if spec.Clears {
		u.Resets.Connect(instance, ram.Resets)
	}
	instance.ConnectByName(actuals)
	if len(r.Parts) == 1 {
		value = value.Convert(r.Parts[0].Type)
	}
	return ReadPort{Index: index, Value: value}
}

func (r *RAM) addWritePort() {
	u, writes, written := r.unit, r.variables.writes, r.written()
	r.wires = writePort{
		writes: u.Module.Wire(r.name+"_writes", rtl.Bit),
		index:  u.Module.Wire(r.name+"_write_index", r.Index),
		values: []*rtl.Expr{u.Module.Wire(r.name+"_write_value", written.Type)},
	}
	if r.isRetained {
		// No rule counts during a reset, but one of the cycle before does.
		writes = cmp.Or(r.owed, rtl.False).Or(writes.And(u.Resets.Active().Not()))
	}
	u.toMemories.Add(r.wires.writes.Set(writes), r.wires.index.Set(r.variables.index), r.wires.values[0].Set(written))
}

// firstValueAt returns the first value of the word that was asked for in the cycle before.
func (r *RAM) firstValueAt(index *rtl.Expr) *rtl.Expr {
	u, word := r.unit, r.wires.values[0].Type
	if len(r.first.Values) == 1 {
		return rtl.Const(word, r.first.Values[0])
	}
	if r.firstTable == nil {
		r.firstTable = u.declareTable(r.name+"_init", word, r.first.Values, true).Describe("What a word reads as until it is written.")
	}
	port := u.newROMPort(r.firstTable)
	u.Module.Add(port.Index.Set(index))
	return port.Value
}

// newROMPort adds a clocked read of a table, which synthesis takes for a ROM.
func (u *Unit) newROMPort(table *rtl.Expr) ReadPort {
	name := table.Signal.Name
	u.NeedClock()
	port := ReadPort{
		Index: u.Module.Wire(name+"_read_index", table.Type.Index()),
		Value: u.Module.Register(name+"_read_value", table.Type.Element()),
	}
	port.Value.Signal.InitInSimulation = true
	u.Module.Clocked("read_"+name, u.Clk, port.Value.Set(table.At(port.Index)))
	return port
}

// written returns the word of the cycle's write.
func (r *RAM) written() *rtl.Expr { return word(r.variables.values) }
