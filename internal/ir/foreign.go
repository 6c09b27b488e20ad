package ir

import (
	"slices"

	"syndevs/internal/base/extern"
	"syndevs/internal/base/num"
)

// Foreign is existing code that implements a component or a function in one language. Only the back end of that language reads it:
// the component's own machine or network stays its meaning.
//
// For a core, Ports has each input and output once, under its EventName. For C, each call names ports of the component.
type Foreign struct {
	*extern.Code
	Generics, Ties []Setting
}

// Setting is the value of a generic, or of an input that is tied.
type Setting struct {
	Name  extern.Name
	Value num.Int // 0 or 1 for a bool
	// Text is the value of a generic if IsText.
	Text   string
	IsText bool
}

// ForeignIn returns the component's existing code in a language, or nil.
func (c *Component) ForeignIn(language extern.Language) *Foreign {
	return foreignIn(c.Foreign, language)
}

// ForeignIn returns the function's existing code in a language, or nil.
func (f *Function) ForeignIn(language extern.Language) *Foreign {
	return foreignIn(f.Foreign, language)
}

// HasCore reports whether the component has existing code in an HDL.
func (c *Component) HasCore() bool { return slices.ContainsFunc(c.Foreign, isCore) }

// HasCore reports whether the function has existing code in an HDL, for which each call must stay one.
func (f *Function) HasCore() bool { return slices.ContainsFunc(f.Foreign, isCore) }

func isCore(f *Foreign) bool { return f.Language != extern.C }

func foreignIn(all []*Foreign, language extern.Language) *Foreign {
	for _, f := range all {
		if f.Language == language {
			return f
		}
	}
	return nil
}

// FindEvent returns the index of the first scalar of the port with an EventName, or -1.
func FindEvent(ports []*Port, name string) int {
	for i, port := range ports {
		if port.EventName() == name {
			return i
		}
	}
	return -1
}
