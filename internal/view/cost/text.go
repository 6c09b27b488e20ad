package cost

import (
	"cmp"
	"encoding/json"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"syndevs/internal/base/diag"
)

// WriteJSON writes the report for programs.
func (r *Report) WriteJSON(out io.Writer) error {
	encoder := json.NewEncoder(out)
	encoder.SetIndent("", "  ")
	return encoder.Encode(r)
}

// WriteText writes the report for people.
func (r *Report) WriteText(out io.Writer) error {
	var text strings.Builder
	if len(r.Results) == 1 && r.Placement != nil {
		r.writePlacement(&text)
	} else {
		r.writeSideBySide(&text)
	}
	if r.Firmware != nil {
		fmt.Fprintf(&text, "firmware: %d bytes of code, %d bytes of state\n", r.Firmware.Code, r.Firmware.State)
	}
	r.writeCells(&text)
	r.writePaths(&text)
	r.writeInstances(&text)
	for _, note := range r.Notes {
		text.WriteString("note: " + note + "\n")
	}
	_, err := io.WriteString(out, text.String())
	return err
}

func (r *Report) writePlacement(text *strings.Builder) {
	fmt.Fprintf(text, "%s on %s (%s)\n", r.Top, r.title, r.Package)
	fmt.Fprintf(text, "logic cells: %d of %d\nflip-flops: %d\nblock RAMs: %d of %d\n", r.Cells, r.DeviceCells, r.FlipFlops, r.BlockRAMs, r.DeviceBlockRAMs)
	if r.DeviceDSPs > 0 {
		fmt.Fprintf(text, "DSP blocks: %d of %d\n", r.Results[0].DSPs, r.DeviceDSPs)
	}
	switch {
	case !r.Fits:
		text.WriteString("Fmax: none, since the design does not fit\n")
	case r.Fmax == nil:
		text.WriteString("Fmax: none, since no path leads from a register to a register\n")
	default:
		fmt.Fprintf(text, "Fmax: %.2f MHz\n", *r.Fmax)
	}
	if r.PortDelay != nil {
		fmt.Fprintf(text, "longest path at a port: %.2f ns\n", *r.PortDelay)
	}
	fmt.Fprintf(text, "clock: %s, %s\n", r.clockText, r.verdict())
}

func (p *Placement) verdict() string {
	switch {
	case !p.ClockMet:
		return "NOT met"
	case p.OmitsDSPs:
		return "met outside the DSP blocks"
	}
	return "met"
}

// writeSideBySide writes a column for each device, without the rows in which none has a figure.
func (r *Report) writeSideBySide(text *strings.Builder) {
	var rows [][]string
	add := func(title string, figure func(*Result) any) {
		row, isEmpty := []string{title}, true
		for _, result := range r.Results {
			if value := figure(result); value == nil {
				row = append(row, "-")
			} else {
				row, isEmpty = append(row, fmt.Sprint(value)), false
			}
		}
		if !isEmpty {
			rows = append(rows, row)
		}
	}
	addPlaced := func(title string, figure func(*Placement) any) {
		add(title, func(d *Result) any {
			if d.Placed == nil {
				return nil
			}
			return figure(d.Placed)
		})
	}
	add(r.Top, func(d *Result) any { return d.title })
	add("LUTs", func(d *Result) any { return d.LUTs })
	add("wide multiplexers", func(d *Result) any { return d.WideMuxes })
	add("carry cells", func(d *Result) any { return d.Carries })
	add("flip-flops", func(d *Result) any { return d.FlipFlops })
	add("block RAMs", func(d *Result) any { return d.BlockRAMs })
	add("distributed RAMs", func(d *Result) any { return d.DistributedRAMs })
	add("DSP blocks", func(d *Result) any { return d.DSPs })
	if slices.ContainsFunc(r.Results, func(d *Result) bool { return d.Others > 0 }) {
		add("other cells", func(d *Result) any { return d.Others })
	}
	add("levels of logic", func(d *Result) any {
		if d.CriticalPath == nil || d.CriticalPath.Levels == nil {
			return nil
		}
		return *d.CriticalPath.Levels
	})
	addPlaced("package", func(p *Placement) any { return p.Package })
	addPlaced("logic cells", func(p *Placement) any { return fmt.Sprintf("%d of %d", p.Cells, p.DeviceCells) })
	addPlaced("Fmax", func(p *Placement) any {
		switch {
		case !p.Fits:
			return "does not fit"
		case p.Fmax == nil:
			return "none"
		}
		return fmt.Sprintf("%.2f MHz", *p.Fmax)
	})
	addPlaced("clock of "+r.clockText, func(p *Placement) any { return p.verdict() })
	writeTable(text, rows)
}

