// Package hdl has what the printers of all hardware description languages share:
// their interface, the names of their files, and name spaces.
package hdl

import (
	"syndevs/internal/base/output"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
)

// Source is the synthesizable text of a design.
type Source struct {
	Top *ports.Top
	// Files come in the order in which they are compiled, which is also that of their names. The last has the top.
	Files []File
	// Modules names that of each component.
	Modules map[*ir.Component]string
	// ProbeScope names the package that has the Probes of Top, in a language that cannot reach into a module.
	ProbeScope string
}

// File is a text and its name.
type File struct{ Name, Text string }

// Write puts the files under rtl/ of a scratch folder, and returns their paths from there, in order.
func (s *Source) Write(dir string) ([]string, error) {
	files, paths := output.Files{}, make([]string, len(s.Files))
	for i, file := range s.Files {
		paths[i] = "rtl/" + file.Name
		files[paths[i]] = file.Text
	}
	return paths, output.Scratch(dir, files)
}
