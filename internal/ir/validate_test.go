package ir_test

import (
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// specimen is the design of testdata/network.yaml, with names for the parts that faults are planted in.
type specimen struct {
	*ir.Design
	store           *ir.Component
	machine         *ir.Machine
	idle, busy, end *ir.State
	take, send      *ir.Rule // the first rule of idle, and the internal one of busy
	wire, delayed   *ir.Coupling
	scenario        *ir.Scenario
	property        *ir.Property
}

func newSpecimen(t *testing.T) *specimen {
	d := corpus.Check(t, corpus.Load(t, "testdata/network.yaml"), check.Options{})
	s := &specimen{Design: d, store: d.Flat.Component(0), wire: &d.Top.Couplings[0], delayed: &d.Top.Couplings[3], scenario: d.Scenarios[0]}
	s.machine, s.property = s.store.Machine, corpus.Property(t, d, "level and unit[0].total == 3")
	s.idle, s.busy, s.end = s.machine.States[0], s.machine.States[1], s.machine.States[2]
	s.take, s.send = s.idle.External[0], s.busy.Internal[0]
	return s
}

// first returns an expression that has the operator, in the store's machine or else in the one that it shares.
func (s *specimen) first(op ir.Op) (found *ir.Expr) {
	ir.Walk(func(e *ir.Expr) {
		if found == nil && e.Op == op {
			found = e
		}
	}, slices.Concat(s.machine.Exprs(), s.machine.Shared.Exprs())...)
	return found
}

func integer(n int64) *ir.Expr { return ir.Int(num.Of(n)) }

// plants has a way to break each invariant, by the words in which the validator states it.
var plants = map[string]func(s *specimen){
	"only a program has timers":                                                 func(s *specimen) { s.machine.Timers, s.store.Start.Timeouts = []*ir.Timer{{}}, []uint64{0} },
	"each timer has a start":                                                    func(s *specimen) { s.store.Start.Timeouts = []uint64{0} },
	"only the rules of a program have outlines":                                 func(s *specimen) { s.take.Outline = &ir.Outline{} },
	"only a program asks for a timer, a state or any input":                     func(s *specimen) { s.take.Guard = ir.Active(s.idle) },
	"a shared machine has the same form":                                        func(s *specimen) { s.machine.Shared.Program = &ir.Program{} },
	"a scratch variable is a hidden scalar of a program, and can be 0":          func(s *specimen) { s.machine.Vars[0].Scratch = true },
	"only a component that gathers waits for a microstep, and not under select": func(s *specimen) { s.store.GatherAt = 1 },
	"a design has a top and a flat form":                                        func(s *specimen) { s.Flat = nil },
	"a tick takes time, and a cycle at least":                                   func(s *specimen) { s.CyclesPerTick = 0 },
	"the sites are listed by their IDs":                                         func(s *specimen) { s.Sites[1].ID++ },
	"a site has a kind of fault":                                                func(s *specimen) { s.Sites[1].Kind = "other" },
	"the sites are in source order":                                             func(s *specimen) { s.Sites[2].Span = s.Sites[0].Span },
	"the site of an input names one of the top":                                 func(s *specimen) { s.InputSite(1).Port = 9 },
	"a fault has a site of the design":                                          func(s *specimen) { s.take.Checks[0].Site = new(*s.take.Checks[0].Site) },
	"a site is of the kind that its place allows":                               func(s *specimen) { s.take.Checks[0].Site = s.Bound.Promise },
	"the flat form is that of the top":                                          func(s *specimen) { s.Flat.Leaves[1].FirstNet++ },
	"a design has either a bound or a cycle":                                    func(s *specimen) { s.Bound.Microsteps = 0 },
	"a promise gives a bound":                                                   func(s *specimen) { s.Bound.Microsteps, s.Classic = 0, &s.Top.Span },
	"each firing and net has its microsteps":                                    func(s *specimen) { s.Bound.Early.Nets = nil },
	"the events of a net fit the ports that it leads to":                        func(s *specimen) { s.Top.Outputs[0].Type.Range = interval.Bool },
	"couplings alone form no loop": func(s *specimen) {
		in, out := ir.Endpoint{Instance: ir.Self}, ir.Endpoint{Instance: 2}
		ports, route := s.Top.Inputs[:1], s.wire.Route
		through := &ir.Component{Inputs: ports, Outputs: ports, Couplings: []ir.Coupling{{From: in, To: in, Route: route}}}
		s.Top.Instances = append(s.Top.Instances, ir.Instance{Decl: &ir.InstanceDecl{}, Of: through})
		s.Top.Couplings = append(s.Top.Couplings, ir.Coupling{From: out, To: out, Route: route})
	},

	"a scenario has a design":                       func(s *specimen) { s.scenario.Design = nil },
	"a scenario ends at a tick":                     func(s *specimen) { s.scenario.Until = -1 },
	"an expect that was overridden is dropped":      func(s *specimen) { s.scenario.Overridden = true },
	"nothing is expected after the end":             func(s *specimen) { s.scenario.Expect = []ir.Expectation{{Event: ir.Event{Tick: 21}}} },
	"events are in the order of their ticks":        func(s *specimen) { slices.Reverse(s.scenario.Inputs) },
	"an event is on a port":                         func(s *specimen) { s.scenario.Inputs[0].Port = 99 },
	"the value of an event lies in its port's type": func(s *specimen) { s.scenario.Inputs[1].Value = 5 },

	"a value is a bool, an integer or a member":           func(s *specimen) { s.first(ir.OpAdd).Kind = ir.KindEvent },
	"members, and nothing else, have an enum":             func(s *specimen) { s.machine.Vars[2].Type.Enum = nil },
	"a range has values, of at most 64 bits":              func(s *specimen) { s.first(ir.OpAdd).Range = interval.OfWidth(65, true) },
	"bools and members count from 0 up":                   func(s *specimen) { s.first(ir.OpLt).Range = interval.Between(0, 2) },
	"a type that wraps is an integer that fills its bits": func(s *specimen) { s.Top.Outputs[0].Type.Wraps = true },

	"an instance has a component":                         func(s *specimen) { s.Top.Instances[0].Of = nil },
	"no component contains itself":                        func(s *specimen) { s.Top.Instances[0].Of = s.Top },
	"a parameter has a value of its kind":                 func(s *specimen) { s.store.Params[0].Kind = ir.KindEvent },
	"a pin starts with a value of its type":               func(s *specimen) { s.Top.Inputs[3].Init = num.Of(2) },
	"an atomic component has no parts":                    func(s *specimen) { s.store.Couplings = s.Top.Couplings },
	"an instance is declared":                             func(s *specimen) { s.Top.Instances[0].Decl = nil },
	"an instance lies in its array":                       func(s *specimen) { s.Top.Instances[1].Ordinal++ },
	"an instance has a side, or none":                     func(s *specimen) { s.Top.Instances[0].Decl.Side = "both" },
	"a design with a select is Classic":                   func(s *specimen) { s.Top.Priority = []int32{1, 0} },
	"a priority lists each instance once":                 func(s *specimen) { s.Top.Priority, s.Classic = []int32{1, 1}, &s.Top.Span },
	"a coupling leads from a source to a destination":     func(s *specimen) { s.wire.To.Port = 3 },
	"no port has two sources":                             func(s *specimen) { s.delayed.To = s.wire.To },
	"a coupling has a route":                              func(s *specimen) { s.wire.Route = nil },
	"the events of a route are of its destination's kind": func(s *specimen) { s.wire.Type = ir.Type{} },
	"only a map has checks":                               func(s *specimen) { s.wire.Checks = s.take.Checks },
	"without a map, the source fits the route":            func(s *specimen) { s.delayed.Map = nil },
	"a delay has room for an event":                       func(s *specimen) { s.delayed.Depth = 0 },

	"a shared machine shares no other":                                      func(s *specimen) { s.machine.Shared.Shared = s.machine },
	"a shared machine has the same variables and states":                    func(s *specimen) { s.machine.Shared.Vars = nil },
	"the declared variables come before the generators and the hidden ones": func(s *specimen) { slices.Reverse(s.machine.Vars) },
	"the states are listed by their indices":                                func(s *specimen) { s.busy.Index = 0 },
	"the initial state is a reachable state of the machine":                 func(s *specimen) { s.machine.Initial = s.machine.Shared.Initial },
	"a variable holds values of its type":                                   func(s *specimen) { s.machine.Vars[3].Range = interval.Between(0, 6) },
	"the state of a generator is one whole word":                            func(s *specimen) { s.machine.Vars[4].Size = 2 },
	"a draw takes enough bits of the state for its values":                  func(s *specimen) { s.machine.Vars[4].Generator.Bits = 2 },
	"each variable has a start":                                             func(s *specimen) { s.store.Start.Values = nil },
	"a variable starts with one value, or one for each element":             func(s *specimen) { s.store.Start.Values[1] = make([]num.Int, 3) },
	"a variable starts within its range":                                    func(s *specimen) { s.store.Start.Values[3][0] = num.Of(0) },
	"the first timeout is one of the initial state":                         func(s *specimen) { s.machine.Initial = s.busy },

	"an unreachable state is empty":                                           func(s *specimen) { s.idle.Reachable, s.machine.Initial = false, s.end },
	"only an eager state drops input":                                         func(s *specimen) { s.busy.DropsInput = true },
	"an eager state has no confluent rules":                                   func(s *specimen) { s.busy.Eager = true },
	"only a state with a timeout has what goes with one":                      func(s *specimen) { s.busy.After = nil },
	"a timeout is not negative":                                               func(s *specimen) { s.busy.Timeout.Lo = num.Of(-1) },
	"an internal rule is the state's own, takes no input, and enters a state": func(s *specimen) { s.send.To = nil },
	"the state's own rules come before the component's":                       func(s *specimen) { slices.Reverse(s.idle.External) },
	"all states share the effect of a common rule":                            func(s *specimen) { s.end.External[0].Effect = &ir.Effect{} },
	"a rule has an effect":                                                    func(s *specimen) { s.take.Effect = nil },
	"a rule leads to a reachable state of the machine":                        func(s *specimen) { s.take.To = new(*s.busy) },
	"a rule waits for inputs":                                                 func(s *specimen) { s.take.On = []int{3} },
	"a rule emits on outputs, once on each":                                   func(s *specimen) { s.send.Emits = append(s.send.Emits, s.send.Emits...) },
	"an emit has a value if its port carries one":                             func(s *specimen) { s.send.Emits[0].Value = nil },

	"a firing has a role and a reachable state":                   func(s *specimen) { s.machine.Firings[0].State = nil },
	"the rule of a firing is one that its state has for the role": func(s *specimen) { s.machine.Firings[0].Rule = s.send },
	"no firing is listed twice":                                   func(s *specimen) { s.machine.Firings[1] = s.machine.Firings[0] },
	"a timer causes only the firings of a due state":              func(s *specimen) { s.machine.Firings[0].ByTimer = true },
	"input is taken at any time where the state can wait":         func(s *specimen) { s.machine.Firings[0].Anytime = false },
	"the causes of a firing end in its state":                     func(s *specimen) { s.machine.Firings[0].With = []int{0} },
	"each way in which a rule can fire is a firing":               func(s *specimen) { s.end.Internal = append(s.end.Internal, new(*s.send)) },

	"a probe reads a part of the design":                       func(s *specimen) { s.property.Probes[0].Index = 0 },
	"a check of a value allows some":                           func(s *specimen) { s.take.Checks[0].Allowed = interval.Empty },
	"a condition is a bool":                                    func(s *specimen) { s.take.Guard = integer(1) },
	"a value fits the place that it goes to":                   func(s *specimen) { s.send.Emits[0].Value = integer(256) },
	"a variable exists":                                        func(s *specimen) { s.take.Sets[0].Var = 5 },
	"arrays, and nothing else, have an index":                  func(s *specimen) { s.take.Sets[0].Index = nil },
	"an index lies in its array":                               func(s *specimen) { s.first(ir.OpElement).Args[0] = integer(4) },
	"no expression is missing":                                 func(s *specimen) { s.take.Checks[0].Failed = nil },
	"no expression contains itself":                            func(s *specimen) { s.take.Guard.Args[0] = s.take.Guard },
	"an expression has an operator, and its count of operands": func(s *specimen) { s.first(ir.OpAdd).Op = ir.OpEnd },
	"a test gives a bool":                                      func(s *specimen) { s.first(ir.OpAdd).Op = ir.OpLt },
	"a draw is a let that names a generator":                   func(s *specimen) { s.first(ir.OpLet).IsDraw = true },
	"what is only read does not wrap":                          func(s *specimen) { s.first(ir.OpVar).Wraps = true },
	"only a rule that takes input reads it, or the time":       func(s *specimen) { s.send.Guard = ir.Presence(0) },
	"a constant has one value":                                 func(s *specimen) { s.end.After.Range = interval.Bool },
	"a parameter exists":                                       func(s *specimen) { s.first(ir.OpParam).Index = 1 },
	"an input exists":                                          func(s *specimen) { s.take.Guard = ir.Presence(3) },
	"only a state with a timeout has ticks remaining":          func(s *specimen) { s.first(ir.OpElapsed).Op = ir.OpRemaining },
	"what is read has the values of its source":                func(s *specimen) { s.first(ir.OpElapsed).Op = ir.OpCarried },
	"operands are of the kinds that the operator takes":        func(s *specimen) { s.first(ir.OpAdd).Args[0] = ir.Bool(true) },
	"a count of bits is not negative":                          func(s *specimen) { s.first(ir.OpShr).Args[1] = integer(-1) },
	"only an integer operation wraps":                          func(s *specimen) { s.take.Guard.Wraps = true },
	"a let has a name, and the values of its operand":          func(s *specimen) { s.first(ir.OpLet).Range = interval.Bool },

	"a conversion that does not wrap keeps its values, or narrows them": func(s *specimen) { s.delayed.Map.Wraps = false },
	"an operation wraps unless its operands keep it within its range":   func(s *specimen) { s.send.Emits[0].Value.Wraps = false },
}

func TestTheValidatorCatchesPlantedFaults(t *testing.T) {
	for invariant, plant := range plants {
		t.Run(invariant, func(t *testing.T) {
			s := newSpecimen(t)
			plant(s)
			err := s.Validate()
			if err == nil {
				err = s.property.Validate(s.Design)
			}
			assert.ErrorContains(t, err, "want that "+invariant)
		})
	}
}

func TestAViolationNamesItsPlace(t *testing.T) {
	s := newSpecimen(t)
	s.first(ir.OpElapsed).Wraps = true
	assert.ErrorContains(t, s.Validate(), "design pair, component pair, component store, state idle, rule at testdata/network.yaml:20:11, operator elapsed: ")
}

func TestEachInvariantHasAPlantedFault(t *testing.T) {
	files, err := filepath.Glob("validate*.go")
	require.NoError(t, err)
	files = slices.DeleteFunc(files, func(name string) bool { return strings.HasSuffix(name, "_test.go") })
	planted := slices.Concat(
		slices.Collect(maps.Keys(plants)), slices.Collect(maps.Keys(dataPlants)),
		slices.Collect(maps.Keys(chartPlants)), slices.Collect(maps.Keys(queuePlants)))
	required := invariantsIn(t, files...)
	assert.Subset(t, planted, required)
	assert.Subset(t, required, planted)
}

// invariantsIn returns the words of each invariant that the source files require.
func invariantsIn(t *testing.T, files ...string) (invariants []string) {
	for _, file := range files {
		source, err := os.ReadFile(file)
		require.NoError(t, err)
		for _, match := range regexp.MustCompile(`(?s)\.require\(.*?, "([^"]+)"\)\n`).FindAllSubmatch(source, -1) {
			invariants = append(invariants, string(match[1]))
		}
	}
	return invariants
}
