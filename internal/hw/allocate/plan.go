package allocate

import (
	"cmp"
	"slices"

	"syndevs/internal/ir"
)

// Block RAM takes one write a cycle, and answers a read in the next. So each read must be one of two kinds.
//
// A steady read has an index made of values that the last cycle left, so that cycle could already ask.
// A late read asks in its own cycle, and all that depends on the answer is done as the next cycle begins: see Late.

// mostReadPorts limits the copies of a memory, of which each read port needs one.
const mostReadPorts = 4

// Usage is how a machine works a memory.
type Usage struct {
	LatePorts []*LatePort
	// WritesLate means that a word is written in the cycle after its rule. Unless it HasSpareCycle, all are.
	WritesLate bool
	// HasSpareCycle means that only the first of a tick's several cycles uses it.
	HasSpareCycle bool
	// ReadsAtStart means that a steady read can happen in the first cycle after a reset.
	ReadsAtStart bool

	steady []*ir.Expr // the indices of the words, each once
}

func (u *Usage) ports() int { return len(u.steady) + len(u.LatePorts) }

// OwesWrite reports whether a cycle that reads the memory can begin with the write of the cycle before.
func (u *Usage) OwesWrite() bool { return u.WritesLate && !u.HasSpareCycle }

// LatePort is a read port for late reads, of which at most one counts in a cycle.
type LatePort struct {
	Memory *Memory
	// FollowsWrite means that the RAM can get a write in the same cycle that the read must see, and PrecedesWrite one that it must not.
	FollowsWrite, PrecedesWrite bool

	users []*Occasion
}

// plan is how the occasions of a machine use some memories.
type plan struct {
	*placer
	usages map[*Memory]*Usage
	order  []*Occasion // those that use one
	// stale has the variables with a late store. They get their values too late for a steady index.
	stale map[int]bool
	late  map[*Occasion]*Late
}

// UsageOf returns that of one of the machine's memories.
func (m *Machine) UsageOf(mem *Memory) *Usage { return m.plan.usages[mem] }

// newPlan goes round until it knows all stale variables, since a read that has become late can make another store late.
func (p *placer) newPlan(memories []*Memory) (*plan, *Miss) {
	for stale := map[int]bool{}; ; {
		found := &plan{placer: p, usages: map[*Memory]*Usage{}, stale: stale, late: map[*Occasion]*Late{}}
		known := len(stale)
		if miss := found.make(memories); miss != nil || len(stale) == known {
			return found, miss
		}
	}
}

func (p *plan) make(memories []*Memory) *Miss {
	for _, mem := range memories {
		if miss := p.admit(mem); miss != nil {
			return miss
		}
	}
	slices.SortFunc(p.order, func(a, b *Occasion) int { return cmp.Compare(a.number, b.number) })
	p.order = slices.Compact(p.order)
	splitters := make([]*splitter, len(p.order))
	for i, o := range p.order {
		splitters[i] = p.newSplitter(o)
		if miss := cmp.Or(splitters[i].findReads(), splitters[i].findWrites()); miss != nil {
			return miss
		}
	}
	for _, s := range splitters {
		if miss := s.split(); miss != nil {
			return miss
		}
	}
	return nil
}

// admit starts the usage of a memory.
func (p *plan) admit(mem *Memory) *Miss {
	usage := &Usage{HasSpareCycle: p.HasSlowTick}
	for _, array := range mem.Arrays {
		if span, isWatched := p.uses().watched[array]; isWatched {
			return &Miss{Span: span, Reason: "this invariant reads it", Fix: "ask that of verify instead"}
		}
		for _, o := range p.uses().occasions[array] {
			p.order, usage.HasSpareCycle = append(p.order, o), usage.HasSpareCycle && o.isEarly
		}
	}
	p.usages[mem] = usage
	return nil
}

