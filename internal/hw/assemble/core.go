package assemble

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/base/limit"
	"syndevs/internal/foreign"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
	"syndevs/internal/ir/timing"
	"syndevs/internal/ir/wirename"
)

// Cores says how the users' existing cores are used, and collects what a design needs for them.
type Cores struct {
	// Language is that of the cores to use. If it is empty, every component is built from its model.
	Language extern.Language
	// Compare puts each core's model beside it, for a simulation to hold one against the other.
	Compare   bool
	FaultPort bool

	Sources foreign.Sources
	// Units has the names that those files declare, and where the model names each file's core.
	Units []extern.Name
	// Texts has the source of each module that is only its ports in the RTL, by its exact name.
	Texts map[string]string
	// Compared has the outputs that are watched, by the numbers that their comparators print.
	Compared []Compared
	Err      error // the first
}

// Compared is an output of a core, or the ready of a stream input.
type Compared struct {
	Unit    extern.Name
	Of      *ir.Component
	Port    int
	IsInput bool
	// Call, if set, is the function that the core stands for. The data then has the arguments, and the result lowest.
	Call *ir.Function
}

func (c *Cores) fail(d error) { c.Err = cmp.Or(c.Err, d) }

// opaque starts a module whose text is written elsewhere. No pass changes an exact port.
func (a *assembler) opaque(name string) *rtl.Module {
	m := rtl.NewModule(fmt.Sprintf("%s_%d", wirename.Identifier(name), len(a.cores.Texts)), "")
	m.Exact = true
	a.modules = append(a.modules, m)
	return m
}

func exactPort(m *rtl.Module, class rtl.Class, name string, t rtl.Type) *rtl.Expr {
	port := m.Declare(class, name, t)
	port.Signal.Exact = true
	return port
}

// core returns the module of a component that existing code implements: an adapter around the shell of the core.
func (a *assembler) core(name string, c *ir.Component, code *ir.Foreign) *build.Interface {
	// Without Compare the model is built only to be looked at, so its modules go nowhere.
	modeller := a
	if !a.cores.Compare {
		modeller = newAssembler(a.Design, a.Plan, a.prefix, &Cores{})
		modeller.ResetKinds = a.ResetKinds
	}
	model := modeller.modelled(name+"_model", c)
	bound, err := a.bind(code)
	if err = cmp.Or(err, a.refuse(c, code, model)); err != nil {
		a.cores.fail(err)
		return model
	}
	shell := a.opaque(name + "_shell")
	d := &adapter{
		netlist: &netlist{Unit: a.NewComponent(name, c), assembler: a, of: c},
		code:    code, core: bound, shell: &rtl.Instance{Name: "u_" + code.Unit.Text, Of: shell}, takes: map[int]*rtl.Expr{},
	}
	events := d.join()
	if err := bound.Close(); err != nil {
		a.cores.fail(err)
		return model
	}
	a.cores.Texts[shell.Name] = bound.Shell(shell.Name)
	if a.cores.Compare {
		d.compare(model, events)
	}
	return d.finish()
}

// refuse returns an error if no core can do what the model does, at this clock and among these couplings.
func (a *assembler) refuse(c *ir.Component, code *ir.Foreign, model *build.Interface) error {
	unit, hasCycles := code.Unit, a.Design.CyclesPerTick > 1
	switch {
	case countEvents(c.Inputs)+countEvents(c.Outputs) != len(code.Ports): // a split has given it more
		return diag.New(diag.Foreign, unit.Span, "the split runs through %s, for all of which %s stands", c.Name, unit.Text).
			Help("keep all that is inside it in hardware")
	case len(model.Seeds) > 0:
		return diag.New(diag.Foreign, unit.Span, "%s draws random numbers, which %s cannot repeat", c.Name, unit.Text).Help("draw them outside, and pass them in on a port")
	case model.Fault != nil && a.cores.FaultPort:
		return diag.New(diag.Foreign, unit.Span, "%s can fault, and %s cannot tell the fault port of that", c.Name, unit.Text).
			Help("rule out its possible faults and drop its invariants, or leave out --fault-port")
	case code.Clock.Text == "" && hasCycles && a.Plan.Unroll < a.Design.Bound.Microsteps:
		return diag.New(diag.Foreign, unit.Span, "%s has no clock, and at this clock a reply can be due a cycle after its input", unit.Text).
			Help("run the design at one cycle a tick, or name the core's \"clock\"")
	}
	for _, joined := range code.Ports {
		port, isOutput := findPort(c, joined)
		if err := a.refusePort(c, code, joined, port, isOutput); err != nil {
			return err
		}
	}
	return nil
}

func countEvents(scalars []*ir.Port) (count int) {
	for _, port := range scalars {
		if port.Leads() {
			count++
		}
	}
	return count
}

func findPort(c *ir.Component, joined extern.Port) (port int, isOutput bool) {
	if port = ir.FindEvent(c.Inputs, joined.Name.Text); port >= 0 {
		return port, false
	}
	return ir.FindEvent(c.Outputs, joined.Name.Text), true
}

