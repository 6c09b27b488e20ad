package assemble

import (
	"fmt"
	"slices"

	"syndevs/internal/hw/build"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// addFaults voids the events from a fault on, and reports it. It returns the wires of the first fault, or nil if there can be none.
func (s *shell) addFaults(core *build.Fault) *build.Fault {
	m, fault := s.Module, s.findFaults(core)
	switch {
	case fault == nil:
	case s.halted != nil:
		m.Add(rtl.Note("A fault stops the design: the events of its microstep, and all later ones, are void."))
		s.void = m.Let("voided", rtl.Mux(s.halted, rtl.Ones(fault.Void.Type), fault.Void))
	default:
		m.Add(rtl.Note("The events of a microstep that faults are void. Synthesis drops all logic for faults."))
		s.void = m.Let("voided", rtl.Mux(rtl.InSimulation, fault.Void, rtl.Zero(fault.Void.Type)))
	}
	m.Add(rtl.Blank())
	switch {
	case !s.hasFlag(ports.Fault):
	case s.bridge != nil:
		m.Add(s.wires[ports.Fault].Set(s.halted), rtl.Blank())
	case fault == nil:
		// It is a constant after all, which was not known before the core was built.
		s.halted.Signal.Class, s.halted.Signal.Init = rtl.Wire, nil
		m.Add(s.halted.Set(rtl.False), s.wires[ports.Fault].Set(rtl.False), rtl.Blank())
	default:
		s.stick(ports.Fault, s.halted, fault.Found)
	}
	if fault != nil {
		m.Add(rtl.Simulated(s.reportFaults(fault)), rtl.Blank())
	}
	return fault
}

// ownFault is one that the top module finds, before a slot.
type ownFault struct {
	test *rtl.Expr
	slot int
	site *ir.Site
}

// findFaults adds the top's own faults to the core's. The result has no Busy.
func (s *shell) findFaults(core *build.Fault) *build.Fault {
	own := s.startFaults()
	if promise := s.Design.Bound.Promise; promise != nil && core != nil {
		last, goesOn := s.Design.Bound.Microsteps-1, core.Busy
		if s.divider != nil {
			goesOn = goesOn.And(s.divider.isIn(int64(last / s.Plan.Unroll)))
		}
		own = append(own, ownFault{goesOn, last%s.Plan.Unroll + 1, promise})
	}
	if len(own) == 0 {
		return core
	}

	m, slots := s.Module, rtl.Vector(s.Plan.Unroll)
	for i, f := range own {
		m.Add(rtl.Note(fmt.Sprintf("at %s, %s", f.site.Span.Where(), f.site.Message)))
		own[i].test = m.Let(fmt.Sprint("fault_at_site_", f.site.ID), f.test)
	}
	first := &build.Fault{Found: rtl.False, Urgency: rtl.Zero(s.UrgencyType()), Void: rtl.Zero(slots), Busy: rtl.False}
	for _, f := range slices.Backward(own) {
		first.Found = f.test.Or(first.Found)
		first.Urgency = rtl.Mux(f.test, rtl.Int(s.UrgencyType(), s.Urgency(f.slot, ir.PhaseStart, f.site.ID)), first.Urgency)
		first.Void = rtl.Mux(f.test, rtl.Int(slots, -1<<f.slot), first.Void)
	}
	if core != nil {
		first.Urgency, first.Void = m.Let("own_fault_urgency", first.Urgency), m.Let("own_fault_void", first.Void)
		first = earliest([]*build.Fault{first, core})
	}
	first = &build.Fault{
		Found: m.Let("first_fault_found", first.Found), Urgency: m.Let("first_fault_urgency", first.Urgency), Void: m.Let("first_fault_void", first.Void),
	}
	m.Add(rtl.Blank())
	return first
}

// startFaults returns those of the start of a tick, by rank: an input outside its type, and a start that is bound to fail.
func (s *shell) startFaults() []ownFault {
	fails := map[*ir.Site]bool{}
	for c := range s.Plan.Activity {
		fails[c.Start.Fault] = true
	}
	var faults []ownFault
	for _, site := range s.Design.Sites {
		switch {
		case site.Kind == ir.FaultInput && site.Port != ir.NoPort:
			faults = append(faults, ownFault{test: s.carriesOutsider(site.Port), site: site})
		case fails[site]:
			faults = append(faults, ownFault{test: rtl.True, site: site})
		}
	}
	return faults
}

// carriesOutsider returns whether an input has an event whose bits are no value of its type.
func (s *shell) carriesOutsider(input int) *rtl.Expr {
	port := s.Design.Top.Inputs[input]
	lane, allowed := s.fed[input-port.Scalar].Lanes[0], port.Type.Range
	data := lane.Scalar(port.Scalar)
	return lane.Valid.And(data.Lt(rtl.Const(data.Type, allowed.Lo)).Or(data.Gt(rtl.Const(data.Type, allowed.Hi))))
}

// reportFaults returns the process that tells of the first fault after a reset, in the words of ports.FaultPattern.
func (s *shell) reportFaults(fault *build.Fault) rtl.Block {
	number := rtl.Unsigned(32)
	running, ticks := s.Module.Register("running", rtl.Bit), s.Module.Register("ticks", rtl.Unsigned(64))
	running.Signal.SimulationOnly, ticks.Signal.SimulationOnly = true, true
	place, microstep, site := rtl.NewVariable("place", number), rtl.NewVariable("microstep", number), rtl.NewVariable("site", number)

	sites := int64(len(s.Design.Sites))
	inTick := rtl.Binary(rtl.OpQuo, place, rtl.Int(number, sites*int64(ir.Phases)))
	if s.divider != nil {
		cycle, unroll := s.divider.cycle(), int64(s.Plan.Unroll)
		if unroll > 1 {
			cycle = cycle.Mul(rtl.Int(rtl.UpTo(unroll), unroll))
		}
		inTick = cycle.Convert(number).Add(inTick)
	}
	var reports []rtl.Branch
	for _, at := range s.Design.Sites {
		reports = append(reports, rtl.Case(site.Is(int64(at.ID)), &rtl.Report{Stops: s.halted == nil, Parts: []rtl.Part{
			{Text: "fault at tick "}, {Value: ticks}, {Text: ", microstep "}, {Value: microstep},
			{Text: fmt.Sprintf(": %s: %s (site %d)", at.Span.Where(), at.Message, at.ID)},
		}}))
	}

	isNews := running.And(fault.Found, s.model.Clears().Not())
	if s.halted != nil {
		isNews = isNews.And(s.halted.Not())
	}
	return s.model.Clocked("report_faults", s.Clk, rtl.Do(
		rtl.When(s.lastCycle, ticks.Set(ticks.Plus(1))),
		rtl.When(isNews,
			running.Set(rtl.False),
			place.Set(rtl.Int(number, s.Urgency(0, ir.PhaseStart, 0)).Sub(fault.Urgency.Convert(number))),
			microstep.Set(inTick),
			site.Set(rtl.Binary(rtl.OpRem, place, rtl.Int(number, sites))),
			rtl.Chain(reports...)),
	), running.Set(rtl.True), ticks.SetInt(0))
}
