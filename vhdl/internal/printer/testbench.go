package printer

import (
	"cmp"
	"fmt"
	"math"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/hw/testbench"
	"syndevs/vhdl/internal/naming"
)

// testbenchNames are those that a testbench gives to its own objects.
const testbenchNames = "test tick_t tick cycle cycles_per_tick last_tick half_period done image count finish dut i due wanted value"

// bench writes a testbench.
type bench struct {
	*testbench.Testbench
	top     *ports.Top
	names   *hdl.Names
	signals map[string]string // by the name of the port
	others  map[string]string // for each pad, what its other side drives
	tables  *code.Writer
}

// Testbench returns the entity that runs a testbench on a top.
func Testbench(name string, t *testbench.Testbench, top *ports.Top) string {
	b := &bench{t, top, hdl.NewNames(naming.IsReserved), map[string]string{}, map[string]string{}, newWriter()}
	b.names.Reserve(append(strings.Fields(testbenchNames), name, ports.Clock, top.Reset.Name())...)
	associations := []row{{name: ports.Clock, rest: ports.Clock}, {name: top.Reset.Name(), rest: top.Reset.Name()}}
	for _, wire := range top.Wires() {
		b.signals[wire.Name] = b.names.Claim(wire.Name)
		if wire.IsPad {
			b.others[wire.Name] = b.names.Claim(wire.Name + "_other")
		}
		associations = append(associations, row{name: wire.Name, rest: b.signals[wire.Name]})
	}
	body := newWriter()
	b.keepTime(body)
	instantiate(body, "dut", top.Entity, nil, associations)
	for i := range top.Inputs {
		if top.Inputs[i].Leads() {
			b.drive(body, &top.Inputs[i], t.Driven[i])
		}
		if top.Inputs[i].Pad() != nil {
			b.check(body, &top.Inputs[i], t.OnWire(i))
		}
	}
	for i := range top.Outputs {
		if top.Outputs[i].IsStream() {
			b.driveReady(body, i)
		}
		if len(top.Outputs[i].Wires()) > 0 {
			b.check(body, &top.Outputs[i], t.Expected[i])
		}
	}
	for _, flag := range top.Flags {
		b.eachCycle(body, flag.Name, nil, "", func() {
			body.Linef("assert %s = '0' report %s severity failure;", b.signals[flag.Name], quoted(testbench.FlagSet(flag.Name)))
		})
	}

	w := newWriter()
	header(w, t.Design.Source.Name, hdl.Plain(t.Summary()))
	w.Line("library ieee;\nuse ieee.std_logic_1164.all;\n")
	describe(w, t.Description)
	w.Linef("entity %s is\nend entity;\n\narchitecture test of %[1]s is\n", name)
	w.Indented(func() { b.declare(w) })
	w.Line("begin\n")
	w.Indented(func() { w.Add(body) })
	w.Line("end architecture;")
	return wrapped(w.String())
}

func wireType(w ports.Wire) rtl.Type {
	if w.IsScalar {
		return rtl.Bit
	}
	return rtl.Vector(w.Bits)
}

// laneType returns that of a field in one event.
func laneType(field ports.Field) rtl.Type {
	return wireType(ports.Wire{Bits: field.LaneBits(), IsScalar: field.IsBit()})
}

// column returns the name of a field in the table of a port's events.
func column(port *ports.Port, field int) string {
	if len(port.Data) == 1 {
		return "value"
	}
	return "value" + port.Data[field].Suffix
}

func (b *bench) declare(w *code.Writer) {
	if b.Until < math.MaxInt32-b.ResetCycles() {
		w.Line("subtype tick_t is integer;")
	} else {
		w.Linef("type tick_t is range -%d to %d;", b.ResetCycles(), limit.MaxTick+b.ResetCycles())
	}
	half := b.HalfPeriod()
	if half.Unit == "s" {
		half.Unit = "sec"
	}
	declarations(w, "constant", []row{
		{name: "last_tick", rest: "tick_t := " + decimal(b.Until)},
		{name: "cycles_per_tick", rest: "positive := " + decimal(b.Design.CyclesPerTick)},
		{name: "half_period", rest: "time := " + decimal(half.Count) + " " + half.Unit},
	})
	w.Add(b.tables)
	tick, cycle := b.Start()
	signals := []row{
		{name: "tick", rest: "tick_t := " + decimal(tick), description: "Negative during reset."},
		{name: "cycle", rest: "natural := " + decimal(cycle)},
		{name: "done", rest: "boolean := false"},
		{name: ports.Clock, rest: "std_logic := '0'"},
		{name: b.top.Reset.Name(), rest: fmt.Sprintf("std_logic := '%d'", b.top.Reset.Level(true))},
	}
	levels := map[string]num.Int{}
	for _, port := range b.top.Inputs {
		levels[port.Level.Name] = port.Init
	}
	for _, wire := range b.top.Wires() {
		declared := subtype(wireType(wire))
		if !wire.IsOutput {
			declared += " := " + plainValue(wireType(wire), levels[wire.Name])
		}
		if wire.IsPad {
			signals = append(signals, row{name: b.others[wire.Name], rest: declared})
			declared = subtype(wireType(wire)) + " := " + filled(wireType(wire), "'H'")
		}
		signals = append(signals, row{name: b.signals[wire.Name], rest: declared})
	}
	declarations(w, "signal", signals)
	w.Line(`function image(value : std_logic) return string is
begin
  return std_logic'image(value);
end function;

function image(value : std_logic_vector) return string is
begin
  if value'length = 0 then
    return "";
  end if;
  return image(value(value'high))(2 to 2) & image(value(value'high - 1 downto value'low));
end function;
`)
}

