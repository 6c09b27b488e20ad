// Package uppaal prints a checked design as a network of timed automata, in UPPAAL's XML.
//
// After Han and Huang (2007), each atomic instance is an automaton with a
// location for each state and a clock that its timeout bounds. A coordinator
// takes the network through each microstep in committed locations. It calls
// the automata one by one, first to send and then to receive, so no state
// changes on input before all outputs are known. Events wait in shared
// variables in between. Only the environment has a choice, so the network has
// one run for each stimulus. A statechart has a clock for each of its timers,
// and the statements of its program become edges between committed locations.
// The queues of streams are shared arrays, which the coordinator moves on.
//
// No clock constraint is strict: "not due" is "timer <= timeout - 1". A
// sequence of edges that real delays allow is therefore allowed by whole ones
// too, which is what makes Options.DenseTime sound.
//
// The output keeps to what uppaal-to-tchecker and TChecker take: no functions,
// no "||", no priorities, and bit operators as arithmetic where that is short.
package uppaal

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/output"
	"syndevs/internal/ir"
)

// Options chooses among networks that reach the same states.
type Options struct {
	// DenseTime lets a tick with input start at any time that is at least one
	// unit from all other activity. A checker then skips idle ticks.
	DenseTime bool
}

// The limits of an export. docs/uppaal.md lists the same figures.
const (
	mostTicks      = 1<<29 - 1 // a checker adds clock bounds up, and keeps one bit for strictness
	mostAutomata   = 1000
	mostEdges      = 200_000
	mostElements   = 1 << 16
	mostSteps      = 10_000  // variables for the steps of one rule's expressions
	mostReadings   = 1 << 16 // values of one clock that edges tell apart
	mostCharacters = 20_000  // in one expression
)

// Stamp tells an export from a file that is the user's, as one with added queries is.
const Stamp output.Stamp = "export"

// Export returns the XML of a design, or the reasons why UPPAAL cannot hold it.
func Export(d *ir.Design, options Options) (string, error) {
	n, err := translate(d, options)
	if err != nil {
		return "", err
	}
	return n.document(), nil
}

func translate(d *ir.Design, options Options) (*network, error) {
	if err := d.NeedParallel("the export"); err != nil {
		return nil, err
	}
	if generators := d.Flat.Generators(); len(generators) > 0 {
		return nil, diag.New(diag.NotExportable, generators[0].Span, "random() needs a generator of 64 bits, and UPPAAL's integers have 32").
			Help("take the value from an input of the top, which the export lets be anything")
	}
	n := newNetwork(d, options)
	err := n.build()
	if n.hasLongExpression {
		n = newNetwork(d, options)
		n.inPlace = longestStep
		err = n.build()
	}
	return n, err
}

// network is a design on its way to timed automata.
type network struct {
	Options
	design   *ir.Design
	refusals diag.List
	globals  *scope
	edges    int

	coordinator, environment *automaton
	machines                 []*machine
	carriers                 []*automaton // of the delays

	nets            []*net // by ir.NetID, and then those behind buffers; nil for one that never has an event
	inputs, outputs []port
	members         map[*ir.Enum][]string
	tables          map[*ir.Table]string
	steps
	streams
	// busy keeps the coordinator waiting while an automaton that it called is between two states.
	busy      *variable
	microstep *variable // nil unless they are counted
	faults
}

func newNetwork(d *ir.Design, options Options) *network {
	return &network{Options: options, design: d, globals: newScope(nil, ""), members: map[*ir.Enum][]string{}, tables: map[*ir.Table]string{}}
}

func (n *network) build() error {
	// A stage runs only if all before it passed, so that one wide variable is one error, and not one for each use.
	for _, stage := range []func(){n.countAutomata, n.declare, n.addMachineEdges, n.addCoordinator} {
		stage()
		if n.refusals.Errors() > 0 {
			break
		}
	}
	return n.refusals.Err()
}

func (n *network) countAutomata() {
	count := len(n.design.Flat.Leaves)
	for _, link := range n.design.Flat.Links {
		if link.Scalar == 0 {
			count += link.Coupling.MostInFlight()
		}
	}
	if count > mostAutomata {
		n.refuse(n.design.Top.Span, "this takes %d automata, and an export has at most %d", count, mostAutomata).
			Help("export a part with --top, or use fewer instances and less depth")
	}
}

// declare names everything. The model's own names go first, so that it is the generated ones that give way.
func (n *network) declare() {
	flat := n.design.Flat
	paths := make([]string, len(flat.Leaves))
	for leaf := range flat.Leaves {
		paths[leaf] = flat.Path(flat.Leaves[leaf].Node)
	}
	for leaf, name := range n.globals.claim(paths) {
		n.machines = append(n.machines, n.newMachine(leaf, name))
	}
	n.busy = n.globals.flag("busy", "An automaton that the coordinator has called is between two states.")
	n.coordinator = n.newAutomaton(n.globals.fresh("Coordinator"), "Runs the phases of each microstep.")
	n.declareFaults()
	for _, m := range n.machines {
		m.sizeVars()
	}
	n.declareNets()
	n.declarePorts()
	n.declareQueues()
	for _, m := range n.machines {
		m.connectInputs(flat.InputNets(flat.Leaves[m.leaf].Node))
	}
}

func (n *network) addMachineEdges() {
	for _, m := range n.machines {
		m.addEdges()
		if n.edges > mostEdges {
			n.refuse(m.of.Span, "with this component the export has more than %d edges", mostEdges).
				Help("export a part with --top, or use fewer instances")
			return
		}
	}
}

// automata returns all of them, in the order of the file.
func (n *network) automata() []*automaton {
	var all []*automaton
	for _, m := range n.machines {
		if !m.isInlet() {
			all = append(all, m.automaton)
		}
	}
	all = append(all, n.carriers...)
	if n.environment != nil {
		all = append(all, n.environment)
	}
	return append(all, n.coordinator)
}

func (n *network) refuse(at diag.Span, format string, args ...any) *diag.Diagnostic {
	return n.refusals.Errorf(diag.NotExportable, at, format, args...)
}
