package engine

import (
	"math/bits"

	"syndevs/internal/base/limit"
)

const (
	levelBits = 10
	levelSize = 1 << levelBits
	levels    = (62 + levelBits - 1) / levelBits

	// offWheel is the bucketIndex of a timer that is not on the wheel.
	offWheel = -1
)

// wheel is a hierarchical timing wheel. A timer sits on the level of the
// highest digit in which its tick differs from now, in the bucket of that
// digit, and moves down when now reaches the bucket. Starting and stopping a
// timer take constant time, and it moves at most once per level.
type wheel struct {
	now    uint64
	timers []instance
	near   *level
	far    [levels - 1]*level // made when first needed
	// pools has the free buffers by the logarithm of their size. A bucket gives its buffer back when time has passed
	// it, so memory follows the timers and not the time.
	pools [32][][]int32
}

type level struct {
	buckets [levelSize]bucket
	filled  [levelSize / 64]uint64 // a bit for each bucket that has a timer
}

// bucket fills one cache line. Its timers lie in that same line until they need a buffer from the pools.
type bucket struct {
	timers []int32
	own    [ownTimers]int32
}

const ownTimers = 10

func newWheel(timers []instance) wheel { return wheel{timers: timers, near: &level{}} }

// locate returns the level and bucket of a tick that is not before now.
func (w *wheel) locate(tick uint64) (*level, uint64) {
	if tick^w.now < levelSize {
		return w.near, tick % levelSize
	}
	height := (bits.Len64(tick^w.now) - 1) / levelBits
	if w.far[height-1] == nil {
		w.far[height-1] = &level{}
	}
	return w.far[height-1], tick >> (height * levelBits) % levelSize
}

// start starts a timer that is off the wheel. It stays off if its timeout is too long ever to expire.
func (w *wheel) start(id int32, timer *instance, timeout uint64) {
	timer.due = w.now + timeout
	if timeout|timer.due <= limit.MaxTick {
		w.add(id, timer)
	}
}

// isNear reports whether a timeout ends on the lowest level.
func (w *wheel) isNear(timeout uint64) bool { return (w.now+timeout)^w.now|timeout < levelSize }

// add puts a timer into the bucket of its tick.
func (w *wheel) add(id int32, timer *instance) {
	l, index := w.locate(timer.due)
	if !l.hasRoom(index) {
		w.grow(&l.buckets[index%levelSize])
	}
	l.put(index, id, timer)
}

// hasRoom and put are the parts of add that are small enough to be inlined. They take an index modulo levelSize.
func (l *level) hasRoom(index uint64) bool {
	b := &l.buckets[index%levelSize]
	return len(b.timers) < cap(b.timers)
}

func (l *level) put(index uint64, id int32, timer *instance) {
	b := &l.buckets[index%levelSize]
	count := len(b.timers)
	b.timers = b.timers[:count+1]
	b.timers[count], timer.bucketIndex = id, int32(count)
	l.filled[index%levelSize/64] |= 1 << (index % 64)
}

// grow makes room in a bucket that is full, or has never been used.
func (w *wheel) grow(b *bucket) {
	if b.timers == nil {
		b.timers = b.own[:0]
		return
	}
	const leastLogarithm = 5
	grown := append(w.buffer(max(bits.Len(uint(len(b.timers))), leastLogarithm)), b.timers...)
	w.shrink(b)
	b.timers = grown
}

func (w *wheel) buffer(logarithm int) []int32 {
	pool := w.pools[logarithm]
	if len(pool) == 0 {
		return make([]int32, 0, 1<<logarithm)
	}
	w.pools[logarithm] = pool[:len(pool)-1]
	return pool[len(pool)-1]
}

// shrink gives back the buffer of a bucket, if it has one, with all that is in it.
func (w *wheel) shrink(b *bucket) {
	if cap(b.timers) > ownTimers {
		pool := &w.pools[bits.TrailingZeros(uint(cap(b.timers)))]
		*pool, b.timers = append(*pool, b.timers[:0]), b.own[:0]
	}
}

func (w *wheel) remove(timer *instance) {
	l, index := w.locate(timer.due)
	b := &l.buckets[index%levelSize]
	last := len(b.timers) - 1
	moved := b.timers[last]
	b.timers[timer.bucketIndex], w.timers[moved].bucketIndex = moved, timer.bucketIndex
	b.timers, timer.bucketIndex = b.timers[:last], offWheel
	if last == 0 {
		l.take(index)
		w.shrink(b)
	}
}

// take empties a bucket and returns what it held. The next timers in that bucket overwrite it, from the first on.
func (l *level) take(index uint64) []int32 {
	b := &l.buckets[index%levelSize]
	timers := b.timers
	b.timers = b.timers[:0]
	l.filled[index%levelSize/64] &^= 1 << (index % 64)
	return timers
}

// first returns the first bucket with a timer, given that there is none before the bucket from.
func (l *level) first(from uint64) (index uint64, ok bool) {
	for word := from % levelSize / 64; word < uint64(len(l.filled)); word++ {
		if l.filled[word] != 0 {
			return word*64 + uint64(bits.TrailingZeros64(l.filled[word])), true
		}
	}
	return 0, false
}

// nextNear returns the tick of the earliest timer, if that is on the lowest level.
func (w *wheel) nextNear() (tick uint64, ok bool) {
	index, ok := w.near.first(w.now)
	return w.now&^(levelSize-1) | index, ok
}

// next returns the earliest tick that a timer may have, which is exact once it is near.
func (w *wheel) next() (int64, bool) {
	if tick, ok := w.nextNear(); ok {
		return int64(tick), true
	}
	for i, l := range &w.far {
		if l == nil {
			continue
		}
		shift := (i + 1) * levelBits
		if index, ok := l.first(w.now >> shift); ok {
			if timers := l.buckets[index].timers; len(timers) <= ownTimers {
				return int64(w.earliest(timers)), true // which saves a stop at the start of the bucket
			}
			return int64((w.now>>shift&^(levelSize-1) | index) << shift), true
		}
	}
	return 0, false
}

func (w *wheel) earliest(timers []int32) uint64 {
	tick := ^uint64(0)
	for _, id := range timers {
		tick = min(tick, w.timers[id].due)
	}
	return tick
}

// holdsBuffer reports whether the bucket of now has a buffer from the pools.
func (w *wheel) holdsBuffer() bool { return cap(w.near.buckets[w.now%levelSize].timers) > ownTimers }

// advance moves to a tick that is not after any timer. For a near one it only sets now, unless holdsBuffer.
func (w *wheel) advance(tick uint64) {
	if tick != w.now && w.holdsBuffer() {
		w.shrink(&w.near.buckets[w.now%levelSize])
	}
	l, index := w.locate(tick)
	w.now = tick
	if l != w.near {
		for _, id := range l.take(index) {
			w.add(id, &w.timers[id])
		}
		w.shrink(&l.buckets[index])
	}
}

func (l *level) hasTimers(index uint64) bool { return len(l.buckets[index%levelSize].timers) > 0 }

func (w *wheel) hasDue() bool { return w.near.hasTimers(w.now) }

// takeDue returns the timers that expire now, and the caller marks them offWheel. While it reads the slice, it may
// start one timer with a timeout of 0 for each that it has read, and must stop no other that is due.
func (w *wheel) takeDue() []int32 { return w.near.take(w.now) }
