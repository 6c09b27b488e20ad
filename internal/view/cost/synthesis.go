package cost

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"syndevs/internal/base/tool"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/view/cost/internal/critical"
	"syndevs/internal/view/cost/internal/netlist"
)

// target is the work for one device.
type target struct {
	*job
	device
	command string // of Yosys
	result  *Result
	notes   []string
}

func (t *target) note(text string) { t.notes = append(t.notes, text) }

// measure fills in the figures of the whole design.
func (t *target) measure(ctx context.Context, source *hdl.Source) error {
	s, err := t.synthesize(ctx, source, source.Top.Entity, false)
	if err != nil {
		return err
	}
	if s.lackedDSPs > 0 {
		t.note(fmt.Sprintf("the design would take %d DSP blocks and the device has %d, so all multipliers are logic", s.lackedDSPs, t.dspBlocks()))
	}
	t.result.Counts = t.family.count(s.mapped)
	if t.isPlaced() {
		return s.place(ctx)
	}
	t.result.CriticalPath, err = s.explain(ctx, t.family.longestTrail(s.mapped))
	return err
}

// synthesis is a module as a device's cells, in a folder of its own.
type synthesis struct {
	*target
	source      *hdl.Source
	folder, top string
	read        string // the Yosys commands that read the design
	mapped      *netlist.Module
	// lackedDSPs is how many DSP blocks the module would take, if the device has fewer.
	lackedDSPs int
	operators  *critical.Design // nil until a path is explained
}

const netlistFile = "netlist.json"

func (t *target) synthesize(ctx context.Context, source *hdl.Source, entity string, isInner bool) (*synthesis, error) {
	dir, err := os.MkdirTemp(t.dir, "rtl")
	if err != nil {
		return nil, err
	}
	read, err := t.Frontend.ForYosys(ctx, source, entity, dir)
	if err != nil {
		return nil, err
	}
	prepare := ""
	if isInner && !t.Hardware.FaultPort {
		// In the whole design nothing reads the fault outputs, and the logic behind them goes.
		// A port of the model may have such a name too, but then ends in _valid or _data.
		prepare = fmt.Sprintf("delete -port %s/o:fault* %[1]s/o:*_valid* %%d %[1]s/o:*_data* %%d; ", entity)
	}
	s := &synthesis{target: t, source: source, folder: dir, top: entity, read: read}
	if err := s.mapToCells(ctx, prepare); err != nil {
		return nil, err
	}
	// Yosys makes a DSP block of each multiplier, however few the device has.
	if used := t.family.count(s.mapped).DSPs; t.dspBlocks() > 0 && used > t.dspBlocks() && strings.HasSuffix(t.command, " -dsp") {
		s.lackedDSPs = used
		err = s.mapToCells(ctx, prepare)
	}
	return s, err
}

// mapToCells runs Yosys. The commands in prepare follow those that read the design.
func (s *synthesis) mapToCells(ctx context.Context, prepare string) error {
	command := s.command
	if s.lackedDSPs > 0 {
		command = s.family.command
	}
	// A newer Yosys leaves a $scopeinfo cell for each instance that it has flattened, which an older nextpnr refuses.
	script := fmt.Sprintf("%s; %s%s -top %s; delete t:$scopeinfo; write_json %s", s.read, prepare, command, s.top, netlistFile)
	if _, _, err := tool.Yosys.Run(ctx, s.folder, "-q", "-p", script); err != nil {
		return err
	}
	modules, err := netlist.Read(filepath.Join(s.folder, netlistFile))
	if s.mapped = modules[s.top]; err == nil && s.mapped == nil {
		return fmt.Errorf("the netlist of Yosys has no module %s", s.top)
	}
	return err
}
