package engine

import (
	"cmp"
	"slices"

	"syndevs/internal/ir"
)

// Draws follows the generators, and makes them give the values that a stimulus has for them.
//
// It needs no help from a flat machine's rules: a generator has been drawn from if its state has changed, and it gives
// a chosen value if its state is set to suit. A chart may draw twice in a microstep, so its actions say when they do.
type Draws struct {
	// Lowest makes a generator give its least value if none is chosen. Otherwise it goes on by itself.
	Lowest bool
	// Keep has each draw added to Made, and to Free if its value was not chosen. They are events on ir.Design.Drivable.
	Keep       bool
	Made, Free []ir.Event

	engine     *Engine
	generators []generator
}

type generator struct {
	ir.LeafGenerator
	state   *uint64
	before  uint64   // the state before the draw
	chosen  []uint64 // the values to come
	inChart bool
}

// Draws returns the tracker of the design's generators. The first call creates it, and moves the engine to its
// slow path.
func (e *Engine) Draws() *Draws {
	if e.draws == nil {
		e.draws = &Draws{engine: e}
		for _, s := range e.design.Flat.Generators() {
			inChart := e.design.Flat.Component(s.Leaf).Machine.Program != nil
			e.draws.generators = append(e.draws.generators, generator{LeafGenerator: s, state: &e.Values(s.Leaf, s.Var)[0], inChart: inChart})
		}
	}
	return e.draws
}

func (d *Draws) choose(event ir.Event) {
	s := &d.generators[event.Port-len(d.engine.design.Top.Inputs)]
	s.chosen = append(s.chosen, event.Value)
}

func (d *Draws) forget() {
	d.Made, d.Free = d.Made[:0], d.Free[:0]
	for i := range d.generators {
		d.generators[i].chosen = nil
	}
}

// prepare runs before a microstep, in which a flat machine draws from a generator once at most.
func (d *Draws) prepare() {
	for i := range d.generators {
		if s := &d.generators[i]; !s.inChart {
			d.aim(s)
		}
	}
}

// collect runs after a microstep, and notes which generators of flat machines were drawn from.
func (d *Draws) collect() {
	for i := range d.generators {
		if s := &d.generators[i]; !s.inChart && (*s.state != s.before || d.faultsOn(s)) {
			d.note(i)
		}
	}
}

// drawNow runs before an action of a chart that draws from a generator.
func (d *Draws) drawNow(leaf, variable int) {
	i, _ := slices.BinarySearchFunc(d.generators, leaf, func(s generator, leaf int) int { return cmp.Or(s.Leaf-leaf, s.Var-variable) })
	d.aim(&d.generators[i])
	d.note(i)
}

// aim sets the state of a generator so that it gives the next chosen value.
func (d *Draws) aim(s *generator) {
	if len(s.chosen) > 0 {
		*s.state = s.StateFor(s.Type().Value(s.chosen[0]))
	} else if d.Lowest {
		*s.state = 1
	}
	s.before = *s.state
}

// note records the draw that a generator was aimed at.
func (d *Draws) note(index int) {
	e, s := d.engine, &d.generators[index]
	if d.Keep {
		event := ir.Event{Tick: e.current.Tick, Port: len(e.design.Top.Inputs) + index, Value: s.Draw(s.before).Word()}
		d.Made = append(d.Made, event)
		if len(s.chosen) == 0 {
			d.Free = append(d.Free, event)
		}
	}
	s.chosen = s.chosen[min(len(s.chosen), 1):]
}

// faultsOn reports whether the generator's rule has faulted before it could store the next state.
func (d *Draws) faultsOn(s *generator) bool {
	fault := d.engine.fault
	return fault.site != nil && int(fault.instance) == s.Leaf &&
		slices.ContainsFunc(d.engine.design.Flat.Component(s.Leaf).Machine.Firings, func(f *ir.Firing) bool {
			return slices.ContainsFunc(f.Rule.Sets, func(set ir.Set) bool { return set.Var == s.Var }) &&
				slices.ContainsFunc(f.Rule.Checks, func(check ir.Check) bool { return check.Site == fault.site })
		})
}
