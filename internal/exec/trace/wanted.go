package trace

import (
	"context"
	"errors"

	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
)

// Wanted returns the events that a testbench holds the hardware against: the scenario's expect, or else
// what the simulator gives. A fault is no error here, since the hardware's own assertion ends the run there.
func Wanted(ctx context.Context, s *ir.Scenario) ([]ir.Event, error) {
	if s.HasExpect {
		return Expected(s, s.Until), nil
	}
	events, err := engine.Record(ctx, s)
	if errors.As(err, new(*ir.Fault)) {
		return events, nil
	}
	return events, err
}
