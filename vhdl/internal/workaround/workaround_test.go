package workaround

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/internal/hw/rtl"
)

// Each pass turns testdata/NAME.rtl into testdata/NAME.after. rtl_tests gives the same modules to GHDL.
func TestPasses(t *testing.T) {
	for _, pass := range Passes {
		t.Run(pass.Name, func(t *testing.T) {
			stem := filepath.Join("testdata", pass.Name)
			before, err := os.ReadFile(stem + ".rtl")
			require.NoError(t, err)
			d, err := rtl.Parse(string(before))
			require.NoError(t, err)
			pass.Run(d.Top())
			after, err := os.ReadFile(stem + ".after")
			require.NoError(t, err)
			assert.Equal(t, string(after), d.String())
		})
	}
}
