package allocate

import (
	"slices"

	"syndevs/internal/ir"
)

// findInlined returns the functions that cannot stay functions of the hardware, since they would keep an array out of
// block RAM: those that look up a ROM themselves, those that are passed more of a memory than they read, and those
// that are passed what may come late.
func (m *Machine) findInlined() map[*ir.Function]bool {
	if !slices.ContainsFunc(m.Variables, func(v Variable) bool { return v.Memory != nil }) {
		return nil
	}
	below, ofResults := map[*ir.Expr][]*ir.Expr{}, map[*ir.Call][]*ir.Expr{} // the reads of memories
	ir.Walk(func(e *ir.Expr) {
		for _, arg := range e.Args {
			below[e] = m.withReads(below[e], below[arg])
		}
		if m.MemoryOf(e) != nil {
			below[e] = m.withReads(below[e], []*ir.Expr{e})
		}
		if e.Call != nil {
			ofResults[e.Call] = m.withReads(ofResults[e.Call], below[e])
		}
	}, m.Exprs()...)
	inlined := map[*ir.Function]bool{}
	for call, reads := range ofResults {
		var passed []*ir.Expr
		for _, arg := range call.Args {
			passed = m.withReads(passed, below[arg])
		}
		mayBeLate := slices.ContainsFunc(passed, func(e *ir.Expr) bool { return len(m.UsageOf(m.MemoryOf(e)).LatePorts) > 0 })
		if mayBeLate || len(passed) != len(reads) || len(m.withReads(reads, passed)) != len(reads) {
			inlined[call.Function] = !call.Function.HasCore()
		}
	}
	return inlined
}

// withReads adds to a list of reads those that need another port. It stops once that is more than any machine has.
func (m *Machine) withReads(reads, more []*ir.Expr) []*ir.Expr {
	for _, e := range more {
		sharesPort := func(other *ir.Expr) bool {
			return m.MemoryOf(e) == m.MemoryOf(other) && SameIndex(m.wordRead(e), m.wordRead(other))
		}
		if len(reads) <= mostReadPorts*len(m.Variables) && !slices.ContainsFunc(reads, sharesPort) {
			reads = append(slices.Clip(reads), e)
		}
	}
	return reads
}

func (m *Machine) wordRead(e *ir.Expr) *ir.Expr {
	array, _ := m.Source(e)
	if word, _ := m.Locate(m.MemoryOf(e), array, e.Args[0]); word != nil {
		return word
	}
	return e.Args[0]
}
