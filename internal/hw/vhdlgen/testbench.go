package vhdlgen

import (
	"fmt"
	"math"
	"math/big"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// resetCycles leaves room to drive a pin two cycles before tick 0.
const resetCycles = 4

// testbenchNames are those that a testbench gives to its own objects.
const testbenchNames = `test tick_t tick cycle cycles_per_tick last_tick half_period done image count finish dut
	i due wanted value ` + implicitNames

type testbench struct {
	*ir.Scenario
	top      *Top
	name     string
	expected []ir.Event
	names    *scope
	signals  map[string]string // by the port's name
	tables   *code.Writer
}

func (t *testbench) write(w *code.Writer) {
	t.names = newScope(append(strings.Fields(testbenchNames), t.name)...)
	t.signals, t.tables = map[string]string{}, newWriter()
	associations := []row{{name: "clk", rest: "clk"}, {name: "rst", rest: "rst"}}
	for _, wire := range t.top.Wires() {
		t.signals[wire.Name] = t.names.claim(wire.Name)
		associations = append(associations, row{name: wire.Name, rest: t.signals[wire.Name]})
	}
	body := newWriter()
	instantiate(body, "dut", t.top.Entity, associations)
	inputs, expected := t.byPort(t.Inputs), t.byPort(t.expected)
	for i := range t.top.Inputs {
		t.drive(body, i, inputs[i])
	}
	for i := range t.top.Outputs {
		t.check(body, i, expected[i])
	}
	for _, flag := range t.top.Flags {
		t.checkFlag(body, flag)
	}

	source := "its expect"
	if !t.HasExpect {
		source = "the simulator's trace"
	}
	header(w, t.Design, fmt.Sprintf("Runs the scenario %s at %s, and holds the outputs against %s.", plain(t.Name), plain(t.Span.Where()), source))
	w.Line("library ieee;\nuse ieee.std_logic_1164.all;\n")
	describe(w, t.Description)
	declareEntity(w, t.name, 0, nil)
	w.Linef("architecture test of %s is\n", t.name)
	w.Indented(func() { t.declare(w) })
	w.Line("begin\n")
	w.Indented(func() {
		t.keepTime(w)
		w.Add(body)
	})
	w.Line("end architecture;")
}

// HalfPeriod returns half the clock's period as a VHDL time, or a stand-in where so many cycles would not fit one.
func HalfPeriod(d *ir.Design, cycles float64) string {
	picoseconds, _ := new(big.Rat).Mul(d.Tick, big.NewRat(1e12, 2*d.CyclesPerTick)).Float64()
	const femtosecondsPerCycle = 2000
	if picoseconds < 1 || picoseconds*femtosecondsPerCycle*(cycles+2*resetCycles) > math.MaxInt64/2 {
		return "1 ps"
	}
	for _, unit := range []string{"ps", "ns", "us", "ms"} {
		if picoseconds = math.Round(picoseconds); picoseconds < 2e9 && (picoseconds < 1000 || math.Mod(picoseconds, 1000) != 0) {
			return fmt.Sprintf("%.0f %s", picoseconds, unit)
		}
		picoseconds /= 1000
	}
	return fmt.Sprintf("%.0f sec", picoseconds)
}

func (t *testbench) declare(w *code.Writer) {
	cycles := t.Design.CyclesPerTick
	if t.Until < math.MaxInt32-resetCycles {
		w.Line("subtype tick_t is integer;")
	} else {
		w.Linef("type tick_t is range -%d to %d;", resetCycles, int64(limit.MaxTick+resetCycles))
	}
	declarations(w, "constant", []row{
		{name: "last_tick", rest: "tick_t := " + number(num.Of(t.Until))},
		{name: "cycles_per_tick", rest: "positive := " + number(num.Of(cycles))},
		{name: "half_period", rest: "time := " + HalfPeriod(t.Design, float64(t.Until+1)*float64(cycles))},
	})
	w.Add(t.tables)
	first := -(resetCycles + cycles - 1) / cycles
	signals := []row{
		{"tick", fmt.Sprint("tick_t := ", first), "Negative during reset."}, {name: "cycle", rest: "natural := " + number(num.Of(-first*cycles-resetCycles))},
		{name: "done", rest: "boolean := false"}, {name: "clk", rest: "std_logic := '0'"}, {name: "rst", rest: "std_logic := '1'"},
	}
	for _, port := range t.top.Inputs {
		for _, wire := range port.Wires() {
			value := wire.shape().zero()
			if port.Pin {
				value = wire.shape().literal(port.Init)
			}
			signals = append(signals, row{name: t.signals[wire.Name], rest: wire.Type() + " := " + value})
		}
	}
	for _, wire := range t.top.Wires()[len(signals)-5:] {
		signals = append(signals, row{name: t.signals[wire.Name], rest: wire.Type()})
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

func (t *testbench) keepTime(w *code.Writer) {
	w.Linef(`clk <= not clk after half_period when not done else '0';
rst <= '1' when tick < 0 else '0';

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
`, quoted("scenario "+t.Name+" passed"))
}

// byPort groups the events that lie within the run.
func (t *testbench) byPort(events []ir.Event) map[int][]ir.Event {
	groups := map[int][]ir.Event{}
	for _, e := range events {
		if e.Tick <= t.Until {
			groups[e.Port] = append(groups[e.Port], e)
		}
	}
	return groups
}

// declareEvents declares the events of one port, and one more that never comes.
func (t *testbench) declareEvents(port *Port, events []ir.Event) string {
	base, w := t.names.claim(port.Name, "_event_t", "_events_t", "_events"), t.tables
	of := Wire{Bits: port.Type.Bits(), IsScalar: port.Type.Kind == ir.KindBool}
	w.Block("type "+base+"_event_t is record", "end record;", func() {
		if w.Line("tick  : tick_t;"); port.Type.HasValue() {
			w.Linef("value : %s;", of.Type())
		}
	})
	w.Linef("type %s_events_t is array (natural range <>) of %[1]s_event_t;", base)
	w.Block(fmt.Sprintf("constant %s_events : %[1]s_events_t := (", base), ");", func() {
		for i, e := range events {
			if !port.Type.HasValue() {
				w.Linef("%d => (tick => %s),", i, number(num.Of(e.Tick)))
				continue
			}
			value := port.Type.Value(e.Value)
			w.Linef("%d => (%s, %s), -- value %s", i, number(num.Of(e.Tick)), of.shape().literal(value), plain(port.Type.Text(value)))
		}
		if port.Type.HasValue() {
			w.Linef("%d => (tick_t'high, %s)", len(events), of.shape().zero())
		} else {
			w.Linef("%d => (tick => tick_t'high)", len(events))
		}
	})
	w.Blank()
	return base + "_events"
}

// connected returns a port with the names of the testbench's signals.
func (t *testbench) connected(port Port) *Port {
	port.Valid.Name, port.Data.Name, port.Level.Name = t.signals[port.Valid.Name], t.signals[port.Data.Name], t.signals[port.Level.Name]
	return &port
}

func (t *testbench) drive(w *code.Writer, index int, inputs []ir.Event) {
	port := t.connected(t.top.Inputs[index])
	events := t.declareEvents(port, inputs)
	w.Linef("%s : process", t.names.claim("drive_"+port.Name))
	w.Block("begin", "end process;", func() {
		w.Block(fmt.Sprintf("for i in 0 to %s'high - 1 loop", events), "end loop;", func() {
			if port.Pin {
				w.Line("-- Two cycles early, for the synchronizer.")
				if t.Design.CyclesPerTick == 1 {
					w.Linef("wait until tick = %s(i).tick - 2;", events)
				} else {
					w.Linef("wait until tick = %s(i).tick - 1 and cycle = cycles_per_tick - 2;", events)
				}
				w.Linef("%s <= %s(i).value;", port.Level.Name, events)
				return
			}
			w.Linef("wait until tick = %s(i).tick;\n%s <= '1';", events, port.Valid.Name)
			if port.Type.HasValue() {
				w.Linef("%s <= %s(i).value;", port.Data.Name, events)
			}
			w.Linef("wait until rising_edge(clk);\n%s <= '0';", port.Valid.Name)
		})
		w.Line("wait;")
	})
	w.Blank()
}

func (t *testbench) check(w *code.Writer, index int, expected []ir.Event) {
	port := t.connected(t.top.Outputs[index])
	next := t.declareEvents(port, expected) + "(due)"
	insist := func(condition, tick, complaint string) {
		message := strings.TrimSuffix(quoted(", port "+port.Name+": "), `"`) + strings.TrimPrefix(complaint, `"`)
		w.Linef("assert %s\n  report \"tick \" & tick_t'image(%s) & %s\n  severity failure;", condition, tick, message)
	}
	differs := func(got, want string) string {
		return fmt.Sprintf(`"expected " & image(%s) & ", got " & image(%s)`, want, got)
	}
	w.Linef("%s : process (clk)\n  variable due : natural := 0;", t.names.claim("check_"+port.Name))
	if port.Pin {
		w.Linef("  variable wanted : %s := %s;", port.Level.Type(), port.Level.shape().literal(port.Init))
	}
	w.Block("begin", "end process;", func() {
		if port.Pin {
			w.Line("-- At the start of a tick, a pin shows the last event of the ticks before.")
			ifChain(w, branch{"falling_edge(clk) and tick >= 0 and cycle = 0", func() {
				w.Block("while "+next+".tick < tick loop", "end loop;", lines(w, "wanted := "+next+".value;", "due := due + 1;"))
				insist(port.Level.Name+" = wanted", "tick - 1", differs(port.Level.Name, "wanted"))
			}})
			return
		}
		ifChain(w, branch{"falling_edge(clk) and tick >= 0", func() {
			insist(next+".tick >= tick", next+".tick", `"an expected event did not come"`)
			for lane := range port.Slots {
				ifChain(w, branch{port.laneValid(lane) + " /= '0' and tick <= last_tick", func() {
					if insist(next+".tick = tick", "tick", `"an event that is not expected"`); port.Type.HasValue() {
						insist(port.laneData(lane)+" = "+next+".value", "tick", differs(port.laneData(lane), next+".value"))
					}
					w.Line("due := due + 1;")
				}})
			}
		}})
	})
	w.Blank()
}

// checkFlag fails the run on a sticky output. With a fault port, the design's own assertion lets it go on.
func (t *testbench) checkFlag(w *code.Writer, flag Wire) {
	w.Linef("%s : process (clk)", t.names.claim("check_"+flag.Name))
	w.Block("begin", "end process;", func() {
		when(w, "falling_edge(clk) and tick >= 0",
			fmt.Sprintf("assert %s = '0' report %s severity failure;", t.signals[flag.Name], quoted("the "+flag.Name+" output is set")))
	})
	w.Blank()
}
