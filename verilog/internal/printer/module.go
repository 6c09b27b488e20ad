package printer

import (
	"fmt"
	"slices"
	"strings"

	"syndevs/internal/base/code"
	"syndevs/internal/base/interval"
	"syndevs/internal/hw/rtl"
	"syndevs/verilog/internal/lower"
)

// printer writes one module.
type printer struct {
	w      *code.Writer
	names  names
	module *rtl.Module
	// constantTypes has the type in which each constant that is in use is declared.
	constantTypes map[*rtl.Constant]rtl.Type
	usesOp        map[rtl.Op]bool
	layouts       map[*rtl.Signal]lower.Layout
}

func printModule(m *rtl.Module, source string, n names, waivers []Waiver) string {
	p := &printer{newWriter(), n, m, map[*rtl.Constant]rtl.Type{}, map[rtl.Op]bool{}, lower.Layouts(m)}
	p.noteUses()
	header(p.w, source, m.Summary)
	if len(waivers) > 0 {
		p.w.Line("/* verilator lint_save */")
		for _, waiver := range waivers {
			p.w.Line("/* verilator lint_off " + waiver.Warning + " */" + remark(waiver.Reason))
		}
		p.w.Blank()
	}
	comment(p.w, m.Description)
	p.openModule()
	p.w.Indented(func() {
		p.declareConstants()
		p.declareEnums()
		p.declareRecords()
		p.declareSignals()
		p.declareSubroutines()
		p.concurrent(m.Body)
		p.drivePads()
	})
	p.w.Blank()
	p.w.Line("endmodule")
	if len(waivers) > 0 {
		p.w.Line("/* verilator lint_restore */")
	}
	return p.w.String()
}

func (p *printer) noteUses() {
	note := func(e *rtl.Expr) {
		p.usesOp[e.Op] = true
		if _, isKnown := p.constantTypes[e.Named]; e.Named == nil || isKnown || e.Type == rtl.Integer {
			return
		}
		t := e.Type
		if value := e.Named.Value; !t.Holds(value) {
			t = rtl.Holding(interval.Point(value))
		}
		p.constantTypes[e.Named] = t
	}
	for _, body := range p.module.Bodies() {
		body.Walk(func(s rtl.Stmt) { rtl.WalkReads(s, note) })
	}
	for _, s := range p.module.Signals {
		if s.Init != nil {
			note(s.Init)
		}
	}
}

func (p *printer) openModule() {
	w, opening := p.w, "module "+p.names[p.module]+" "
	if parameters := p.module.SignalsOf(rtl.Parameter); len(parameters) > 0 {
		w.Line(opening + "#(")
		w.Indented(func() {
			for i, s := range parameters {
				value := rtl.Zero(s.Type)
				if s.Init != nil {
					value = s.Init
				}
				comment(w, s.Comment)
				w.Linef("parameter %s %s = %s%s", p.typeName(s.Type), p.names[s], literal(s.Type, value.Value, value.Hex).text, separator(i, len(parameters)))
			}
		})
		opening = ") "
	}
	ports := p.module.OuterPorts()
	width := p.typeWidth(ports)
	w.Block(opening+"(", ");", func() {
		for i, s := range ports {
			direction := map[rtl.Class]string{rtl.Input: "input ", rtl.Output: "output"}[s.Class]
			comment(w, s.Comment)
			attributes(w, s)
			typeName, name := p.typeName(s.Type), p.names[s]
			if p.module.IsPad(s) {
				direction, typeName, name = "inout ", strings.Replace(typeName, "logic", "wire ", 1), p.names[padPort{s}]
			}
			w.Linef("%s %-*s %s%s", direction, width, typeName, name, separator(i, len(ports))+remark(p.shapeOf(s)))
		}
	})
	w.Blank()
}

func (p *printer) drivePads() {
	for _, pad := range p.module.Pads {
		wire, value := p.names[padPort{pad.Wire}], "1'b0"
		if pad.Value != nil {
			value = p.names[pad.Value]
		}
		p.w.Linef("assign %s = %s ? %s : %d'bz;", wire, p.names[pad.Enable], value, pad.Wire.Type.Width())
		p.w.Linef("assign %s = %s;", p.names[pad.Wire], wire)
	}
}

