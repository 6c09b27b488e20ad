package reuse

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/hw/bdd"
	"syndevs/internal/hw/rtl"
)

// Stores turns those of one value to one variable, by several rules, into a single store behind them. Each rule
// raises a flag in its place, so the value passes one multiplexer, or just the enable of its register.
//
// It is sound since nothing that runs between a rule and the new store reads or writes the variable.
func Stores(m *rtl.Module) {
	eachDataflow(m, 1, func(d *dataflow, e *edits) {
		var all []sinking
		for _, c := range d.cells {
			if stores := commonest(c.accesses, func(v *value) bool { return !v.isConst() }); countStatements(stores) > 1 {
				all = append(all, sinking{c, stores, stores[len(stores)-1].position + 1})
			}
		}
		d.sink(e, "load_", all)
	})
}

// Clears does the same for the stores of the constant that a register's reset gives, even for one, and puts that last of all.
// The flip-flops' own synchronous reset then serves, which synthesis finds only in the multiplexer next to them.
// If a register has no reset, any constant will do.
func Clears(m *rtl.Module) {
	eachDataflow(m, 1, func(d *dataflow, e *edits) {
		resets := findResets(m)
		var all []sinking
		for _, c := range d.cells {
			isFree := resets.freeConstants(c)
			if isFree == nil {
				continue
			}
			if stores := commonest(c.accesses, isFree); len(stores) > 0 && !d.comeLast(c, stores) {
				all = append(all, sinking{c, stores, c.history[len(c.history)-1].from})
			}
		}
		d.sink(e, "reset_", all)
	})
}

// commonest returns the stores, inside branches, of the wanted value that has most of them.
func commonest(accesses []access, isWanted func(*value) bool) []access {
	// A store in a procedure can only go if it does the same at each call.
	values := map[*rtl.Assign]*value{}
	for _, a := range accesses {
		if v, isMet := values[a.assign]; a.stored != nil && (isMet && v != a.stored || a.path.test == nil) {
			values[a.assign] = nil
		} else if a.stored != nil && !isMet {
			values[a.assign] = a.stored
		}
	}
	var best []access
	stores := map[*value][]access{}
	for _, a := range accesses {
		if v := a.stored; v != nil && a.assign != nil && values[a.assign] == v && !a.assign.Kept && isWanted(v) {
			stores[v] = append(stores[v], a)
			if len(stores[v]) > len(best) {
				best = stores[v]
			}
		}
	}
	return best
}

func countStatements(stores []access) int {
	seen := map[*rtl.Assign]bool{}
	for _, a := range stores {
		seen[a.assign] = true
	}
	return len(seen)
}

// comeLast reports whether some stores are next to the register already, or have no other value to get past.
func (d *dataflow) comeLast(c *cell, stores []access) bool {
	last := stores[len(stores)-1]
	isOutermost := last.path.parent == d.root && last.path.holds && last.position+1 == c.history[len(c.history)-1].from
	hasData := slices.ContainsFunc(c.accesses[1:], func(a access) bool { return a.isWrite && (a.stored == nil || !a.stored.isConst()) })
	return !hasData || len(stores) == 1 && isOutermost
}

// sinking is some stores of one value, and the position for the one that replaces them.
type sinking struct {
	cell     *cell
	stores   []access
	position int
}

// leastSunkBits is the width from which the multiplexers that are saved outweigh the logic of a flag.
const leastSunkBits = 12

// sink gives those that have the same rules one flag.
func (d *dataflow) sink(e *edits, prefix string, all []sinking) {
	var keys []string
	groups := map[string][]sinking{}
	for _, s := range all {
		if !s.cell.canHold || len(s.cell.elements) > 0 || s.cell.place.Type.Kind == rtl.KindEnum || !d.canSink(s) {
			continue
		}
		key := fmt.Append(nil, s.position)
		for _, a := range s.stores {
			key = fmt.Appendf(key, " %p", a.path)
		}
		if groups[string(key)] == nil {
			keys = append(keys, string(key))
		}
		groups[string(key)] = append(groups[string(key)], s)
	}
	for _, key := range keys {
		group, bits := groups[key], 0
		for _, s := range group {
			bits += s.cell.place.Type.Width()
		}
		if bits >= leastSunkBits {
			slices.SortStableFunc(group, func(a, b sinking) int { return a.stores[0].number - b.stores[0].number })
			d.sinkTogether(e, prefix, group)
		}
	}
}

func (d *dataflow) canSink(s sinking) bool {
	if s.cell.at(s.stores[0].position) == s.cell.at(0) {
		return false // it has no value before them, so the flag would make a latch
	}
	pending, stores := bdd.Never, s.stores
	for _, a := range s.cell.accesses {
		switch {
		case a.position >= s.position:
		case len(stores) > 0 && a == stores[0]:
			pending, stores = d.Or(pending, a.path.when), stores[1:]
		case !d.Excludes(pending, a.path.when):
			return false
		}
	}
	return (&expresser{dataflow: d, position: s.position}).express(s.stores[0].stored) != nil
}

func (d *dataflow) sinkTogether(e *edits, prefix string, group []sinking) {
	first := group[0]
	flag := d.process.Variable(prefix+nameOfAll(group), rtl.Bit)
	var body rtl.Block
	for _, s := range group {
		stored := s.stores[0].assign.Value
		if !stored.IsConst() {
			stored = (&expresser{dataflow: d, position: s.position}).express(s.stores[0].stored)
		}
		body.Add(s.cell.place.Set(stored))
		for _, a := range s.stores {
			e.statements[a.assign] = nil
		}
	}
	for _, a := range first.stores {
		e.statements[a.assign] = rtl.Do(flag.Set(rtl.True))
	}
	e.insert(first.stores[0].position, flag.Set(rtl.False))
	e.after[first.position] = rtl.Do(e.after[first.position], rtl.When(flag, body))
}

// nameOfAll joins the names of the first few variables.
func nameOfAll(group []sinking) string {
	const mostNames = 3
	var names []string
	for _, s := range group {
		if name := nameOf(s.cell.place); len(names) <= mostNames && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	if len(names) > mostNames {
		names = append(names[:mostNames-1], "etc")
	}
	return strings.Join(names, "_")
}
