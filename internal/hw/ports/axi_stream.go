package ports

import (
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
	"syndevs/internal/ir/wirename"
)

// axiFields has the signals of AXI-Stream that belong to an item, without the t that starts each of their names.
var axiFields = []string{"data", "last", "keep", "strb", "user", "id", "dest"}

const byteBits = 8

// axiEnding is the wirename.Ending that gives a stream "_tlast" for "_last".
func axiEnding(port *ir.Port, suffix string) string {
	if !port.Offers {
		return suffix
	}
	return "_t" + suffix[1:]
}

// axiPadding returns the bits that make a stream's data a whole number of bytes.
func axiPadding(port *ir.Port, part wirename.Part) int {
	if !port.Offers || part.Suffix != wirename.Data {
		return 0
	}
	return bytesOf(part)*byteBits - bitsOf(part.Type)
}

func bytesOf(part wirename.Part) int { return (bitsOf(part.Type) + byteBits - 1) / byteBits }

// takeAXINames adds to exact a name of AXI-Stream for each wire of a stream that has none yet.
func (n names) takeAXINames(ports []*ir.Port, exact exactNames) error {
	var errs diag.List
	for _, port := range ports {
		if !port.Offers || !port.Leads() {
			continue
		}
		checkAXIFields(port, &errs)
		var usual, spelled []string
		for _, suffix := range wirename.Suffixes(port) {
			if exact[port][suffix] == "" {
				usual, spelled = append(usual, suffix), append(spelled, axiEnding(port, suffix))
			}
		}
		if len(usual) == 0 {
			continue
		}
		base := n.claim(port.EventName(), spelled...)
		for i, suffix := range usual {
			exact.set(port, suffix, base+spelled[i])
		}
	}
	return errs.Err()
}

// checkAXIFields refuses a field that a vendor's tool would leave out of the interface, or would misread.
// One whose wire the model names by itself is the user's affair.
func checkAXIFields(port *ir.Port, errs *diag.List) {
	parts, bytes := wirename.Parts(port), 0
	if data := slices.IndexFunc(parts, func(p wirename.Part) bool { return p.Suffix == wirename.Data }); data >= 0 {
		bytes = bytesOf(parts[data])
	}
	for _, part := range parts {
		role, name, bits := part.Suffix[1:], port.EventName()+part.Path, bitsOf(part.Type)
		isMask := role == "keep" || role == "strb"
		switch {
		case port.Wiring != nil && slices.ContainsFunc(port.Wiring.Wires, func(w ir.WireName) bool { return w.Role.Text == role }):
		case !slices.Contains(axiFields, role):
			errs.Errorf(diag.BadName, port.Span, "AXI-Stream has no signal for %s", name).
				Help("give the item only fields named %s, none of which is a record; or name this wire, as in hdl_name: {%s: NAME}",
					strings.Join(axiFields, ", "), role)
		case role == "last" && bits != 1:
			errs.Errorf(diag.BadType, port.Span, "%s has %d bits, and tlast has one", name, bits).Help("make it a bool, or rename it to user")
		case isMask && bytes == 0:
			errs.Errorf(diag.BadType, port.Span, "%s marks the bytes of the field data, and the item has none", name).Help("add one, or remove %s", role)
		case isMask && bits != bytes:
			errs.Errorf(diag.BadType, port.Span, "%s has %s, and t%s has one for each byte of the data", name, diag.Count(bits, "bit"), role).
				Help("make it a u%d", bytes)
		}
	}
}

// axiInterfaces returns what the wires of each AXI interface start with.
func (t *Top) axiInterfaces() (stems []string) {
	for _, port := range slices.Concat(t.Inputs, t.Outputs) {
		if stem, isAXI := strings.CutSuffix(port.Valid.Name, "_tvalid"); isAXI && port.IsStream() {
			stems = append(stems, stem)
		}
	}
	if stems != nil && t.Bus != nil {
		stems = append(stems, bridge.BusName)
	}
	return stems
}
