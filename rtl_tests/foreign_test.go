package rtltests

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"syndevs/check"
	"syndevs/internal/backend"
	"syndevs/internal/base/extern"
	"syndevs/internal/base/output"
	"syndevs/internal/cosim"
	"syndevs/internal/hw"
	"syndevs/internal/hw/hdl"
	"syndevs/internal/hw/ports"
	"syndevs/internal/ir"
	"syndevs/internal/testkit/corpus"
	"syndevs/internal/testkit/randmodel"
	"syndevs/model"
)

// These tests generate a random model's code under another name, and give that back to the model as existing code.

func named(text string) extern.Name { return extern.Name{Text: text} }

// saved writes files into a new folder, and lists some of them.
func saved(t *testing.T, files output.Files, listed ...string) (all []extern.File) {
	t.Helper()
	dir := t.TempDir()
	require.NoError(t, output.Scratch(dir, files))
	for _, path := range listed {
		all = append(all, extern.File{Path: filepath.Join(dir, path)})
	}
	return all
}

// eachSuitable runs a test for each seed, on the first model that suits it among some that the seed stands for.
func eachSuitable(t *testing.T, count uint64, options randmodel.Options, suits func(*ir.Design) bool, test func(t *testing.T, seed uint64, m *model.Model)) {
	t.Helper()
	const mostTried = 100
	corpus.EachSeed(t, count, func(t *testing.T, seed uint64) {
		for try := range uint64(mostTried) {
			if m := corpus.Random(t, seed*mostTried+try, options); suits(corpus.Check(t, m, check.Options{}).Scenarios[0].Design) {
				test(t, seed, m)
				return
			}
		}
		t.Fatal("no model suits the test")
	})
}

// canBeCore is false for random numbers, and for a port that a top module has in another form than a core does.
func canBeCore(d *ir.Design) bool {
	differs := func(p *ir.Port) bool {
		return p.Pin || p.ArraySize() > 0 || slices.ContainsFunc(p.EventType().Fields, func(f ir.Field) bool { return !f.Type.IsScalar() }) ||
			p.EventType().IsArray() && !p.EventType().Element.IsScalar() || p.Offers && d.Top.GatherAt > 0
	}
	return len(d.Drivable()) == len(d.Top.Inputs)+len(d.Readies()) && !slices.ContainsFunc(slices.Concat(d.Top.Inputs, d.Top.Outputs), differs)
}

func TestRandomModelsAgreeWithThemselvesAsCores(t *testing.T) {
	t.Parallel()
	for name, options := range map[string]randmodel.Options{"events": {}, "streams": {Streams: true, Data: true}} {
		t.Run(name, func(t *testing.T) { eachSuitable(t, 1, options, canBeCore, agreesWithItself) })
	}
}

func agreesWithItself(t *testing.T, seed uint64, m *model.Model) {
	in := []language{inVerilog, inVHDL}[seed%2]
	// With a cycle for each microstep, no port has several lanes.
	microsteps := corpus.Check(t, m, check.Options{}).Scenarios[0].Design.Bound.Microsteps
	own := corpus.Clocked(t, m, int64(microsteps)+int64(seed%3)).Scenarios[0]
	d := own.Design
	source, err := hdl.Generate(in.printer, d, hw.Options{Name: "existing"})
	require.NoError(t, err)
	var paths []string
	for _, file := range source.Files {
		paths = append(paths, "rtl/"+file.Name)
	}
	code := &extern.Code{
		Language: hdl.LanguageOf(in.printer), Files: saved(t, source.ByPath(), paths...),
		Unit: named("existing"), Clock: named(ports.Clock), Reset: named(source.Top.Reset.Name()),
	}
	for _, port := range slices.Concat(source.Top.Inputs, source.Top.Outputs) {
		if port.Leads() {
			code.Ports = append(code.Ports, joinedWith(port))
		}
	}
	d.Top.Foreign = []*ir.Foreign{{Code: code}}
	agree(t, in.target(hw.Options{Reset: ports.Reset{ActiveLow: seed%4 < 2}}), own, cosim.Random(t.Context(), d, seed, 1, 100))
}

func joinedWith(port ports.Port) extern.Port {
	joined := extern.Port{Name: named(port.EventName()), Valid: named(port.Valid.Name), Ready: named(port.Ready.Name)}
	for i, wire := range port.DataWires() {
		joined.Data = append(joined.Data, extern.Wire{Port: named(wire.Name)})
		if fields := port.EventType().Fields; len(fields) > 0 {
			joined.Data[i].Field = named(fields[i].Name)
		}
	}
	return joined
}

// soleFunctions returns those of a design's machines whose names no other has, so that generated code keeps the names.
func soleFunctions(d *ir.Design) []*ir.Function {
	var roots []*ir.Expr
	for _, node := range d.Flat.Nodes {
		if node.Of.Machine != nil {
			roots = append(roots, node.Of.Machine.Exprs()...)
		}
		for _, coupling := range node.Of.Couplings {
			roots = append(roots, coupling.Map)
		}
	}
	all, count := ir.FunctionsCalled(roots...), map[string]int{}
	for _, f := range all {
		count[f.Name]++
	}
	return slices.DeleteFunc(all, func(f *ir.Function) bool { return count[f.Name] > 1 })
}

