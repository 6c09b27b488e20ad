package cost

import (
	"bytes"
	"cmp"
	"context"
	"encoding/json"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"syndevs/internal/base/output"
	"syndevs/internal/base/tool"
	"syndevs/internal/hw/hdl"
)

var (
	nextpnr = tool.Tool{Name: "nextpnr-ice40", Package: "nextpnr-ice40"}
	icepack = tool.Tool{Name: "icepack", Package: "fpga-icestorm"}
)

// Devices lists the devices, with the default first.
var Devices = []string{"hx8k", "hx4k", "hx1k", "lp8k", "lp4k", "lp1k", "up5k", "up3k", "u4k"}

// UsualPackage returns a device's package with the most pins.
func UsualPackage(device string) string {
	return cmp.Or(map[string]string{"hx8k": "ct256", "hx4k": "tq144", "hx1k": "tq144", "lp8k": "cm225", "lp4k": "cm225", "lp1k": "cm121"}[device], "sg48")
}

// The seeds of the placer.
var seeds = []int{1, 2, 3}

// netlist is an entity as iCE40 cells, in the file netlist.json of its own folder.
type netlist struct {
	*job
	dir, top string
	read     string // the Yosys commands that read the design
}

func (j *job) synthesize(ctx context.Context, source *hdl.Source, entity string, isInner bool) (*netlist, error) {
	dir, err := os.MkdirTemp(j.dir, "rtl")
	if err != nil {
		return nil, err
	}
	read, err := j.Frontend.ForYosys(ctx, source, entity, dir)
	if err != nil {
		return nil, err
	}
	prepare := ""
	if isInner && !j.Hardware.FaultPort {
		// In the whole design nothing reads the fault outputs, and the logic behind them goes.
		// A port of the model may have such a name too, but then ends in _valid or _data.
		prepare = fmt.Sprintf("delete -port %s/o:fault* %[1]s/o:*_valid* %%d %[1]s/o:*_data* %%d; ", entity)
	}
	n := &netlist{j, dir, entity, read}
	return n, n.mapToCells(ctx, prepare)
}

// mapToCells runs Yosys. The commands in prepare follow those that read the design.
func (n *netlist) mapToCells(ctx context.Context, prepare string) error {
	// A newer Yosys leaves a $scopeinfo cell for each instance that it has flattened, which an older nextpnr refuses.
	script := fmt.Sprintf("%s; %ssynth_ice40 -top %s; delete t:$scopeinfo; write_json netlist.json", n.read, prepare, n.top)
	_, _, err := tool.Yosys.Run(ctx, n.dir, "-q", "-p", script)
	return err
}

func (n *netlist) readJSON(name string, into any) error {
	data, err := os.ReadFile(filepath.Join(n.dir, name))
	if err != nil {
		return err
	}
	return json.Unmarshal(data, into)
}

// module is what matters of Yosys's netlist.
type module struct {
	Ports map[string]struct {
		Direction string
		Bits      []any
	}
	Cells map[string]struct{ Type string }
}

func (n *netlist) module() (module, error) {
	var design struct{ Modules map[string]module }
	err := n.readJSON("netlist.json", &design)
	return design.Modules[n.top], err
}

// placement is what matters of nextpnr's report.
type placement struct {
	Utilization map[string]struct{ Available, Used int }
	Fmax        map[string]struct{ Achieved float64 }
	Paths       []struct {
		From, To string
		Path     []struct{ Delay float64 }
	} `json:"critical_paths"`
}

func (n *netlist) runNextpnr(ctx context.Context, args ...string) (*placement, error) {
	args = append(args, "--"+n.Device, "--package", n.Package, "--json", "netlist.json", "--report", "report.json", "--quiet")
	if _, _, err := nextpnr.Run(ctx, n.dir, args...); err != nil {
		return nil, err
	}
	var p placement
	return &p, n.readJSON("report.json", &p)
}

// pack fills in an area. It needs no pins, and no room on the device.
func (n *netlist) pack(ctx context.Context, area *Area) (*placement, error) {
	m, err := n.module()
	if err != nil {
		return nil, err
	}
	for _, cell := range m.Cells {
		if strings.HasPrefix(cell.Type, "SB_DFF") {
			area.FlipFlops++
		}
	}
	p, err := n.runNextpnr(ctx, "--pack-only")
	if err == nil {
		area.Cells, area.BlockRAMs = p.Utilization["ICESTORM_LC"].Used, p.Utilization["ICESTORM_RAM"].Used
	}
	return p, err
}