// isSteady reports whether the cycle before could have asked for a word.
func (p *plan) isSteady(mem *Memory, word *ir.Expr, o *Occasion) bool {
	// An asynchronous reset may leave no cycle in which to ask. For a ROM, package build knows the answer.
	lacksCycle := p.AsyncReset && o.mayBeFirst && !p.isROM(mem) && p.NeedsAsking(mem)
	steady := !p.allLate[mem] && !lacksCycle
	ir.Walk(func(e *ir.Expr) {
		source, isRead := p.Source(e)
		switch {
		case e.Op.IsTransient(), p.MemoryOf(e) != nil:
			steady = false
		case isRead && e.Op != ir.OpLookup:
			steady = steady && !p.changesUnseen(source) && !p.stale[source] && !p.SetBefore(source, o)
		}
	}, word)
	return steady
}

// NeedsAsking reports whether the words of a memory can differ just after a reset.
func (m *Machine) NeedsAsking(mem *Memory) bool {
	return m.isROM(mem) || slices.ContainsFunc(mem.Arrays, func(array int) bool {
		return m.Variables[array].IsReset && (m.Vars[array].Retained || len(m.Of.Start.Values[array]) > 1)
	})
}

// latePort returns one that an occasion can have to itself in its cycle.
func (p *plan) latePort(mem *Memory, o *Occasion) *LatePort {
	clashes := func(other *Occasion) bool {
		// A start of a timer ends the one before, whose answer then does not count.
		replaces := o != other && o.entered != nil && other.entered != nil && o.entered.Timer == other.entered.Timer
		return !replaces && (o == other || o.follows(other) || other.follows(o))
	}
	usage := p.usages[mem]
	at := slices.IndexFunc(usage.LatePorts, func(port *LatePort) bool { return !slices.ContainsFunc(port.users, clashes) })
	if at < 0 {
		at, usage.LatePorts = len(usage.LatePorts), append(usage.LatePorts, &LatePort{Memory: mem})
	}
	port, array := usage.LatePorts[at], mem.Arrays[0]
	port.users = append(port.users, o)
	if usage.OwesWrite() {
		port.FollowsWrite = true
		return port
	}
	writers := p.uses().setters[array]
	port.FollowsWrite = port.FollowsWrite || p.SetBefore(array, o)
	port.PrecedesWrite = port.PrecedesWrite || slices.Contains(writers, o) || firstAfter(o, writers) != nil
	return port
}

// isLeftToSynthesis reports whether a table only ever loads one variable, which nothing else sets. Synthesis takes that
// register for the output of a ROM, and so does without the second one that a late store needs.
func (p *plan) isLeftToSynthesis(mem *Memory) bool {
	readers := p.uses().occasions[mem.Arrays[0]]
	if !p.isROM(mem) || len(readers) != 1 || p.late[readers[0]] == nil {
		return false
	}
	late := p.late[readers[0]]
	if len(late.Sets) != 1 || len(late.Emits) > 0 || len(late.Operands) != 1 || p.usages[mem].ports() != 1 {
		return false
	}
	set := late.Sets[0]
	return set.Index == nil && set.Value.Op == ir.OpCarried && len(p.uses().setters[set.Var]) == 1
}

// tooDear refuses a memory whose late reads keep so many bits that little is gained.
func (p *plan) tooDear(mem *Memory) *Miss {
	const ramBitsPerKept, romBitsPerKept = 2, 16
	budget := p.BitsOf(mem.Arrays...) / ramBitsPerKept
	if p.isROM(mem) {
		budget = p.BitsOf(mem.Arrays...) / romBitsPerKept
	}
	for _, o := range p.uses().occasions[mem.Arrays[0]] {
		if p.late[o] == nil {
			continue
		}
		for _, operand := range p.late[o].Operands {
			if operand.Port == nil {
				budget -= operand.Bits()
			}
		}
		if budget < 0 {
			return &Miss{Span: o.span, Reason: "waiting for this read would take more registers than it saves", Fix: readAheadFix}
		}
	}
	return nil
}
