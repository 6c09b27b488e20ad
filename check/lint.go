package check

import (
	"syndevs/internal/base/diag"
	"syndevs/internal/ir"
)

// linter collects what all designs of a model show about its rules.
type linter struct {
	*checker
	fates map[diag.Span]*fate // of the rules
}

// newLinter returns a linter that reports to the model's diagnostics.
func newLinter(model *checker) *linter { return &linter{model, map[diag.Span]*fate{}} }

// designLinter looks at one design.
type designLinter struct {
	*linter
	origins map[*ir.Machine]*machineBuilder
}

// warnOfDesign warns of what shows once the instances are coupled. origins has the analysis behind each machine.
func (l *linter) warnOfDesign(d *ir.Design, origins map[*ir.Machine]*machineBuilder) {
	one := &designLinter{l, origins}
	one.warnOfRaces(d)
	one.warnOfRules(d)
	one.warnOfDelays(d)
}

// warnOfMachines warns of the rules and states that no machine built so far has a use for.
func (l *linter) warnOfMachines() {
	for _, comp := range l.inOrder() {
		if comp.analysed {
			l.warnOfShadowedRules(comp)
			l.warnOfDeadStates(comp)
		}
	}
}

// warnOfFates warns of the rules that fire in no design. It comes after all calls of warnOfDesign.
func (l *linter) warnOfFates() {
	for _, comp := range l.inOrder() {
		if comp.analysed {
			l.warnOfDeadRules(comp)
		}
	}
}
