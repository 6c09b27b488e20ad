// Package schema lists the keys of the model language, and prints them as a JSON Schema.
//
// Package model takes its keys from the same tables. So a new key is one more
// line in this file, and the code in model that reads its value.
package schema

import "slices"

// Section is a kind of mapping with fixed keys.
type Section struct {
	Name    string // as messages call it
	Example string
	Keys    []Key
}

// Key is an entry of a Section.
type Key struct {
	Name        string
	value       shape
	description string // what an editor shows
}

// Has reports whether the section has the key.
func (s *Section) Has(name string) bool {
	return slices.ContainsFunc(s.Keys, func(key Key) bool { return key.Name == name })
}

// Names returns the keys, in the order in which messages list them.
func (s *Section) Names() []string {
	names := make([]string, len(s.Keys))
	for i, key := range s.Keys {
		names[i] = key.Name
	}
	return names
}

// AtomicKeys and CoupledKeys are the keys of a Component that decide its kind. It has one kind only.
var (
	AtomicKeys  = []string{"states", "vars", "let", "invariants", "initial", "preempt", "external", "confluent", "gather"}
	CoupledKeys = []string{"instances", "couplings", "select"}
)

// File is the root of a model.
var File = &Section{"a model file", "{tick: 1 us, components: {...}}", []Key{
	{"syndevs", version, "The version of the format; 1 when absent."},
	{"description", text, "What this model is for."},
	{"tick", period, "The step of model time: a duration such as 1 us, or a frequency such as 12 MHz. The top file needs one."},
	{"clock", period, "The hardware clock. A tick is a whole number of its cycles; by default one."},
	{"top", name, "The component to run; by default the only one of this file that no other instantiates."},
	{"imports", imports, "Files whose components, enums, types and functions become visible: paths relative to this file, or std/NAME for the built-in library."},
	{"enums", enums, "Types with named members, as {colour: [red, green]}. An expression writes colour.red."},
	{"types", types, "Names for types: a record as {data: u8, last: bool}, an array as u8[16], or any other type. They share a name space with the enums."},
	{"functions", functions, "Pure functions that every component may call, by name."},
	{"max_microsteps", expression, "A promised bound on the microsteps of a tick, for a design whose bound cannot be proven. Breaking it is a fault."},
	{"seed", expression, "Chooses the numbers that random() gives; 1 by default. --seed overrides it."},
	{"components", components, "The state machines and networks, by name."},
	{"scenarios", scenarios, "Stimuli with their expected outputs, by name. sim runs the first, and cosim all."},
}}

// Component is a state machine or a network.
var Component = &Section{"a component", "{outputs: {y: u8}, states: {...}}", []Key{
	{"description", text, "What this component does. Generated code repeats it."},
	{"params", bindings, "Constants with their defaults. An instance, a scenario or --param overrides them."},
	{"inputs", ports, "The ports on which events arrive, as name: TYPE."},
	{"outputs", ports, "The ports on which events leave, as name: TYPE."},
	{"functions", functions, "Pure functions of this component, by name. They may read its params."},
	{"foreign", foreignComponent, "Existing code that synth uses for it, by target. The model stays its specification."},
	{"states", states, "The states, by name. They make the component a state machine."},
	{"vars", variables, "The variables, as name: TYPE."},
	{"let", bindings, "Named expressions over params, variables, inputs and other lets."},
	{"invariants", expressions, "Conditions that must hold at the start and after each microstep."},
	{"initial", name, "The state at tick 0, at any depth; by default the first."},
	{"preempt", rules, "Rules for input in every state, tried before all others."},
	{"external", rules, "Rules for input in every state, tried after the state's own."},
	{"confluent", confluent, "What happens when input meets the timeout, in the states that do not say."},
	{"gather", flag, "With true, the machine gets all inputs of a tick at once, however many microsteps each took."},
	{"instances", instances, "The parts, as name: COMPONENT. They make the component a network."},
	{"couplings", couplings, "The wires between ports, as FROM -> TO. A destination has one source at most."},
	{"select", expressions, "Instances in order of priority. It makes the design Classic DEVS, in which one due component acts at a time; that cannot be synthesized."},
	{"allow", warnings, "Codes of warnings to silence in this component."},
}}

