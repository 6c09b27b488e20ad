package optimize

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/hw/rtl"
)

func TestOnlyANarrowCountByOneBecomesGates(t *testing.T) {
	d, err := rtl.Parse(`module m {
  input a u3
  input b s4
  input wide u5
  input tick bit
  output up u3
  output down s4
  output by_two u3
  output by_sign s4
  output chained u5
  up = a + u3(1)
  down = b - as_signed(resize(as_unsigned(tick), 4))
  by_two = a + u3(2)
  by_sign = b + resize(as_signed(tick), 4)
  chained = wide + u5(1)
}`)
	require.NoError(t, err)
	gates.run(d)
	require.NoError(t, d.Validate())
	for _, want := range []string{
		"up = plus_one_u3(a)", "down = minus_bit_s4(b, tick)", "= x ^ concat(x[0] & x[1], x[0], true)",
		"by_two = a + u3(2)", "by_sign = b + resize(as_signed(tick), 4)", "chained = wide + u5(1)",
	} {
		assert.Contains(t, d.String(), want)
	}
}
