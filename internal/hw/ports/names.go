package ports

import (
	"slices"
	"strconv"
	"strings"

	"syndevs/internal/ir"
	"syndevs/internal/ir/wirename"
)

// names is the set of those that are taken, in lower case, since VHDL does not tell the cases apart.
type names map[string]bool

// take reserves base with each of the suffixes, if all of those are free.
func (n names) take(base string, suffixes []string) bool {
	if len(suffixes) == 0 {
		suffixes = []string{""}
	}
	base = strings.ToLower(base)
	if slices.ContainsFunc(suffixes, func(suffix string) bool { return n[base+suffix] || wirename.IsReserved(base+suffix) }) {
		return false
	}
	for _, suffix := range suffixes {
		n[base+suffix] = true
	}
	return true
}

// claim returns the identifier nearest to wanted. With suffixes, it returns a base that is free with each of them.
func (n names) claim(wanted string, suffixes ...string) string {
	base := wirename.Identifier(wanted)
	name := base
	for i := 1; !n.take(name, suffixes); i++ {
		name = base + "_" + strconv.Itoa(i)
	}
	return name
}

// claimPorts returns a base for each port. Those that can keep their names choose first.
// A wire with an exact name needs none.
func (n names) claimPorts(ports []*ir.Port, exact exactNames) []string {
	bases := make([]string, len(ports))
	unnamed := func(port *ir.Port) []string {
		return slices.DeleteFunc(wirename.Suffixes(port), func(suffix string) bool { return exact[port][suffix] != "" })
	}
	for i, port := range ports {
		isNamed := exact[port] != nil && len(unnamed(port)) == 0
		if name := port.EventName(); isNamed || port.Leads() && name == wirename.Identifier(name) && n.take(name, unnamed(port)) {
			bases[i] = name
		}
	}
	for i, port := range ports {
		if port.Leads() && bases[i] == "" {
			bases[i] = n.claim(port.EventName(), unnamed(port)...)
		}
	}
	return bases
}
