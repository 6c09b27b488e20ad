package allocate

import (
	"cmp"
	"maps"
	"slices"

	"syndevs/internal/ir"
)

// Memory is a block RAM or ROM. A word of it has one element of an array. For an array of records or of arrays, it
// has all of an element that rules store together: some elements in a row of each of several columns.
type Memory struct {
	Arrays []int // in Variables, from the low bits of a word up
	Words  int
}

// MemoryOf returns the one that e reads directly, or nil.
func (m *Machine) MemoryOf(e *ir.Expr) *Memory {
	if array, isRead := m.Source(e); isRead {
		return m.Variables[array].Memory
	}
	return nil
}

// Locate splits the index into an array in a memory into that of the word, and that of the element within the word.
// It returns nil for both if the index does not have that form.
func (m *Machine) Locate(mem *Memory, array int, index *ir.Expr) (word, within *ir.Expr) {
	return splitIndex(index, m.Variables[array].Size/mem.Words)
}

// placeInMemories moves each array there that is large enough, and is used in a way that a RAM or ROM can serve.
// One memory can stand in the way of another, as in a[b[x]], so the largest arrays choose first.
func (m *Machine) placeInMemories(options Options) {
	p := &placer{Machine: m, Options: options, allLate: map[*Memory]bool{}, inIndices: map[int]bool{}}
	for _, array := range m.arraysBySize() {
		var miss *Miss
		for _, mem := range m.candidateMemories(array) {
			if !p.isWorthIt(mem) {
				continue
			}
			if miss = p.try(mem); miss == nil {
				break
			}
		}
		if miss != nil {
			miss.Array = array
			m.Misses = append(m.Misses, miss)
		}
	}
	if len(p.memories) == 0 {
		return
	}
	found, miss := p.newPlan(p.memories)
	if miss != nil {
		panic("allocate: memories that have been tried do not go together: " + miss.Reason)
	}
	m.plan = found
}

// arraysBySize keeps the columns of a variable together.
func (m *Machine) arraysBySize() (arrays []int) {
	ofGroup := map[*ir.VarGroup]int{}
	for array, place := range m.Variables {
		if place.Size == 0 {
			continue
		}
		arrays = append(arrays, array)
		if array < len(m.Vars) && m.Vars[array].Group != nil {
			ofGroup[m.Vars[array].Group] += m.BitsOf(array)
		}
	}
	size := func(array int) int {
		if array < len(m.Vars) && m.Vars[array].Group != nil {
			return ofGroup[m.Vars[array].Group]
		}
		return m.BitsOf(array)
	}
	slices.SortStableFunc(arrays, func(a, b int) int { return cmp.Compare(size(b), size(a)) })
	return arrays
}

// BitsOf returns those of all elements of some arrays.
func (m *Machine) BitsOf(arrays ...int) (bits int) {
	for _, array := range arrays {
		bits += m.Variables[array].Size * m.Variables[array].Type.Bits
	}
	return bits
}

func (m *Machine) isROM(mem *Memory) bool { return m.Variables[mem.Arrays[0]].Storage.IsTable() }

// isWide reports whether a word has several elements.
func (m *Machine) isWide(mem *Memory) bool {
	return len(mem.Arrays) > 1 || mem.Words < m.Variables[mem.Arrays[0]].Size
}

// placer has the memories so far.
type placer struct {
	*Machine
	Options
	memories []*Memory
	allLate  map[*Memory]bool // those that take no read as steady, so that more reads share a port
	// While no read is late, and no steady index reads it, an array can be judged by itself.
	hasLate   bool
	inIndices map[int]bool
}

func (p *placer) isWorthIt(mem *Memory) bool {
	// A word of a few rows would take many block RAMs side by side, all but empty.
	const leastWideWords = 8
	least := LeastRAMBits
	if p.isROM(mem) {
		least = LeastROMBits
	}
	return p.EagerMemories || p.BitsOf(mem.Arrays...) >= least && (!p.isWide(mem) || mem.Words >= leastWideWords)
}

