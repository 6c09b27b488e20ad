package engine

import (
	"context"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// Run looks at the context when it has used up its patience: one for each transition, and tickCost for each tick.
const (
	fullPatience = 1 << 20
	tickCost     = fullPatience / 256
)

// Run plays inputs, which are sorted by tick, through the tick until. It calls
// pause, if that is not nil, now and then with the tick that it has reached.
func (e *Engine) Run(ctx context.Context, inputs []ir.Event, until int64, pause func(tick int64)) error {
	e.patience = 0
	for {
		tick, ok := e.Next()
		if len(inputs) > 0 && (!ok || inputs[0].Tick < tick) {
			tick, ok = inputs[0].Tick, true
		}
		if !ok || tick > until {
			return nil
		}
		if e.patience <= 0 {
			e.patience = fullPatience
			if pause != nil {
				pause(tick)
			}
			if err := context.Cause(ctx); err != nil {
				return err
			}
		}
		now := 0
		for now < len(inputs) && inputs[now].Tick == tick {
			now++
		}
		last := until
		if e.AfterTick != nil {
			last = tick
		} else if now < len(inputs) {
			last = min(last, inputs[now].Tick-1)
		}
		if err := e.play(tick, inputs[:now], last); err != nil {
			return err
		}
		if e.AfterTick != nil {
			if err := e.AfterTick(tick); err != nil {
				return err
			}
		}
		inputs = inputs[now:]
	}
}

// Record runs a scenario and returns its outputs, with the error that ended it early, if any.
func Record(ctx context.Context, s *ir.Scenario) ([]ir.Event, error) {
	var events []ir.Event
	e := New(s.Design)
	e.Output = func(event ir.Event) { events = append(events, event) }
	err := e.Run(ctx, s.Inputs, s.Until, nil)
	return events, err
}

// mostTicksAfterInput is how many ticks with activity RunOut allows after the last input.
const mostTicksAfterInput = 10_000

// RunOut plays inputs and goes on until nothing is due. It returns the last tick that it ran.
func (e *Engine) RunOut(ctx context.Context, inputs []ir.Event, pause func(tick int64)) (int64, error) {
	var last int64
	if len(inputs) > 0 {
		last = inputs[len(inputs)-1].Tick
	}
	err := e.Run(ctx, inputs, last, pause)
	for ticks := 0; err == nil; {
		tick, ok := e.Next()
		if !ok {
			break
		}
		if ticks == mostTicksAfterInput {
			return last, diag.New(diag.Usage, diag.Span{}, "the model is still active at tick %d, long after its last input", last).
				Help("say when to stop with --until")
		}
		before := e.Stats.Microsteps
		// The wheel also stops at ticks in which nothing happens.
		last, err = tick, e.Run(ctx, nil, tick, pause)
		if e.Stats.Microsteps > before {
			ticks++
		}
	}
	return last, err
}
