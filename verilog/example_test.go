package verilog_test

import (
	"context"
	"fmt"
	"log"
	"maps"
	"slices"

	"syndevs/check"
	"syndevs/model"
	"syndevs/verilog"
)

func ExampleGenerate() {
	m, err := model.Parse("blink.yaml", []byte(`
tick: 1 ms
components:
  blink:
    outputs: {flash: event}
    states:
      waiting: {after: 1 s, internal: {emit: flash}}
scenarios:
  twice: {until: 2 s}
`))
	if err != nil {
		log.Fatal(err)
	}
	design, err := check.Model(m, check.Options{Clock: "12 MHz"})
	if err != nil {
		log.Fatal(err)
	}
	files, err := verilog.Generate(context.Background(), design, verilog.Options{FaultPort: true})
	if err != nil {
		log.Fatal(err)
	}
	for _, name := range slices.Sorted(maps.Keys(files)) {
		fmt.Println(name)
	}
	// Output:
	// rtl/blink.sv
	// rtl/blink_core.sv
	// tb/blink_twice_tb.sv
}
