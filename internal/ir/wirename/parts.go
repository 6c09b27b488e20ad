package wirename

import (
	"strconv"
	"strings"

	"syndevs/internal/ir"
)

// How the usual names of a port's wires end. Data is for a type that is no record.
const (
	Valid = "_valid"
	Ready = "_ready"
	Data  = "_data"
)

// Part is what one wire carries of a port's data: a scalar, or a whole array. A record has one for each field, and
// any other type has one.
type Part struct {
	Suffix string // how the wire's usual name ends
	Path   string // ".head.kind", or empty for all of the data
	Type   *ir.DataType
	First  int // the number of its first scalar in the event
}

// Parts returns those of a port that leads.
func Parts(port *ir.Port) []Part {
	if !port.Type.HasValue() {
		return nil
	}
	var parts []Part
	taken, scalars := map[string]bool{Valid: true, Ready: port.Offers}, 0
	var add func(path string, t *ir.DataType)
	add = func(path string, t *ir.DataType) {
		for _, field := range t.Fields {
			add(path+"."+field.Name, field.Type)
		}
		if t.IsRecord() {
			return
		}
		wanted := Data
		if path != "" {
			wanted = "_" + Identifier(path)
		}
		suffix := wanted
		for i := 1; taken[strings.ToLower(suffix)]; i++ {
			suffix = wanted + "_" + strconv.Itoa(i)
		}
		taken[strings.ToLower(suffix)] = true
		parts = append(parts, Part{suffix, path, t, scalars})
		scalars += t.Count()
	}
	add("", port.EventType())
	return parts
}

// Suffixes returns that of each wire of a port that leads. The one wire of a pin has none.
func Suffixes(port *ir.Port) []string {
	if port.Pin {
		return nil
	}
	all := []string{Valid}
	if port.Offers {
		all = append(all, Ready)
	}
	for _, part := range Parts(port) {
		all = append(all, part.Suffix)
	}
	return all
}