// try adopts a memory that is of use, or says why it cannot.
func (p *placer) try(mem *Memory) *Miss {
	p.move(mem, map[Storage]Storage{Register: RAM, Table: ROM}, mem)
	found, miss := p.planWith(mem)
	if miss == nil && len(found.usages[mem].LatePorts) > 0 && len(found.usages[mem].steady) > 0 || miss != nil && miss.lacksPorts {
		p.allLate[mem] = true
		if other, failed := p.planWith(mem); failed == nil && (miss != nil || other.usages[mem].ports() < found.usages[mem].ports()) {
			found, miss = other, nil
		} else {
			delete(p.allLate, mem)
		}
	}
	if miss != nil || found.isLeftToSynthesis(mem) {
		p.move(mem, map[Storage]Storage{RAM: Register, ROM: Table}, nil)
		return miss
	}
	p.memories, p.hasLate = append(p.memories, mem), p.hasLate || len(found.late) > 0
	ir.Walk(func(e *ir.Expr) {
		if source, isRead := p.Source(e); isRead {
			p.inIndices[source] = true
		}
	}, found.usages[mem].steady...)
	return nil
}

func (p *placer) move(mem *Memory, storages map[Storage]Storage, into *Memory) {
	for _, array := range mem.Arrays {
		place := &p.Variables[array]
		place.Storage, place.Memory = storages[place.Storage], into
	}
}

// planWith returns a plan that has one more memory.
func (p *placer) planWith(mem *Memory) (*plan, *Miss) {
	found, miss := p.newPlan([]*Memory{mem})
	isAlone := !p.hasLate && !slices.ContainsFunc(mem.Arrays, func(array int) bool { return p.inIndices[array] })
	if miss == nil && len(p.memories) > 0 && (!isAlone || len(found.late) > 0) {
		found, miss = p.newPlan(append(slices.Clip(p.memories), mem))
	}
	if miss == nil && !p.EagerMemories {
		miss = found.tooDear(mem)
	}
	return found, miss
}

// candidateMemories returns those that could start with an array, the widest first.
func (m *Machine) candidateMemories(array int) []*Memory {
	place := m.Variables[array]
	if place.Size == 0 || place.Storage != Register && place.Storage != Table {
		return nil
	}
	alone := &Memory{Arrays: []int{array}, Words: place.Size}
	if place.Storage == Table || m.Vars[array].Group == nil {
		return []*Memory{alone}
	}
	var candidates []*Memory
	words := 1
	for t := m.Vars[array].Group.Type; t.IsArray(); t = t.Element {
		words *= t.Length
		candidates = append(candidates, m.withColumnsStoredAlike(array, words), &Memory{Arrays: []int{array}, Words: words})
	}
	return append(candidates, alone)
}

func (m *Machine) withColumnsStoredAlike(first, words int) *Memory {
	mem := &Memory{Arrays: []int{first}, Words: words}
	written, isWhole := m.wordsWritten(mem, first)
	for other := first + 1; isWhole && other < len(m.Vars) && m.Vars[other].Group == m.Vars[first].Group; other++ {
		if m.Variables[other].Storage != Register {
			continue
		}
		if own, isWhole := m.wordsWritten(mem, other); isWhole && maps.EqualFunc(written, own, SameIndex) {
			mem.Arrays = append(mem.Arrays, other)
		}
	}
	return mem
}

// wordsWritten returns the word that each rule stores. It fails unless that is one word, and all that the array has of it in order.
func (m *Machine) wordsWritten(mem *Memory, array int) (words map[*ir.Effect]*ir.Expr, isWhole bool) {
	words = map[*ir.Effect]*ir.Expr{}
	for _, o := range m.uses().setters[array] {
		if words[o.Effect] = m.wordStored(mem, array, o.stores(array)); words[o.Effect] == nil {
			return nil, false
		}
	}
	return words, true
}

// wordStored returns the index of the word whose elements some stores to an array fill in order, or nil.
func (m *Machine) wordStored(mem *Memory, array int, stores []ir.Set) (first *ir.Expr) {
	if len(stores)*mem.Words != m.Variables[array].Size {
		return nil
	}
	for i, set := range stores {
		word, within := m.Locate(mem, array, set.Index)
		if word == nil || !within.IsConst() || within.Range.Lo.Word() != uint64(i) || i > 0 && !SameIndex(word, first) {
			return nil
		}
		first = cmp.Or(first, word)
	}
	return first
}
