package rtltests

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/internal/cosim"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
)

// A register without a reset powers up as 0, which is not the first value of any of these variables.
func TestRandomCollectorsAgreeWithoutTheirDeadValues(t *testing.T) {
	t.Parallel()
	corpus.EachSeed(t, 4, func(t *testing.T, seed uint64) {
		own, options := randomClock(t, corpus.Parse(t, randmodel.Collector(seed)), seed), randomOptions(seed)
		random := cosim.Random(t.Context(), own.Design, seed, 1, 150)
		if seed%2 == 0 {
			agreeInVerilog(t, own.Design, options, toWords, own, random)
			return
		}
		agree(t, inVHDL.target(options), own, random)
		synthesize(t, own.Design, options, toWords).agrees(t, own)
	})
}

func TestAZeroTimeoutChainCostsAStatechartNoRegister(t *testing.T) {
	t.Parallel()
	assert.Zero(t, flipFlops(t, `
    inputs:  {x: u8}
    outputs: {y: u8}
    vars:    {n: u8}
    states:
      idle: {external: {set: {n: x}, to: busy}}
      busy:
        states:
          first:  {after: 0, internal: {emit: {y: n}, set: {n: n + 1}, to: second}}
          second: {after: 0, internal: {emit: {y: n}, to: idle}}
`))
}
