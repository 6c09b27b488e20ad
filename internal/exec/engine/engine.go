// Package engine runs a checked design, one tick at a time.
//
// All state is flat: a record for each atomic instance, and one slice of words
// for their variables. Timers wait on a hierarchical timing wheel, so idle
// time is free, and once the buffers have grown a microstep allocates nothing.
//
// A microstep has two halves. In the first, each due instance in an eager
// state fires its whole internal rule and sends the events at once; that is
// sound because an internal rule reads no input. In the second, each instance
// that got an event, or is due and not eager, fires what is left.
//
// One loop, play, runs microsteps and ticks, and another, fire, runs the rules
// of a half. What few microsteps need, such as outputs, invariants, observers
// and faults, lies behind one flag. A leaf that works alone stays in fire from
// tick to tick.
//
// A statechart runs its ir.Program in the same two halves, compiled to steps
// that branch between pieces of bytecode. Each of its timers is on the wheel by
// itself. Charts, levels and gathering lie off the path of a flat machine.
//
// So do streams. Only a queue that has changed is looked at, and a leaf that
// would only wait sleeps, as ir.Queue allows: a tick in which all wait is skipped.
package engine

import (
	"syndevs/internal/exec/bytecode"
	"syndevs/internal/ir"
)

// Engine is a design at one instant.
type Engine struct {
	// Output, if set, gets the events of the top's outputs, in trace order.
	Output func(ir.Event)
	// Watch, if set, is called after each microstep.
	Watch func(*Microstep)
	// AfterTick, if set, is called by Run after each tick that it plays. An error ends the run.
	AfterTick func(tick int64) error
	// Started, if set, is called before microstep 0 of tick 0 if the design StartsLate, unless that has faulted.
	Started func()
	// MicrostepLimit stops a design that has no bound.
	MicrostepLimit int
	Stats          Stats

	design *ir.Design
	words  []uint64
	checks []bytecode.Check
	// instances has the leaves, then one record for each link, whose timer a delay uses, and from firstTimer on one
	// for each timer of a chart.
	instances   []instance
	links       []link
	joints      []joint
	nets        []sink // the only sink of each, or one atSeveral
	sinks       []sink // of the nets that have several
	wheel       wheel
	levels      []uint64     // of the top's input pins
	selectQueue *selectQueue // of a Classic design
	draws       *Draws       // nil unless they are followed

	current  Microstep
	stamp    uint64 // counts microsteps by stampIncrement, which leaves the low bit for markDrops
	active   []int32
	held     []Sent
	unmasked []int32 // the leaves with an unmaskedBit in this microstep
	outputs  []ir.Event
	tracking bool // current.Sent and current.Fired are complete
	fault    pendingFault
	looping  []int32 // the leaves that fired just before MicrostepLimit

	// needsFinish is set by whatever leaves work for finishMicrostep. It is always set while tracking or isSlow.
	needsFinish bool
	isSlow      bool  // there is a selectQueue, or draws are followed
	last        int64 // the last tick that play may run
	checkedFrom int   // see firstChecked
	patience    int   // see fullPatience

	startFault pendingFault

	// pausesBetweenHalves is set if the design has charts, levels or streams.
	pausesBetweenHalves bool
	isStarting          bool // the starters have yet to run
	buffered            int  // events in the buffers
	firstTimer          int32
	charts              []chartInstance // by leaf; nil if there is none
	starters            []int32         // the charts with an ir.Program.Start
	dueCharts           []int32
	emitted             []emitted
	emittedAt           []int // by port; its place in emitted
	levelStores         []levelStore
	buffers             [][]Sent // by the microstep that they wait for
	flow                *flow    // nil unless the design has streams
}

// DefaultMicrostepLimit is the first value of Engine.MicrostepLimit.
const DefaultMicrostepLimit = 100_000

// Stats counts what has happened. A transition is internal, external or confluent, never two of them.
type Stats struct {
	Internal, External, Confluent int64
	Events                        int64 // sent by atomic instances
	Microsteps                    int64
	LongestTick                   int // in microsteps
}

// Transitions counts those of all three kinds.
func (s *Stats) Transitions() int64 { return s.Internal + s.External + s.Confluent }

// Microstep says what happened at one instant. Its slices are reused.
type Microstep struct {
	Tick  int64
	Index int
	// Sent has the events. An item of a stream is among them when it is taken, and not while it is only offered.
	Sent []Sent
	// Fired has the leaves whose state or variables may have changed. One may be listed several times.
	Fired []int32
	Rules []FiredRule // of the charts, in the order in which each has fired them; only for Watch
}

