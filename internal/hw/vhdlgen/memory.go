package vhdlgen

import (
	_ "embed"
	"fmt"
	"math"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

//go:embed ram.vhd
var ramSource string

// memory is an array in block RAM, or a table in ROM.
type memory struct {
	*unit
	name           string
	index, element shape
	table          string // the constant, for a ROM
	// first is what reset gives each element. It is nil if no element is read before it is written.
	first *ir.Expr

	// The variables of the cycle's one write, and the first stage that can make it.
	writes, writeIndex, writeValue string
	firstWrite                     int
	ports                          []*readPort
}

type readPort struct {
	index, signal string
	data          vector // the signal, as an element
	// A port that reads ahead has the index as an expression. One that reads late has an output, and a flag for its use.
	steady *ir.Expr
	output int
	inUse  string
}

func (u *unit) newRAM(name string, size int, element shape) *memory {
	mem := &memory{unit: u, name: name, index: (&array{size: size}).indexShape(), element: element}
	unused := u.helper("dont_care").text
	mem.writes = u.temporary(name+"_writes", "std_logic", "'0'")
	mem.writeIndex = u.temporary(name+"_index", mem.index.String(), mem.index.filled(unused))
	mem.writeValue = u.temporary(name+"_value", element.String(), element.filled(unused))
	return mem
}

// newMemory returns nil for an array that stays in registers or logic.
func (m *machine) newMemory(variable int) *memory {
	v, s := m.Vars[variable], m.storage[variable]
	if !m.fitsMemory(variable) {
		return nil
	}
	if s.isTable {
		return &memory{unit: m.unit, name: v.Name, index: s.array.indexShape(), element: s.shape, table: s.name, firstWrite: math.MaxInt}
	}
	mem := m.newRAM(v.Name, v.Size, s.shape)
	mem.first, mem.firstWrite = constantOf(v.Type, m.of.Start.Value(variable, 0)), math.MaxInt
	for _, o := range m.accesses().occasions[variable] {
		if o.sets(variable) > 0 {
			mem.firstWrite = min(mem.firstWrite, stageRank(o.slot, o.Role))
		}
	}
	return mem
}

func (mem *memory) write(w *code.Writer, index, value string) {
	w.Linef("%s := '1';\n%s := %s;\n%s := %s;", mem.writes, mem.writeIndex, index, mem.writeValue, value)
}

func (mem *memory) signal(kind, subtype string) string {
	name := mem.names.claim(mem.name + "_" + kind)
	mem.signals = append(mem.signals, row{name: name, rest: subtype})
	return name
}

func (mem *memory) newPort() *readPort {
	port := &readPort{index: mem.signal("read_index", mem.index.String())}
	bits := unsignedShape(mem.element.bits)
	if mem.table != "" {
		bits = mem.element
	}
	name := mem.signal("read_value", bits.String()+simulatedZero(bits))
	port.signal = name
	switch mem.sensitivity, port.data = append(mem.sensitivity, name), named(name, bits); {
	case bits == mem.element:
	case mem.element.isLogic:
		port.data = named(name+"(0)", logicShape)
	default:
		port.data = port.data.cast(true)
	}
	mem.clocked, mem.ports = true, append(mem.ports, port)
	return port
}

// simulatedZero is a first value that synthesis does not see, since a block RAM's output has none.
func simulatedZero(s shape) string {
	return "\n  " + translateOff + "\n  := " + s.zero() + "\n  " + translateOn + "\n  "
}

// readAhead returns the element at a steady index.
func (mem *memory) readAhead(s *stage, index *ir.Expr) vector {
	var port *readPort
	for _, other := range mem.ports {
		if other.steady != nil && spelling(other.steady) == spelling(index) {
			port = other
		}
	}
	if port == nil {
		port = mem.newPort()
		port.steady = index
	}
	// A rule that writes is the only one to do so in its cycle, and must not see its own write.
	if s.rank <= mem.firstWrite || slices.ContainsFunc(s.storing, func(set ir.Set) bool { return s.storage[set.Var].memory == mem }) {
		return port.data
	}
	justWritten := joined("and", isHigh(mem.writes), infix(term{text: mem.writeIndex}, "=", s.as(index, mem.index).term))
	return vector{term: mem.helper("choose", justWritten.text, mem.writeValue, port.data.text), shape: mem.element}
}

// readLate asks for an element that goes out on a port in the next cycle.
func (mem *memory) readLate(s *stage, w *code.Writer, output int, index *ir.Expr) {
	var port *readPort
	for _, other := range mem.ports {
		if other.steady == nil && other.output == output {
			port = other
		}
	}
	if port == nil {
		port = mem.newPort()
		port.output, port.inUse = output, mem.register(mem.outputs[output].base+"_from_"+mem.name, logicShape, "").text
	}
	w.Linef("%s <= %s;\n%s := '1';", port.index, s.value(index, mem.index), port.inUse)
}

// startMemories gives the events that the last cycle held back the elements that it asked for.
func (m *machine) startMemories(w *code.Writer) {
	for _, s := range m.storage {
		if s.memory == nil {
			continue
		}
		for _, port := range s.memory.ports {
			if port.steady == nil {
				data := m.outputs[port.output].data(0)
				when(w, isHigh(port.inUse).text, data.text+" <= "+m.convert(port.data, data.shape).text+";")
				w.Linef("%s := '0';\n%s <= %s;", port.inUse, port.index, s.memory.index.filled(m.helper("dont_care").text))
			}
		}
	}
}

func (m *machine) connectMemories() {
	st, indices := m.newStage(noSlot), newWriter()
	for _, s := range m.storage {
		if s.memory == nil {
			continue
		}
		for _, port := range s.memory.ports {
			if port.steady != nil {
				indices.Linef("%s <= %s;", port.index, st.value(port.steady, s.memory.index))
			}
		}
		s.memory.connect()
	}
	if !indices.IsEmpty() {
		m.afterReset.Line("-- What the next cycle will read.")
		m.afterReset.Add(st.lets)
		m.afterReset.Add(indices)
		m.afterReset.Blank()
	}
}

// connect places a memory for each read port.
func (mem *memory) connect() {
	if mem.table != "" {
		for _, port := range mem.ports {
			clocked(mem.body, mem.names.claim("read_"+mem.name), lines(mem.body, fmt.Sprintf("%s <= %s(to_integer(%s));", port.data.text, mem.table, port.index)))
		}
		return
	}
	if len(mem.ports) == 0 {
		return
	}
	bits, first := unsignedShape(mem.element.bits), "(others => '0')"
	value := named(mem.writeValue, mem.element).cast(false).text
	if mem.element.isLogic {
		value = mem.helper("to_vector", mem.writeValue).text
	}
	if mem.first != nil && mem.first.Range.Lo.Sign() != 0 {
		first = mem.constantSignal(mem.first.Range.Lo.Wrap(bits.bits, false), bits).text
	}
	writes, index, written := mem.signal("writes", "std_logic"), mem.signal("write_index", mem.index.String()), mem.signal("write_value", bits.String())
	table(mem.afterReset, []row{{name: writes, rest: mem.writes}, {name: index, rest: mem.writeIndex}, {name: written, rest: value}}, "<=", ";", ";")
	mem.afterReset.Blank()
	for _, port := range mem.ports {
		associations := []row{
			{name: "clk", rest: "clk"}, {name: "rst", rest: "rst"}, {name: "first_value", rest: first},
			{name: "writes", rest: writes}, {name: "write_index", rest: index}, {name: "write_value", rest: written},
			{name: "read_index", rest: port.index}, {name: "read_value", rest: port.signal},
		}
		entity := fmt.Sprintf("%s\n  generic map (index_bits => %d, value_bits => %d, clears => %t, sees_write => %t)",
			mem.ramEntity(), mem.index.bits, bits.bits, mem.first != nil, port.inUse == "")
		instantiate(mem.body, mem.label(mem.name, associations), entity, associations)
	}
}

func (g *generator) ramEntity() string {
	if g.ramName == "" {
		g.ramName = g.units.claim(g.prefix + "ram")
		w := newWriter()
		g.header(w, "A block RAM.")
		g.addFile(g.ramName, w.String()+"\n"+strings.ReplaceAll(ramSource, "{name}", g.ramName))
	}
	return g.ramName
}
