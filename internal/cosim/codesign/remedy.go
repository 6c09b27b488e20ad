package codesign

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"

	"syndevs/internal/base/limit"
	"syndevs/internal/cosim"
	"syndevs/internal/ir"
)

// remedy is a change to a model that is meant to clear the flags of a run. A longer delay changes
// the firmware, and in a closed loop all later events too, so only running again shows that it does.
type remedy struct {
	delays delays
	// room is the depth of the queue into software, or 0 for the model's.
	room int
	// outcome is that of a run with the remedy.
	outcome *outcome
}

// delays has the couplings that change. One line of a model can make many routes, and a user can change them
// only together. They share the site of their fault Full, which is therefore the key.
type delays map[*ir.Site]delay

// delay is the "delay" and the "depth" of a coupling.
type delay struct {
	ticks int64
	depth int
}

func (r remedy) works() bool { return !r.outcome.Late && !r.outcome.Overflow }

// improve makes up for what went wrong in the remedy's run and tries that, until it works or a few rounds have shown no end.
func (p *Program) improve(ctx context.Context, s *ir.Scenario, dir string, r remedy) (remedy, error) {
	const rounds, growth = 6, 64
	var err error
	for round := 0; round < rounds && err == nil && !r.works(); round++ {
		last, next := r.outcome, remedy{delays: delays{}, room: r.room}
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
				route := queue.Route
				needed := route.Delay + (cycles-1-last.Deadlines[queue.Index].Slack)/cycles
				next.delays[route.Full] = delay{ticks: max(needed, next.delays[route.Full].ticks)}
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
func (p *Program) deepen(ctx context.Context, s *ir.Scenario, changes delays) error {
	whole := p.registers.Whole
	// A delay holds at most one event for each of its ticks.
	for site, d := range changes {
		changes[site] = delay{d.ticks, max(written(whole, site).depth, int(min(d.ticks, s.Until+1, limit.ArraySize)))}
	}
	for _, site := range slices.SortedFunc(maps.Keys(changes), func(a, b *ir.Site) int { return a.ID - b.ID }) {
		d := changes[site]
		least, enough := written(whole, site).depth, d.depth
		for least < enough {
			// Depths are mostly small, so the search starts low.
			depth := min(2*least-1, (least+enough)/2)
			changes[site] = delay{d.ticks, depth}
			again := *s
			again.Design = withDelays(whole, changes)
			_, seen, err := cosim.Simulate(ctx, &again)
			if err != nil {
				return err
			}
			if seen.Fault != nil && seen.Fault.Site == site {
				least = depth + 1
			} else {
				enough = depth
			}
		}
		changes[site] = delay{d.ticks, enough}
	}
	return nil
}

// written returns the least that the model gives the routes whose fault Full is at a site.
func written(d *ir.Design, site *ir.Site) delay {
	least := delay{math.MaxInt64, math.MaxInt}
	for _, link := range d.Flat.Links {
		if route := link.Coupling.Route; route.Full == site {
			least = delay{min(least.ticks, route.Delay), min(least.depth, route.Depth)}
		}
	}
	return least
}

// withDelays returns a copy of a design with other delays. Nothing else that the checker has found depends on their lengths.
func withDelays(d *ir.Design, changes delays) *ir.Design {
	routes := map[*ir.Route]*ir.Route{}
	for _, link := range d.Flat.Links {
		route := link.Coupling.Route
		if changed, is := changes[route.Full]; is && routes[route] == nil {
			routes[route] = new(*route)
			routes[route].Delay, routes[route].Depth = changed.ticks, max(changed.depth, route.Depth)
		}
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
