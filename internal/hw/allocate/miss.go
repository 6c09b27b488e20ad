package allocate

import "syndevs/internal/base/diag"

// Miss says why an array that is large enough for block RAM is not there.
type Miss struct {
	Array  int // in Variables
	Span   diag.Span
	Reason string
	Fix    string

	lacksPorts bool
}

const readAheadFix = "set the index a cycle earlier, in a variable"

// tooLate returns the miss of an occasion whose read is late, and that cannot wait for it.
func tooLate(o *Occasion, why, fix string) *Miss {
	return &Miss{Span: o.span, Reason: "this index is not known a cycle ahead, and " + why, Fix: fix}
}
