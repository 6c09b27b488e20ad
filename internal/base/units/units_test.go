package units

import (
	"math/big"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/base/diag"
)

func TestEveryListedUnitIsKnown(t *testing.T) {
	values := func(names string, find func(string) *big.Rat) string {
		var all []string
		for name := range strings.FieldsSeq(names) {
			all = append(all, find(name).RatString())
		}
		return strings.Join(all, " ")
	}
	assert.Equal(t, "1/1000000000000000 1/1000000000000 1/1000000000 1/1000000 1/1000000 1/1000 1 60 3600", values(TimeUnits, Seconds))
	assert.Equal(t, "1 1000 1000000 1000000000", values(FrequencyUnits, Hertz))
	assert.Nil(t, Seconds("Hz"))
	assert.Nil(t, Hertz("mHz"))
}

func TestWriting(t *testing.T) {
	for _, c := range []struct {
		seconds                     *big.Rat
		duration, period, frequency string
	}{
		{big.NewRat(1, 400), "2.5 ms", "2.5 ms", "400 Hz"},
		{big.NewRat(1, 12e6), "83.333 ns", "12 MHz", "12 MHz"},
		{Times(big.NewRat(1, 1e9), 3), "3 ns", "3 ns", "3 ns"},
		{Divide(big.NewRat(1, 1e15), 2), "0.5 fs", "0.5 fs", "2000000 GHz"},
		{big.NewRat(100, 1), "100 s", "100 s", "0.01 Hz"},
	} {
		duration, exact := Duration(c.seconds)
		assert.Equal(t, c.duration, duration)
		assert.Equal(t, c.duration == c.period, exact)
		assert.Equal(t, c.period, Period(c.seconds))
		assert.Equal(t, c.frequency, Frequency(c.seconds))
	}
}

func TestTicks(t *testing.T) {
	tick, at := big.NewRat(1, 12e6), diag.NewFile("f", "f", "100 ns").Line(1)
	count, err := Ticks(big.NewRat(1, 1000), tick, at)
	require.Nil(t, err)
	assert.Equal(t, "12000", count.String())

	_, err = Ticks(big.NewRat(100, 1e9), tick, at)
	require.NotNil(t, err)
	assert.Equal(t, diag.FractionalTicks, err.Code)
	assert.Equal(t, "100 ns is 1.2 ticks of 12 MHz, not a whole number", err.Message)
	assert.Contains(t, err.Fix, "1 (about 83.333 ns) and 2 (about 166.667 ns)")
}

func TestDecimalNeverLooksWholeWhenItIsNot(t *testing.T) {
	for want, value := range map[string]*big.Rat{
		"0.333": big.NewRat(1, 3), "0.00003": big.NewRat(1, 30000), "0.99997": big.NewRat(29999, 30000),
	} {
		text, exact := Decimal(value)
		assert.Equal(t, want, text)
		assert.False(t, exact)
	}
}
