package schema

// The shapes below "foreign".
const (
	foreignComponent shape = "foreignComponent"
	foreignFunction  shape = "foreignFunction"
	entity           shape = "entity"
	module           shape = "module"
	functionEntity   shape = "functionEntity"
	functionModule   shape = "functionModule"
	argumentPorts    shape = "argumentPorts"
	cFunction        shape = "cFunction"
	cDriver          shape = "cDriver"
	cCalls           shape = "cCalls"
	corePorts        shape = "corePorts"
	coreWires        shape = "coreWires"
	settings         shape = "settings"
	texts            shape = "texts"
)

func foreignDefinitions() map[shape]*node {
	return map[shape]*node{
		foreignComponent: orEmpty(mapping(ForeignComponent)),
		foreignFunction:  orEmpty(mapping(ForeignFunction)),
		entity:           mapping(Entity, "entity", "files"),
		module:           mapping(Module, "module", "files"),
		functionEntity:   mapping(FunctionEntity, "entity", "files", "result"),
		functionModule:   mapping(FunctionModule, "module", "files", "result"),
		argumentPorts:    byName(ref(text)),
		cFunction:        mapping(CFunction, "function", "header"),
		cDriver:          mapping(CDriver, "header", "calls"),
		cCalls:           byAnyKey(anyOf(ref(text), mapping(CCall, "function"))),
		corePorts:        byAnyKey(corePort()),
		coreWires:        anyOf(ref(text), byName(ref(text))),
		settings:         byAnyKey(ref(value)),
		texts:            oneOrList(ref(text)),
	}
}

// corePort has a strobe or a level.
func corePort() *node {
	n := mapping(CorePort)
	n.OneOf = hasAny([]string{"valid", "level"}).AnyOf
	return n
}

// ForeignComponent is the existing code of a component, by target.
var ForeignComponent = &Section{`the "foreign" of a component`, "{vhdl: {entity: uart, files: uart.vhd, ...}}", []Key{
	{"vhdl", entity, "The entity that stands for the component in VHDL."},
	{"verilog", module, "The module that stands for the component in SystemVerilog."},
	{"c", cDriver, "The functions that stand for the component in C. They may have side effects."},
}}

// ForeignFunction is the existing code of a function, by target.
var ForeignFunction = &Section{`the "foreign" of a function`, "{c: " + CFunction.Example + "}", []Key{
	{"vhdl", functionEntity, "The combinational entity that each call places in VHDL."},
	{"verilog", functionModule, "The combinational module that each call places in SystemVerilog."},
	{"c", cFunction, "The pure function that the C calls in place of the body."},
}}

var (
	filesKey    = Key{"files", texts, "Its source files in the order of compilation, relative to this file."}
	genericsKey = Key{"generics", settings, "Values for its generics or parameters: constant integers, bools or texts."}
	tieKey      = Key{"tie", settings, "Constants for its other inputs. Its other outputs stay open."}
)

var functionCoreKeys = []Key{
	filesKey, genericsKey, tieKey,
	{"args", argumentPorts, "For each argument of the function, the input that gets it."},
	{"result", text, "The output that has the result."},
}

// FunctionEntity is a function in VHDL.
var FunctionEntity = &Section{"an entity", "{entity: parity, files: parity.vhd, args: {x: data_in}, result: odd}",
	append([]Key{{"entity", text, "The name of the entity."}}, functionCoreKeys...)}

// FunctionModule is a function in Verilog or SystemVerilog.
var FunctionModule = &Section{"a module", "{module: parity, files: parity.v, args: {x: data_in}, result: odd}",
	append([]Key{{"module", text, "The name of the module."}}, functionCoreKeys...)}

var coreKeys = []Key{
	filesKey,
	{"clock", text, "Its clock input, which acts on the rising edge."},
	{"reset", text, "Its reset input, if that is active high."},
	{"reset_n", text, "Its reset input, if that is active low."},
	{"enable", text, "Its clock enable, which is high once a tick."},
	genericsKey, tieKey,
	{"ports", corePorts, "For each port of the component, the ports of the core that carry it."},
}

// Entity is a core in VHDL.
var Entity = &Section{"an entity", "{entity: uart, files: uart.vhd, clock: clk, ports: {...}}",
	append([]Key{{"entity", text, "The name of the entity."}}, coreKeys...)}

// Module is a core in Verilog or SystemVerilog.
var Module = &Section{"a module", "{module: uart, files: uart.v, clock: clk, ports: {...}}",
	append([]Key{{"module", text, "The name of the module."}}, coreKeys...)}

// CorePort joins a port of the model with those of a core.
var CorePort = &Section{"a port of a core", "{valid: in_valid, data: in_data}", []Key{
	{"valid", text, "The strobe that is high for one cycle with each event, or the valid of a stream."},
	{"ready", text, "On a stream, the port that answers valid. An item passes in a cycle in which both are high."},
	{"skid", flag, "On a stream output, puts one more place behind the core, for one whose input is ready just when its output is."},
	{"data", coreWires, "The port with the event's value; or one for each field of a record, as {FIELD: PORT}."},
	{"level", coreWires, "In place of valid and data, the port that holds the value of the last event."},
}}

var (
	headerKey   = Key{"header", text, "The file that declares it, relative to this file."}
	cFilesKey   = Key{"files", texts, "The sources to compile, and any header that is not found beside them."}
	functionKey = Key{"function", text, "The name of the C function."}
)

// CFunction is a pure function in C.
var CFunction = &Section{"a C function", "{function: crc8, header: crc.h, files: crc.c}", []Key{
	functionKey, headerKey, cFilesKey,
	{"args", texts, "What it is called with: names of arguments or of their fields, and integers. By default all arguments in their order."},
}}

// CDriver is a component in C.
var CDriver = &Section{"a C driver", "{header: led.h, files: led.c, calls: {show: led_show}}", []Key{
	headerKey, cFilesKey,
	{"calls", cCalls, "For each input, the function that is called with each of its events."},
}}

// CCall is the long form of an entry of a driver's calls.
var CCall = &Section{"a call", "{function: adc_read, result: sample}", []Key{
	functionKey,
	{"args", texts, "What it is called with: the input's name or those of its fields, and integers. By default the value, or each field of a record."},
	{"result", text, "The output that answers each event with what the function returns."},
}}
