// Package synth puts together the files of a split design.
package synth

import (
	"syndevs/internal/base/output"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/vhdlgen"
	"syndevs/internal/ir/split"
)

// Split returns the hardware under rtl/, the firmware under firmware/, and the register map as a document.
func Split(parts *split.Split, options vhdlgen.Options) (output.Files, error) {
	registers := bridge.New(parts, bridge.Options{})
	rtl, err := vhdlgen.GenerateSplit(registers, options)
	if err != nil {
		return nil, err
	}
	files := output.Files{cgen.FileStem(parts.Whole) + "_registers.md": registers.Document()}
	for _, file := range rtl.Files {
		files["rtl/"+file.Name] = file.Text
	}
	for name, text := range cgen.GenerateFirmware(registers).Files {
		files["firmware/"+name] = text
	}
	return files, nil
}
