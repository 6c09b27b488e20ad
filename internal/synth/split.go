// Package synth puts together the files of a design that has hardware, with the lists of them that other tools read.
//
// For a split it lays out the register map, generates the hardware, which adds its hash to the map, and then the firmware for that
// map. A design that is all C does not pass through here.
package synth

import (
	"syndevs/internal/backend"
	"syndevs/internal/base/output"
	"syndevs/internal/hw"
	"syndevs/internal/hw/bridge"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/ir/split"
)

// Split returns the hardware under rtl/, the firmware under firmware/, and the register map as a document.
func Split(printer hdl.Printer, parts *split.Split, options hw.Options, software backend.COptions) (output.Files, error) {
	registers := bridge.New(parts, bridge.Options{})
	source, err := hdl.GenerateSplit(printer, registers, options)
	if err != nil {
		return nil, err
	}
	files := source.ByPath()
	files[cgen.FileStem(parts.Whole)+"_registers.md"] = registers.Document()
	firmware, err := cgen.GenerateFirmware(registers, software)
	if err != nil {
		return nil, err
	}
	for name, text := range firmware.Files {
		files["firmware/"+name] = text
	}
	return files, hdl.NewManifest(parts.Whole, source).AddTo(files)
}
