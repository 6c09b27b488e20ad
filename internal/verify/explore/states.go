package explore

import (
	"encoding/binary"
	"slices"

	"syndevs/internal/ir"
	"syndevs/internal/verify/zone"
)

// move is how a state was reached: from which, with the nth set of expired timers and of inputs, and these draws.
type move struct {
	from, expiry int32
	choice       uint64
	draws        []ir.Event
}

// state is the design between two ticks. State 0 is before tick 0.
type state struct {
	move
	key  []byte
	zone zone.Zone
	// older is the state before it that has the same key, or 0.
	older int32
	// coveredBy, unless 0, is a later state that subsumes this one: it has the same key, and a zone that includes this one's.
	coveredBy int32
}

const (
	// comparedZones limits the subsumption test: a new zone is compared with this many of its key. Among older ones,
	// only an equal zone is found.
	comparedZones = 64
	chunkSize     = 1 << 10
	stateBytes    = 184 // of a state and its entry in the index
)

// states is all that a search has found, in that order.
type states struct {
	chunks [][]state // so that growing copies nothing
	count  int
	bytes  int64
	newest map[string]int32 // by key
	// crowded has the key and zone of each state whose key has more than comparedZones.
	crowded map[string]int32
	scratch []byte
}

func (s *states) at(id int32) *state { return &s.chunks[id/chunkSize][id%chunkSize] }

func (s *states) start(key []byte) {
	s.newest, s.crowded = map[string]int32{}, map[string]int32{}
	s.push(state{key: slices.Clone(key)})
}

func (s *states) push(added state) {
	if s.count%chunkSize == 0 {
		s.chunks = append(s.chunks, make([]state, chunkSize))
	}
	*s.at(int32(s.count)) = added
	s.count++
	s.bytes += int64(stateBytes + 2*len(added.key) + 8*len(added.zone.Bounds()) + 32*len(added.draws))
}

// add notes a state unless a known one covers it, and returns whichever that is. It keeps neither key nor z.
func (s *states) add(key []byte, z zone.Zone, by move) int32 {
	newest, compared := s.newest[string(key)], 0
	for id := newest; id != 0 && compared < comparedZones; id, compared = s.at(id).older, compared+1 {
		if s.at(id).zone.Covers(z) {
			return id
		}
	}
	added := int32(s.count)
	if compared == comparedZones {
		if same := s.exactly(key, z, added); same != added {
			return same
		}
	}
	for link := &newest; *link != 0 && compared > 0; compared-- {
		if old := s.at(*link); z.Covers(old.zone) {
			old.coveredBy, *link = added, old.older
		} else {
			link = &old.older
		}
	}
	s.newest[string(key)] = added
	s.push(state{move: by, key: slices.Clone(key), zone: z.Clone(), older: newest})
	return added
}

// widest returns the state that covers one and that no other covers. That may be itself.
func (s *states) widest(id int32) int32 {
	for st := s.at(id); st.coveredBy != 0; st = s.at(id) {
		id = st.coveredBy
		if further := s.at(id).coveredBy; further != 0 { // shortens the way for the next call
			st.coveredBy = further
		}
	}
	return id
}

// exactly returns the id that it was first given with a key and a zone.
func (s *states) exactly(key []byte, z zone.Zone, id int32) int32 {
	s.scratch = append(s.scratch[:0], key...)
	for _, bound := range z.Bounds() {
		s.scratch = binary.AppendVarint(s.scratch, bound)
	}
	if first, isKnown := s.crowded[string(s.scratch)]; isKnown {
		return first
	}
	s.crowded[string(s.scratch)] = id
	s.bytes += int64(stateBytes/2 + len(s.scratch))
	return id
}
