package check

import (
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
)

// mostHops is how much of a cycle a message shows.
const mostHops = 40

func (c *checker) readPromise() {
	if main := c.tree.Main; main.MaxMicrosteps != nil {
		n := scope{checker: c, file: main}.at("max_microsteps", 0).typed(main.MaxMicrosteps, intType)
		k := constants{checker: c}
		c.promise = int(k.within(n, "max_microsteps", 1, limit.PromisedMicrosteps, diag.Limit))
	}
}

func (e *elaboration) boundMicrosteps(d *ir.Design) {
	d.Bound.Early = timing.Early(d.Flat)
	proven, cycle := timing.Microsteps(d.Flat, d.Bound.Early)
	d.Bound.Microsteps = proven
	switch {
	case e.promise > 0 && (cycle != nil || e.promise < proven):
		e.takePromise(d)
	case cycle != nil:
		d.Bound.Cycle = describeCycle(d.Flat, cycle)
		if settleCycle(d); d.Bound.Cycle != nil && !e.options.AllowUnbounded {
			e.diags.Add(d.Bound.Cycle)
		}
	}
}

func (e *elaboration) takePromise(d *ir.Design) {
	d.Bound.Microsteps = e.promise
	d.Bound.Promise = e.sites.get(ir.Site{
		Kind: ir.FaultMicrosteps, Span: e.tree.Main.MaxMicrosteps.Span, Message: "more microsteps in a tick than max_microsteps",
	})
}

func describeCycle(flat *ir.Flat, cycle []timing.Hop) *diag.Diagnostic {
	// A zero timeout is what is most often meant to be longer, so the message starts at one.
	first := max(slices.IndexFunc(cycle, func(hop timing.Hop) bool { return hop.Firing.Role == ir.OnTimeout }), 0)
	cycle = slices.Concat(cycle[first:], cycle[:first])
	var paths []string
	for _, hop := range cycle[:min(len(cycle), mostHops)] {
		if path := flat.Path(flat.Leaves[hop.Leaf].Node); !slices.Contains(paths, path) {
			paths = append(paths, path)
		}
	}
	slices.Sort(paths)
	err := diag.New(diag.ZeroTimeCycle, cycle[0].Firing.Rule.Span, "a zero-time cycle through %s has no usable bound", list(paths)).
		Help(`give a state in it a timeout of at least one tick, put a "delay" on a coupling, or promise a bound with "max_microsteps"`)
	for i, hop := range cycle[:min(len(cycle), mostHops)] {
		f := hop.Firing
		err.Note(f.Rule.Span, "hop %d of %d: %s, in state %s, %s", i+1, len(cycle), flat.Path(flat.Leaves[hop.Leaf].Node), f.State.Name, describeFiring(f))
	}
	return err
}

func describeFiring(f *ir.Firing) string {
	return []string{
		ir.OnTimeout:   "times out at once",
		ir.OnInput:     "takes an input",
		ir.OnConfluent: "takes an input as it times out",
		ir.Forced:      "fires its internal rule after an input",
	}[f.Role]
}

// warnOfDelays warns of the delays that the timing of their source does not keep from overflowing.
func (e *elaboration) warnOfDelays(d *ir.Design) {
	counter, warned := timing.NewCounter(d), map[*ir.Route]bool{}
	for _, link := range d.Flat.Links {
		route := link.Coupling.Route
		if warned[route] {
			continue
		}
		if crowded, inFlight := counter.Load(link); crowded {
			warned[route] = true
			faults := route.Crowded.Message
			if int64(route.Depth) < route.Delay {
				faults += ", or " + route.Full.Message
			}
			e.diags.Warnf(diag.PossibleFault, route.Crowded.Span, "cannot rule out %s", faults).Help("%s", ir.FaultDelay.Fix())
		} else if inFlight > int64(route.Depth) {
			warned[route] = true
			e.diags.Warnf(diag.PossibleFault, route.Full.Span, "cannot rule out %s, which is %d", route.Full.Message, route.Depth).
				Help(`"depth: %d" is always enough; syndevs verify tells whether less will do`, inFlight)
		}
	}
}