func (b *bench) keepTime(w *code.Writer) {
	reset := b.top.Reset
	w.Linef(`clk <= not clk after half_period when not done else '0';
%s <= '%d' when tick < 0 else '%d';

count : process (clk)
begin
  if rising_edge(clk) then
    cycle <= (cycle + 1) mod cycles_per_tick;
    if cycle = cycles_per_tick - 1 then
      tick <= tick + 1;
    end if;
  end if;
  -- Outputs are checked in mid-cycle, so the run can end before an edge that is past the last tick.
  if falling_edge(clk) then
    done <= tick > last_tick;
  end if;
end process;

-- Each failure stops the run before this.
finish : process
begin
  wait until done;
  report %s;
  wait;
end process;
`, reset.Name(), reset.Level(true), reset.Level(false), quoted(b.Passed()))
}

// declareEvents declares the events of one port, and one more that never comes.
func (b *bench) declareEvents(port *ports.Port, events []testbench.Event) string {
	base, w := b.names.Claim(port.EventName(), "_event_t", "_events_t", "_events"), b.tables
	columns := []row{{name: "tick ", rest: "tick_t"}}
	for i, field := range port.Data {
		columns = append(columns, row{name: column(port, i), rest: subtype(laneType(field))})
	}
	w.Block("type "+base+"_event_t is record", "end record;", func() { table(w, columns, ":", ";", ";") })
	w.Linef("type %s_events_t is array (natural range <>) of %[1]s_event_t;", base)
	w.Block(fmt.Sprintf("constant %s_events : %[1]s_events_t := (", base), ");\n", func() {
		if len(port.Data) == 0 {
			for i, e := range events {
				w.Linef("%d => (tick => %s),", i, decimal(e.Tick))
			}
			w.Linef("%d => (tick => tick_t'high)", len(events))
			return
		}
		values := func(of func(ports.Field) string) string {
			texts := make([]string, len(port.Data))
			for i, field := range port.Data {
				texts[i] = of(field)
			}
			return strings.Join(texts, ", ")
		}
		for i, e := range events {
			bits := values(func(field ports.Field) string { return literal(laneType(field), field.Pack(e.Words)) })
			w.Linef("%d => (%s, %s),%s", i, decimal(e.Tick), bits, trailing(e.Text(port.Port)))
		}
		w.Linef("%d => (tick_t'high, %s)", len(events), values(func(field ports.Field) string { return filled(laneType(field), "'0'") }))
	})
	return base + "_events"
}

func (b *bench) drive(w *code.Writer, port *ports.Port, inputs []testbench.Event) {
	events, valid := b.declareEvents(port, inputs), b.signals[port.Valid.Name]
	w.Linef("%s : process", b.names.Claim("drive_"+port.EventName()))
	w.Block("begin", "end process;\n", func() {
		w.Block(fmt.Sprintf("for i in 0 to %s'high - 1 loop", events), "end loop;", func() {
			if port.IsStream() {
				b.offerItem(w, port, events)
				return
			}
			if port.Pin {
				b.awaitChange(w, port, events+"(i).tick")
				w.Linef("%s <= %s(i).value;", cmp.Or(b.others[port.Level.Name], b.signals[port.Level.Name]), events)
				return
			}
			w.Linef("wait until tick = %s(i).tick;\n%s <= '1';", events, valid)
			for i, field := range port.Data {
				w.Linef("%s <= %s(i).%s;", b.signals[field.Name], events, column(port, i))
			}
			w.Linef("wait until rising_edge(clk);\n%s <= '0';", valid)
		})
		w.Line("wait;")
	})
	if port.Pad() != nil {
		b.driveWeakly(w, port.Level)
	}
}

