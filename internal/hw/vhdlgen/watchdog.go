package vhdlgen

import "syndevs/internal/hw/bridge"

// watchdog returns that of a split design, or nil.
func (g *generator) watchdog() *bridge.Watchdog {
	if g.options.bridge == nil {
		return nil
	}
	return g.options.bridge.Watchdog
}

// declareWatchdogSignals drives the port of a watchdog, and what forces the safe pins.
func (s *shell) declareWatchdogSignals() {
	if s.watchdog() == nil {
		return
	}
	w := s.body
	s.bitten = s.signal("bitten", "std_logic")
	w.Linef("%s <= %s;\n", Watchdog, s.bitten)
	if len(s.watchdog().Safe) == 0 {
		return
	}
	s.forcesSafe = s.signal("forces_safe", "std_logic")
	w.Line("-- Halted hardware would leave a pin at its last level, so that forces the safe levels too.")
	w.Linef("%s <= %s or %s;", s.forcesSafe, s.bitten, s.halt)
	simulationOnly(w, func() { w.Linef("%s <= %s;", s.top.Probe(s.top.ForcesSafe), s.forcesSafe) })
	w.Blank()
}

// forceSafe overrides what the events have stored in a pin's register. The pin has no logic after that, so it cannot glitch.
func (s *shell) forceSafe(port *Port, level vector) {
	if port.Safe != nil {
		when(s.body, isHigh(s.forcesSafe).text, level.text+" <= "+s.stored(constantOf(port.Type, *port.Safe), level.shape)+";")
	}
}
