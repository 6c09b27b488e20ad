package model_test

import (
	"fmt"

	"syndevs/model"
)

func ExampleLoad() {
	if _, err := model.Load("../examples/complement.yaml"); err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println("no mistakes")
	// Output: no mistakes
}

func ExampleParse() {
	_, err := model.Parse("gate.yaml", []byte(`tick: 1 us
components:
  gate:
    inputs: {a: bool, b: bool}
    states:
      closed:
        external: {when: a && b, to: open}
      open:
`))
	fmt.Println(err)
	// Output:
	// gate.yaml:7:28: error: expected the end, found "&&" [syntax]
	//     7 |         external: {when: a && b, to: open}
	//       |                            ^^
	// help: write "and"
}
