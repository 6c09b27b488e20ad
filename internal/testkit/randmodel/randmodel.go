// Package randmodel writes random models for differential tests.
//
// The models are small enough to synthesize by the thousand, and lean toward
// what code generators get wrong: mixed signs and widths, edge values, operands
// that must stay unevaluated, input that meets a timeout, and names that a
// target reserves.
//
// They are valid by construction. The package never consults the checker or an
// interpreter, so a fault in one of those cannot filter out the models that
// would expose it.
package randmodel

import (
	"cmp"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
)

// Scenario is the name of the one scenario of each model.
const Scenario = "random"

const (
	maxInstances = 5
	// maxMicrosteps is roughly the most that a tick may take. Hardware unrolls
	// the microsteps, so this limits its size.
	maxMicrosteps = 12
)

// Options choose a kind of model.
type Options struct {
	// Data adds records, arrays, functions, tables, reals and arrays of ports. A seed then gives quite another model.
	Data bool
	// Charts adds nested states with all that goes with them, level and gather. A seed then gives quite another model.
	Charts bool
	// Streams makes the model a pipeline under back-pressure, with charts whatever Charts says. It cannot be Classic.
	Streams bool
	// Pads gives the top open-drain and tri-state pads, and pins other synchronizers. It goes with neither Streams nor Classic.
	Pads bool
	// Split marks a legal split, with at least one instance in software.
	Split bool
	// Posts puts about half of the top's ports of a Split into software. A seed then gives quite another model.
	Posts bool
	// Classic gives the model a select.
	Classic bool
	// Bits is for a target without wide integers. Types have about so many bits at most, from 8 on,
	// and most expressions twice as many. 0 stands for 64.
	Bits int
}

// Model is the text of a model, and of the files that it reads.
type Model struct {
	YAML   string
	Tables map[string]string // by the name of the file; only a model with Data has any
}

// New returns the model that seed stands for. About one in five ends in a fault.
func New(seed uint64, options Options) Model {
	for attempt := seed; ; attempt += 1 << 32 {
		g := newGenerator(attempt, options)
		if text := g.file(); g.hasSoftware || !g.Split {
			return Model{text, g.tables}
		}
	}
}

// Generate returns the text of the plain model of a seed.
func Generate(seed uint64) string { return New(seed, Options{}).YAML }

// Save writes the model and its tables into a folder, and returns the path of the model.
func (m Model) Save(folder string) (string, error) {
	for name, text := range m.Tables {
		if err := os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600); err != nil {
			return "", err
		}
	}
	path := filepath.Join(folder, "model.yaml")
	return path, os.WriteFile(path, []byte(m.YAML), 0o600)
}

func (g *generator) file() string {
	newTop, newScenario := g.top, g.scenario
	if g.Streams {
		newTop, newScenario = g.streamTop, g.streamScenario
	}
	top := newTop()

	var file mapping
	file.text("description", g.description())
	file.text("tick", oneOf(g.dice, "1 us", "1 us", "1 MHz"))
	file.text("clock", oneOf(g.dice, "", "", "", "1 MHz", "3 MHz"))
	file.text("top", top.name)
	if g.promise > 0 {
		file.text("max_microsteps", strconv.Itoa(g.promise))
	} else if g.Classic && (g.instances > 2 || g.chance(85) || g.Charts && g.chance(90)) { // it spares check a long search for the bound
		file.text("max_microsteps", strconv.Itoa(maxInstances*maxMicrosteps))
	}
	if g.draws && g.chance(50) {
		file.text("seed", strconv.FormatUint(g.rng.Uint64(), 10))
	}
	scenario := newScenario(top)
	file.child("imports", list(g.imports, scalar))
	file.child("enums", enumsNode(g.enums))
	file.child("types", g.types.node())
	file.child("functions", g.functionNodes.node())
	file.child("components", g.components.node())
	file.child("scenarios", single(Scenario, scenario))
	return encode(file.node())
}

