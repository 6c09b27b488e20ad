package assemble

import (
	"fmt"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/reset"
	"syndevs/internal/hw/rtl"
)

// divider is the one prescaler of a design. The first cycle of a tick loads its count, which so needs no reset. The borrow
// out of the count sets a flip-flop: that of the next first cycle, or that of the last cycle if any logic asks for it.
type divider struct {
	cycles      int64
	first, last *rtl.Expr
	count, next *rtl.Expr // nil if a tick has only those two cycles; next is count - 1
	zeroIn      int64     // the cycle in which count is 0
}

// addDivider gives the shell its firstCycle and lastCycle. Unless needsLast, that is slow logic, for the divider and simulation.
func (s *shell) addDivider(needsLast bool) {
	m, cycles := s.Module, s.Design.CyclesPerTick
	s.firstCycle, s.lastCycle = rtl.True, rtl.True
	if cycles == 1 {
		return
	}
	d := &divider{cycles: cycles, first: m.Register("tick_start", rtl.Bit), zeroIn: cycles - 1}
	var body rtl.Block
	firsts := []*rtl.Assign{d.first.Set(rtl.True)}
	switch {
	case cycles == 2:
		d.last = m.Let("tick_end", d.first.Not())
	case needsLast:
		d.zeroIn--
		d.last = m.Register("tick_end", rtl.Bit)
		firsts = append(firsts, d.last.Set(rtl.False))
		body.Add(d.last.Set(s.addCount(d)), s.countDown(d))
		if stride := s.stride(); stride != nil {
			body.Add(rtl.Simulated(d.last.Set(d.first.Not().And(d.count.Convert(stride.Type).Lt(stride)))))
		}
	default:
		d.last = m.Let("tick_end", s.addCount(d))
		body.Add(s.countDown(d))
	}
	m.Add(rtl.Blank())
	s.clocked("divide", rtl.Do(d.first.Set(d.last), body), firsts...)
	s.divider, s.firstCycle, s.lastCycle = d, d.first, d.last
}

// addCount declares the count, and returns whether it has run out.
func (s *shell) addCount(d *divider) *rtl.Expr {
	const mostComparedBits = 4
	t := rtl.UpTo(d.zeroIn - 1)
	d.count = s.Module.Register("divider", t).Describe("Each tick's first cycle loads it, and the others count it down.")
	if t.Bits <= mostComparedBits {
		d.next = d.count.Plus(-1)
		return d.first.Not().And(d.count.Is(0))
	}
	withBorrow := s.Module.Let("divider_next", d.count.Resize(t.Bits+1).Plus(-1))
	d.next = withBorrow.Convert(t)
	return d.first.Not().And(withBorrow.Top())
}

func (s *shell) countDown(d *divider) rtl.Block {
	cycles := s.Module.Constant(rtl.Constant{Name: "cycles_per_tick", Value: num.Of(d.cycles), Comment: s.assembler.tickText()})
	count := rtl.Do(d.count.Set(d.next))
	if stride := s.stride(); stride != nil {
		count.Add(rtl.Simulated(d.count.Set(d.count.Sub(stride.Convert(d.count.Type)))))
	}
	return rtl.Chain(rtl.Case(d.first, d.count.Set(cycles.Plus(d.zeroIn-1-d.cycles, d.count.Type))), rtl.Else(count))
}

// stride returns nil, or how many cycles a harness lets the present one stand for.
func (s *shell) stride() *rtl.Expr { return s.wires[s.top.Stride.Name] }

// decodeCycles returns a flip-flop for each of some later cycles of a tick, which is high in just that one. An early one ends
// a chain of them from the first cycle, which is cheaper than a test of the count.
func (s *shell) decodeCycles(wanted []int) map[int]*rtl.Expr {
	const longestChain = 4
	var body rtl.Block
	var all []*rtl.Expr
	flags, last := map[int]*rtl.Expr{0: s.firstCycle}, 0
	for _, cycle := range wanted {
		if cycle-last > longestChain {
			last = cycle - 1
			flags[last] = s.divider.isIn(int64(last))
		}
		for ; last < cycle; last++ {
			flags[last+1] = s.Module.Register(fmt.Sprint("tick_cycle_", last+1), rtl.Bit)
			body.Add(flags[last+1].Set(flags[last]))
			all = append(all, flags[last+1])
		}
	}
	if len(all) > 0 {
		s.clocked("decode_cycles", body, reset.Zeroed(all...)...)
	}
	return flags
}

// isIn returns the test for a cycle of the tick.
func (d *divider) isIn(cycle int64) *rtl.Expr {
	switch cycle {
	case 0:
		return d.first
	case d.cycles - 1:
		return d.last
	}
	return d.first.Or(d.last).Not().And(d.count.Is(d.zeroIn - cycle))
}

// cycle returns the number of the present one within its tick.
func (d *divider) cycle() *rtl.Expr {
	t := rtl.UpTo(d.cycles - 1)
	later := rtl.Int(t, d.cycles-1)
	if d.count != nil {
		later = rtl.Mux(d.last, later, rtl.Int(t, d.zeroIn).Sub(d.count.Convert(t)))
	}
	return rtl.Mux(d.first, rtl.Zero(t), later)
}
