package bridge_test

import (
	"fmt"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir/split"
	"syndevs/internal/testkit/corpus"
)

const echoes = `
tick: 1 us
components:
  echo:
    params:  {bits: 1}
    inputs:  {x: u(bits)}
    outputs: {y: u(bits)}
    states: {ready: {external: {emit: {y: x}}}}
  top:
    params: {last: %d, bits: %d, depth: %d}
    inputs: {x: u(bits)}
    instances:
      sink: {of: echo, for: {i: 0..last}, params: {bits: bits}}
      hard: {of: echo, for: {i: 0..last}, params: {bits: bits}}
      soft: {of: echo, for: {i: 0..last}, params: {bits: bits}, target: software}
    couplings:
      - {for: {i: 0..last}, from: x, to: "hard[i].x"}
      - {for: {i: 0..last}, from: "hard[i].y", to: "soft[i].x", depth: depth}
      - {for: {i: 0..last}, from: "soft[i].y", to: "sink[i].x", delay: 100, depth: depth}
`

// mapOf has so many couplings in each direction.
func mapOf(t *testing.T, count, bits, depth int) *bridge.Map {
	t.Helper()
	parts, err := split.New(corpus.Check(t, corpus.Parse(t, fmt.Sprintf(echoes, count-1, bits, depth)), check.Options{}), nil)
	require.NoError(t, err)
	return bridge.New(parts, bridge.Options{})
}

func TestTheWordsShowEachBitOfARecordOnce(t *testing.T) {
	for _, count := range []int{1, 3, 33} {
		for _, bits := range []int{1, 15, 31, 32, 33, 64} {
			m := mapOf(t, count, bits, 1)
			next := m.StampBits
			for _, word := range m.Words {
				shift := 0
				for _, f := range word.Fields {
					assert.Equal(t, []int{next, shift}, []int{f.Low, f.Shift}, f.Meaning)
					next, shift = next+f.Bits, shift+f.Bits
				}
				assert.LessOrEqual(t, shift, 32)
			}
			assert.Equal(t, m.StampBits+count*(1+bits), next)
			assert.Equal(t, next, m.EntryBits)
			for _, lane := range m.Lanes {
				assert.True(t, lane.Data.Shift == 0 || lane.Data.Shift+bits <= 32, "only a value that starts a word goes on in the next")
			}
		}
	}
}

func TestQueuesArePowersOfTwo(t *testing.T) {
	for depth, want := range map[int][]int{1: {16, 1}, 3: {16, 4}, 16: {16, 16}, 17: {32, 32}, 300: {512, 128}} {
		m := mapOf(t, 1, 8, depth)
		assert.Equal(t, want, []int{m.Depth, m.Queues[0].Capacity}, "depth %d", depth)
	}
}

func TestTheMapGrowsWithTheCouplings(t *testing.T) {
	few, many := mapOf(t, 16, 8, 1), mapOf(t, 33, 8, 1)
	assert.Nil(t, few.Register("LOST_1"))
	assert.NotNil(t, many.Register("LATE_1"))
	assert.NotNil(t, many.Register("LOST_2"))
	assert.Equal(t, 12, many.AddressBits())
	assert.Equal(t, 13, mapOf(t, 512, 8, 1).AddressBits())
	for _, m := range []*bridge.Map{few, many} {
		assert.Equal(t, "HASH", m.Registers[0].Name, "any firmware finds it")
		for i, r := range m.Registers {
			assert.Equal(t, 4*i, r.Offset)
			assert.Same(t, r, m.Register(r.Name))
		}
	}
}

func TestTheDocumentHasAllOfTheMap(t *testing.T) {
	m := mapOf(t, 2, 40, 3)
	m.Hash = 0xC0FFEE
	document := m.Document()
	assert.Contains(t, document, "`0x00C0FFEE`")
	for _, r := range m.Registers {
		assert.Contains(t, document, fmt.Sprintf("| 0x%03X | `%s` |", r.Offset, r.Name))
	}
	assert.Contains(t, document, "| `HEAD_2` | 7:0 | The value of hard\\[0\\].y → soft\\[0\\].x in microstep 1, from bit 32 up |")
	assert.Contains(t, document, `| 1 | soft\[1\].y → sink\[1\].x | model.yaml:19 | u40 | into hardware, with delay 100; its queue holds 4 |`)
}
