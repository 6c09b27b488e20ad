package optimize

import (
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// TestArithmeticPasses reads files like those of TestPasses.
func TestArithmeticPasses(t *testing.T) {
	for _, p := range arithmetic {
		t.Run(p.name, func(t *testing.T) {
			text, err := os.ReadFile("testdata/" + p.name + ".rtl")
			require.NoError(t, err)
			d := version(t, string(text), '+')
			p.run(d)
			assert.Equal(t, version(t, string(text), '-').String(), d.String(), "the pass %s", p.purpose)
			assert.NoError(t, d.Validate())
		})
	}
}