// place fills in the figures of the whole design.
func (j *job) place(ctx context.Context, source *hdl.Source) error {
	r := j.report
	n, err := j.synthesize(ctx, source, source.Top.Entity, false)
	if err != nil {
		return err
	}
	packed, err := n.pack(ctx, &r.Area)
	if err != nil {
		return err
	}
	r.DeviceCells, r.DeviceBlockRAMs = packed.Utilization["ICESTORM_LC"].Available, packed.Utilization["ICESTORM_RAM"].Available
	if r.Fits = r.Cells <= r.DeviceCells && r.BlockRAMs <= r.DeviceBlockRAMs; !r.Fits || j.PackOnly {
		return nil
	}
	if err = n.route(ctx); err == nil || ctx.Err() != nil {
		return err
	}
	if j.Pins != "" {
		return n.explainPins(err)
	}
	// A part of a larger design may well have more port bits than the package has pins.
	if n.frame(ctx) != nil || n.route(ctx) != nil {
		return err
	}
	r.PortPath = nil
	r.Notes = append(r.Notes, "the ports outnumber the package's pins, so Fmax is that of the design between two shift registers")
	return nil
}

// route places and routes with each seed, and keeps the median.
func (n *netlist) route(ctx context.Context) error {
	type result struct {
		fmax, portPath float64
		layout         string
	}
	r, results := n.report, make([]result, len(seeds))
	for i, seed := range seeds {
		results[i].layout = fmt.Sprintf("layout%d.asc", seed)
		args := []string{"--seed", fmt.Sprint(seed), "--freq", fmt.Sprintf("%.6f", max(r.Clock, 0.001)), "--timing-allow-fail", "--asc", results[i].layout}
		if n.Pins != "" {
			args = append(args, "--pcf", n.Pins)
		}
		p, err := n.runNextpnr(ctx, args...)
		if err != nil {
			return err
		}
		for _, clock := range p.Fmax {
			results[i].fmax = clock.Achieved
		}
		for _, path := range p.Paths {
			delay := 0.0
			for _, hop := range path.Path {
				delay += hop.Delay
			}
			if path.From == "<async>" || path.To == "<async>" {
				results[i].portPath = max(results[i].portPath, delay)
			}
		}
	}
	slices.SortStableFunc(results, func(a, b result) int { return cmp.Compare(a.fmax, b.fmax) })
	median := results[len(results)/2]
	r.Fmax, r.PortPath = rounded(median.fmax), rounded(median.portPath)
	if r.ClockMet = median.fmax >= r.Clock || median.fmax == 0 && median.portPath*r.Clock <= 1000; r.ClockMet && n.Pins != "" {
		return n.packBitstream(ctx, median.layout)
	}
	return nil
}

// rounded returns a figure to two places, or nil for 0.
func rounded(figure float64) *float64 {
	if figure == 0 {
		return nil
	}
	return new(float64(int64(figure*100+0.5)) / 100)
}

// frame makes the top a module with three pins, which shifts the design's inputs in and its outputs out.
func (n *netlist) frame(ctx context.Context) error {
	m, err := n.module()
	if err != nil {
		return err
	}
	widths, connections := map[string]int{}, []string{".clk(clk)"}
	for _, name := range slices.Sorted(maps.Keys(m.Ports)) {
		if port := m.Ports[name]; name != "clk" {
			connections = append(connections, fmt.Sprintf(".\\%s (%s_bits[%d +: %d])", name, port.Direction, widths[port.Direction], len(port.Bits)))
			widths[port.Direction] += len(port.Bits)
		}
	}
	pads := "" // they stay on pins
	if widths["inout"] > 0 {
		pads = fmt.Sprintf(", inout [%d:0] inout_bits", widths["inout"]-1)
	}
	text := fmt.Sprintf(`module frame_of_%s(input clk, input first, output last%[5]s);
  reg [%[2]d:0] input_bits;
  wire [%[3]d:0] output_bits;
  reg [%[3]d:0] folded;
  \%[1]s  framed(%[4]s);
  always @(posedge clk) {input_bits, folded} <= {input_bits[%[2]d - 1:0], first, (folded << 1) ^ {1'b0, output_bits[%[3]d - 1:0]}};
  assign last = folded[%[3]d];
endmodule
`, n.top, widths["input"], widths["output"], strings.Join(connections, ", "), pads)
	n.top = "frame_of_" + n.top
	if err := output.Scratch(n.dir, output.Files{"frame.v": text}); err != nil {
		return err
	}
	return n.mapToCells(ctx, "read_verilog frame.v; ")
}

// bitstreamMark goes into the comment at the start of a bitstream.
const bitstreamMark = "Generated by syndevs"

// IsBitstream reports whether a file is one that Measure has packed.
func IsBitstream(text string) bool { return strings.HasPrefix(text, "\xff\x00"+bitstreamMark) }

func (n *netlist) packBitstream(ctx context.Context, layout string) error {
	text, err := os.ReadFile(filepath.Join(n.dir, layout))
	if err != nil {
		return err
	}
	_, rest, _ := bytes.Cut(text, []byte("\n"))
	if err := output.Scratch(n.dir, output.Files{layout: ".comment\n" + bitstreamMark + "\n" + string(rest)}); err != nil {
		return err
	}
	if _, _, err := icepack.Run(ctx, n.dir, layout, "design.bin"); err != nil {
		return err
	}
	n.report.Bitstream, err = os.ReadFile(filepath.Join(n.dir, "design.bin"))
	return err
}
