package cosim

import (
	"context"
	"errors"
	"strings"

	"syndevs/internal/output"
)

// RunAndSave is Run, with the trace going to a file unless its name is empty.
func (s *Session) RunAndSave(ctx context.Context, stimuli []Stimulus, file string) error {
	isTrace := func(old string) bool { return strings.HasPrefix(old, "tick,microstep,port,value") }
	if file != "" {
		if err := output.MayWriteFile(file, isTrace); err != nil {
			return err
		}
	}
	trace, err := s.Run(ctx, stimuli)
	if file == "" || trace == "" {
		return err
	}
	return errors.Join(err, output.WriteFile(file, trace, isTrace))
}
