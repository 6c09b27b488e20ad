package cosim

import (
	"context"
	"errors"
	"strings"

	"syndevs/internal/base/output"
	"syndevs/internal/exec/trace"
)

// RunAndSave is Run, with the trace going to a file unless its name is empty.
func (s *Session) RunAndSave(ctx context.Context, stimuli []Stimulus, file string) error {
	isTrace := func(old string) bool { return strings.HasPrefix(old, trace.CSVHeader) }
	if file != "" {
		if err := output.MayWriteFile(file, isTrace); err != nil {
			return err
		}
	}
	text, err := s.Run(ctx, stimuli)
	if file == "" || text == "" {
		return err
	}
	return errors.Join(err, output.WriteFile(file, text, isTrace))
}