// typeOf spells the type of a signal, or of its elements if it is unpacked.
func (p *printer) typeOf(s *rtl.Signal) string {
	switch p.layouts[s] {
	case lower.Unpacked:
		return p.typeName(s.Type.Element())
	case lower.Struct:
		return p.names[structType{p.module, s.Type.Record}]
	}
	return p.typeName(s.Type)
}

// typeName spells a type. An aggregate is a vector.
func (p *printer) typeName(t rtl.Type) string {
	if t.IsAggregate() {
		t = rtl.Vector(t.Width())
	}
	switch t.Kind {
	case rtl.KindInteger:
		return "int"
	case rtl.KindBit:
		return "logic"
	case rtl.KindEnum:
		return p.names[t.Enum]
	case rtl.KindSigned:
		return fmt.Sprintf("logic signed [%d:0]", t.Bits-1)
	}
	return fmt.Sprintf("logic [%d:0]", t.Bits-1)
}

// typeWidth returns the width of a column that has the types of signals.
func (p *printer) typeWidth(signals []*rtl.Signal) int {
	width := 0
	for _, s := range signals {
		width = max(width, len(p.typeOf(s)))
	}
	return width
}

func (p *printer) declareConstants() {
	w := p.w
	if p.usesOp[rtl.OpInSimulation] {
		p.declareByTool(inSimulation, "1'b0", "1'b1")
	}
	if p.usesOp[rtl.OpDontCare] {
		w.Line("// A value that is never used. Synthesis may choose it, and a simulation stays free of X.")
		p.declareByTool(dontCare, "1'bx", "1'b0")
	}
	for _, c := range p.module.Constants {
		if t, isUsed := p.constantTypes[c]; isUsed {
			line(w, fmt.Sprintf("localparam %s %s = %s;", p.typeName(t), p.names[c], literal(t, c.Value, c.Hex).text), c.Comment)
		}
	}
	w.Blank()
}

func (p *printer) declareByTool(name, synthesized, simulated string) {
	declaration := "localparam logic " + p.names[fixed{p.module, name}]
	p.w.Linef("`ifdef SYNTHESIS\n%s = %s;\n`else\n%[1]s = %[3]s;\n`endif", declaration, synthesized, simulated)
	p.w.Blank()
}

func (p *printer) declareEnums() {
	for _, e := range p.module.Enums {
		p.w.Block(fmt.Sprintf("typedef enum logic [%d:0] {", e.Type().Bits-1), "} "+p.names[e]+";", func() {
			for i, each := range e.Members {
				line(p.w, p.names[member{e, i}]+separator(i, len(e.Members)), each.Comment)
			}
		})
		p.w.Blank()
	}
}

func (p *printer) declareSignals() {
	var synthesized, simulated []*rtl.Signal
	for _, s := range p.module.Signals {
		switch {
		case s.IsPort() && !p.module.DrivesPad(s) && !p.module.IsPad(s) || s.Class == rtl.Parameter:
		case isSimulated(s):
			simulated = append(simulated, s)
		default:
			synthesized = append(synthesized, s)
		}
	}
	p.declare(synthesized)
	p.w.Blank()
	if len(simulated) > 0 {
		simulationOnly(p.w, func() { p.declare(simulated) })
		p.w.Blank()
	}
}

func isSimulated(s *rtl.Signal) bool { return s.SimulationOnly || s.Class == rtl.Probe }

// hasInitialBlock reports whether the declaration of a signal cannot give its first value.
func (p *printer) hasInitialBlock(s *rtl.Signal) bool {
	return s.Init != nil && (p.layouts[s] == lower.Unpacked || s.InitInSimulation)
}

func (p *printer) declare(signals []*rtl.Signal) {
	width := p.typeWidth(signals)
	for _, s := range signals {
		if s.Class == rtl.Table && !p.isUnpacked(s.Ref()) {
			p.declareConstantVector(s)
			continue
		}
		declaration := fmt.Sprintf("%-*s %s", width, p.typeOf(s), p.names[s])
		if p.isUnpacked(s.Ref()) {
			declaration += fmt.Sprintf(" [%d]", s.Type.Len)
		}
		if s.Init != nil && !p.hasInitialBlock(s) {
			declaration += " = " + p.assigned(s.Init)
		} else if s.Values != nil && !p.isUnpacked(s.Ref()) {
			declaration += " = " + packedValues(s)
		}
		comment(p.w, s.Comment)
		attributes(p.w, s)
		if p.isUnpacked(s.Ref()) && s.Class != rtl.Memory && s.Class != rtl.Table {
			p.w.Line("(* mem2reg *)")
		}
		line(p.w, declaration+";", p.shapeOf(s))
		p.initialize(s)
	}
}

