package codesign

import (
	"math"
	"math/big"
)

// clockCrossing converts between the cycles of the CPU and those of the hardware. A signal is
// seen at the next edge of the other clock; the flip-flops of a synchronizer are not modelled.
type clockCrossing struct {
	// ratio is the hardware's cycles in one of the CPU's.
	ratio *big.Rat
	// These two cycles begin at the same instant.
	cpuOrigin, hardwareOrigin int64
}

// toHardware returns the first cycle of the hardware that begins with or after one of the CPU.
func (c clockCrossing) toHardware(cycle int64) int64 {
	return c.hardwareOrigin + scaleUp(cycle-c.cpuOrigin, c.ratio.Num(), c.ratio.Denom())
}

// toCPU returns the first cycle of the CPU that ends with or after one of the hardware.
func (c clockCrossing) toCPU(cycle int64) int64 {
	return c.cpuOrigin + scaleUp(cycle+1-c.hardwareOrigin, c.ratio.Denom(), c.ratio.Num()) - 1
}

// scaleUp returns n * num / denom, rounded up. It saturates, with room to add to the result.
func scaleUp(n int64, num, denom *big.Int) int64 {
	const most = math.MaxInt64 / 2
	scaled := new(big.Int).Mul(big.NewInt(-n), num)
	scaled.Neg(scaled.Div(scaled, denom))
	if !scaled.IsInt64() {
		return most
	}
	return min(scaled.Int64(), most)
}
