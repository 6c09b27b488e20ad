package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/internal/base/limit"
)

// wheelTrial runs a wheel beside a map, which is searched in full for each answer.
type wheelTrial struct {
	*rand.Rand
	wheel
	reach int // the most bits of a timeout
	dues  map[int32]uint64
}

func (w *wheelTrial) restart(id int32) {
	timer := &w.timers[id]
	if timer.bucketIndex != offWheel {
		w.remove(timer)
		delete(w.dues, id)
	}
	timer.due = w.now + w.Uint64N(1<<w.IntN(w.reach+1))
	if other, running := w.dues[w.Int32N(int32(len(w.timers)))]; running && w.IntN(2) == 0 {
		timer.due = other + w.Uint64N(3) // crowds a bucket
	}
	if timer.due <= limit.MaxTick && w.IntN(8) > 0 {
		w.add(id, timer)
		w.dues[id] = timer.due
	}
}

func (w *wheelTrial) step(t *testing.T) {
	earliest := uint64(limit.MaxTick)
	for _, due := range w.dues {
		earliest = min(earliest, due)
	}
	next, ok := w.next()
	require.Equal(t, len(w.dues) > 0, ok)
	if !ok {
		return
	}
	tick := uint64(next)
	require.True(t, w.now <= tick && tick <= earliest, "now %d, next %d, earliest %d", w.now, tick, earliest)
	require.True(t, tick > w.now || tick == earliest, "time stands still at %d", tick)
	if w.IntN(4) == 0 {
		tick = w.now + w.Uint64N(tick-w.now+1) // an input comes first
	}
	w.advance(tick)

	var want []int32
	for id, due := range w.dues {
		if due == tick {
			want = append(want, id)
			delete(w.dues, id)
		}
	}
	require.Equal(t, len(want) > 0, w.hasDue())
	got := w.takeDue()
	require.ElementsMatch(t, want, got)
	for _, id := range got {
		w.timers[id].bucketIndex = offWheel
	}
}

func TestWheelAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(62) {
		w := &wheelTrial{Rand: rand.New(rand.NewPCG(seed, 0)), reach: int(seed) + 1, dues: map[int32]uint64{}}
		w.wheel = newWheel(make([]instance, 1+w.IntN(60)))
		for id := range w.timers {
			w.timers[id].bucketIndex = offWheel
		}
		for range 500 {
			for range w.IntN(8) {
				w.restart(w.Int32N(int32(len(w.timers))))
			}
			w.step(t)
		}
		// Each timer moves down at most once per level, so few stops lead to it.
		for stops := 2 * levels * len(w.timers); len(w.dues) > 0; stops-- {
			require.Positive(t, stops, "seed %d", seed)
			w.step(t)
		}
	}
}

// All timers gather in one far bucket before each turn of the near level.
func TestBuffersDoNotGrowWithTime(t *testing.T) {
	const timers, period = 1024, 64
	w := newWheel(make([]instance, timers))
	for id := range w.timers {
		w.timers[id].due = uint64(id % period)
		w.add(int32(id), &w.timers[id])
	}
	for tick := range uint64(20 * levelSize) {
		w.advance(tick)
		due := w.takeDue()
		for _, id := range due {
			w.timers[id].due += period
			w.add(id, &w.timers[id])
		}
	}
	held := 0
	for _, b := range append(w.near.buckets[:], w.far[0].buckets[:]...) {
		if cap(b.timers) > ownTimers {
			held += cap(b.timers)
		}
	}
	for _, buffers := range w.pools {
		for _, buffer := range buffers {
			held += cap(buffer)
		}
	}
	require.LessOrEqual(t, held, 4*timers)
}
