package question

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/verify/stream"
)

// Player runs the designs of a question side by side, and judges each tick.
type Player struct {
	Engines []*engine.Engine
	// Levels has the last value on each output of the first design, if a property may read it.
	Levels []uint64
	// Longest is the most microsteps that a tick has begun, also one that faulted.
	Longest int
	// MostTransitions, if not 0, ends a replay that needs more.
	MostTransitions int64

	question *Question
	watchers []*watcher
	broken   *Violation
	inputs   []ir.Event
	outputs  [2][]ir.Event // of this tick
}

// Violation is a tick that answers a question.
type Violation struct {
	Tick int64
	// Err is a fault or a runaway, in the design with the index Design.
	Err    error
	Design int

	// Property holds, because its probes have these Values. Microstep is -1 before the first.
	Property  *ir.Property
	Values    [][]uint64
	Microstep int

	// Deadlock is one that the design is in as the tick ends.
	Deadlock *stream.Deadlock

	// Taken is an input of the first design whose item only the one with the index Design takes.
	Taken *ir.Port

	// Otherwise the two designs have these Events on the first one's output Port.
	Port   int
	Events [2][]ir.Event
}

// NewPlayer returns a Player before tick 0. It runs only the parts that can change the answer.
func NewPlayer(q *Question) *Player {
	p := &Player{question: q}
	for i, d := range q.Designs {
		e, relevance := engine.New(d), q.Relevance(i)
		e.Keep(relevance.Leaves, relevance.Links)
		e.MicrostepLimit = cmp.Or(q.OnlyRunaway, e.MicrostepLimit)
		p.Engines = append(p.Engines, e)
		if len(q.Designs) > 1 {
			e.Output = func(event ir.Event) { p.outputs[i] = append(p.outputs[i], event) }
		}
	}
	if len(q.Never) == 0 {
		return p
	}
	for _, port := range q.Designs[0].Top.Outputs {
		p.Levels = append(p.Levels, port.Init.Word())
	}
	for _, property := range q.Never {
		p.watchers = append(p.watchers, p.newWatcher(property))
	}
	p.Engines[0].Output = func(event ir.Event) { p.Levels[event.Port] = event.Value }
	p.Engines[0].Watch = func(microstep *engine.Microstep) { p.watch(microstep.Tick, microstep.Index) }
	p.Engines[0].Started = func() { p.watch(0, -1) }
	return p
}

// Start judges the state before tick 0. If the design starts late, that is left to the first Tick.
func (p *Player) Start() *Violation {
	p.broken = nil
	if !p.Engines[0].StartsLate() {
		p.watch(0, -1)
	}
	return p.broken
}

// Tick runs one tick. The run is over after a violation, or a fault that is none.
func (p *Player) Tick(tick int64, inputs []ir.Event) (found *Violation, over bool) {
	var errs [2]error
	p.broken = nil
	for i, e := range p.Engines {
		p.inputs, p.outputs[i] = p.inputs[:0], p.outputs[i][:0]
		for _, input := range inputs {
			input.Port = p.question.drivable(i, input.Port)
			p.inputs = append(p.inputs, input)
		}
		if i > 0 { // whose records may have their fields in another order
			slices.SortStableFunc(p.inputs, byPort)
		}
		errs[i] = e.Tick(tick, p.inputs)
		p.Longest = max(p.Longest, e.Stats.LongestTick)
		if fault, ok := errors.AsType[*ir.Fault](errs[i]); ok {
			p.Longest = max(p.Longest, fault.Microstep+1)
		} else if errs[i] != nil && p.broken == nil {
			// Nobody knows how a runaway would end, so it is like nothing that another design does.
			return &Violation{Tick: tick, Err: errs[i], Design: i}, true
		}
	}
	if p.broken != nil {
		return p.broken, true
	}
	switch first, second := errs[0], errs[1]; {
	case first != nil && second == nil:
		if p.question.OnlyRunaway != 0 {
			return nil, true
		}
		return &Violation{Tick: tick, Err: first}, true
	case first == nil && second != nil:
		return &Violation{Tick: tick, Err: second, Design: 1}, true
	}
	if found = p.compare(tick); found == nil && errs[0] == nil && len(p.Engines) > 1 {
		found = p.compareTakes(tick)
	}
	return found, found != nil || errs[0] != nil
}

