// Package zone represents a set of values of running timers as a difference bound matrix (Dill, 1989).
//
// Time is whole ticks, so no bound is strict. A timer counts down from its length, so every bound is finite and none
// needs to be widened.
package zone

// Zone is a set of deadlines for the timers 1 to Timers(). Number 0 is the present.
type Zone struct {
	size int
	// most[i*size+j] is the most by which i can come after j. Each bound is tight.
	most []int64
}

// Origin says where a timer comes from: it is the timer Old, or else it starts now with Length ticks.
type Origin struct {
	Old    int
	Length int64
}

// Timers returns how many timers run.
func (z Zone) Timers() int { return max(z.size-1, 0) }

// Bounds returns the matrix, which identifies the zone.
func (z Zone) Bounds() []int64 { return z.most }

// Clone returns a copy that shares no memory with z.
func (z Zone) Clone() Zone { return Zone{z.size, append([]int64(nil), z.most...)} }

// Covers reports whether all of other, which has the same timers, lies in z.
func (z Zone) Covers(other Zone) bool {
	for i, most := range z.most {
		if other.most[i] > most {
			return false
		}
	}
	return true
}

// Follow makes z the zone of the timers in origins, at any later tick through the first of their deadlines.
// The old ones among them must not expire in from, which may be the zero Zone if there are none.
func (z *Zone) Follow(from Zone, origins []Origin) {
	z.size, z.most = len(origins)+1, z.most[:0]
	origin := func(i int) Origin {
		if i == 0 {
			return Origin{}
		}
		return origins[i-1]
	}
	for i := range z.size {
		for j := range z.size {
			a, b := origin(i), origin(j)
			most := a.Length - b.Length
			if a.Old != b.Old {
				most += from.most[a.Old*from.size+b.Old]
			}
			z.most = append(z.most, most)
		}
	}
	for i := 1; i < z.size; i++ {
		z.most[i*z.size]--
		z.most[i] = 0
		for j := 1; j < z.size; j++ {
			z.most[i] = min(z.most[i], z.most[j*z.size+i])
		}
	}
}

// Split calls visit for each set of timers that can expire together, the empty
// one included, with the part of z in which just those do. expired is indexed
// by timer. It stops, and returns false, once visit does.
func (z Zone) Split(visit func(part Zone, expired []bool) bool) bool {
	return z.split(1, make([]bool, z.Timers()+1), visit)
}

func (z Zone) split(timer int, expired []bool, visit func(Zone, []bool) bool) bool {
	for ; timer < z.size; timer++ {
		mayExpire, mayRun := z.most[timer] == 0, z.most[timer*z.size] > 0
		expired[timer] = mayExpire
		if mayExpire && mayRun {
			if !z.with(timer, 0, 0).split(timer+1, expired, visit) {
				return false
			}
			z, expired[timer] = z.with(0, timer, -1), false
		}
	}
	return visit(z, expired)
}

// with returns the part of z, which must not be empty, in which i comes after j by no more than most.
func (z Zone) with(i, j int, most int64) Zone {
	part := z.Clone()
	part.restrict(i, j, most)
	return part
}

// restrict changes z so that i comes after j by no more than most. It fails if that would leave z empty.
func (z Zone) restrict(i, j int, most int64) bool {
	if most >= z.most[i*z.size+j] {
		return true
	} else if most < -z.most[j*z.size+i] {
		return false
	}
	for a := range z.size {
		toJ := z.most[a*z.size+i] + most
		for b := range z.size {
			if onward := z.most[j*z.size+b]; toJ < z.most[a*z.size+b]-onward { // a sum of three could overflow
				z.most[a*z.size+b] = toJ + onward
			}
		}
	}
	return true
}
