// Package cost measures what a design takes on FPGAs, and what each of its instances takes as hardware and as C.
//
// It generates the hardware, and synthesizes that with Yosys for each device. On an iCE40 it places the result with
// nextpnr for several seeds, whose median is the Fmax. Each instance is then synthesized by itself, and its C is
// compiled for size.
package cost

import (
	"context"
	"math/big"
	"runtime"
	"slices"
	"strings"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"syndevs/internal/backend"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/output"
	"syndevs/internal/base/shutdown"
	"syndevs/internal/base/tool"
	"syndevs/internal/base/units"
	"syndevs/internal/front/ast"
	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir"
	"syndevs/internal/ir/split"
)

// Options says what to measure.
type Options struct {
	// Device has the names of families or parts, with commas between them. Package, if set, is for the one iCE40 among them.
	Device, Package string
	// NoDSP makes logic of all multipliers.
	NoDSP bool
	// Tree is the model as written. With it, the report has the longest paths.
	Tree *ast.Model
	// Pins is the path of a PCF file. With it, the report has a bitstream. There is then one device, an iCE40.
	Pins     string
	Hardware hw.Options
	Printer  hdl.Printer
	Frontend Frontend
	// Split, if set, is the design in two parts, of which the hardware is placed.
	Split *split.Split
	// SkipInstances measures only the whole design.
	SkipInstances bool
	// PackOnly leaves out placing and routing, and so the figures of time.
	PackOnly bool
	// Progress, if set, is told of each step that has ended. It may be called from any goroutine.
	Progress func(done, all int)
}

// Frontend hands the source of one language to Yosys.
type Frontend interface {
	Tools() []tool.Tool
	// ForYosys writes what one module needs into dir, and returns the Yosys commands that read it there.
	ForYosys(ctx context.Context, source *hdl.Source, module, dir string) (string, error)
}

// Report is the cost of a design. Its JSON form is an interface.
type Report struct {
	Top string `json:"top"`
	// Device is the first iCE40, or else the first device. Placement and Instances are of it.
	Device string `json:"device"`
	*Placement
	Firmware  *Code      `json:"firmware"` // of a split design
	Instances []Instance `json:"instances"`
	Notes     []string   `json:"notes"`
	Results   []*Result  `json:"devices"`

	// Bitstream is set if there are Pins, and the design fits and meets its clock.
	Bitstream []byte `json:"-"`
	clockText string
	title     string // of Device
}

// Result is what the whole design takes on one device.
type Result struct {
	Device string `json:"device"`
	Family string `json:"family"`
	Counts
	Placed *Placement `json:"placed"` // nil unless the device is an iCE40
	// CriticalPath is the one that gives Fmax, and PortPath the longest that starts or ends at a port. If the design
	// is not placed, CriticalPath has the most levels of all paths. Each is nil if there is none.
	CriticalPath *Path `json:"critical_path"`
	PortPath     *Path `json:"port_path"`

	title string
}

// Placement is what nextpnr has made of a design.
type Placement struct {
	Package string `json:"package"`
	Area
	DeviceCells     int  `json:"device_logic_cells"`
	DeviceBlockRAMs int  `json:"device_block_rams"`
	DeviceDSPs      int  `json:"device_dsp_blocks"`
	Fits            bool `json:"fits"`
	// Fmax is the median over the seeds. It is nil if the design does not fit, or has no path between two registers.
	Fmax *float64 `json:"fmax_mhz"`
	// PortDelay is that of the longest path that starts or ends at a port, which Fmax leaves out.
	PortDelay *float64 `json:"port_path_ns"`
	Clock     float64  `json:"clock_mhz"`
	ClockMet  bool     `json:"clock_met"`
	// OmitsDSPs means that there are paths through DSP blocks, which Fmax and ClockMet leave out.
	OmitsDSPs bool `json:"dsp_paths_untimed"`
}

