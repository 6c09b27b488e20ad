package ir

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
)

// Text returns the text form of the design, for developers and golden tests. Nothing reads it back.
//
// It lists the sites, then each component, machine and function once, parts before the whole, then the flat design and the
// scenarios. An expression is a line "%N = operator operands : format range", written before its first use in its
// machine, function or coupling. Constants stand in place. Descriptions and warnings are left out. The design must be valid.
func (d *Design) Text() string {
	p := newPrinter()
	p.design(d)
	return p.out.String()
}

type printer struct {
	out        strings.Builder
	depth      int
	components map[*Component]int
	machines   map[*Machine]int
	functions  map[*Function]int
	tables     map[*Table]string
	// The component and the machine whose names the expressions read, and the numbers of those that are written.
	of      *Component
	machine *Machine
	exprs   map[*Expr]int
	calls   map[*Call]int
}

func newPrinter() *printer {
	return &printer{components: map[*Component]int{}, machines: map[*Machine]int{}, functions: map[*Function]int{}, tables: map[*Table]string{}}
}

// restart numbers expressions and calls from 0 again.
func (p *printer) restart() { p.exprs, p.calls = map[*Expr]int{}, map[*Call]int{} }

// line writes the words that are not empty.
func (p *printer) line(words ...string) {
	p.out.WriteString(strings.Repeat("  ", p.depth) + joinWords(words...) + "\n")
}

func joinWords(words ...string) string {
	return strings.Join(slices.DeleteFunc(words, func(word string) bool { return word == "" }), " ")
}

func (p *printer) indented(body func()) {
	p.depth++
	body()
	p.depth--
}

// when returns the words if they apply, and else nothing.
func when(applies bool, format string, args ...any) string {
	if !applies {
		return ""
	}
	return fmt.Sprintf(format, args...)
}

// symbol quotes a name that the checker made up, and that is no single word.
func symbol(name string) string {
	if strings.ContainsAny(name, " (") {
		return strconv.Quote(name)
	}
	return name
}

func siteText(label string, site *Site) string {
	if site == nil {
		return ""
	}
	return fmt.Sprintf("%s site%d", label, site.ID)
}

func (p *printer) design(d *Design) {
	p.line("design", d.Top.Name, fmt.Sprintf("tick %s s, cycles %d, seed %d", d.Tick.RatString(), d.CyclesPerTick, d.Seed), when(d.Classic != nil, "classic"))
	p.line("microsteps", when(d.Bound.Microsteps > 0, "%d", d.Bound.Microsteps), when(d.Bound.Microsteps == 0, "unbounded"), siteText("promised, else", d.Bound.Promise))
	for _, site := range d.Sites {
		p.line(fmt.Sprintf("site%d %s at %s:%d %q", site.ID, site.Kind, site.Span.Where(), site.Span.Column(), site.Message))
	}
	p.component(d.Top)
	p.line()
	p.line("flat")
	p.indented(func() { p.flat(d.Flat, d.Bound.Early) })
	for _, s := range d.Scenarios {
		p.line()
		p.line("scenario", symbol(s.Name), fmt.Sprint("until ", s.Until), when(s.HasExpect, "expects"), when(s.Overridden, "overridden"))
		p.indented(func() { p.scenario(s, d) })
	}
}

func (p *printer) scenario(s *Scenario, listedIn *Design) {
	top, drivable := s.Design.Top, s.Design.Drivable()
	if s.Design != listedIn {
		p.line("params", top.ParamText())
	}
	for _, e := range s.Inputs {
		p.line("input", drivable[e.Port].EventText(e.Value), fmt.Sprint("at ", e.Tick))
	}
	for _, e := range s.Expect {
		p.line("expect", top.Outputs[e.Port].EventText(e.Value), fmt.Sprint("at ", e.Tick))
	}
}

func (p *printer) componentName(c *Component) string {
	return fmt.Sprintf("%s#%d", c.Name, p.components[c])
}

func (p *printer) component(c *Component) {
	if _, done := p.components[c]; done {
		return
	}
	for _, instance := range c.Instances {
		p.component(instance.Of)
	}
	p.of, p.components[c] = c, len(p.components)
	if c.Machine != nil {
		p.machineOnce(c.Machine)
	}
	for _, coupling := range c.Couplings {
		if coupling.Map != nil {
			p.functionsOf(append(CheckExprs(coupling.Checks), coupling.Map))
		}
	}
	p.line()
	p.line("component", p.componentName(c), when(len(c.Params) > 0, "(%s)", c.ParamText()))
	p.indented(func() {
		p.ports("input", c.Inputs)
		p.ports("output", c.Outputs)
		p.foreign(c.Foreign)
		if c.Machine != nil {
			p.queues(c)
			p.start(c)
		} else {
			p.network(c)
		}
	})
}

