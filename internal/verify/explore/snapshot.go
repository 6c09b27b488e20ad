package explore

import (
	"encoding/binary"

	"syndevs/internal/exec/engine"
	"syndevs/internal/ir"
	"syndevs/internal/verify/question"
	"syndevs/internal/verify/zone"
)

// snapshots saves the state of a Player as a key of bytes, and loads it again. A key holds all that can change the
// answer, except the timers' deadlines, which are in a zone.
type snapshots struct {
	leaves []leaf
	delays []delay
	queues []queue
	levels []*uint64 // of the pins that matter
	player *question.Player

	key     []byte
	origins []zone.Origin // of the timers of key
	values  []uint64
}

// delay is a link with a delay, as it was last loaded.
type delay struct {
	engine     *engine.Engine
	index      int
	length     int64
	keepsValue bool
	filler     uint64 // stands for a value that is not kept
	follows    bool   // it is a further scalar of the delay before, and has that one's timers

	timer, waiting int // the events that do not arrive now, and the timer of the first
}

func newSnapshots(q *question.Question, p *question.Player, relevance []*question.Relevance) *snapshots {
	s := &snapshots{player: p}
	for i, d := range q.Designs {
		e := p.Engines[i]
		for index, matters := range relevance[i].Leaves {
			if matters {
				s.leaves = append(s.leaves, newLeaf(e, index, d.Flat.Component(index), relevance[i], q.Seeded))
			}
		}
		for index, link := range d.Flat.Links {
			if length := link.Coupling.Delay; length > 0 && relevance[i].Links[index] {
				s.delays = append(s.delays, delay{
					engine: e, index: index, length: length, keepsValue: relevance[i].Nets[link.To] && link.Coupling.Type.HasValue(), follows: link.Scalar > 0,
					filler: filler(link.Coupling.Type),
				})
			}
		}
		for _, source := range relevance[i].Queues {
			s.queues = append(s.queues, newQueue(e, source, relevance[i].Nets))
		}
		for index, port := range d.Top.Inputs {
			if port.Pin {
				s.levels = append(s.levels, &e.Levels()[index])
			}
		}
	}
	for _, probe := range q.Probes() {
		if probe.Of == ir.ProbedOutputPin {
			s.levels = append(s.levels, &p.Levels[probe.Index])
		}
	}
	return s
}

// filler returns a value of a type. The simulator computes even with data that cannot change the answer, and counts on its range.
func filler(t ir.Type) uint64 { return t.Range.NearestZero().Word() }

func (s *snapshots) put(value uint64) { s.key = binary.AppendUvarint(s.key, value) }

// save describes the state after a tick, in key and origins.
func (s *snapshots) save() {
	s.key, s.origins = s.key[:0], s.origins[:0]
	for i := range s.leaves {
		s.saveLeaf(&s.leaves[i])
	}
	for i := range s.delays {
		d := &s.delays[i]
		s.values = d.engine.InFlight(s.values[:0], d.index)
		s.put(uint64(len(s.values)))
		for nth, value := range s.values {
			if d.keepsValue {
				s.put(value)
			}
			switch {
			case d.follows:
			case nth < d.waiting:
				s.origins = append(s.origins, zone.Origin{Old: d.timer + nth})
			default:
				s.origins = append(s.origins, zone.Origin{Length: d.length})
			}
		}
	}
	for _, level := range s.levels {
		s.put(*level)
	}
	if len(s.queues) > 0 {
		s.saveQueues()
	}
}

// loader reads a key, and counts its timers.
type loader struct {
	rest    []byte
	expired []bool // nil at tick 0, before which no time has passed
	timers  int
}

func (r *loader) get() uint64 {
	value, size := binary.Uvarint(r.rest)
	r.rest = r.rest[size:]
	return value
}

// load sets up the next tick after a key, in which the timers in expired do.
func (s *snapshots) load(key []byte, expired []bool) {
	for _, e := range s.player.Engines {
		e.Rewind(expired == nil)
	}
	r := loader{rest: key, expired: expired}
	for i := range s.leaves {
		r.leaf(&s.leaves[i])
	}
	arriving := false
	for i := range s.delays {
		d := &s.delays[i]
		s.values = s.values[:0]
		for range r.get() {
			s.values = append(s.values, d.filler)
			if d.keepsValue {
				s.values[len(s.values)-1] = r.get()
			}
		}
		if !d.follows {
			d.timer, d.waiting = r.timers+1, len(s.values)
			arriving = d.waiting > 0 && expired[d.timer]
			r.timers += d.waiting
			if arriving {
				d.timer, d.waiting = d.timer+1, d.waiting-1
			}
		}
		d.engine.Load(d.index, s.values, arriving)
	}
	for _, level := range s.levels {
		*level = r.get()
	}
	s.loadQueues(&r)
}
