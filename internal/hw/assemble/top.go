package assemble

import (
	"fmt"
	"slices"

	"syndevs/internal/base/num"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/ports"
	"syndevs/internal/hw/reset"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// shell is the top module, while it is being built.
type shell struct {
	*build.Unit
	assembler *assembler
	top       *ports.Top
	bridge    *bridge.Map // nil unless the design is split
	// wires has the ports and probes by their names.
	wires map[string]*rtl.Expr
	// pinLevels has the register of each output pin that drives a pad.
	pinLevels map[*ir.Port]*rtl.Expr

	// port is the reset as it comes in. model adds the firmware's restart to it.
	port, model reset.Lines
	// Where every cycle is a tick, divider is nil and the other two are True.
	divider               *divider
	firstCycle, lastCycle *rtl.Expr
	// fed and sent are the wires on the core's ports.
	fed, sent []build.Channel

	// halted is nil unless a fault or the firmware can stop the design.
	halted *rtl.Expr
	// void has a bit for each slot whose events do not count. It is nil if the design cannot fault.
	void *rtl.Expr
	// These are nil without a watchdog, and without a safe pin.
	bitten, forcesSafe *rtl.Expr
}

func (a *assembler) addTop(top *ports.Top, m *bridge.Map) {
	s := &shell{Unit: a.NewUnit(top.Entity, a.topSummary(top)), assembler: a, top: top, bridge: m, wires: map[string]*rtl.Expr{}}
	s.pinLevels = map[*ir.Port]*rtl.Expr{}
	s.declarePorts()
	s.model = s.port
	if m != nil {
		s.model.Sync, s.halted = s.Module.Wire("model_rst", rtl.Bit), s.Module.Wire("halted", rtl.Bit)
	} else if s.hasFlag(ports.Fault) {
		s.halted = s.Module.Register("halted", rtl.Bit)
	}
	coreFault := s.addCore()
	fault := s.addFaults(coreFault)
	s.addWatchdog()
	for i := range top.Outputs {
		if top.Outputs[i].Leads() {
			s.addOutput(&top.Outputs[i], s.sent[i])
		}
	}
	s.addPads()
	if m != nil {
		s.addBridge(fault)
	}
	a.modules = append(a.modules, s.Module)
}

// hasFlag reports whether the top has one of the sticky outputs. A pin may have the name of one that it lacks.
func (s *shell) hasFlag(name string) bool {
	return slices.ContainsFunc(s.top.Flags, func(w ports.Wire) bool { return w.Name == name })
}

// clocked adds a process whose registers the model's reset gives some first values.
func (s *shell) clocked(name string, body rtl.Block, first ...*rtl.Assign) {
	s.Module.Add(s.model.Clocked(name, s.Clk, body, first...), rtl.Blank())
}

// stick drives a sticky output from a register that a condition sets.
func (s *shell) stick(flag string, register, condition *rtl.Expr) {
	s.clocked("watch_"+flag, rtl.Do(register.Set(register.Or(condition))), register.Set(rtl.False))
	s.Module.Add(s.wires[flag].Set(register), rtl.Blank())
}

// addCore places the top component and feeds its inputs. It returns the wires of its fault, or nil.
func (s *shell) addCore() *build.Fault {
	m, resets := s.Module, s.model
	if s.halted != nil {
		resets = resets.Or(m, "core_rst", s.halted)
		m.Add(rtl.Blank())
	}
	s.ResetKinds = resets
	core := s.assembler.component(s.Design.Top)
	s.addDivider(core.TickEnd != nil || s.bridge != nil)
	for _, input := range core.Inputs {
		s.fed = append(s.fed, wiresWithReady(m, "core_"+input.Name, input))
	}
	for _, output := range core.Outputs {
		s.sent = append(s.sent, wiresWithReady(m, "core_"+output.Name, output))
	}
	s.addInputs()
	s.passAwaited(core.Inputs)

	around := &build.Interface{
		Cycles: s.decodeCycles(core.CycleNumbers()),
		Clk:    s.Clk, Resets: resets, TickStart: s.firstCycle, TickEnd: s.lastCycle, Inputs: s.fed, Outputs: s.sent, Seeds: s.seeds(),
	}
	if core.Fault != nil {
		around.Fault = s.DeclareFault(m, rtl.Wire, "core_fault")
	}
	m.Add(instantiate("core", core, around), rtl.Blank())
	return around.Fault
}

// seeds returns the first state of each generator. They go down as parameters, so that instances share their module.
func (s *shell) seeds() []build.Seed {
	var seeds []build.Seed
	for _, generator := range s.Design.Flat.Generators() {
		first := s.Design.First(generator.Leaf, generator.Var, 0).Word()
		half := func(name string, bits uint64) *rtl.Expr {
			return s.Module.Constant(rtl.Constant{
				Name: s.Design.Flat.VarPath(generator.Leaf, generator.Var) + "_seed_" + name, Value: num.Of(int64(uint32(bits))),
				Hex: true, Comment: fmt.Sprint("from the seed ", s.Design.Seed),
			}).As(rtl.Unsigned(32))
		}
		seeds = append(seeds, build.Seed{High: half("high", first>>32), Low: half("low", first)})
	}
	return seeds
}
