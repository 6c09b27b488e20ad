package question

import (
	"slices"

	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// watcher evaluates a property on copies of what it probes.
type watcher struct {
	*ir.Property
	code   *bytecode.Code // is refused unless the property holds
	words  []uint64
	frame  int32
	copies [][]uint64 // by probe, within words
}

func (p *Player) newWatcher(property *ir.Property) *watcher {
	probed := &ir.Machine{}
	for _, probe := range property.Probes {
		probed.Vars = append(probed.Vars, probe.Var)
	}
	store, frame := bytecode.NewStore(), bytecode.NewFrame(&ir.Component{Machine: probed})
	compiler := bytecode.NewCompiler(store, frame)
	compiler.Guard(property.Holds)
	w := &watcher{Property: property, code: compiler.Code(), frame: int32(len(store.Words))}
	w.words = append(store.Words, make([]uint64, frame.Size)...) //nolint:gocritic // the store has done its job
	frame.Init(w.words, w.frame)
	for i, probe := range property.Probes {
		w.copies = append(w.copies, w.words[frame.Vars[i].At(w.frame):][:probe.Words()])
	}
	return w
}

// watch notes the first property that holds.
func (p *Player) watch(tick int64, microstep int) {
	e := p.Engines[0]
	for _, w := range p.watchers {
		for i, probe := range w.Probes {
			switch to := w.copies[i]; probe.Of {
			case ir.ProbedState:
				to[0] = uint64(e.State(probe.Leaf).Index)
			case ir.ProbedVar:
				copy(to, e.Values(probe.Leaf, probe.Index))
			case ir.ProbedInputPin:
				to[0] = e.Levels()[probe.Index]
			default:
				to[0] = p.Levels[probe.Index]
			}
		}
		if p.broken == nil && (w.code == nil || w.code.Run(w.words, w.frame) == bytecode.Passed) {
			p.broken = &Violation{Tick: tick, Microstep: microstep, Property: w.Property}
			for _, values := range w.copies {
				p.broken.Values = append(p.broken.Values, slices.Clone(values))
			}
		}
	}
}
