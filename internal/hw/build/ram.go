package build

import (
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
	// SeesWrite means that a read gets what is written in the same cycle.
	SeesWrite bool
}

// RAM is an array of a Unit in block RAM. Step writes it at most once a cycle.
type RAM struct {
	unit           *Unit
	name           string
	Index, Element rtl.Type
	first          *rtl.Expr // what reset gives each element; nil if none is read before it is written
	// The variables of the cycle's write, and the wires that take them to the RAM.
	variables, wires writePort
}

type writePort struct{ writes, index, value *rtl.Expr }

// ReadPort is a wire for Step to drive with an index, and the element at that index one cycle later.
type ReadPort struct{ Index, Value *rtl.Expr }

// NewRAM adds a RAM. first is a constant that reset gives each element, or nil if it need not.
func (u *Unit) NewRAM(name string, size int, element rtl.Type, first *rtl.Expr) *RAM {
	index := element.Array(size).Index()
	return &RAM{unit: u, name: name, Index: index, Element: element, first: first, variables: writePort{
		writes: u.Temporary(name+"_writes", rtl.False),
		index:  u.Temporary(name+"_index", rtl.DontCare(index)),
		value:  u.Temporary(name+"_value", rtl.DontCare(element)),
	}}
}

// Write returns the statements of Step that store an element.
func (r *RAM) Write(index, value *rtl.Expr) rtl.Block {
	return rtl.Do(r.variables.writes.Set(rtl.True), r.variables.index.Set(index), r.variables.value.Set(value))
}

// NewPort adds a read port, which costs a copy of the RAM. For seesWrite, see RAMSpec.
func (r *RAM) NewPort(seesWrite bool) ReadPort {
	u, word := r.unit, rtl.Unsigned(r.Element.Bits)
	u.NeedClock()
	if r.wires.writes == nil {
		r.wires = writePort{
			writes: u.Module.Wire(r.name+"_writes", rtl.Bit),
			index:  u.Module.Wire(r.name+"_write_index", r.Index),
			value:  u.Module.Wire(r.name+"_write_value", word),
		}
		u.toMemories.Add(r.wires.writes.Set(r.variables.writes), r.wires.index.Set(r.variables.index), r.wires.value.Set(r.variables.value.Convert(word)))
	}
	index, value := u.Module.Wire(r.name+"_read_index", r.Index), u.Module.Wire(r.name+"_read_value", word)
	value.Signal.Init, value.Signal.InitInSimulation = rtl.Zero(word), true
	actuals := map[string]*rtl.Expr{
		"clk": u.Clk, "writes": r.wires.writes, "write_index": r.wires.index, "write_value": r.wires.value,
		"read_index": index, "read_value": value,
	}
	ram := u.RAM(RAMSpec{IndexBits: r.Index.Bits, ValueBits: word.Bits, Clears: r.first != nil, SeesWrite: seesWrite})
	instance := u.Module.Instantiate("u_"+r.name, ram.Module)
	if r.first != nil {
		actuals["first_value"] = r.first.Convert(word)
		u.Resets.Connect(instance, ram.Resets)
	}
	instance.ConnectByName(actuals)
	return ReadPort{Index: index, Value: value.Convert(r.Element)}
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
