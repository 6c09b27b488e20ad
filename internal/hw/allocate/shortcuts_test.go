package allocate

import (
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestACountdownFirstHasItsTelltaleZerosAtTheWantedCount(t *testing.T) {
	for highest := range uint64(140) {
		for wanted := range highest + 1 {
			count, zeros := highest, telltaleZeros(wanted, highest)
			for count&zeros != 0 {
				count--
			}
			if count != wanted {
				t.Fatalf("from %d, the bits %b are clear at %d and not at %d", highest, zeros, count, wanted)
			}
		}
	}
	assert.Equal(t, uint64(0b1001100), telltaleZeros(51, 102))
	assert.Equal(t, uint64(0b10), telltaleZeros(97, 99), "no count above it differs in the other bits alone")
}
