package cost

import (
	"context"
	"strings"

	"syndevs/internal/base/tool"
	"syndevs/internal/hw/hdl"
)

// SystemVerilog is the Frontend that Yosys has itself.
type SystemVerilog struct{}

// Tools returns none.
func (SystemVerilog) Tools() []tool.Tool { return nil }

// ForYosys writes all files into dir, and returns the commands that elaborate one module there.
func (SystemVerilog) ForYosys(_ context.Context, source *hdl.Source, module, dir string) (string, error) {
	paths, err := source.Write(dir)
	var script strings.Builder
	for _, file := range source.Existing {
		if file.IsCompiled {
			read := "read_verilog -sv -defer "
			if file.HasOldKeywords {
				read = "read_verilog -defer "
			}
			script.WriteString(read + paths[0] + "; ")
			paths = paths[1:]
		}
	}
	return script.String() + "read_verilog -sv -defer " + strings.Join(paths, " ") + "; hierarchy -top " + module, err
}
