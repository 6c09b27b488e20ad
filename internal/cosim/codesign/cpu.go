package codesign

import (
	"context"

	"syndevs/internal/base/tool"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

// CPU is what runs the firmware and serves the bridge: a Host or a Core.
type CPU interface {
	// Tool returns the compiler that it needs.
	Tool() tool.Tool
	// compile builds the firmware in dir, for hardware that has been generated with the same map.
	compile(ctx context.Context, m *bridge.Map, dir string) (firmware, error)
	// isTimed reports whether computing takes time, so that a run's figures hold for one clock only.
	isTimed() bool
}

// firmware is a compiled software part. Several of its runs may go on at once.
type firmware interface {
	// serve answers the hardware's interrupts until it has run the scenario's last tick, or has stopped.
	serve(ctx context.Context, hardware *link, s *ir.Scenario, dir string) (*report, error)
}

// report is what the firmware knows after a call of its service routine.
type report struct {
	refused bool  // the design hash
	ended   int64 // ticks
	fault   *ir.Fault
	hidMiss bool   // a call has sent an event too late, and not returned that
	usage   *Usage // nil if computing took no time
}

// isFinal reports whether a run through the tick until needs no further call.
func (r *report) isFinal(until int64) bool { return r.ended > until || r.fault != nil || r.refused }
