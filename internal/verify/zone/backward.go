package zone

// Before returns the part of z from which Follow, with these origins, can lead into goal. It is false if there is none.
func (z Zone) Before(goal Zone, origins []Origin) (Zone, bool) {
	if len(origins) == 0 {
		return z, true
	}
	// The later tick joins the timers, and goal bounds it against them.
	both, later := z.withLaterTick(origins[0]), z.size
	place := func(i int) (timer int, offset int64) {
		if i == 0 {
			return later, 0
		}
		return origins[i-1].Old, origins[i-1].Length
	}
	for i := range goal.size {
		for j := range goal.size {
			a, afterA := place(i)
			b, afterB := place(j)
			if !both.restrict(a, b, goal.most[i*goal.size+j]-afterA+afterB) {
				return Zone{}, false
			}
		}
	}
	before := Zone{size: z.size, most: make([]int64, 0, len(z.most))}
	for i := range z.size {
		before.most = append(before.most, both.most[i*both.size:][:z.size]...)
	}
	return before, true
}

// withLaterTick adds a last number for any tick after the present, through the deadline of one timer.
func (z Zone) withLaterTick(until Origin) Zone {
	both := Zone{size: z.size + 1, most: make([]int64, 0, (z.size+1)*(z.size+1))}
	for i := range z.size {
		both.most = append(append(both.most, z.most[i*z.size:][:z.size]...), z.most[i*z.size]-1)
	}
	for j := range z.size {
		both.most = append(both.most, z.most[until.Old*z.size+j]+until.Length)
	}
	both.most = append(both.most, 0)
	return both
}

// Without appends zones that do not overlap, and together have what lies in z but not in other.
// If the two do not meet, it appends z itself and returns false.
func (z Zone) Without(pieces []Zone, other Zone) (_ []Zone, meet bool) {
	if other.Covers(z) {
		return pieces, true
	}
	rest, first := z.Clone(), len(pieces)
	for at, most := range other.most {
		if most >= rest.most[at] {
			continue
		}
		i, j, outside := at/z.size, at%z.size, rest.Clone()
		if !rest.restrict(i, j, most) {
			return append(pieces[:first], z), false
		}
		outside.restrict(j, i, -most-1)
		pieces = append(pieces, outside)
	}
	return pieces, true
}
