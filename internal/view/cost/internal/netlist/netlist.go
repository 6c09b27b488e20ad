// Package netlist reads what Yosys's write_json writes.
package netlist

import (
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"slices"
	"strings"
)

// Net is the number of one bit within its module.
type Net int

// Constant stands for each of 0, 1, x and z. Yosys numbers the others from 2.
const Constant Net = 0

// UnmarshalJSON reads a number, or the string of a constant.
func (n *Net) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		*n = Constant
		return nil
	}
	return json.Unmarshal(text, (*int)(n))
}

// Module is a module's ports, cells and named wires. Several wires may share a net.
type Module struct {
	Attributes Attributes
	Ports      map[string]Port
	Cells      map[string]*Cell
	Wires      map[string]Wire `json:"netnames"`
}

// Attributes has those that we read.
type Attributes struct {
	// Src has places such as "top.sv:3.5-3.20", with bars between them.
	Src string
}

// Port is an "input", "output" or "inout".
type Port struct {
	Direction string
	Bits      []Net
}

// Wire is a name for some nets.
type Wire struct {
	Bits []Net
	// Offset is the lowest index, which is that of the first net unless Upto is 1.
	Offset, Upto int
}

// Cell is an operator, a primitive of a device, or an instance of a module.
type Cell struct {
	Name        string `json:"-"`
	Type        string
	Attributes  Attributes
	Parameters  map[string]any
	Directions  map[string]string `json:"port_directions"`
	Connections map[string][]Net
}

// Read returns the modules of a file by their names.
func Read(path string) (map[string]*Module, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var design struct{ Modules map[string]*Module }
	if err := json.Unmarshal(data, &design); err != nil {
		return nil, fmt.Errorf("reading the netlist of Yosys: %w", err)
	}
	for _, m := range design.Modules {
		for name, cell := range m.Cells {
			cell.Name = name
		}
	}
	return design.Modules, nil
}

// HasOutputs reports whether any port is no input.
func (m *Module) HasOutputs() bool {
	return slices.ContainsFunc(slices.Collect(maps.Values(m.Ports)), func(p Port) bool { return p.Direction != "input" })
}

// SortedCells returns the cells by name.
func (m *Module) SortedCells() []*Cell {
	return slices.SortedFunc(maps.Values(m.Cells), func(a, b *Cell) int { return strings.Compare(a.Name, b.Name) })
}

// Drivers returns the cell that drives each net.
func (m *Module) Drivers() map[Net]*Cell {
	drivers := map[Net]*Cell{}
	for _, cell := range m.SortedCells() {
		for _, pin := range cell.Pins("output") {
			drivers[pin.Net] = cell
		}
	}
	return drivers
}

// NetsByName returns each net by each of its names, such as "valid" and "data[3]".
func (m *Module) NetsByName() map[string]Net {
	nets := map[string]Net{}
	for name, wire := range m.Wires {
		for i, net := range wire.Bits {
			if wire.Upto == 1 {
				i = len(wire.Bits) - 1 - i
			}
			nets[fmt.Sprintf("%s[%d]", name, wire.Offset+i)] = net
		}
		if len(wire.Bits) == 1 {
			nets[name] = wire.Bits[0]
		}
	}
	return nets
}

// Pin is one bit of a cell's port.
type Pin struct {
	Port string
	Bit  int
	Net  Net
}

// Pins returns those of one direction that are not constant, in a fixed order.
func (c *Cell) Pins(direction string) (pins []Pin) {
	for _, port := range slices.Sorted(maps.Keys(c.Connections)) {
		for bit, net := range c.Connections[port] {
			if c.Directions[port] == direction && net != Constant {
				pins = append(pins, Pin{port, bit, net})
			}
		}
	}
	return pins
}

// IsSet reports whether the cell has a numeric parameter, and it is not 0.
func (c *Cell) IsSet(parameter string) bool {
	bits, _ := c.Parameters[parameter].(string)
	return strings.Contains(bits, "1")
}
