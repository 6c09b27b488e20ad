package sim_test

import (
	"context"
	"fmt"
	"log"
	"os"

	"syndevs/check"
	"syndevs/model"
	"syndevs/sim"
)

func ExampleRun() {
	m, err := model.Parse("blink.yaml", []byte(`
tick: 1 ms
components:
  blink:
    outputs: {led: bool}
    states:
      dark:   {after: 300 ms, internal: {emit: {led: true}, to: bright}}
      bright: {after: 200 ms, internal: {emit: {led: false}, to: dark}}
`))
	if err != nil {
		log.Fatal(err)
	}
	design, err := check.Model(m, check.Options{})
	if err != nil {
		log.Fatal(err)
	}
	result, err := sim.Run(context.Background(), design, sim.Options{Until: "1 s", Format: "csv"}, os.Stdout)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Internal, "timeouts")
	// Output:
	// tick,microstep,port,value
	// 300,0,led,true
	// 500,0,led,false
	// 800,0,led,true
	// 1000,0,led,false
	// 4 timeouts
}

func ExampleOptions() {
	m, err := model.Parse("doubler.yaml", []byte(`
tick: 1 ms
components:
  doubler:
    inputs:  {x: u8}
    outputs: {y: u9}
    states:
      ready: {external: {emit: {y: 2 * x}}}
scenarios:
  small: {until: 9 ms, inputs: {2 ms: {x: 1}}}
  large: {until: 9 ms, inputs: {3 ms: {x: 200}, 7 ms: {x: 255}}}
`))
	if err != nil {
		log.Fatal(err)
	}
	design, err := check.Model(m, check.Options{})
	if err != nil {
		log.Fatal(err)
	}
	options := sim.Options{Scenario: "large", Until: "5 ms", Format: "jsonl"}
	if _, err := sim.Run(context.Background(), design, options, os.Stdout); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {"tick":3,"microstep":1,"port":"y","value":400}
}
