package codesign

import (
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
)

func TestClocksMeetAtTheNextEdge(t *testing.T) {
	// The CPU's cycles 10, 11, 12 and 13 begin at 0, 1.5, 3 and 4.5 cycles of the hardware.
	c := clockCrossing{ratio: big.NewRat(3, 2), cpuOrigin: 10}
	for cpu, hardware := range map[int64]int64{10: 0, 11: 2, 12: 3, 13: 5} {
		assert.Equal(t, hardware, c.toHardware(cpu), cpu)
	}
	for hardware, cpu := range []int64{10, 11, 11, 12, 13} {
		assert.Equal(t, cpu, c.toCPU(int64(hardware)), hardware)
	}
	c.ratio = big.NewRat(1<<62, 1)
	assert.Greater(t, c.toHardware(1000), int64(1<<61), "a huge count must not wrap")
}