func attributes(w *code.Writer, s *rtl.Signal) {
	for _, a := range s.Attributes {
		w.Linef("(* %s = %q *)", a.Name, a.Value)
	}
}

// packedValues returns the Values of an array as one vector.
func packedValues(s *rtl.Signal) string {
	var elements []string
	for _, value := range slices.Backward(s.Values) {
		elements = append(elements, literal(s.Type.Element(), value, s.Hex).text)
	}
	return "{" + list(elements) + "}"
}

func (p *printer) declareConstantVector(table *rtl.Signal) {
	comment(p.w, table.Comment)
	line(p.w, fmt.Sprintf("localparam %s %s = %s;", p.typeOf(table), p.names[table], packedValues(table)), p.shapeOf(table)+", the last first")
}

// shapeOf returns the type of an aggregate that is declared as a vector, for a comment.
func (p *printer) shapeOf(s *rtl.Signal) string {
	if !s.Type.IsAggregate() || p.layouts[s] != lower.Packed {
		return ""
	}
	return s.Type.String()
}

func (p *printer) initialize(s *rtl.Signal) {
	switch {
	case s.Values != nil && p.isUnpacked(s.Ref()):
		rows := make([]string, len(s.Values))
		for i, value := range s.Values {
			rows[i] = fmt.Sprintf("%s[%d] = %s;", p.names[s], i, literal(s.Type.Element(), value, s.Hex).text)
		}
		p.w.Block("initial begin", "end", func() {
			for row := range slices.Chunk(rows, 4) {
				p.w.Line(strings.Join(row, " "))
			}
		})
	case !p.hasInitialBlock(s):
	case s.InitInSimulation && !isSimulated(s):
		simulationOnly(p.w, func() { p.initialBlock(s) })
	default:
		p.initialBlock(s)
	}
}

func (p *printer) initialBlock(s *rtl.Signal) {
	line(p.w, "initial "+p.assignment(s.Ref().Set(s.Init), " = "), "")
}

// declaresOutside reports whether the variables of a process stand in its module. Tasks must, and so
// must the variables that they share. So must an aggregate, since in a process Icarus 11 takes no attribute, and
// Yosys 0.23 no struct.
func declaresOutside(s *rtl.Process) bool {
	return len(s.Procedures) > 0 || slices.ContainsFunc(s.Variables, func(v *rtl.Signal) bool { return v.Type.IsAggregate() })
}

// declareSubroutines writes the functions and tasks.
func (p *printer) declareSubroutines() {
	for _, f := range p.module.Functions {
		comment(p.w, f.Comment)
		p.subroutine("function automatic "+p.typeName(f.Result.Type)+" "+p.names[f], "endfunction", f.Params, f.Variables, f.Body)
	}
	p.module.Body.Walk(func(s rtl.Stmt) {
		process, ok := s.(*rtl.Process)
		if !ok || !declaresOutside(process) {
			return
		}
		p.w.Linef("// The variables of %s.", p.names[process])
		p.declare(process.Variables)
		p.w.Blank()
		for _, task := range process.Procedures {
			comment(p.w, task.Comment)
			p.subroutine("task automatic "+p.names[task], "endtask", task.Params, task.Variables, task.Body)
		}
	})
}

func (p *printer) subroutine(opening, closing string, params, variables []*rtl.Signal, body rtl.Block) {
	inputs := make([]string, len(params))
	for i, s := range params {
		inputs[i] = "input " + p.typeName(s.Type) + " " + p.names[s]
	}
	line(p.w, opening+inParentheses(inputs)+";", "")
	p.w.Indented(func() {
		p.declare(variables)
		p.statements(body)
	})
	p.w.Line(closing)
	p.w.Blank()
}