// Area is what hardware takes.
type Area struct {
	Cells     int `json:"logic_cells"`
	FlipFlops int `json:"flip_flops"`
	BlockRAMs int `json:"block_rams"`
}

// Code is what C takes, in bytes.
type Code struct {
	Code  int `json:"code_bytes"`
	State int `json:"state_bytes"`
}

// Instance is the cost of an instance by itself. An array is measured by its first element.
type Instance struct {
	Path      string `json:"path"`
	Component string `json:"component"`
	Count     int    `json:"count"`
	Hardware  *Area  `json:"hardware"` // nil unless the device is an iCE40
	Counts    Counts `json:"synthesized"`
	C         *Code  `json:"c"` // nil without a compiler

	of *ir.Component
}

// job is one measurement of a design.
type job struct {
	Options
	design   *ir.Design
	dir      string
	report   *Report
	targets  []*target
	first    *target             // that of the Report's Device
	compiler *tool.CrossCompiler // nil if there is none
	// existingFailure is the first failure of the compiler on a design with existing C.
	existingFailure atomic.Pointer[diag.Diagnostic]
}

// Measure synthesizes, places and compiles a design.
func Measure(ctx context.Context, d *ir.Design, options Options) (*Report, error) {
	chosen, err := options.devices()
	if err != nil {
		return nil, err
	}
	needed := append(options.Frontend.Tools(), tool.Yosys)
	if slices.ContainsFunc(chosen, device.isPlaced) {
		needed = append(needed, nextpnr)
	}
	if options.Pins != "" {
		needed = append(needed, icepack)
	}
	whole, err := hdl.Generate(options.Printer, d, options.Hardware)
	if err == nil {
		err = tool.Need(needed...)
	}
	if err != nil {
		return nil, err
	}
	j := newJob(d, options, chosen)
	dir, err := output.NewTempDir("syndevs-report-")
	if err != nil {
		return nil, err
	}
	defer dir.Remove()
	j.dir = dir.Path
	for _, t := range j.targets {
		if err := t.chooseCommand(ctx); err != nil {
			return nil, err
		}
	}
	steps, err := j.steps(whole)
	if err == nil {
		err = j.run(ctx, steps)
	}
	j.noteDevices()
	j.noteExistingFailure()
	return j.report, err
}

func newJob(d *ir.Design, options Options, chosen []device) *job {
	period := units.Divide(d.Tick, d.CyclesPerTick)
	megahertz, _ := new(big.Rat).Inv(units.Times(period, 1_000_000)).Float64()
	r := &Report{Top: d.Top.Name, clockText: units.Frequency(period), Instances: []Instance{}, Notes: []string{}}
	j := &job{Options: options, design: d, report: r}
	for _, on := range chosen {
		result := &Result{Device: on.name, Family: on.family.name, title: on.title}
		if on.isPlaced() {
			result.Placed = &Placement{Package: on.inPackage, Clock: megahertz, DeviceDSPs: on.dspBlocks()}
		}
		r.Results, j.targets = append(r.Results, result), append(j.targets, &target{job: j, device: on, result: result})
	}
	j.first = j.targets[max(slices.IndexFunc(chosen, device.isPlaced), 0)]
	r.Device, r.title, r.Placement = j.first.name, j.first.title, j.first.result.Placed
	return j
}

// noteDevices gathers the notes of all devices, and says what is not measured.
func (j *job) noteDevices() {
	var unplaced []string
	for _, t := range j.targets {
		for _, note := range t.notes {
			if len(j.targets) > 1 {
				note = t.title + ": " + note
			}
			j.report.Notes = append(j.report.Notes, note)
		}
		if !t.isPlaced() {
			unplaced = append(unplaced, t.title)
		}
	}
	if len(unplaced) > 0 {
		j.report.Notes = append(j.report.Notes, strings.Join(unplaced, ", ")+": Yosys's counts, without place and route, so there is no Fmax and no test that a part has room")
	}
}

type step func(ctx context.Context) error

