package cost

import (
	"encoding/json"
	"fmt"
	"io"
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
	fmt.Fprintf(&text, "%s on iCE40 %s (%s)\n", r.Top, strings.ToUpper(r.Device), r.Package)
	fmt.Fprintf(&text, "logic cells: %d of %d\nflip-flops: %d\nblock RAMs: %d of %d\n", r.Cells, r.DeviceCells, r.FlipFlops, r.BlockRAMs, r.DeviceBlockRAMs)
	switch {
	case !r.Fits:
		text.WriteString("Fmax: none, since the design does not fit\n")
	case r.Fmax == nil:
		text.WriteString("Fmax: none, since no path leads from a register to a register\n")
	default:
		fmt.Fprintf(&text, "Fmax: %.2f MHz\n", *r.Fmax)
	}
	if r.PortPath != nil {
		fmt.Fprintf(&text, "longest path at a port: %.2f ns\n", *r.PortPath)
	}
	fmt.Fprintf(&text, "clock: %s, %s\n", r.clockText, map[bool]string{true: "met", false: "NOT met"}[r.ClockMet])
	if r.Firmware != nil {
		fmt.Fprintf(&text, "firmware: %d bytes of code, %d bytes of state\n", r.Firmware.Code, r.Firmware.State)
	}
	r.writeInstances(&text)
	for _, note := range r.Notes {
		text.WriteString("note: " + note + "\n")
	}
	_, err := io.WriteString(out, text.String())
	return err
}

func (r *Report) writeInstances(text *strings.Builder) {
	if len(r.Instances) == 0 {
		return
	}
	text.WriteString("\neach by itself, as hardware and as C (bytes on rv32imc, with a scheduler):\n")
	var rows strings.Builder
	rows.WriteString("instance\tcomponent\tcount\tlogic cells\tflip-flops\tblock RAMs\tC code\tC state\n")
	for _, row := range r.Instances {
		c := "-\t-"
		if row.C != nil {
			c = fmt.Sprintf("%d\t%d", row.C.Code, row.C.State)
		}
		fmt.Fprintf(&rows, "%s\t%s\t%d\t%d\t%d\t%d\t%s\n", row.Path, row.Component, row.Count, row.Hardware.Cells, row.Hardware.FlipFlops, row.Hardware.BlockRAMs, c)
	}
	table := tabwriter.NewWriter(text, 0, 0, 2, ' ', 0)
	_, _ = io.WriteString(table, rows.String()) // a strings.Builder never fails
	_ = table.Flush()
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