func hasSoleFunction(d *ir.Design) bool { return len(soleFunctions(d)) > 0 }

var verilogDeclaration = regexp.MustCompile(`(?ms)^  function automatic .*?^  endfunction$|^  localparam .*?;`)

func TestRandomModelsAgreeWithCoresForTheirFunctions(t *testing.T) {
	t.Parallel()
	eachSuitable(t, 2, randmodel.Options{Data: true}, hasSoleFunction, func(t *testing.T, seed uint64, m *model.Model) {
		own := randomClock(t, m, seed)
		d := own.Design
		files := generateVerilog(t, d, hw.Options{}).Files
		for _, f := range soleFunctions(d) {
			at := slices.IndexFunc(files, func(file hdl.File) bool { return strings.Contains(file.Text, " "+f.Name+"(input") })
			if at >= 0 && !readsTable(f) { // if it is in no file, no rule that can fire calls it
				f.Foreign = []*ir.Foreign{{Code: moduleFor(t, f, files[at].Text)}}
			}
		}
		agree(t, inVerilog.target(randomOptions(seed)), own, cosim.Random(t.Context(), d, seed, 1, 100))
	})
}

func readsTable(f *ir.Function) (reads bool) {
	ir.WalkAsCalled(func(e *ir.Expr) { reads = reads || e.Op == ir.OpLookup || e.Call != nil && readsTable(e.Call.Function) }, f.Exprs()...)
	return reads
}

// moduleFor takes a function, with all that it may use, out of the text of a generated module.
func moduleFor(t *testing.T, f *ir.Function, text string) *extern.Code {
	code := &extern.Code{Language: extern.Verilog, Unit: named("existing_" + f.Name), Result: named("result")}
	bits := func(of *ir.DataType) (sum int) {
		for _, scalar := range of.Scalars() {
			sum += max(scalar.Type.Bits(), 1)
		}
		return sum
	}
	var args []string
	head := fmt.Sprintf("module %s(output [%d:0] result", code.Unit.Text, bits(f.Result)-1)
	for i, param := range f.Params {
		args = append(args, fmt.Sprint("given_", i))
		head += fmt.Sprintf(", input [%d:0] %s", bits(param.Type)-1, args[i])
		code.Ports = append(code.Ports, extern.Port{Name: named(param.Name), Data: []extern.Wire{{Port: named(args[i])}}})
	}
	text = strings.Replace(text, "  localparam logic dont_care = 1'b0;", "", 1)
	body := strings.Join(verilogDeclaration.FindAllString(text, -1), "\n")
	module := fmt.Sprintf("%s);\n%s\nassign result = %s(%s);\nendmodule\n", head, body, f.Name, strings.Join(args, ", "))
	code.Files = saved(t, output.Files{"core.sv": module}, "core.sv")
	return code
}

func TestRandomModelsAgreeWithCForTheirFunctions(t *testing.T) {
	t.Parallel()
	eachSuitable(t, 1, randmodel.Options{Data: true}, hasSoleFunction, func(t *testing.T, seed uint64, m *model.Model) {
		own := corpus.Check(t, m, check.Options{}).Scenarios[0]
		d, name := own.Design, own.Design.Top.Name
		d.Top.Name = "existing"
		alone := *d
		alone.Scenarios = nil
		files, err := cgen.Generate(&alone, backend.COptions{})
		require.NoError(t, err)
		d.Top.Name, files["library.h"] = name, `#include "existing.c"`
		header := saved(t, files, "library.h")
		for _, f := range soleFunctions(d) {
			differs := func(t *ir.DataType) bool {
				return t.IsArray() && !t.Element.IsScalar() || hasRenamedField(t, files["existing.h"]+files["existing.c"])
			}
			isPassable := !differs(f.Result) && !slices.ContainsFunc(f.Params, func(p *ir.Local) bool { return differs(p.Type) })
			if symbol := "existing_" + f.Name; isPassable && strings.Contains(files["existing.c"], " "+symbol+"(") {
				f.Foreign = []*ir.Foreign{{Code: &extern.Code{Language: extern.C, Files: header, Calls: []extern.Call{{Function: named(symbol)}}}}}
			}
		}
		agree(t, sanitized(t, backend.COptions{}), own, cosim.Random(t.Context(), d, seed, 1, 150))
	})
}

// hasRenamedField reports whether generated C has no member with the name of some field, as for a keyword.
func hasRenamedField(t *ir.DataType, text string) bool {
	return t.IsArray() && hasRenamedField(t.Element, text) || slices.ContainsFunc(t.Fields, func(f ir.Field) bool {
		return !regexp.MustCompile(`(?m)^ +\w+ `+f.Name+`[;\[]`).MatchString(text) || hasRenamedField(f.Type, text)
	})
}
