package elaborate

import (
	"slices"

	"syndevs/check/internal/expand"
	"syndevs/check/internal/typed"
	"syndevs/internal/base/diag"
	"syndevs/internal/base/limit"
	"syndevs/internal/front/ast"
	"syndevs/internal/ir"
)

// scenarioReader evaluates one scenario, in which the top's parameters are visible.
type scenarioReader struct {
	typed.Scope
	k      *constants
	layout layout
	ok     bool
	// triStates has the tri-state pads that the scenario names, and releases the inputs that let go of a pad.
	triStates map[int]bool
	releases  map[ir.Event]bool
}

// scenarioPort is a port of the top, or one of an array of them.
type scenarioPort struct {
	decl *typed.Decl
	typ  *ir.DataType
	name string
	lead int
}

// constants returns the evaluator, ready to report another error.
func (r *scenarioReader) constants() *constants {
	r.k.Failed = false
	return r.k
}

func (r *scenarioReader) reject(err *diag.Diagnostic) {
	r.Diags.Add(err)
	r.ok = false
}

func (r *scenarioReader) time(e *ast.Expr) int64 {
	k := r.constants()
	tick := k.Within(r.Typed(e, typed.IntType), "a time, in ticks,", 0, limit.MaxTick, diag.BadScenario)
	r.ok = r.ok && !k.Failed
	return tick
}

func (r *scenarioReader) port(as typed.Role, ref ast.PortRef) (port scenarioPort, ok bool) {
	index, element := r.FindOnePort(as, ref)
	if index < 0 {
		r.ok = false
		return port, false
	}
	d, k := r.layout.declared.Ports(as)[index], r.constants()
	lead := d.First
	if element != nil {
		lead = d.Port(k.portElement(element, ref.Text, d, diag.BadScenario))
	}
	ports := r.layout.Inputs
	if as == typed.OutputRole {
		ports = r.layout.Outputs
	}
	if wiring := r.Of.Ports(as)[index].Syntax.Wiring; wiring != nil && wiring.Pad != nil && wiring.Pad.Enable.Text != "" {
		r.triStates[lead] = true
	}
	r.ok = r.ok && !k.Failed
	return scenarioPort{r.Of.Ports(as)[index], d.Type, ports[lead].EventName(), lead}, !k.Failed
}

// events returns an entry for each scalar of each event.
func (r *scenarioReader) events(moments []ast.Moment, as typed.Role) []ir.Expectation {
	var all []ir.Expectation
	for _, moment := range moments {
		if r.Diags.Full() {
			r.ok = false
			break
		}
		before := r.Diags.Errors()
		tick := r.time(moment.Time)
		if r.Diags.Errors() > before || moment.Time.Form == ast.Bad {
			continue
		}
		for _, entry := range moment.Events {
			role, add := as, r.appendEntry
			if entry.IsReady {
				role, add = typed.OutputRole, r.appendReady
			}
			if port, ok := r.port(role, ast.PortRef{Name: entry.Name, Index: entry.Index}); ok {
				all = add(all, port, tick, entry)
			}
		}
	}
	return all
}

// appendEntry appends what one entry gives a port. A list one level deeper than the port's type is several events.
func (r *scenarioReader) appendEntry(all []ir.Expectation, port scenarioPort, tick int64, entry ast.Event) []ir.Expectation {
	if r.letsGo(port, entry.Value) {
		event := ir.Event{Tick: tick, Port: port.lead, Value: r.layout.Inputs[port.lead].Init.Word()}
		r.releases[event] = true
		return append(all, ir.Expectation{Event: event, Span: entry.Value.Span})
	}
	written := []ast.Event{entry}
	if !port.decl.IsArray() || isListOfLists(entry.Value, port.decl.ArrayDepth()+1) {
		written = entry.Split()
	}
	for _, event := range written {
		n, k := r.EventValue(port.decl, event, r.PlainEvents), r.constants()
		if n == nil {
			all = append(all, ir.Expectation{Event: ir.Event{Tick: tick, Port: port.lead}, Span: event.Name.Span})
			continue
		}
		switch v := k.Value(n); {
		case k.Failed:
			r.ok = false
		case n.BaseType == port.decl.BaseType:
			all = r.appendEvent(all, k, port, tick, v, n.Span)
		default:
			for i := 0; i < v.Len() && !k.Failed; i++ {
				all = r.appendEvent(all, k, port, tick, v.Element(i), n.Span)
			}
		}
	}
	return all
}

// letsGo reports whether a value releases the wire of a pad. A param hides that word.
func (r *scenarioReader) letsGo(port scenarioPort, value *ast.Expr) bool {
	wiring := port.decl.Syntax.Wiring
	return wiring != nil && wiring.Pad != nil && value != nil && value.Form == ast.Ident && value.Text == ir.LetGo &&
		!slices.ContainsFunc(r.Of.Syntax.Params, func(p ast.Binding) bool { return p.Name.Text == ir.LetGo })
}

// isListOfLists reports whether e starts with so many lists in each other. e may be nil.
func isListOfLists(e *ast.Expr, depth int) bool {
	return depth == 0 || e != nil && e.Form == ast.List && len(e.Args) > 0 && isListOfLists(e.Args[0], depth-1)
}

func (r *scenarioReader) appendEvent(all []ir.Expectation, k *constants, port scenarioPort, tick int64, v expand.Value, at diag.Span) []ir.Expectation {
	if r.hasRoom(len(all)+port.typ.Count(), at) {
		for scalar, word := range k.EventWords(v, port.typ, port.name, at) {
			all = append(all, ir.Expectation{Event: ir.Event{Tick: tick, Port: port.lead + scalar, Value: word}, Span: at})
		}
	}
	r.ok = r.ok && !k.Failed
	return all
}

// hasRoom reports whether the inputs, or the expected outputs, may have so many scalars.
func (r *scenarioReader) hasRoom(values int, at diag.Span) bool {
	if values > limit.ScenarioValues {
		r.k.Fail(diag.New(diag.Limit, at, "the scenario has more values than the limit of %d", limit.ScenarioValues).
			Help("shorten it, or give the inputs as a stimulus, with --input"))
		r.ok = false
	}
	return values <= limit.ScenarioValues
}
