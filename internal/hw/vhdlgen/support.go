package vhdlgen

import (
	_ "embed"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

//go:embed support.vhd
var supportSource string

// helper returns a call of a subprogram of the package, and sees that the package has it.
func (g *generator) helper(name string, args ...string) term {
	if g.helpers[name] = true; len(args) == 0 {
		return term{text: name}
	}
	return call(name, args...)
}

// supportBodies returns the subprograms that are in use. Each comes after those that it needs.
func (g *generator) supportBodies() []string {
	var bodies []string
	for _, section := range slices.Backward(strings.Split(supportSource, "\n--# ")[1:]) {
		heading, body, _ := strings.Cut(section, "\n")
		if names := strings.Fields(heading); g.helpers[names[0]] {
			bodies = append(bodies, strings.TrimSpace(body))
			for _, needed := range names[1:] {
				g.helpers[needed] = true
			}
		}
	}
	slices.Reverse(bodies)
	return bodies
}

var phaseNames = [ir.Phases]string{"starting", "sending", "routing", "receiving", "checking"}

func (g *generator) supportPackage() string {
	w, bodies := newWriter(), g.supportBodies()
	g.header(w, "Types and subprograms that the entities of "+g.top.Entity+" share.")
	w.Line(libraries)
	w.Blank()
	w.Block("package "+g.packageName+" is", "end package;", func() {
		w.Line("constant in_simulation : boolean := false")
		w.Indented(func() {
			simulationOnly(w, lines(w, "or true"))
			w.Line(";")
		})
		w.Blank()
		if g.helpers["raise"] {
			g.declareFaults(w)
		}
		if g.entities[g.design.Top].seeds > 0 {
			w.Line(seedTypes)
		}
		for line := range strings.Lines(strings.Join(bodies, "\n")) {
			if strings.HasPrefix(line, "function ") || strings.HasPrefix(line, "procedure ") {
				w.Line(strings.TrimSuffix(line, " is\n") + ";")
			}
		}
	})
	if len(bodies) > 0 {
		w.Blank()
		w.Block("package body "+g.packageName+" is", "end package body;", lines(w, strings.Join(bodies, "\n\n")))
	}
	g.probePackage(w)
	return w.String()
}

func (g *generator) declareFaults(w *code.Writer) {
	w.Line("-- A fault is placed by its microstep in the clock cycle, its phase in that, and its site in the model.")
	w.Linef("constant slot_count  : natural := %d;", g.unroll)
	w.Linef("constant phase_count : natural := %d;", ir.Phases)
	w.Linef("constant site_count  : natural := %d;", len(g.design.Sites))
	for phase, name := range phaseNames {
		w.Linef("constant %-11s : natural := %d;", name, phase)
	}
	w.Blank()
	w.Line(`-- Greatest for the earliest fault, and 0 for none. A broken max_microsteps can fall just after the last slot.
subtype urgency_t is natural range 0 to (slot_count + 1) * phase_count * site_count;

-- What a process has found so far.
type finding_t is record
  found   : std_logic;
  urgency : urgency_t;
end record;

-- What an entity reports.
type fault_t is record
  first : finding_t;
  void  : std_logic_vector(slot_count - 1 downto 0); -- the slots from that of the fault on
  busy  : std_logic;                                 -- the tick goes on after the last promised slot
end record;
type fault_vector is array (natural range <>) of fault_t;`)
	w.Blank()
}

// probePackage declares the events behind the output pins, which a level cannot show.
func (g *generator) probePackage(w *code.Writer) {
	var probes []row
	for _, port := range g.top.Outputs {
		if port.Pin {
			probes = append(probes, row{name: port.Valid.Name, rest: port.Valid.Type()}, row{name: port.Data.Name, rest: port.Data.Type()})
		}
	}
	if forces := g.top.ForcesSafe; forces.Name != "" {
		probes = append(probes, row{name: forces.Name, rest: forces.Type()})
	}
	if g.top.Stride != "" {
		probes = append(probes, row{name: g.top.Stride, rest: "positive := 1"})
	}
	if len(probes) == 0 {
		return
	}
	w.Blank()
	simulationOnly(w, func() {
		w.Line("-- The events behind the output pins, for co-simulation.\nlibrary ieee;\nuse ieee.std_logic_1164.all;\n")
		w.Block("package "+g.top.Probes+" is", "end package;", func() { declarations(w, "signal", probes) })
	})
}
