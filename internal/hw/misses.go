package hw

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/assemble"
	"syndevs/internal/hw/schedule"
	"syndevs/internal/ir"
)

// An array is worth a note from these sizes on. A smaller one in logic is what a designer would often choose.
const (
	leastNotedElements = 32
	leastNotedRAMBits  = 1024
	leastNotedROMBits  = 4096
)

// MissedMemories returns a note for each large array or table that is not in block RAM: the line that keeps it out,
// why, and what to change. It has none for a design that cannot be hardware.
func MissedMemories(d *ir.Design, options Options) (notes []string) {
	d = assemble.WithRealPads(d)
	plan, err := schedule.New(d)
	if err != nil {
		return nil
	}
	isSeen := map[*ir.Component]bool{}
	for leaf := range d.Flat.Leaves {
		c := d.Flat.Component(leaf)
		if isSeen[c] || c.ForeignIn(options.Language) != nil {
			continue
		}
		isSeen[c] = true
		m := allocate.New(c, plan, allocate.Options{AsyncReset: options.Reset.Asynchronous, HasSlowTick: d.CyclesPerTick > 1})
		for _, miss := range m.Misses {
			if note := noteOf(m, miss); note != "" && !slices.Contains(notes, note) {
				notes = append(notes, note)
			}
		}
	}
	return notes
}

func noteOf(m *allocate.Machine, miss *allocate.Miss) string {
	place, least, kind := m.Variables[miss.Array], leastNotedRAMBits, "registers"
	if place.Storage.IsTable() {
		least, kind = leastNotedROMBits, "logic"
	}
	if place.Size < leastNotedElements || m.BitsOf(miss.Array) < least {
		return ""
	}
	return fmt.Sprintf("%s: %s is %d bits of %s, not block RAM, since %s; %s",
		miss.Span.Where(), m.ArrayName(miss.Array), m.BitsOf(miss.Array), kind, miss.Reason, miss.Fix)
}
