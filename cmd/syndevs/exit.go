package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"syndevs/internal/base/diag"
)

// The exit statuses.
const (
	exitFailed    = 1
	exitUsage     = 2
	exitNoVerdict = 3
	exitInternal  = 4
)

// runError marks an error of a command's work, to tell it from cobra's errors about usage.
type runError struct {
	error
	shown bool // on standard output, as part of the result
}

func (e runError) Unwrap() error { return e.error }

// running adapts a command's work to cobra.
func running(work func(cmd *cobra.Command, args []string) error) func(*cobra.Command, []string) error {
	return func(cmd *cobra.Command, args []string) error {
		err := work(cmd, args)
		if err == nil || errors.As(err, &runError{}) {
			return err
		}
		return runError{error: err}
	}
}

// execute runs the command line and returns the exit status.
func execute(ctx context.Context, root *cobra.Command) int {
	cmd, err := root.ExecuteContextC(ctx)
	failure, ran := errors.AsType[runError](err)
	switch {
	case err == nil:
		return 0
	case !ran:
		show(cmd.ErrOrStderr(), usageError(cmd, err))
		return exitUsage
	case ctx.Err() != nil:
		return exitNoVerdict // supervise says why
	}
	all := diag.Of(failure.error)
	if !failure.shown {
		show(cmd.ErrOrStderr(), all...)
	}
	switch {
	case slices.ContainsFunc(all, isUsage):
		return exitUsage
	case slices.ContainsFunc(all, func(d *diag.Diagnostic) bool { return d.Code != diag.NoVerdict && !d.Warning }):
		return exitFailed // whatever else is left open
	}
	return exitNoVerdict
}

// usageError puts a complaint of cobra's into the form of the other errors.
func usageError(cmd *cobra.Command, err error) *diag.Diagnostic {
	var name string
	if _, scanErr := fmt.Sscanf(err.Error(), "unknown command %q", &name); scanErr != nil || cmd.HasParent() {
		return diag.New(diag.Usage, diag.Span{}, "%v", err).Help("see %s --help", cmd.CommandPath())
	}
	var names []string
	for _, known := range cmd.Commands() {
		names = append(names, known.Name())
	}
	return diag.New(diag.Usage, diag.Span{}, "unknown command %q", name).Suggest(name, "commands", names)
}

// isUsage reports whether the mistake is in the command line, and not in a file that it names.
func isUsage(d *diag.Diagnostic) bool {
	return d.Code == diag.Usage || d.Code == diag.MissingTool || d.Code == diag.Unreadable && d.Span.File == nil
}

func show(w io.Writer, all ...*diag.Diagnostic) {
	// There is nowhere left to report a failure to write to standard error.
	_, _ = io.WriteString(w, diag.Render(all, isTerminal(w) && os.Getenv("NO_COLOR") == ""))
}

func isTerminal(w io.Writer) bool {
	file, ok := w.(*os.File)
	return ok && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
}