// awaitChange waits for the cycle in which a pin must change, for an event in some tick.
func (b *bench) awaitChange(w *code.Writer, port *ports.Port, tick string) {
	cycles := b.Design.CyclesPerTick
	switch lead := ports.Lead(port.Port, cycles); {
	case port.Pad() != nil:
		w.Linef("-- The wire shows it from the next tick.\nwait until tick = %s + 1;", tick)
	case lead == 0:
		w.Linef("wait until tick = %s;", tick)
	case cycles == 1:
		w.Linef("-- Early, for the synchronizer.\nwait until tick = %s - %d;", tick, lead)
	default:
		ticks := (lead + cycles - 1) / cycles
		w.Linef("-- Early, for the synchronizer.\nwait until tick = %s - %d and cycle = cycles_per_tick - %d;", tick, ticks, lead-(ticks-1)*cycles)
	}
}

// driveWeakly puts the other side of a pad on its wire, as through a resistor.
func (b *bench) driveWeakly(w *code.Writer, pad ports.Wire) {
	for bit := range pad.Bits {
		index := ""
		if !pad.IsScalar {
			index = fmt.Sprintf("(%d)", bit)
		}
		w.Linef("%s%s <= 'H' when %s%[2]s = '1' else 'L';", b.signals[pad.Name], index, b.others[pad.Name])
	}
	w.Blank()
}

// eachCycle writes a process that checks a port in the middle of each cycle after reset in which more holds too.
func (b *bench) eachCycle(w *code.Writer, port string, variables []string, more string, body func()) {
	w.Linef("%s : process (clk)", b.names.Claim("check_"+port))
	for _, variable := range variables {
		w.Linef("  variable %s;", variable)
	}
	w.Block("begin", "end process;\n", func() { w.Block("if falling_edge(clk) and tick >= 0"+more+" then", "end if;", body) })
}

func (b *bench) check(w *code.Writer, port *ports.Port, expected []testbench.Event) {
	next, name, variables := b.declareEvents(port, expected)+"(due)", port.EventName(), []string{"due : natural := 0"}
	insist := func(condition, tick, path, complaint, details string) {
		message := quoted(", port "+name+path+": "+complaint) + details
		w.Linef("assert %s\n  report \"tick \" & tick_t'image(%s) & %s\n  severity failure;", condition, tick, message)
	}
	insistEqual := func(got, want, tick, path string) {
		insist(got+" = "+want, tick, path, "expected ", fmt.Sprintf(` & image(%s) & ", got " & image(%s)`, want, got))
	}
	if port.Pin {
		of := laneType(port.Data[0])
		variables = append(variables, fmt.Sprintf("wanted : %s := %s", subtype(of), literal(of, port.Init)))
		b.eachCycle(w, name, variables, " and cycle = 0", func() {
			w.Line("-- At the start of a tick, a pin shows the last event of the ticks before.")
			w.Linef("while %s.tick < tick loop\n  wanted := %[1]s.value;\n  due := due + 1;\nend loop;", next)
			shown := b.signals[port.Level.Name]
			if port.Pad() != nil {
				shown = "ieee.std_logic_1164.to_x01(" + shown + ")"
			}
			insistEqual(shown, "wanted", "tick - 1", "")
		})
		return
	}
	b.eachCycle(w, name, variables, "", func() {
		insist(next+".tick >= tick", next+".tick", "", testbench.Missing, "")
		for lane := range port.Slots {
			w.Block("if "+b.lane(port.Valid, lane, rtl.Bit)+" /= '0'"+b.andReady(port)+" and tick <= last_tick then", "end if;", func() {
				insist(next+".tick = tick", "tick", "", testbench.Unexpected, "")
				for i, field := range port.Data {
					insistEqual(b.lane(field.Wire, lane, laneType(field)), next+"."+column(port, i), "tick", field.Path)
				}
				w.Line("due := due + 1;")
			})
		}
	})
}

// lane returns the part of a wire that carries one event's bits, which are of the given type.
func (b *bench) lane(wire ports.Wire, lane int, of rtl.Type) string {
	switch name := b.signals[wire.Name]; {
	case wire.Bits == of.Bits:
		return name
	case of == rtl.Bit:
		return fmt.Sprintf("%s(%d)", name, lane)
	default:
		return fmt.Sprintf("%s(%d downto %d)", name, (lane+1)*of.Bits-1, lane*of.Bits)
	}
}
