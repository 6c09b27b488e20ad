package cost

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/view/cost/internal/critical"
	"syndevs/internal/view/cost/internal/netlist"
)

func TestDevicesGoByFamilyOrPart(t *testing.T) {
	for want, names := range map[string][]string{
		"hx8k ct256": {"hx8k", "ice40", "iCE40HX8K", "iCE40 HX8K", "hx8k,HX8K"},
		"hx1k vq100": {"iCE40HX1K-VQ100", "hx1k-vq100"},
		"up5k sg48":  {"up5k", "iCE40UP5K-SG48I", "ICE40UP5K-SG48ITR50", "UltraPlus"},
		"up5k uwg30": {"iCE40UP5K-UWG30ITR"},
		"u4k sg48":   {"u4k", "iCE5LP4K"},
		"ecp5 ":      {"ECP5", "ecp5-85k", "LFE5U-25F", "LFE5UM5G-85F-8BG381C", "lfe5u-45f-6bg256c"},
		"gowin ":     {"Gowin", "gw1n", "GW1NR-9", "GW1NR-LV9QN88PC6/I5"},
		"gw2a ":      {"GW2AR-18C", "GW2A-LV18PG256C8/I7"},
		"xc7 ":       {"xc7", "xilinx", "xilinx7", "Artix-7", "xc7a35t", "XC7A100T-1CSG324C", "xc7z020clg400-1", "xc7vx485t", "xc7s25"},
	} {
		for _, name := range names {
			got, err := parseDevices(name)
			require.NoError(t, err, name)
			require.Len(t, got, 1, name)
			assert.Equal(t, want, got[0].name+" "+got[0].inPackage, name)
		}
	}
	for _, name := range []string{"", "ecp5,", "xc6slx9", "xczu3eg", "lfe3-17ea", "hx9k", "cyclone"} {
		_, err := parseDevices(name)
		assert.Error(t, err, name)
	}
}

// cell has one net at each port, of which the last is the output.
func cell(cellType string, parameters map[string]any, ports ...any) *netlist.Cell {
	c := &netlist.Cell{Type: cellType, Parameters: parameters, Directions: map[string]string{}, Connections: map[string][]netlist.Net{}}
	for i := 0; i < len(ports); i += 2 {
		port := ports[i].(string)
		c.Directions[port], c.Connections[port] = "input", []netlist.Net{netlist.Net(ports[i+1].(int))}
	}
	c.Directions[ports[len(ports)-2].(string)] = "output"
	return c
}

func module(cells ...*netlist.Cell) *netlist.Module {
	m := &netlist.Module{Cells: map[string]*netlist.Cell{}}
	for i, c := range cells {
		c.Name = string(rune('a' + i))
		m.Cells[c.Name] = c
	}
	return m
}

func TestAnUnknownCellIsCounted(t *testing.T) {
	counts := xilinx7.count(module(cell("LUT2", nil, "O", 2), cell("INV", nil, "O", 3), cell("OBUF", nil, "O", 4), cell("MMCME2_ADV", nil, "O", 5)))
	assert.Equal(t, Counts{LUTs: 2, Others: 1, ByType: map[string]int{"LUT2": 1, "INV": 1, "OBUF": 1, "MMCME2_ADV": 1}}, counts)
}

func TestLevelsOfLogic(t *testing.T) {
	longest := func(dspParameters map[string]any) *critical.Trail {
		return xilinx7.longestTrail(module(
			cell("FDRE", nil, "D", 8, "Q", 2),
			cell("LUT6", nil, "I0", 2, "O", 3),
			cell("MUXF7", nil, "I0", 3, "O", 4),
			cell("CARRY4", nil, "S", 4, "CO", 5),
			cell("CARRY4", nil, "CI", 5, "O", 6),
			cell("DSP48E1", dspParameters, "A", 6, "P", 7),
			cell("LUT1", nil, "I0", 7, "O", 8),
		))
	}
	through := longest(map[string]any{"MREG": "0"})
	assert.InDelta(t, 4, through.Length, 0, "a wide LUT, a carry chain, a DSP block and a LUT")
	assert.Len(t, through.Hops, 7)
	assert.Equal(t, critical.Register, through.To.Kind)

	cut := longest(map[string]any{"MREG": "1"})
	assert.InDelta(t, 2, cut.Length, 0)
	assert.Equal(t, critical.DSP, cut.To.Kind)
}
