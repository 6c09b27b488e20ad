package vhdlgen

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// startSites returns the faults that the shell finds at the start of a tick, by rank.
func (s *shell) startSites() []*ir.Site {
	started := map[*ir.Site]bool{}
	for c := range s.activity {
		started[c.Start.Fault] = true
	}
	return slices.DeleteFunc(slices.Clone(s.design.Sites), func(site *ir.Site) bool { return site.Kind != ir.FaultInput && !started[site] })
}

func (s *shell) canFault() bool { return s.core.faults || len(s.startSites()) > 0 }

func (s *shell) declareFaultSignals() {
	if s.options.bridge != nil {
		s.halt = s.signal("halted", "std_logic")
	}
	if !s.canFault() {
		return
	}
	s.helper("raise")
	if s.core.faults {
		s.coreFault = s.signal("core_fault", "fault_t")
	}
	if s.options.FaultPort && s.halt == "" {
		s.halt = s.flipFlop("halted", logicShape).text
	}
	s.void = s.signal("voided", "std_logic_vector(slot_count - 1 downto 0)")
}

// addFaults returns the signal that has the first fault, if there can be one.
func (s *shell) addFaults() (found string) {
	w := s.body
	if s.canFault() {
		found = s.findFaults()
	}
	switch {
	case found == "":
	case s.halt != "":
		w.Line("-- A fault stops the design: the events of its microstep, and all later ones, are void.")
		w.Linef("%s <= %s.void when %s = '0' else (others => '1');", s.void, found, s.halt)
	default:
		w.Line("-- The events of a microstep that faults are void. Synthesis drops all logic for faults.")
		w.Linef("%s <= %s.void when in_simulation else (others => '0');\n", s.void, found)
	}
	switch {
	case !s.options.FaultPort:
	case s.options.bridge != nil:
		w.Linef("%s <= %s;\n", Fault, s.halt)
	case found == "":
		w.Line(Fault + " <= '0';\n")
	default:
		s.addSticky(Fault, s.halt, isHigh(found+".first.found"))
	}
	if found != "" {
		simulationOnly(w, func() { s.reportFaults(found) })
		w.Blank()
	}
	return found
}

// findFaults adds the shell's own faults to the core's, and returns the signal that has them all.
func (s *shell) findFaults() string {
	promise := s.design.Bound.Promise
	if len(s.startSites()) == 0 && promise == nil {
		return s.coreFault
	}
	own, first, body := s.signal("own_fault", "fault_t"), s.names.claim("first"), newWriter()
	sensitivity := []string{"rst"}
	for _, site := range s.startSites() {
		test := term{}
		if site.Kind == ir.FaultInput {
			input := s.fed[site.Port]
			test = joined("and", isHigh(input.valid(0)), s.isOutside(input.data(0), input.of.Range))
			sensitivity = append(sensitivity, input.valid(0), input.data(0).text)
		}
		when(body, test.text, raise(first, momentOf(0, ir.PhaseStart), site))
	}
	body.Line(s.voidFrom(0, own, first))
	if last := s.design.Bound.Microsteps - 1; promise != nil && s.core.faults {
		test, slot := isHigh(s.coreFault+".busy"), last%s.unroll+1
		if sensitivity = append(sensitivity, s.coreFault); s.firstCycle != "" {
			sensitivity = append(sensitivity, s.divider.text)
			count := ir.Int(num.Of(s.design.CyclesPerTick - timerBias - int64(last/s.unroll)))
			test = joined("and", test, infix(s.divider.term, "=", s.constant(count, s.divider.shape).term))
		}
		when(body, test.text, raise(first, momentOf(slot, ir.PhaseStart), promise))
		if slot < s.unroll {
			body.Line(s.voidFrom(slot, own, first))
		}
	}
	w, label := s.body, s.names.claim("find_faults", "", "_"+first)
	w.Linef("%s : process (%s)\n  variable %s : finding_t;", label, strings.Join(append(sensitivity, s.sensitivity...), ", "), first)
	w.Block("begin", "end process;", func() {
		w.Line(startFaults(own, first))
		w.Add(body)
		w.Line(endFaults(own, first))
	})
	if w.Blank(); !s.core.faults {
		return own
	}
	found := s.signal("first_fault", "fault_t")
	w.Linef("%s <= %s;\n", found, s.helper("earliest", "(0 => "+own+", 1 => "+s.coreFault+")").text)
	return found
}