func (p *printer) ports(direction string, ports []*Port) {
	for _, port := range ports {
		p.line(direction, port.Name, ":", port.Type.String(), when(port.Pin, "pin, starts %s", port.Type.Text(port.Init)),
			when(port.Offers, "offers"), when(port.Hidden, "hidden"), when(port.InSoftware, "software"),
			when(port.Group != nil && port.Leads() && !port.EventType().IsScalar(), "leads %s : %v", port.EventName(), port.EventType()))
	}
}

func (p *printer) queues(c *Component) {
	for _, q := range c.Queues {
		ends := ""
		switch {
		case q.IsSender():
			ends = "credit " + c.Inputs[q.Credit].Name
		case q.IsInlet():
			ends = joinWords("fill", c.Inputs[q.Fill].EventName(), "taken", c.Outputs[q.Taken].Name)
		}
		p.line("queue", c.Outputs[q.Port].EventName(), fmt.Sprint("depth ", q.Depth), ends)
	}
}

func (p *printer) start(c *Component) {
	p.line(fmt.Sprint("runs machine", p.machines[c.Machine]), when(c.Machine.Initial.After != nil, "timeout %d", c.Start.Timeout),
		when(len(c.Start.Timeouts) > 0, "timeouts %v", c.Start.Timeouts), when(c.Gathers, "gathers at %d", c.GatherAt), siteText("faults at", c.Start.Fault))
	for i, v := range c.Machine.Vars {
		if v.Generator != nil || v.Scratch {
			continue
		}
		var values []string
		for _, value := range c.Start.Values[i] {
			values = append(values, v.Type.Text(value))
		}
		p.line("start", symbol(v.Name), "=", strings.Join(values, ", "))
	}
}

func (p *printer) network(c *Component) {
	for _, instance := range c.Instances {
		p.line("instance", instance.Name(), ":", p.componentName(instance.Of), string(instance.Decl.Side), when(instance.Decl.Hidden, "hidden"))
	}
	if c.Priority != nil {
		var names []string
		for _, i := range c.Priority {
			names = append(names, c.Instances[i].Name())
		}
		p.line("select", strings.Join(names, ", "))
	}
	for _, coupling := range c.Couplings {
		p.line("couple", c.SourceName(coupling.From), "->", c.DestinationName(coupling.To), ":", coupling.Type.String(),
			when(coupling.Delay > 0, "delay %d", coupling.Delay), when(coupling.Depth > 0, "depth %d", coupling.Depth),
			siteText("crowded", coupling.Crowded), siteText("full", coupling.Full), when(coupling.Credited, "credited"))
		if coupling.Map != nil {
			p.restart()
			p.indented(func() {
				p.checks(coupling.Checks)
				p.line("map", p.expr(coupling.Map))
			})
		}
	}
}

func (p *printer) flat(f *Flat, early Activity) {
	for i, leaf := range f.Leaves {
		p.line(fmt.Sprint("leaf", i), f.Path(leaf.Node), ":", p.componentName(f.Component(i)))
		p.indented(func() {
			for firing := range f.Component(i).Machine.Firings {
				p.line(fmt.Sprint("firing", firing), microstepsText(early.Firings[int(leaf.FirstFiring)+firing]))
			}
		})
	}
	for i, link := range f.Links {
		of := f.Nodes[link.Node].Of
		p.line(fmt.Sprint("link", i), "in", f.Path(link.Node), ":", of.SourceName(link.Coupling.From), "->", of.DestinationName(link.Coupling.To))
	}
	for i, net := range f.Nets {
		var sinks []string
		for _, sink := range f.Sinks(NetID(i)) {
			sinks = append(sinks, terminalText(f, Net(sink), true))
		}
		p.line(fmt.Sprint("net", i), terminalText(f, net, false), when(sinks != nil, "-> %s", strings.Join(sinks, ", ")), microstepsText(early.Nets[i]))
	}
}

func terminalText(f *Flat, at Net, isSink bool) string {
	switch {
	case at.At == AtLink:
		return fmt.Sprint("link", at.Index)
	case at.At == AtTop && isSink:
		return f.Nodes[0].Of.Outputs[at.Port].Name
	case at.At == AtTop:
		return f.Nodes[0].Of.Inputs[at.Port].Name
	case isSink:
		return fmt.Sprintf("leaf%d.%s", at.Index, f.Component(int(at.Index)).Inputs[at.Port].Name)
	}
	return fmt.Sprintf("leaf%d.%s", at.Index, f.Component(int(at.Index)).Outputs[at.Port].Name)
}

// microstepsText returns "in {0, 2..5}" for a set of an Activity.
func microstepsText(set uint64) string {
	const wordBits = 64
	var runs []string
	for first := 0; first < wordBits; first++ {
		if set>>first&1 == 0 {
			continue
		}
		last := first
		for set>>(last+1)&1 != 0 {
			last++
		}
		runs = append(runs, fmt.Sprint(first)+when(last == wordBits-1, "..")+when(first < last && last < wordBits-1, "..%d", last))
		first = last
	}
	return "in {" + strings.Join(runs, ", ") + "}"
}
