// Package check turns a model into a design that can be simulated and synthesized.
//
// It works in passes. Each component is typed once, whatever its parameters.
// The top is then bound to its parameter values, which binds every instance
// below it. Each bound state machine is analysed with intervals, state by
// state and guard by guard; that decides the width of every subexpression and
// which faults need a test at run time. Last, the hierarchy is flattened to
// bound the microsteps of a tick.
package check

import (
	"math/big"
	"slices"
	"sync"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/sealed"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
	"syndevs/internal/ondemand"
	"syndevs/model"
)

// Design is a model that has passed the checks, with its top and parameters chosen.
type Design sealed.Box[*ir.Design]

// Options overrides what the model file says. The zero value overrides nothing.
type Options struct {
	// Top names the component to run.
	Top string
	// Params sets parameters of the top, each to an expression such as "5 ms".
	Params map[string]string
	// Clock is the hardware clock, such as "12 MHz".
	Clock string
	// Seed chooses the numbers that random() gives, such as "42".
	Seed string
	// AllowUnbounded accepts a design whose microsteps per tick have no bound.
	// It can be simulated, but not synthesized.
	AllowUnbounded bool
}

// Model checks m. The error's text lists every mistake with its place and its fix.
func Model(m *model.Model, options Options) (*Design, error) {
	tree := sealed.Open(m)
	diags := &diag.List{}
	diags.Merge(&tree.Diagnostics)
	c := newChecker(tree, options, diags)
	design := c.checkModel()
	if err := diags.Err(); err != nil {
		return nil, err
	}
	design.Warnings = diags.Sorted()
	return sealed.PutWithMaker[Design](design, ondemand.Passes(c)), nil
}

// Microsteps returns the most microsteps that a tick can take, or 0 if there is no bound.
func (d *Design) Microsteps() int { return sealed.Open(d).Bound.Microsteps }

// Warnings returns each warning as the command line prints it.
func (d *Design) Warnings() []string {
	var texts []string
	for _, warning := range sealed.Open(d).Warnings {
		texts = append(texts, warning.Error())
	}
	return texts
}

// checker holds what does not depend on parameter values.
type checker struct {
	tree       *ast.Model
	options    Options
	diags      *diag.List
	tick       *big.Rat
	cycles     int64
	promise    int // max_microsteps, or 0
	seed       uint64
	reseeded   bool // the seed is not the file's
	namespaces map[*ast.File]*namespace
	enums      map[*ast.Enum]*ir.Enum
	components map[*ast.Component]*component
	keys       map[structure]key
	fates      map[diag.Span]*fate // of the rules
	open       []*ast.Component    // those being declared, outermost first
	// afterwards guards the checker once Model has returned, when its designs may be used from several goroutines.
	afterwards *sync.Mutex
	unshared   map[*ir.Design]unshared
}

func newChecker(tree *ast.Model, options Options, diags *diag.List) *checker {
	return &checker{
		tree: tree, options: options, diags: diags, afterwards: &sync.Mutex{}, unshared: map[*ir.Design]unshared{},
		namespaces: map[*ast.File]*namespace{}, enums: map[*ast.Enum]*ir.Enum{},
		components: map[*ast.Component]*component{}, keys: map[structure]key{}, fates: map[diag.Span]*fate{},
	}
}

// reportingTo returns a checker that shares all with c but its diagnostics.
func (c *checker) reportingTo(diags *diag.List) *checker {
	other := *c
	other.diags = diags
	return &other
}

// checkModel returns nil only after an error.
func (c *checker) checkModel() *ir.Design {
	tree := c.tree
	if tree.Main == nil || slices.ContainsFunc(tree.Files, func(f *ast.File) bool { return f.Broken }) {
		return nil
	}
	if !c.readTick() {
		return nil
	}
	c.readClock()
	c.declareFiles()
	c.readPromise()
	c.readSeed()
	for _, declared := range tree.Main.Components {
		c.component(declared)
	}
	top, isFilesTop := c.chooseTop()
	overrides, ok := c.flagParams(top)
	if !ok {
		return nil
	}

	e := c.newElaboration()
	design := e.design(top, overrides)
	e.checkUnused()
	c.eachAnalysed(c.warnOfShadowedRules, c.warnOfDeadStates)
	if isFilesTop && top != nil && top.hasInterface {
		for _, declared := range tree.Main.Scenarios {
			c.addScenario(design, declared, top, overrides)
		}
	}
	c.eachAnalysed(c.warnOfDeadRules)
	return design
}
