package workaround

import (
	"math"
	"slices"

	"syndevs/internal/hw/rtl"
)

// mostDrivers is how many nets a value is followed through one by one. A choice among all states of a large machine has
// as many as those, and to compare them all at each branch would take the cube of that.
const mostDrivers = 32

// bundle puts one net in the place of all of one home. It may equal any other there, which can only protect more copies.
func (d *drivers) bundle(home *rtl.Signal) {
	all, falseSides := &net{age: math.MaxInt, home: home, isBundle: true}, drivers{}
	for _, n := range d.whole {
		if n.home == home && n.whenFalse != nil {
			all.age, all.copies, n.bundles = min(all.age, n.age), append(all.copies, n.copies...), append(n.bundles, all)
			for _, side := range n.whenFalse.nets {
				if side.home == home || len(falseSides.nets) >= mostDrivers {
					side = &net{home: side.home, isBundle: true}
				}
				if !slices.ContainsFunc(falseSides.nets, side.isCoveredBy) {
					falseSides.nets = append(falseSides.nets, side)
				}
			}
		}
	}
	all.whenFalse = &falseSides
	isBundled := func(n *net) bool { return n.home == home }
	d.nets, d.whole = append(slices.DeleteFunc(slices.Clone(d.nets), isBundled), all), append(slices.DeleteFunc(slices.Clone(d.whole), isBundled), all)
}

func (n *net) isCoveredBy(other *net) bool {
	return n == other || other.isBundle && n.home == other.home
}

func (n *net) mayEqual(other *net) bool {
	return n.isCoveredBy(other) || other.isCoveredBy(n)
}
