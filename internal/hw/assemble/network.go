package assemble

import (
	"fmt"

	"syndevs/internal/hw/allocate"
	"syndevs/internal/hw/build"
	"syndevs/internal/hw/rtl"
	"syndevs/internal/ir"
)

// netlist is the module of a coupled component, while it is being built.
type netlist struct {
	*build.Unit
	assembler  *assembler
	of         *ir.Component
	children   []*build.Interface
	sources    map[ir.Endpoint]build.Channel // the wires on the outputs of instances
	feeds      map[ir.Endpoint]build.Channel // what arrives at each destination
	ownSources map[ir.Endpoint]int           // the input of this module that leads to a destination, if one does
	readies    map[ir.Endpoint]*rtl.Expr     // the Ready of the source of each destination that gets offers
	unanswered []*rtl.Expr                   // the Ready of each source, until a destination drives it
	faults     []*build.Fault                // of the instances and links that have one
}

func (a *assembler) network(name string, c *ir.Component) *build.Interface {
	n := &netlist{
		Unit: a.NewComponent(name, c), assembler: a, of: c,
		sources: map[ir.Endpoint]build.Channel{}, feeds: map[ir.Endpoint]build.Channel{}, ownSources: map[ir.Endpoint]int{},
		readies: map[ir.Endpoint]*rtl.Expr{},
	}
	for _, input := range n.Inputs {
		n.awaitAnswer(input)
	}
	for i := range c.Instances {
		n.children = append(n.children, a.component(c.Instances[i].Of))
	}
	// The links decide what the instances are fed with, but read better after them.
	var links rtl.Block
	for couplings := c.Couplings; len(couplings) > 0; {
		scalars := c.DestinationPort(couplings[0].To).Scalars()
		links.Add(n.couple(couplings[:scalars]))
		couplings = couplings[scalars:]
	}
	for i := range c.Instances {
		n.addInstance(i)
	}
	n.Module.Add(links)
	for port := range n.Outputs {
		n.driveOutput(&n.Outputs[port], n.feeds[ir.Endpoint{Instance: ir.Self, Port: int32(port)}])
	}
	n.finishHandshakes()
	if len(n.faults) > 0 {
		n.Fault = a.DeclareFault(n.Module, rtl.Output, "fault")
		n.Module.Add(rtl.Blank(), assignFault(n.Fault, earliest(n.faults)))
	}
	return n.Finish()
}

func (n *netlist) driveOutput(output *build.Channel, from build.Channel) {
	n.Module.Add(drive(*output, from))
	if from.Shown != nil && from.Of == output.Of {
		output.DeclareShown(n.Module, rtl.Output, from.Shown.First)
		n.Module.Add(output.Shown.Value.Set(from.Shown.Value))
	}
}

func (n *netlist) source(from ir.Endpoint) build.Channel {
	if from.Instance == ir.Self {
		return n.Inputs[from.Port]
	}
	if _, isDeclared := n.sources[from]; !isDeclared {
		n.sources[from] = wiresWithReady(n.Module, n.sourceName(from), n.children[from.Instance].Outputs[from.Port])
		n.awaitAnswer(n.sources[from])
	}
	return n.sources[from]
}

// sourceName and destinationName return that of a whole port.
func (n *netlist) sourceName(e ir.Endpoint) string {
	return n.owner(e) + n.of.SourcePort(e).EventName()
}

func (n *netlist) destinationName(e ir.Endpoint) string {
	return n.owner(e) + n.of.DestinationPort(e).EventName()
}

func (n *netlist) owner(e ir.Endpoint) string {
	if e.Instance == ir.Self {
		return ""
	}
	return n.of.Instances[e.Instance].Name() + "."
}

// couple takes the couplings into all scalars of a port. It settles what arrives there, and returns the instance of
// their link if they need one.
func (n *netlist) couple(scalars []ir.Coupling) rtl.Block {
	coupling := scalars[0]
	from := n.source(coupling.From)
	n.feeds[coupling.To], n.readies[coupling.To] = from, from.Ready
	if coupling.From.Instance == ir.Self {
		n.ownSources[coupling.To] = int(coupling.From.Port)
	}
	if coupling.IsWire() || len(from.Lanes) == 0 {
		return nil
	}
	carries := allocate.TypeOf(coupling.Type)
	if port := n.of.DestinationPort(coupling.To); !port.EventType().IsScalar() {
		carries = n.TypeOf(port.EventType())
	} else if !coupling.Type.HasValue() {
		carries = rtl.Type{}
	}
	if coupling.Map == nil && carries.IsAggregate() {
		carries = from.Of // which may be narrower
	}
	link, name := n.assembler.link(scalars, from, carries), n.destinationName(coupling.To)
	to := wiresLike(n.Module, name+"_link", link.Outputs[0])
	n.feeds[coupling.To] = to

	instance := n.place("to_"+name, link, []build.Channel{from}, []build.Channel{to})
	where := fmt.Sprintf("coupling at %s: %s -> %s", coupling.Span.Where(), n.sourceName(coupling.From), name)
	return rtl.Do(rtl.Note(where), instance, rtl.Blank())
}

func (n *netlist) addInstance(index int) {
	child := n.children[index]
	n.gather(index)
	inputs := n.feedsOf(index, child.Inputs)
	for port, input := range child.Inputs {
		inputs[port].Ready = n.answer(ir.Endpoint{Instance: int32(index), Port: int32(port)}, input)
	}
	var outputs []build.Channel
	for port := range child.Outputs {
		outputs = append(outputs, n.sources[ir.Endpoint{Instance: int32(index), Port: int32(port)}])
	}
	n.Module.Add(n.place(n.of.Instances[index].Name(), child, inputs, outputs), rtl.Blank())
}

