package check

import (
	"slices"

	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
)

// Widening with thresholds: a range is joined three times, then widened to the constants of the guards, and at last to
// the bounds of its type.
const (
	exactGrowths     = 3
	thresholdGrowths = 24
)

// growing is a range for each variable that only ever grows. The zero value has no ranges yet.
type growing struct {
	ranges  *varRanges
	growths *growthCounts
}

// growthCounts says how often each range has grown. It mirrors a node of varRanges, and nil stands for all 0.
type growthCounts struct {
	counts   [treeFanOut]uint8
	children [treeFanOut]*growthCounts
}

// growth is the operands of one call of grown.
type growth struct {
	old  growing
	more *varRanges
}

// grow makes g include more, and reports whether that widened a range.
func (f *flow) grow(g *growing, more *varRanges) (changed bool) {
	old := g.ranges
	if old == nil {
		g.ranges = more
		return false
	}
	*g = f.grown(*g, more)
	return g.ranges != old
}

func (f *flow) grown(old growing, more *varRanges) growing {
	if old.ranges == more {
		return old
	}
	isLeaf := more.children == nil
	if !isLeaf {
		if known, ok := f.growths[growth{old, more}]; ok {
			return known
		}
	}
	var growths growthCounts
	if old.growths != nil {
		growths = *old.growths
	}
	ranges := append(make([]interval.Range, 0, treeFanOut), old.ranges.ranges...)
	for i, r := range more.ranges {
		if !r.Within(ranges[i]) {
			growths.counts[i]++
			ranges[i] = f.widen(ranges[i], r, f.layout.vars[more.first+i].Range, int(growths.counts[i]))
		}
	}
	children := append(make([]*varRanges, 0, treeFanOut), old.ranges.children...)
	for i, child := range more.children {
		part := f.grown(growing{children[i], growths.children[i]}, child)
		children[i], growths.children[i] = part.ranges, part.growths
	}
	result := old
	if isLeaf {
		result.ranges = old.ranges.rebuilt(more, ranges, nil)
	} else {
		result.ranges = old.ranges.rebuilt(more, nil, children)
	}
	if result.ranges != old.ranges {
		result.growths = new(growths)
	}
	if !isLeaf {
		f.growths[growth{old, more}] = result
	}
	return result
}

func (f *flow) widen(old, more, declared interval.Range, growths int) interval.Range {
	r := old.Union(more)
	if growths <= exactGrowths {
		return r
	}
	wide := declared
	if growths <= thresholdGrowths {
		if at, _ := slices.BinarySearchFunc(f.thresholds, r.Hi, num.Int.Cmp); at < len(f.thresholds) {
			wide.Hi = num.Min(wide.Hi, f.thresholds[at])
		}
		if at, _ := slices.BinarySearchFunc(f.thresholds, r.Lo.Plus(1), num.Int.Cmp); at > 0 {
			wide.Lo = num.Max(wide.Lo, f.thresholds[at-1])
		}
	}
	if r.Lo.Less(old.Lo) {
		r.Lo = wide.Lo
	}
	if old.Hi.Less(r.Hi) {
		r.Hi = wide.Hi
	}
	return r
}
