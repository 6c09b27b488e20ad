package elaborate

import (
	"sync"

	"syndevs/check/internal/lint"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
	"syndevs/internal/ondemand"
)

// Options is what elaboration needs beside the model.
type Options struct {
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
	*typed.Checker
	options  Options
	promise  int // max_microsteps, or 0
	seed     uint64
	reseeded bool // the seed is not the file's
	linter   *lint.Linter
	unshared map[*ir.Design]unshared
	// afterwards guards the elaborator once its designs are handed out, since several goroutines may use them.
	afterwards *sync.Mutex
}

// Model builds the design of the top and those of its scenarios. The design is nil only after an error.
func Model(model *typed.Checker, options Options) (*ir.Design, ondemand.Passes) {
	c := newElaborator(model, options)
	c.readPromise()
	c.readSeed()
	overrides, ok := c.flagParams(c.Top)
	if !ok {
		return nil, nil
	}
	e := c.newElaboration()
	design := e.design(c.Top, overrides)
	e.checkUnused()
	c.linter.WarnOfMachines()
	if c.IsFilesTop && c.Top != nil && c.Top.HasInterface {
		for _, declared := range c.Tree.Main.Scenarios {
			c.addScenario(design, declared, c.Top, overrides)
		}
	}
	c.linter.WarnOfFates()
	return design, c
}

func newElaborator(model *typed.Checker, options Options) *elaborator {
	return &elaborator{Checker: model, options: options, linter: lint.New(model), unshared: map[*ir.Design]unshared{}, afterwards: &sync.Mutex{}}
}

// quiet returns an elaborator that shares all with c, but reports nothing.
func (c *elaborator) quiet() *elaborator {
	other := *c
	other.Checker = c.ReportingTo(&diag.List{})
	return &other
}
