package rtltests

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// The workarounds and the printer cover all of the RTL, also what no model leads to yet.
func TestGHDLTakesRTLThatIsWrittenDirectly(t *testing.T) {
	t.Parallel()
	paths, err := filepath.Glob(corpus.Path("vhdl/internal/*/testdata/*.rtl"))
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		t.Run(filepath.Base(path), func(t *testing.T) {
			text, err := os.ReadFile(path)
			require.NoError(t, err)
			d, err := rtl.Parse(string(text))
			require.NoError(t, err)
			require.NoError(t, d.Validate())
			d.Top().Exact = true
			source := inVHDL.printer.Print(&hw.Design{RTL: d, Top: &ports.Top{Entity: d.Top().Name}}, hdl.NewNames(inVHDL.printer.IsReserved))
			source.Files[0].Name = "0" // the package goes first
			for i := range source.Files {
				source.Files[i].Name += ".vhd"
			}
			analyseFiles(t, &ir.Design{Top: &ir.Component{Name: "m"}}, source.ByPath())
			toNetlist(t, source, toWords)
		})
	}
}
