package engine

import (
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

const noInstance = -1

// pendingFault is the fault of lowest rank in this microstep so far.
type pendingFault struct {
	site     *ir.Site
	rank     int
	instance int32
	detail   string
}

func (e *Engine) runChecked(code *bytecode.Code, id, frame int32, phase ir.Phase) bool {
	failed := code.Run(e.words, frame)
	if failed != bytecode.Passed {
		e.fail(failed, id, frame, phase)
	}
	return failed == bytecode.Passed
}

func (e *Engine) fail(index int, id, frame int32, phase ir.Phase) {
	check := &e.checks[index]
	e.raise(phase, check.Site, id, check.Detail(e.words, frame))
}

func (e *Engine) raise(phase ir.Phase, site *ir.Site, id int32, detail string) {
	e.needsFinish = true
	rank := e.design.Rank(phase, site)
	if first := e.fault; first.site == nil || rank < first.rank || rank == first.rank && id < first.instance {
		e.fault = pendingFault{site, rank, id, detail}
	}
}

func (e *Engine) takeFault() error {
	flat := e.design.Flat
	fault := &ir.Fault{Tick: e.current.Tick, Microstep: e.current.Index, Site: e.fault.site, Detail: e.fault.detail}
	switch id := int(e.fault.instance); {
	case id >= len(flat.Leaves):
		fault.Instance = flat.Path(flat.Links[id-len(flat.Leaves)].Node)
	case id != noInstance:
		fault.Instance = flat.Path(flat.Leaves[id].Node)
	}
	return fault
}

// loopStart returns the first of the microsteps before the limit that are watched, to see who is looping.
func (e *Engine) loopStart() int {
	const window = 64
	return max(e.MicrostepLimit-window, e.MicrostepLimit/2)
}

// firstChecked returns the first microstep of a tick before which checkLength may have work.
func (e *Engine) firstChecked() int {
	if bound := e.design.Bound.Microsteps; bound != 0 {
		return bound
	}
	return e.loopStart()
}

// checkLength is called before each microstep from firstChecked on, but never before the first of a tick.
func (e *Engine) checkLength() error {
	switch bound := &e.design.Bound; {
	case bound.Promise != nil && e.current.Index == bound.Microsteps:
		return &ir.Fault{Tick: e.current.Tick, Microstep: e.current.Index, Site: bound.Promise}
	case bound.Microsteps != 0:
	case e.current.Index >= e.MicrostepLimit:
		return e.runaway()
	case e.current.Index == e.loopStart():
		e.tracking, e.needsFinish = true, true
	}
	return nil
}

func (e *Engine) noteLooping() {
	if e.current.Index <= e.loopStart() {
		e.looping = e.looping[:0]
	}
	e.looping = append(e.looping, e.current.Fired...)
}

func (e *Engine) runaway() error {
	const mostNamed = 8
	flat, at := e.design.Flat, e.design.Top.Span
	slices.Sort(e.looping)
	var names []string
	for i, id := range slices.Compact(e.looping) {
		if i == mostNamed {
			names = append(names, "...")
			break
		}
		names = append(names, flat.Path(flat.Leaves[id].Node))
		if i == 0 {
			at = e.instances[id].state.source.Span
		}
	}
	return diag.New(diag.Runaway, at, "tick %d has not ended after %d microsteps; still firing: %s", e.current.Tick, e.current.Index, strings.Join(names, ", ")).
		Help("give the loop a timeout of at least one tick; if it does end, raise --microstep-limit")
}
