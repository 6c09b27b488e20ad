package vhdlgen

import (
	"fmt"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// shell writes the entity around the top component. It divides the clock into
// ticks, turns pins into events and back, and deals with faults.
type shell struct {
	*unit
	ports *Top
	core  *entity
	// The signals on the core's ports.
	fed, sent []channel
	// reset is rst, or in a split design also a restart by the firmware.
	reset string

	// Where every cycle is a tick, these have no names.
	divider               vector
	firstCycle, lastCycle string
	overruns              []term
	coreFault, void, halt string
	// These have names only with a watchdog.
	bitten, forcesSafe string
}

func (g *generator) shell(ports *Top, core *entity) (string, error) {
	s := &shell{unit: g.newUnit(ports.Entity), ports: ports, core: core, reset: "rst"}
	s.names = newScope(ports.Entity, g.packageName, g.top.Probes, "rtl")
	for _, wire := range ports.Wires() {
		s.names.reserve(wire.Name)
	}
	if g.options.bridge != nil {
		s.reset = s.signal("model_rst", "std_logic")
	}
	s.addDivider()
	for i, c := range core.inputs {
		if s.fed = append(s.fed, s.declareChannel("core_"+c.base, c)); i < len(ports.Inputs) {
			s.addInput(&ports.Inputs[i], s.fed[i])
		}
	}
	s.addOverrun()
	for _, c := range core.outputs {
		s.sent = append(s.sent, s.declareChannel("core_"+c.base, c))
	}
	s.declareFaultSignals()
	s.declareWatchdogSignals()
	s.addCore()
	found := s.addFaults()
	for i := range ports.Outputs {
		s.addOutput(i)
	}
	if err := s.addBridge(found); err != nil {
		return "", err
	}
	return s.text(g.topSummary(), g.topDescription(), ports.declaration()), nil
}

func (s *shell) inReset() string { return isHigh(s.reset).text }

// signal declares one that is driven continuously.
func (s *shell) signal(wanted, subtype string) string {
	name := s.names.claim(wanted)
	s.signals = append(s.signals, row{name: name, rest: subtype})
	return name
}

// flipFlop declares a register. Its first value only keeps metavalues out of a simulation.
func (s *shell) flipFlop(wanted string, of shape) vector {
	return named(s.signal(wanted, of.String()+" := "+of.zero()), of)
}

func (s *shell) addDivider() {
	cycles, w := s.design.CyclesPerTick, s.body
	if cycles == 1 {
		return
	}
	s.divider = s.flipFlop("divider", countdownShape(num.Of(cycles-timerBias)))
	s.firstCycle, s.lastCycle = s.flipFlop("tick_start", logicShape).text, s.signal("tick_end", "std_logic")
	w.Linef("-- A tick is %d cycles, over which the divider counts down to -1.", cycles)
	w.Linef("%s <= %s;", s.lastCycle, signBit(s.divider))
	clocked(w, s.names.claim("divide"), func() {
		ifChain(w,
			branch{s.inReset() + " or " + isHigh(s.lastCycle).text, lines(w,
				s.divider.text+" <= "+s.biased(ir.Int(num.Of(cycles)), s.divider.shape)+";", s.firstCycle+" <= '1';")},
			branch{"", func() {
				w.Linef("%s <= %s;\n%s <= '0';", s.divider.text, decremented(s.divider), s.firstCycle)
				if stride := s.top.Stride; stride != "" {
					simulationOnly(w, func() { w.Linef("%s <= %[1]s - %s;", s.divider.text, s.top.Probe(Wire{Name: stride})) })
				}
			}})
	})
}

// typed converts the bits of a top port to its type, and plainBits does the reverse.
func typed(bits string, to shape) string {
	if to.isLogic {
		return bits
	}
	return call(to.mark(), bits).text
}

func plainBits(v vector) string {
	if v.isLogic {
		return v.text
	}
	return call("std_logic_vector", v.text).text
}

func (s *shell) addInput(port *Port, to channel) {
	w, of := s.body, typeShape(port.Type)
	valid, data := term{text: port.Valid.Name}, typed(port.Data.Name, of)
	switch {
	case port.Pin:
		valid, data = s.samplePin(port)
	case s.firstCycle != "":
		waiting := s.flipFlop(to.base+"_waiting", logicShape).text
		s.overruns = append(s.overruns, joined("and", isHigh(waiting), isHigh(port.Valid.Name)))
		valid = infix(term{text: waiting}, "or", valid)
		w.Linef("-- An event on %s that misses a tick's first cycle waits for the next tick.", plain(port.Name))
		clocked(w, s.names.claim("keep_"+port.Name), func() {
			w.Linef("%s <= %s and not (%s or %s);", waiting, valid.operand(), s.firstCycle, s.reset)
			if port.Type.HasValue() {
				kept := s.flipFlop(to.base+"_kept", of).text
				when(w, waiting+" = '0'", kept+" <= "+data+";")
				data = fmt.Sprintf("%s when %s = '1' else %s", kept, waiting, data)
			}
		})
	}
	if w.Linef("%s <= %s;", to.valid(0), joined("and", term{text: s.firstCycle}, valid).text); port.Type.HasValue() {
		w.Linef("%s <= %s;", to.data(0).text, data)
	}
	w.Blank()
}

func initial(port *Port) *ir.Expr { return constantOf(port.Type, port.Init) }

func (s *shell) samplePin(port *Port) (changed term, level string) {
	w, of := s.body, typeShape(port.Type)
	meta, sync, seen := s.flipFlop(port.Name+"_meta", of), s.flipFlop(port.Name+"_sync", of), s.flipFlop(port.Name+"_seen", of)
	sampling := ""
	if s.firstCycle != "" {
		sampling = isHigh(s.firstCycle).text
	}
	w.Linef("-- The pin %s passes two synchronizing flip-flops. A change of its level is an event.", plain(port.Name))
	clocked(w, s.names.claim("sample_"+port.Name), func() {
		w.Linef("%s <= %s;\n%s <= %[1]s;", meta.text, typed(port.Level.Name, of), sync.text)
		ifChain(w,
			branch{s.inReset(), lines(w, seen.text+" <= "+s.stored(initial(port), of)+";")},
			branch{sampling, lines(w, seen.text+" <= "+sync.text+";")})
	})
	return s.helper("to_logic", sync.text+" /= "+seen.text), sync.text
}

// addSticky drives an output that is set by a condition and cleared by reset.
func (s *shell) addSticky(port, register string, condition term) {
	w := s.body
	clocked(w, s.names.claim("watch_"+port), func() {
		ifChain(w, branch{s.inReset(), lines(w, register+" <= '0';")}, branch{condition.text, lines(w, register+" <= '1';")})
	})
	w.Linef("%s <= %s;\n", port, register)
}

func (s *shell) addOverrun() {
	switch {
	case len(s.overruns) > 0:
		s.addSticky(Overrun, s.flipFlop("overran", logicShape).text, joined("or", s.overruns...))
	case s.firstCycle != "":
		s.body.Line(Overrun + " <= '0';\n")
	}
}

func (s *shell) addCore() {
	actuals := map[string]string{"clk": "clk", "rst": s.reset, "tick_start": s.firstCycle, "tick_end": s.lastCycle}
	if s.halt != "" {
		actuals["rst"] = s.signal("core_rst", "std_logic")
		s.body.Linef("%s <= %s or %s;", actuals["rst"], s.reset, s.halt)
	}
	var associations []row
	for _, control := range s.core.controls() {
		associations = append(associations, row{name: control, rest: actuals[control]})
	}
	for i, formal := range s.core.inputs {
		associations = append(associations, associate(formal, s.fed[i], true)...)
	}
	for i, formal := range s.core.outputs {
		associations = append(associations, associate(formal, s.sent[i], false)...)
	}
	if s.core.faults {
		associations = append(associations, row{name: "fault", rest: s.coreFault})
	}
	instantiate(s.body, s.label("core", associations), s.core.name, associations, allSeeds(s.design)...)
}

// counted returns whether the core sends an event that is part of the trace.
func (s *shell) counted(from channel, slot int) term {
	valid := term{text: from.valid(slot)}
	switch {
	case s.void != "":
		return infix(valid, "and", prefix("not ", call(s.void, fmt.Sprint(slot))))
	case s.halt != "":
		return infix(valid, "and", prefix("not ", term{text: s.halt}))
	}
	return valid
}

func (s *shell) addOutput(index int) {
	w, port, from := s.body, s.ports.Outputs[index], s.sent[index]
	if !port.Pin {
		s.driveLanes(&port, from)
		w.Blank()
		return
	}
	level := s.flipFlop(port.Name+"_level", typeShape(port.Type))
	w.Linef("-- The pin %s keeps the value of its last event.", plain(port.Name))
	clocked(w, s.names.claim("hold_"+port.Name), func() {
		for _, slot := range from.slots {
			when(w, infix(s.counted(from, slot), "=", term{text: "'1'"}).text, level.text+" <= "+from.data(slot).text+";")
		}
		s.forceSafe(&port, level)
		when(w, s.inReset(), level.text+" <= "+s.stored(initial(&port), level.shape)+";")
	})
	w.Linef("%s <= %s;", port.Level.Name, plainBits(level))
	probe := s.top.Outputs[index]
	probe.Valid.Name, probe.Data.Name = s.top.Probe(probe.Valid), s.top.Probe(probe.Data)
	simulationOnly(w, func() { s.driveLanes(&probe, from) })
	w.Blank()
}

// Probe returns the full name of the Valid or Data of an output pin, or of ForcesSafe.
func (t *Top) Probe(w Wire) string { return "work." + t.Probes + "." + w.Name }

func (s *shell) driveLanes(port *Port, from channel) {
	for lane, slot := range port.Slots {
		valid, data := "'0'", typeShape(port.Type).zero()
		if from.has(slot) {
			valid, data = s.counted(from, slot).text+" and not "+s.reset, plainBits(from.data(slot))
		}
		if s.body.Linef("%s <= %s;", port.laneValid(lane), valid); port.Type.HasValue() {
			s.body.Linef("%s <= %s;", port.laneData(lane), data)
		}
	}
}
