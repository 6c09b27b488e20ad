package vhdlgen

import (
	"fmt"

	"syndevs/internal/base/code"
	"syndevs/internal/ir"
)

// A process keeps its first fault in a variable, and reports it on a signal of type fault_t.

// faultVariable returns the variable of an inner entity.
func (u *unit) faultVariable() string {
	u.faults = true
	u.helper("raise")
	return u.variable("first", "finding_t")
}

// moment is where in a cycle a fault is found, as the arguments of raise.
type moment string

func momentOf(slot int, phase ir.Phase) moment {
	return moment(fmt.Sprintf("%d, %s", slot, phaseNames[phase]))
}

func raise(variable string, at moment, site *ir.Site) string {
	return fmt.Sprintf("raise(%s, %s, %d); -- at %s, %s", variable, at, site.ID, plain(site.Span.Where()), plain(site.Message))
}

func startFaults(signal, variable string) string {
	return fmt.Sprintf("%s := ('0', 0);\n%s.void <= (others => '0');\n%[2]s.busy <= '0';", variable, signal)
}

// voidFrom ends a slot that may have raised a fault.
func (g *generator) voidFrom(slot int, signal, variable string) string {
	return fmt.Sprintf("%s.void(%d downto %d) <= (others => %s.found);", signal, g.unroll-1, slot, variable)
}

func endFaults(signal, variable string) string {
	// Taking it apart does what copy_of does.
	return fmt.Sprintf("%s.first <= (%s.found, %[2]s.urgency);", signal, variable)
}

func (u *unit) reportSlot(w *code.Writer, slot int) {
	if u.faults {
		w.Line(u.voidFrom(slot, "fault", "first"))
		w.Blank()
	}
}
