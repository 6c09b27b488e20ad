package allocate

import (
	"cmp"
	"fmt"
	"slices"

	"syndevs/internal/ir"
)

// splitter divides an occasion into what its own cycle does, and its Late.
type splitter struct {
	*plan
	*Occasion
	sets  []ir.Set          // without those that need no logic
	asked map[*ir.Expr]bool // the late reads
	waits map[*ir.Expr]bool // those, and all that depends on them
	// secondWords has the memories of which it stores two words.
	secondWords map[*Memory]bool

	own       Late
	setNow    map[int]bool // the variables of its other stores
	lasting   map[*ir.Expr]bool
	rewritten map[*ir.Expr]*ir.Expr
	miss      *Miss // the first
}

func (p *plan) newSplitter(o *Occasion) *splitter {
	return &splitter{
		plan: p, Occasion: o,
		sets:  slices.DeleteFunc(slices.Clone(o.Sets), func(set ir.Set) bool { return p.Variables[set.Var].Storage == Unused }),
		asked: map[*ir.Expr]bool{}, waits: map[*ir.Expr]bool{}, secondWords: map[*Memory]bool{},
		own: Late{putOff: map[ir.Set]bool{}}, setNow: map[int]bool{}, lasting: map[*ir.Expr]bool{}, rewritten: map[*ir.Expr]*ir.Expr{},
	}
}

func (s *splitter) fail(miss *Miss) { s.miss = cmp.Or(s.miss, miss) }

func (s *splitter) anyWaits(exprs ...*ir.Expr) bool {
	return slices.ContainsFunc(exprs, func(e *ir.Expr) bool { return s.waits[e] })
}

// findReads sorts the reads of the plan's memories into steady and late ones.
func (s *splitter) findReads() *Miss {
	effect := *s.Effect
	effect.Sets = s.sets
	ir.WalkInlined(func(e *ir.Expr) {
		s.waits[e] = s.anyWaits(e.Args...)
		if mem := s.MemoryOf(e); s.miss == nil && s.usages[mem] != nil && (!s.isROM(mem) || !e.Args[0].IsConst()) {
			s.noteRead(mem, e)
		}
		if e.Call != nil && e.Call.Function.HasCore() && (s.waits[e] || s.passesLate(e.Call)) {
			s.fail(tooLate(s.Occasion, "the element goes to existing code", readAheadFix))
		}
	}, slices.Concat(effect.GuardExprs(), effect.BodyExprs(), []*ir.Expr{s.timeout})...)
	return s.miss
}

// passesLate reports whether a late read is among the arguments of a call.
func (s *splitter) passesLate(call *ir.Call) (found bool) {
	ir.Walk(func(e *ir.Expr) {
		if mem := s.MemoryOf(e); s.usages[mem] != nil {
			found = found || !s.isSteady(mem, s.wordRead(e), s.Occasion)
		}
	}, call.Args...)
	return found
}

func (s *splitter) noteRead(mem *Memory, e *ir.Expr) {
	array, _ := s.Source(e)
	word, _ := s.Locate(mem, array, e.Args[0])
	switch usage := s.usages[mem]; {
	case word == nil:
		s.fail(&Miss{Span: s.span, Reason: "this index does not tell the row from the column", Fix: "give each dimension its own index"})
	case s.waits[word]:
		s.fail(&Miss{Span: s.span, Reason: "this index is itself on its way from block RAM", Fix: "store the inner element in a variable, and use it in a later rule"})
	case !s.isSteady(mem, word, s.Occasion):
		s.asked[e], s.waits[e] = true, true
	default:
		usage.ReadsAtStart = usage.ReadsAtStart || s.mayBeFirst
		if !slices.ContainsFunc(usage.steady, func(other *ir.Expr) bool { return SameIndex(word, other) }) {
			usage.steady = append(usage.steady, word)
			s.countPorts(mem)
		}
	}
}

func (s *splitter) countPorts(mem *Memory) {
	if s.usages[mem].ports() > mostReadPorts {
		s.fail(&Miss{
			Span: s.span, Reason: fmt.Sprintf("with this, more than %d of its elements are read in a cycle", mostReadPorts),
			Fix: "read them in turn, through one index", lacksPorts: true,
		})
	}
}

// findWrites sees that the RAMs get one word a cycle, and notes those that get it late.
func (s *splitter) findWrites() *Miss {
	isSeen := map[int]bool{}
	for _, set := range s.sets {
		mem := s.Variables[set.Var].Memory
		usage := s.usages[mem]
		if usage == nil {
			continue
		}
		usage.WritesLate = usage.WritesLate || s.anyWaits(set.Index, set.Value)
		if isSeen[set.Var] {
			continue
		}
		isSeen[set.Var] = true
		stores := s.stores(set.Var)
		isPair := len(stores) == 2 && !s.isWide(mem)
		switch {
		case s.SetBefore(set.Var, s.Occasion):
			return &Miss{Span: s.span, Reason: "this can be its second write in a cycle", Fix: "let one rule write it in a cycle" + s.orFasterClock()}
		case s.wordStored(mem, set.Var, stores) != nil:
		case isPair && usage.HasSpareCycle && !s.anyWaits(stores[0].Index, stores[0].Value):
			s.secondWords[mem], usage.WritesLate = true, true
		case isPair:
			return &Miss{Span: s.span, Reason: "this writes two of its elements", Fix: "write them in two rules, one after the other"}
		default:
			return &Miss{Span: s.span, Reason: "this writes many of its elements", Fix: "write one at a time; in place of a shift, move an index"}
		}
	}
	return nil
}

