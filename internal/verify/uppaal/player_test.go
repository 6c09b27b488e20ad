package uppaal_test

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/verify/uppaal"
)

// history is all that a run shows: outputs, each change of a state or variable, and the fault.
type history struct {
	design    *ir.Design
	lines     []string
	last      map[[2]int][]int64 // by leaf and variable; the state is variable -1
	tick      int64
	microstep int
}

func newHistory(d *ir.Design) *history { return &history{design: d, last: map[[2]int][]int64{}} }

func (h *history) note(what string, values ...any) {
	h.lines = append(h.lines, fmt.Sprint(h.tick, ".", h.microstep, " ", what, " ", values))
}

func (h *history) noteValues(leaf, variable int, values []int64) {
	if key := [2]int{leaf, variable}; !slices.Equal(h.last[key], values) {
		h.last[key] = slices.Clone(values)
		flat, name := h.design.Flat, "state"
		if variable >= 0 {
			name = flat.Component(leaf).Machine.Vars[variable].Name
		}
		h.note(flat.Path(flat.Leaves[leaf].Node)+" "+name, values)
	}
}

// simulate returns the history that the simulator gives, and its fault.
func simulate(t *testing.T, s *ir.Scenario) ([]string, *ir.Fault) {
	h, e := newHistory(s.Design), engine.New(s.Design)
	noteLeaves := func() {
		for leaf, l := range s.Design.Flat.Leaves {
			if s.Design.Flat.IsHidden(l.Node) {
				continue
			}
			h.noteValues(leaf, -1, []int64{int64(e.State(leaf).Index)})
			for v := range s.Design.Flat.Component(leaf).Machine.Vars {
				var values []int64
				for _, word := range e.Values(leaf, v) {
					values = append(values, int64(word))
				}
				h.noteValues(leaf, v, values)
			}
		}
	}
	e.Output = func(event ir.Event) {
		h.tick, h.microstep = event.Tick, event.Microstep
		h.note(s.Design.Top.Outputs[event.Port].Name, int64(event.Value))
	}
	e.Watch = func(step *engine.Microstep) {
		h.tick, h.microstep = step.Tick, step.Index
		noteLeaves()
	}
	noteLeaves()
	err := e.Run(t.Context(), s.Inputs, s.Until, nil)
	fault, faulted := errors.AsType[*ir.Fault](err)
	if !faulted {
		require.NoError(t, err)
		return h.lines, nil
	}
	h.tick, h.microstep = fault.Tick, fault.Microstep
	h.note("fault", fault.Site.ID)
	return h.lines, fault
}

// lastActiveTick returns the end of a scenario, or an earlier tick by which the design has been active in so many.
func lastActiveTick(t *testing.T, s *ir.Scenario, count int) int64 {
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	last, e := s.Until, engine.New(s.Design)
	e.Watch = func(step *engine.Microstep) {
		if step.Index == 0 {
			count--
			if count == 0 {
				last = step.Tick
				stop()
			}
		}
	}
	_ = e.Run(ctx, s.Inputs, s.Until, nil) // simulate meets the same fault
	return last
}

// player takes an export through a stimulus. Outside the environment, it insists on exactly one way to go on.
type player struct {
	*system
	*history
	uppaal.Options
	names                    uppaal.Names
	start                    memory
	coordinator, environment *process
	levels                   []int64         // by drivable port, of the input pins and the readies
	backlog                  map[int][]int64 // by port, of the items that have yet to be offered
}

func newPlayer(t *testing.T, d *ir.Design, options uppaal.Options, inSteps bool) (*player, error) {
	text, names, err := uppaal.ExportWithNames(d, options, inSteps)
	if err != nil {
		return nil, err
	}
	p := &player{system: readSystem(t, text), history: newHistory(d), Options: options, names: names}
	p.start, p.coordinator = slices.Clone(p.now), p.globals.find(names.Coordinator).process
	if names.Environment != "" {
		p.environment = p.globals.find(names.Environment).process
	}
	return p, nil
}