func (s *shell) isOutside(data vector, allowed interval.Range) term {
	p := printer{s.unit, func(*ir.Expr) vector { return data }}
	value := &ir.Expr{Op: ir.OpInput, Kind: ir.KindInt, Range: interval.OfWidth(data.bits, data.signed)}
	var tests []term
	if value.Range.Lo.Less(allowed.Lo) {
		tests = append(tests, p.comparison(ir.OpLt, value, ir.Int(allowed.Lo)))
	}
	if allowed.Hi.Less(value.Range.Hi) {
		tests = append(tests, p.comparison(ir.OpGt, value, ir.Int(allowed.Hi)))
	}
	return joined("or", tests...)
}

// FaultPattern matches the assertion of a fault. Its groups are the tick, the microstep and the site.
const FaultPattern = `fault at tick (\d+), microstep (\d+): .* \(site (\d+)\)`

// reportFaults writes the assertion. It counts ticks in two parts, since an integer ends at 2^31.
func (s *shell) reportFaults(found string) {
	severity, sound := "failure", ""
	if s.halt != "" {
		severity, sound = "error", s.halt+" = '0' and "
	}
	names := []string{"{found}", found, "{reset}", s.reset, "{sound}", sound, "{severity}", severity, "{unroll}", fmt.Sprint(s.unroll), "{cycles}", number(num.Of(s.design.CyclesPerTick))}
	for _, name := range strings.Fields("report_faults describe tick_text digits site running billions ticks cycle place") {
		names = append(names, "{"+name+"}", s.names.claim(name))
	}
	fill, w := strings.NewReplacer(names...).Replace, s.body
	w.Line(fill("{report_faults} : process"))
	w.Indented(func() { s.describeSites(w, fill) })
	w.Line(fill(`  variable {running} : boolean := false;
  variable {billions}, {ticks}, {cycle}, {place} : natural := 0;

  impure function {tick_text} return string is
    constant {digits} : string(1 to 10) := integer'image(1_000_000_000 + {ticks});
  begin
    if {billions} = 0 then
      return integer'image({ticks});
    end if;
    return integer'image({billions}) & {digits}(2 to 10);
  end function;
begin
  wait until rising_edge(clk);
  if {reset} /= '0' then
    {running} := true;
    {billions} := 0;
    {ticks} := 0;
    {cycle} := 0;
  elsif {running} and {sound}{found}.first.found = '1' then
    {running} := false;
    {place} := urgency_t'high - {found}.first.urgency;
    wait for 0 ns; -- lets a testbench take the events from before the fault
    assert false
      report "fault at tick " & {tick_text} & ", microstep " &
        integer'image({cycle} * {unroll} + {place} / (phase_count * site_count)) & ": " &
        {describe}({place} mod site_count) & " (site " & integer'image({place} mod site_count) & ")"
      severity {severity};
  else
    {cycle} := ({cycle} + 1) mod {cycles};
    if {cycle} = 0 then
      {billions} := {billions} + ({ticks} + 1) / 1_000_000_000;
      {ticks} := ({ticks} + 1) mod 1_000_000_000;
    end if;
  end if;
end process;`))
}

func (s *shell) describeSites(w *code.Writer, fill func(string) string) {
	w.Line(fill("function {describe}({site} : natural) return string is"))
	w.Block("begin", "end function;", func() {
		sites := s.design.Sites
		for _, site := range sites {
			test := fmt.Sprintf(fill("{site} = %d"), site.ID)
			if site.ID == len(sites)-1 {
				test = ""
			}
			when(w, test, "return "+quoted(site.Span.Where()+": "+site.Message)+";")
		}
	})
	w.Blank()
}
