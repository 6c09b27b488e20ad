package ghdl

import (
	"embed"
	"fmt"
	"slices"
	"strings"
	"text/template"

	"syndevs/internal/cosim/bench"
	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw/ports"
)

//go:embed *.vhd
var sources embed.FS

// harnessName is one that no generated entity has, as those all start with the top's name.
func harnessName(top *ports.Top) string {
	if strings.HasPrefix(strings.ToLower(top.Entity), "harness") {
		return "cosim_harness"
	}
	return "harness_for_cosim"
}

func harness(h *bench.Harness) (string, error) {
	var associations, probes, pads []string
	probeScope, isProbe := "work."+h.Source.ProbeScope+".", h.Top.Probes()
	connect := func(vector string, wires []ports.Wire) {
		at := 1
		for _, wire := range wires {
			part := fmt.Sprintf("%s(%d to %d)", vector, at, at+wire.Bits-1)
			if wire.IsScalar {
				part = fmt.Sprintf("%s(%d)", vector, at)
			}
			at += wire.Bits
			switch pad := "pad_" + wire.Name; {
			case wire.IsPad && vector == "inputs":
				actual := pad
				if wire.IsScalar {
					actual += "(1)"
				}
				pads, associations = append(pads, fmt.Sprintf("%s : std_logic_vector(1 to %d)", pad, wire.Bits)), append(associations, wire.Name+" => "+actual)
				for bit := range wire.Bits {
					probes = append(probes, fmt.Sprintf("%s(%d) <= 'H' when inputs(%d) = '1' else 'L'", pad, bit+1, at-wire.Bits+bit))
				}
			case wire.IsPad:
				probes = append(probes, fmt.Sprintf("outputs(%d to %d) <= to_x01(%s)", at-wire.Bits, at-1, pad))
			case slices.Contains(isProbe, wire):
				probes = append(probes, part+" <= "+probeScope+wire.Name)
			default:
				associations = append(associations, wire.Name+" => "+part)
			}
		}
	}
	connect("inputs", h.Inputs)
	connect("outputs", h.Outputs())
	halfPeriod := h.HalfPeriod
	if halfPeriod.Unit == "s" {
		halfPeriod.Unit = "sec"
	}
	var text strings.Builder
	err := template.Must(template.ParseFS(sources, "*.vhd")).ExecuteTemplate(&text, "harness.vhd", map[string]any{
		"Name": harnessName(h.Top), "Entity": h.Top.Entity, "Ports": associations, "Probes": probes, "Pads": pads, "Bus": h.Top.Bus,
		"ProbeScope": probeScope, "Stride": h.Top.Stride, "InReset": h.Top.Reset.Level(true),
		"ResetAtPowerUp": h.Top.Reset.Level(h.Top.Retains), "ResetEdges": h.ResetEdges(),
		"HalfPeriod": halfPeriod, "CyclesPerTick": h.CyclesPerTick, "Settling": bench.SettlingCycles, "LongestWait": bench.LongestWait, "End": bench.EndMark,
		"Inputs": vectors.Width(h.Inputs), "Outputs": vectors.Width(h.Outputs()), "Pulses": vectors.Width(h.Pulses), "Levels": vectors.Width(h.Levels),
	})
	return text.String(), err
}
