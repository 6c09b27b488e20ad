package verify

import (
	"fmt"
	"strings"

	"syndevs/internal/base/output"
	"syndevs/internal/exec/contention"
	"syndevs/internal/exec/stimulus"
	"syndevs/internal/verify/question"
)

// MaySave returns the refusal that Save would give, so that a long run can fail early.
func MaySave(file string) error {
	_, isOurs := output.Sealed(file, "")
	return output.MayWriteFile(file, isOurs)
}

// Save writes the inputs of a violation as a stimulus file, which sim can play to its end.
func Save(file string, q *question.Question, r Result) error {
	var text strings.Builder
	if err := stimulus.Write(&text, q.Designs[0], contention.Avoid(q.Designs[0], r.Inputs, r.Until)); err != nil {
		return err
	}
	sealed, isOurs := output.Sealed(file, fmt.Sprintf("%s# violated at tick %d\n", text.String(), r.Until))
	return output.WriteFile(file, sealed, isOurs)
}
