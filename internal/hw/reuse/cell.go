package reuse

import (
	"slices"
	"sort"
	"strings"

	"syndevs/internal/hw/rtl"
)

// cell is a signal that a process assigns, or an element of such an array at a constant index.
type cell struct {
	place *rtl.Expr
	// elements has a cell for each constant index that the process uses.
	elements []*cell
	byIndex  map[uint64]*cell
	// canHold means that it is a variable which all of the process can read.
	canHold bool

	now      content
	history  []version // from the start, and after each statement of the body that changes it
	accesses []access
}

// content is what a cell has.
type content struct {
	value *value
	net   *net
}

type version struct {
	content
	from int // a position
}

// access is a read or a write. stored is nil unless it is an assignment to exactly this cell.
type access struct {
	*use
	isWrite bool
	stored  *value
}

// journal has the cells that a branch has changed, and what they had before.
type journal struct {
	cells  []*cell
	before map[*cell]content
}

func (d *dataflow) declareCells() {
	visible := map[*rtl.Signal]bool{}
	for _, s := range d.process.Variables {
		visible[s] = true
	}
	declare := func(place *rtl.Expr) *cell {
		c := &cell{place: place, canHold: visible[place.Root()], now: content{d.unknown(place.Type), d.root.net}}
		c.history, d.cells = []version{{content: c.now}}, append(d.cells, c)
		return c
	}
	signals := rtl.Block{d.process}.Writes()
	for _, procedure := range d.process.Procedures {
		signals = append(signals, procedure.Params...)
	}
	for _, s := range signals {
		d.whole[s] = declare(s.Ref())
		d.whole[s].byIndex = map[uint64]*cell{}
	}
	noteElement := func(e *rtl.Expr) {
		if array := d.arrayOf(e); array != nil && d.cellOf(e) == nil {
			c := declare(e)
			array.elements, array.byIndex[e.Args[1].Value.Word()] = append(array.elements, c), c
		}
	}
	rtl.Block{d.process}.Walk(func(s rtl.Stmt) {
		values, targets := rtl.Operands(s)
		for _, e := range append(values, targets...) {
			(*e).Walk(noteElement)
		}
	})
}

// arrayOf returns the cell of which e is an element at a constant index, or nil.
func (d *dataflow) arrayOf(e *rtl.Expr) *cell {
	if e.Op != rtl.OpElement || !e.Args[1].IsConst() || !e.Args[0].Type.IsArray() {
		return nil
	}
	return d.whole[e.Args[0].Signal]
}

// cellOf returns the cell that e names, or nil.
func (d *dataflow) cellOf(e *rtl.Expr) *cell {
	if array := d.arrayOf(e); array != nil {
		return array.byIndex[e.Args[1].Value.Word()]
	}
	return d.whole[e.Signal]
}

func (d *dataflow) assign(a *rtl.Assign) {
	u := d.evaluate(&a.Value, a)
	whole, c := d.whole[a.Target.Root()], d.cellOf(a.Target)
	if c == nil {
		d.storePart(whole, a, u)
		return
	}
	plain := u.result
	for plain.isConversion() {
		plain = plain.args[0]
	}
	if plain.storedIn == nil {
		plain.storedIn = c
	}
	if c == whole {
		d.storeWhole(c, u.result, u)
		return
	}
	c.note(access{u, true, u.result})
	d.set(c, content{u.result, u.net})
	whole.accesses = append(whole.accesses, access{use: u, isWrite: true})
	d.set(whole, content{d.unknown(whole.place.Type, whole.now.value, u.result), d.join(whole.now.net, u.net)})
}

func (d *dataflow) storeWhole(c *cell, v *value, u *use) {
	c.note(access{u, true, v})
	var copied map[uint64]*cell
	if source := d.cellOf(*u.slot); source != nil {
		copied = source.byIndex
	}
	for _, element := range c.elements {
		if from := copied[element.place.Args[1].Value.Word()]; from != nil {
			d.set(element, content{d.resolve(from.now.value, u.path.when), u.net})
		} else {
			d.set(element, content{d.elementOf(v, element), u.net})
		}
	}
	d.set(c, content{v, u.net})
}

// storePart follows a store to a part that is no cell, after which nothing is known of the signal.
func (d *dataflow) storePart(c *cell, a *rtl.Assign, u *use) {
	indices, madeOf := d.newUse(&a.Target, a), []*value{c.now.value, u.result}
	indices.isTarget = true
	for _, index := range a.Target.Indices() {
		madeOf = append(madeOf, d.valueOf(index, indices, nil))
	}
	d.nets = append(d.nets, indices.net)
	c.note(access{use: u, isWrite: true})
	d.set(c, content{d.unknown(c.place.Type, madeOf...), d.join(c.now.net, u.net, indices.net)})
	for _, element := range c.elements {
		d.set(element, content{d.elementOf(c.now.value, element), c.now.net})
	}
}

func (d *dataflow) elementOf(array *value, element *cell) *value {
	return d.apply(element.place, array, d.apply(element.place.Args[1]))
}

func (d *dataflow) set(c *cell, to content) {
	if d.undo.before == nil {
		d.undo.before = map[*cell]content{}
	}
	if _, isNoted := d.undo.before[c]; !isNoted {
		d.undo.cells, d.undo.before[c] = append(d.undo.cells, c), c.now
	}
	c.now = to
}

// note adds an access to a cell and to its elements.
func (c *cell) note(a access) {
	c.accesses = append(c.accesses, a)
	a.stored = nil
	for _, element := range c.elements {
		element.accesses = append(element.accesses, a)
	}
}

// mostHolders keeps the search among them short, as for a value that fills an array.
const mostHolders = 4

// settle records what a statement of the body has changed.
func (d *dataflow) settle() {
	for _, c := range d.undo.cells {
		c.history = append(c.history, version{c.now, d.position + 1})
		if v := c.now.value; c.canHold && len(v.holders) < mostHolders && !slices.Contains(v.holders, c) {
			v.holders = append(v.holders, c)
		}
	}
}

// at returns what the cell has at a position.
func (c *cell) at(position int) content {
	later := sort.Search(len(c.history), func(i int) bool { return c.history[i].from > position })
	return c.history[later-1].content
}

// nameOf returns that of a place in the model, without the mark of a variable.
func nameOf(place *rtl.Expr) string { return strings.TrimPrefix(place.Root().Name, "v_") }
