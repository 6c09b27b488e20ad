package bytecode

import (
	"math"
	"slices"
)

// place gives each value a word of the frame, and returns the block without its writes, and the moves that do those.
// A value is computed right into the word that it is written to where that is safe, and else into a scratch word.
// The first scratch words are taken by results.
func place(b block, frame *Frame, results int) (block, []move) {
	b = placeLeaves(b, frame)
	p := placer{frame: frame, taken: results}
	placeInTargets(b)
	var moves []move
	for _, n := range b {
		if n.op == opWrite {
			if to, from := uint32(n.k), n.args[0].at; to != from {
				moves = append(moves, move{to, from})
			}
			continue
		}
		// An instruction reads all its operands before it stores its result.
		for _, arg := range n.args {
			if arg.isScratch && arg.lastUse == n.index {
				arg.isScratch, p.free = false, append(p.free, arg.at)
			}
		}
		if n.op.hasValue() && !n.isPlaced {
			n.at, n.isScratch = p.take(), true
		}
	}
	return slices.DeleteFunc(b, func(n *node) bool { return n.op == opWrite }), p.sequence(moves)
}

type placer struct {
	frame *Frame
	taken int
	free  []uint32
}

func (p *placer) take() uint32 {
	if last := len(p.free) - 1; last >= 0 {
		word := p.free[last]
		p.free = p.free[:last]
		return word
	}
	p.taken++
	return p.frame.scratchWord(p.taken - 1).offset()
}

// placeLeaves takes the leaves out of the block, since they need no instruction. Two kinds do: a constant for which the
// frame has no room, and an element that a store may change before another store, or a write, has read it.
func placeLeaves(b block, frame *Frame) block {
	var isStored map[span]bool
	for _, n := range b {
		if n.op == opStore {
			if isStored == nil {
				isStored = map[span]bool{}
			}
			isStored[n.array] = true
		}
	}
	out, effects := make(block, 0, len(b)), block(nil)
	for _, n := range b {
		isEffect := n.op == opStore || n.op == opWrite
		for i, arg := range n.args {
			switch {
			case arg.op == opConstant && !arg.isPlaced:
				n.args[i] = newConstant(arg.k)
			case arg.op == opRead && isEffect && isStored[arg.array]:
				n.args[i] = newNode(opMove, arg)
			default:
				continue
			}
			out = append(out, n.args[i])
		}
		switch {
		case n.op == opRead:
			n.at, n.isPlaced = uint32(n.k), true
		case n.op == opConstant:
			at, hasRoom := frame.constant(n.k)
			n.at, n.isPlaced = at.offset(), hasRoom
		case isEffect:
			effects = append(effects, n)
		default:
			out = append(out, n)
		}
	}
	return append(out, effects...)
}

// placeInTargets notes the last use of each value. It places a value in the word that it is written to if the code
// cannot stop after it, and nothing later reads what the word held.
func placeInTargets(b block) {
	lastExit, lastRead, lastLoad := int32(-1), map[uint32]int32{}, map[span]int32{}
	for i, n := range b {
		n.index = int32(i)
		use := n.index
		switch {
		case n.op == opWrite:
			use = math.MaxInt32
		case n.op == opLoad || n.op == opLoadAdd:
			lastLoad[n.array] = use
		case n.isExit():
			lastExit = use
		}
		for _, arg := range n.args {
			if arg.lastUse = use; arg.op == opRead {
				lastRead[arg.at] = use
			}
		}
	}
	for _, n := range b {
		if n.op != opWrite {
			continue
		}
		if value := n.args[0]; !value.isPlaced && value.index >= max(lastExit, lastRead[uint32(n.k)], lastLoad[n.array]) {
			value.at, value.isPlaced = uint32(n.k), true
		}
	}
}

// sequence orders moves that are meant to happen at once, so that none overwrites what a later one reads. It breaks each
// cycle with a scratch word.
func (p *placer) sequence(moves []move) []move {
	if len(moves) < 2 {
		return moves
	}
	readers, source := map[uint32]int{}, map[uint32]uint32{} // source has the moves that are still to do
	for _, m := range moves {
		readers[m.from]++
		source[m.to] = m.from
	}
	ordered := make([]move, 0, len(moves))
	// fill does the move into a word that nothing needs any more, which may free the word that it reads.
	fill := func(to uint32) {
		for from, isDue := source[to]; isDue && readers[to] == 0; from, isDue = source[to] {
			ordered = append(ordered, move{to, from})
			delete(source, to)
			readers[from]--
			to = from
		}
	}
	for _, m := range moves {
		fill(m.to)
	}
	for _, m := range moves {
		if _, isInCycle := source[m.to]; isInCycle {
			spare := p.take()
			ordered = append(ordered, move{spare, m.from})
			source[m.to], readers[m.from] = spare, 0
			fill(m.from)
			p.free = append(p.free, spare)
		}
	}
	return ordered
}