// Port is the long form of an input or output.
var Port = &Section{"a port", "{type: bool, pin: true}", []Key{
	{"type", portType, "The values that it carries: event for none, bool, u8, s16, u(N), LO..HI, an array such as u8[4], or the name of a type or enum."},
	{"description", text, "What its events mean."},
	{"pin", flag, "On the top component, true makes it a wire with a level instead of a port with events."},
	{"init", value, "The first level of a pin; of an input, also what level() reads before its first event."},
	{"size", expression, "Makes it an array of so many ports, indexed from 0, each with its own events."},
	{"hdl_name", hdlName, "On the top component, the exact name of a pin in the HDL, or what the wires of another port start with; or a name for each wire, as {valid: wr_en, data: wr_data}."},
	{"sync", stages, "How many flip-flops an input pin passes: 2 by default, and 0 if it is synchronous to the clock already."},
	{"pad", padKind, "Makes an input pin of the top an inout wire, which the model reads here and drives by output pins."},
	{"drive", name, "The output pin whose level a pad puts on its wire. On an open-drain pad, false pulls low and true releases."},
	{"enable", name, "The output pin that is true while a tri-state pad drives its wire."},
	{"stream", flag, "With true, it has back-pressure: an item waits in the sender's queue until a rule of the receiver takes it."},
	{"depth", expression, "How many items a stream output of a state machine holds; by default 2."},
	{"target", target, "On the top component, software gives it to the application, which uses it by C calls in a split; by default it is hardware."},
}}

// Variable is the long form of a variable.
var Variable = &Section{"a variable", "{type: u8, init: 5}", []Key{
	{"type", valueType, "The values that it holds: bool, u8, s16, u(N), LO..HI, an array such as u8[4], or the name of a type or enum. The u and s types wrap; leaving a range is a fault."},
	{"description", text, "What it holds."},
	{"init", value, "The first value. An array takes one for all its elements, or a full list."},
	{"size", expression, "Makes it an array of so many elements, indexed from 0."},
	{"reset", flag, "With false, hardware gives it its init at power-up only, and a reset keeps its contents. That makes an array in block RAM smaller, and changes no trace."},
}}

// Function is a pure function.
var Function = &Section{"a function", "{args: {x: u8}, returns: u9, body: x + 1}", []Key{
	{"description", text, "What it computes. Generated code repeats it."},
	{"args", types, "The arguments in their order, as name: TYPE."},
	{"returns", valueType, "The type of the result."},
	{"body", value, "One expression; or, after a |, statements grouped by indentation: name: TYPE = EXPR, PATH = EXPR, if, elif, else, for i in LO..HI, and return EXPR."},
	{"foreign", foreignFunction, "Existing code that synth uses for it, by target. The body stays its specification."},
}}

// State is a state of a state machine.
var State = &Section{"a state", "{after: 5 ms, internal: {to: idle}}", []Key{
	{"description", text, "What it means to be in this state."},
	{"after", expression, "The timeout, as a duration or a count of ticks; by default forever. It is evaluated on each entry. Each active state has its own timer."},
	{"internal", rules, "Rules for the timeout. The first that matches fires, and the last has no when."},
	{"external", rules, "Rules for input before the timeout. The first that matches fires; if none does, those of the state around it are tried."},
	{"preempt", rules, "Rules for input that are tried before those of the states inside this one."},
	{"confluent", confluent, "What happens when input meets the timeout: a policy, by default that of the state around it or else internal-first, or rules of its own."},
	{"entry", action, "What is emitted and set whenever the state is entered."},
	{"exit", action, "What is emitted and set whenever the state is left."},
	{"states", states, "The states inside this one, by name. One of them is active whenever this one is."},
	{"initial", name, "Which of its own states is entered with it; by default the first."},
	{"allow", warnings, "Codes of warnings to silence in this state and all inside it."},
}}

