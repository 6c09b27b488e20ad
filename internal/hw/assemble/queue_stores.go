package assemble

import (
	"fmt"
	"math/bits"
	"slices"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/rtl"
)

// store keeps the items of a queue, in one of the forms of allocate.QueueForm.
type store interface {
	// holds and oldest read the registers. oldest is nil if the items have no value.
	holds(count int) *rtl.Expr
	oldest() *rtl.Expr
	// step returns the statements that add a cycle's items, for which there is room, and let the oldest of those before leave.
	step(added []build.Lane, leaves *rtl.Expr) rtl.Block
}

func (q *queue) newStore() store {
	spec := q.spec
	if spec.Relays {
		return relay{q.newPlace("item", "")}
	}
	switch form := allocate.Queue(spec.Depth, spec.Of.Width(), spec.Adds, allocate.Options{EagerMemories: q.EagerMemories}); form {
	case allocate.QueueInRegister:
		return q.newPlace("item", "")
	case allocate.QueueInSkidBuffer:
		return &skidBuffer{q.newPlace("head", ""), q.newPlace("spare", "Catches the item that comes while the head waits.")}
	default:
		return q.newRing(form == allocate.QueueInRAM)
	}
}

// place is a register for one item.
type place struct {
	*queue
	filled, item *rtl.Expr
}

func (q *queue) newPlace(name, comment string) place {
	p := place{queue: q, filled: q.Cleared(name+"_filled", rtl.Bit, comment)}
	if q.out.HasData() {
		p.item = q.Register(name, q.spec.Of, "")
	}
	return p
}

func (p place) holds(count int) *rtl.Expr {
	if count == 0 {
		return p.Stored(p.filled).Not()
	}
	return p.Stored(p.filled)
}

func (p place) oldest() *rtl.Expr {
	if p.item == nil {
		return nil
	}
	return p.Stored(p.item)
}

// load takes the data whether or not it is valid, so that the enable of the register waits for no rule.
func (p place) load(from build.Lane) rtl.Block {
	b := rtl.Do(p.filled.Set(from.Valid))
	if p.item != nil {
		b.Add(p.item.Set(from.Data))
	}
	return b
}

func (p place) step(added []build.Lane, leaves *rtl.Expr) rtl.Block {
	return rtl.Chain(rtl.Case(p.filled.Not(), p.load(added[0])), rtl.Case(leaves, p.filled.Set(rtl.False)))
}

// relay is the store of a sender that gets at most one item a tick. The one before has left as that tick began.
type relay struct{ place }

func (r relay) step(added []build.Lane, _ *rtl.Expr) rtl.Block {
	return rtl.When(r.OnTickStart().Or(r.filled.Not()), r.load(added[0]))
}

type skidBuffer struct{ head, spare place }

func (s *skidBuffer) holds(count int) *rtl.Expr {
	switch count {
	case 0:
		return s.head.holds(0)
	case 1:
		return s.head.holds(1).And(s.spare.holds(0))
	}
	return s.spare.holds(1)
}

func (s *skidBuffer) oldest() *rtl.Expr { return s.head.oldest() }

func (s *skidBuffer) step(added []build.Lane, leaves *rtl.Expr) rtl.Block {
	spare, advances := s.spare, s.head.Step.Variable("advances", rtl.Bit)
	next := build.Lane{Valid: spare.filled.Or(added[0].Valid)}
	var catches rtl.Block
	if spare.item != nil {
		next.Data = rtl.Mux(spare.filled, spare.item, added[0].Data)
		// With the head's own condition, synthesis would share its multiplexer, which then packs with neither register.
		catches = rtl.When(s.holds(1), spare.item.Set(added[0].Data))
	}
	return rtl.Do(
		advances.Set(leaves.Or(s.head.filled.Not())),
		rtl.When(advances, s.head.load(next)),
		catches,
		spare.filled.Set(next.Valid.And(advances.Not())))
}

