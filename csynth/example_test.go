package csynth_test

import (
	"fmt"
	"log"
	"strings"

	"syndevs/check"
	"syndevs/csynth"
	"syndevs/model"
)

func ExampleGenerate() {
	m, err := model.Parse("doubler.yaml", []byte(`
tick: 1 ms
components:
  doubler:
    inputs:  {x: u8}
    outputs: {y: u9}
    states:
      ready: {external: {emit: {y: 2 * x}}}
`))
	if err != nil {
		log.Fatal(err)
	}
	design, err := check.Model(m, check.Options{})
	if err != nil {
		log.Fatal(err)
	}
	files, err := csynth.Generate(design, csynth.Options{QueueDepth: 8})
	if err != nil {
		log.Fatal(err)
	}
	for line := range strings.Lines(files["doubler.h"]) {
		if strings.Contains(line, "value)") || strings.Contains(line, "#define DOUBLER_QUEUE") {
			fmt.Println(strings.TrimSpace(line))
		}
	}
	// Output:
	// #define DOUBLER_QUEUE_DEPTH 8u
	// void (*on_y)(void *context, doubler_tick tick, uint32_t microstep, uint16_t value);
	// doubler_status doubler_post_x(doubler_model *m, doubler_tick tick, uint8_t value);
}