// FiredRule is one of the ir.Program.Rules of a leaf.
type FiredRule struct {
	Leaf int32
	Rule *ir.Rule
}

// Sent is an event on a net.
type Sent struct {
	Net   ir.NetID
	Value uint64
}

// instance is the run-time state of a leaf. The timer of a delay or of a chart has one too, with a nil state.
type instance struct {
	state       *state
	present     uint64 // see inputBit
	eagerStamp  uint64 // Engine.stamp when an eager internal rule last fired, plus markDrops if its state drops input
	due         uint64 // wraps if the timeout is too long ever to expire
	entered     int64
	bucketIndex int32 // its timer's index in its bucket of the wheel, or offWheel
	frame       int32
	firstNet    ir.NetID
	firstSink   sink // a copy of Engine.nets[firstNet], which fills the cache line and saves reading another
}

const (
	markDrops      = 1
	stampIncrement = 2
)

// New returns the design at tick 0, before its first microstep.
func New(d *ir.Design) *Engine {
	flat, store := d.Flat, bytecode.NewStore()
	e := &Engine{design: d, MicrostepLimit: DefaultMicrostepLimit, instances: make([]instance, len(flat.Leaves)+len(flat.Links))}
	e.active = make([]int32, 0, len(flat.Leaves))
	programs, frames := map[*ir.Machine]*program{}, 0
	for leaf := range flat.Leaves {
		c := flat.Component(leaf)
		if programs[c.Machine] == nil {
			programs[c.Machine] = compile(store, c)
			if c.Machine.Program != nil && len(c.Outputs) > len(e.emittedAt) {
				e.emittedAt = make([]int, len(c.Outputs))
			}
		}
		p := programs[c.Machine]
		e.instances[leaf] = instance{state: &p.states[c.Machine.Initial.Index], frame: int32(frames), firstNet: flat.Leaves[leaf].FirstNet}
		frames += int(p.frame.Size)
	}
	e.compileLinks(store)
	e.compileJoints(store)
	e.words, e.checks = make([]uint64, len(store.Words)+frames), store.Checks
	copy(e.words, store.Words)
	for i := range e.instances {
		e.instances[i].frame += int32(len(store.Words))
		e.instances[i].bucketIndex = offWheel
	}
	e.addTimers()
	for leaf := range flat.Leaves {
		e.start(int32(leaf), flat.Component(leaf))
	}
	e.addQueues()
	e.indexSinks()
	if d.Classic != nil {
		e.selectQueue = newSelectQueue(flat.ByPriority())
	}
	e.startFault = e.fault
	for _, port := range d.Top.Inputs {
		e.levels = append(e.levels, port.Init.Word())
	}
	return e
}

func (e *Engine) start(id int32, c *ir.Component) {
	inst := &e.instances[id]
	frame := inst.state.program.frame
	frame.Init(e.words, inst.frame)
	for param, at := range frame.Params {
		e.words[at.At(inst.frame)] = c.Params[param].Value.Word()
	}
	for i, v := range c.Machine.Vars {
		for element := range v.Words() {
			e.words[int(frame.Vars[i].At(inst.frame))+element] = e.design.First(int(id), i, element).Word()
		}
	}
	switch {
	case c.Start.Fault != nil:
		e.raise(ir.PhaseStart, c.Start.Fault, id, "")
	case c.Machine.Program != nil:
		e.startChart(id, c)
	case inst.state.timed:
		e.wheel.start(id, inst, c.Start.Timeout)
	}
}

// Next returns the next tick in which something is due, if there is one.
func (e *Engine) Next() (tick int64, ok bool) {
	if e.fault.site != nil || e.isStarting {
		return 0, true
	}
	if e.flow.isBusy() {
		return e.current.Tick + 1, true
	}
	return e.wheel.next()
}

// StartsLate reports whether a chart enters its initial states only as tick 0 begins, by an ir.Program.Start.
func (e *Engine) StartsLate() bool { return len(e.starters) > 0 }

// State returns the innermost state of a leaf.
func (e *Engine) State(leaf int) *ir.State { return e.instances[leaf].state.source }

// Values returns the words of a variable of a leaf. They change as the design runs.
func (e *Engine) Values(leaf, variable int) []uint64 {
	inst := &e.instances[leaf]
	first := inst.state.program.frame.Vars[variable].At(inst.frame)
	return e.words[first:][:e.design.Flat.Component(leaf).Machine.Vars[variable].Words()]
}
