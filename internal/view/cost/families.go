package cost

import (
	"context"
	"fmt"
	"strings"

	"syndevs/internal/base/tool"
	"syndevs/internal/view/cost/internal/netlist"
)

// class is what a cell of a device is for.
type class uint8

const (
	unknown class = iota
	lut
	wideMux // joins LUTs into a wider one
	carry
	flipFlop
	blockRAM
	lutRAM // distributed RAM, or a shift register in a LUT
	dsp
	buffer // of a pin or a clock, or the source of a constant
)

// family is the devices that one command of Yosys synthesizes for.
type family struct {
	name, command string
	// cells has the types of each class, as the family's files in Yosys's techlibs spell them.
	cells map[class]func(cellType string) bool
}

var (
	ice40 = &family{"ice40", "synth_ice40", map[class]func(string) bool{
		lut:      matching(`SB_LUT4`),
		carry:    matching(`SB_CARRY`),
		flipFlop: matching(`SB_DFF\w*`),
		blockRAM: matching(`SB_RAM40_4K\w*`),
		dsp:      matching(`SB_MAC16`),
		buffer:   matching(`SB_IO|SB_GB|SB_GB_IO|\$_TBUF_`),
	}}
	ecp5 = &family{"ecp5", "synth_ecp5", map[class]func(string) bool{
		lut:      matching(`LUT4`),
		wideMux:  matching(`PFUMX|L6MUX21`),
		carry:    matching(`CCU2C`),
		flipFlop: matching(`TRELLIS_FF`),
		blockRAM: matching(`DP16KD|PDPW16KD`),
		lutRAM:   matching(`TRELLIS_DPR16X4`),
		dsp:      matching(`MULT18X18D`),
		buffer:   matching(`TRELLIS_IO|\$_TBUF_`),
	}}
	gowin = &family{"gowin", "synth_gowin", map[class]func(string) bool{
		lut:      matching(`LUT[1-4]`),
		wideMux:  matching(`MUX2_LUT[5-8]`),
		carry:    matching(`ALU`),
		flipFlop: matching(`DFFN?[SRPC]?E?`),
		blockRAM: matching(`SP(X9)?|S?DP(X9)?B?|pROM(X9)?`),
		lutRAM:   matching(`RAM16S(DP)?[124]`),
		dsp:      matching(`MULT(9X9|18X18|36X36)`),
		buffer:   matching(`[IOT]BUF|IOBUF|VCC|GND`),
	}}
	// Unlike the others, synth_xilinx keeps the hierarchy unless told, and then shares nothing between modules.
	xilinx7 = &family{"xc7", "synth_xilinx -family xc7 -flatten", map[class]func(string) bool{
		lut:      matching(`LUT[1-6]|INV`),
		wideMux:  matching(`MUXF[78]`),
		carry:    matching(`CARRY4`),
		flipFlop: matching(`FD[RSCP]E(_1)?`),
		blockRAM: matching(`RAMB(18|36)E1`),
		lutRAM:   matching(`RAM(32|64)M|RAM(32|64|128|256)X1[SD]|SRL16E|SRLC32E`),
		dsp:      matching(`DSP48E1`),
		buffer:   matching(`IBUF|OBUFT?|IOBUF|BUFG|VCC|GND`),
	}}
)

func (f *family) classOf(cellType string) class {
	for c, matches := range f.cells {
		if matches(cellType) {
			return c
		}
	}
	return unknown
}

// Counts is the cells that Yosys has made for a device.
type Counts struct {
	LUTs            int `json:"luts"`
	WideMuxes       int `json:"wide_muxes"`
	Carries         int `json:"carry_cells"`
	FlipFlops       int `json:"flip_flops"`
	BlockRAMs       int `json:"block_rams"`
	DistributedRAMs int `json:"distributed_rams"`
	DSPs            int `json:"dsp_blocks"`
	// Others counts the cells that are none of those and no buffer.
	Others int `json:"other_cells"`
	// ByType has all cells.
	ByType map[string]int `json:"cells"`
}

func (f *family) count(m *netlist.Module) Counts {
	c := Counts{ByType: map[string]int{}}
	for _, cell := range m.Cells {
		c.ByType[cell.Type]++
	}
	totals := map[class]*int{
		lut: &c.LUTs, wideMux: &c.WideMuxes, carry: &c.Carries, flipFlop: &c.FlipFlops,
		blockRAM: &c.BlockRAMs, lutRAM: &c.DistributedRAMs, dsp: &c.DSPs, unknown: &c.Others,
	}
	for cellType, n := range c.ByType {
		if total := totals[f.classOf(cellType)]; total != nil {
			*total += n
		}
	}
	return c
}

// chooseCommand sets the command that synthesizes for the device, and notes what the installed Yosys cannot do for it.
func (t *target) chooseCommand(ctx context.Context) error {
	t.command = t.family.command
	switch {
	case t.family == gowin:
		return t.chooseGowinCommand(ctx)
	case t.dspBlocks() > 0 && !t.NoDSP:
		t.command += " -dsp"
	case t.family != ice40 && t.NoDSP:
		t.command += " -nodsp"
	}
	return nil
}

// chooseGowinCommand asks Yosys for its options, since older versions know only GW1N, and no DSP block.
func (t *target) chooseGowinCommand(ctx context.Context) error {
	help, _, err := tool.Yosys.Run(ctx, t.dir, "-h", t.command)
	switch {
	case t.name == "gowin":
	case strings.Contains(help, "'"+t.name+"'"):
		t.command += " -family " + t.name
	default:
		t.note(fmt.Sprintf("this Yosys does not know the series %s, so the cells are those of GW1N", strings.ToUpper(t.name)))
	}
	switch knowsDSP := strings.Contains(help, "-nodsp"); {
	case knowsDSP && t.NoDSP:
		t.command += " -nodsp"
	case !t.NoDSP && (!knowsDSP || t.name == "gw5a"):
		t.note("this Yosys uses no DSP blocks of the series, so any multiplier is counted as logic")
	}
	return err
}
