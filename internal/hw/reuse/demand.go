package reuse

import (
	"slices"

	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// demand is what the users of a value ask of it.
type demand struct {
	// paths has those on which it matters. On any other, the process's results are the same whatever takes its place.
	paths []*path
	// usedBits is how many of its low bits matter.
	usedBits int
	// arrival is the time that the logic before it takes, and tail that of the logic after it. tail is 0 if it only
	// serves to report faults, which most designs leave out of their hardware.
	arrival, tail int
}

// mostPaths is the number from which a value counts as needed in all of the block around them.
const mostPaths = 16

// need notes that v matters on some paths.
func (v *value) need(paths ...*path) {
	if len(v.args) == 0 && v.ways == nil {
		return
	}
	for _, p := range paths {
		if !slices.ContainsFunc(v.paths, func(known *path) bool { return around(known, p) == known }) {
			v.paths = append(v.paths, p)
		}
		if len(v.paths) > mostPaths {
			for _, other := range v.paths {
				p = around(p, other)
			}
			v.paths = []*path{p}
		}
	}
}

// around returns the path of the innermost block that has both.
func around(a, b *path) *path {
	for a != b {
		if a.depth < b.depth {
			a, b = b, a
		}
		a = a.outer
	}
	return a
}

// whenNeeded returns the formula under which a value matters.
func (d *dataflow) whenNeeded(v *value) bdd.Formula {
	when := bdd.Never
	for _, p := range v.paths {
		when = d.Or(when, p.when)
	}
	return when
}

// findDemand goes from the results of the process back to what they are made of. The tests have their paths already.
func (d *dataflow) findDemand() {
	for _, v := range d.values {
		v.arrival = arrivalOf(v)
	}
	for _, c := range d.cells {
		if s, v := c.place.Signal, c.now.value; s != nil && s.Class != rtl.Variable {
			v.need(d.root)
			v.usedBits = v.typ.Bits
			if !s.ReportsFault {
				v.tail, d.slowest = 1, max(d.slowest, v.arrival+1)
			}
		}
	}
	for _, v := range slices.Backward(d.values) {
		if len(v.paths) > 0 {
			d.passDemandOn(v)
		}
	}
}

func (d *dataflow) passDemandOn(v *value) {
	tail := 0
	if v.tail > 0 {
		tail = v.tail + delayOf(v)
	}
	pass := func(to *value, paths ...*path) {
		bits := to.typ.Bits
		if v.isConversion() || v.is(rtl.OpAdd) || v.is(rtl.OpSub) {
			bits = min(bits, v.usedBits)
		}
		to.need(paths...)
		to.tail, to.usedBits = max(to.tail, tail), max(to.usedBits, bits)
	}
	for i, arg := range v.args {
		if v.is(rtl.OpMux) && i > 0 && len(arg.args) > 0 {
			for _, p := range v.paths {
				pass(arg, d.fork(p, p, v.args[0], i == 1))
			}
		} else {
			pass(arg, v.paths...)
		}
	}
	for _, w := range v.ways {
		pass(w.value, w.path)
		for p := w.path; p.test != nil && p.tail < tail; p = p.parent {
			p.tail, p.test.tail = tail, max(p.test.tail, tail)
		}
	}
	if v.ways != nil {
		pass(v.otherwise, v.paths...)
	}
}

func arrivalOf(v *value) int {
	latest := 0
	for _, arg := range v.args {
		latest = max(latest, arg.arrival)
	}
	for _, w := range v.ways {
		latest = max(latest, w.value.arrival, v.otherwise.arrival, w.path.settled())
	}
	return latest + delayOf(v)
}

// settled returns the time at which all tests of a path are.
func (p *path) settled() int {
	if p.arrival == 0 && p.test != nil {
		p.arrival = max(p.parent.settled(), p.test.arrival, 1)
	}
	return p.arrival
}
