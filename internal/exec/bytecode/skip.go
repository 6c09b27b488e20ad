package bytecode

import "slices"

const (
	// leastSkipped is the cost from which a branch is worth a jump, which the processor may predict wrongly.
	leastSkipped = 8
	// deepestRegion keeps the pass linear in a long chain of choices.
	deepestRegion = 16
)

// region is the values that matter only if a condition has some truth, and those of the regions around it do.
// The whole block is the nil region.
type region struct {
	branch
	depth int
}

type branch struct {
	around    *region
	condition *node
	truth     bool
}

// skipBranches jumps over costly values that only the untaken branch of a choice uses. The choice itself stays: it
// then reads a stale word, and does not choose it.
func skipBranches(b block) block {
	if cost(b) <= leastSkipped {
		return b
	}
	findRegions(b)
	return appendWithSkips(make(block, 0, len(b)), b, 1)
}

// findRegions puts each value into the innermost region that has all its uses.
func findRegions(b block) {
	regions, isUsed := map[branch]*region{}, make([]bool, len(b))
	for _, n := range slices.Backward(b) {
		for i, arg := range n.args {
			if arg.op.isLeaf() {
				continue
			}
			use := n.region
			if n.op == opChoose && i > 0 && use.level() < deepestRegion {
				key := branch{use, n.args[0], i == 1}
				if regions[key] == nil {
					regions[key] = &region{key, use.level() + 1}
				}
				use = regions[key]
			}
			if isUsed[arg.index] {
				use = use.commonWith(arg.region)
			}
			arg.region, isUsed[arg.index] = use, true
		}
	}
}

func (r *region) level() int {
	if r == nil {
		return 0
	}
	return r.depth
}

// at returns the region of this depth that r lies in, or nil.
func (r *region) at(depth int) *region {
	for r.level() > depth {
		r = r.around
	}
	if r.level() < depth {
		return nil
	}
	return r
}

func (r *region) commonWith(other *region) *region {
	for r != other {
		if r.level() < other.level() {
			r, other = other, r
		}
		r = r.around
	}
	return r
}

// appendWithSkips appends nodes, with a jump over each costly run that lies in one region of this depth or deeper.
func appendWithSkips(out, nodes block, depth int) block {
	for len(nodes) > 0 {
		r, length := nodes[0].region.at(depth), 1
		for length < len(nodes) && nodes[length].region.at(depth) == r {
			length++
		}
		switch run := nodes[:length]; {
		case r == nil || cost(run) < leastSkipped:
			out = append(out, run...)
		case r.condition.index >= run[0].index: // not known yet
			out = appendWithSkips(out, run, depth+1)
		default:
			jump := newJump(!r.truth, r.condition)
			jump.label = newNode(opLabel)
			out = append(appendWithSkips(append(out, jump), run, depth+1), jump.label)
		}
		nodes = nodes[length:]
	}
	return out
}

// cost estimates the time of some nodes, in plain operations.
func cost(nodes block) int {
	const division = 3
	total := 0
	for _, n := range nodes {
		switch {
		case opQuo <= n.op && n.op <= opRemSigned:
			total += division
		case n.op.hasValue() && !n.op.isLeaf():
			total++
		}
	}
	return total
}
