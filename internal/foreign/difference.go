package foreign

import (
	"errors"
	"strings"

	"syndevs/internal/base/diag"
	"syndevs/internal/base/extern"
	"syndevs/internal/base/lazy"
)

// Difference is the error for existing code that has not done what its model does.
func Difference(at extern.Name, format string, args ...any) *diag.Diagnostic {
	return diag.New(diag.Mismatch, at.Span, format, args...).
		Help("the model is the specification of %s; correct whichever of the two is wrong", at.Text)
}

var shellFile = lazy.Regexp(`_shell_\d+\.(vhd|sv):`)

// Explain adds to the failure of a tool what the places in its output are, if they are in or beside existing code.
func Explain(err error) error {
	d, isDiagnostic := errors.AsType[*diag.Diagnostic](err)
	switch {
	case !isDiagnostic || d.Code != diag.ToolFailed:
	case strings.Contains(d.Output, Folder+"/"):
		d.Help(`a file in %s/ is a copy of yours, with the same lines; correct it, or list what it needs before it under "files"`, Folder)
	case shellFile().MatchString(d.Output):
		d.Help(`a shell joins a core with its model, so a name, type or width under "foreign" does not suit that core`)
	}
	return err
}
