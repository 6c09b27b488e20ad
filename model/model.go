// Package model reads SynDEVS models from YAML.
//
// It walks yaml.v3's node tree and never lets YAML interpret a value: each
// scalar is parsed from its text, and mapped back to the file character by
// character, so that an error can point inside an expression. Reading goes on
// after an error, and marks what it could not read.
package model

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/base/sealed"
	"syndevs/internal/base/textfile"
	"syndevs/internal/front/ast"
)

// Model is a model file and its imports, read but not yet checked.
type Model sealed.Box[*ast.Model]

// Load reads the model at path and the files that it imports.
//
// The error's text lists every mistake with its place and its fix. Load
// returns a Model even then: package check reports those mistakes again,
// together with the ones that it finds in the rest.
func Load(path string) (*Model, error) {
	data, err := textfile.Read(path, limit.ModelBytes, diag.Span{})
	if err != nil {
		tree := &ast.Model{}
		tree.Diagnostics.Add(err)
		return sealed.Put[Model](tree), tree.Diagnostics.Err()
	}
	return Parse(path, data)
}

// Parse is Load for a file that is already in memory. The path names it in
// messages, and imports are relative to it.
func Parse(path string, data []byte) (*Model, error) {
	tree := newLoader(path, textfile.Read).loadMain(path, data)
	return sealed.Put[Model](tree), tree.Diagnostics.Err()
}
