package verify_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"syndevs/internal/base/sealed"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/naive"
	"syndevs/model"
)

// How large a model brute force takes on.
const (
	mostPositions = 1500
	mostDraws     = 5 // in a tick
)

// brute runs one or two models in the naive interpreter, tick by tick.
type brute struct {
	steppers []*naive.Stepper
	// look says what a property would see now, as a property.
	look func(*naive.Stepper) string
	seen []string // in the order of the earliest tick

	// dice has the draws of this tick, from the least value, and sides the count of values for each one made.
	dice, sides []int64
	chosen      map[string][]int64 // by a counterexample

	microsteps int
	runaway    bool

	positions []position // that tryAll has found, from the first
}

// position has the streams between two ticks, and the ticks that lead on.
type position struct {
	streams []naive.Backlog
	next    []successor
}

type successor struct {
	position int
	takes    []bool // by stream
}

// checked is a model and its design, which is nil if check has refused it.
type checked struct {
	source *model.Model
	*ir.Design
}

func newBrute(look func(*naive.Stepper) string, models ...checked) *brute {
	b := &brute{look: look}
	for _, m := range models {
		b.steppers = append(b.steppers, naive.NewStepper(sealed.Open(m.source), b.watch, b.draw, corpus.Gatherings(m.Design)...))
	}
	if b.steppers[0].HasStarted() {
		b.watch()
	}
	return b
}

func (b *brute) watch() {
	if b.look != nil && !slices.Contains(b.seen, b.look(b.steppers[0])) {
		b.seen = append(b.seen, b.look(b.steppers[0]))
	}
}

func (b *brute) draw(stream string, lo, hi int64) int64 {
	if values := b.chosen[stream]; len(values) > 0 {
		b.chosen[stream] = values[1:]
		return values[0]
	}
	b.sides = append(b.sides, hi-lo+1)
	if len(b.dice) < len(b.sides) {
		b.dice = append(b.dice, 0)
	}
	return lo + b.dice[len(b.sides)-1]
}

// rollOn sets the dice for the next way in which the last tick's draws can fall, if there is one.
func (b *brute) rollOn() bool {
	last := len(b.sides) - 1
	for last >= 0 && b.dice[last] == b.sides[last]-1 {
		last--
	}
	b.dice, b.sides = b.dice[:last+1], nil
	if last >= 0 {
		b.dice[last]++
	}
	return last >= 0
}

// tick reports whether one model faults or two differ, and whether the run is over.
func (b *brute) tick(inputs map[string]int64) (violates, over bool) {
	var outcomes []string
	for _, s := range b.steppers {
		r := s.Tick(inputs)
		b.microsteps, b.runaway = max(b.microsteps, r.Microsteps), r.Microsteps > naive.MicrostepLimit
		ports := map[string]string{}
		for line := range strings.Lines(r.CSV) {
			cells := strings.Split(line, ",")
			ports[cells[2]] += cells[3]
		}
		over = over || r.Fault != nil || b.runaway
		for _, stream := range s.Streams() {
			if stream.Input != "" && r.Fault == nil {
				ports[stream.Input] = fmt.Sprint(stream.Items)
			}
		}
		outcomes = append(outcomes, fmt.Sprint(r.Fault != nil || b.runaway, ports))
	}
	if len(outcomes) == 1 {
		return over, over
	}
	return outcomes[0] != outcomes[1], over
}

// tryAll tries all inputs in all positions. It reports whether one violates, and whether the model is small enough to tell.
// An input stream gets another item only while fewer than backlog wait there.
func (b *brute) tryAll(values map[string][]int64, backlog int) (violates, decided bool) {
	choices := []map[string]int64{{}}
	for _, port := range slices.Sorted(maps.Keys(values)) {
		for _, without := range slices.Clone(choices) {
			for _, value := range values[port] {
				choices = append(choices, maps.Clone(without))
				choices[len(choices)-1][port] = value
			}
		}
	}
	choices = slices.DeleteFunc(choices, func(inputs map[string]int64) bool { // the fields of a record come together
		_, hasOne := inputs["p.v"]
		_, hasOther := inputs["p.odd"]
		for port := range values {
			if _, isGiven := inputs[port]; !isGiven && strings.HasSuffix(port, ".ready") { // it would only repeat a level
				return true
			}
		}
		return hasOne != hasOther
	})
	known := map[string]int{}
	b.positions = []position{{streams: b.steppers[0].Streams()}}
	for from, open := 0, [][]func(){b.mark()}; len(open) > 0; from, open = from+1, open[1:] {
		for _, inputs := range choices {
			for more := b.positions[from].admits(inputs, backlog); more; more = b.rollOn() {
				violates, over := b.tick(inputs)
				if violates || b.runaway || len(known) > mostPositions || len(b.sides) > mostDraws {
					return violates, violates
				}
				if key, streams := b.key(), b.steppers[0].Streams(); !over {
					if known[key] == 0 {
						known[key], open, b.positions = len(b.positions), append(open, b.mark()), append(b.positions, position{streams: streams})
					}
					b.positions[from].leadsTo(known[key], streams)
				}
				b.back(open[0])
			}
		}
		if len(open) > 1 {
			b.back(open[1])
		}
	}
	return false, true
}