// check plays a scenario, and compares all of it with the simulator.
func (p *player) check(s *ir.Scenario) {
	want, fault := simulate(p.t, s)
	p.play(s)
	for i := range max(len(want), len(p.lines)) {
		if i >= min(len(want), len(p.lines)) || want[i] != p.lines[i] {
			around := func(lines []string) []string { return lines[max(i-5, 0):min(i+2, len(lines))] }
			require.Equal(p.t, around(want), around(p.lines), "%s, with %+v", s.Name, p.Options)
		}
	}
	if violated := p.violated(); fault == nil {
		require.Empty(p.t, violated)
	} else {
		require.Len(p.t, violated, 2, "the query for all faults, and that for this one")
		require.Contains(p.t, violated[1], fault.Site.Span.Where())
	}
}

func (p *player) play(s *ir.Scenario) {
	p.now, p.history, p.levels = slices.Clone(p.start), newHistory(s.Design), nil
	p.backlog = map[int][]int64{}
	for _, port := range s.Design.Drivable() {
		p.levels = append(p.levels, int64(port.Init.Word()))
	}
	for inputs := s.Inputs; p.tick <= s.Until; {
		count := 0
		for count < len(inputs) && inputs[count].Tick == p.tick {
			count++
		}
		if !p.playTick(inputs[:count]) {
			p.note("fault", p.value(p.names.Fault))
			return
		}
		require.Empty(p.t, p.enabled(nil), "something can happen between ticks")
		ticks, next := p.longestDelay(), s.Until+1
		inputs = inputs[count:]
		if len(inputs) > 0 {
			next = inputs[0].Tick
		}
		if len(p.backlog) > 0 {
			next = p.tick + 1
		}
		if ticks < 1 || ticks > 1 && !p.DenseTime {
			p.t.Fatalf("%d ticks can pass in %v", ticks, p.locations())
		}
		ticks = min(ticks, next-p.tick)
		p.delay(ticks)
		p.tick, p.microstep = p.tick+ticks, 0
	}
}

// playTick reports whether the tick ended without a fault.
func (p *player) playTick(inputs []ir.Event) bool {
	for first := p.tick == 0; ; {
		enabled := p.enabled(nil)
		if len(enabled) != 1 {
			p.t.Fatalf("at tick %d, %d transitions leave %v", p.tick, len(enabled), p.locations())
		}
		p.take(enabled[0])
		if p.environment != nil && p.isCommitted(p.environment) && !p.offer(p.events(inputs), nil) {
			p.t.Fatalf("the environment cannot give %v", inputs)
		}
		sender := enabled[0][0]
		if sender.process != p.coordinator {
			continue
		}
		if port := p.portOf(sender, p.names.Outputs); port >= 0 {
			for scalar := range p.design.Top.Outputs[port].Scalars() {
				p.note(p.design.Top.Outputs[port+scalar].Name, p.value(p.names.Outputs[port+scalar].Value))
			}
		}
		switch at := p.locationOf(p.coordinator).name; {
		case isNamed(at, "settled"):
			p.noteLeaves()
			p.microstep++
		case isNamed(at, "waiting"), isNamed(at, "streaming"):
			return true
		case isNamed(at, "faulted"):
			if first {
				p.noteLeaves()
			}
			return false
		case isNamed(at, "tick_starts") && first:
			first = false
			p.noteLeaves()
		}
	}
}

// isNamed allows for the number that a generated name gets if the model has taken it.
func isNamed(name, wanted string) bool { return name == wanted || name == wanted+"_2" }

func (p *player) noteLeaves() {
	for leaf, names := range p.names.Leaves {
		if p.design.Flat.IsHidden(p.design.Flat.Leaves[leaf].Node) {
			continue
		}
		automaton := p.globals.find(names.Automaton).process
		states, innermost := p.design.Flat.Component(leaf).Machine.States, slices.Index(names.States, p.locationOf(automaton).name)
		p.noteValues(leaf, -1, []int64{int64(innermost)})
		for i, s := range states {
			if !s.IsInnermost() && innermost >= 0 {
				require.Equal(p.t, s.Contains(states[innermost]), p.now[automaton.scope.names[names.States[i]].at] != 0, s.Name)
			}
		}
		for i, name := range names.Vars {
			v := automaton.scope.names[name]
			p.noteValues(leaf, i, p.now[v.at:][:max(v.size, 1)])
		}
	}
}