// ring keeps the items in an array. Of items without a value it has only the count.
type ring struct {
	*queue
	count, head, tail *rtl.Expr
	size              int
	word              rtl.Type
	read              *rtl.Expr
	write             func(word *rtl.Expr) rtl.Block // at the tail
}

func (q *queue) newRing(inRAM bool) *ring {
	r := &ring{queue: q, count: q.Cleared("count", rtl.UpTo(int64(q.spec.Depth)), ""), size: q.spec.Depth, word: q.spec.Of}
	if !q.out.HasData() {
		return r
	}
	if r.word.IsAggregate() {
		r.word = rtl.Unsigned(r.word.Width())
	}
	index := rtl.UpTo(int64(r.size - 1))
	r.head, r.tail = q.Cleared("head", index, "The index of the oldest item."), q.Cleared("tail", index, "That of the next to be added.")
	if inRAM {
		r.addBanks()
		return r
	}
	items := q.Register("items", r.word.Array(r.size), "")
	r.read = q.Stored(items).At(q.Stored(r.head))
	r.write = func(word *rtl.Expr) rtl.Block { return rtl.Do(items.At(r.tail).Set(word)) }
	return r
}

// addBanks puts the ring into block RAM, which is asked a cycle ahead for the word at the head. Items in a row go to
// different banks, so that each has one write a cycle at most.
func (r *ring) addBanks() {
	r.size = 1 << r.head.Type.Bits // the words are there anyway, and the indices then wrap by themselves
	banks := allocate.Banks(r.spec.Adds)
	low := bits.Len(uint(banks - 1))
	row := func(index *rtl.Expr) *rtl.Expr { return index.Slice(index.Type.Bits-1, low) }
	isIn := func(bank int, index *rtl.Expr) *rtl.Expr {
		if bank == 0 {
			return rtl.True // it is asked last
		}
		return index.Resize(low).Is(int64(bank))
	}
	rams := make([]*build.RAM, banks)
	for bank := range rams {
		name := "items"
		if banks > 1 {
			name = fmt.Sprint("bank_", bank)
		}
		rams[bank] = r.NewRAM(name, r.size/banks, build.WordPart{Name: name, Type: r.word})
		port := rams[bank].NewPort(build.NewWord)
		r.Ahead.Add(port.Index.Set(row(r.head)))
		if bank == 0 {
			r.read = port.Value
		} else {
			r.read = rtl.Mux(isIn(bank, r.Stored(r.head)), port.Value, r.read)
		}
	}
	r.write = func(word *rtl.Expr) rtl.Block {
		var writes []rtl.Branch
		for bank, ram := range slices.Backward(rams) {
			writes = append(writes, rtl.Case(isIn(bank, r.tail), ram.Write(row(r.tail), word)))
		}
		return rtl.Chain(writes...)
	}
}

func (r *ring) holds(count int) *rtl.Expr { return r.Stored(r.count).Is(int64(count)) }

func (r *ring) oldest() *rtl.Expr {
	if r.read == nil || r.word == r.spec.Of {
		return r.read
	}
	return r.Module.Let("oldest_word", r.read).Convert(r.spec.Of)
}

func (r *ring) step(added []build.Lane, leaves *rtl.Expr) rtl.Block {
	b := recount(r.count, added, leaves)
	if r.read == nil {
		return b
	}
	b.Add(rtl.Blank())
	for _, lane := range slices.Backward(added) {
		b.Add(rtl.When(lane.Valid, r.write(lane.Data.Convert(r.word)), advance(r.tail, r.size)))
	}
	return rtl.Do(b, rtl.When(leaves, advance(r.head, r.size)))
}

// advance moves an index on by one, in a ring of some size.
func advance(index *rtl.Expr, size int) rtl.Block {
	if size == 1<<index.Type.Bits {
		return rtl.Do(index.Set(index.Plus(1)))
	}
	return rtl.Chain(rtl.Case(index.Is(int64(size-1)), index.SetInt(0)), rtl.Else(index.Set(index.Plus(1))))
}