func (p *position) admits(inputs map[string]int64, backlog int) bool {
	return !slices.ContainsFunc(p.streams, func(s naive.Backlog) bool {
		_, hasValue := inputs[s.Input]
		_, hasRecord := inputs[s.Input+".v"]
		return (hasValue || hasRecord) && s.Items >= backlog
	})
}

func (p *position) leadsTo(other int, streams []naive.Backlog) {
	next := successor{position: other}
	for i, s := range streams {
		next.takes = append(next.takes, s.Takes > p.streams[i].Takes)
	}
	p.next = append(p.next, next)
}

// stuckIn counts, for each position, the streams with an item that no run from there takes.
func (b *brute) stuckIn() []int {
	stuck := make([]int, len(b.positions))
	for stream := range b.positions[0].streams {
		mayTake := make([]bool, len(b.positions))
		for changed := true; changed; {
			changed = false
			for i, p := range slices.Backward(b.positions) {
				if !mayTake[i] && slices.ContainsFunc(p.next, func(s successor) bool { return s.takes[stream] || mayTake[s.position] }) {
					mayTake[i], changed = true, true
				}
			}
		}
		for i, p := range b.positions {
			if s := p.streams[stream]; s.HasReceiver && s.Items > 0 && !mayTake[i] {
				stuck[i]++
			}
		}
	}
	return stuck
}

func (b *brute) hasDeadlock() bool { return slices.Max(b.stuckIn()) > 0 }

func (b *brute) key() (key string) {
	for _, s := range b.steppers {
		key += s.Key(horizon)
	}
	return key
}

func (b *brute) mark() (backs []func()) {
	for _, s := range b.steppers {
		backs = append(backs, s.Mark())
	}
	return backs
}

func (*brute) back(backs []func()) {
	for _, back := range backs {
		back()
	}
}

// play reports whether the inputs violate by the tick until.
func (b *brute) play(d *ir.Design, inputs []ir.Event, until int64) bool {
	b.chosen = map[string][]int64{}
	for tick := range until + 1 {
		now := map[string]int64{}
		for ; len(inputs) > 0 && inputs[0].Tick == tick; inputs = inputs[1:] {
			if name, value := d.Drivable()[inputs[0].Port].Name, int64(inputs[0].Value); inputs[0].Port < len(d.Top.Inputs) || strings.HasSuffix(name, ".ready") {
				now[name] = value
			} else {
				b.chosen[name] = append(b.chosen[name], value)
			}
		}
		if violates, over := b.tick(now); over || violates {
			return violates
		}
	}
	b.chosen, b.dice, b.sides = nil, nil, nil
	return false
}

// looker chooses what the properties of a model are about. Each leaves most of it out, as users' do.
func (m *tiny) looker() func(*naive.Stepper) string {
	return func(s *naive.Stepper) string {
		var parts []string
		for nth, what := range m.looks {
			switch i := (nth + len(what)) % m.instances; what {
			case "state":
				parts = append(parts, fmt.Sprintf("i%d.state == %s", i, s.State(i)))
			case "outer state":
				parts = append(parts, m.outerStates(i, s.State(i))...)
			case "n":
				parts = append(parts, fmt.Sprintf("i%d.n == %d", i, s.Value(i, "n")))
			case "f":
				parts = append(parts, fmt.Sprintf("i%d.f == %t", i, s.Value(i, "f") != 0))
			default:
				if level, isPin := s.Levels[what]; isPin {
					parts = append(parts, fmt.Sprintf("%s == %d", what, level))
				}
			}
		}
		return strings.Join(parts, " and ")
	}
}
