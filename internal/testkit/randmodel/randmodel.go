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
	"math/rand/v2"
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

// Generate returns the YAML text of the model that seed stands for. About one
// model in five ends in a fault.
func Generate(seed uint64) string { return GenerateNarrow(seed, maxBits) }

// GenerateNarrow is Generate for a target without wide integers. Types have
// about so many bits at most, from 8 on, and most expressions twice as many.
func GenerateNarrow(seed uint64, bits int) string { return newGenerator(seed, bits).file() }

// GenerateSplit returns a model that marks a legal split, with at least one instance in software.
func GenerateSplit(seed uint64) string {
	for attempt := seed; ; attempt += 1 << 32 {
		g := newGenerator(attempt, maxBits)
		g.splits = true
		if text := g.file(); g.hasSoftware {
			return text
		}
	}
}

// GenerateClassic returns a model with a select.
func GenerateClassic(seed uint64) string {
	g := newGenerator(seed, maxBits)
	g.classic, g.instances = true, max(g.instances, 2)
	return g.file()
}

func (g *generator) file() string {
	top := g.top()

	var file mapping
	file.text("description", g.description())
	file.text("tick", oneOf(g.dice, "1 us", "1 us", "1 MHz"))
	file.text("clock", oneOf(g.dice, "", "", "", "1 MHz", "3 MHz"))
	file.text("top", top.name)
	if g.promise > 0 {
		file.text("max_microsteps", strconv.Itoa(g.promise))
	} else if g.classic && (g.instances > 2 || g.chance(85)) { // it spares check a long search for the bound
		file.text("max_microsteps", strconv.Itoa(maxInstances*maxMicrosteps))
	}
	if g.draws && g.chance(50) {
		file.text("seed", strconv.FormatUint(g.rng.Uint64(), 10))
	}
	file.child("imports", list(g.imports, scalar))
	file.child("enums", enumsNode(g.enums))
	file.child("components", g.components.node())
	file.child("scenarios", single(Scenario, g.scenario(top)))
	return encode(file.node())
}

// generator holds what the parts of one model share.
type generator struct {
	dice

	instances   int    // atomic ones, in the flattened design
	awkwardness int    // the percentage of names that are awkward
	widest      int    // the bits of the widest type
	wideOps     int    // how many more wide multipliers and dividers there may be
	favoursWide bool   // many types have 64 bits
	draws       bool   // it uses random()
	hazard      hazard // the fault that the model steers toward
	promise     int    // max_microsteps, or 0
	splits      bool   // instances have targets
	classic     bool   // networks have a select

	hasSoftware bool
	imports     []string
	globalNames *namespace
	enums       []*enum
	components  mapping
	machines    int   // atomic components so far
	timeouts    []int // the constant ones, for the stimulus to aim at
}

func newGenerator(seed uint64, widest int) *generator {
	g := &generator{dice: dice{rand.New(rand.NewPCG(seed, 0))}, widest: widest}
	g.instances = oneOf(g.dice, 1, 1, 1, 2, 2, 2, 3, 3, 4, maxInstances)
	g.awkwardness = oneOf(g.dice, 0, 0, 40, 90)
	if g.chance(20) {
		g.wideOps = g.between(1, 2)
	}
	g.favoursWide = g.wideOps > 0 || g.chance(10)
	g.draws = widest == maxBits && seed%6 == 5
	g.hazard = g.chooseHazard()
	switch {
	case g.hazard == brokenPromise:
		g.promise = g.between(5, 8)
	case g.chance(8):
		g.promise = g.between(maxMicrosteps-2, maxMicrosteps)
	}

	g.globalNames = g.newNamespace("event", "bool")
	for range g.between(0, 2) {
		g.enums = append(g.enums, g.newEnum())
	}
	return g
}

func (g *generator) top() *component {
	inputs := make([]signal, g.between(1, 3))
	for i := range inputs {
		inputs[i] = signal{typ: g.portType(), paced: true}
	}
	if g.instances == 1 && g.hazard != overfullDelay && !g.splits && g.chance(60) {
		return g.atomic(inputs, 1)
	}
	return g.coupled(inputs, g.instances, site{copies: 1, side: hardware})
}
