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
