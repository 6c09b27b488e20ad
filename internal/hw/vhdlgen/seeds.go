package vhdlgen

import (
	"fmt"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

// The first state of each random stream comes down the hierarchy in the generic "seeds", so that instances
// share their entity. It has halves, since GHDL 2.0 gets a constant of more than 32 bits wrong.

const seedTypes = `-- The first states of the generators behind random(), in the order of the instances.
type seed_t is record
  high, low : unsigned(31 downto 0);
end record;
type seed_vector is array (natural range <>) of seed_t;
`

func declareSeeds(w *code.Writer, count int) {
	if count > 0 {
		w.Block("generic (", ");", lines(w, fmt.Sprintf(`seeds : seed_vector(0 to %d) := (others => (x"00000000", x"00000001"))`, count-1)))
	}
}

// seedSignal returns the first state of the machine's next stream.
func (m *machine) seedSignal(wanted string) string {
	name := m.names.claim(wanted + "_seed")
	m.signals, m.sensitivity = append(m.signals, row{name: name, rest: "unsigned(63 downto 0)"}), append(m.sensitivity, name)
	m.body.Linef("%s(63 downto 32) <= seeds(%d).high;\n%[1]s(31 downto 0)  <= seeds(%[2]d).low;\n", name, m.seeds)
	return name
}

// passSeeds returns the generic map that gives a child its share.
func (n *network) passSeeds(child *entity) []string {
	if child.seeds == 0 {
		return nil
	}
	n.seeds += child.seeds
	return []string{fmt.Sprintf("seeds => seeds(%d to %d)", n.seeds-child.seeds, n.seeds-1)}
}

// allSeeds returns the generic map of the core.
func allSeeds(d *ir.Design) []string {
	streams := d.Flat.Streams()
	if len(streams) == 0 {
		return nil
	}
	text := []string{fmt.Sprintf("seeds => ( -- from the seed %d", d.Seed)}
	for i, s := range streams {
		comma, first := ",", d.First(s.Leaf, s.Var, 0).Word()
		if i == len(streams)-1 {
			comma = " "
		}
		text = append(text, fmt.Sprintf(`  %d => (x"%08X", x"%08X")%s -- %s`, i, first>>32, uint32(first), comma, plain(d.Flat.VarPath(s.Leaf, s.Var))))
	}
	return append(text, ")")
}
