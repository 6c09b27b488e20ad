package backend

import (
	"syndevs/internal/base/extern"
	"syndevs/internal/ir"
)

// Comparison is a place at which C that is built for cosim holds a result of the user's own C against the model's.
// Where they differ, it prints a line of numbers to standard error, and in a SureDifference it then exits:
//
//	MARK COMPARISON TICK SCALAR WANTED GOT ARGUMENT... in LEAF
type Comparison struct {
	Function extern.Name
	// Call is the model's function, or else Port is the output of a driver, of the type Result.
	Call   *ir.Function
	Port   string
	Result ir.Type
}

// The marks. A difference is only possible if the call may have had arguments for which the model has no result.
const (
	SureDifference     = "@differs"
	PossibleDifference = "@may-differ"
)
