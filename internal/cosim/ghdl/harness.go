package ghdl

import (
	"embed"
	"fmt"
	"strings"
	"text/template"

	"syndevs/internal/cosim/vectors"
	"syndevs/internal/hw/vhdlgen"
	"syndevs/internal/ir"
)

//go:embed *.vhd
var sources embed.FS

// endMark is the harness's last line, which shows that it played all rows.
const endMark = "end of stimulus"

// harnessName is one that no generated entity has, as those all start with the top's name.
func harnessName(top *vhdlgen.Top) string {
	if strings.HasPrefix(strings.ToLower(top.Entity), "harness") {
		return "cosim_harness"
	}
	return "harness_for_cosim"
}

func harness(l *vectors.Layout, d *ir.Design) (string, error) {
	var ports, probes []string
	connect := func(vector string, wires []vhdlgen.Wire) {
		at := 1
		for _, wire := range wires {
			part := fmt.Sprintf("%s(%d to %d)", vector, at, at+wire.Bits-1)
			if wire.IsScalar {
				part = fmt.Sprintf("%s(%d)", vector, at)
			}
			if at += wire.Bits; strings.Contains(wire.Name, ".") {
				probes = append(probes, part+" <= "+wire.Name)
			} else {
				ports = append(ports, wire.Name+" => "+part)
			}
		}
	}
	connect("inputs", l.Inputs)
	connect("outputs", l.Outputs())
	stride := ""
	if l.Top.Stride != "" {
		stride = l.Top.Probe(vhdlgen.Wire{Name: l.Top.Stride})
	}
	var text strings.Builder
	err := template.Must(template.ParseFS(sources, "*.vhd")).ExecuteTemplate(&text, "harness.vhd", map[string]any{
		"Bus": l.Top.Bus, "Stride": stride, "CyclesPerTick": d.CyclesPerTick, "Settling": settlingCycles, "LongestWait": longestWait,
		"Name": harnessName(l.Top), "Entity": l.Top.Entity, "HalfPeriod": vhdlgen.HalfPeriod(d, mostCycles), "Ports": ports, "Probes": probes, "End": endMark,
		"Inputs": vectors.Width(l.Inputs), "Outputs": vectors.Width(l.Outputs()), "Pulses": vectors.Width(l.Pulses), "Levels": vectors.Width(l.Levels),
	})
	return text.String(), err
}
