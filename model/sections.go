package model

// section is a kind of mapping with fixed keys.
type section struct {
	name    string
	keys    []string
	example string
}

var (
	fileSection = &section{
		"a model file",
		[]string{"syndevs", "description", "tick", "clock", "top", "imports", "enums", "max_microsteps", "components", "scenarios"},
		"{tick: 1 us, components: {...}}",
	}
	componentSection = &section{
		"a component",
		append([]string{"description", "params", "inputs", "outputs"}, append(atomicKeys, coupledKeys...)...),
		"{outputs: {y: u8}, states: {...}}",
	}
	atomicKeys  = []string{"states", "vars", "let", "invariants", "initial", "external", "confluent"}
	coupledKeys = []string{"instances", "couplings"}

	portSection     = &section{"a port", []string{"type", "description", "pin", "init"}, "{type: bool, pin: true}"}
	variableSection = &section{"a variable", []string{"type", "description", "init", "size"}, "{type: u8, init: 5}"}
	stateSection    = &section{
		"a state",
		[]string{"description", "after", "internal", "external", "confluent"},
		"{after: 5 ms, internal: {to: idle}}",
	}
	ruleSection     = &section{"a rule", []string{"on", "when", "emit", "set", "to"}, "{emit: {y: 1}, to: idle}"}
	instanceSection = &section{"an instance", []string{"of", "for", "params", "target"}, "{of: processor, params: {service: 5 ms}}"}
	couplingSection = &section{
		"a coupling",
		[]string{"from", "to", "for", "when", "map", "delay", "depth"},
		"{from: a.y, to: b.x}",
	}
	scenarioSection = &section{
		"a scenario",
		[]string{"description", "until", "params", "inputs", "expect"},
		"{until: 1 ms, inputs: {5 us: {x: 1}}}",
	}
)
