package elaborate

import (
	"slices"

	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// defaultDepth is the least with which a queue carries an item in every tick.
const defaultDepth = 2

// addQueues gives the members of a family their queues, whose depths may differ.
func (e *elaboration) addQueues(fam *family) {
	if !slices.ContainsFunc(fam.layout.Outputs, func(port *ir.Port) bool { return port.Offers }) {
		return
	}
	for _, member := range fam.members {
		member.Queues = e.constants(e.paramsOf(member)).queuesOf(fam.written, member.Outputs)
	}
}

// queuesOf evaluates the depths of the stream outputs of an atomic component.
func (k *constants) queuesOf(comp *typed.Component, outputs []*ir.Port) (queues []ir.Queue) {
	declaration, depth := -1, 0
	for i, port := range outputs {
		if port.IsFirst() {
			declaration, depth = declaration+1, defaultDepth
			if written := comp.Outputs[declaration].Depth; written != nil {
				depth = int(k.Within(written, "a depth", 1, limit.ArraySize, diag.Limit))
			}
		}
		if port.Offers && port.Leads() {
			queues = append(queues, ir.PlainQueue(i, depth))
		}
	}
	return queues
}

// pair records the partner of a source that is a stream. It reports whether the two ports may be coupled.
func (w *wiring) pair(source ir.Endpoint, j joint) bool {
	from, to := j.From.Syntax.Span, j.written.Syntax.Span
	switch isStream := j.from[0].Offers; {
	case isStream != j.to[0].Offers:
		stream, plain, declared := from.Text(), to.Text(), j.to[0]
		adapter := "from_stream"
		if !isStream {
			stream, plain, declared, adapter = plain, stream, j.from[0], "to_stream"
		}
		w.k.Fail(diag.New(diag.BadCoupling, to, "%s is a stream, but %s is not", stream, plain).
			Note(declared.Span, "it is declared here").
			Help(`give it "stream: true" too, or put a component between them that has a port of each kind, such as std/%s`, adapter))
	case !isStream:
	case j.Depth != nil:
		w.k.Fail(diag.New(diag.BadCoupling, j.Depth.Span, `the coupling of a stream has no "depth"`).
			Help(`move it to the output of the atomic component that sends; a delay of N ticks needs 2N + 2 there for the full rate`))
	case w.partners[source] != nil:
		w.k.Fail(diag.New(diag.BadCoupling, to, "the stream %s has a second destination", w.into.SourceEvent(source)).
			Note(w.partners[source].Syntax.Span, "the first is here").
			Help("lead it to a component that takes each item and emits it on two streams"))
	default:
		if w.partners == nil {
			w.partners = map[ir.Endpoint]*typed.Endpoint{}
		}
		w.partners[source] = j.written
	}
	return !w.k.Failed
}

// requirePartners reports whether each stream that starts in the component leads somewhere.
func (w *wiring) requirePartners() bool {
	before := w.Diags.Errors()
	const drain = `; to drop its items, lead it to a component with a rule such as {on: x}`
	if port := w.firstUnpaired(ir.Self, w.into.Inputs); port != nil {
		w.Diags.Errorf(diag.BadCoupling, port.Span, "the stream %s leads nowhere, so its sender would wait for ever", port.EventName()).
			Help("couple it to a stream input of an instance, or to a stream output" + drain)
	}
	for _, a := range w.arrays {
		for i := a.first; i < a.first+a.count; i++ {
			instance := &w.into.Instances[i]
			if port := w.firstUnpaired(int32(i), instance.Of.Outputs); port != nil {
				w.Diags.Errorf(diag.BadCoupling, a.Span, "the stream %s.%s leads nowhere, so its sender would wait for ever", instance.Name(), port.EventName()).
					Help("couple it to a stream input, or to a stream output of %s"+drain, w.into.Name)
				break
			}
		}
	}
	return w.Diags.Errors() == before
}

func (w *wiring) firstUnpaired(instance int32, sources []*ir.Port) *ir.Port {
	for i, port := range sources {
		if port.Offers && port.Leads() && w.partners[ir.Endpoint{Instance: instance, Port: int32(i)}] == nil {
			return port
		}
	}
	return nil
}

// refusesStreamsWithSelect reports whether the design has both.
func (e *elaboration) refusesStreamsWithSelect(d *ir.Design) bool {
	if d.Classic == nil {
		return false
	}
	port := d.Flat.FirstOffering()
	if port != nil {
		e.Diags.Errorf(diag.Misplaced, port.Span, "%s cannot be a stream in a design with select, where a timeout may wait for any microstep", port.DeclaredName()).
			Note(*d.Classic, "select stands here").
			Help(`remove select, or remove "stream"`)
	}
	return port != nil
}

// appendReady appends an entry "PORT.ready". Until numberReadies, its port is the count of inputs plus the output.
func (r *scenarioReader) appendReady(all []ir.Expectation, output scenarioPort, tick int64, entry ast.Event) []ir.Expectation {
	switch {
	case !output.decl.Syntax.Stream:
		r.reject(diag.New(diag.BadScenario, entry.Name.Span, "%s is no stream, so it has no ready", output.name).
			Help(`give the output "stream: true", or remove this`))
	case entry.Value == nil:
		r.reject(diag.New(diag.TypeMismatch, entry.Name.Span, "%s.ready is a level, so it needs a value", output.name).
			Help("write {%s.ready: false}, or true", output.name))
	default:
		k := r.constants()
		level := k.Int(r.Plain(entry.Value, typed.BoolType))
		r.ok = r.ok && !k.Failed
		event := ir.Event{Tick: tick, Port: len(r.layout.Inputs) + output.lead, Value: level.Word()}
		all = append(all, ir.Expectation{Event: event, Span: entry.Name.Span})
	}
	return all
}

// numberReadies gives each "PORT.ready" of a scenario its port in the scenario's design.
func numberReadies(s *ir.Scenario) {
	inputs, ports := len(s.Design.Top.Inputs), map[int]int{}
	for _, ready := range s.Design.Readies() {
		ports[inputs+ready.Output] = ready.Drivable
	}
	for i, event := range s.Inputs {
		if event.Port >= inputs {
			s.Inputs[i].Port = ports[event.Port]
		}
	}
}
