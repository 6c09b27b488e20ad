package symbolic

import (
	"errors"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/smt"
	"syndevs/internal/verify/stream"
)

// mostSteps is how far a scenario is followed.
const mostSteps = 25

// watchAll returns a question to which every variable and output matters.
func watchAll(d *ir.Design) *question.Question {
	property := &ir.Property{Holds: ir.Bool(false)}
	for leaf := range d.Flat.Leaves {
		property.Probes = append(property.Probes, ir.Probe{Var: &ir.Var{Type: ir.Type{Kind: ir.KindInt, Range: interval.OfWidth(16, false)}}, Leaf: leaf})
		for i, v := range d.Flat.Component(leaf).Machine.Vars {
			property.Probes = append(property.Probes, ir.Probe{Var: v, Of: ir.ProbedVar, Leaf: leaf, Index: i})
		}
	}
	for i, port := range d.Top.Outputs {
		if port.Type.HasValue() {
			property.Probes = append(property.Probes, ir.Probe{Var: &ir.Var{Type: port.Type}, Of: ir.ProbedOutputPin, Index: i})
		}
	}
	q := question.Safety(d, property)
	q.Seeded = true
	return q
}

// twin follows the simulator with formulas. Each step starts from constants, so that z3 only has to compute.
type twin struct {
	*session
	t      *testing.T
	player *question.Player
	state  state
	// backlog has, by port, the items of the input streams that the formulas have yet to be offered.
	backlog map[int][]uint64
}

func followScenario(t *testing.T, scenario *ir.Scenario) {
	q := watchAll(scenario.Design)
	sys, err := newSystem(q, 1e9)
	if errors.Is(err, errTooLarge) || q.IsUnbounded() {
		return
	}
	solver, err := smt.Start(t.Context(), 1e9)
	require.NoError(t, err)
	defer solver.Close()
	w := &twin{session: &session{system: sys, solver: solver}, t: t, player: question.NewPlayer(q), backlog: map[int][]uint64{}}

	inputs, tick, before := scenario.Inputs, int64(0), int64(0)
	for range mostSteps {
		now := 0
		for now < len(inputs) && inputs[now].Tick == tick {
			now++
		}
		if !w.step(tick, tick-before, inputs[:now]) {
			return
		}
		// A wait that no clock can hold is cut into several.
		inputs, before, tick = inputs[now:], tick, tick+1<<sys.waitBits-1
		if due, ok := w.player.Engines[0].Next(); ok {
			tick = min(tick, due)
		}
		if len(inputs) > 0 {
			tick = min(tick, inputs[0].Tick)
		}
		if w.state.networks[0].mustTick == smt.True || len(w.backlog) > 0 {
			tick = before + 1
		}
		if tick > scenario.Until {
			return
		}
	}
}

// step reports whether the run goes on.
func (w *twin) step(tick, wait int64, inputs []ir.Event) bool {
	var st *step
	var err error
	if tick == 0 {
		st, err = w.first(w.t.Context())
	} else {
		st, err = w.next(w.t.Context(), w.state)
	}
	require.NoError(w.t, err)
	faults, _ := w.player.Tick(tick, inputs)
	given := w.And(w.equal(st.wait, w.integer(num.Of(wait))), w.offered(st, inputs))

	var wanted []*smt.Term
	stateVariables := st.after.terms()
	for _, term := range stateVariables {
		wanted = append(wanted, *term)
	}
	words, found, err := w.solver.Solve(given, append(wanted, st.violates, st.possible))
	require.NoError(w.t, err)
	require.True(w.t, found)
	require.Equal(w.t, faults != nil, words[len(wanted)] != 0, "a fault at tick %d", tick)
	for i, term := range stateVariables {
		*term = w.Constant(wanted[i].Bits(), words[i])
	}
	if faults == nil && (tick == 0 || !slices.Equal(w.state.withoutTime(), st.after.withoutTime())) {
		require.NotZero(w.t, words[len(wanted)+1], "no run can take tick %d, which changes something", tick)
	}
	w.state = st.after
	if faults == nil {
		w.compare(tick)
	}
	return faults == nil
}

