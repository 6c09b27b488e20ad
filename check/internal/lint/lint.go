// Package lint warns of what is legal in a model, but likely a mistake. It never changes a design.
//
// It compares the rules as written with what two analyses leave of them: package ranges says which can fire in
// each state, and package timing in which microsteps their inputs can come. A rule is called dead only if it is so
// in every instance of every design of the model, so a Linter collects the evidence of all before it warns of that.
// Likewise a rule of an outer state is judged once, for all the states inside it.
package lint

import (
	"syndevs/check/internal/lower"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// Linter collects what all designs of a model show about its rules.
type Linter struct {
	*typed.Checker
	fates map[diag.Span]*fate // of the rules
}

// New returns a linter that reports to the model's diagnostics.
func New(model *typed.Checker) *Linter { return &Linter{model, map[diag.Span]*fate{}} }

// designLinter looks at one design.
type designLinter struct {
	*Linter
	origins map[*ir.Machine]*lower.MachineBuilder
}

// WarnOfDesign warns of what shows once the instances are coupled. origins has the analysis behind each machine.
func (l *Linter) WarnOfDesign(d *ir.Design, origins map[*ir.Machine]*lower.MachineBuilder) {
	one := &designLinter{l, origins}
	one.warnOfRaces(d)
	one.warnOfRules(d)
	one.warnOfFirstLevels(d)
	one.warnOfSynchronizers(d)
	one.warnOfDelays(d)
	one.warnOfUntakenStreams(d)
}

// WarnOfMachines warns of the rules and states that no machine built so far has a use for.
func (l *Linter) WarnOfMachines() {
	for _, comp := range l.InOrder() {
		if comp.Analysed {
			l.warnOfShadowedRules(comp)
			l.warnOfDeadStates(comp)
		}
	}
}

// WarnOfFates warns of the rules that fire in no design. It comes after all calls of WarnOfDesign.
func (l *Linter) WarnOfFates() {
	for _, comp := range l.InOrder() {
		if comp.Analysed {
			l.warnOfDeadRules(comp)
		}
	}
}
