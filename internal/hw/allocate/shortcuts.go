package allocate

import (
	"math/bits"
	"slices"

	"syndevs/internal/base/num"
)

// Shortcut ends a period of a FixedTimer that is always loaded with a longer one.
//
// A load of one constant costs nothing, since the flip-flops' own set and reset do it. A choice of constants costs a
// lookup table for each bit in which they differ. So it can be cheaper to load the longest period in every state,
// and to set the sign early where the period is shorter.
type Shortcut struct {
	*Period
	// Zeros has the bits of the count that are first all 0 in the tick before the timeout.
	Zeros num.Int
}

// takeShortcuts gives a FixedTimer its Shortcuts if those are cheaper. Each state must have one constant timeout.
func (t *Timer) takeShortcuts() {
	const leastBits = 4 // a narrower count has room for the choice in its own lookup tables
	if len(t.Periods) < 2 || t.Type.Bits < leastBits {
		return
	}
	ticks := func(p *Period) uint64 { return p.Ticks.Range.Lo.Word() }
	longest := slices.MaxFunc(t.Periods, func(a, b *Period) int { return a.Ticks.Range.Lo.Cmp(b.Ticks.Range.Lo) })
	loaded := ticks(longest) - CountdownBias
	highest := loaded
	if t.FirstOwner != nil && Counts(t.FirstOwner) {
		highest++ // tick 0 counts it down too
	}

	const inputsPerLookup = 3 // the fourth joins it to the next
	var shortcuts []Shortcut
	differing, lookups, stateBits := uint64(0), 0, bits.Len(uint(len(t.Owners)-1))
	for _, p := range t.Periods {
		switch {
		case ticks(p) < CountdownBias:
			return // no tick passes in which to set the sign
		case p != longest:
			zeros := telltaleZeros(ticks(longest)-ticks(p), highest)
			shortcuts = append(shortcuts, Shortcut{p, num.OfWord(zeros, false)})
			differing |= loaded ^ (ticks(p) - CountdownBias)
			lookups += (bits.OnesCount64(zeros) + stateBits + inputsPerLookup - 1) / inputsPerLookup
		}
	}
	if lookups < bits.OnesCount64(differing) {
		t.Type, t.Periods, t.Shortcuts = Countdown(num.OfWord(highest, false)), []*Period{longest}, shortcuts
	}
}

// telltaleZeros returns few bits that are all 0 in wanted, and in no greater number up to highest.
func telltaleZeros(wanted, highest uint64) uint64 {
	width := bits.Len64(highest)
	zeros := ^wanted & (1<<width - 1)
	for bit := range width {
		fewer := zeros &^ (1 << bit)
		if nextWithThem := ((wanted | fewer) + 1) &^ fewer; nextWithThem > highest {
			zeros = fewer
		}
	}
	return zeros
}