func (a *assembler) refusePort(c *ir.Component, code *ir.Foreign, joined extern.Port, port int, isOutput bool) error {
	name, activity := joined.Name, a.Plan.Activity[c]
	declared, slots, nets := c.Inputs, activity.Inputs, a.Design.Flat.InputNets
	if isOutput {
		declared, slots, nets = c.Outputs, activity.Outputs, a.Design.Flat.OutputNets
	}
	isLevelInput := !isOutput && joined.Valid.Text == ""
	switch lanes := len(slots[port].List()); {
	case declared[port].Offers && !isOutput && c.GatherAt > 0:
		return diag.New(diag.Foreign, name.Span, "%s is a stream, whose offers stand, and %s gathers its inputs into one microstep", name.Text, c.Name).
			Help(`remove "gather", or let all inputs come in microstep 0, as they do behind a delay`)
	case declared[port].Offers:
		return nil
	case lanes > 1 && !isLevelInput:
		return diag.New(diag.Foreign, name.Span, "%s can have events in %d microsteps of one clock cycle, and a core's port carries one", name.Text, lanes).
			Help("give the design %d cycles a tick or more, or let all its events come in one microstep, as they do behind a delay", a.Design.Bound.Microsteps)
	case code.Enable.Text == "" || a.Design.CyclesPerTick == 1 || isLevelInput:
		return nil
	}
	if a.microsteps == nil {
		a.microsteps = timing.PerCycle(a.Design, limit.Unroll).Nets
	}
	var microsteps uint64
	for node := range a.Design.Flat.Nodes {
		if a.Design.Flat.Nodes[node].Of == c {
			microsteps |= timing.OnNet(a.microsteps, nets(int32(node))[port])
		}
	}
	switch {
	case isOutput && microsteps > 1:
		return diag.New(diag.Foreign, name.Span, "%s can have an event after microstep 0, and a core with an enable only changes between ticks", name.Text).
			Help(`emit it at a timeout of a tick or more; or tie the enable to 1, and let the core count cycles`)
	case bits.OnesCount64(microsteps) > 1:
		return diag.New(diag.Foreign, name.Span, "%s can have events in several microsteps, and a core with an enable takes one a tick", name.Text).
			Help("let all its events come in one microstep, as they do behind a delay")
	}
	return nil
}

// compare places the model, and a comparator on each output.
func (d *adapter) compare(model *build.Interface, events map[int]build.Lane) {
	a, m := d.assembler, d.Module
	given, wanted := slices.Clone(d.Inputs), make([]build.Channel, len(model.Outputs))
	for port, output := range model.Outputs {
		wanted[port] = wiresLike(m, "model_"+output.Name, output)
		wanted[port].Ready = d.Outputs[port].Ready
	}
	for port, input := range d.Inputs {
		if input.Ready != nil {
			given[port] = d.compareTakes(port)
		}
		if model.Inputs[port].Level != nil {
			given[port].Level = d.NeedLevel(port)
		}
		if model.Inputs[port].Awaited != nil {
			given[port].Awaited = d.NeedAwaited(port)
		}
	}
	m.Add(d.place("model", model, given, wanted))
	if len(d.faults) > 0 {
		d.Fault = a.DeclareFault(m, rtl.Output, "fault")
		m.Add(assignFault(d.Fault, d.faults[0]))
	}
	for port := range d.of.Outputs {
		got, isLead := events[port]
		if !isLead {
			continue
		}
		want := build.Lane{Valid: rtl.False, Data: got.Data}
		if len(wanted[port].Lanes) > 0 {
			want = wanted[port].Lanes[0]
		}
		d.watch(want, got, Compared{Unit: d.code.Unit, Of: d.of, Port: port})
	}
}

// watch places a comparator.
func (d *adapter) watch(want, got build.Lane, what Compared) {
	a, m := d.assembler, d.Module
	d.NeedClock()
	vector := func(data *rtl.Expr) *rtl.Expr {
		if data == nil {
			return rtl.Zero(rtl.Vector(1))
		}
		return asVector(data)
	}
	comparator := a.opaque(m.Name + "_comparator")
	instance := m.Instantiate("comparator", comparator)
	inputs := []*rtl.Expr{d.Clk, d.Resets.Active(), d.OnTickEnd(), want.Valid, got.Valid, vector(want.Data), vector(got.Data)}
	for i, name := range []string{"clk", "in_reset", "tick_end", "model_valid", "core_valid", "model_data", "core_data"} {
		instance.Connect(exactPort(comparator, rtl.Input, name, inputs[i].Type), d.plain("compared_"+name, inputs[i]))
	}
	a.cores.Texts[comparator.Name] = foreign.Comparator(a.cores.Language, comparator.Name, len(a.cores.Compared), vector(got.Data).Type.Bits, what.Call != nil)
	a.cores.Compared = append(a.cores.Compared, what)
}
