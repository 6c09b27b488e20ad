package cgen

import (
	"fmt"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/ir"
)

// streamer is what a machine with a stream port has besides. It is always a chart.
//
// The first half of its microstep is a visit, for which its timer, an event, an offer or its queues ask. A retried timer
// and a standing offer ask for none. Instead, an instance that has either asks for one in the next tick if it was stirred.
type streamer struct {
	queueOf []*itemQueue // by declared output
	offered []*ir.Expr   // by declared input, the member that says that an offer stands
	sources map[int]value
	retries bool
	// hasStirred means that the statements at hand come after one that has set the member "stirred".
	hasStirred bool
	// fullBefore has, by output, the constants that the Do at hand reads in place of a queue that it adds to.
	fullBefore map[int]value
}

func (m *machine) declareStreamer() {
	s := m.streamer
	s.queueOf, s.offered = make([]*itemQueue, len(m.outputs.declared)), make([]*ir.Expr, len(m.inputs.declared))
	s.sources, m.visit = map[int]value{}, m.claim("visit")
	for _, output := range m.outputs.declared {
		if m.of.QueueOf(output.first) >= 0 {
			s.queueOf[output.number] = m.newItemQueue(output)
		}
	}
	m.Program.Walk(func(statement ir.Stmt) {
		_, is := statement.(*ir.Retry)
		s.retries = s.retries || is
	})
}

func (m *machine) isInlet() bool { return len(m.of.Queues) > 0 && m.of.Queues[0].IsInlet() }

// canWait reports whether the machine can have anything to try again in the next tick.
func (m *machine) canWait() bool {
	return m.streamer != nil && (m.streamer.retries || anyOffers(m.of.Inputs))
}

func (m *machine) offeredAt(input *port, index string) string {
	return input.at(m.g.objects[m.member(&m.streamer.offered[input.number], "offered_"+input.name, input.each(flagValues)).Index], index).text
}

func (m *machine) offeringInputs() []*port {
	return slices.DeleteFunc(slices.Clone(m.inputs.declared), func(p *port) bool { return !p.Offers })
}

// noteArrival ends the receiver of an input.
func (m *machine) noteArrival(f *function, input *port) {
	if input.Offers {
		f.Linef("%s = true;\ntop_wake(m, %s, top_has_offer);", m.offeredAt(input, "index"), m.id())
	} else {
		f.Linef("top_wake(m, %s, top_has_input);", m.id())
	}
	if m.canWait() {
		f.Linef("top_visit_now(m, %s);", m.id())
	}
}

func (m *machine) stirred() string {
	return "self->" + m.fields.scalar("stirred", boolType, "This tick has changed something, or has read the time.")
}

func (c *chart) retriedAt(timer string) string {
	c.fields.array("retried_at", uint32Type, len(c.timed), "The microstep of each timer's last retry.")
	return "self->retried_at[" + timer + "]"
}

// stir notes that the instance must not sleep after this tick.
func (w *statementWriter) stir() {
	if w.canWait() && !w.streamer.hasStirred {
		w.f.Line(w.stirred() + " = true;")
	}
}

// noteStirring comes before a statement. The conditions of those that branch are left to evaluate.
func (w *statementWriter) noteStirring(s ir.Stmt) {
	switch s.(type) {
	case *ir.If, *ir.Switch:
	default:
		if w.canWait() && w.Stirs(s) {
			w.stir()
			w.streamer.hasStirred = true
		}
	}
}

func readsTime(exprs ...*ir.Expr) (reads bool) {
	ir.WalkInlined(func(e *ir.Expr) { reads = reads || e.Op == ir.OpElapsed || e.Op == ir.OpRemaining }, exprs...)
	return reads
}

func (w *statementWriter) take(s *ir.Take) {
	input, sources := w.inputs.of[s.Port], w.streamer.sources
	if _, known := sources[s.Port]; !known {
		sources[s.Port] = w.column("source_"+input.name, ir.KindInt, nil, func(i int) num.Int {
			return num.Of(int64(w.g.streams.sourceOf[ir.Sink{At: ir.AtLeaf, Index: int32(w.leaves[i]), Port: int32(s.Port)}]))
		})
	}
	isOffered := w.offeredAt(input, fmt.Sprint(w.of.Inputs[s.Port].Element))
	w.callOnTake(w.f, s.Port, isOffered)
	w.f.Linef("%s = false;", isOffered)
	w.f.Linef("top_take_offer(m, %s);", sources[s.Port].asIndex())
}

func (w *statementWriter) retry(s *ir.Retry) {
	timer := w.timerNames[s.State.Timer]
	w.f.Linef("self->timers[%[1]s] = top_timer_retried;\nself->deadlines[%[1]s] = (%[2]s)(m->now + 1u);", timer, w.span.name)
	w.f.Line(w.retriedAt(timer) + " = m->microstep;")
}

