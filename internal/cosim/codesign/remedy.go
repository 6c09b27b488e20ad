package codesign

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"syndevs/internal/cosim"
	"syndevs/internal/ir"
	"syndevs/internal/limit"
)

// remedy is a change to a model that is meant to clear the flags of a run. A longer delay changes
// the firmware, and in a closed loop all later events too, so only running again shows that it does.
type remedy struct {
	// delays is by the routes of the design as it is written.
	delays map[*ir.Route]delay
	// room is the depth of the queue into software, or 0 for the model's.
	room int
	// outcome is that of a run with the remedy.
	outcome *outcome
}

// delay is the "delay" and the "depth" of a coupling.
type delay struct {
	ticks int64
	depth int
}

func (r remedy) works() bool { return !r.outcome.Late && !r.outcome.Overflow }

// delayOf returns what a route has with the remedy.
func (r remedy) delayOf(route *ir.Route) delay {
	if changed, is := r.delays[route]; is {
		return changed
	}
	return delay{route.Delay, route.Depth}
}

// improve makes up for what went wrong in the remedy's run and tries that, until it works or a few rounds have shown no end.
func (p *Program) improve(ctx context.Context, s *ir.Scenario, dir string, r remedy) (remedy, error) {
	const rounds, growth = 6, 64
	var err error
	for round := 0; round < rounds && err == nil && !r.works(); round++ {
		last, next := r.outcome, remedy{delays: map[*ir.Route]delay{}, room: r.room}
		maps.Copy(next.delays, r.delays)
		if last.lostOnTheWayUp() != nil {
			if last.Depth >= limit.ArraySize {
				break
			}
			// Only a run that loses nothing shows how deep the queue must be, and how late the replies are.
			next.room = min(last.Depth*growth, limit.ArraySize)
		} else {
			cycles := last.Whole.CyclesPerTick
			for _, queue := range last.missed() {
				route := p.registers.Queues[queue.Index].Route
				needed := queue.Route.Delay + (cycles-1-last.Deadlines[queue.Index].Slack)/cycles
				next.delays[route] = delay{ticks: max(needed, next.delayOf(route).ticks)}
			}
		}
		r, err = p.try(ctx, s, dir, next)
	}
	return r, err
}

// try finds the depths that the remedy's delays need, and runs with it.
func (p *Program) try(ctx context.Context, s *ir.Scenario, dir string, r remedy) (remedy, error) {
	if err := p.deepen(ctx, s, r.delays); err != nil {
		return r, err
	}
	roomy, again := p.Target, *s
	roomy.Bridge.Depth = max(roomy.Bridge.Depth, r.room)
	again.Design = withDelays(p.registers.Whole, r.delays)
	variant, err := roomy.variant(ctx, again.Design, dir)
	if err == nil {
		_, r.outcome, err = variant.play(ctx, &again, dir, false)
	}
	return r, err
}

// deepen gives each delay the least depth, from the model's on, with which it is never overfull in the simulator.
func (p *Program) deepen(ctx context.Context, s *ir.Scenario, delays map[*ir.Route]delay) error {
	// A delay holds at most one event for each of its ticks.
	for route, d := range delays {
		delays[route] = delay{d.ticks, max(route.Depth, int(min(d.ticks, s.Until+1, limit.ArraySize)))}
	}
	for route, d := range delays {
		least, enough := route.Depth, d.depth
		for least < enough {
			// Depths are mostly small, so the search starts low.
			depth := min(2*least-1, (least+enough)/2)
			delays[route] = delay{d.ticks, depth}
			again := *s
			again.Design = withDelays(p.registers.Whole, delays)
			_, seen, err := cosim.Simulate(ctx, &again)
			if err != nil {
				return err
			}
			if seen.Fault != nil && seen.Fault.Site == route.Full {
				least = depth + 1
			} else {
				enough = depth
			}
		}
		delays[route] = delay{d.ticks, enough}
	}
	return nil
}

// withDelays returns a copy of a design with other delays. Nothing else that the checker has found depends on their lengths.
func withDelays(d *ir.Design, delays map[*ir.Route]delay) *ir.Design {
	routes := map[*ir.Route]*ir.Route{}
	for route, changed := range delays {
		routes[route] = new(*route)
		routes[route].Delay, routes[route].Depth = changed.ticks, changed.depth
	}
	copies := map[*ir.Component]*ir.Component{}
	var copyOf func(c *ir.Component) *ir.Component
	copyOf = func(c *ir.Component) *ir.Component {
		if c.Machine != nil {
			return c
		}
		if copies[c] == nil {
			own := *c
			own.Instances, own.Couplings = slices.Clone(c.Instances), slices.Clone(c.Couplings)
			for i, instance := range c.Instances {
				own.Instances[i].Of = copyOf(instance.Of)
			}
			for i, coupling := range c.Couplings {
				own.Couplings[i].Route = cmp.Or(routes[coupling.Route], coupling.Route)
			}
			copies[c] = &own
		}
		return copies[c]
	}
	changed := *d
	changed.Top = copyOf(d.Top)
	changed.Flat, _ = ir.Flatten(changed.Top) // the design had no loop
	return &changed
}
