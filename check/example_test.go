package check_test

import (
	"fmt"
	"log"

	"syndevs/check"
	"syndevs/model"
)

// read returns a model that has no syntax errors.
func read(text string) *model.Model {
	m, err := model.Parse("m.yaml", []byte(text))
	if err != nil {
		log.Fatal(err)
	}
	return m
}

func ExampleModel() {
	_, err := check.Model(read(`tick: 1 ms
components:
  blink:
    states:
      dark: {after: 5, internal: {to: brigth}}
      bright: {after: 5, internal: {to: dark}}
`), check.Options{})
	fmt.Println(err)
	// Output:
	// m.yaml:5:39: error: blink has no state "brigth" [unknown-name]
	//     5 |       dark: {after: 5, internal: {to: brigth}}
	//       |                                       ^^^^^^
	// help: did you mean "bright"?
}

func ExampleOptions() {
	m := read(`tick: 1 ms
components:
  beat:
    params: {period: 1 s}
    states:
      run: {after: period, internal: {}}
`)
	for _, period := range []string{"5 ms", "0"} {
		design, err := check.Model(m, check.Options{Params: map[string]string{"period": period}, AllowUnbounded: true})
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("period %s: bounded is %v\n", period, design.Microsteps() > 0)
	}
	// Output:
	// period 5 ms: bounded is true
	// period 0: bounded is false
}

func ExampleDesign() {
	m, err := model.Load("../examples/complement.yaml")
	if err != nil {
		log.Fatal(err)
	}
	design, err := check.Model(m, check.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(design.Microsteps(), "microsteps a tick,", len(design.Warnings()), "warnings")
	// Output: 2 microsteps a tick, 0 warnings
}

func ExampleDesign_Microsteps() {
	design, err := check.Model(read(`tick: 1 ms
components:
  burst:
    outputs: {y: u8}
    states:
      first: {after: 5, internal: {emit: {y: 1}, to: second}}
      second: {after: 0, internal: {emit: {y: 2}, to: third}}
      third: {after: 0, internal: {emit: {y: 3}, to: first}}
`), check.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(design.Microsteps())
	// Output: 3
}

func ExampleDesign_Warnings() {
	design, err := check.Model(read(`tick: 1 ms
components:
  counter:
    vars: {n: 0..9}
    states:
      run: {after: 1, internal: {set: {n: n + 1}}}
`), check.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, warning := range design.Warnings() {
		fmt.Println(warning)
	}
	// Output:
	// m.yaml:6:43: warning: cannot rule out a value outside the type of n: this is 1..10, and must lie in 0..9 [possible-fault]
	//     6 |       run: {after: 1, internal: {set: {n: n + 1}}}
	//       |                                           ^^^^^
	// help: guard the rule with "when", widen the range, or use a type that wraps
}
