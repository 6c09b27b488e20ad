package metavalue

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/hw/rtl"
)

func TestOnlyWhatIsComparedAtOnceGetsAFirstValue(t *testing.T) {
	const first = " = u4(0) simulated"
	const after = `module inner {
  input x u4
  output y u4` + first + `
  y = x
}

module top {
  input valid bit
  input x u4
  output less bit
  output guarded bit
  wire fed u4` + first + `
  wire joined u4
  wire data u4
  fed = x
  data = x
  instance u of inner {
    x = fed
    y = joined
  }
  less = joined < x
  guarded = valid & (data < x)
}
`
	d, err := rtl.Parse(strings.ReplaceAll(after, first, ""))
	require.NoError(t, err)
	Silence(d)
	assert.Equal(t, after, d.String())
}

func TestWhatIsInspectedAheadOfAValidBitIsDefined(t *testing.T) {
	const after = `module m {
  input valid bit
  input x u4
  input added u4
  output y bit
  process step {
    variable sum u4
    variable other u4
    variable less bit
    sum = defined(x) + u4(1)
    other = added + u4(1)
    less = sum < u4(3)
    y = false
    if valid {
      y = less & (other < x)
    }
  }
}
`
	d, err := rtl.Parse(strings.Replace(after, "defined(x)", "x", 1))
	require.NoError(t, err)
	Silence(d)
	assert.Equal(t, after, d.String())
}

func TestWhatASharedUnitInspectsIsDefined(t *testing.T) {
	const after = `module m {
  input op u4
  input x u4
  output y u4
  output n_next u4
  register n u4
  register idle bit
  process step {
    variable v_n u4
    variable chosen u4
    v_n = n
    if defined(op) == u4(1) {
      chosen = u4(1)
    } else {
      chosen = defined(v_n)
    }
    y = u4(5) << chosen
    if idle {
      v_n = x
    }
    n_next = v_n
  }
}
`
	d, err := rtl.Parse(strings.NewReplacer("defined(op)", "op", "defined(v_n)", "v_n").Replace(after))
	require.NoError(t, err)
	d.Top().Body[0].(*rtl.Process).Variables[1].IsSpeculative = true
	Silence(d)
	assert.Equal(t, strings.Replace(after, "v_n = n", "v_n = defined(n)", 1), d.String())
}
