package ir_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/check"
	"syndevs/internal/base/interval"
	"syndevs/internal/base/num"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// oven is the design of testdata/chart.yaml.
type oven struct {
	*ir.Machine
	start                       *ir.Start
	closed, idle, heating, ajar *ir.State
}

func (o oven) add(s ir.Stmt) { o.Program.Receive.Body = append(o.Program.Receive.Body, s) }

func (o oven) rule(kind ir.RuleKind) *ir.Rule {
	return o.Program.Rules[slices.IndexFunc(o.Program.Rules, func(r *ir.Rule) bool { return r.Outline.Kind == kind })]
}

func (o oven) level() *ir.Var { return o.Vars[o.Levels[0].Var] }

func red() *ir.Expr { return &ir.Expr{Kind: ir.KindEnum, Enum: &ir.Enum{Members: []string{"red"}}} }

// chartPlants is plants for validate_program.go.
var chartPlants = map[string]func(o oven){
	"the states are a tree in preorder":                     func(o oven) { slices.Reverse(o.closed.Children) },
	"a state's depth counts those around it":                func(o oven) { o.heating.Depth = 2 },
	"the states around a reachable one are reachable":       func(o oven) { o.closed.Reachable = false },
	"a state with children has an initial one":              func(o oven) { o.closed.Initial = o.ajar },
	"only a program has nested states and timers":           func(o oven) { o.Program, o.Vars = nil, nil },
	"each state is a child of its parent":                   func(o oven) { o.ajar.Parent = o.closed },
	"the initial state is an innermost one":                 func(o oven) { o.Initial = o.closed },
	"a level pairs an input with a variable of its own":     func(o oven) { o.Levels = append(o.Levels, o.Levels[0]) },
	"the variable of a level is a hidden scalar":            func(o oven) { o.level().Scratch = true },
	"the variable of a level holds all values of its input": func(o oven) { o.level().Range = interval.Bool },
	"only its input sets a level": func(o oven) {
		o.add(&ir.Do{Effect: &ir.Effect{Sets: []ir.Set{{Var: o.Levels[0].Var, Value: integer(1)}}}})
	},
	"the states of a program have no timeouts or rules of their own":    func(o oven) { o.ajar.After = integer(1) },
	"a timed state is reachable, and has a timer":                       func(o oven) { o.heating.Timer = nil },
	"a timeout is not negative":                                         func(o oven) { o.heating.Timeout = interval.Between(-1, 1) },
	"only a timed state has a confluent policy":                         func(o oven) { o.ajar.Eager = true },
	"a state has one confluent policy":                                  func(o oven) { o.heating.DropsInput = true },
	"the timer of a state is one of the machine":                        func(o oven) { o.ajar.Timer = &ir.Timer{} },
	"the timers around a state have higher indices than its own":        func(o oven) { o.heating.Timer = o.closed.Timer },
	"the timers are listed by their indices, and each lists its states": func(o oven) { o.Timers[0].States = nil },
	"a word has a bit for each timer": func(o oven) {
		for len(o.Timers) <= 64 {
			o.Timers, o.start.Timeouts = append(o.Timers, &ir.Timer{Index: len(o.Timers)}), append(o.start.Timeouts, 0)
		}
	},
	"a state exists": func(o oven) { o.add(&ir.If{Condition: ir.Active(&ir.State{Index: 9})}) },
	"a timer exists": func(o oven) { o.add(&ir.If{Condition: ir.Due(&ir.Timer{Index: 9})}) },
	"a scratch variable starts as 0": func(o oven) {
		o.start.Values[slices.IndexFunc(o.Vars, func(v *ir.Var) bool { return v.Scratch })] = []num.Int{num.Of(1)}
	},
	"each procedure has a name of its own":                            func(o oven) { o.Program.Send.Name = o.Program.Receive.Name },
	"the procedures that a microstep runs are listed":                 func(o oven) { o.Program.Send = &ir.Procedure{} },
	"no rule fires at the start":                                      func(o oven) { o.Program.Start = o.Program.Receive },
	"the firings of a program are those that its outlines give":       func(o oven) { o.Firings[1].Anytime = false },
	"a program lists each rule once, with an outline":                 func(o oven) { o.Program.Rules[0].Outline = nil },
	"a rule is of the component, or of a reachable state":             func(o oven) { o.rule(ir.PreemptRule).Common = false },
	"an internal rule is of a timed state, and takes no input":        func(o oven) { o.rule(ir.InternalRule).On = []int{0} },
	"only a confluent rule serves states":                             func(o oven) { o.rule(ir.ExternalRule).Outline.Serves = o.States },
	"a confluent rule serves timed states inside its own":             func(o oven) { o.rule(ir.ConfluentRule).Outline.Serves = o.States },
	"only an external rule that stays continues":                      func(o oven) { o.rule(ir.PreemptRule).Outline.Continues = true },
	"only a rule with a target resumes":                               func(o oven) { o.rule(ir.ConfluentRule).Outline.Resumes = true },
	"a state that is due at once can have a timeout of 0":             func(o oven) { o.rule(ir.PreemptRule).Outline.AtOnce = []*ir.State{o.closed} },
	"a rule starts only the timers on its way":                        func(o oven) { o.rule(ir.PreemptRule).Outline.AtOnce = []*ir.State{o.heating} },
	"the effect of an outlined rule has emits alone":                  func(o oven) { o.rule(ir.PreemptRule).Guard = ir.Bool(true) },
	"an outlined rule emits on outputs, without values":               func(o oven) { o.rule(ir.PreemptRule).Emits[0].Value = ir.Bool(true) },
	"an action has no guard":                                          func(o oven) { o.add(&ir.Do{Effect: &ir.Effect{Guard: ir.Bool(true)}}) },
	"the rule of an action is listed":                                 func(o oven) { o.add(&ir.Do{Effect: &ir.Effect{}, Rule: &ir.Rule{}}) },
	"a program goes to a reachable innermost state":                   func(o oven) { o.add(&ir.Go{To: o.closed}) },
	"a timer is started for a state, with a timeout if that is timed": func(o oven) { o.add(&ir.StartTimer{State: o.closed}) },
	"a procedure comes after those that it runs":                      func(o oven) { o.add(&ir.Run{Procedure: o.Program.Receive}) },
	"a rule that fires is listed":                                     func(o oven) { o.add(&ir.Fire{}) },
	"a program has only its own statements":                           func(o oven) { o.add(&ir.Return{}) },
	"a case lists something":                                          func(o oven) { o.add(&ir.InState{Cases: []ir.StateCase{{}}}) },
	"the cases list reachable children of one state, each once":       func(o oven) { o.add(&ir.InState{Cases: []ir.StateCase{{States: o.States}}}) },
	"a switch is on a member":                                         func(o oven) { o.add(&ir.Switch{On: integer(0)}) },
	"the cases list members, each once":                               func(o oven) { o.add(&ir.Switch{On: red(), Cases: []ir.Case{{Members: []int{0, 0}}}}) },
}

func TestEachPlantedFaultOfAChartIsFound(t *testing.T) {
	for invariant, plant := range chartPlants {
		d := corpus.Check(t, corpus.Load(t, "testdata/chart.yaml"), check.Options{})
		m := d.Top.Machine
		plant(oven{m, &d.Top.Start, m.States[0], m.States[1], m.States[2], m.States[3]})
		assert.ErrorContains(t, d.Validate(), "want that "+invariant)
	}
}
