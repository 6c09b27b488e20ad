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
	return "read_verilog -sv -defer " + strings.Join(paths, " ") + "; hierarchy -top " + module, err
}