func (s *splitter) orFasterClock() string {
	if s.Unroll > 1 {
		return ", or use a clock with a cycle for each microstep"
	}
	return ""
}

// split makes the Late, if anything has to wait. It needs the writes of all occasions.
func (s *splitter) split() *Miss {
	if s.waits[s.Guard] {
		return tooLate(s.Occasion, "a guard needs the element at once", "store the element in a variable, and test that in a later rule")
	}
	if s.anyWaits(ir.CheckExprs(slices.Concat(s.GuardChecks, s.Checks))...) {
		return tooLate(s.Occasion, "a test for a fault needs the element at once", "use types that wrap, or that hold every result")
	}
	for _, set := range s.splitStores() {
		s.own.Sets = append(s.own.Sets, s.rewriteStore(set))
	}
	s.splitEmits()
	s.splitTimeout()
	if s.miss == nil && (len(s.own.Sets)+len(s.own.Emits) > 0 || s.own.Timeout != nil) {
		s.own.Where, s.late[s.Occasion] = s.span.Where(), &s.own
	}
	return s.miss
}

// splitStores returns the late ones. Those to one variable, or to one word, go together, so that their order stays.
func (s *splitter) splitStores() (late []ir.Set) {
	waiting, isSeen := map[int]bool{}, map[int]bool{}
	for _, set := range s.sets {
		mem := s.Variables[set.Var].Memory
		if usage := s.usages[mem]; s.anyWaits(set.Index, set.Value) || s.secondWords[mem] || usage != nil && usage.OwesWrite() {
			waiting[s.leadOf(set.Var)] = true
		}
	}
	for _, set := range s.sets {
		isFirst := !isSeen[set.Var]
		if !waiting[s.leadOf(set.Var)] || isFirst && s.secondWords[s.Variables[set.Var].Memory] {
			s.setNow[set.Var] = true
		} else {
			late, s.own.putOff[set] = append(late, set), true
		}
		if isFirst && waiting[s.leadOf(set.Var)] {
			s.putOffStore(set.Var)
		}
		isSeen[set.Var] = true
	}
	return late
}

// leadOf returns the first array of a variable's memory, or else the variable.
func (s *splitter) leadOf(variable int) int {
	if mem := s.Variables[variable].Memory; mem != nil {
		return mem.Arrays[0]
	}
	return variable
}

// putOffStore fails unless a variable can do without its new value for the rest of the cycle.
func (s *splitter) putOffStore(variable int) {
	v, storage := s.Vars[variable], s.Variables[variable].Storage
	_, isWatched := s.uses().watched[variable]
	switch user := firstAfter(s.Occasion, s.uses().occasions[variable]); {
	case user != nil:
		why := fmt.Sprintf("%s, which then waits, is used again in the same cycle at %s", v.DeclaredName(), user.span.Where())
		s.fail(tooLate(s.Occasion, why, readAheadFix+s.orFasterClock()))
	case storage == RAM:
	case storage != Register, isWatched, s.changesUnseen(variable), v.Retained: // a reset would drop the store
		s.fail(tooLate(s.Occasion, v.DeclaredName()+" needs its value at once", readAheadFix))
	default:
		s.stale[variable] = true
	}
}

func (s *splitter) splitEmits() {
	for _, emit := range s.Emits {
		switch {
		case !s.anyWaits(emit.When, emit.Value):
		case s.waits[emit.When], s.uses().replaced[emit.Port], s.IsOfQueue(emit.Port):
			s.fail(tooLate(s.Occasion, "the event needs the element at once", readAheadFix))
		case !s.isHeldOver:
			s.fail(tooLate(s.Occasion, "the event goes out in the same cycle", readAheadFix+s.orFasterClock()))
		default:
			s.own.Emits = append(s.own.Emits, ir.Emit{Port: emit.Port, Value: s.rewrite(emit.Value)})
		}
	}
}

func (s *splitter) splitTimeout() {
	switch {
	case !s.waits[s.timeout]:
	case s.entered.Timeout.HasZero() && (s.Unroll > 1 || s.Program != nil):
		s.fail(tooLate(s.Occasion, "a timeout of 0 would need the element at once", "use a type that starts at 1"+s.orFasterClock()))
	case s.Reads(ir.OpRemaining):
		s.fail(tooLate(s.Occasion, `"remaining" would need the element at once`, readAheadFix))
	default:
		s.own.Timeout = s.rewriteTimeout(s.timeout)
	}
}