func (r *Report) writeCells(text *strings.Builder) {
	text.WriteString("\n")
	for _, d := range r.Results {
		var cells []string
		for _, cellType := range slices.Sorted(maps.Keys(d.ByType)) {
			cells = append(cells, fmt.Sprintf("%d %s", d.ByType[cellType], diag.Printable(cellType)))
		}
		fmt.Fprintf(text, "Yosys's cells for %s: %s\n", d.title, cmp.Or(strings.Join(cells, ", "), "none"))
	}
}

// writePaths leaves out a path at a port that is shorter than the critical one.
func (r *Report) writePaths(text *strings.Builder) {
	before := text.Len()
	for _, d := range r.Results {
		on := ""
		if len(r.Results) > 1 {
			on = " on " + d.title
		}
		if d.CriticalPath != nil {
			d.CriticalPath.write(text, "critical path"+on)
		}
		if d.PortPath != nil && (d.CriticalPath == nil || *d.PortPath.Delay > *d.CriticalPath.Delay) {
			d.PortPath.write(text, "the path at a port"+on)
		}
	}
	if text.Len() > before {
		text.WriteString(shorteningHint)
	}
}

func (r *Report) writeInstances(text *strings.Builder) {
	if len(r.Instances) == 0 {
		return
	}
	hardware, logic := "hardware", "logic cells"
	if len(r.Results) > 1 {
		hardware += " on " + r.title
	}
	if r.Placement == nil {
		logic = "LUTs"
	}
	fmt.Fprintf(text, "\neach by itself, as %s and as C (bytes on rv32imc, with a scheduler):\n", hardware)
	rows := [][]string{{"instance", "component", "count", logic, "flip-flops", "block RAMs", "C code", "C state"}}
	for _, row := range r.Instances {
		area := cmp.Or(row.Hardware, &Area{row.Counts.LUTs, row.Counts.FlipFlops, row.Counts.BlockRAMs})
		code, state := "-", "-"
		if row.C != nil {
			code, state = strconv.Itoa(row.C.Code), strconv.Itoa(row.C.State)
		}
		rows = append(rows, []string{
			row.Path, row.Component, strconv.Itoa(row.Count), strconv.Itoa(area.Cells), strconv.Itoa(area.FlipFlops), strconv.Itoa(area.BlockRAMs), code, state,
		})
	}
	writeTable(text, rows)
}

func writeTable(text *strings.Builder, rows [][]string) {
	var aligned strings.Builder
	table := tabwriter.NewWriter(&aligned, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		_, _ = io.WriteString(table, strings.Join(row, "\t")+"\n") // a strings.Builder never fails
	}
	_ = table.Flush()
	for line := range strings.Lines(aligned.String()) {
		text.WriteString(strings.TrimRight(line, " \n") + "\n")
	}
}

// NoBitstream says why there is none.
func (r *Report) NoBitstream() error {
	if !r.Fits {
		return diag.New(diag.DoesNotFit, diag.Span{}, "no bitstream: the design does not fit the %s", r.Device).
			Help("choose a larger --device, or move instances to software")
	}
	return diag.New(diag.DoesNotFit, diag.Span{}, "no bitstream: the design does not meet its clock of %s", r.clockText).
		Help("give a tick more cycles, so that each runs fewer microsteps, or put a timeout into the longest computation")
}
