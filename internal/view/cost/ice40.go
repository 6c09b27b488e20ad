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
	"syndevs/internal/view/cost/internal/netlist"
)

var (
	nextpnr = tool.Tool{Name: "nextpnr-ice40", Package: "nextpnr-ice40"}
	icepack = tool.Tool{Name: "icepack", Package: "fpga-icestorm"}
)

// The seeds of the placer.
var seeds = []int{1, 2, 3}

func (s *synthesis) runNextpnr(ctx context.Context, args ...string) (*placement, error) {
	args = append(args, "--"+s.name, "--package", s.inPackage, "--json", netlistFile, "--report", "report.json", "--quiet")
	if _, _, err := nextpnr.Run(ctx, s.folder, args...); err != nil {
		return nil, err
	}
	data, err := os.ReadFile(filepath.Join(s.folder, "report.json"))
	if err != nil {
		return nil, err
	}
	var p placement
	return &p, json.Unmarshal(data, &p)
}

// pack fills in an area. It needs no pins, and no room on the device.
func (s *synthesis) pack(ctx context.Context, area *Area) (*placement, error) {
	p, err := s.runNextpnr(ctx, "--pack-only")
	if err == nil {
		*area = Area{p.Utilization["ICESTORM_LC"].Used, s.family.count(s.mapped).FlipFlops, p.Utilization["ICESTORM_RAM"].Used}
	}
	return p, err
}

// place fills in the figures of the whole design.
func (s *synthesis) place(ctx context.Context) error {
	r := s.result.Placed
	packed, err := s.pack(ctx, &r.Area)
	if err != nil {
		return err
	}
	r.DeviceCells, r.DeviceBlockRAMs = packed.Utilization["ICESTORM_LC"].Available, packed.Utilization["ICESTORM_RAM"].Available
	if r.Fits = r.Cells <= r.DeviceCells && r.BlockRAMs <= r.DeviceBlockRAMs; !r.Fits || s.PackOnly {
		return nil
	}
	if r.OmitsDSPs = s.result.DSPs > 0; r.OmitsDSPs {
		s.note("nextpnr does not time the paths through DSP blocks, so Fmax may be too high; --no-dsp times all paths")
	}
	median, err := s.route(ctx)
	switch {
	case err == nil:
	case ctx.Err() != nil:
		return err
	case s.Pins != "":
		return s.explainPins(err)
	default:
		// A part of a larger design may well have more port bits than the package has pins.
		if s.frame(ctx) != nil {
			return err
		}
		if median, _ = s.route(ctx); median == nil {
			return err
		}
		s.note("the ports outnumber the package's pins, so Fmax is that of the design between two shift registers")
	}
	return s.takeTiming(ctx, median)
}

// layout is the result of one seed.
type layout struct {
	*placement
	file string
}

// route places and routes with each seed, and returns the median.
func (s *synthesis) route(ctx context.Context) (*layout, error) {
	var layouts []*layout
	for _, seed := range seeds {
		file := fmt.Sprintf("layout%d.asc", seed)
		args := []string{"--seed", fmt.Sprint(seed), "--freq", fmt.Sprintf("%.6f", max(s.result.Placed.Clock, 0.001)), "--timing-allow-fail", "--asc", file}
		if s.Pins != "" {
			args = append(args, "--pcf", s.Pins)
		}
		p, err := s.runNextpnr(ctx, args...)
		if err != nil {
			return nil, err
		}
		layouts = append(layouts, &layout{p, file})
	}
	slices.SortStableFunc(layouts, func(a, b *layout) int { return cmp.Compare(a.fmax(), b.fmax()) })
	return layouts[len(layouts)/2], nil
}

// takeTiming fills in the figures and paths of a layout, and its bitstream if one is due.
func (s *synthesis) takeTiming(ctx context.Context, l *layout) (err error) {
	r, fmax, atPort := s.result.Placed, l.fmax(), l.longest(true)
	if s.isFramed() {
		atPort = nil
	}
	r.Fmax, r.PortDelay = rounded(fmax), rounded(atPort.delay(""))
	r.ClockMet = fmax >= r.Clock || fmax == 0 && atPort.delay("")*r.Clock <= 1000
	if s.result.CriticalPath, err = s.explainTimed(ctx, l.longest(false)); err != nil {
		return err
	}
	if s.result.PortPath, err = s.explainTimed(ctx, atPort); err != nil || !r.ClockMet || s.Pins == "" {
		return err
	}
	return s.packBitstream(ctx, l.file)
}

func (s *synthesis) explainTimed(ctx context.Context, timed *timedPath) (*Path, error) {
	if s.Tree == nil {
		return nil, nil
	}
	trail := timed.trail(s.mapped)
	if trail != nil && s.isFramed() {
		trail.Prefix = "framed."
		if cell := trail.To.Cell; cell != nil && slices.ContainsFunc(cell.Pins("output"), s.isOfFrame) {
			trail.To = ice40.terminal(nil)
		}
	}
	path, err := s.explain(ctx, trail)
	if path != nil {
		path.Routing = s.length(timed.delay("routing")).Delay
	}
	return path, err
}

func (s *synthesis) isFramed() bool { return s.top != s.source.Top.Entity }

// isOfFrame reports whether a pin is on the register that takes the design's outputs.
func (s *synthesis) isOfFrame(pin netlist.Pin) bool {
	return slices.Contains(s.mapped.Wires["folded"].Bits, pin.Net)
}

// rounded returns a figure to two places, or nil for 0.
func rounded(figure float64) *float64 {
	if figure == 0 {
		return nil
	}
	return new(float64(int64(figure*100+0.5)) / 100)
}

// frame makes the top a module with three pins, which shifts the design's inputs in and its outputs out.
func (s *synthesis) frame(ctx context.Context) error {
	m := s.mapped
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
`, s.top, widths["input"], widths["output"], strings.Join(connections, ", "), pads)
	s.top = "frame_of_" + s.top
	if err := output.Scratch(s.folder, output.Files{"frame.v": text}); err != nil {
		return err
	}
	return s.mapToCells(ctx, "read_verilog frame.v; ")
}

// bitstreamMark goes into the comment at the start of a bitstream.
const bitstreamMark = "Generated by syndevs"

// IsBitstream reports whether a file is one that Measure has packed.
func IsBitstream(text string) bool { return strings.HasPrefix(text, "\xff\x00"+bitstreamMark) }

func (s *synthesis) packBitstream(ctx context.Context, layout string) error {
	text, err := os.ReadFile(filepath.Join(s.folder, layout))
	if err != nil {
		return err
	}
	_, rest, _ := bytes.Cut(text, []byte("\n"))
	if err := output.Scratch(s.folder, output.Files{layout: ".comment\n" + bitstreamMark + "\n" + string(rest)}); err != nil {
		return err
	}
	if _, _, err := icepack.Run(ctx, s.folder, layout, "design.bin"); err != nil {
		return err
	}
	s.report.Bitstream, err = os.ReadFile(filepath.Join(s.folder, "design.bin"))
	return err
}
