package diag

// Of returns the diagnostics that an error stands for. It looks inside joined errors.
func Of(err error) []*Diagnostic {
	switch err := err.(type) { //nolint:errorlint // a wrapper adds words of its own, so it counts as a plain error
	case nil:
		return nil
	case *Diagnostic:
		return []*Diagnostic{err}
	case *List:
		return err.Sorted()
	case interface{ Diagnostic() *Diagnostic }:
		return []*Diagnostic{err.Diagnostic()}
	case interface{ Unwrap() []error }:
		var all []*Diagnostic
		for _, part := range err.Unwrap() {
			all = append(all, Of(part)...)
		}
		return all
	default:
		return []*Diagnostic{New(System, Span{}, "%v", err)}
	}
}