// generator holds what the parts of one model share.
type generator struct {
	dice
	Options

	instances   int    // atomic ones, in the flattened design
	awkwardness int    // the percentage of names that are awkward
	widest      int    // the bits of the widest type
	wideOps     int    // how many more wide multipliers and dividers there may be
	favoursWide bool   // many types have 64 bits
	draws       bool   // it uses random()
	hazard      hazard // the fault that the model steers toward
	promise     int    // max_microsteps, or 0

	hasSoftware bool
	imports     []string
	globalNames *namespace
	enums       []*enum
	components  mapping
	machines    int   // atomic components so far
	timeouts    []int // the constant ones, for the stimulus to aim at

	// Only a model with data has these.
	types, functionNodes mapping
	aggregates           []valueType // the fixed ones that are in use
	fileFunctions        []*function
	tables               map[string]string
	hidden               string // a built-in function whose name the first of the file's takes
	hidesPi              bool   // a name may be pi
	spent                int    // of the allowance
}

func newGenerator(seed uint64, options Options) *generator {
	options.Charts = options.Charts || options.Streams // a stage decides for itself
	g := &generator{dice: dice{rand.New(rand.NewPCG(seed, 0))}, Options: options, widest: cmp.Or(options.Bits, maxBits)}
	g.instances = oneOf(g.dice, 1, 1, 1, 2, 2, 2, 3, 3, 4, maxInstances)
	g.awkwardness = oneOf(g.dice, 0, 0, 40, 90)
	if g.chance(20) {
		g.wideOps = g.between(1, 2)
	}
	g.favoursWide = g.wideOps > 0 || g.chance(10)
	g.draws = g.widest == maxBits && seed%6 == 5
	g.hidesPi = g.Data && g.chance(50)
	g.hazard = g.chooseHazard()
	switch {
	case g.hazard == brokenPromise:
		g.promise = g.between(5, 8)
	case g.chance(8):
		g.promise = g.between(maxMicrosteps-2, maxMicrosteps)
	}

	if g.Streams {
		g.startStreams()
	}

	g.globalNames = g.newNamespace("event", "bool")
	for range g.between(0, 2) {
		g.enums = append(g.enums, g.newEnum())
	}
	if g.Data {
		g.startData()
	}
	if g.Charts && !g.Streams {
		g.instances = oneOf(g.dice, 1, 1, 2, 2, 2, min(g.instances+1, 4)) // each is larger, but gather needs two
		g.draws = g.widest == maxBits && g.chance(25)
	}
	if g.Classic {
		g.instances = max(g.instances, 2)
	}
	return g
}

func (g *generator) startData() {
	g.instances = min(g.instances, oneOf(g.dice, 1, 2, 2, 2, 4)) // each is larger
	g.tables = map[string]string{}
	if g.chance(g.awkwardness / 2) {
		g.hidden = oneOf(g.dice, "sum", "any", "all", "clamp", "clog2", "cos", "log", "ceil")
	}
	for range oneOf(g.dice, 0, 1, 1, 2) {
		g.addFileFunction(nil, false)
	}
}

func (g *generator) top() *component {
	inputs := make([]signal, g.between(1, 3))
	if g.Charts && len(inputs) == 1 && g.chance(60) { // with one, the first rules of a search hide the others
		inputs = make([]signal, 2)
	}
	for i := range inputs {
		inputs[i] = signal{typ: g.portType(), paced: true}
		inputs[i].size = g.arraySize(inputs[i].typ)
		inputs[i].placeAtTop(g.choosePortSide())
	}
	if g.Pads {
		inputs[0] = signal{typ: oneOf(g.dice, boolType, sizedType(g.between(1, 8), g.chance(30))), paced: true}
	}
	if g.instances == 1 && g.hazard != overfullDelay && !g.Split && !g.Pads && g.chance(60) {
		return g.atomic(inputs, 1)
	}
	return g.coupled(inputs, g.instances, site{copies: 1, side: hardware})
}