func (j *job) steps(whole *hdl.Source) ([]step, error) {
	r, placed := j.report, whole
	if !j.SkipInstances || j.Split != nil {
		if err := j.findCompiler(); err != nil {
			return nil, err
		}
	}
	var steps []step
	for _, t := range j.targets {
		steps = append(steps, func(ctx context.Context) error { return t.measure(ctx, placed) })
	}
	if j.Split != nil {
		registers := bridge.New(j.Split, bridge.Options{})
		var err error
		if placed, err = hdl.GenerateSplit(j.Printer, registers, j.Hardware); err != nil {
			return nil, err
		}
		if j.compiler != nil {
			steps = append(steps, func(ctx context.Context) error {
				firmware, err := cgen.GenerateFirmware(registers, backend.COptions{})
				if err != nil {
					return err
				}
				r.Firmware, err = j.compile(ctx, j.design, firmware.Files)
				return err
			})
		}
	}
	if j.SkipInstances {
		return steps, nil
	}

	r.Instances = instances(j.design, whole)
	rows := map[*ir.Component][]*Instance{}
	for i := range r.Instances {
		row := &r.Instances[i]
		if rows[row.of] = append(rows[row.of], row); len(rows[row.of]) > 1 {
			continue
		}
		steps = append(steps, func(ctx context.Context) error {
			err := j.measureAlone(ctx, whole, row)
			for _, same := range rows[row.of][1:] {
				same.Hardware, same.Counts, same.C = row.Hardware, row.Counts, row.C
			}
			return err
		})
	}
	return steps, nil
}

func (j *job) run(ctx context.Context, steps []step) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	var done atomic.Int64
	for _, s := range steps {
		group.Go(func() error {
			defer shutdown.Guard()
			err := s(ctx)
			if j.Progress != nil {
				j.Progress(int(done.Add(1)), len(steps))
			}
			return err
		})
	}
	return group.Wait()
}

// instances lists the top and all below it, with one row for an array.
func instances(d *ir.Design, whole *hdl.Source) []Instance {
	rows := []Instance{{Path: d.Top.Name, Component: d.Top.Name, Count: 1, of: d.Top}}
	var add func(parent Instance, prefix string)
	add = func(parent Instance, prefix string) {
		for i, instance := range parent.of.Instances {
			if instance.Ordinal != 0 || instance.Of.IsPad || instance.Decl.Hidden || parent.of.Encloses() {
				continue
			}
			rest := parent.of.Instances[i:]
			count := slices.IndexFunc(rest, func(other ir.Instance) bool { return other.Decl != instance.Decl })
			if count < 0 {
				count = len(rest)
			}
			row := Instance{Path: prefix + instance.Name(), Component: instance.Of.Name, Count: parent.Count * count, of: instance.Of}
			rows = append(rows, row)
			add(row, row.Path+".")
		}
	}
	add(rows[0], "")
	// What lies inside a component that an existing core stands for has no module.
	return slices.DeleteFunc(rows, func(row Instance) bool { return whole.Modules[row.of] == "" })
}

func (j *job) measureAlone(ctx context.Context, whole *hdl.Source, row *Instance) error {
	s, err := j.first.synthesize(ctx, whole, whole.Modules[row.of], true)
	if err != nil {
		return err
	}
	if row.Counts = s.family.count(s.mapped); s.isPlaced() {
		row.Hardware = &Area{}
		// Yosys takes a module with nothing in it for a black box, in which nextpnr finds no top.
		if len(s.mapped.Cells) > 0 || s.mapped.HasOutputs() {
			_, err = s.pack(ctx, row.Hardware)
		}
	}
	if err != nil || j.compiler == nil {
		return err
	}
	alone := *j.design
	alone.Top, alone.Scenarios = row.of, nil
	alone.Flat, _ = ir.Flatten(row.of) // the whole had no loop
	files, err := cgen.Generate(&alone, backend.COptions{})
	if err == nil {
		row.C, err = j.compile(ctx, &alone, files)
	}
	return err
}
