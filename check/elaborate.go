package check

import (
	"sync"

	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/ondemand"
)

// settings is what elaboration needs beside the model.
type settings struct {
	// Params, Seed and AllowUnbounded are those of check.Options.
	Params         map[string]string
	Seed           string
	AllowUnbounded bool
	// Search bounds the microsteps of a tick by running a design whose zero-time graph has a cycle, or that is Classic.
	// If it finds no bound it returns 0, with the description of a run that has none if it finds that.
	Search func(*ir.Design) (microsteps int, run string)
}

// elaborator holds what all designs of a model share: that of the top, and those of its scenarios.
type elaborator struct {
	*checker
	options  settings
	promise  int // max_microsteps, or 0
	seed     uint64
	reseeded bool // the seed is not the file's
	linter   *linter
	unshared map[*ir.Design]unshared
	// afterwards guards the elaborator once its designs are handed out, since several goroutines may use them.
	afterwards *sync.Mutex
}

// elaborateModel builds the design of the top and those of its scenarios. The design is nil only after an error.
func elaborateModel(model *checker, options settings) (*ir.Design, ondemand.Passes) {
	c := newElaborator(model, options)
	c.readPromise()
	c.readSeed()
	overrides, ok := c.flagParams(c.top)
	if !ok {
		return nil, nil
	}
	e := c.newElaboration()
	design := e.design(c.top, overrides)
	e.checkUnused()
	c.linter.warnOfMachines()
	if c.isFilesTop && c.top != nil && c.top.hasInterface {
		for _, declared := range c.tree.Main.Scenarios {
			c.addScenario(design, declared, c.top, overrides)
		}
	}
	c.linter.warnOfFates()
	return design, c
}

func newElaborator(model *checker, options settings) *elaborator {
	return &elaborator{checker: model, options: options, linter: newLinter(model), unshared: map[*ir.Design]unshared{}, afterwards: &sync.Mutex{}}
}

// quiet returns an elaborator that shares all with c, but reports nothing.
func (c *elaborator) quiet() *elaborator {
	other := *c
	other.checker = c.reportingTo(&diag.List{})
	return &other
}
