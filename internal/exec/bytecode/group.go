package bytecode

import (
	"cmp"
	"slices"
)

// A stretch of code is grouped if it has at least leastGrouped nodes. It is cut at mostGrouped, which bounds how many
// more values are alive at once.
const (
	leastGrouped = 32
	mostGrouped  = 256
)

// group brings like operations that do not depend on each other together, as those on the elements of an array are, so
// that encode finds runs. It sorts each stretch between jumps and labels by depth, and so keeps operands before uses.
func group(b block) block {
	if len(b) < leastGrouped {
		return b
	}
	depths := make([]int32, len(b))
	for rest := b; len(rest) > 0; {
		length := 0
		for length < min(len(rest), mostGrouped) && rest[length].op.hasValue() && !rest[length].op.isLeaf() {
			length++
		}
		if length >= leastGrouped {
			sortByDepth(rest[:length], depths)
		}
		rest = rest[max(length, 1):]
	}
	return b
}

func sortByDepth(stretch block, depths []int32) {
	for _, n := range stretch {
		for _, arg := range n.args {
			if arg.index >= stretch[0].index {
				depths[n.index] = max(depths[n.index], depths[arg.index]+1)
			}
		}
	}
	slices.SortFunc(stretch, func(a, b *node) int {
		return cmp.Or(cmp.Compare(depths[a.index], depths[b.index]), cmp.Compare(a.op, b.op), cmp.Compare(a.index, b.index))
	})
}
