package naive

import (
	"fmt"
	"math/big"
	"slices"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
)

// simulation is one run of a model.
type simulation struct {
	constants *scope // of the main file, outside any component
	top       *instance
	machines  []*machine
	ports     []*port
	links     []*link
	queues    []*queue
	pads      []*pad
	classic   bool
	gatherAt  map[string]int // by the path of the instance

	now       *big.Int   // the one number that changes in place, since the machines watch it
	inputs    []delivery // that are still to come
	readiness []delivery // the changes of PORT.ready that are still to come

	faults faults
	trace  strings.Builder
	result Result
	watch  func() // after each microstep
}

func newSimulation(file *ast.File, scenario *ast.Scenario, gatherings []Gathering) *simulation {
	shared := &evaluator{tick: file.Tick.Seconds, reals: map[*ast.Expr]value{}}
	w := &simulation{constants: shared.ofFile(file), now: new(big.Int), gatherAt: map[string]int{}}
	for _, g := range gatherings {
		w.gatherAt[g.Instance] = g.Microstep
	}
	top := findTop(file)
	w.top = w.instantiate(top, w.paramScope(top, scenario.Params, w.constants.evalBare), "")
	w.addQueues()
	w.addPads(top)
	w.inputs, w.readiness, w.watch = w.stimulus(scenario), w.readinessOf(scenario), func() {}
	w.trace.WriteString("tick,microstep,port,value\n")
	w.result.PerTick = map[string]int{}
	w.result.Usage = Usage{
		Fired: map[diag.Span]bool{}, Unblocked: map[diag.Span]bool{}, AbsentReads: map[Read]bool{}, Met: map[Situation]bool{},
	}
	for _, m := range w.machines {
		m.usage = &w.result.Usage
	}
	return w
}

func (w *simulation) start() {
	for _, m := range w.machines {
		w.faults.try(m.start)
	}
}

func (w *simulation) run(until *big.Int) {
	w.start()
	if w.stopsAt(0) {
		return
	}
	if len(w.queues) > 0 { // when streams may rest is for the targets to work out, and for this run to judge
		for w.now.Cmp(until) <= 0 && w.runTick() {
			w.now.Add(w.now, one)
		}
		return
	}
	for w.advance(until) {
		if !w.runTick() {
			return
		}
	}
}

// advance moves to the next tick at which something happens, if there is one.
func (w *simulation) advance(until *big.Int) bool {
	next := new(big.Int).Add(until, one)
	for _, m := range w.machines {
		if len(m.held) > 0 { // by the initial entries
			next = zero
		}
		for _, a := range m.active {
			if a.deadline != nil {
				next = smaller(next, a.deadline)
			}
		}
	}
	for _, timetable := range w.timetables() {
		if len(*timetable) > 0 {
			next = smaller(next, (*timetable)[0].tick)
		}
	}
	w.now.Set(next)
	return next.Cmp(until) <= 0
}

// timetables returns every place where events wait for a later tick.
func (w *simulation) timetables() []*[]delivery {
	all := []*[]delivery{&w.inputs}
	for _, l := range w.links {
		all = append(all, &l.inFlight)
	}
	for _, p := range w.pads {
		all = append(all, &p.readings)
	}
	return all
}

// takeArrivals removes all events of this tick from their timetables before any
// travels on, so that each has freed its place. An item for a stream joins its queue.
func (w *simulation) takeArrivals() []event {
	var arrivals []event
	for _, timetable := range w.timetables() {
		for ; len(*timetable) > 0 && (*timetable)[0].tick.Cmp(w.now) == 0; *timetable = (*timetable)[1:] {
			if d := (*timetable)[0]; d.to.isStream {
				d.to.queue.add(d.value, w.now)
			} else if timetable != &w.inputs || !w.drivesPad(d.to, d.value) {
				arrivals = append(arrivals, event{d.to, d.value})
			}
		}
	}
	return arrivals
}

// runTick reports whether the run goes on.
func (w *simulation) runTick() bool {
	isBusy := func(m *machine) bool { return m.hasTimedOut() || len(m.held) > 0 || len(m.waiting) > 0 }
	promise := w.constants.file.MaxMicrosteps
	counts := map[string]int{}
	for microstep := 0; microstep == 0 || slices.ContainsFunc(w.machines, isBusy); microstep++ {
		if promise != nil && w.constants.number(promise).Cmp(big.NewInt(int64(microstep))) <= 0 {
			w.faults = append(w.faults, causeAt(Microsteps, promise))
		} else {
			w.result.Microsteps = max(w.result.Microsteps, microstep+1)
			w.runMicrostep(microstep)
		}
		if w.stopsAt(microstep) {
			return false
		}
		w.record(microstep, counts)
		w.watch()
	}
	for _, p := range w.pads {
		p.settle(w.now)
	}
	return true
}

// runMicrostep goes on after a fault, to find the others of the same instant.
func (w *simulation) runMicrostep(microstep int) {
	for _, p := range w.ports {
		p.event = nil
	}
	if w.classic {
		chosen := w.top.selected()
		for _, m := range w.machines {
			m.waits = m != chosen
		}
	}
	events := w.takeArrivals() // none are left after microstep 0
	if microstep == 0 {
		events = append(events, w.offers()...)
	}
	for _, m := range w.machines {
		events = append(events, m.send(&w.faults)...)
	}
	for _, e := range events {
		w.put(e.port, e.value)
	}
	w.takeOutputs()
	for _, m := range w.machines {
		if m.component.Gather {
			w.gather(m, microstep)
		}
		w.faults.try(m.receive)
	}
}

// stopsAt reports whether the run ends in this microstep, and notes a fault.
func (w *simulation) stopsAt(microstep int) bool {
	if len(w.faults) > 0 && !w.result.Clash {
		w.result.Fault = &Fault{Tick: w.now.Int64(), Microstep: microstep}
		for _, cause := range w.faults {
			if !slices.Contains(w.result.Fault.Causes, cause) {
				w.result.Fault.Causes = append(w.result.Fault.Causes, cause)
			}
		}
	}
	return w.result.Fault != nil || w.result.Clash || w.result.Microsteps > MicrostepLimit
}

// record adds the top's outputs to the trace, and to the counts of this tick.
func (w *simulation) record(microstep int, counts map[string]int) {
	for _, output := range w.top.outputs.all {
		if !output.hasEvent() {
			continue
		}
		w.drivesPad(output, *output.event)
		for _, r := range output.typ.rows(output.name, *output.event) {
			fmt.Fprintf(&w.trace, "%v,%d,%s,%s\n", w.now, microstep, r.name, r.text())
			counts[r.name]++
			w.result.PerTick[r.name] = max(w.result.PerTick[r.name], counts[r.name])
		}
	}
}
