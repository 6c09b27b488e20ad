package randmodel

import (
	"slices"
	"strings"

	"gopkg.in/yaml.v3"

	"syndevs/internal/base/num"
)

// machine is an atomic component in the making.
type machine struct {
	*generator
	component
	names     *namespace
	scope     scope     // params, variables and lets
	constants scope     // params and functions
	inputLets []operand // the lets that read inputs
	fed       int       // how many inputs, from the first, are sure to get events

	variables    []variable
	memory       *memory // or nil
	checksum     *expr   // or nil
	declarations mapping // of the variables and the counters
	lets         mapping
	invariants   []string

	// readsClock means that every state has a timeout, some of 0, and that the component's own rules read the time.
	readsClock bool

	stateNames *namespace
	states     []*state // each before those inside it
	external   []*rule
	confluent  confluent
	initial    *state // or nil

	// Only a model with charts has these.
	levels    []operand
	gathers   bool
	preempt   []*rule
	start     *rule  // is not written; it stands for entering the initial states, and is nil unless writeChart made them
	isPlain   bool   // it has no entry, exit or continue
	phase     *expr  // or nil; see addPhase
	bareShare int    // the percentage of rules with "to" that have no action, and so can share all their steps
	trail     string // an output that shows the checksum
}

type variable struct {
	name     string
	typ      valueType
	size     *expr // of an array
	pointer  *expr // of a memory
	readOnly bool
	// isRetained is only for one that the start does not use.
	isRetained bool
}

func (v variable) operand() operand { return read(v.name, v.typ) }

// whole is operand for a variable that may have a size.
func (v variable) whole() operand {
	if v.size != nil {
		return read(v.name, arrayType(v.typ, *v.size))
	}
	return v.operand()
}

func (v variable) element(index expr) operand { return read(v.name+"["+index.text+"]", v.typ) }

// arrayOf returns a name without its indices.
func arrayOf(target string) string {
	name, _, _ := strings.Cut(target, "[")
	return name
}

// atomic adds a component that is to have the given number of instances. Its
// first inputs are the given ones; it may have one more, for a back coupling.
// Its first output, if it has any, is an integer that shows its variables.
func (g *generator) atomic(inputs []signal, copies int) *component {
	m := &machine{generator: g, names: g.localNames(), scope: scope{generator: g, copies: copies}, fed: len(inputs)}
	m.scope.names = m.names
	m.name = g.globalNames.fresh("machine")
	// One machine is enough for a fault or a loop. The first gets the most input.
	isFirst := g.machines == 0
	g.machines++

	m.declareParams()
	m.declareSwitch()
	if g.Data {
		m.scope = m.scope.withSettings(&m.component)
		m.constants = m.scope
	}
	m.declareInputs(inputs)
	m.declareVariables()
	if g.Charts {
		m.declareLevels()
		m.chooseGather()
	}
	if isFirst || m.chance(96) {
		m.declareOutputs()
	}
	if isFirst || g.chance(20) {
		m.addFaultCounter()
	}
	if g.Data {
		m.declareFunctions()
	}
	m.declareLets()
	if g.Data {
		m.declareDataLets()
	}
	m.renewAllowance()
	if g.chance(15) || g.Data && g.chance(10) {
		m.invariants = append(m.invariants, m.scope.tautology().text)
	}

	if withLoop := isFirst && g.promise > 0; g.Charts && (isFirst || g.chance(65)) {
		m.writeChart(withLoop)
	} else {
		m.writeFlat(withLoop)
	}
	g.components.child(m.name, m.node())
	return &m.component
}