func (w *twin) offered(st *step, inputs []ir.Event) *smt.Term {
	given, nth := smt.True, 0
	for _, ready := range st.readies {
		if ready != nil {
			given, nth = w.And(given, w.Equal(ready, smt.Bool(w.player.Engines[0].ReadyLevel(nth) != 0))), nth+1
		}
	}
	inputs = w.withOffers(inputs)
	for port, e := range st.inputs {
		present, word := false, w.player.Engines[0].Levels()[port]
		for _, input := range inputs {
			if input.Port == port {
				present, word = true, input.Value
			}
		}
		if !w.top().Inputs[port].Pin {
			given = w.And(given, w.Equal(e.present, smt.Bool(present)))
		}
		if e.data.Term != nil {
			given = w.And(given, w.Equal(e.data.Term, w.Constant(e.data.Bits(), word)))
		}
	}
	return given
}

// withOffers replaces the items among some inputs by those that are offered for the first time.
func (w *twin) withOffers(inputs []ir.Event) (given []ir.Event) {
	ports := w.top().Inputs
	for _, input := range inputs {
		if input.Port < len(ports) && ports[input.Port].Offers {
			w.backlog[input.Port] = append(w.backlog[input.Port], input.Value)
		} else {
			given = append(given, input)
		}
	}
	for port, items := range w.backlog {
		if w.state.networks != nil {
			if q := w.state.networks[0].queueAt(ir.Lead(ports, port)); q != nil && q.count.Term != w.Constant(1, 0) {
				continue
			}
		}
		given, w.backlog[port] = append(given, ir.Event{Port: port, Value: items[0]}), items[1:]
		if len(items) == 1 {
			delete(w.backlog, port)
		}
	}
	return given
}

func (w *twin) compare(tick int64) {
	e := w.player.Engines[0]
	same := func(v value, word uint64, what string) {
		require.Same(w.t, w.Constant(v.Bits(), word), v.Term, "%s at tick %d", what, tick)
	}
	for index, l := range w.state.networks[0].leaves {
		same(value{Term: l.in[e.State(index).Index]}, 1, "the state of "+l.of.Name)
		for i, v := range l.Vars {
			for element, word := range e.Values(index, i) {
				same(l.vars[i][element], word, v.Name)
			}
		}
	}
	for _, q := range w.state.networks[0].queues {
		if q.Leaf != stream.Environment {
			same(q.count, uint64(e.Queue(q.Net).Count()), "the items of "+q.Ports[0].Name)
		}
	}
	for port, level := range w.state.outputs {
		if level.Term != nil {
			same(level, w.player.Levels[port], w.top().Outputs[port].Name)
		}
	}
}

// withoutTime returns the states and the variables.
func (st state) withoutTime() (all []value) {
	for _, l := range st.networks[0].leaves {
		l.clocks = nil
		all = append(all, l.values()...)
	}
	return all
}

// terms returns the places of all that a state holds.
func (st state) terms() (places []**smt.Term) {
	add := func(values []value) {
		for i := range values {
			places = append(places, &values[i].Term)
		}
	}
	add(st.inputs)
	add(st.outputs)
	for i := range st.networks[0].leaves {
		l := &st.networks[0].leaves[i]
		for _, elements := range l.vars {
			add(elements)
		}
		for state := range l.in {
			places = append(places, &l.in[state])
		}
		for timer := range l.clocks {
			places = append(places, &l.clocks[timer].remaining.Term, &l.clocks[timer].elapsed.Term)
		}
	}
	for _, d := range st.networks[0].delays {
		add(d.remaining)
		for i := range d.queue {
			places = append(places, &d.queue[i].present, &d.queue[i].data.Term)
		}
	}
	for i := range st.networks[0].queues {
		q := &st.networks[0].queues[i]
		places = append(places, &q.count.Term, &q.used.Term, &q.taken)
		for _, column := range q.items {
			add(column)
		}
	}
	places = append(places, &st.networks[0].mustTick)
	return slices.DeleteFunc(places, func(place **smt.Term) bool { return *place == nil })
}

func TestFormulasFollowRandomModels(t *testing.T) {
	t.Parallel()
	corpus.EachKind(t, 6, 5, func(t *testing.T, seed uint64, kind randmodel.Options) {
		kind.Streams = seed%6 == 3
		followScenario(t, corpus.Check(t, corpus.Random(t, seed, kind), check.Options{}).Scenarios[0])
	})
}

func TestFormulasFollowTheCases(t *testing.T) {
	t.Parallel()
	corpus.Each(t, func(t *testing.T, path string) {
		for _, scenario := range corpus.Check(t, corpus.Load(t, path), check.Options{AllowUnbounded: true}).Scenarios {
			followScenario(t, scenario)
		}
	}, corpus.Run, corpus.Fault, corpus.Data, corpus.Charts)
}
