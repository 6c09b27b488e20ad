// Package cgen prints a checked design as C99 for firmware.
//
// It first groups the atomic instances that one machine can serve into a class: one struct and one set of functions,
// with constant tables for what differs among them. The couplings with a map or a delay form classes in the same way.
// Each output of a class gets a sender, a function that calls the receivers of the inputs that it reaches, so the
// scheduler only ever sees instance numbers. A sender that would only pass its arguments on is left out.
//
// The result has three layers, each of which uses only those before it:
//
//   - the classes, and the timers: a few count down, and many are on a wheel and in a heap;
//   - the scheduler (runtime/step.c): top_reset, the two halves of a microstep, top_busy and top_next_timeout. A
//     small design asks each instance in turn, and a large one keeps lists;
//   - the driver (runtime/queue.c and run.c), which queues posted inputs and runs ticks; or in a split design that of
//     runtime/ticks.c and driver.c, which takes inputs from the hardware, and from the same queues if the top has
//     ports in software (application.go).
//
// A driver delivers an input between the halves of a microstep, through its sender. shortcuts.go says where an event
// is a plain call that the scheduler never sees. expr.go and arithmetic.go print expressions.
//
// rules.go writes a flat machine, and chart.go one with a program. inputs.go has level() and gather for both.
// streams.go and the files that it names have queues, offers and sleep.
//
// The IR has only scalars. structure.go puts records, arrays and calls back into its expressions, reroll.go finds the
// loops in them, and stores.go orders those so that each reads the values from before the rule. pure.go prints the
// model's functions.
//
// In the files under runtime/, and in the formats here, "top_" and "TOP_" stand for the design's prefix. Last,
// source.go leaves out the static definitions that nothing uses.
package cgen

import (
	"cmp"
	"math/bits"
	"strings"

	"syndevs/internal/backend"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/output"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/ir"
)

// mostQueueDepth keeps the counts of an input's queue in single bytes, which any CPU stores atomically.
const mostQueueDepth = 128

type generator struct {
	design  *ir.Design
	options backend.COptions
	bridge  *bridge.Map // set for the software part of a split design
	*names
	source   *source
	features map[string]bool // the conditions in the runtime's files
	inserts  map[string]string

	// hasOwnChecks means that a machine or a coupling of this code tests for a fault. The feature REPORTS_FAULTS is
	// wider: it also counts an input's value outside its type, and the faults of a split's hardware.
	hasOwnChecks bool
	hasWheel     bool // the timers are too many to count down
	readsTick    bool // a rule reads elapsed or remaining
	// computesDivisor means that a divisor is an expression, which a compiler may fold further than the checker has.
	computesDivisor bool

	classes   []*class
	machines  []*machine
	machineOf map[*class]*machine
	links     []*link
	leaves    []member // by leaf
	linked    []member // by link
	receivers map[receiverKey]*receiver
	inputs    []*sender // of the top
	state     record    // top_model
	members   *scope    // of state
	sizes     string    // the private definitions that state needs
	start     *function // the statements that end top_reset
	faults    map[fault]string
	enums     map[*ir.Enum]*enum
	top       struct{ inputs, outputs ports }
	// application has the first of those, which C calls reach. In a split, the channels follow them.
	application struct{ inputs, outputs []*port }
	// public has names by declared port. Those of posts and arrivals go on with the readiness of the outputs.
	public struct{ posts, arrivals, callbacks, levels []string }

	streams     streams
	structs     structs
	objects     []object
	nodes       map[nodeKey]*ir.Expr
	shapes      map[*ir.Expr]uint64
	tables      map[*ir.Table]object
	tableNames  map[string]string // by their contents
	pures       map[*ir.Function]*pure
	puresByText map[string]*pure
	existing    *existing
}

// Generate returns the model's header and source, the host runner, and a Makefile for that.
func Generate(d *ir.Design, options backend.COptions) (output.Files, error) {
	if err := d.NeedBound(); err != nil {
		return nil, err
	}
	if err := chooseQueueDepth(&options); err != nil {
		return nil, err
	}
	g := newGenerator(d, options, Prefix(d))
	stem := FileStem(d)
	files := g.model("", stem)
	g.addHost(files, stem)
	if g.existing.err != nil {
		return nil, g.existing.err
	}
	return files, nil
}

func chooseQueueDepth(options *backend.COptions) error {
	options.QueueDepth = cmp.Or(options.QueueDepth, backend.DefaultQueueDepth)
	if depth := options.QueueDepth; depth < 1 || depth > mostQueueDepth || bits.OnesCount(uint(depth)) != 1 {
		return diag.New(diag.Usage, diag.Span{}, "a queue cannot have the depth %d", depth).
			Help("give a power of two from 1 to %d", mostQueueDepth)
	}
	return nil
}

func newGenerator(d *ir.Design, options backend.COptions, prefix string) *generator {
	g := &generator{
		design: d, options: options, names: newNames(prefix), source: &source{redirects: map[string]string{}},
		features: map[string]bool{}, inserts: map[string]string{},
		machineOf: map[*class]*machine{}, receivers: map[receiverKey]*receiver{}, faults: map[fault]string{}, enums: map[*ir.Enum]*enum{},
		structs: structs{byType: map[*ir.DataType]*structType{}, byParts: map[string]*structType{}},
		nodes:   map[nodeKey]*ir.Expr{}, shapes: map[*ir.Expr]uint64{}, tables: map[*ir.Table]object{}, tableNames: map[string]string{},
		pures: map[*ir.Function]*pure{}, puresByText: map[string]*pure{}, existing: &existing{},
	}
	g.top.inputs, g.top.outputs = portsOf(d.Top.Inputs), portsOf(d.Top.Outputs)
	g.application.inputs, g.application.outputs = g.top.inputs.declared, g.top.outputs.declared
	g.start, g.members = g.newFunction(), newScope(g.scope)
	return g
}

// model returns the two files that firmware needs.
func (g *generator) model(folder, stem string) output.Files {
	g.nameInterface()
	g.reserveSymbols()
	g.refuseCoupledDrivers()
	g.groupInstances()
	for _, m := range g.machines {
		m.writeCallout()
		m.writeRules()
	}
	for _, l := range g.links {
		l.write()
	}
	g.writePorts()
	g.writeWiring()
	for _, m := range g.machines {
		m.writeReaction()
	}
	if g.bridge != nil {
		g.hardwareFaults()
	}
	g.writeScheduler()
	g.writeFaults()
	if g.bridge != nil {
		g.writeDriver()
	} else {
		g.writeRunner()
	}
	definitions := g.source.String()
	if g.computesDivisor {
		definitions = strings.Replace(supportFile("runtime/divisions.c"), "/* @definitions */\n", definitions, 1)
	}
	files := output.Files{}
	text := g.banner("The behaviour of "+g.design.Top.Name+". Its interface is in "+stem+".h.") +
		"#include \"" + stem + ".h\"\n" + g.addExisting(files, folder) + "\n" + definitions
	files[folder+stem+".c"], files[folder+stem+".h"] = text, g.header()
	return files
}

func (g *generator) banner(summary string) string {
	return comment("Generated by syndevs from " + g.design.Source.Name + ". Change the model, not this file.\n" + summary)
}
