package reuse

import (
	"math/big"
	"slices"

	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// Operators lets rules that cannot fire together share a multiplier, divider, shifter, function, read of an array,
// adder or comparator, where that is smaller and not much slower. Multiplexers before the first rule choose its operands.
//
// It is sound since at most one of the results matters in a cycle, and the multiplexers choose its operands then.
// It makes no loop, not even a false one, since it lets no output depend on a further input.
func Operators(m *rtl.Module) {
	// The large ones come first. Once rules have the same product, their sums have an operand in common.
	eachDataflow(m, 3, func(d *dataflow, e *edits) { shareOperators(d, e, false) })
	eachDataflow(m, 2, func(d *dataflow, e *edits) { shareOperators(d, e, true) })
}

const (
	// leastSaving is a number of cells. Below it the estimates are mostly noise.
	leastSaving = 10
	// These keep the search linear: the tasks of a unit, and the units that a task tries to join.
	mostTasks = 64
	mostTried = 8
)

// sharer is one round of the pass.
type sharer struct {
	*dataflow
	*edits
	// isShared has the values that a unit gives by now, and isCopied those whose text one has repeated. None may be both.
	isShared, isCopied map[*value]bool
	// added has the sources of all units so far, which any computed variable may have by now.
	added *big.Int
}

func shareOperators(d *dataflow, e *edits, light bool) {
	var kinds []unitKind
	tasks := map[unitKind][]*task{}
	for _, v := range d.values {
		if v.isPinned || v.tail == 0 || len(v.occurrences) == 0 || len(v.paths) == 0 || slices.Contains(v.paths, d.root) {
			continue
		}
		if t, kind := taskOf(v); t != nil && kind.isLight() == light {
			if tasks[kind] == nil {
				kinds = append(kinds, kind)
			}
			t.needed, tasks[kind] = d.whenNeeded(v), append(tasks[kind], t)
		}
	}
	d.traceNets()
	s := &sharer{d, e, map[*value]bool{}, map[*value]bool{}, new(big.Int)}
	var units []unit
	for _, kind := range kinds {
		units = append(units, s.gather(kind, tasks[kind])...)
	}
	slices.SortStableFunc(units, func(a, b unit) int { return a.position() - b.position() })
	for _, u := range units {
		s.share(u)
	}
}

// gather puts each task into the unit in which it saves most, or into a new one.
func (s *sharer) gather(kind unitKind, tasks []*task) []unit {
	var units []unit
	var busy []bdd.Formula // when each is needed
	for _, t := range tasks {
		if t.needed == bdd.Never {
			continue
		}
		best, bestGain, joined := -1, 0, unit{}
		for i := max(len(units)-mostTried, 0); i < len(units); i++ {
			if len(units[i].tasks) == mostTasks || !s.Excludes(busy[i], t.needed) {
				continue
			}
			before := units[i].saving()
			for _, option := range []*task{t, t.swapped()} {
				if option == nil {
					continue
				}
				larger := units[i].with(option)
				if gain := larger.saving() - before; gain > bestGain && s.canJoin(units[i], option) {
					best, bestGain, joined = i, gain, larger
				}
			}
		}
		if best < 0 {
			units, busy = append(units, unit{kind, []*task{t}}), append(busy, t.needed)
		} else {
			units[best], busy[best] = joined, s.Or(busy[best], t.needed)
		}
	}
	return units
}

// canJoin sorts out early most of the tasks that would make build fail.
func (s *sharer) canJoin(u unit, t *task) bool {
	x, pair := &expresser{dataflow: s.dataflow, position: u.position()}, []*task{u.tasks[0], t}
	for _, member := range pair {
		if slices.ContainsFunc(member.operands, func(o operand) bool { return x.express(o.value) == nil }) {
			return false
		}
	}
	return t.occurrences[0].position >= u.position() && !overlap(sourcesOf(x.nets), barredFor(pair))
}

func sourcesOf(nets []*net) *big.Int {
	sources := new(big.Int)
	for _, n := range nets {
		sources = union(sources, n.sources)
	}
	return sources
}

func barredFor(tasks []*task) *big.Int {
	barred := new(big.Int)
	for _, t := range tasks {
		for _, o := range t.occurrences {
			barred = union(barred, o.net.barred)
		}
	}
	return barred
}

// share builds a unit, or else tries its halves.
func (s *sharer) share(u unit) {
	if len(u.tasks) < 2 || u.saving() < leastSaving || s.build(u) {
		return
	}
	half := (len(u.tasks) + 1) / 2
	s.share(unit{u.kind, u.tasks[:half]})
	// At a later position it would be out of the order that added relies on. The next round finds it.
	if rest := (unit{u.kind, u.tasks[half:]}); rest.position() == u.position() {
		s.share(rest)
	}
}

// build reports whether the unit can be had, makes no new path and is fast enough.
func (s *sharer) build(u unit) bool {
	w := &wiring{unit: u, expresser: &expresser{dataflow: s.dataflow, position: u.position()}}
	for _, t := range u.tasks {
		w.needed = s.Or(w.needed, t.needed)
	}
	if !w.connect() || !s.isFastEnough(w) {
		return false
	}
	sources := sourcesOf(w.nets)
	if w.readsComputed {
		sources = union(sources, s.added)
	}
	isOwn := func(v *value) bool { return slices.ContainsFunc(u.tasks, func(t *task) bool { return t.value == v }) }
	if overlap(sources, barredFor(u.tasks)) ||
		slices.ContainsFunc(w.rebuilt, func(v *value) bool { return s.isShared[v] || isOwn(v) }) ||
		slices.ContainsFunc(u.tasks, func(t *task) bool { return s.isCopied[t.value] }) {
		return false
	}
	s.added = union(s.added, sources)
	for _, v := range w.rebuilt {
		s.isCopied[v] = true
	}
	result := w.write(s.edits)
	for _, t := range u.tasks {
		s.isShared[t.value] = true
		own := result.Convert(t.typ)
		if t.inverts {
			own = own.Not()
		}
		for _, o := range t.occurrences {
			s.replace(o.use, o.node, own)
		}
	}
	return true
}

// isFastEnough lets the longest path of the process grow by a tenth for an adder or a comparator. A larger unit saves
// far more, and may add a fifth and a multiplexer.
func (s *sharer) isFastEnough(w *wiring) bool {
	_, delay := w.cost()
	tail := slices.MaxFunc(w.tasks, func(a, b *task) int { return a.tail - b.tail }).tail
	allowed := s.slowest + s.slowest/10 + tableDelay // the multiplexer before it mostly stands for one behind
	if !w.kind.isLight() {
		allowed = s.slowest + s.slowest/5 + 2*tableDelay
	}
	return w.arrival+delay+tail <= allowed
}