func (p *player) value(global string) int64 {
	if global == "" {
		return 0
	}
	return p.now[p.globals.find(global).at]
}

// portOf returns the port whose channel a move sends on, or -1.
func (p *player) portOf(m move, ports []uppaal.PortNames) int {
	if m.channel == nil || m.channel.kind != "broadcast" {
		return -1
	}
	return slices.IndexFunc(ports, func(port uppaal.PortNames) bool { return p.globals.find(port.Channel) == m.channel })
}

// events returns the values by port, without those that only repeat the level of a pin or must wait in a stream.
func (p *player) events(inputs []ir.Event) map[int]int64 {
	events, ports := map[int]int64{}, p.design.Top.Inputs
	for _, input := range inputs {
		switch value := int64(input.Value); {
		case input.Port >= len(ports):
			p.levels[input.Port] = value
		case ports[input.Port].Offers:
			p.backlog[input.Port] = append(p.backlog[input.Port], value)
		case !ports[input.Port].Pin || p.levels[input.Port] != value:
			events[input.Port], p.levels[input.Port] = value, value
		}
	}
	for port, items := range p.backlog {
		if p.value(p.names.Offers[ir.Lead(ports, port)]) == 0 {
			events[port], p.backlog[port] = items[0], items[1:]
		}
	}
	maps.DeleteFunc(p.backlog, func(_ int, items []int64) bool { return len(items) == 0 })
	return events
}

func (p *player) hasReadies() bool {
	return slices.EqualFunc(p.names.Readies, p.levels[len(p.design.Top.Inputs):], func(name string, level int64) bool { return p.value(name) == level })
}

// offer searches for a way through the environment that sends exactly the wanted events.
func (p *player) offer(wanted map[int]int64, digits []int64) bool {
	if !p.isCommitted(p.environment) {
		return len(wanted) == 0 && p.hasReadies()
	}
	if digits == nil {
		digits = []int64{}
		for _, value := range wanted {
			digits = append(digits, value, value>>8, value>>16, value>>24, value&255, value>>8&255, value>>16&255)
		}
		digits = slices.Compact(slices.Sorted(slices.Values(append(digits, -1<<40))))
	}
	before := slices.Clone(p.now)
	for _, moves := range slices.Backward(p.enabled(digits)) {
		require.Same(p.t, p.environment, moves[0].process)
		p.take(moves)
		if rest, fits := p.stillWanted(wanted, moves[0]); fits && p.offer(rest, digits) {
			return true
		}
		copy(p.now, before)
	}
	return false
}

// stillWanted takes away the event that a move of the environment has sent. It fails if that or a digit is not wanted.
func (p *player) stillWanted(wanted map[int]int64, m move) (map[int]int64, bool) {
	for port, names := range p.names.Inputs {
		if m.selected != nil && names.Value != "" && slices.Contains(m.targets, p.globals.find(names.Value)) {
			value, isWanted := wanted[port]
			if !isWanted || !slices.Contains([]int64{value, value &^ 0xFF, value &^ 0xFFFF, value &^ 0xFFFFFF}, p.value(names.Value)) {
				return nil, false
			}
		}
	}
	lead := p.portOf(m, p.names.Inputs)
	if lead < 0 {
		return wanted, true
	}
	rest := maps.Clone(wanted)
	for port := lead; port < lead+p.design.Top.Inputs[lead].Scalars(); port++ {
		if value, isWanted := wanted[port]; !isWanted || value != p.value(p.names.Inputs[port].Value) {
			return nil, false
		}
		delete(rest, port)
	}
	return rest, true
}
