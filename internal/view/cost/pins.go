package cost

import (
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/textfile"
	"syndevs/internal/view/cost/internal/netlist"
)

// explainPins replaces a failure of the placer with a list of the ports that the PCF file leaves out, if it leaves out any.
// The placer names only one of them, and advises a flag that would drive pins at random.
func (s *synthesis) explainPins(failure error) error {
	data, err := os.ReadFile(s.Pins)
	if err != nil {
		return failure
	}
	pcf, unreadable := textfile.Decode(s.Pins, s.Pins, data)
	if unreadable != nil {
		return failure
	}
	missing := portsWithoutPins(s.mapped, pcf.Text)
	if len(missing) == 0 {
		return failure
	}
	help := `give each bit a line such as "set_io NAME PIN" or "set_io NAME[0] PIN"`
	if s.Split != nil {
		help += "; a split has its bus on pins too, and --whole has no bus"
	}
	return diag.New(diag.Usage, diag.Span{}, "%s has no pin for %s", filepath.Base(s.Pins), strings.Join(missing, ", ")).Help("%s", help)
}

// portsWithoutPins lists the bits that no set_io names. A vector that has no pin at all is one entry.
func portsWithoutPins(m *netlist.Module, pcf string) (missing []string) {
	named := namesInPCF(pcf)
	for _, name := range slices.Sorted(maps.Keys(m.Ports)) {
		width := len(m.Ports[name].Bits)
		var bits []string
		for i := range width {
			if bit := fmt.Sprintf("%s[%d]", name, i); !named[bit] {
				bits = append(bits, bit)
			}
		}
		switch {
		case len(bits) < width:
			missing = append(missing, bits...)
		case width > 1:
			missing = append(missing, fmt.Sprintf("%s[0..%d]", name, width-1))
		case !named[name]:
			missing = append(missing, name)
		}
	}
	return missing
}

// namesInPCF returns the ports of the lines "set_io [OPTION...] PORT PIN".
func namesInPCF(pcf string) map[string]bool {
	named := map[string]bool{}
	for line := range strings.Lines(pcf) {
		line, _, _ = strings.Cut(line, "#")
		if words := strings.Fields(line); len(words) >= 3 && words[0] == "set_io" {
			named[words[len(words)-2]] = true
		}
	}
	return named
}