// Action is the entry or exit of a state.
var Action = &Section{"an entry or exit", "{emit: {lamp: true}, set: {n: 0}}", []Key{
	{"emit", events, "The events to send, as {y: EXPR}. An input can be read only through level()."},
	{"set", assignments, "New values for variables. The steps that follow see them."},
}}

// Rule is a transition.
var Rule = &Section{"a rule", "{emit: {y: 1}, to: idle}", []Key{
	{"on", portRefs, "An input, or a list of inputs that must all have an event; by default any. An array of ports stands for any of them, and request[i] for one. An internal rule has none."},
	{"when", expression, "A condition that must hold."},
	{"emit", events, "The events to send, as {y: EXPR}. An event port is named without a value."},
	{"set", assignments, "New values for variables, or for their fields, elements or bits. All of them read the values from before the rule. Only here can random(LO, HI) stand."},
	{"to", name, "The state to enter, which restarts the timer. Without it an external rule leaves the timer running."},
	{"history", history, "Resumes the last active child (shallow) or innermost state (deep) of the target, in place of its initial one."},
	{"continue", flag, "With true, the search goes on after this rule has fired, and later rules see what it has set. Only for an external or preempt rule with no to."},
	{"allow", warnings, "Codes of warnings to silence in this rule."},
}}

// Instance is the long form of an instance.
var Instance = &Section{"an instance", "{of: processor, params: {service: 5 ms}}", []Key{
	{"of", name, "The component that this is an instance of."},
	{"for", loops, "Makes it an array over these indices, as {i: 0..7}."},
	{"params", bindings, "Values for the component's params. They may read the indices."},
	{"target", target, "Whether it becomes VHDL or C; by default as the instance around it."},
}}

// Coupling is the long form of a coupling.
var Coupling = &Section{"a coupling", "{from: a.y, to: b.x}", []Key{
	{"from", endpoint, "The source: an input of this component, or instance.output."},
	{"to", endpoints, "One destination or a list: an output of this component, or instance.input."},
	{"for", loops, "Repeats the coupling over these indices, as {i: 0..7}."},
	{"when", expression, "A constant condition. The coupling exists only where it holds."},
	{"map", value, "Converts each event: an expression over value and constants."},
	{"delay", expression, "Delivers each event so much later; at least one tick."},
	{"depth", expression, "How many events the delay holds at once; by default 1."},
	{"allow", warnings, "Codes of warnings to silence in this coupling."},
}}

// Scenario is a stimulus with its expected outputs.
var Scenario = &Section{"a scenario", "{until: 1 ms, inputs: {5 us: {x: 1}}}", []Key{
	{"description", text, "What this scenario shows."},
	{"until", expression, "The last time that runs."},
	{"params", bindings, "Values for the top component's params."},
	{"inputs", stimuli, "The events to drive, as TIME: {port: VALUE}. A stream takes a list of items too, and {output.ready: false} stalls one."},
	{"send", sends, "Text or arrays to send to inputs, an element at a time or as serial frames."},
	{"expect", moments, "All outputs through until, as TIME: {port: VALUE}. Several events of a port in one tick are a list."},
}}

// Send is a text or an array that a scenario sends to an input.
var Send = &Section{"a send", `{at: 1 ms, to: rx, text: "hello\r\n", baud: 9600}`, []Key{
	{"at", expression, "When the first element starts; by default 0."},
	{"to", portRef, "The input that receives it."},
	{"text", text, "The text whose UTF-8 bytes are sent. YAML reads escapes such as \\r only in double quotes."},
	{"values", value, "The array whose elements are sent, in place of text."},
	{"baud", expression, "Sends 8N1 frames back to back to a bool input, at so many bits a second."},
	{"every", expression, "Sends one event for each element, so far apart; in place of baud."},
}}
