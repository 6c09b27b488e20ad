package verify_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/naive"
	"syndevs/internal/verify"
)

// A machine pulls a shared wire low, and measures how long it takes until it reads that, and its release.
const padModel = `
tick: 1 us
components:
  c:
    inputs:  {wire: {type: bool, pin: true, init: true, sync: %d, pad: %s}}
    outputs: {level: {type: bool, pin: true, init: true}, drives: {type: bool, pin: true}}
    vars: {n: 0..5}
    states:
      low:  {after: 4, internal: {emit: {level: true, drives: false}, to: high}, external: {when: not wire, set: {n: "min(elapsed, 5)"}}}
      high: {after: 2, internal: {emit: {level: false, drives: true}, set: {n: 0}, to: low}}
`

func TestPadsMatchBruteForce(t *testing.T) {
	eachEngine(t, func(t *testing.T, engine string) {
		for stages, pad := range map[int]string{0: "open-drain, drive: level", 2: "tri-state, drive: level, enable: drives"} {
			if engine == verify.Z3 && stages > 0 {
				continue
			}
			parsed := corpus.Parse(t, fmt.Sprintf(padModel, stages, pad))
			d := corpus.Check(t, parsed, check.Options{})
			b := newBrute(func(s *naive.Stepper) string {
				return fmt.Sprintf("state == %s and n == %d and wire == %t", s.State(0), s.Value(0, "n"), s.Levels["wire"] != 0)
			}, checked{parsed, d})
			faults, decided := b.tryAll(map[string][]int64{"wire": {0, 1}}, 0)
			require.True(t, decided && !faults)
			r := &trial{engine: engine}
			r.expect(t, never(t, d, "not ("+strings.Join(b.seen, " or ")+")"), false, "all that is seen")
			if engine == verify.Z3 {
				b.seen = b.seen[len(b.seen)-1:]
			}
			for _, sight := range b.seen {
				r.expect(t, never(t, d, sight), true, sight)
			}
		}
	})
}
