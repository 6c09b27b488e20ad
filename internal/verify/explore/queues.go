package explore

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/stream"
	"syndevs/internal/verify/zone"
)

// queue is one that matters to the question.
type queue struct {
	*stream.Queue
	running engine.Queue
	keeps   []bool   // by scalar: its value matters
	fillers []uint64 // by scalar: a value of its type, for where it does not
}

// newQueue takes the question.Relevance.Nets of the queue's design.
func newQueue(e *engine.Engine, source *stream.Queue, matters []bool) queue {
	q := queue{Queue: source, running: e.Queue(source.Net)}
	for scalar, port := range source.Ports {
		q.keeps = append(q.keeps, matters[int(source.Net)+scalar] && port.Type.HasValue())
		q.fillers = append(q.fillers, filler(port.Type))
	}
	return q
}

// addStreams lets an input offer an item only while it has none, and adds a port for each ready. A tick starts with
// all outputs ready, so such a port has the one value false.
func (env *environment) addStreams(q *question.Question, p *question.Player, relevance []*question.Relevance) {
	mayOffer := map[int][]func() bool{} // by the first design's output
	for design, e := range p.Engines {
		for _, source := range relevance[design].Queues {
			running, isInput := e.Queue(source.Net), source.Leaf == stream.Environment
			holdsItem := func() bool { return running.Count() > 0 }
			if isInput && design == 0 {
				for scalar := range source.Ports {
					env.ports[source.Port+scalar].isShut = holdsItem
				}
			}
			if to := source.Receiver; to != nil && to.At == ir.AtTop {
				output := slices.Index(q.Outputs[design], int(to.Port))
				mayOffer[output] = append(mayOffer[output], func() bool { return isInput || source.IsInlet() || holdsItem() })
			}
		}
	}
	stall := &ir.Port{Type: ir.Type{Kind: ir.KindBool, Range: interval.False}}
	for _, ready := range q.Designs[0].Readies() {
		if tests := mayOffer[ready.Output]; tests != nil {
			isShut := func() bool { return !slices.ContainsFunc(tests, func(test func() bool) bool { return test() }) }
			env.ports = append(env.ports, port{Port: stall, drivable: ready.Drivable, matters: true, isShut: isShut})
		}
	}
}

// saveQueues ends with a timer of one tick if the next one must run. Otherwise the offers and retries that stand need
// no timer: they are made again in whatever tick runs next, and would have come to nothing in those between.
func (s *snapshots) saveQueues() {
	for i := range s.queues {
		q := &s.queues[i]
		s.put(uint64(q.running.Count()))
		for item := range q.running.Count() {
			for scalar, keeps := range q.keeps {
				if keeps {
					s.put(q.running.Word(item, scalar))
				}
			}
		}
		if q.IsSender() {
			s.put(uint64(q.running.Used()))
		} else if q.IsInlet() {
			s.putFlag(q.running.OwesTaken())
		}
	}
	mustTick := slices.ContainsFunc(s.player.Engines, (*engine.Engine).MustTick)
	s.putFlag(mustTick)
	if mustTick {
		s.origins = append(s.origins, zone.Origin{Length: 1})
	}
}

func (s *snapshots) putFlag(isSet bool) {
	if isSet {
		s.put(1)
	} else {
		s.put(0)
	}
}

func (s *snapshots) loadQueues(r *loader) {
	for i := range s.queues {
		q, count := &s.queues[i], int(r.get())
		s.values = s.values[:0]
		for range count {
			for scalar, word := range q.fillers {
				if q.keeps[scalar] {
					word = r.get()
				}
				s.values = append(s.values, word)
			}
		}
		used := count
		if q.IsSender() {
			used = int(r.get())
		}
		q.running.Load(s.values, used, q.IsInlet() && r.get() != 0)
	}
}
