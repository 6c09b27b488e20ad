package foreign

import (
	"cmp"
	"embed"
	"fmt"
	"strings"
	"text/template"

	"syndevs/internal/base/extern"
)

//go:embed templates
var templates embed.FS

func expand(name string, language extern.Language, data any) string {
	name += map[extern.Language]string{extern.VHDL: ".vhd", extern.Verilog: ".sv"}[language]
	var text strings.Builder
	if err := template.Must(template.ParseFS(templates, "templates/"+name)).Execute(&text, data); err != nil {
		panic(err) // the templates and their fields are constants
	}
	return text.String()
}

// shellPort is a Pin as the templates need it.
type shellPort struct {
	*Pin
	High int
	// Inner, if set, is the signal between the pin and a port of VHDL. It has the Type, and Copy is the assignment that joins them.
	Inner, Type, Copy string
	// Unmeasured names a port of Verilog whose width the simulator must test, since that would pad or cut it without a word.
	Unmeasured string
}

// Shell returns a design unit that has the Pins for its ports, and the core inside. Close must have found no mistake.
func (c *Core) Shell(name string) string {
	var ports []shellPort
	var joins []association
	isUnmeasured := false
	for _, pin := range c.Pins {
		port := shellPort{Pin: pin, High: pin.Bits - 1}
		switch {
		case c.isVHDL() && pin.port.kind != logicKind:
			port.Inner = "s" + pin.Name[1:]
			port.Type, port.Copy = c.convert(pin, port.Inner)
		case c.bits(pin.port) == unknown:
			port.Unmeasured, isUnmeasured = escaped(pin.port.name), true
		}
		ports, joins = append(ports, port), append(joins, association{pin.port.name, cmp.Or(port.Inner, pin.Name)})
	}
	joins = append(joins, c.ties...)
	for _, port := range c.unit.ports {
		if _, isClaimed := c.claimed[port]; !isClaimed && port.direction != input {
			joins = append(joins, association{port.name, map[bool]string{true: "open"}[c.isVHDL()]})
		}
	}
	return expand("shell", c.code.Language, map[string]any{
		"Name": name, "Unit": c.unit.name, "Context": c.unit.context, "Ports": ports, "IsUnmeasured": isUnmeasured,
		"Generics": c.list(c.generics), "Joins": c.list(joins),
	})
}

func (c *Core) list(associations []association) string {
	lines := make([]string, len(associations))
	for i, a := range associations {
		if c.isVHDL() {
			lines[i] = fmt.Sprintf("      %s => %s", a.formal, a.actual)
		} else {
			lines[i] = fmt.Sprintf("    .%s(%s)", escaped(a.formal), a.actual)
		}
	}
	return strings.Join(lines, ",\n")
}

// ComparatorPattern matches what a Comparator prints at its first difference: its number, the tick, the valid bit and
// the data of the model and then of the core, and its place in the hierarchy.
const ComparatorPattern = `@differs (\d+) (\d+) (\S) (\S+) (\S) (\S+) in (\S+)`

// Comparator returns a design unit, for simulation, that holds an output of a core against that of its model in each
// cycle. Its inputs are clk, in_reset, tick_end, model_valid, core_valid, and the vectors model_data and core_data.
// A call counts only while its arguments are defined, as they need not be when no rule wants its result.
func Comparator(language extern.Language, name string, number, bits int, isCall bool) string {
	return expand("comparator", language, map[string]any{"Name": name, "Number": number, "High": bits - 1, "IsCall": isCall})
}
