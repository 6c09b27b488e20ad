package check

import (
	"math/big"
	"slices"

	"syndevs/internal/base/diag"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// checker is a typed model: all that is known of it while no parameter has a value. It can type further expressions
// over the model, as scenarios and properties need.
type checker struct {
	*builder
	tree       *ast.Model
	diags      *diag.List
	tick       *big.Rat // in seconds
	cycles     int64    // of the clock in a tick
	namespaces map[*ast.File]*namespace
	enums      map[*ast.Enum]*ir.Enum
	// components has those of the main file, the top, and all that they instantiate.
	components map[*ast.Component]*component
	top        *component       // nil after an error
	isFilesTop bool             // the file's scenarios were written for it
	open       []*ast.Component // those being declared, outermost first
}

// flags overrides the model's clock and top, unless they are empty.
type flags struct{ clock, top string }

// typeModel types a model, and adds its mistakes to diags. It returns nil if they leave nothing to go on with.
func typeModel(tree *ast.Model, given flags, diags *diag.List) *checker {
	if tree.Main == nil || slices.ContainsFunc(tree.Files, func(f *ast.File) bool { return f.Broken }) {
		return nil
	}
	c := &checker{
		builder: &builder{keys: map[structure]key{}}, tree: tree, diags: diags,
		namespaces: map[*ast.File]*namespace{}, enums: map[*ast.Enum]*ir.Enum{}, components: map[*ast.Component]*component{},
	}
	if !c.readTick() {
		return nil
	}
	c.readClock(given.clock)
	c.declareFiles()
	for _, declared := range tree.Main.Components {
		c.component(declared)
	}
	c.top, c.isFilesTop = c.chooseTop(given.top)
	return c
}

// inOrder returns the typed components in the order of their files and declarations.
func (c *checker) inOrder() []*component {
	var all []*component
	for _, file := range c.tree.Files {
		for _, declared := range file.Components {
			if comp := c.components[declared]; comp != nil {
				all = append(all, comp)
			}
		}
	}
	return all
}

// reportingTo returns a checker that shares all with c but its diagnostics.
func (c *checker) reportingTo(diags *diag.List) *checker {
	other := *c
	other.diags = diags
	return &other
}