// do writes a Do, all of which reads full() as it was before its emits.
func (w *statementWriter) do(s *ir.Do) bool {
	if w.streamer != nil {
		before := map[int]value{}
		ir.WalkInlined(func(e *ir.Expr) {
			_, known := before[e.Index]
			if e.Op == ir.OpFull && !known && slices.ContainsFunc(s.Emits, func(emit ir.Emit) bool { return emit.Port == e.Index }) {
				before[e.Index] = w.f.declare("was_full", boolType, w.isFull(e.Index))
			}
		}, ir.StmtExprs(s)...)
		w.streamer.fullBefore = before
		defer func() { w.streamer.fullBefore = nil }()
	}
	p := w.printerIn(w.f)
	return w.perform(p, w.actionOf(p, s.Effect), false)
}

func (m *machine) isFull(output int) value {
	if v, is := m.streamer.fullBefore[output]; is {
		return v
	}
	return m.queueAt(m.outputs.of[output]).isFull(m.of.Outputs[output].Element)
}

// onAnyOffer writes a statement for each standing offer.
func (m *machine) onAnyOffer(f *function, statement string) {
	for _, input := range m.offeringInputs() {
		f.eachPort(input, func(index string) {
			f.Block("if ("+m.offeredAt(input, index)+") {", "}", func() { f.Line(statement) })
		})
	}
}

// writeVisit writes the first half of a microstep, and the function by which the timer asks for it.
func (m *machine) writeVisit() {
	f := m.newFunction()
	for _, q := range m.queues() {
		q.writeAdvance()
	}
	if len(m.of.Queues) > 0 {
		f.Block("if (m->microstep == 0u) {", "}", func() {
			for _, q := range m.queues() {
				f.eachPort(q.port, func(index string) { f.Line(m.call(q.advance, "i", q.indexArgs(index)...) + ";") })
			}
		})
	}
	if m.canWait() {
		m.chart.writeWaking(f)
	}
	if m.hasTimer() {
		m.chart.writeFirstHalf(f)
		expire := m.newFunction()
		expire.Linef("top_visit_now(m, %s);", m.id())
		m.expire = m.claim("expire")
		expire.addTo(m.code, m.head("void", m.expire), "")
	}
	f.addTo(m.code, m.head("void", m.visit), "The first half of a microstep in which the instance may have work.")
}

// writeWaking writes how the first visit of a tick gives the instance what it would have had without its sleep.
func (c *chart) writeWaking(f *function) {
	visited := "self->" + c.fields.scalar("visited", ctype{c.g.prefixed("top_tick"), uint64Type.bits, false}, "The tick after that of the last visit.")
	f.Block("if ("+visited+" != m->now + 1u) {", "}", func() {
		f.Linef("%s = m->now + 1u;\n%s = false;", visited, c.stirred())
		if c.streamer.retries {
			c.eachTimer(f, func() {
				f.Block(c.g.prefixed("if (self->timers[timer] == top_timer_retried) {"), "}", func() {
					f.Linef("self->deadlines[timer] = (%s)(m->now + (%s < m->microstep ? 1u : 0u));", c.span.name, c.retriedAt("timer"))
				})
			})
		}
		if anyOffers(c.of.Inputs) {
			microstep := storedIn("m->microstep", uint32Type, uint32Type.all())
			f.when(compare(microstep, ir.OpLe, c.gatherAt()), func() { c.onAnyOffer(f, c.g.sprintf("top_wake(m, %s, top_has_offer);", c.id())) })
		}
	})
}

// arrivals is the reasons that "gather" puts off.
const arrivals = "((unsigned)top_has_input | (unsigned)top_has_offer)"

func (m *machine) putOffReasons() string {
	return "self->" + m.fields.scalar("put_off", uint8Type, "Whether it is an event or an offer that waits.")
}

// admitInput starts the second half of a microstep.
func (m *machine) admitInput(f *function) {
	if m.canWait() {
		// An invariant that reads the time may fail in any tick in which an offer has it tested.
		stirs := logic(truth(readsTime(ir.CheckExprs(m.Invariants)...)), "||", m.hasInput())
		f.when(stirs, func() { f.Line(m.stirred() + " = true;") })
	}
	if m.gathers() {
		microstep := storedIn("m->microstep", uint32Type, uint32Type.all())
		f.when(logic(m.g.hasReason(arrivals), "&&", compare(microstep, ir.OpLt, m.gatherAt())), func() {
			f.Linef("self->%s = true; /* more may come in this tick */", m.gatherFlag)
			f.Linef("%s = (uint8_t)(why & "+arrivals+");\nwhy &= ~"+arrivals+";", m.putOffReasons())
		})
	}
	for _, input := range m.offeringInputs() {
		if flags := m.presences[input.number]; flags != nil {
			f.eachPort(input, func(index string) {
				f.Linef("%s = %s && %s;", input.at(m.g.objects[flags.Index], index).text, m.offeredAt(input, index), m.g.hasReason("top_has_offer").text)
			})
		}
	}
}

// stayAwake ends the second half of a microstep.
func (m *machine) stayAwake(f *function) {
	if !m.canWait() {
		return
	}
	again := m.g.sprintf("top_visit_next(m, %s);", m.id())
	f.Block("if ("+m.stirred()+") { /* so what waits may fare otherwise in the next tick */", "}", func() {
		m.onAnyOffer(f, again)
		if m.streamer.retries {
			m.chart.eachTimer(f, func() {
				f.Block(m.g.prefixed("if (self->timers[timer] == top_timer_retried) {"), "}", func() { f.Line(again) })
			})
		}
	})
}