// feedsOf returns what arrives at the inputs of an instance, in the types of these channels.
func (n *netlist) feedsOf(index int, inputs []build.Channel) []build.Channel {
	feeds := make([]build.Channel, len(inputs))
	for port, input := range inputs {
		to := ir.Endpoint{Instance: int32(index), Port: int32(port)}
		feeds[port] = n.feeds[to]
		if from := feeds[port]; len(from.Lanes) > 0 && input.HasData() && from.Of != input.Of {
			feeds[port] = wiresLike(n.Module, n.destinationName(to), input)
			n.Module.Add(drive(feeds[port], from))
		}
		if input.Level != nil {
			feeds[port].Level = n.converted(n.NeedLevel(n.ownSources[to]), n.destinationName(to)+"_level", input.Of)
		}
		if input.Awaited != nil {
			own := n.NeedAwaited(n.ownSources[to])
			feeds[port].Awaited = &build.Awaited{Arriving: n.converted(own.Arriving, n.destinationName(to)+"_arriving", input.Of), Waiting: own.Waiting}
		}
	}
	return feeds
}

// converted returns a signal in the type of an instance's input. If that takes a wire, it has this name.
func (n *netlist) converted(signal *rtl.Expr, name string, of rtl.Type) *rtl.Expr {
	if signal.Type == of {
		return signal
	}
	converted := n.Module.Let(name, signal.Convert(of))
	converted.Signal.Init, converted.Signal.InitInSimulation = rtl.Zero(of), true
	return converted
}

// gather puts a buffer in front of an instance that needs one.
func (n *netlist) gather(index int) {
	instance := &n.of.Instances[index]
	buffer := n.assembler.buffer(instance.Of)
	if buffer == nil {
		return
	}
	arriving, gathered := n.feedsOf(index, buffer.Inputs), make([]build.Channel, len(buffer.Outputs))
	for port, output := range buffer.Outputs {
		if to := (ir.Endpoint{Instance: int32(index), Port: int32(port)}); len(output.Lanes) > 0 {
			gathered[port] = wiresLike(n.Module, n.destinationName(to)+"_gathered", output)
			n.feeds[to] = gathered[port]
		}
	}
	n.Module.Add(n.place(instance.Name()+"_gather", buffer, arriving, gathered), rtl.Blank())
}

// place returns an instance, and passes its needs on to this module.
func (n *netlist) place(name string, child *build.Interface, inputs, outputs []build.Channel) *rtl.Instance {
	around := &build.Interface{Inputs: inputs, Outputs: outputs}
	if child.Clk != nil {
		n.NeedClock()
		around.Clk, around.Resets = n.Clk, n.Resets
	}
	if child.TickStart != nil {
		around.TickStart = n.OnTickStart()
	}
	if child.TickEnd != nil {
		around.TickEnd = n.OnTickEnd()
	}
	for _, cycle := range child.CycleNumbers() {
		n.OnCycle(cycle)
	}
	around.Cycles = n.Cycles
	if child.Fault != nil {
		around.Fault = n.DeclareFault(n.Module, rtl.Wire, name+"_fault")
		n.faults = append(n.faults, around.Fault)
	}
	for range child.Seeds {
		around.Seeds = append(around.Seeds, n.NewSeed())
	}
	return instantiate(name, child, around)
}

// instantiate joins each port that a module has with its counterpart in the module around it.
func instantiate(name string, child, around *build.Interface) *rtl.Instance {
	instance := &rtl.Instance{Name: "u_" + name, Of: child.Module}
	for i, seed := range child.Seeds {
		instance.Connect(seed.High, around.Seeds[i].High).Connect(seed.Low, around.Seeds[i].Low)
	}
	if child.Clk != nil {
		instance.Connect(child.Clk, around.Clk)
		around.Resets.Connect(instance, child.Resets)
	}
	if child.TickStart != nil {
		instance.Connect(child.TickStart, around.TickStart)
	}
	if child.TickEnd != nil {
		instance.Connect(child.TickEnd, around.TickEnd)
	}
	for _, cycle := range child.CycleNumbers() {
		instance.Connect(child.Cycles[cycle], around.Cycles[cycle])
	}
	for i, input := range child.Inputs {
		build.Feed(instance, input, around.Inputs[i])
	}
	for i, output := range child.Outputs {
		build.Drain(instance, output, around.Outputs[i])
	}
	if f, to := child.Fault, around.Fault; f != nil {
		instance.Connect(f.Found, to.Found).Connect(f.Urgency, to.Urgency).Connect(f.Void, to.Void).Connect(f.Busy, to.Busy)
	}
	return instance
}

// earliest combines the faults of several modules into the one that comes first.
func earliest(faults []*build.Fault) *build.Fault {
	if len(faults) == 1 {
		return faults[0]
	}
	a, b := earliest(faults[:len(faults)/2]), earliest(faults[len(faults)/2:])
	return &build.Fault{
		Found: a.Found.Or(b.Found), Urgency: rtl.Binary(rtl.OpMax, a.Urgency, b.Urgency), Void: a.Void.Or(b.Void), Busy: a.Busy.Or(b.Busy),
	}
}

func assignFault(to, from *build.Fault) rtl.Block {
	return rtl.Do(to.Found.Set(from.Found), to.Urgency.Set(from.Urgency), to.Void.Set(from.Void), to.Busy.Set(from.Busy))
}