// writeFlat writes the states and their rules.
func (m *machine) writeFlat(withLoop bool) {
	inputs := m.inputs[:m.fed]
	// Only input in two microsteps of a tick can find a zero timeout that has cut another short.
	// Block RAM, with its one write a cycle, does best with input in one.
	early := len(filter(inputs, func(p port) bool { return p.paced }))
	m.readsClock = len(inputs) > 0 && m.chance(8) || early > 0 && early < len(inputs) && m.chance(45)
	hasMemory := m.chance(12) || early == len(inputs) && m.chance(20)
	m.planStates(withLoop, hasMemory && m.chance(75))
	if hasMemory {
		m.declareMemory()
	}
	m.writeRules()
	if m.memory != nil && m.chance(85) {
		m.separateWrites()
	}
	if m.Charts {
		m.addReplyPort()
	}
	m.showChecksum()
	m.avoidClashes()
	if m.Split && m.chance(88) {
		m.spaceEmits()
	}
	m.markPacedOutputs()
}

// declareParams makes the first param small enough for a width, a size or a timeout.
func (m *machine) declareParams() {
	if m.scope.copies == 1 && m.chance(65) {
		return
	}
	m.params = append(m.params, newParam(m.names.fresh("p"), num.Of(int64(m.between(1, 3)))))
	if m.chance(30) {
		m.params = append(m.params, newParam(m.names.fresh("p"), m.valueIn(sizedType(m.between(4, m.widest-1), true).possible)))
	}
	for _, p := range m.params {
		m.scope = m.scope.with(integerOperand(p))
	}
	if m.chance(20) {
		name, value := m.names.fresh("p"), binary(m.params[0], oneOf(m.dice, "*", "-", "<<"), number(m.between(1, 3)))
		m.derived, m.scope = append(m.derived, binding{name: name, value: value.text}), m.scope.with(integerOperand(atom(name, value.values)))
	}
}

func (m *machine) declareSwitch() {
	if !m.chance(25) {
		return
	}
	t := boolType
	if len(m.enums) > 0 && m.chance(50) {
		t = enumType(oneOf(m.dice, m.enums...))
	}
	m.switches = append(m.switches, read(m.names.fresh("mode"), t))
	m.scope = m.scope.with(m.switches...)
}

// orParamType sometimes replaces t by a type that differs between instances.
func (m *machine) orParamType(t valueType) valueType {
	if len(m.params) > 0 && m.chance(30) {
		return m.typeOver(m.params[0])
	}
	return t
}

func (m *machine) declareInputs(inputs []signal) {
	for _, input := range inputs {
		m.inputs = append(m.inputs, port{name: m.names.fresh("x"), signal: input})
	}
	if m.chance(35) {
		back := signal{typ: m.orParamType(m.portType())}
		back.size = m.arraySize(back.typ, m.lengths()...)
		m.inputs = append(m.inputs, port{name: m.names.fresh("back"), signal: back, quiet: m.chance(50)})
	}
}

func (m *machine) declareOutputs() {
	types := []valueType{sizedType(min(oneOf(m.dice, 8, 16, 32, maxBits, m.between(6, maxBits)), m.widest), m.chance(40))}
	for range oneOf(m.dice, 0, 1, 1, 2) {
		types = append(types, m.orParamType(m.portType()))
	}
	for _, t := range types {
		m.outputs = append(m.outputs, port{name: m.names.fresh("y"), signal: signal{typ: t}})
	}
	if len(m.variables) > 0 && m.chance(12) {
		m.outputs[m.between(0, len(m.outputs)-1)].name = oneOf(m.dice, m.variables...).name
	}
	if m.Data {
		m.declareDataOutputs()
	}
}

func (m *machine) declareVariables() {
	if m.hazard == noHazard && m.chance(7) { // like a gate or a router, it has none
		m.scope = m.scope.with(integerOperand(number(m.between(1, 9))))
		return
	}
	m.addVariable(variable{typ: m.anySized()}) // one that wraps keeps the machine from settling
	for range m.between(0, 2) {
		m.addVariable(variable{typ: m.orParamType(m.dataType())})
	}
	if m.Data {
		m.declareAggregates()
	}
	arrays := oneOf(m.dice, 0, 0, 0, 0, 0, 0, 0, 1, 1, 1, 2)
	if m.hazard == badIndex {
		arrays = max(arrays, 1)
	}
	for range arrays {
		size := number(oneOf(m.dice, 1, 2, 3, 3, 4, 5))
		if len(m.params) > 0 && m.chance(50) {
			size = m.params[0]
		}
		readOnly := size.values.IsPoint() && m.chance(35)
		m.addVariable(variable{typ: m.orParamType(m.dataType()), size: &size, readOnly: readOnly})
	}
}

