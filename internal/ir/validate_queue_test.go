package ir_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"syndevs/check"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
)

// line is the design of testdata/streams.yaml.
type line struct {
	*ir.Design
	sender, inlet *ir.Component
}

// Some of its couplings, in the order of testdata/streams.ir.
const (
	intoFirst = 0
	firstZ    = 2
	secondZ   = 3
	items     = 7
	credits   = 8
)

// route returns that of a coupling, which then shares it with no other.
func (l line) route(coupling int) *ir.Route {
	c := &l.Top.Couplings[coupling]
	c.Route = new(*c.Route)
	return c.Route
}

func (l line) add(s ir.Stmt) {
	receive := l.sender.Machine.Program.Receive
	receive.Body = append(receive.Body, s)
}

func (l line) rule() *ir.Rule { return l.sender.Machine.Program.Rules[0] }

// queuePlants is plants for the invariants of streams.
var queuePlants = map[string]func(l line){
	"offers lead to a port that takes them, and events to one that does not": func(l line) { l.Top.Inputs[0].Offers = false },
	"offers pass no delay":        func(l line) { *l.route(intoFirst) = *l.route(items) },
	"a credited route has no map": func(l line) { l.route(items).Map = integer(1) },

	"a machine with streams is a program, and there is no select":    func(l line) { l.sender.Machine.Program = nil },
	"a queue is of an output that leads":                             func(l line) { l.sender.Queues[0].Port = 9 },
	"the queues are listed by their ports":                           func(l line) { slices.Reverse(l.sender.Queues) },
	"a queue has a place":                                            func(l line) { l.sender.Queues[0].Depth = 0 },
	"a queue either offers or has credits":                           func(l line) { l.sender.Queues[0].Credit = ir.NoPort },
	"credits come on a hidden input without a value":                 func(l line) { l.sender.Queues[0].Credit = 0 },
	"an inlet, and no other queue, says what is taken":               func(l line) { l.inlet.Queues[0].Taken = ir.NoPort },
	"an inlet does nothing else":                                     func(l line) { l.inlet.Machine.Program = l.sender.Machine.Program },
	"an inlet says what is taken on a hidden output without a value": func(l line) { l.inlet.Queues[0].Taken = 0 },
	"an inlet is filled with whole items":                            func(l line) { l.inlet.Queues[0].Fill = 9 },
	"the offers of an atomic component come from a queue":            func(l line) { l.sender.Queues = l.sender.Queues[:1] },

	"an offer has one receiver":             func(l line) { l.Top.Couplings[secondZ].From = l.Top.Couplings[firstZ].From },
	"the offers of a queue have a receiver": func(l line) { l.Top.Couplings = slices.Delete(l.Top.Couplings, firstZ, firstZ+1) },
	"credits come from a delay":             func(l line) { l.route(credits).Credited = false },
	"an inlet is filled from a delay":       func(l line) { l.route(items).Credited = false },

	"a rule adds items only to queues":                func(l line) { l.rule().Adds = []int{9} },
	"an outlined rule lists a queue in Adds":          func(l line) { l.rule().Emits = []ir.Emit{{Port: 0}} },
	"only a queue can be full":                        func(l line) { l.add(&ir.If{Condition: ir.Full(9)}) },
	"only an offer is taken":                          func(l line) { l.add(&ir.Take{Port: 1}) },
	"a state that is retried can have a timeout of 1": func(l line) { l.add(&ir.Retry{State: l.sender.Machine.Initial}) },
}

func TestEachPlantedFaultOfAStreamIsFound(t *testing.T) {
	for invariant, plant := range queuePlants {
		d := corpus.Check(t, corpus.Load(t, "testdata/streams.yaml"), check.Options{})
		plant(line{d, d.Flat.Component(0), d.Flat.Component(2)})
		d.Flat, _ = ir.Flatten(d.Top)
		assert.ErrorContains(t, d.Validate(), "want that "+invariant)
	}
}
