// Package hdl has what the printers of all hardware description languages share:
// their interface, the names of their files, and name spaces.
package hdl

import (
	"maps"
	"slices"

	"syndevs/internal/base/output"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
)

// Source is the synthesizable text of a design.
type Source struct {
	Top *ports.Top
	// Files has each unit after those that it uses, so the top is last. Where that order matters, their names sort in it.
	Files []File
	// Modules names that of each component.
	Modules map[*ir.Component]string
	// ProbeScope names the package that has the Probes of Top, in a language that cannot reach into a module.
	ProbeScope string
}

// File is a text and its name.
type File struct{ Name, Text string }

// ByPath returns the text of each file by its path, which is under rtl/.
func (s *Source) ByPath() output.Files {
	files := output.Files{}
	for _, file := range s.Files {
		files["rtl/"+file.Name] = file.Text
	}
	return files
}

// Write puts the files into a scratch folder, and returns their paths from there, in order.
func (s *Source) Write(dir string) ([]string, error) {
	files := s.ByPath()
	return slices.Sorted(maps.Keys(files)), output.Scratch(dir, files)
}