// addVariable declares one that any rule may set.
func (m *machine) addVariable(v variable) { m.variables = append(m.variables, m.declare(v)) }

// declare names a variable, and puts it into the scope.
func (m *machine) declare(v variable) variable {
	v.name = m.names.fresh("v")
	var details mapping
	if v.size != nil {
		details.text("size", v.size.text)
		m.scope.arrays = append(slices.Clip(m.scope.arrays), v)
		if m.Data && (v.pointer == nil || m.chance(10)) {
			m.scope = m.scope.with(v.whole())
		}
	} else {
		m.scope = m.scope.with(v.operand(), v.operand())
	}
	written := v.typ
	if v.size == nil && v.typ.isAggregate() {
		written = m.declareWhole(v.typ, &details)
	} else {
		details.child("init", m.initNode(v))
	}
	if v.isRetained {
		details.text("reset", "false")
	}
	m.declarations.child(v.name, m.declaration(written, details))
	return v
}

func (m *machine) initNode(v variable) *yaml.Node {
	value := func(t valueType) *yaml.Node { return m.eitherForm(m.constantOf(t)) }
	switch {
	case v.size != nil && v.size.values.IsPoint() && (v.readOnly || v.pointer == nil && m.chance(50)):
		return list(slices.Repeat([]valueType{v.typ}, toInt(v.size.values.Lo)), value)
	case m.chance(65):
		return value(v.typ)
	}
	return nil
}

// addCounter declares a variable that no random assignment disturbs.
func (m *machine) addCounter(role string, t valueType) expr {
	name := m.names.fresh(role)
	m.declarations.text(name, t.text)
	return atom(name, t.possible)
}

func (m *machine) declareLets() {
	for range oneOf(m.dice, 0, 0, 0, 1, 2, 3) {
		s := m.scope
		s.renewAllowance()
		s.copies *= 3 // a let is repeated wherever it is used
		switch roll := m.between(1, 100); {
		case roll <= 25:
			m.addLet(operand{s.condition(1), boolType})
		case roll <= 40 && len(m.enums) > 0:
			e := oneOf(m.dice, m.enums...)
			m.addLet(operand{s.enumValue(e, 1), enumType(e)})
		case roll <= 55:
			r := s.risk()
			r.value = m.nameLet(integerOperand(r.value)).expr
			m.scope.riskyLets = append(slices.Clip(m.scope.riskyLets), r)
		default:
			m.addLet(integerOperand(s.exact(1)))
		}
	}
}

func (m *machine) nameLet(value operand) operand {
	name := m.names.fresh("let")
	m.lets.child(name, m.untypedForm(value))
	return read(name, value.typ)
}

// addLet declares a let that any later expression may read.
func (m *machine) addLet(value operand) operand {
	let := m.nameLet(value)
	m.scope = m.scope.with(let)
	return let
}

func (m *machine) node() *yaml.Node {
	body := m.header(&m.component)
	body.child("vars", m.declarations.node())
	body.child("let", m.lets.node())
	body.child("invariants", list(m.invariants, scalar))
	if m.start == nil && m.chance(25) {
		m.initial = oneOf(m.dice, m.states...)
	}
	if m.initial != nil {
		body.text("initial", m.initial.name)
	}
	if m.gathers {
		body.text("gather", "true")
	}
	body.child("confluent", m.confluent.node())
	body.child("preempt", oneOrList(m.preempt, (*rule).node))
	body.child("external", oneOrList(m.external, (*rule).node))
	body.child("states", statesNode(filter(m.states, func(s *state) bool { return s.parent == nil })))
	return body.node()
}