func (p *Player) compare(tick int64) *Violation {
	if len(p.outputs[0])+len(p.outputs[1]) == 0 {
		return nil
	}
	a, b := p.question.Designs[0].Top, p.question.Designs[1].Top
	for _, events := range p.outputs {
		slices.SortStableFunc(events, byPort)
	}
	for port, other := range p.question.Outputs[1] {
		events := [2][]ir.Event{onPort(p.outputs[0], port), onPort(p.outputs[1], other)}
		if !slices.EqualFunc(events[0], events[1], func(x, y ir.Event) bool {
			return a.Outputs[port].Type.Value(x.Value).Eq(b.Outputs[other].Type.Value(y.Value))
		}) {
			return &Violation{Tick: tick, Port: port, Events: [2][]ir.Event{slices.Clone(events[0]), slices.Clone(events[1])}}
		}
	}
	return nil
}

// compareTakes looks at the items that wait at the inputs, of which both designs have got the same.
func (p *Player) compareTakes(tick int64) *Violation {
	for _, q := range p.question.Relevance(0).Queues {
		if q.Leaf != stream.Environment {
			continue
		}
		switch lag := p.Engines[0].Queue(q.Net).Count() - p.Engines[1].Queue(ir.NetID(p.question.Inputs[1][q.Net])).Count(); {
		case lag < 0:
			return &Violation{Tick: tick, Taken: q.Ports[0]}
		case lag > 0:
			return &Violation{Tick: tick, Taken: q.Ports[0], Design: 1}
		}
	}
	return nil
}

// Deadlock returns the one that stream.FindDeadlock can show as a tick ends, or nil.
func (p *Player) Deadlock(tick int64) *Violation {
	relevance := p.question.Relevance(0)
	if found := stream.FindDeadlock(p.question.Designs[0].Flat, p.Engines[0], relevance.Leaves, relevance.Queues); found != nil {
		return &Violation{Tick: tick, Deadlock: found}
	}
	return nil
}

func byPort(a, b ir.Event) int { return a.Port - b.Port }

// onPort takes events that are sorted by port.
func onPort(events []ir.Event, port int) []ir.Event {
	first, _ := slices.BinarySearchFunc(events, ir.Event{Port: port}, byPort)
	end, _ := slices.BinarySearchFunc(events, ir.Event{Port: port + 1}, byPort)
	return events[first:end]
}

// Transitions counts those of all designs so far.
func (p *Player) Transitions() (count int64) {
	for _, e := range p.Engines {
		count += e.Stats.Transitions()
	}
	return count
}

// Replay plays inputs from the start through the tick until, and returns the first violation, or nil.
// It looks for a Deadlock only at the end.
func (p *Player) Replay(ctx context.Context, inputs []ir.Event, until int64) (*Violation, error) {
	found, over := p.Start(), false
	for found == nil && !over && ctx.Err() == nil {
		tick := until + 1
		if len(inputs) > 0 {
			tick = inputs[0].Tick
		}
		for _, e := range p.Engines {
			if due, ok := e.Next(); ok {
				tick = min(tick, due)
			}
		}
		if tick > until && p.question.OnlyDeadlock {
			return p.Deadlock(until), nil
		} else if tick > until || p.MostTransitions != 0 && p.Transitions() > p.MostTransitions {
			break
		}
		now := 0
		for now < len(inputs) && inputs[now].Tick == tick {
			now++
		}
		found, over = p.Tick(tick, inputs[:now])
		inputs = inputs[now:]
	}
	return found, context.Cause(ctx)
}
